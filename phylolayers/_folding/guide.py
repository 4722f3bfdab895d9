"""One nested family of sets over all items, among which fitting looks for its groups.

It is one of the trees, with the items that it lacks grafted on and its polytomies resolved, both as the
other trees suggest. It only proposes: it is never drawn, and nothing is taken from it on trust.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from .._clades.pairs import covering, running
from .._solvers.arrays import end_to_end
from .._trees.tree import Ints
from .forest import Forest, Frame

Run = tuple[int, int]  # the first and the last of some siblings, which get a fork of their own


def guide(forest: Forest, first: int) -> Frame:
    frame = forest.frames[first]
    others = sorted((other for other in forest.frames if other is not frame), key=lambda other: -other.count)
    for other in others:
        if (frame.place[other.items] < 0).any():
            frame = _grafted(frame, other)
    for other in others:
        frame = _resolved(frame, other)
    return _halved(frame, forest.weight)


def _grafted(frame: Frame, other: Frame) -> Frame:
    """Hang each clade of `other` that has only new items just after the clade of its nearest known ones."""
    known = frame.place >= 0
    count = other.totals(known)
    new = np.flatnonzero((count == 0) & (count[other.parent] > 0))
    if len(places := np.flatnonzero(known[other.items])):
        first = places[np.searchsorted(places, other.start[other.parent[new]])]
        last = places[np.searchsorted(places, other.stop[other.parent[new]]) - 1]
        hosts = frame.meeting(frame.place[other.items[first]], frame.place[other.items[last]])
    else:
        new = hosts = np.zeros(1, dtype=np.int64)
    ends = frame.stop * len(frame.stop) - np.arange(len(frame.stop))  # of clades that end alike, inner first
    order = np.lexsort((-other.depth[new], ends[hosts]))
    new, hosts = new[order], hosts[order]
    size = (other.stop - other.start)[new]
    before, after = running(size), frame.stop[hosts]
    start = frame.start + before[np.searchsorted(after, frame.start, side="right")]
    stop = frame.stop + before[np.searchsorted(ends[hosts], ends)]
    inner = other.end[new] - new
    nodes, shift = end_to_end(new, inner), np.repeat(after + before[:-1] - other.start[new], inner)
    spans = (
        np.concatenate([start, start[hosts], other.start[nodes] + shift]),
        np.concatenate([stop, after + before[1:], other.stop[nodes] + shift]),
    )
    items = np.insert(frame.items, np.repeat(after, size), other.items[end_to_end(other.start[new], size)])
    return Frame(spans, items, len(frame.place))


def _in_polytomies(frame: Frame) -> Ints:
    return np.flatnonzero((np.bincount(frame.parent[1:], minlength=1) > 2)[frame.parent[1:]]) + 1


def _siblings(frame: Frame, nodes: Ints) -> Iterator[tuple[int, int]]:
    """Yield the ranges of these nodes that have one parent."""
    return pairwise([*np.flatnonzero(np.diff(frame.parent[nodes], prepend=-1)).tolist(), len(nodes)])


def _resolved(frame: Frame, other: Frame) -> Frame:
    """Join the children of each polytomy as `other` joins an item from the middle of each."""
    nodes = _in_polytomies(frame)
    known = np.flatnonzero(other.place[frame.items] >= 0)
    first, stop = np.searchsorted(known, frame.start[nodes]), np.searchsorted(known, frame.stop[nodes])
    there = np.append(other.place[frame.items[known]], -1)[np.where(first < stop, (first + stop) // 2, -1)]
    order = np.lexsort((there, frame.parent[nodes]))
    nodes, there = nodes[order], there[order]
    # Children of which `other` knows nothing come first, and stay where they are.
    parting = other.depth[other.meeting(np.maximum(there[:-1], 0), np.maximum(there[1:], 0))]
    depths = np.where(there[:-1] < 0, -1, parting).tolist()
    runs = [run for first, stop in _siblings(frame, nodes) for run in _nested(depths, first, stop - 1)]
    return _refined(frame, nodes, runs)


def _nested(depths: Sequence[int], first: int, last: int) -> Iterator[Run]:
    """Yield the forks of a tree in which each sibling parts from the next at the given depth."""
    unfinished: list[tuple[int, int]] = []  # a depth, and the first sibling below it
    for at in range(first, last + 1):
        depth, begin = depths[at] if at < last else -1, at
        while unfinished and unfinished[-1][0] > depth:
            begin = unfinished.pop()[1]
            yield begin, at
        if not unfinished or unfinished[-1][0] < depth:
            unfinished.append((depth, begin))


def _halved(frame: Frame, weight: Ints) -> Frame:
    """Resolve what no tree does: sort the children by weight, and halve their weight again and again."""
    nodes, totals = _in_polytomies(frame), frame.totals(weight)
    nodes = nodes[np.lexsort((totals[nodes], frame.parent[nodes]))]
    before = [0, *accumulate(totals[nodes].tolist())]
    ranges = list(_siblings(frame, nodes))
    for first, stop in ranges:
        middle = bisect_left(before, (before[first] + before[stop]) / 2, first + 1, stop - 1)
        ranges += [half for half in ((first, middle), (middle, stop)) if half[1] - half[0] > 1]
    return _refined(frame, nodes, [(first, stop - 1) for first, stop in ranges])


def _refined(frame: Frame, nodes: Ints, runs: Sequence[Run]) -> Frame:
    """Put the children of some forks in the order of `nodes`, and give each run of those a fork."""
    if not runs:
        return frame
    parent, before = frame.parent[nodes], running((frame.stop - frame.start)[nodes])[:-1]
    offset = before - before[np.searchsorted(parent, parent)]
    moves = frame.start[parent] + offset - frame.start[nodes]
    shift = covering(nodes, frame.end[nodes], moves, len(frame.start))
    start, stop = frame.start + shift, frame.stop + shift
    first, last = nodes[np.array(runs).T]
    spans = np.append(start, start[first]), np.append(stop, stop[last])
    return Frame(spans, frame.items[np.argsort(start[frame.leaves])], len(frame.place))
