"""Matplotlib axes as a canvas."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from .canvas import PLAIN, TEXT_HEIGHT, Layer, Mark, Numbers, Polygons
from .fonts import Typeface
from .scene import Dash

_PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False, "clip_on": False, "va": "baseline"}


class AxesCanvas:
    def __init__(self, axes: Axes, width: float, height: float, face: Typeface, outlines: bool) -> None:
        self._axes, self._face, self._outlines = axes, face, outlines
        self._clip: Rectangle | None = None
        axes.set(xlim=(0, width), ylim=(height, 0))
        axes.set_axis_off()

    def clip(self, left: float, top: float, width: float, height: float) -> None:
        self._clip = Rectangle((left, top), width, height, transform=self._axes.transData)

    def line(
        self, x: Numbers, y: Numbers, colour: str, width: float, dash: Dash = (), layer: Layer = PLAIN
    ) -> None:
        line = Line2D(x, y, color=colour, linewidth=width, linestyle=(0, dash) if dash else "-", marker="")
        line.set(solid_capstyle="round", solid_joinstyle="round", dash_capstyle="butt")
        self._add(line, layer)

    def marks(self, x: Numbers, y: Numbers, mark: Mark, layer: Layer) -> None:
        look: dict[str, Any] = {"mfc": mark.fill or "none", "mec": mark.edge or "none", "mew": mark.width}
        self._add(
            Line2D(x, y, linestyle="", marker="D" if mark.diamond else "o", ms=mark.size, **look), layer
        )

    def polygons(
        self, corners: Polygons, fill: str | None, edge: str | None, width: float, layer: Layer
    ) -> None:
        shapes = [np.asarray(shape) for shape in corners]
        self._add(PolyCollection(shapes, fc=fill or "none", ec=edge or "none", lw=width), layer)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        colour: str,
        size: float,
        italic: bool = False,
        side: float = 0,
        turn: float = 0,
    ) -> None:
        font = self._face.font(size, italic, text)
        if not self._outlines:
            align = {0: "left", 0.5: "center", 1: "right"}[side]
            look = {**_PLAIN_TEXT, "rotation": turn, "rotation_mode": "anchor"} if turn else _PLAIN_TEXT
            self._axes.text(
                x, y, text, color=colour, fontproperties=font, ha=align, zorder=TEXT_HEIGHT, **look
            )
        elif text.strip():
            glyphs = TextPath((0, 0), text.replace("$", r"\$"), prop=font)
            place = (
                Affine2D()
                .rotate_deg(turn)
                .scale(1, -1)
                .translate(x - side * self._face.width(text) * size, y)
            )
            self._add(PathPatch(place.transform_path(glyphs), fc=colour, lw=0), Layer(TEXT_HEIGHT))

    def _add(self, artist: Artist, layer: Layer) -> None:
        artist.set(zorder=layer.height, gid=layer.name, snap=False)
        self._axes.add_artist(artist)
        if layer.clipped and self._clip:
            artist.set_clip_path(self._clip)
        else:
            artist.set_clip_on(False)
