"""Solved orders as level lines and upright bars, for trees that are drawn by their lengths.

The layers are swept from the leaves. A fork's bar joins its children's lines, and its own line starts on the
bar, on the side of every passing line that the solved order gives it. Other lines stay level: where the
orders swap two of them, that waits until one ends in a bar. Only if a fork, or the order of the roots, needs
the swap before then does a line step aside. Each swap is one that the orders have, so no crossing is added.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import groupby

import numpy as np

from .._trees.tree import Floats, Ints
from .coordinates import lane_gap, leaf_lanes
from .layered import LayeredTree, bands
from .matching import UNMATCHED
from .spacing import spaced

_KINK = 0.3  # in rows: a fork that is nearer to a child's line than this continues it
# The room between two lines may be halved more often than a float can be, so below this it is a fraction.
_FINEST = 1e-6
_Height = float | Fraction


@dataclass(frozen=True, eq=False)
class Tracks:
    """Level lines, in the order in which they start: the leaves', then one on each bar.

    A branch is one line, or several if it steps aside. Branches are the nodes of all trees, end to end.
    """

    trees: Sequence[LayeredTree]
    branch: Ints
    layer: Ints
    y: Floats

    @cached_property
    def offsets(self) -> Ints:
        return _offsets(self.trees)

    @cached_property
    def by_branch(self) -> Ints:
        return np.argsort(self.branch, kind="stable")

    @cached_property
    def first(self) -> Ints:
        """The lines of branch b are `by_branch[first[b] : first[b + 1]]`."""
        return np.append(0, np.bincount(self.branch).cumsum())

    @cached_property
    def next(self) -> Ints:
        """The line on whose bar each line ends. A root's last ends on none, and has itself."""
        lasts, parent = self.first[1:] - 1, _parents(self.trees)
        following = np.roll(self.by_branch, -1)
        following[lasts] = self.by_branch[np.where(parent < 0, lasts, self.first[parent])]
        return following[np.argsort(self.by_branch)]

    @cached_property
    def ends(self) -> Ints:
        """The first layer that each line does not reach."""
        return np.where(self.next == np.arange(len(self.y)), self.trees[0].layers, self.layer[self.next])

    def ys(self) -> list[Floats]:
        """Return the y of each tree's vertices."""
        parts = np.split(self.by_branch, self.first[self.offsets[1:-1]])
        return [self.y[lines].repeat((self.ends - self.layer)[lines]) for lines in parts]


def tracks(
    trees: Sequence[LayeredTree], keys: Sequence[Ints], orders: Sequence[Ints], listed: Sequence[int]
) -> Tracks:
    """Return the lines of a solved drawing, with its trees as `listed`."""
    ranks = _ranks(trees, orders)
    tables = [keys[index][list(listed)] for index in listed]
    sweep = _Sweep([trees[index] for index in listed], tables, [ranks[index] for index in listed])
    sweep.run()
    branch, layer, y = zip(*sweep.lines, strict=True)
    # Lines that the sweep had to squeeze between two others get their room now. Those in one line stay so.
    levels, level = np.unique(y, return_inverse=True)
    lines = Tracks(sweep.trees, np.array(branch), np.array(layer), level.astype(float))
    spans = np.tile([trees[0].layers, 0], (len(levels), 1))
    np.minimum.at(spans[:, 0], level, lines.layer)
    np.maximum.at(spans[:, 1], level, lines.ends + 1)
    return replace(lines, y=spaced(levels.astype(float), spans, sweep.gap, sweep.gap)[level].round(11))


def _offsets(trees: Sequence[LayeredTree]) -> Ints:
    return np.cumsum([0, *(len(tree.layer) for tree in trees)])


def _parents(trees: Sequence[LayeredTree]) -> Ints:
    shifts = zip(trees, _offsets(trees), strict=False)
    return np.concatenate([np.append(-1, tree.tree.above[1:] + shift) for tree, shift in shifts])


def _ranks(trees: Sequence[LayeredTree], orders: Sequence[Ints]) -> list[Ints]:
    """Return a number for each vertex, which rises along the order of its layer."""
    ranks: list[Ints] = [np.empty(tree.first[-1], dtype=np.int32) for tree in trees]
    for low, high in bands(trees):
        owner = np.concatenate(orders[low : high + 1])
        for index, tree in enumerate(trees):
            ranks[index][tree.band(low, high).vertex] = np.flatnonzero(owner == index)
    return ranks


class _Sweep:
    def __init__(self, trees: Sequence[LayeredTree], keys: Sequence[Ints], ranks: Sequence[Ints]) -> None:
        self.trees, self.gap = trees, lane_gap(len(trees))
        self.rank, self.keys = np.concatenate(ranks), np.concatenate(keys, axis=1)
        self.owner = np.arange(len(trees)).repeat(np.diff(_offsets(trees)))
        self.layer, self.parent = np.concatenate([tree.layer for tree in trees]), _parents(trees)
        self.first = np.cumsum([0, *np.concatenate([np.diff(tree.first) for tree in trees]).tolist()])
        self.children: list[list[int]] = [[] for _ in self.layer]
        for branch in np.flatnonzero(self.parent >= 0).tolist():
            self.children[self.parent[branch]].append(branch)
        leaves = np.flatnonzero(self.layer == 0)
        # The lines that pass at the moment, from top to bottom, and their heights.
        self.passing: list[int] = leaves[np.argsort(self.rank[self.first[leaves]])].tolist()
        self.ys: list[_Height] = leaf_lanes(trees).round(4).tolist()
        self.y_of = dict(zip(self.passing, self.ys, strict=True))
        self.lines = [(branch, 0, y) for branch, y in self.y_of.items()]

    def run(self) -> None:
        forks = np.argsort(self.layer, kind="stable")[len(self.passing) :].tolist()
        for layer, group in groupby(forks, self.layer.tolist().__getitem__):
            together = list(group)
            # Forks share a layer only if their rows do not overlap, but lines that stepped aside still may.
            start = stop = 0
            for top, bottom in sorted(map(self._span, together)):
                if top < stop:
                    self._sort(start, max(stop, bottom), layer)
                start, stop = start if top < stop else top, max(stop, bottom)
            for fork in together:
                self._join(fork, layer)
        self._sort(0, len(self.passing), self.trees[0].layers - 1)

    def _place_of(self, branch: int) -> int:
        return bisect_left(self.ys, self.y_of[branch])

    def _span(self, fork: int) -> tuple[int, int]:
        return self._place_of(self.children[fork][0]), self._place_of(self.children[fork][-1]) + 1

    def _solved_ranks(self, branches: Ints, layer: int) -> Ints:
        """Return the ranks on a layer of some branches, or of the forks there at which they end."""
        vertex = self.first[branches] + layer - self.layer[branches]
        ended = vertex == self.first[branches + 1]
        return self.rank[np.where(ended, self.first[self.parent[branches]], vertex)]

    def _sort(self, start: int, stop: int, layer: int) -> None:
        """Let some of the passing lines step into their solved order."""
        branches = np.array(self.passing[start:stop])
        order = np.argsort(self._solved_ranks(branches, layer), kind="stable")
        for place, branch in enumerate(branches[order].tolist(), start):
            if self.passing[place] != branch:
                self._step(branch, place, layer)

    def _join(self, fork: int, layer: int) -> None:
        top, bottom = self._span(fork)
        between = np.array(self.passing[top:bottom])
        between = between[self.parent[between] != fork]
        over = self._solved_ranks(between, layer) < self.rank[self.first[fork]]
        if not over[: over.sum()].all():
            self._part(between, over, layer)
        ends = [self.y_of[child] for child in self.children[fork]]
        for child in self.children[fork]:
            self._lift(child)
        place = self._place_of(int(between[over][-1])) + 1 if over.any() else top
        self._lay(fork, place, layer, self._fork_y(fork, place, ends))

    def _part(self, between: Ints, over: Ints, layer: int) -> None:
        """Let the lines that belong over a fork pass those that belong under it, or the fewer way round."""
        first_under, last_over = int(over.argmin()), len(over) - 1 - int(over[::-1].argmax())
        rising, falling = between[first_under:][over[first_under:]], between[:last_over][~over[:last_over]]
        if len(rising) <= len(falling):
            for branch in rising.tolist():
                self._step(branch, self._place_of(int(between[first_under])), layer)
        else:
            for branch in falling[::-1].tolist():
                self._step(branch, self._place_of(int(between[last_over])), layer)

    def _step(self, branch: int, place: int, layer: int) -> None:
        """Move a line just past the one that is now at `place`."""
        y = self.y_of[branch]
        self._lift(branch)
        self._lay(branch, place, layer, self._nearest(y, place, self.gap))

    def _lift(self, branch: int) -> None:
        place = self._place_of(branch)
        del self.passing[place], self.ys[place]

    def _lay(self, branch: int, place: int, layer: int, y: _Height) -> None:
        self.passing.insert(place, branch)
        self.ys.insert(place, y)
        self.y_of[branch] = y
        self.lines.append((branch, layer, y))

    def _room(self, place: int) -> tuple[_Height, _Height]:
        return self.ys[place - 1] if place else -np.inf, self.ys[place] if place < len(self.ys) else np.inf

    def _nearest(self, y: _Height, place: int, apart: float) -> _Height:
        """Return the nearest y at a place among the lines that keeps `apart` from them, as far as it can."""
        room = self._room(place)
        low, high = map(float, room)
        if high - low >= 2 * apart:
            return round(min(max(float(y), low + apart), high - apart), 4)
        return (low + high) / 2 if high - low > _FINEST else (Fraction(room[0]) + Fraction(room[1])) / 2

    def _fork_y(self, fork: int, place: int, ends: Sequence[_Height]) -> _Height:
        """Beside its twin in another tree, or else midway between its children."""
        low, high = self._room(place)
        if place and self._match(fork, self.passing[place - 1]):
            y = self._nearest(low, place, self.gap)
        elif place < len(self.ys) and self._match(fork, self.passing[place]):
            y = self._nearest(high, place, self.gap)
        else:
            y = self._nearest((ends[0] + ends[-1]) / 2, place, 2 * self.gap)
            y = min((end for end in ends if low < end < high and abs(float(end - y)) < _KINK), default=y)
        return min(max(y, ends[0]), ends[-1])

    def _match(self, one: int, other: int) -> bool:
        key = self.keys[self.owner[other], one]
        return bool(key != UNMATCHED and key == self.keys[self.owner[one], other])
