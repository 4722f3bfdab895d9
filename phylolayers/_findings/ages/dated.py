"""The forks of a dated reference as a list, those whose ages differ most first."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._messages.times import TimeScale
from ..._trees.estimates import Timeline
from ..._trees.tree import Tree
from ..._trees.words import clade_names
from ..concordance.names import BranchNamer
from .values import Ages


@dataclass(frozen=True)
class Fork:
    number: int
    node: int
    name: str
    disputed: bool  # its ages differ beyond their intervals


@dataclass(frozen=True, eq=False)
class Dated:
    ages: Ages
    number: int  # of the reference
    trees: tuple[tuple[int, ...], ...]  # the numbers of each analysis's trees
    timeline: Timeline | None = None  # it is not saved

    @property
    def noun(self) -> str:
        return "analysis"

    @property
    def reference(self) -> Tree:
        return self.ages.tree

    @cached_property
    def branches(self) -> tuple[Fork, ...]:
        tree, apart = self.reference, self.ages.apart.tolist()
        namer, given = BranchNamer(tree, np.ones((1, 1), dtype=bool)), {0: "Root"} | clade_names(tree)
        ranked = enumerate(self.ages.ranked.tolist(), 1)
        return tuple(Fork(n, node, given.get(node) or namer.branch(node), apart[node]) for n, node in ranked)

    @cached_property
    def branch_at(self) -> dict[int, Fork]:
        return {fork.node: fork for fork in self.branches}

    @cached_property
    def scale(self) -> TimeScale:
        dating = self.ages.dating
        return TimeScale.of(float(self.ages.drawn.max()), bool(dating.unit), dating.year)

    @property
    def size(self) -> int:
        return len(self.reference.parent) * (1 + len(self.trees))
