"""The curves between layers, and the points at which two of them cross.

Each curve eases from one y to the next. Neighbours in a steep bundle start a little apart, so that they stay
side by side. That changes no crossing. The upper of two falling curves never starts first, so curves whose
ends keep their order never meet; and curves of equal width meet at most twice, so once if their ends swap.
"""

from dataclasses import dataclass

import numpy as np

from ..._render.scene import ease
from ..._solvers.arrays import end_to_end
from ..._tree import Floats, Ints
from .layout import Overlay

_LEVEL = 0.004  # a smaller rise, in rows, is rounding
_MOST_STAGGER = 0.5  # of the gap between two layers


@dataclass(frozen=True, eq=False)
class Segments:
    """For each vertex of a tree, the curve to the vertex above it: level up to `x0`, and level from `x1`."""

    x0: Floats
    x1: Floats
    y0: Floats
    y1: Floats

    def y_at(self, vertices: Ints, x: Floats) -> Floats:
        x0, y0 = self.x0[vertices], self.y0[vertices]
        return y0 + (self.y1[vertices] - y0) * ease((x - x0) / (self.x1[vertices] - x0))


def segments(overlay: Overlay, x: Floats, lane_gap: float) -> list[Segments]:
    """Return each tree's curves, given each layer's x between 0 and 1."""
    layer = np.concatenate([tree.vertex_layer for tree in overlay.layered])
    y0 = np.concatenate(overlay.ys)
    y1 = np.concatenate([y[tree.above] for tree, y in zip(overlay.layered, overlay.ys, strict=True)])
    x0, x1 = x[layer], np.append(x[1:], x[-1] - 1)[layer]
    bent = np.flatnonzero(np.abs(y1 - y0) > _LEVEL)
    if len(bent):
        width = (x0 - x1)[bent]
        # About the height of a row, as a share of the picture's width, on a screen or a page.
        row_height = float(np.clip(0.8 / len(overlay.rows), 0.018, 0.04))
        start, span = _windows(layer[bent], y0[bent], y1[bent], lane_gap, lane_gap * row_height / width)
        x0[bent] -= start * width
        x1[bent] = x0[bent] - span * width
    bounds = np.cumsum([len(y) for y in overlay.ys])[:-1]
    return [Segments(*parts) for parts in zip(*(np.split(v, bounds) for v in (x0, x1, y0, y1)), strict=True)]


def _windows(layer: Ints, y0: Floats, y1: Floats, lane_gap: float, step: Floats) -> tuple[Floats, Floats]:
    """Return where in its gap each curve starts, seen from the leaves, and how much of the gap it takes."""
    rising = y1 > y0
    shelf = (2 * layer + rising) * (np.ptp([y0, y1]) + 1)
    order = np.argsort(shelf + (y0 + y1) / 2, kind="stable")
    low, high = (shelf + np.minimum(y0, y1))[order], (shelf + np.maximum(y0, y1))[order]
    # Curves in one cluster share a gap and a direction, and their heights overlap in a chain.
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


def branch_points(
    overlay: Overlay, index: int, curves: Segments, x: Floats, detail: float
) -> tuple[Floats, Floats, Ints]:
    """Return a tree's branches as points from each node to its parent, and each node's first point."""
    tree = overlay.layered[index]
    rise = np.abs(curves.y1 - curves.y0)
    samples = np.where(rise > _LEVEL, 3 + detail * np.minimum(rise, 12) ** 0.4, 0).astype(np.int64)
    opens, closes = np.zeros_like(samples), np.zeros_like(samples)
    opens[tree.first[:-1]] = closes[tree.first[1:] - 1] = 1
    counts = opens + samples + closes
    starts = np.cumsum(counts) - counts
    vertex = np.repeat(np.arange(len(counts)), counts)
    t = end_to_end(-opens, counts) / np.maximum(samples - 1, 1)[vertex]
    # A curve bends most at its ends.
    t = (t + ease(t)) / 2
    xs = curves.x0[vertex] + (curves.x1 - curves.x0)[vertex] * t
    ys = curves.y0[vertex] + (curves.y1 - curves.y0)[vertex] * ease(t)
    first = np.append(starts[tree.first[:-1]], len(vertex))
    tops = tree.above[tree.first[1:] - 1]
    xs[first[:-1]], ys[first[:-1]] = x[tree.layer], curves.y0[tree.first[:-1]]
    xs[first[1:] - 1], ys[first[1:] - 1] = x[tree.vertex_layer[tops]], curves.y0[tops]
    return xs, ys, first


def meeting_points(one: Segments, own: Ints, other: Segments, others: Ints) -> tuple[Floats, Floats]:
    """Return where each pair of crossing curves meets, by bisection."""
    near, far = np.maximum(one.x0[own], other.x0[others]), np.minimum(one.x1[own], other.x1[others])
    above = one.y0[own] < other.y0[others]
    for _ in range(16):
        middle = (near + far) / 2
        same = (one.y_at(own, middle) < other.y_at(others, middle)) == above
        near, far = np.where(same, middle, near), np.where(same, far, middle)
    return near, (one.y_at(own, near) + other.y_at(others, near)) / 2
