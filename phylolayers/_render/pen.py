"""Signs and text on one page, whose unit is the point, with y downwards."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._trees.tree import Floats
from . import palette
from .canvas import MARKS, STROKES, UNDER, Canvas, Layer, Mark
from .scene import Piece, Sign, Size, broken
from .sheet import Sheet
from .typesetting import LINE

HAIR = 0.4
_MIDDLE = 0.35  # from the baseline to the middle of a line of text, in em


class Pen:
    def __init__(self, canvas: Canvas, sheet: Sheet, page: int) -> None:
        scene, style = sheet.scene, sheet.style
        self.canvas, self.sheet, self.scene, self.style, self.face = canvas, sheet, scene, style, sheet.face
        self.first, self.last = sheet.pages[page]
        lane = scene.lane_gap * sheet.pitch
        self.line, self.small = sheet.line, sheet.small
        self.callouts = sheet.callouts[page] if sheet.callouts else ()
        self.ring = float(np.clip(2.5 * lane, 0.45 * sheet.text, 0.85 * sheet.text)) * scene.mark_scale
        self.ink, self.muted, self.faint = (
            palette.toned(colour, style) for colour in (palette.INK, palette.MUTED, palette.FAINT)
        )
        self.units = {"line": self.line, "hair": HAIR, "em": sheet.text, "small": self.small}
        self.units |= {"ring": self.ring, "rim": 0.15 * self.ring, "spot": 0.62 * sheet.text}
        self.bottom = float(self.y(self.last))
        self.clip = bool(style.window) or len(sheet.pages) > 1
        if self.clip:
            canvas.clip(sheet.edges[0], sheet.top, float(np.ptp(sheet.edges)), self.bottom - sheet.top)

    def y(self, y: Floats | float) -> Floats:
        return np.asarray(self.sheet.top + (y - self.first) * self.sheet.pitch)

    def shown(self, x: Any, y: Any) -> Any:
        left, right = self.sheet.crop
        return (left <= x) & (x <= right) & (self.first <= y) & (y < self.last)

    def place(self, x: Any, y: Any) -> Floats:
        """Return points of the scene as rows of (x, y) on the page."""
        return np.stack([self.sheet.x(np.asarray(x)), self.y(np.asarray(y))], axis=-1)

    def length(self, size: Size) -> float:
        return size.times * self.units[size.unit]

    def sign(self, places: Floats, sign: Sign, name: str | None = None) -> None:
        """Draw a sign at each place: over the trees under a name, or without one in the legend."""
        for rank, shape in enumerate(sign):
            size, width = self.length(shape.size), self.length(shape.width)
            if not name and shape.width.unit == "line":  # the finest lines would not show their colours
                width = shape.width.times * max(self.line, 0.13 * self.sheet.text * self.scene.weight)
            height = MARKS if name else {"polygon": UNDER, "line": STROKES}.get(shape.form, MARKS)
            layer = Layer(height, f"{name}-part-{rank}" if name and rank else name)
            points = places[:, None] + size * np.array(shape.points)
            x, y = points[..., 0], points[..., 1]
            if shape.form == "polygon":
                self.canvas.polygons(points, shape.fill, shape.edge, width, layer)
            elif shape.form == "line":
                self.canvas.line(broken(x), broken(y), shape.edge or self.ink, width, shape.dash, layer)
            elif shape.form == "text":
                for left, top in points.reshape(-1, 2).tolist():
                    self.text(left, top, [shape.text], shape.fill or self.ink, 0.5, size)
            else:
                mark = Mark(size, shape.fill, shape.edge, width, diamond=shape.form == "diamond")
                self.canvas.marks(x.ravel(), y.ravel(), mark, layer)

    def text(
        self,
        x: float,
        y: float,
        lines: Sequence[str],
        colour: str,
        side: float = 0,
        size: float = 0,
        italic: bool = False,
    ) -> None:
        """Write lines around y. `side` is 0 to start at x, 1 to end there, 0.5 for the middle."""
        size = size or self.sheet.text
        for index, line in enumerate(lines):
            baseline = y + size * (_MIDDLE + LINE * (index - (len(lines) - 1) / 2))
            self.canvas.text(x, baseline, line, colour, size, italic, side)

    def pieces(self, x: float, y: float, pieces: Sequence[Piece], size: float, gap: float = 0) -> None:
        """Write texts in their own colours from x on, `gap` em apart."""
        for text, colour in pieces:
            self.text(x, y, [text], colour, size=size)
            x += (self.face.width(text) + gap) * size
