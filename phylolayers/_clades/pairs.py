"""Two trees on the taxa that both have, as intervals of their leaf orders. All of it is exact."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._solvers.arrays import distinct, find
from .._trees.tree import Bools, Floats, Ints, Tree

Spans = tuple[Ints, Ints]


def running(values: Ints | Bools) -> Ints:
    """Return the sums of the first 0, 1, 2, ... values."""
    return np.concatenate([[0], np.cumsum(values, dtype=np.int64)])


def covering(start: Ints, stop: Ints, values: Ints, size: int) -> Ints:
    """Return, for each of `size` places, the sum of the values of the intervals that hold it."""
    steps = np.zeros(size + 1, dtype=np.int64)
    np.add.at(steps, start, values)
    np.subtract.at(steps, stop, values)
    return np.cumsum(steps[:-1])


class Least:
    """The least of `values[start:stop]` for many non-empty intervals at once, from a sparse table."""

    def __init__(self, values: Ints) -> None:
        self._table = np.tile(values.astype(np.int32), (len(values).bit_length(), 1))
        for level in range(1, len(self._table)):
            half, below = 1 << (level - 1), self._table[level - 1]
            np.minimum(below[:-half], below[half:], out=self._table[level, :-half])

    def __call__(self, start: Ints, stop: Ints) -> Ints:
        level = np.frexp(stop - start)[1] - 1
        least: Ints = np.minimum(self._table[level, start], self._table[level, stop - (1 << level)])
        return least.astype(np.int64)


class Nest:
    """Nested intervals as a tree in preorder, with its root and all leaves, and none empty or repeated."""

    def __init__(self, spans: Spans, count: int) -> None:
        self.count = count
        places = np.arange(count)
        start, stop = np.concatenate([spans[0], places, [0]]), np.concatenate([spans[1], places + 1, [count]])
        self.codes = distinct(self.code(start, stop)[start < stop])
        self.start, self.stop = self.codes // (count + 1), count - self.codes % (count + 1)
        self.size = self.stop - self.start
        self.leaves = np.flatnonzero(self.size == 1)

    def code(self, start: Ints, stop: Ints) -> Ints:
        """Return numbers that sort intervals into preorder."""
        return start * (self.count + 1) + self.count - stop

    def node(self, start: Ints, stop: Ints) -> Ints:
        """Return the nodes of some of its intervals."""
        return self.codes.searchsorted(self.code(start, stop))

    def within(self, stays: Bools) -> Spans:
        """Return the nodes' intervals among the leaves that stay."""
        before = running(stays)
        return before[self.start], before[self.stop]

    @cached_property
    def depth(self) -> Ints:
        closed = np.searchsorted(np.sort(self.stop), self.start, side="right")
        return np.arange(len(self.codes)) - closed

    @cached_property
    def parent(self) -> Ints:
        """Each node's parent: the last node before it that is one less deep. The root's is itself."""
        size = len(self.codes)
        keys = self.depth * size + np.arange(size)
        ordered = np.sort(keys)
        parent: Ints = ordered[np.maximum(np.searchsorted(ordered, keys - size) - 1, 0)] % size
        return parent

    @cached_property
    def gap(self) -> Ints:
        """For each i from 0 to `count`, the fork at which leaves i - 1 and i part; the root at both ends."""
        return np.append(self.parent[np.searchsorted(self.start, np.arange(self.count))], 0)

    def places(self, key: Ints | Floats) -> Ints:
        """Return the places by leaf once every fork's children are sorted by their `key`."""
        nodes = np.lexsort((key[1:], self.parent[1:])) + 1
        before = np.cumsum(self.size[nodes]) - self.size[nodes]
        above = self.parent[nodes]
        offset = before - before[np.searchsorted(above, above)]
        return covering(self.start[nodes], self.stop[nodes], offset, self.count)

    @cached_property
    def _least_gap(self) -> Least:
        return Least(self.gap)

    def meeting(self, one: Ints, other: Ints) -> Ints:
        """Return the lowest node above each pair of places among the leaves."""
        low, high = np.minimum(one, other), np.maximum(one, other)
        return np.where(low == high, self.leaves[low], self._least_gap(np.minimum(low + 1, high), high + 1))


@dataclass(frozen=True, eq=False)
class Pair:
    """The clades of two trees on their common taxa. Results have one entry for each node of the first."""

    own: Spans
    theirs: Spans
    position: Ints  # where the second tree has each common taxon, listed in the order of the first

    @classmethod
    def of(cls, tree: Tree, other: Tree) -> "Pair":
        leaf = other.leaf_of
        there = np.array([leaf.get(taxon, -1) for taxon in tree.taxa])
        common = there >= 0
        own, theirs = running(common), running(np.bincount(there[common], minlength=len(other.parent)))
        start, stop = tree.spans
        return cls((own[start], own[stop]), (theirs[:-1], theirs[other.end]), theirs[there[common]])

    @property
    def count(self) -> int:
        return len(self.position)

    @cached_property
    def nest(self) -> Nest:
        """The second tree."""
        return Nest(self.theirs, self.count)

    @cached_property
    def splits(self) -> "Pair":
        """The pair unrooted: each branch stands for its side that lacks the first common taxon."""
        count = self.count
        if not count:
            return self

        def without(spans: Spans, first: int) -> Spans:
            start, stop = spans
            holds = (start <= first) & (first < stop)
            begin = (np.where(holds, stop, start) - first) % count
            return begin, begin + np.where(holds, count - (stop - start), stop - start)

        first = int(self.position[0])
        return Pair(without(self.own, 0), without(self.theirs, first), (self.position - first) % count)

    @cached_property
    def shared(self) -> Bools:
        """Whether the second tree has the node's clade, which is not empty."""
        start, stop = self.own
        shared: Bools = start < stop
        if self.count:
            start, stop = start[shared], stop[shared]
            low, high = _hull(self.position, start, stop)
            _, there = find(self.nest.codes, self.nest.code(low, high))
            shared[shared.copy()] = there & (high - low == stop - start)
        return shared

    @cached_property
    def incompatible(self) -> Bools:
        """Whether the node's clade overlaps one of the second tree, and neither holds the other.

        A clade is compatible when it is a union of children of one fork. With the second tree's children
        sorted by their first taxon in the first tree, such a union is a run of leaves that is cut no
        deeper at either end than anywhere inside.
        """
        start, stop = self.own
        result: Bools = stop - start > 1
        if not result.any():
            return result
        place, cut = self._sorted()
        start, stop = start[result], stop[result]
        low, high = _hull(place, start, stop)
        inside = Least(cut)(low + 1, high)
        result[result.copy()] = (high - low != stop - start) | (np.maximum(cut[low], cut[high]) > inside)
        return result

    def _sorted(self) -> tuple[Ints, Ints]:
        """Rotate the second tree. Return each taxon's new place, and the depth of each cut between two."""
        nest = self.nest
        first = Least(np.argsort(self.position))(nest.start, nest.stop)
        place = nest.places(first)[self.position]
        cut = np.zeros(self.count + 1, dtype=np.int64)
        later = np.flatnonzero(first > first[nest.parent])
        cut[place[first[later]]] = nest.depth[later]
        return place, cut


def _hull(place: Ints, start: Ints, stop: Ints) -> Spans:
    """Return the least interval that holds each `place[start:stop]`."""
    return Least(place)(start, stop), 1 - Least(-place)(start, stop)
