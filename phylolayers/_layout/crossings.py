"""The crossings of a drawing, found from its coordinates alone, and which of them show a conflict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations

import numpy as np

from .._clades.clades import clashes
from .._trees.tree import Bools, Floats, Ints
from .layered import Band, LayeredTree, bands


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
    hot = {}
    for own, other in permutations(range(len(trees)), 2):
        clash = clashes(trees[own].tree, trees[other].tree)
        hot[own, other] = clash | clash[np.maximum(trees[own].tree.above, 0)]

    def in_band(low: int, high: int) -> Iterator[Runs]:
        return _band_crossings([tree.band(low, high) for tree in trees], ys, span, hot)

    limits = list(bands(trees))
    if len(limits) == 1:
        return list(in_band(*limits[0]))
    found = [[_trimmed(runs) for runs in in_band(low, high)] for low, high in limits]
    return [_joined(alike) for alike in zip(*found, strict=True)]


def _band_crossings(
    parts: Sequence[Band], ys: Sequence[Floats], span: float, hot: dict[tuple[int, int], Bools]
) -> Iterator[Runs]:
    """`hot[a, b]` says of each branch of tree a whether it is at a clade that tree b contradicts."""
    segments, nodes, lower, upper = [], [], [], []
    for part, y in zip(parts, ys, strict=True):
        key, count = part.layer * span + y[part.vertex], len(part.up)
        segments.append(part.vertex[:count])
        nodes.append(part.node[:count])
        lower.append(key[:count])
        upper.append(key[part.up])

    for a, b in combinations(range(len(parts)), 2):
        # Both ends of a's segments rise together, so each segment of b crosses a run of them.
        below, above = np.searchsorted(lower[a], lower[b]), np.searchsorted(upper[a], upper[b])
        crossing = np.flatnonzero(below != above)
        start, stop = np.minimum(below, above)[crossing], np.maximum(below, above)[crossing]
        hot_a, hot_b = hot[a, b][nodes[a]], hot[b, a][nodes[b][crossing]]
        for conflict, of_a, of_b in (
            (True, np.ones_like(hot_a), hot_b),
            (True, hot_a, ~hot_b),
            (False, ~hot_a, ~hot_b),
        ):
            before = np.concatenate([[0], np.cumsum(of_a)])
            others = segments[b][crossing[of_b]]
            yield Runs((a, b), conflict, segments[a][of_a], others, before[start[of_b]], before[stop[of_b]])


def _trimmed(runs: Runs) -> Runs:
    """Drop the segments that nothing crosses."""
    size = len(runs.segments) + 1
    depth = np.cumsum(np.bincount(runs.start, minlength=size) - np.bincount(runs.stop, minlength=size))
    crossed = np.flatnonzero(depth)
    start, stop = crossed.searchsorted(runs.start), crossed.searchsorted(runs.stop)
    return replace(runs, segments=runs.segments[crossed], start=start, stop=stop)


def _joined(alike: Sequence[Runs]) -> Runs:
    shifts = np.cumsum([0, *(len(runs.segments) for runs in alike[:-1])])
    return replace(
        alike[0],
        segments=np.concatenate([runs.segments for runs in alike]),
        others=np.concatenate([runs.others for runs in alike]),
        start=np.concatenate([runs.start + shift for runs, shift in zip(alike, shifts, strict=True)]),
        stop=np.concatenate([runs.stop + shift for runs, shift in zip(alike, shifts, strict=True)]),
    )
