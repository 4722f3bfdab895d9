"""`supports`, and the values that it returns."""

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Unpack

from .._findings.supports import Judged, JudgedSplit
from .._messages.brief import BriefTuple, brief
from .._messages.notes import InputError
from .._options import Style
from .._prepare.analyses import judged_analyses
from .._report.rivals import smaller_side
from .._report.supports import files, words
from .._system.limits import enough_memory
from .common import Files, Noted, read_with
from .keywords import Keywords


@brief
@dataclass(frozen=True)
class Analysis:
    """One tree or one sample, with the numbers of its `trees`. `measure` says what its supports are.

    >>> found = phylolayers.supports("((a,b)95,c,d);", "((a,c)0.87,b,d);")
    >>> [analysis.trees for analysis in found.analyses]
    [(1,), (2,)]
    """

    name: str
    trees: tuple[int, ...]
    measure: str


@brief
@dataclass(frozen=True)
class Verdict:
    """What one analysis says of a split.

    `state` is "has", "contradicts", "unresolved", "absent" (it lacks the taxa) or "sample". `support` is from
    0 to 1: that of the split, of the best branch against it, or the share of a sample's trees that have it.

    >>> found = phylolayers.supports("((a,b)95,c,d);", "((a,c)0.87,b,d);")
    >>> found.branches[0].verdicts[1]
    Verdict(state='contradicts', support=0.87)
    """

    state: str
    support: float | None


@brief
@dataclass(frozen=True)
class Split:
    """A branch of the reference, whose smaller side `taxa` is, or a named clade.

    `verdicts` follow the order of the analyses.

    >>> found = phylolayers.supports("((a,b),c,d);", "((a,c),b,d);", clades={"Pair": ["a", "c"]})
    >>> found.clades[0].name, [verdict.state for verdict in found.clades[0].verdicts]
    ('Pair', ['contradicts', 'has'])
    """

    number: int
    name: str
    taxa: tuple[str, ...]
    verdicts: tuple[Verdict, ...]


class Supports(Noted):
    """The verdict of every analysis on every inner branch of a reference, as `supports` returns them.

    >>> found = phylolayers.supports("((a,b)95,c,d);", "((a,c)0.87,b,d);")
    >>> len(found.analyses), len(found.branches)
    (2, 1)
    >>> found.save("branches.csv", "labelled.nwk")
    """

    def __init__(self, _found: Judged, _style: Style, _notes: tuple[str, ...]) -> None:
        self._found, self._style, self._notes = _found, _style, _notes

    def __repr__(self) -> str:
        return f"<Supports of {words.analyses(len(self.analyses))} on {self._found.reference.name}>"

    @property
    def reference(self) -> int:
        """The reference's number. A consensus has the number after the last tree."""
        return self._found.number

    @cached_property
    def analyses(self) -> tuple[Analysis, ...]:
        """The analyses in the order of their trees, with the reference unless it is a consensus."""
        return BriefTuple(Analysis(own.name, own.numbers, words.measure(own)) for own in self._found.analyses)

    @cached_property
    def branches(self) -> tuple[Split, ...]:
        """The inner branches, the most strongly contradicted first. `draw` takes a number as `branch`."""
        return BriefTuple(map(self._split, self._found.branches))

    @cached_property
    def clades(self) -> tuple[Split, ...]:
        """The named clades, in the order given."""
        return BriefTuple(map(self._split, self._found.clades))

    def _split(self, own: JudgedSplit) -> Split:
        taxa = own.taxa or tuple(sorted(smaller_side(self._found.reference, own.node)))
        return Split(
            own.number, own.name, taxa, tuple(Verdict(o.state.value, o.support) for o in own.opinions)
        )

    def summary(self) -> str:
        found = self._found
        clades = f" {words.grid_headline(found)}." if words.shown_clades(found) else ""
        return f"{found.reference.name}: {words.headline(found, self._style)}.{clades}"

    def save(self, *paths: str | os.PathLike[str]) -> None:
        """Write the branches (.csv), the named clades (.clades.csv) or the labelled tree (.nwk, .nex)."""
        for path in paths:
            if FILES.writer(path) is FILES.writers[".clades.csv"] and not self._found.clades:
                raise InputError(f"{path}: no clade is named, so there is no such table.")
        FILES.save(self, paths)


_NEWICK = (".nwk", ".newick", ".tre", ".tree")
FILES = Files[Supports](
    {
        ".csv": lambda own: files.splits_csv(own._found, own._found.branches, own._style),
        ".clades.csv": lambda own: files.splits_csv(own._found, own._found.clades, own._style),
        **dict.fromkeys([".nex", ".nexus"], lambda own: files.labelled_nexus(own._found, own._style)),
        **dict.fromkeys(_NEWICK, lambda own: files.labelled_newick(own._found, own._style)),
    },
    "Use .csv for the branches, .clades.csv for the named clades, or .nwk or .nex for the labelled "
    "reference. Figures are drawn in the supports view.",
)


def supports(*sources: object, **options: Unpack[Keywords]) -> Supports:
    """Say which analyses have each inner branch of a reference, and how firmly (Stöver and Müller 2010).

    Sources are as for `draw`. A sample of trees is one analysis, and so is every other tree. Each is judged
    on the taxa that it shares with the reference, and roots play no part. Keywords are the fields of
    `Options` that choose and prepare trees, and those of `Style` for the supports view. `reference` is by
    default the first tree outside a sample, or else the majority consensus. `clades` is DiscoVista's file, a
    table of taxa, or a dictionary of names and taxa; each is judged on all taxa of an analysis.
    Raises `InputError` for input that cannot be used.

    >>> found = phylolayers.supports("((a,b)95,c,d);", "((a,c)0.87,b,d);")
    >>> found.branches[0].verdicts
    (Verdict(state='has', support=0.95), Verdict(state='contradicts', support=0.87))
    """
    with enough_memory(can_fit=False):
        inputs, chosen, style = read_with(sources, options)
        marked = judged_analyses(inputs, chosen)
        return Supports(marked.found, style, (*inputs.notes, *marked.notes))
