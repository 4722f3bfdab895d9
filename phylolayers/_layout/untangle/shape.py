"""A tree as arrays over numbered taxa, so that rotating all its forks takes a few NumPy calls."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._clades.pairs import Least, Nest, Spans
from ..._solvers.arrays import inverse
from ..._trees.tree import Bools, Ints, Tree

Numbers = NDArray[Any]


@dataclass(frozen=True)
class Forks:
    """A binary refinement of a drawn tree. Fork g parts the leaves at places g and g + 1."""

    start: Ints  # its leaves are at the places from `start` up to, but without, `stop`
    stop: Ints
    upper: Ints  # its children: a leaf is numbered by its place, and fork g follows at g + the leaves
    lower: Ints
    height: Ints


class Shape(Nest):
    """Arrays "by leaf" follow `taxa`; `places` by leaf say where each is drawn."""

    def __init__(self, spans: Spans, taxa: Ints) -> None:
        super().__init__(spans, len(taxa))
        self.taxa = taxa  # the clade of node v is `taxa[start[v] : stop[v]]`

    @classmethod
    def of(cls, tree: Tree, number: Mapping[str, int]) -> "Shape":
        """Return the same shape however the tree's forks were written: lowest taxon number first."""
        written = cls(tree.spans, np.array([number[taxon] for taxon in tree.taxa]))
        places = written.places(Least(written.taxa)(written.start, written.stop))
        start = written.first(places)
        return cls((start, start + written.size), written.taxa[inverse(places)])

    def only(self, kept: Bools) -> "Shape":
        """Return the shape on the taxa that are kept."""
        return Shape(self.within(kept[self.taxa]), self.taxa[kept[self.taxa]])

    @cached_property
    def degree(self) -> Ints:
        return np.bincount(self.parent[1:], minlength=len(self.parent))

    @cached_property
    def polytomies(self) -> list[Ints]:
        """The children of each fork that has more than two."""
        nodes, stop = self.parent[1:].argsort(kind="stable") + 1, self.degree.cumsum()
        return [
            nodes[stop[fork] - self.degree[fork] : stop[fork]] for fork in np.flatnonzero(self.degree > 2)
        ]

    def total(self, by_leaf: Numbers) -> Numbers:
        """Return each clade's sum."""
        before = np.concatenate([[0], np.cumsum(by_leaf)])
        return np.asarray(before[self.stop] - before[self.start])

    def mean(self, by_leaf: Numbers) -> Numbers:
        """Return each clade's mean of the values that are not negative, or -1 where it has none."""
        known = by_leaf >= 0
        count = self.total(known)
        return np.where(count > 0, self.total(by_leaf * known) / np.maximum(count, 1), -1.0)

    def first(self, ranks: Ints) -> Ints:
        """Return each clade's least rank, given that its ranks are consecutive. -1 is no rank."""
        count = self.total(ranks >= 0)
        return np.asarray(np.rint(self.mean(ranks) - (count - 1) / 2), dtype=np.int64)

    def hulls(self, rows: Ints) -> tuple[Ints, Ints]:
        """Return the range of each clade's rows, or (0, 0). The tree must be planar in them; -1 is no row."""
        used = np.sort(rows[rows >= 0])
        count = self.total(rows >= 0)
        first = self.first(np.where(rows >= 0, used.searchsorted(rows), -1))
        used = np.append(used, 0)
        return used[first] * (count > 0), (used[first + count - 1] + 1) * (count > 0)

    def gaps(self, places: Ints) -> Ints:
        """Return, for each two neighbours in the drawing, the fork that parts them."""
        first = self.first(places)
        later = np.flatnonzero(first[1:] > first[self.parent[1:]]) + 1
        forks = np.empty(len(places) - 1, dtype=np.int64)
        forks[first[later] - 1] = self.parent[later]
        return forks


def refined(depths: Numbers) -> Forks:
    """Return the binary tree that parts its leaves at the gap of least depth first (a Cartesian tree)."""
    count = len(depths) + 1
    depth = [*depths.tolist(), -np.inf]
    start, stop, upper, lower = ([0] * count for _ in range(4))
    height = [0] * (2 * count)
    waiting: list[int] = []
    for gap in range(count):
        below = gap
        while waiting and depth[waiting[-1]] > depth[gap]:
            fork = waiting.pop()
            stop[fork], lower[fork] = gap + 1, below
            height[count + fork] = max(height[below], height[upper[fork]]) + 1
            below = count + fork
        start[gap], upper[gap] = waiting[-1] + 1 if waiting else 0, below
        waiting.append(gap)
    return Forks(*(np.array(c[:-1], dtype=np.int64) for c in (start, stop, upper, lower, height[count:])))


def fresh(values: Numbers) -> Bools:
    """Return where a value differs from the one before it."""
    differs = np.empty(len(values), dtype=np.bool_)
    differs[:1] = True
    np.not_equal(values[1:], values[:-1], out=differs[1:])
    return differs
