"""Where support labels go on paper: clear of each other, and on as little ink as can be."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from .._solvers.arrays import ranges
from .._tree import Floats
from .scene import Scene, Support
from .sheet import LINE, Sheet

_RING_INK = 20  # a covered ring is as bad as this much covered line


def placed_supports(
    scene: Scene,
    sheet: Sheet,
    supports: Iterable[tuple[Support, float]],
    to_y: Callable[[Floats | float], Floats],
    size: float,
    bottom: float,
) -> Iterator[tuple[Support, float, float, float]]:
    """Take each support with its width. Yield those that find a place, with their left, right and middle."""
    ink_x, ink_y, weight = _ink(scene, sheet, to_y, size / 2)
    taken: dict[int, list[tuple[float, float, float]]] = defaultdict(list)

    def is_free(start: float, end: float, y: float) -> bool:
        near = (box for band in range(int(y / size) - 2, int(y / size) + 3) for box in taken[band])
        return all(abs(y - at) >= LINE * size or start > b + 1 or end < a - 1 for a, b, at in near)

    def covered(box: tuple[float, float, float]) -> float:
        start, end, y = box
        band = slice(*np.searchsorted(ink_y, [y - 0.6 * size, y + 0.6 * size]))
        return float(
            weight[band][(ink_x[band] > start - 0.3 * size) & (ink_x[band] < end + 0.3 * size)].sum()
        )

    for support, width in supports:
        x = float(sheet.x(support.x))
        left, right = sheet.edges[int(support.x) : int(support.x) + 2]
        starts = [x - width - 0.2 * size, x - width / 2, x + 0.2 * size][:: 1 if support.right else -1]
        ys = [float(to_y(support.top)) - 0.8 * size, float(to_y(support.bottom)) + 0.8 * size]
        boxes = [
            (start, start + width, y)
            for start in starts
            for y in ys
            if left <= start <= right - width
            and sheet.top <= y <= bottom
            and is_free(start, start + width, y)
        ]
        if boxes:
            best = min(boxes, key=covered)
            taken[int(best[2] / size)].append(best)
            yield support, *best


def _ink(
    scene: Scene, sheet: Sheet, to_y: Callable[[Floats], Floats], step: float
) -> tuple[Floats, Floats, Floats]:
    """Return points along the trees and at the marks, from top to bottom, each with its weight."""
    parts = [(sheet.x(marks.x), to_y(marks.y), np.full(len(marks.x), _RING_INK)) for marks in scene.marks]
    for tree in scene.trees:
        x, y = tree.paths(np.arange(len(tree.first) - 1))
        x, y = sheet.x(x), to_y(y)
        counts = np.ceil(np.nan_to_num(np.hypot(np.diff(x), np.diff(y))).clip(0, sheet.width) / step).astype(
            np.int64
        )
        piece, along = ranges(np.zeros_like(counts), counts)
        share = along / counts[piece]
        parts.append(
            (x[piece] + np.diff(x)[piece] * share, y[piece] + np.diff(y)[piece] * share, np.ones(len(piece)))
        )
    x, y, weight = (np.concatenate(part) for part in zip(*parts, strict=True))
    order = np.argsort(y, kind="stable")
    return x[order], y[order], weight[order]
