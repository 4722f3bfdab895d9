"""Pies and rows of cells on paper: how large they can be, and their polygons."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from .._trees.tree import Floats
from .scene import Pie

_STEPS = 40  # in a whole circle
_NEIGHBOURS = 8  # from top to bottom, among which the nearest mark is sought
SMALLEST = 0.6  # of a pie's full size; marks that are closer than that overlap
FLAG = 0.2  # from a mark to the line around it, in em


def half_size(pies: Sequence[Pie], x: Floats, y: Floats, most: float, em: float) -> tuple[float, float]:
    """Return half the width and half the height that all marks have, given their places and most height."""
    cells = max((len(pie.colours) for pie in pies if not pie.shares), default=0)
    height = min(most, em if cells else 2.4 * em)
    order = np.argsort(y)
    x, y, nearest = x[order], y[order], np.full(len(x), np.inf)
    for step in range(1, min(_NEIGHBOURS, len(x) - 1) + 1):
        across, down = np.abs(x[step:] - x[:-step]), y[step:] - y[:-step]
        apart = np.where(down < 1.1 * height, across, np.inf) if cells else np.hypot(across, down)
        nearest[step:] = np.minimum(nearest[step:], apart)
        nearest[:-step] = np.minimum(nearest[:-step], apart)
    free = 0.92 * float(nearest.min()) - (FLAG * em if any(pie.flag for pie in pies) else 0)
    if cells:
        return float(np.clip(free, 0.45 * cells * height, cells * height)) / 2, height / 2
    radius = float(np.clip(free, SMALLEST * height, height)) / 2
    return radius, radius


def outline(pie: Pie, across: float, down: float) -> Floats:
    """Return the corners of a mark around (0, 0)."""
    if pie.shares:
        return arc(0, 1) * down
    return np.array([(-across, -down), (across, -down), (across, down), (-across, down)])


def pieces(pies: Sequence[Pie], x: Floats, y: Floats, across: float, down: float) -> dict[str, list[Floats]]:
    """Return the slices and cells of each colour. Slices run clockwise from the top."""
    found = defaultdict(list)
    for pie, centre in zip(pies, np.column_stack([x, y]), strict=True):
        shares = pie.shares or [1] * len(pie.colours)
        cuts = np.array([0, *accumulate(shares)]) / (sum(shares) or 1)
        for colour, (start, end) in zip(pie.colours, pairwise(cuts), strict=True):
            if not pie.shares:
                middle = (start + end - 1) * across
                found[colour].append(outline(pie, (end - start) * across, down) + centre + (middle, 0))
            elif end > start:
                found[colour].append(np.vstack([(0, 0), arc(start, end) * down]) + centre)
    return found


def arc(start: float, end: float, steps: int = _STEPS) -> Floats:
    angle = 2 * np.pi * np.linspace(start, end, 2 + int((end - start) * steps))
    return np.column_stack([np.sin(angle), -np.cos(angle)])
