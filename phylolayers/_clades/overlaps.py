"""Which clades of two trees are incompatible with which, without listing the pairs.

Two ladders can have a pair for every two clades. A few links for each taxon connect the same clades.
"""

from functools import cached_property

import numpy as np

from .._solvers.arrays import components
from .._trees.tree import Bools, Ints
from .pairs import Least, Nest, Pair, Spans, running


class Overlaps:
    """Two trees on the same taxa. Their clades are numbered together: the first's, then the second's."""

    def __init__(self, pair: Pair) -> None:
        self.first, self.second = first, second = Nest(pair.own, pair.count), pair.nest
        self.position, self.offset = pair.position, len(first.start)
        self.start, self.stop = np.append(first.start, second.start), np.append(first.stop, second.stop)
        self.size, self.parent = self.stop - self.start, np.append(first.parent, second.parent + self.offset)
        self.in_first = np.arange(len(self.start)) < self.offset

        own, theirs, second_chained = _links(first, second, pair.position)
        theirs_too, own_too, first_chained = _links(second, first, np.argsort(pair.position))
        own, theirs = np.append(own, own_too), np.append(theirs, theirs_too) + self.offset
        chained = np.append(first_chained, second_chained + self.offset)
        self.witnesses = own, theirs  # some incompatible pairs, with at least one in each connected set
        # A number that is the same for clades that are joined by a chain of incompatible pairs.
        self.label = components(len(self.size), *np.hstack([self.witnesses, (chained, self.parent[chained])]))
        self.incompatible: Bools = np.bincount(self.label)[self.label] > 1

    def among(self, clades: Ints) -> Pair:
        """Return the two trees with only these rising clades."""
        own, theirs = clades[self.in_first[clades]], clades[~self.in_first[clades]]
        return Pair((self.start[own], self.stop[own]), (self.start[theirs], self.stop[theirs]), self.position)

    def numbered(self, own: Spans, theirs: Spans) -> Ints:
        """Return the numbers of some clades of the first tree, then of the second; -1 for an empty one."""
        numbers = np.append(self.first.node(*own), self.second.node(*theirs) + self.offset)
        return np.where(np.append(np.less(*own), np.less(*theirs)), numbers, -1)

    def depth(self, own: Ints, theirs: Ints) -> Ints:
        """Return the least of the three parts into which two clades cut each other: 0 if compatible."""
        start, stop, low, high = self.start[own], self.stop[own], self.start[theirs], self.stop[theirs]
        both = self._placed_before(start, stop, high) - self._placed_before(start, stop, low)
        depth: Ints = np.minimum(both, np.minimum(stop - start, high - low) - both)
        return depth

    @cached_property
    def _wavelet(self) -> list[tuple[int, Ints]]:
        """For each bit from the highest, the running count of the positions that lack it."""
        levels, values = [], self.position
        for bit in reversed(range(len(values).bit_length())):
            lacks = values >> bit & 1 == 0
            levels.append((bit, running(lacks)))
            values = np.concatenate([values[lacks], values[~lacks]])
        return levels

    def _placed_before(self, start: Ints, stop: Ints, limit: Ints) -> Ints:
        """Count the entries of each `position[start:stop]` that are less than its limit."""
        count = np.zeros(len(start), dtype=np.int64)
        for bit, zeros in self._wavelet:
            has, low, high = limit >> bit & 1 == 1, zeros[start], zeros[stop]
            count += np.where(has, high - low, 0)
            start = np.where(has, zeros[-1] + start - low, low)
            stop = np.where(has, zeros[-1] + stop - high, high)
        return count


def _links(first: Nest, second: Nest, position: Ints) -> tuple[Ints, Ints, Ints]:
    """Return incompatible pairs, and the second tree's clades that have a rival in common with their parent.

    A clade splits a clade of the second tree only if it parts two taxa that are neighbours there. For each
    two neighbours, it is enough to look at the largest clade that holds one without the other.
    """
    count, size = first.count, len(first.start)
    leaf = first.leaves[np.argsort(position)]
    low, high = np.minimum(leaf[:-1], leaf[1:]), np.maximum(leaf[:-1], leaf[1:])
    level = Least(first.depth)(low + 1, high + 1)
    by_level = np.sort(first.depth * size + np.arange(size))
    ends = np.concatenate([level * size + low, level * size + high])
    parting = by_level[np.searchsorted(by_level, ends, side="right") - 1] % size
    gap = np.tile(np.arange(1, count), 2)
    forked = first.size[parting] > 1
    parting, gap = parting[forked], gap[forked]
    start, stop, fork = first.start[parting], first.stop[parting], second.gap[gap]
    # The depth of the second tree's lowest fork that holds all of the parting clade.
    top = Least(second.depth[second.gap])(Least(position)(start, stop) + 1, 1 - Least(-position)(start, stop))
    reach = np.full(count + 1, count)
    np.minimum.at(reach, gap, top)
    forks = np.flatnonzero(second.size > 1)
    chained = Least(reach)(second.start[forks] + 1, second.stop[forks]) < second.depth[forks] - 1
    rival = top < second.depth[fork]
    return parting[rival], fork[rival], forks[chained]
