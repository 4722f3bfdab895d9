"""The places of an overlay: leaves on their rows, no tree across itself, and the crossings as claimed."""

from bisect import bisect_left, insort
from collections import defaultdict

import numpy as np

from ..._checks.mistake import require
from ..._checks.trees import check_names
from ..._layout.tracks import Tracks
from .layout import Overlay

_VERTICES_AT_ONCE = 500_000


def check_overlay(layout: Overlay) -> None:
    for layered, y in zip(layout.layered, layout.ys, strict=True):
        check_names(
            layered.tree, y[layered.first[:-1]], layout.rows, np.arange(len(layout.rows), dtype=float)
        )
        # Vertices come in preorder, so each must lie below all earlier ones on its layer.
        lowest, planar = np.full(layered.layers, -np.inf), (np.diff(layered.first) > 0).all()
        for start in range(0, len(y), _VERTICES_AT_ONCE):
            vertices = np.arange(start, min(start + _VERTICES_AT_ONCE, len(y)))
            layer = np.append(np.arange(layered.layers), layered.layer_of(vertices))
            order = np.argsort(layer.astype(np.min_scalar_type(layered.layers)), kind="stable")
            place, goes_on = np.append(lowest, y[vertices])[order], np.diff(layer[order]) == 0
            planar &= (place[1:] > place[:-1])[goes_on].all()
            lowest = place[np.append(~goes_on, True)]
        require(planar, f"“{layered.tree.name}” crosses itself")
    counted = layout.lower_bound <= layout.crossings == sum(runs.count for runs in layout.runs)
    require(counted, "the picture does not have the crossings that were counted")
    if layout.tracks:
        _check_tracks(layout, layout.tracks)


def _check_tracks(layout: Overlay, tracks: Tracks) -> None:
    """The lines that are drawn are those of the layers, and their bars cross them as often as is claimed."""
    same = all(map(np.array_equal, tracks.ys(), layout.ys)) and (np.diff(tracks.layer) >= 0).all()
    require(same, "the lines are not those of the layers")
    for tree, depth in zip(layout.trees, layout.depths, strict=True):
        require((depth[1:] >= depth[tree.above[1:]]).all(), f"a branch of “{tree.name}” runs backwards")
    ending: dict[int, list[float]] = defaultdict(list)
    passing: list[float] = []
    crossings = 0
    for line, (y, bar) in enumerate(zip(tracks.y.tolist(), tracks.next.tolist(), strict=True)):
        for end in ending[line]:
            del passing[bisect_left(passing, end)]
        crossings += sum(abs(bisect_left(passing, end) - bisect_left(passing, y)) for end in ending[line])
        insort(passing, y)
        ending[bar].append(y)
    require(crossings == layout.crossings, "the bars do not have the crossings that were counted")
