"""Cutting the second tree until it agrees with the first: greedily, for a bound, or in every way.

The first tree is read from its leaves up. Where two sisters of it are not sisters in the second, every
agreement forest cuts off one of them, or all the sisters that one of them has there (Whidden, Beiko and
Zeh, "Fixed-parameter and approximation algorithms for maximum agreement forests of multifurcating trees").
"""

from collections.abc import Iterable
from copy import copy
from heapq import heappop, heappush, heapreplace
from typing import NamedTuple

from ..budget import Budget
from .piece import Division, Leaves, Piece

_NONE = -1


class _Cut(NamedTuple):
    leaf: int
    sisters: bool  # cut off the leaf's sisters, together, and not the leaf


class _Forest:
    """What is left of the second tree. Leaves that are sisters in both trees are merged on the way."""

    def __init__(self, piece: Piece, absent: Iterable[int], rooted: bool) -> None:
        self.leaves, self.above = len(piece.parts), piece.first
        # One more leaf, beside the whole tree, stands for the root.
        top = len(piece.second)
        self.root = top + 1
        self.parent = [*piece.second[:-1], top, _NONE, top]
        children = [*piece.children[1], [top - 1, self.root], []]
        self.count = list(map(len, children))
        self.total = list(map(sum, children))  # so that an only child is known without a list
        self.merged: list[tuple[int, int]] = []  # (leaf, into)
        self.fork = self.leaves - 1  # of the first tree, being read
        self.sisters: list[tuple[int, int]] = []  # a heap of (parent, leaf), so the lowest comes first
        self.below = piece.children[0]
        self.survivor = [*range(self.leaves), *[_NONE] * (len(piece.first) - self.leaves)]
        for leaf in [*absent, *([] if rooted else [self.root])]:
            self._detach(leaf)

    def copied(self) -> "_Forest":
        other = copy(self)
        other.parent, other.count, other.total = self.parent[:], self.count[:], self.total[:]
        other.sisters, other.survivor, other.merged = self.sisters[:], self.survivor[:], self.merged[:]
        return other

    def cuts(self) -> list[_Cut]:
        """Read on to the next conflict, and return the cuts of which one is needed; none at the end."""
        while self.fork <= len(self.above):
            one, other = self._lowest(), self._lowest()
            if other != _NONE:
                cuts = [_Cut(one, False), _Cut(other, False), _Cut(one, True)]
                if self.sisters:
                    cuts.append(_Cut(other, True))
                self._wait(one)
                self._wait(other)
                # At the top of a tree, a leaf's sisters are all the rest.
                return [cut for cut in cuts if not cut.sisters or self.parent[self.parent[cut.leaf]] >= 0]
            if self.leaves <= self.fork < len(self.above):
                self.survivor[self.fork] = one
            self.fork += 1
            if self.fork < len(self.above):
                for child in self.below[self.fork]:
                    self._wait(self.survivor[child])
            elif self.fork == len(self.above):
                self._wait(one)
                self._wait(self.root)
        return []

    def cut(self, cut: _Cut) -> None:
        if not cut.sisters:
            self._detach(cut.leaf)
            return
        fork = self.parent[cut.leaf]
        self._replace(fork, cut.leaf)
        self._lose(fork, cut.leaf)

    def cut_around(self, leaf: int) -> None:
        """Cut off both the leaf and its sisters."""
        if (fork := self.parent[leaf]) >= 0:
            self._detach(fork)
            self._detach(leaf)

    def division(self) -> Division:
        """Return the trees of the forest as it stands."""
        top = list(range(len(self.parent)))
        for node in [*reversed(range(self.root)), self.root]:
            if self.parent[node] >= 0:
                top[node] = top[self.parent[node]]
        for leaf, into in reversed(self.merged):
            top[leaf] = top[into]
        groups: dict[int, list[int]] = {}
        for leaf in range(self.leaves):
            groups.setdefault(top[leaf], []).append(leaf)
        stay = tuple(groups.pop(top[self.root], ()))
        return Division(stay, tuple(tuple(group) for group in groups.values() if len(group) > 1))

    def _wait(self, leaf: int) -> None:
        if leaf != _NONE and self.parent[leaf] >= 0:
            heappush(self.sisters, (self.parent[leaf], leaf))

    def _peek(self) -> int:
        while self.sisters:
            fork, leaf = self.sisters[0]
            if self.parent[leaf] == fork:
                return leaf
            if self.parent[leaf] < 0:
                heappop(self.sisters)
            else:
                heapreplace(self.sisters, (self.parent[leaf], leaf))
        return _NONE

    def _lowest(self) -> int:
        """Take the waiting leaf that hangs lowest, after merging those that hang beside it."""
        while (leaf := self._peek()) != _NONE:
            heappop(self.sisters)
            twin = self._peek()
            if twin == _NONE or self.parent[twin] != self.parent[leaf]:
                break
            self._detach(leaf)
            self.merged.append((leaf, twin))
        return leaf

    def _detach(self, node: int) -> None:
        if (fork := self.parent[node]) >= 0:
            self.parent[node] = _NONE
            self._lose(fork, node)

    def _lose(self, fork: int, child: int) -> None:
        self.count[fork] -= 1
        self.total[fork] -= child
        if self.count[fork] == 1:
            self._replace(fork, self.total[fork])

    def _replace(self, fork: int, node: int) -> None:
        above = self.parent[node] = self.parent[fork]
        self.parent[fork] = _NONE
        if above >= 0:
            self.total[above] += node - fork


def _absent(leaves: Leaves) -> list[int]:
    return [leaf for leaf, costly in enumerate(leaves.costly) if not costly]


def least_moves(piece: Piece, leaves: Leaves) -> int:
    """Return a lower bound: each conflict needs one of its cuts, and making all adds no need for more."""
    forest, conflicts = _Forest(piece, _absent(leaves), rooted=True), 0
    while cuts := forest.cuts():
        conflicts += 1
        for leaf, _ in cuts[:2]:
            if _Cut(leaf, True) in cuts:
                forest.cut_around(leaf)
            else:
                forest.cut(_Cut(leaf, False))
    return conflicts


def greedy(piece: Piece, leaves: Leaves) -> Division:
    """Return a forest in about linear time, by taking the likeliest cut at each conflict."""
    forest = _Forest(piece, _absent(leaves), rooted=True)
    around = _surroundings(piece)
    while cuts := forest.cuts():
        one, other = cuts[0].leaf, cuts[1].leaf
        if forest.parent[forest.parent[one]] == forest.parent[other]:
            forest.cut(_Cut(one, True))  # one group lies between the two
        elif forest.root in (one, other):
            forest.cut(_Cut(forest.root, False))
        else:
            # The stray is the one that the second tree has far from most of their surroundings.
            near = around[forest.fork]
            forest.cut(
                max(cuts[:2], key=lambda cut: sorted(abs(piece.second[cut.leaf] - at) for at in near)[1:2])
            )
    return forest.division()


def _surroundings(piece: Piece) -> list[list[int]]:
    """Return, for each fork of the first tree, where the second has three of the leaves around it."""
    few, parent = 3, piece.first
    inside = [[(0, place)] for place in piece.second[: len(piece.parts)]]
    for children in piece.children[0][len(inside) :]:
        inside.append(sorted((far + 1, at) for child in children for far, at in inside[child])[: 2 * few])
    around: list[list[tuple[int, int]]] = [[] for _ in parent]
    for node in reversed(range(len(piece.parts), len(parent) - 1)):
        own = {(far + 1, at) for far, at in inside[node]}
        close = [each for each in inside[parent[node]] if each not in own] + around[parent[node]]
        around[node] = sorted((far + 1, at) for far, at in close)[:few]
    return [[at for _, at in close] for close in around]


def within(
    piece: Piece, leaves: Leaves, moves: int, rooted: bool, steps: int, budget: Budget
) -> list[Division] | None:
    """Return forests of at most so many moves, the best among them; None if that takes too many steps."""
    absent = [leaf for leaf, weight in enumerate(leaves.weight) if not weight] if rooted else _absent(leaves)
    waiting, found = [_Forest(piece, absent, rooted)], []
    while waiting:
        steps -= 1
        if steps < 0 or budget.spent():
            return None
        forest = waiting.pop()
        division = forest.division()
        if leaves.moves(division) > moves:
            continue
        cuts = forest.cuts()
        if not cuts:
            found.append(division)
        for cut in cuts:
            waiting.append(forest.copied())
            waiting[-1].cut(cut)
    return found
