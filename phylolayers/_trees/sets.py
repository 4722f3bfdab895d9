"""Trees that belong together, because they came in one file."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from .tree import Tree


@dataclass(frozen=True)
class TreeSet:
    name: str
    numbers: tuple[int, ...]


def sets_of(trees: Sequence[Tree]) -> list[TreeSet]:
    runs = groupby(range(1, len(trees) + 1), key=lambda number: trees[number - 1].file)
    return [TreeSet(file, tuple(run)) for file, run in runs]


def came_alone(trees: Sequence[Tree]) -> list[int]:
    """Return the numbers of the trees that are a set by themselves."""
    return [own.numbers[0] for own in sets_of(trees) if len(own.numbers) == 1]
