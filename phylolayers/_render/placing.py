"""Where small labels go on paper: clear of each other, and on as little ink as can be."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._trees.tree import Floats
from .pen import Pen
from .typesetting import LINE

_MARK_INK = 20  # a covered ring is as bad as this much covered line
_MOST_INK = 500_000  # points along the trees; a larger page takes them further apart
WAYS = [(-0.71, -0.71), (-0.71, 0.71), (0.71, -0.71), (0.71, 0.71), (0, -1), (0, 1), (-1, 0), (1, 0)]
DIGIT = 0.4  # half the height of one, in em


class Box(NamedTuple):
    x: float  # its middle
    y: float
    across: float  # half its width
    down: float  # half its height
    detour: float = 0  # how much covered ink it is as bad as, for lying far from what it labels
    leads_to: tuple[float, float] | None = None

    @property
    def leader(self) -> list["Box"]:
        """Points along it, if there is one."""
        points = np.linspace(self.leads_to, (self.x, self.y), 8)[1:].tolist() if self.leads_to else []
        return [Box(x, y, 0, 0) for x, y in points]


class Room:
    """The free space among the trees of one page."""

    def __init__(self, pen: Pen, marks: Floats) -> None:
        self.sheet, self.bottom, self.size = pen.sheet, pen.bottom, pen.small
        radius, self.edge = pen.ring / 2, pen.line / 2
        rims = (marks[:, None] + radius * np.array(WAYS)).reshape(-1, 2)
        points = np.concatenate([rims, *_along_trees(pen, self.size / 4)])
        order = np.argsort(points[:, 1], kind="stable")
        self.ink_x, self.ink_y = points[order, 0], points[order, 1]
        self.weight = np.where(order < len(rims), _MARK_INK, 1) / 2
        # Each column in which trees are drawn.
        sides = pairwise(self.sheet.edges.tolist())
        self.columns = [own for own, column in zip(sides, pen.scene.columns, strict=True) if column.share]
        self.taken: dict[int, list[Box]] = defaultdict(list)

    def take(self, box: Box) -> None:
        for part in (box, *box.leader):
            for band in self._bands(part):
                self.taken[band].append(part)

    def place(self, boxes: Iterable[Box], column: int | None) -> Box | None:
        """Take the free box in a column, or in any tree's, that covers least ink; among equals, the first."""
        columns = self.columns if column is None else [tuple(self.sheet.edges[column : column + 2].tolist())]
        best, least = None, np.inf
        for box in boxes:
            if box.detour >= least:
                break
            if self._is_inside(box, columns) and self._is_free(box):
                covered = self._covered(box) + box.detour
                if covered < least and all(map(self._is_free, box.leader)):
                    best, least = box, covered
        if best:
            self.take(best)
        return best

    def place_clear(self, boxes: Iterable[Box], column: int, may_cross: bool) -> Box | None:
        """Take the first free box whose digits touch no ink, and whose leader passes no label."""
        columns = [tuple(self.sheet.edges[column : column + 2].tolist())]
        for box in boxes:
            digits = Box(box.x, box.y, box.across, DIGIT * self.size + self.edge)
            if not self._is_inside(box, columns) or self._covered(digits) or not self._is_free(box):
                continue
            if all(map(self._is_free, box.leader)) and (may_cross or not self._crosses(box)):
                self.take(box)
                return box
        return None

    def _crosses(self, box: Box) -> bool:
        """Whether a box's leader meets ink, other than that close to its end."""
        if not box.leads_to:
            return False
        x, y = box.leads_to
        way = np.array([box.x - x, box.y - y])
        band = slice(*self.ink_y.searchsorted(sorted((y, box.y))))
        points, length = np.column_stack([self.ink_x[band] - x, self.ink_y[band] - y]), np.hypot(*way)
        along, aside = points @ way / length, np.abs(points @ (way[::-1] * [1, -1])) / length
        return bool(((along > 0.5 * self.size) & (along < length) & (aside < self.size / 7)).any())

    def _is_inside(self, box: Box, columns: Iterable[tuple[float, ...]]) -> bool:
        across = any(left <= box.x - box.across and box.x + box.across <= right for left, right in columns)
        return across and self.sheet.top <= box.y <= self.bottom

    def beside(self, at: Box, width: float, right: bool) -> list[Box]:
        """Return the places for a text around a fork or a mark, first those that end there if `right`."""
        across, down = width / 2, LINE * self.size / 2
        side = (at.across + across + 0.2 * self.size) * (-1 if right else 1)
        # Beside a mark, the text lies on the branch; at a fork, it clears all lanes.
        low, high = (0.7 * self.size + (0 if at.across else at.down), at.down + 0.7 * self.size)
        steps = [(side, low), (0, high), (-side, low), (side * 1.6, low), (side, low + down)]
        if at.across:  # past a mark lies the fork, where the text would seem to be the next branch's
            steps.remove((-side, low))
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
        band = slice(self.ink_y.searchsorted(box.y - box.down), self.ink_y.searchsorted(box.y + box.down))
        return float(self.weight[band] @ (np.abs(self.ink_x[band] - box.x) < box.across + 0.2 * self.size))


def _along_trees(pen: Pen, step: float) -> Iterator[Floats]:
    """Yield points along each tree, as far as it is on the page."""
    scene, sheet = pen.scene, pen.sheet
    for tree in scene.trees:
        x, y = sheet.x(tree.x), pen.y(tree.y)
        on_page = (np.maximum(y[:-1], y[1:]) >= sheet.top) & (np.minimum(y[:-1], y[1:]) <= pen.bottom)
        on_page[tree.first[1:-1] - 1] = False  # from the end of one branch to the start of the next
        across, down = np.diff(x), np.diff(y)
        lengths = np.where(on_page, np.hypot(across, down), 0).clip(0, sheet.width)
        apart = max(step, lengths.sum() * len(scene.trees) / _MOST_INK)
        ends = np.cumsum(lengths)
        along = np.arange(apart / 2, ends[-1], apart)
        piece = np.searchsorted(ends, along)
        share = 1 - (ends[piece] - along) / lengths[piece]
        yield np.column_stack([x[piece] + across[piece] * share, y[piece] + down[piece] * share])
