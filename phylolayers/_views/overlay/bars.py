"""An overlay by lengths as it is drawn: each fork is an upright bar at its depth, and all else is level.

Only bars whose heights overlap can cross each other's lines. So any places that keep the order of those
give the crossings of the layers.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._layout.spacing import LEAST, clearances, spaced
from ..._layout.tracks import Tracks
from ..._render.presets import MM, page_of
from ..._study import Study
from ..._trees.tree import Floats, Ints

_WIDE_PAGE, _GAP = 183 * MM, 0.006  # on such a page, a lane is about this share of the trees' width
_LANE = 0.2  # and about so many rows
_ROUND = 1.8  # the radius of a corner, in lanes
_ARC = np.linspace(0, np.pi / 2, 6)


@dataclass(frozen=True, eq=False)
class Bars:
    tracks: Tracks
    x: Floats  # at which each line starts
    radius: Floats  # in x, of the corners on each line's bar
    aspect: float  # the rows that look as long as a unit of x

    def points(self, index: int) -> tuple[Floats, Floats, Ints]:
        """Return a tree's branches as points from each node to its parent, and each node's first point."""
        tracks = self.tracks
        first = tracks.first[tracks.offsets[index] : tracks.offsets[index + 1] + 1]
        lines = tracks.by_branch[first[0] : first[-1]]
        ends = tracks.next[lines]
        end_x = np.where(ends == lines, 0, self.x[ends])
        own_y, rise = tracks.y[lines], tracks.y[ends] - tracks.y[lines]
        radius = np.minimum(self.radius[ends], np.abs(rise) / self.aspect)
        radius = np.clip(self.x[lines] - end_x, 0, radius)[:, None]
        arc_x = end_x[:, None] + radius * (1 - np.sin(_ARC))
        arc_y = own_y[:, None] + np.sign(rise)[:, None] * self.aspect * radius * (1 - np.cos(_ARC))
        x, y = np.column_stack([self.x[lines], arc_x, end_x]), np.column_stack([own_y, arc_y, tracks.y[ends]])
        needed = np.ones(x.shape, dtype=bool)
        needed[:, 2:-1], needed[:, -1] = radius > 0, rise != 0
        return x[needed], y[needed], np.append(0, needed.sum(axis=1).cumsum())[first - first[0]]

    def meeting_points(self, a: int, own: Ints, b: int, others: Ints) -> tuple[Floats, Floats]:
        """Return where segments of trees a and b cross, by bisection for the bar at which they swap."""
        tracks, count = self.tracks, len(self.x)
        keys = (tracks.branch * count + np.arange(count))[tracks.by_branch]
        branches = [tracks.offsets[i] + tracks.trees[i].node[at] for i, at in ((a, own), (b, others))]

        def heights(time: Ints) -> Floats:
            lines = tracks.by_branch[keys.searchsorted(np.array(branches) * count + time, side="right") - 1]
            return np.asarray(tracks.y[np.where(tracks.next[lines] <= time, tracks.next[lines], lines)])

        gap = tracks.trees[a].layer_of(own)
        before, after = (tracks.layer.searchsorted(gap + step, side="right") - 1 for step in (0, 1))
        over = np.less(*heights(before))
        while (after - before > 1).any():
            middle = (before + after) // 2
            same = np.less(*heights(middle)) == over
            before, after = np.where(same, middle, before), np.where(same, after, middle)
        was, now = heights(before), heights(after)
        return self.x[after], np.where(was[0] == now[0], was[0], was[1])


def bar_gap(study: Study) -> float:
    """Return about the width of a lane in print, as a share of the trees' column."""
    narrower = _WIDE_PAGE / page_of(study.options, study.style).width
    return _GAP * float(np.clip(narrower, 1, 2.2))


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
    reach = apart * max(1, (len(places) - 1) / 2)  # enough for one fork of every tree at one depth
    x = -spaced(-wanted[upright], spans, apart, reach)
    wanted[upright] = np.clip(x, LEAST * (len(wanted) - upright), 1 - LEAST * upright)
    # No tip lies behind its own fork.
    leaves = np.flatnonzero(tracks.layer == 0)
    lasts = tracks.by_branch[tracks.first[tracks.branch[leaves] + 1] - 1]
    wanted[leaves] = np.maximum(wanted[leaves], wanted[tracks.next[lasts]])
    # A corner is rounded only where no other bar is, so that changes no crossing.
    radius = np.zeros(len(wanted))
    radius[upright] = np.minimum(_ROUND * apart, 0.99 * clearances(-wanted[upright], spans))
    return Bars(tracks, wanted, radius, _LANE / apart)
