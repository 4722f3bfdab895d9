"""Rings that would overlap become one."""

from itertools import product

import numpy as np

from .._trees.tree import Floats


def merged(x: Floats, y: Floats, reach: float) -> tuple[Floats, Floats]:
    """Replace points by their mean until no two are closer than `reach`."""
    # The points of a small cell merge in any case, and a dense picture has many such.
    _, cell = np.unique(np.floor(2 * x / reach) + 1j * np.floor(2 * y / reach), return_inverse=True)
    weight: Floats = np.ones(len(x))
    while True:
        total = np.bincount(cell, weight).astype(float)
        x, y, weight = np.bincount(cell, x * weight) / total, np.bincount(cell, y * weight) / total, total
        gathered = _gathered((x / reach).tolist(), (y / reach).tolist())
        if max(gathered, default=-1) + 1 == len(x):
            return x, y
        cell = np.array(gathered)


def _gathered(xs: list[float], ys: list[float]) -> list[int]:
    """Number the points, giving each the number of an earlier one within a distance of 1, if there is any."""
    cells: dict[tuple[int, int], list[tuple[float, float, int]]] = {}
    numbers, count = [], 0
    for x, y in zip(xs, ys, strict=True):
        across, down = int(x // 1), int(y // 1)
        around = product(range(across - 1, across + 2), range(down - 1, down + 2))
        near = (n for at in around for a, b, n in cells.get(at, ()) if (a - x) ** 2 + (b - y) ** 2 < 1)
        numbers.append(next(near, count))
        if numbers[-1] == count:
            cells.setdefault((across, down), []).append((x, y, count))
            count += 1
    return numbers
