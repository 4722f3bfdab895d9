"""Where small labels go on paper: clear of each other, and on as little ink as can be."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .._solvers.arrays import ranges
from .._tree import Floats
from .scene import Scene
from .sheet import Sheet
from .typesetting import LINE

_RING_INK = 20  # a covered ring is as bad as this much covered line
_DETOUR = 0.01  # a later place must cover this much less ink to be preferred


class Box(NamedTuple):
    x: float  # its middle
    y: float
    across: float  # half its width
    down: float  # half its height


class Room:
    """The free space among the trees of one page."""

    def __init__(
        self, scene: Scene, sheet: Sheet, to_y: Callable[[Floats], Floats], bottom: float, size: float
    ) -> None:
        self.sheet, self.bottom, self.size = sheet, bottom, size
        self.ink_x, self.ink_y, self.weight = _ink(scene, sheet, to_y, bottom, size / 2)
        self.taken: dict[int, list[Box]] = defaultdict(list)

    def take(self, box: Box) -> None:
        for band in self._bands(box):
            self.taken[band].append(box)

    def place(self, boxes: Iterable[Box], column: int) -> Box | None:
        """Take the free box in a column that covers least ink; among equals, the first."""
        left, right = self.sheet.edges[column : column + 2]
        best, least = None, np.inf
        for box in boxes:
            inside = left <= box.x - box.across and box.x + box.across <= right
            if inside and self.sheet.top <= box.y <= self.bottom and self._is_free(box):
                covered = self._covered(box)
                if covered < least - _DETOUR:
                    best, least = box, covered
                if not covered:
                    break
        if best:
            self.take(best)
        return best

    def beside(self, at: Box, width: float, right: bool) -> list[Box]:
        """Return the places for a text around a fork or a mark, first those that end there if `right`."""
        across, down = width / 2, LINE * self.size / 2
        side = (at.across + across + 0.2 * self.size) * (-1 if right else 1)
        # Beside a mark, the text lies on the branch; at a fork, it clears all lanes.
        low, high = (0.7 * self.size + (0 if at.across else at.down), at.down + 0.7 * self.size)
        steps = [(side, low), (0, high), (-side, low), (side * 1.6, low), (side, low + down)]
        return [Box(at.x + x, at.y + way * y, across, down) for x, y in steps for way in (-1, 1)]

    def _bands(self, box: Box) -> range:
        return range(int((box.y - box.down) / self.size), int((box.y + box.down) / self.size) + 1)

    def _is_free(self, box: Box) -> bool:
        return all(
            abs(box.y - other.y) >= box.down + other.down
            or abs(box.x - other.x) >= box.across + other.across + 0.15 * self.size
            for band in self._bands(box)
            for other in self.taken[band]
        )

    def _covered(self, box: Box) -> float:
        band = slice(*np.searchsorted(self.ink_y, [box.y - box.down, box.y + box.down]))
        return float(self.weight[band][np.abs(self.ink_x[band] - box.x) < box.across + 0.2 * self.size].sum())


def _ink(
    scene: Scene, sheet: Sheet, to_y: Callable[[Floats], Floats], bottom: float, step: float
) -> tuple[Floats, Floats, Floats]:
    """Return points along the trees and at the marks, from top to bottom, each with its weight."""
    parts = [(sheet.x(marks.x), to_y(marks.y), np.full(len(marks.x), _RING_INK)) for marks in scene.marks]
    for tree in scene.trees:
        x, y = tree.paths(np.arange(len(tree.first) - 1))
        x, y = sheet.x(x), to_y(y)
        on_page = (np.maximum(y[:-1], y[1:]) >= sheet.top) & (np.minimum(y[:-1], y[1:]) <= bottom)
        lengths = np.where(on_page, np.hypot(np.diff(x), np.diff(y)), 0).clip(0, sheet.width)
        counts = np.ceil(lengths / step).astype(np.int64)
        piece, along = ranges(np.zeros_like(counts), counts)
        share = along / counts[piece]
        parts.append(
            (x[piece] + np.diff(x)[piece] * share, y[piece] + np.diff(y)[piece] * share, np.ones(len(piece)))
        )
    x, y, weight = (np.concatenate(part) for part in zip(*parts, strict=True))
    order = np.argsort(y, kind="stable")
    return x[order], y[order], weight[order]
