"""A grid on paper: the width of its cells, the slant of its titles, and its texts."""

import math
from typing import TYPE_CHECKING, NamedTuple

from .scene import Grid
from .typesetting import LINE, Width

if TYPE_CHECKING:
    from .pen import Pen

# In em:
USUAL_CELL = 2.8
_NARROWEST = 1.05  # of a cell, whose title then stands upright
_WIDEST = 9  # only to let a title lie flat
_AROUND_TITLE, _AROUND_VALUE = 0.8, 0.15
_SLANT = math.sqrt(0.5)


class GridFit(NamedTuple):
    """In em."""

    cell: float
    turn: float  # of the titles, in degrees
    head: float  # their height


def fitted_grid(titles: tuple[str, ...], room: float, width: Width) -> GridFit | None:
    """Lay the titles flat if they can be, or else slanted, or else upright."""
    lengths = [width(title) for title in titles]
    longest, most = max(lengths), room / len(titles)
    if longest + _AROUND_TITLE <= min(most, _WIDEST):
        return GridFit(min(max(longest + _AROUND_TITLE, USUAL_CELL), most), 0, LINE)
    # A slanted title reaches over the columns after its own, and the last ones past the grid.
    if all((at + 0.5) * USUAL_CELL + (own + 1) * _SLANT <= room for at, own in enumerate(lengths)):
        return GridFit(min(USUAL_CELL, most), 45, (longest + 1) * _SLANT)
    return GridFit(min(USUAL_CELL, most), 90, longest) if most >= _NARROWEST else None


def value_width(grid: Grid, rank: int, width: Width) -> float:
    """Return the width of a cell that holds any value up to this rank, in their size."""
    texts = {text for row in grid.values for text, _, own in row if text and own <= rank}
    return max(map(width, texts), default=math.inf) + _AROUND_VALUE


def shown_titles(grid: Grid, crop: tuple[float, float]) -> list[tuple[float, str]]:
    """Return the middles and the titles of the columns whose middles are in sight."""
    middles = (grid.column + (at + 0.5) / len(grid.titles) for at in range(len(grid.titles)))
    return [(x, title) for x, title in zip(middles, grid.titles, strict=True) if crop[0] <= x <= crop[1]]


def paint_grid(pen: "Pen", grid: Grid) -> None:
    sheet, em, count = pen.sheet, pen.sheet.text, len(grid.titles)
    for x, title in shown_titles(grid, sheet.crop):
        middle, turn = float(sheet.x(x)), sheet.turn
        if turn:
            # The middle of the letters, and not their baseline, points at the column.
            across, down = (0.35 * em * part(math.radians(turn)) for part in (math.sin, math.cos))
            pen.canvas.text(middle + across, sheet.top - 0.4 * em + down / 2, title, pen.ink, em, turn=turn)
        else:
            pen.text(middle, sheet.top - 0.75 * em, [title], pen.ink, 0.5)
    size, last_rank = sheet.values
    if not size:
        return
    for y in range(math.ceil(pen.first), math.ceil(pen.last)):
        for at, (text, colour, rank) in enumerate(grid.values[y]):
            x, half = grid.column + (at + 0.5) / count, 0.4 / count
            if text and rank <= last_rank and pen.shown(x - half, y) and pen.shown(x + half, y):
                pen.text(float(sheet.x(x)), float(pen.y(y)), [text], colour, 0.5, size)
