"""An overlay by lengths as it is drawn: each fork is an upright bar at its depth, and all else is level.

Only bars whose heights overlap can cross each other's lines. So any places that keep the order of those
give the crossings of the layers.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._layout.tracks import Tracks
from ..._trees.tree import Floats, Ints

_LEAST = 1e-9  # between two bars, so that they keep their order


@dataclass(frozen=True, eq=False)
class Bars:
    tracks: Tracks
    x: Floats  # at which each line starts

    def points(self, index: int) -> tuple[Floats, Floats, Ints]:
        """Return a tree's branches as points from each node to its parent, and each node's first point."""
        tracks = self.tracks
        first = tracks.first[tracks.offsets[index] : tracks.offsets[index + 1] + 1]
        lines = tracks.by_branch[first[0] : first[-1]]
        ends = tracks.next[lines]
        end_x = np.where(ends == lines, 0, self.x[ends])
        x = np.column_stack([self.x[lines], end_x, end_x])
        y = tracks.y[np.column_stack([lines, lines, ends])]
        return x.ravel(), y.ravel(), 3 * (first - first[0])

    def meeting_points(self, a: int, own: Ints, b: int, others: Ints) -> tuple[Floats, Floats]:
        """Return where segments of trees a and b cross, by bisection for the bar at which they swap."""
        tracks, count = self.tracks, len(self.x)
        keys = (tracks.branch * count + np.arange(count))[tracks.by_branch]
        branches = [tracks.offsets[i] + tracks.trees[i].node[at] for i, at in ((a, own), (b, others))]

        def heights(time: Ints) -> Floats:
            lines = tracks.by_branch[keys.searchsorted(np.array(branches) * count + time, side="right") - 1]
            return tracks.y[np.where(tracks.next[lines] <= time, tracks.next[lines], lines)]

        gap = tracks.trees[a].layer_of(own)
        before, after = (tracks.layer.searchsorted(gap + step, side="right") - 1 for step in (0, 1))
        over = np.less(*heights(before))
        while (after - before > 1).any():
            middle = (before + after) // 2
            same = np.less(*heights(middle)) == over
            before, after = np.where(same, middle, before), np.where(same, after, middle)
        was, now = heights(before), heights(after)
        return self.x[after], np.where(was[0] == now[0], was[0], was[1])


def bars(tracks: Tracks, places: Sequence[Floats], apart: float) -> Bars:
    """Give each tree's nodes their `places`, but move bars that would cover each other `apart`."""
    wanted = np.concatenate(places)[tracks.branch]
    upright = np.flatnonzero(tracks.layer)
    # A line steps aside just before the bar that needs it to, or else behind all roots.
    forks = np.intersect1d(upright, tracks.by_branch[tracks.first[:-1]])
    behind = min(own[0] for own in places) - apart
    wanted[upright] = np.append(wanted[forks], behind)[forks.searchsorted(upright)]
    top, bottom = tracks.y.copy(), tracks.y.copy()
    np.minimum.at(top, tracks.next, tracks.y)
    np.maximum.at(bottom, tracks.next, tracks.y)
    levels = np.unique(tracks.y)
    spans = np.column_stack([levels.searchsorted(top), levels.searchsorted(bottom, side="right")])[upright]
    # Each of these keeps the bars apart, and so does their mean, which moves them least.
    left = _pushed(wanted[upright], spans, apart)
    right = -_pushed(-wanted[upright][::-1], spans[::-1], apart)[::-1]
    wanted[upright] = (left + right) / 2
    # No tip lies behind its own fork.
    return Bars(tracks, np.maximum(wanted, wanted[tracks.next]))


def _pushed(wanted: Floats, spans: Ints, apart: float) -> Floats:
    """Push each bar to the left of the earlier ones beside it. In a crowd, truth comes before room."""
    leftmost = np.full(spans.max(initial=0), np.inf)
    places = []
    for x, (start, stop) in zip(wanted.tolist(), spans.tolist(), strict=True):
        edge = float(leftmost[start:stop].min())
        places.append(min(x, max(edge - apart, x - 2 * apart), edge - _LEAST))
        leftmost[start:stop] = places[-1]
    return np.array(places)
