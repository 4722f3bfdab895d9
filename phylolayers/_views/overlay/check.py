"""The places of an overlay: leaves on their rows, no tree across itself, and the crossings as claimed."""

import numpy as np

from ..._checks.mistake import require
from ..._checks.names import check_names
from .layout import Overlay


def check_overlay(layout: Overlay) -> None:
    for layered, y in zip(layout.layered, layout.ys, strict=True):
        tree = layered.tree
        check_names(tree, y[layered.first[:-1]], layout.rows, np.arange(len(layout.rows), dtype=float))
        # In preorder, each branch must lie below all earlier ones on each of its layers.
        lowest, first = np.full(layered.layers, -np.inf), layered.first.tolist()
        for layer, start, stop in zip(layered.layer.tolist(), first, first[1:], strict=False):
            own, above = y[start:stop], lowest[layer : layer + stop - start]
            if stop <= start or np.count_nonzero(own <= above):
                require(False, f"“{tree.name}” crosses itself")
            above[:] = own
    counted = layout.lower_bound <= layout.crossings == sum(runs.count for runs in layout.runs)
    require(counted, "the picture does not have the crossings that were counted")
