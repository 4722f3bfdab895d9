"""Trees that belong together, because they came in one file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from .tree import Tree


@dataclass(frozen=True)
class TreeSet:
    name: str
    numbers: tuple[int, ...]  # rising; the runs of one MCMC are one set
    kind: str = "analysis"  # or sample, genes or windows
    method: str = ""  # of a sample, where it is known: "bootstrap" or "mcmc"


def sets_of(trees: Sequence[Tree], kind: str = "auto") -> list[TreeSet]:
    runs = groupby(range(1, len(trees) + 1), key=lambda number: trees[number - 1].file)
    sets = [TreeSet(file, tuple(run)) for file, run in runs]
    return [own if kind == "auto" or len(own.numbers) < 2 else replace(own, kind=kind) for own in sets]


def came_alone(trees: Sequence[Tree]) -> list[int]:
    """Return the numbers of the trees that are a set by themselves."""
    return [own.numbers[0] for own in sets_of(trees) if len(own.numbers) == 1]
