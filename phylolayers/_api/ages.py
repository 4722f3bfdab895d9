"""`ages`, and the values that it returns."""

import math
import os
from dataclasses import dataclass
from functools import cached_property
from typing import Unpack

from .._findings.ages import Dated, Fork
from .._messages.brief import BriefTuple, brief
from .._prepare.ages import dated_forks
from .._report.ages import lists, words
from .._system.limits import enough_memory
from .common import Files, Noted, read_with
from .keywords import Keywords

FILES = Files(
    {".csv": lists.ages_csv, ".nex": lists.dated_nexus, ".nexus": lists.dated_nexus},
    "Use .csv for the table, or .nex for the reference with its ages. Figures are drawn in the ages view.",
)


@brief
@dataclass(frozen=True)
class Age:
    """The age of some taxa's common ancestor in one analysis: before the youngest tip, in its file's unit.

    `same_clade` says whether they are a clade there. A sample gives its median, its 95% highest density
    interval, and whether most of its trees have the clade.

    >>> found = phylolayers.ages("((a:1,b:1):3,(c:2,d:2):2);", "((a:2,b:2):2,(c:2,d:2):2);")
    >>> found.clades[0].ages[1]
    Age(age=2.0, interval=None, same_clade=True)
    """

    age: float
    interval: tuple[float, float] | None
    same_clade: bool


@brief
@dataclass(frozen=True)
class DatedClade:
    """A fork of the reference. It `differs` if two analyses have the clade, and their intervals do not meet.

    `ages` follow the order of the analyses, with None for one that lacks the taxa.

    >>> found = phylolayers.ages("((a:1,b:1):3,(c:2,d:2):2);", "((a:2,b:2):2,(c:2,d:2):2);")
    >>> found.clades[0].taxa, [own.age for own in found.clades[0].ages]
    (('a', 'b'), [1.0, 2.0])
    """

    number: int
    name: str
    taxa: tuple[str, ...]
    differs: bool
    ages: tuple[Age | None, ...]


class Ages(Noted):
    """The age that every analysis gives every fork of a reference, as `ages` returns them.

    >>> found = phylolayers.ages("((a:1,b:1):3,(c:2,d:2):2);", "((a:2,b:2):2,(c:2,d:2):2);")
    >>> found.reference, len(found.clades)
    (1, 3)
    >>> found.save("ages.csv")
    """

    def __init__(self, _found: Dated, _notes: tuple[str, ...]) -> None:
        self._found, self._notes = _found, _notes

    def __repr__(self) -> str:
        return f"<Ages of {len(self._found.branches):,} forks of {self._found.reference.name}>"

    @property
    def reference(self) -> int:
        """The reference's number. A consensus has the number after the last tree."""
        return self._found.number

    @property
    def analyses(self) -> dict[str, tuple[int, ...]]:
        """The numbers of each analysis's trees, by its name, in the order of the trees."""
        return dict(zip(self._found.ages.dating.names, self._found.trees, strict=True))

    @cached_property
    def clades(self) -> tuple[DatedClade, ...]:
        """The forks, those whose ages differ most first. `draw` takes a number as `branch`."""
        return BriefTuple(map(self._clade, self._found.branches))

    def _clade(self, fork: Fork) -> DatedClade:
        found, ages = self._found.ages, []
        for own, factor in zip(found.columns, found.dating.factors, strict=True):
            age, low, high = (float(values[fork.node]) / factor for values in (own.age, own.low, own.high))
            interval = None if math.isnan(low) else (low, high)
            ages.append(None if math.isnan(age) else Age(age, interval, bool(own.same_clade[fork.node])))
        taxa = tuple(sorted(found.tree.clade(fork.node)))
        return DatedClade(fork.number, fork.name, taxa, fork.disputed, tuple(ages))

    def summary(self) -> str:
        return f"{words.headline(self._found.ages)}."

    def save(self, *paths: str | os.PathLike[str]) -> None:
        """Write the table (.csv), or the reference with all ages at its forks (.nex)."""
        FILES.save(self._found, paths)


def ages(*sources: object, **options: Unpack[Keywords]) -> Ages:
    """Give the age of each fork of a dated reference in every analysis, with its interval.

    Sources are as for `draw`. A sample of trees is one analysis, and so is every other tree. They are aligned
    at their common tips. Keywords are the fields of `Options` that choose and prepare trees, such as `unit`.
    `reference` is by default the first tree outside a sample, or else the majority consensus.
    Raises `InputError` for input that cannot be used, such as trees that are not dated.

    >>> found = phylolayers.ages("((a:1,b:1):3,(c:2,d:2):2);", "((a:1,b:1):3,(c:3,d:3):1);")
    >>> found.clades[0].taxa, [own.age for own in found.clades[0].ages]
    (('c', 'd'), [2.0, 3.0])
    """
    with enough_memory(can_fit=False):
        inputs, chosen, _ = read_with(sources, options)
        marked = dated_forks(inputs, chosen)
        return Ages(marked.found, (*inputs.notes, *marked.notes))
