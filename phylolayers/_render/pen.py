"""Lines, marks, polygons and text on one page: Matplotlib axes whose unit is the point, with y downwards."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from .._options import Style
from .._tree import Floats
from . import palette
from .fonts import Typeface
from .scene import Dash, Piece, Scene
from .sheet import Sheet
from .typesetting import LINE

UNDER, STROKES, TREES, OVER, MARKS, TEXT = range(1, 7)
RING_LINE = 0.15  # of a ring's diameter
_MIDDLE = 0.35  # from the baseline to the middle of a line of text, in em


class Pen:
    def __init__(
        self, axes: Axes, scene: Scene, style: Style, face: Typeface, sheet: Sheet, page: int
    ) -> None:
        self.axes, self.scene, self.style, self.face, self.sheet = axes, scene, style, face, sheet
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
        self.clip = None
        if style.window or len(sheet.pages) > 1:
            corner, size = (sheet.edges[0], sheet.top), (np.ptp(sheet.edges), self.bottom - sheet.top)
            self.clip = Rectangle(corner, *size, transform=axes.transData)

    def y(self, y: Floats | float) -> Floats:
        return np.asarray(self.sheet.top + (y - self.first) * self.sheet.pitch)

    def shown(self, x: Any, y: Any) -> Any:
        left, right = self.sheet.crop
        return (left <= x) & (x <= right) & (self.first <= y) & (y < self.last)

    def add(self, artist: Any, clipped: bool = False) -> None:
        self.axes.add_artist(artist)
        if clipped and self.clip:
            artist.set_clip_path(self.clip)
        else:
            artist.set_clip_on(False)

    def stroke(
        self, x: Any, y: Any, colour: str, width: float, dash: Dash = (), clipped: bool = False, **more: Any
    ) -> None:
        line = Line2D(
            x, y, color=colour, linewidth=width, linestyle=(0, dash) if dash else "-", snap=False, **more
        )
        line.set(solid_capstyle="round", solid_joinstyle="round", dash_capstyle="butt", marker="")
        self.add(line, clipped)

    def marks(self, x: Any, y: Any, colour: str, kind: str, **more: Any) -> None:
        """Draw a ring, a dot or a cut at each point."""
        look: dict[str, Any] = {
            "ring": {
                "marker": "o",
                "ms": self.ring,
                "mfc": "none",
                "mec": colour,
                "mew": RING_LINE * self.ring,
            },
            "dot": {"marker": "o", "ms": 0.5 * self.ring, "mfc": colour, "mew": 0},
            "cut": {"marker": "D", "ms": 0.62 * self.sheet.text, "mfc": colour, "mec": "#ffffff", "mew": 0.4},
        }
        self.add(Line2D(x, y, linestyle="", snap=False, zorder=MARKS, **look[kind], **more))

    def polygons(
        self,
        corners: Any,
        fill: str,
        edge: Any = None,
        width: float = 0.4,
        clipped: bool = False,
        **more: Any,
    ) -> None:
        look: dict[str, Any] = {
            "facecolors": fill,
            "edgecolors": edge or "none",
            "linewidths": width,
            "snap": False,
        }
        self.add(PolyCollection(list(corners), **look, **more), clipped)

    def text(
        self, x: float, y: float, lines: Sequence[str], colour: str, side: float = 0, **look: Any
    ) -> None:
        """Write lines around y. `side` is 0 to start at x, 1 to end there, 0.5 for the middle."""
        size = look.get("size", self.sheet.text)
        font = self.face.font(size, look.get("italic", False))
        for index, line in enumerate(lines):
            baseline = y + size * (_MIDDLE + LINE * (index - (len(lines) - 1) / 2))
            if not self.style.outlines:
                align = {0: "left", 0.5: "center", 1: "right"}[side]
                plain: dict[str, Any] = {
                    "parse_math": False,
                    "usetex": False,
                    "clip_on": False,
                    "va": "baseline",
                }
                self.axes.text(
                    x, baseline, line, color=colour, fontproperties=font, ha=align, zorder=TEXT, **plain
                )
            elif line.strip():
                glyphs = TextPath((0, 0), line.replace("$", r"\$"), prop=font)
                place = Affine2D().scale(1, -1).translate(x - side * self.face.width(line) * size, baseline)
                self.add(PathPatch(place.transform_path(glyphs), fc=colour, lw=0, zorder=TEXT, snap=False))

    def pieces(self, x: float, y: float, pieces: Sequence[Piece], size: float, gap: float = 0) -> None:
        """Write texts in their own colours from x on, `gap` em apart."""
        for text, colour in pieces:
            self.text(x, y, [text], colour, size=size)
            x += (self.face.width(text) + gap) * size
