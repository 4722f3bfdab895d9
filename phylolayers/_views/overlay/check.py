"""The places of an overlay: leaves on their rows, no tree across itself, and the crossings as claimed."""

import numpy as np

from ..._checks.mistake import require
from ..._checks.trees import check_names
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
