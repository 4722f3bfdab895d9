"""The trees as arrays over numbered items. An item is a taxon, or a group of taxa that stays together.

An assignment gives each item the number of its row, or ASIDE.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._clades.pairs import Least, Nest, Spans, running
from .._trees.tree import Bools, Ints, Tree

ASIDE = -1


class Frame(Nest):
    """One tree without its lengths and supports. The clade of node v is `items[start[v] : stop[v]]`."""

    def __init__(self, spans: Spans, items: Ints, total: int) -> None:
        super().__init__(spans, len(items))
        self.items = items
        self.place = np.full(total, -1)  # of each item among the leaves
        self.place[items] = np.arange(len(items))

    @cached_property
    def leaves(self) -> Ints:
        return np.flatnonzero(self.stop - self.start == 1)

    @cached_property
    def end(self) -> Ints:
        """The subtree of node v is the nodes from v up to, but without, `end[v]`."""
        return self.leaves[self.stop - 1] + 1

    @cached_property
    def _least_gap(self) -> Least:
        return Least(self.gap)

    def meeting(self, one: Ints, other: Ints) -> Ints:
        """Return the lowest node above each pair of places."""
        low, high = np.minimum(one, other), np.maximum(one, other)
        return np.where(low == high, self.leaves[low], self._least_gap(np.minimum(low + 1, high), high + 1))

    def totals(self, values: Ints | Bools) -> Ints:
        """Return the sum of the items' values in each clade."""
        sums = running(values[self.items])
        return sums[self.stop] - sums[self.start]

    def grouped(self, row: Ints, rows: int) -> "Frame":
        """Return the tree whose items are the rows."""
        own = row[self.items]
        found, first = np.unique(own, return_index=True)
        stays = np.zeros(self.count, dtype=np.bool_)
        stays[first[found != ASIDE]] = True
        before = running(stays)
        return Frame((before[self.start], before[self.stop]), own[stays], rows)

    def bare(self, names: Sequence[str]) -> Tree:
        taxon: list[str | None] = [None] * len(self.start)
        for node, item in zip(self.leaves.tolist(), self.items.tolist(), strict=True):
            taxon[node] = names[item]
        return Tree.bare([-1, *self.parent[1:].tolist()], taxon)


@dataclass(frozen=True, eq=False)
class Forest:
    frames: tuple[Frame, ...]
    weight: Ints  # the number of taxa in each item
    value: Ints  # items share a row only if they have the same

    @classmethod
    def of(cls, trees: Sequence[Tree], number: dict[str, int], value: Ints) -> "Forest":
        frames = (Frame(t.spans, np.array([number[taxon] for taxon in t.taxa]), len(number)) for t in trees)
        return cls(tuple(frames), np.ones(len(number), dtype=np.int64), value)

    @property
    def count(self) -> int:
        return len(self.weight)

    @cached_property
    def masks(self) -> Ints:
        """The trees that have each item, as bits."""
        masks = np.zeros(self.count, dtype=np.int64)
        for index, frame in enumerate(self.frames):
            masks[frame.items] |= 1 << index
        return masks

    def sizes(self, row: Ints) -> Ints:
        """Return the number of taxa in each row."""
        return sums_by(row + 1, self.weight, int(row.max()) + 2)[1:]

    def grouped(self, row: Ints) -> "Forest":
        """Return the forest whose items are the rows, which are numbered without gaps."""
        sizes, shown = self.sizes(row), row != ASIDE
        value = np.zeros_like(sizes)
        value[row[shown]] = self.value[shown]
        return Forest(tuple(frame.grouped(row, len(sizes)) for frame in self.frames), sizes, value)


def sums_by(key: Ints, values: Ints | Bools, size: int = 0) -> Ints:
    """Return the sum of the values for each key."""
    return np.bincount(key, values, minlength=size).astype(np.int64)


def best_by(key: Ints, score: Ints) -> Ints:
    """Return the index of the highest score for each key that occurs, by rising key."""
    order = np.lexsort((-score, key))
    best: Ints = order[np.diff(key[order], prepend=-2) != 0]
    return best


def renumbered(row: Ints, part: Ints | Bools | None = None) -> Ints:
    """Number the rows from 0, in the order of their first items. Each `part` of a row becomes a row."""
    key = row if part is None else row * (int(part.max()) + 2) + part + 1
    shown = row != ASIDE
    _, first, inverse = np.unique(key[shown], return_index=True, return_inverse=True)
    result = np.full(len(row), ASIDE)
    result[shown] = np.argsort(np.argsort(first))[inverse]
    return result


def composed(row: Ints, then: Ints) -> Ints:
    """Return the rows of items whose groups were put in rows in their turn."""
    return np.where(row == ASIDE, ASIDE, then[row])
