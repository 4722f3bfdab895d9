"""Trees with links between their leaves, and the crossings of those links."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._trees.tree import Bools, Ints
from .shape import Shape, fresh

Placing = Sequence[Ints]  # for each tree, the places by leaf


@dataclass(frozen=True)
class LinkEnds:
    """Link i joins leaf `left[i]` of tree `trees[0]` to leaf `right[i]` of tree `trees[1]`."""

    trees: tuple[int, int]
    left: Ints
    right: Ints

    def ends(self, drawing: Placing) -> tuple[Ints, Ints]:
        return drawing[self.trees[0]][self.left], drawing[self.trees[1]][self.right]


@dataclass(frozen=True)
class Tangle:
    shapes: Sequence[Shape]
    links: Sequence[LinkEnds]
    held: Sequence[Bools]  # for each tree, the leaves that keep their order

    def crossings(self, drawing: Placing) -> int:
        return sum(count_crossings(*links.ends(drawing)) for links in self.links)

    def sides(self, tree: int, drawing: Placing) -> list[tuple[Ints, Ints]]:
        """Return, for each tree that this one is linked to, the links' places here and there."""
        ends = [(links.trees, links.ends(drawing)) for links in self.links if tree in links.trees]
        return [(left, right) if trees[0] == tree else (right, left) for trees, (left, right) in ends]


def count_crossings(left: Ints, right: Ints) -> int:
    """Count the pairs of links whose ends are in opposite order. Links that share an end do not cross."""
    values = right[np.lexsort((right, left))]
    index, crossings = np.arange(len(values)), 0
    # Sort by one bit after another, from the highest: a pair is counted at the bit that tells it apart.
    for bit in reversed(range(int(values.max(initial=0)).bit_length())):
        ones = (values >> bit) & 1
        before = ones.cumsum() - ones
        group = np.maximum.accumulate(index * fresh(values >> (bit + 1)))
        crossings += int((before - before[group]) @ (1 - ones))
        values = values[(values >> bit).argsort(kind="stable")]
    return crossings
