"""Lines, marks, polygons and text on one page, whose unit is the point, with y downwards."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._options import Style
from .._trees.tree import Floats
from . import palette
from .canvas import PLAIN, Canvas, Layer, Mark
from .fonts import Typeface
from .scene import Dash, Piece, Scene
from .sheet import Sheet
from .typesetting import LINE

UNDER, STROKES, TREES, OVER, MARKS = range(1, 6)
RING_LINE = 0.15  # of a ring's diameter
_MIDDLE = 0.35  # from the baseline to the middle of a line of text, in em


class Pen:
    def __init__(
        self, canvas: Canvas, scene: Scene, style: Style, face: Typeface, sheet: Sheet, page: int
    ) -> None:
        self.canvas, self.scene, self.style, self.face, self.sheet = canvas, scene, style, face, sheet
        self.first, self.last = sheet.pages[page]
        lane = scene.lane_gap * sheet.pitch
        self.line = float(np.clip(0.7 * lane, min(lane, 0.3), 0.24 * sheet.text))
        self.ring = float(np.clip(2.5 * lane, 0.45 * sheet.text, 0.85 * sheet.text)) * scene.mark_scale
        self.ink, self.muted, self.faint = (
            palette.toned(colour, style) for colour in (palette.INK, palette.MUTED, palette.FAINT)
        )
        # Smaller than the names, as far as the publisher allows.
        least = 5 if style.preset == "auto" else sheet.least_text
        self.small = max(0.75 * sheet.text, min(sheet.text, least))
        self.bottom = float(self.y(self.last))
        self.clip = bool(style.window) or len(sheet.pages) > 1
        if self.clip:
            canvas.clip(sheet.edges[0], sheet.top, float(np.ptp(sheet.edges)), self.bottom - sheet.top)

    def y(self, y: Floats | float) -> Floats:
        return np.asarray(self.sheet.top + (y - self.first) * self.sheet.pitch)

    def shown(self, x: Any, y: Any) -> Any:
        left, right = self.sheet.crop
        return (left <= x) & (x <= right) & (self.first <= y) & (y < self.last)

    def stroke(
        self,
        x: Any,
        y: Any,
        colour: str,
        width: float,
        dash: Dash = (),
        clipped: bool = False,
        zorder: int = PLAIN.height,
        gid: str | None = None,
    ) -> None:
        self.canvas.line(x, y, colour, width, dash, Layer(zorder, gid, clipped))

    def marks(self, x: Any, y: Any, colour: str, kind: str, gid: str | None = None) -> None:
        """Draw a ring, a dot or a cut at each point."""
        looks = {
            "ring": Mark(self.ring, None, colour, RING_LINE * self.ring),
            "dot": Mark(0.5 * self.ring, colour),
            "cut": Mark(0.62 * self.sheet.text, colour, "#ffffff", 0.4, diamond=True),
        }
        self.canvas.marks(x, y, looks[kind], Layer(MARKS, gid))

    def polygons(
        self,
        corners: Any,
        fill: str,
        edge: str | Sequence[str] | None = None,
        width: float = 0.4,
        clipped: bool = False,
        zorder: int = UNDER,
        gid: str | None = None,
    ) -> None:
        """`edge` is one colour, or one for each polygon."""
        inside = None if fill == "none" else fill
        if edge is None or isinstance(edge, str):
            self.canvas.polygons(corners, inside, edge, width, Layer(zorder, gid, clipped))
            return
        for rank, colour in enumerate(dict.fromkeys(edge)):
            alike = [shape for shape, own in zip(corners, edge, strict=True) if own == colour]
            name = f"{gid}-{rank}" if gid and rank else gid
            self.canvas.polygons(alike, inside, colour, width, Layer(zorder, name, clipped))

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
