"""The curves between layers, and the points at which two of them cross.

Each curve eases from one y to the next. Neighbours in a steep bundle start a little apart, so that they stay
side by side. That changes no crossing. The upper of two falling curves never starts first, so curves whose
ends keep their order never meet; and curves of equal width meet at most twice, so once if their ends swap.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._layout.layered import LayeredTree
from ..._render.scene import ease
from ..._solvers.arrays import distinct, end_to_end, find
from ..._trees.tree import Floats, Ints
from .layout import Overlay

_LEVEL = 0.004  # a smaller rise, in rows, is rounding
_MOST_STAGGER = 0.5  # of the gap between two layers


class Eased(NamedTuple):
    """From some vertices to those above them: level up to `x0`, and level from `x1`."""

    x0: Floats
    x1: Floats
    y0: Floats
    y1: Floats

    def y_at(self, x: Floats) -> Floats:
        return self.y0 + (self.y1 - self.y0) * ease((x - self.x0) / (self.x1 - self.x0))


@dataclass(frozen=True, eq=False)
class Segments:
    """A tree's curves. Only those that bend are listed, since nearly all of a deep tree's are level."""

    tree: LayeredTree
    x: Floats  # of each layer
    y: Floats  # of each vertex
    bent: Ints
    start: Floats  # of each bent curve, and its span, as shares of its gap
    span: Floats

    def at(self, vertices: Ints) -> Eased:
        layer = self.tree.layer_of(vertices)
        x0, x1 = self.x[layer], np.append(self.x[1:], self.x[-1] - 1)[layer]
        rank, bends = find(self.bent, vertices)
        rank, width = rank[bends], (x0 - x1)[bends]
        x0[bends] -= self.start[rank] * width
        x1[bends] = x0[bends] - self.span[rank] * width
        return Eased(x0, x1, self.y[vertices], self.y[self.tree.above(vertices)])


@dataclass(frozen=True, eq=False)
class Curves:
    trees: list[Segments]
    detail: float  # it sets the number of points on a curve

    def points(self, index: int) -> tuple[Floats, Floats, Ints]:
        return _branch_points(self.trees[index], self.detail)

    def meeting_points(self, a: int, own: Ints, b: int, others: Ints) -> tuple[Floats, Floats]:
        return _meeting_points(self.trees[a].at(own), self.trees[b].at(others))


def curves(overlay: Overlay, x: Floats, lane_gap: float) -> Curves:
    """Return each tree's curves, given each layer's x between 0 and 1."""
    trees = [
        (tree, y, np.flatnonzero(tree.rises(y) > _LEVEL))
        for tree, y in zip(overlay.layered, overlay.ys, strict=True)
    ]
    ends = [(tree.layer_of(bent), y[bent], y[tree.above(bent)]) for tree, y, bent in trees]
    layer, y0, y1 = (np.concatenate(part) for part in zip(*ends, strict=True))
    start = span = np.empty(0)
    if len(layer):
        # About the height of a row, as a share of the picture's width, on a screen or a page.
        row_height = float(np.clip(0.8 / len(overlay.rows), 0.018, 0.04))
        start, span = _windows(layer, y0, y1, lane_gap, lane_gap * row_height / (x[layer] - x[layer + 1]))
    bounds = np.cumsum([len(bent) for _, _, bent in trees])[:-1]
    windows = zip(trees, np.split(start, bounds), np.split(span, bounds), strict=True)
    detail = float(np.interp(len(overlay.rows), [10, 60, 200, 2000], [18, 9, 8, 2.5]))
    return Curves([Segments(tree, x, y, bent, *window) for (tree, y, bent), *window in windows], detail)


def _windows(layer: Ints, y0: Floats, y1: Floats, lane_gap: float, step: Floats) -> tuple[Floats, Floats]:
    """Return where in its gap each curve starts, seen from the leaves, and how much of the gap it takes."""
    rising = y1 > y0
    shelf = (2 * layer + rising) * (np.ptp([y0, y1]) + 1)
    order = np.argsort(shelf + (y0 + y1) / 2, kind="stable")
    low, high = (shelf + np.minimum(y0, y1))[order], (shelf + np.maximum(y0, y1))[order]
    # Eased in one cluster share a gap and a direction, and their heights overlap in a chain.
    opens = np.append(True, np.minimum.accumulate(low[::-1])[::-1][1:] > np.maximum.accumulate(high)[:-1])
    parallel = np.append(False, np.abs(np.diff(low)) + np.abs(np.diff(high)) < 7 * lane_gap) & ~opens
    steep = np.clip((high - low) / 3, 0, 1)
    rank = np.cumsum(parallel * steep)
    cluster, firsts = np.cumsum(opens) - 1, np.flatnonzero(opens)
    rank -= rank[firsts][cluster]
    total = np.maximum.reduceat(rank, firsts)[cluster]
    stagger = np.minimum(total * step[order], _MOST_STAGGER)
    share = rank / np.maximum(total, 1e-9)
    start, span = np.empty(len(order)), np.empty(len(order))
    start[order] = stagger * np.where(rising[order], 1 - share, share)
    span[order] = 1 - stagger
    return start, span


def _branch_points(curves: Segments, detail: float) -> tuple[Floats, Floats, Ints]:
    """Return a tree's branches as points from each node to its parent, and each node's first point."""
    tree, x = curves.tree, curves.x
    firsts, lasts = tree.first[:-1], tree.first[1:] - 1
    shaping = distinct(np.concatenate([curves.bent, firsts, lasts]))
    own = curves.at(shaping)
    rise = np.abs(own.y1 - own.y0)
    samples = np.where(rise > _LEVEL, 3 + detail * np.minimum(rise, 12) ** 0.4, 0).astype(np.int64)
    opens, closes = np.zeros_like(samples), np.zeros_like(samples)
    opening = shaping.searchsorted(firsts)
    opens[opening] = closes[shaping.searchsorted(lasts)] = 1
    counts = opens + samples + closes
    starts = np.cumsum(counts) - counts
    curve = np.repeat(np.arange(len(counts)), counts)
    t = end_to_end(-opens, counts) / np.maximum(samples - 1, 1)[curve]
    # A curve bends most at its ends.
    t = (t + ease(t)) / 2
    xs = own.x0[curve] + (own.x1 - own.x0)[curve] * t
    ys = own.y0[curve] + (own.y1 - own.y0)[curve] * ease(t)
    first = np.append(starts[opening], len(curve))
    tops = tree.above(lasts)
    xs[first[:-1]], ys[first[:-1]] = x[tree.layer], curves.y[firsts]
    xs[first[1:] - 1], ys[first[1:] - 1] = x[tree.layer_of(tops)], curves.y[tops]
    return xs, ys, first


def _meeting_points(a: Eased, b: Eased) -> tuple[Floats, Floats]:
    """Return where each pair of crossing curves meets, by one bisection for all."""
    near, far = np.maximum(a.x0, b.x0), np.minimum(a.x1, b.x1)
    above = a.y0 < b.y0
    for _ in range(16):
        middle = (near + far) / 2
        same = (a.y_at(middle) < b.y_at(middle)) == above
        near, far = np.where(same, middle, near), np.where(same, far, middle)
    return near, (a.y_at(near) + b.y_at(near)) / 2
