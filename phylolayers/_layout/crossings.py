"""The crossings of a drawing, found from its coordinates alone, and which of them show a conflict."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .._clades.clades import incompatible
from .._tree import Floats, Ints
from .layered import LayeredTree


@dataclass(frozen=True, eq=False)
class Runs:
    """Crossings of two trees, which can be too many to list. A segment is named by its lower vertex.

    Segment `others[i]` of the second tree crosses the first tree's `segments[start[i] : stop[i]]`.
    """

    trees: tuple[int, int]
    conflict: bool
    segments: Ints
    others: Ints
    start: Ints
    stop: Ints

    @property
    def count(self) -> int:
        return int((self.stop - self.start).sum())

    def pairs(self, every: int = 1) -> tuple[Ints, Ints]:
        """Return the two segments of each crossing, or of every so many."""
        ends: Ints = np.cumsum(self.stop - self.start)
        picked = np.arange(0, self.count, every, dtype=np.int64)
        run = np.searchsorted(ends, picked, side="right")
        return self.segments[self.stop[run] - (ends[run] - picked)], self.others[run]


def find_crossings(trees: Sequence[LayeredTree], ys: Sequence[Floats]) -> list[Runs]:
    """Find all crossings between trees that do not cross themselves.

    At a conflict crossing, either branch starts or ends at a clade that is incompatible with the other tree.
    """
    span = max(y.max() for y in ys) - min(y.min() for y in ys) + 1
    segments, lower, upper = [], [], []
    for tree, y in zip(trees, ys, strict=True):
        key = tree.vertex_layer * span + y
        segments.append(tree.by_layer[:-1])
        lower.append(key[segments[-1]])
        upper.append(key[tree.above[segments[-1]]])

    def in_conflict(own: int, other: int) -> np.ndarray:
        tree = trees[own].tree
        clash = incompatible(tree, trees[other].tree)
        return np.asarray((clash | clash[np.maximum(tree.parent, 0)])[trees[own].node[segments[own]]])

    found = []
    for a, b in combinations(range(len(trees)), 2):
        # Both ends of a's segments rise together, so each segment of b crosses a run of them.
        below, above = np.searchsorted(lower[a], lower[b]), np.searchsorted(upper[a], upper[b])
        crossing = np.flatnonzero(below != above)
        start, stop = np.minimum(below, above)[crossing], np.maximum(below, above)[crossing]
        hot_a, hot_b = in_conflict(a, b), in_conflict(b, a)[crossing]
        for conflict, of_a, of_b in (
            (True, np.ones_like(hot_a), hot_b),
            (True, hot_a, ~hot_b),
            (False, ~hot_a, ~hot_b),
        ):
            before = np.concatenate([[0], np.cumsum(of_a)])
            others = segments[b][crossing[of_b]]
            found.append(
                Runs((a, b), conflict, segments[a][of_a], others, before[start[of_b]], before[stop[of_b]])
            )
    return found
