"""On paper: the bands and stripes of an axis of time, and the upright axis of a plot."""

from typing import TYPE_CHECKING

import numpy as np

from . import palette
from .canvas import UNDER, Layer
from .scene import Ruler

if TYPE_CHECKING:
    from .pen import Pen

BANDS = 1.5  # their height, in em
_LETTER = 0.56  # the width of a digit


def upright_width(ruler: Ruler) -> float:
    """Return the room for its ticks and title, in em."""
    return 2.6 + _LETTER * max(len(text) for _, text in ruler.ticks)


def _box(pen: "Pen", left: float, right: float, top: float, bottom: float) -> np.ndarray:
    a, b = pen.sheet.x(np.clip([left, right], *pen.sheet.crop))
    return np.array([(a, top), (b, top), (b, bottom), (a, bottom)])


def paint_stripes(pen: "Pen") -> None:
    """Call it before all else, which then lies over them."""
    top, bottom = pen.sheet.top - pen.sheet.padding, pen.bottom + 0.6 * pen.sheet.text
    for ruler in pen.scene.rulers:
        if boxes := [_box(pen, *ends, top, bottom) for ends in ruler.stripes]:
            pen.canvas.polygons(
                boxes, palette.toned(palette.STRIPE, pen.style), None, 0, Layer(UNDER, "stripes")
            )


def paint_bands(pen: "Pen", ruler: Ruler, top: float) -> float:
    """Draw them from `top` down, each with the longest of its names that has room. Returns their bottom."""
    bottom = top + BANDS * pen.sheet.text * bool(ruler.bands)
    for band in ruler.bands:
        box = _box(pen, band.left, band.right, top, bottom)
        if room := box[1, 0] - box[0, 0]:
            pen.canvas.polygons([box], band.colour, "#ffffff", 0.3, Layer(UNDER))
            fitting = [name for name in band.names if (pen.face.width(name) + 0.3) * pen.small <= room]
            pen.text(box[:, 0].mean(), (top + bottom) / 2, fitting[:1], pen.ink, 0.5, pen.small)
    return bottom


def paint_upright(pen: "Pen", ruler: Ruler) -> None:
    em, sheet = pen.sheet.text, pen.sheet
    x = float(sheet.edges[0]) - 0.6 * em
    pen.canvas.line([x, x], [sheet.top, pen.bottom], pen.ink, 0.5)
    for at, text in ruler.ticks:
        if pen.first - 1e-6 <= at <= pen.last + 1e-6:
            y = float(pen.y(at))
            pen.canvas.line([x - 0.35 * em, x], [y, y], pen.ink, 0.5)
            pen.text(x - 0.6 * em, y, [text], pen.ink, 1)
    size = min(em, (pen.bottom - sheet.top) / pen.face.width(ruler.title))
    start = (sheet.top + pen.bottom + pen.face.width(ruler.title) * size) / 2
    pen.canvas.text(
        sheet.edges[0] - (upright_width(ruler) - 0.9) * em, start, ruler.title, pen.ink, size, turn=90
    )
