"""What each analysis says of each split."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._trees.tree import Floats, Ints, Tree

_ROUNDING = 1e-9


class State(StrEnum):
    HAS = "has"
    CONTRADICTS = "contradicts"
    UNRESOLVED = "unresolved"
    ABSENT = "absent"  # fewer than two taxa are left on a side
    SAMPLE = "sample"


class Grade(IntEnum):
    STRONG = 0
    WEAK = 1  # or with no value
    WEAKLY_REJECTED = 2  # or unresolved
    REJECTED = 3
    ABSENT = 4


class Opinion(NamedTuple):
    """The verdict of one analysis on one split. Supports are from 0 to 1."""

    state: State
    support: float | None = None  # of the split, or of the best branch against it; a sample's share
    against: float | None = None  # of a sample: the share of its commonest rival, if most trees have that

    @property
    def has(self) -> bool:
        return self.state == State.HAS or (self.state == State.SAMPLE and (self.support or 0) > 0.5)

    @property
    def contradicts(self) -> bool:
        return self.state == State.CONTRADICTS or self.against is not None

    @property
    def opposition(self) -> float:
        """The support of the best branch against the split."""
        return (self.support if self.state == State.CONTRADICTS else self.against) or 0

    def grade(self, strong: float) -> Grade:
        if self.state == State.ABSENT:
            return Grade.ABSENT
        if self.has:
            return Grade.STRONG if (self.support or 0) >= strong - _ROUNDING else Grade.WEAK
        firm = self.contradicts and self.opposition >= strong - _ROUNDING
        return Grade.REJECTED if firm else Grade.WEAKLY_REJECTED


@dataclass(frozen=True, eq=False)
class Witness:
    """An analysis: one tree, or a sample."""

    name: str
    numbers: tuple[int, ...]
    tree: Tree  # of a sample, its majority consensus
    top: float  # the value that means full support; 0 where it has no supports
    measure: str  # what its supports are, where the file tells
    is_sample: bool = False


class NamedClade(NamedTuple):
    name: str
    taxa: tuple[str, ...]
    shown: bool = True


@dataclass(frozen=True)
class JudgedSplit:
    """A branch of the reference, or a named clade."""

    number: int  # from 1; among branches, the most strongly contradicted is the first
    name: str
    opinions: tuple[Opinion, ...]  # in the order of the analyses
    node: int = 0  # of the reference, below a branch
    taxa: tuple[str, ...] = ()  # of a named clade
    shown: bool = True  # a named clade may serve only to define others

    @property
    def disputed(self) -> bool:
        return any(own.contradicts for own in self.opinions)


@dataclass(frozen=True, eq=False)
class Judged:
    reference: Tree
    number: int  # of the reference; a consensus has the number after the last tree
    analyses: tuple[Witness, ...]
    branches: tuple[JudgedSplit, ...]
    clades: tuple[JudgedSplit, ...] = ()
    contracted: bool = False  # some branch was too weak to count
    noun = "analysis"

    @property
    def size(self) -> int:
        return sum(len(own.tree.parent) + len(self.branches) + len(self.clades) for own in self.analyses)

    @cached_property
    def branch_at(self) -> dict[int, JudgedSplit]:
        """The branch above each node that has one. The two branches at a root are one, at one of the two."""
        return {branch.node: branch for branch in self.branches}

    def side(self, split: JudgedSplit) -> tuple[str, ...]:
        return split.taxa or self.reference.clade(split.node)

    @cached_property
    def arrays(self) -> list[tuple[Ints, Floats]]:
        """For each analysis, its taxa's places in the reference, or -1, and its supports."""
        place = {taxon: at for at, taxon in enumerate(self.reference.taxa)}
        trees = (own.tree for own in self.analyses)
        return [
            (np.array([place.get(taxon, -1) for taxon in tree.taxa], np.int64), supports_of(tree))
            for tree in trees
        ]


def supports_of(tree: Tree) -> Floats:
    """Return the tree's supports, with -inf where it has none."""
    return np.nan_to_num(np.array(tree.support, dtype=np.float64), nan=-np.inf)
