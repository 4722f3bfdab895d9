"""Drawing one page of a scene on Matplotlib axes whose unit is the point, with y downwards."""

import re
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
from . import palette, pies
from .fonts import Typeface
from .placing import Box, Room
from .scene import DOTTED, Dash, Key, Pie, Scene, broken
from .sheet import Sheet
from .typesetting import LINE, SIGN

_MIDDLE = 0.35  # from the baseline to the middle of a line of text, in em
_UNDER, _STROKES, _TREES, _OVER, _MARKS, _TEXT = range(1, 7)


class Painter:
    def __init__(
        self, axes: Axes, scene: Scene, style: Style, face: Typeface, sheet: Sheet, page: int
    ) -> None:
        self.axes, self.scene, self.style, self.face, self.sheet = axes, scene, style, face, sheet
        self.first, self.last = sheet.pages[page]
        self.line = float(np.clip(0.7 * scene.lane_gap * sheet.pitch, 0.3, 0.24 * sheet.text))
        self.ring = float(np.clip(2.5 * scene.lane_gap * sheet.pitch, 0.45 * sheet.text, 0.85 * sheet.text))
        self.ring *= scene.mark_scale
        self.ink, self.faint = palette.toned(palette.INK, style), palette.toned(palette.FAINT, style)
        self.bottom = float(self._y(self.last))
        self.clip = None
        if style.window or len(sheet.pages) > 1:
            corner, size = (sheet.edges[0], sheet.top), (np.ptp(sheet.edges), self.bottom - sheet.top)
            self.clip = Rectangle(corner, *size, transform=axes.transData)

    def paint(self) -> int:
        """Draw the page. Returns how many supports found no free place."""
        self.axes.set(xlim=(0, self.sheet.width), ylim=(self.sheet.height, 0))
        self.axes.set_axis_off()
        self._shapes()
        self._names()
        self._frame()
        for x, y, key, lines in self.sheet.legend:
            self._key(x, self.sheet.legend_top + y + 0.5 * self.sheet.text, key, lines)
        return self._labels(self._pies())

    def _y(self, y: Floats | float) -> Floats:
        return np.asarray(self.sheet.top + (y - self.first) * self.sheet.pitch)

    def _shown(self, x: Any, y: Any) -> Any:
        left, right = self.sheet.crop
        return (left <= x) & (x <= right) & (self.first <= y) & (y < self.last)

    def _on_page(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Place lines, less those of their pieces that lie wholly on other pages."""
        if self.clip and len(y):
            touches = (np.maximum(y[:-1], y[1:]) > self.first - 1) & (
                np.minimum(y[:-1], y[1:]) < self.last + 1
            )
            keep = np.append(touches, False) | np.append(False, touches)
            used = keep | np.append(False, keep[:-1])
            x, y = x[used], np.where(keep, y, np.nan)[used]
        return self.sheet.x(x), self._y(y)

    def _add(self, artist: Any, clipped: bool = False) -> None:
        self.axes.add_artist(artist)
        if clipped and self.clip:
            artist.set_clip_path(self.clip)
        else:
            artist.set_clip_on(False)

    def _stroke(self, x: Any, y: Any, colour: str, width: float, dash: Dash = (), **more: Any) -> Line2D:
        line = Line2D(
            x, y, color=colour, linewidth=width, linestyle=(0, dash) if dash else "-", snap=False, **more
        )
        line.set(solid_capstyle="round", solid_joinstyle="round", dash_capstyle="butt", marker="")
        return line

    def _dots(self, x: Any, y: Any, colour: str, ring: bool, **more: Any) -> Line2D:
        look: dict[str, Any] = {"mfc": "none", "mew": 0.15 * self.ring} if ring else {"mfc": colour, "mew": 0}
        size = self.ring * (1 if ring else 0.5)
        return Line2D(
            x, y, linestyle="", marker="o", ms=size, mec=colour, snap=False, zorder=_MARKS, **look, **more
        )

    def _polygons(self, x: Any, y: Any, fill: str, edge: str | None, **more: Any) -> PolyCollection:
        corners = list(np.stack([x, y], axis=-1))
        return PolyCollection(
            corners, facecolors=fill, edgecolors=edge or "none", linewidths=0.4, snap=False, **more
        )

    def _text(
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
                    x, baseline, line, color=colour, fontproperties=font, ha=align, zorder=_TEXT, **plain
                )
            elif line.strip():
                glyphs = TextPath((0, 0), line.replace("$", r"\$"), prop=font)
                place = Affine2D().scale(1, -1).translate(x - side * self.face.width(line) * size, baseline)
                self._add(PathPatch(place.transform_path(glyphs), fc=colour, lw=0, zorder=_TEXT, snap=False))

    def _shapes(self) -> None:
        scene = self.scene
        for areas in scene.areas:
            shown = self._shown(areas.x.mean(axis=1), areas.y.mean(axis=1))
            x, y = self.sheet.x(areas.x[shown]), self._y(areas.y[shown])
            order = _OVER if areas.over else _UNDER
            self._add(
                self._polygons(x, y, areas.fill, areas.edge, zorder=order, gid=areas.name), clipped=True
            )
        for strokes in scene.strokes:
            x, y = self._on_page(strokes.x, strokes.y)
            width = max(self.line * strokes.width, 0.3)
            line = self._stroke(x, y, strokes.colour, width, strokes.dash, zorder=_STROKES, gid=strokes.name)
            self._add(line, clipped=True)
        for tree in scene.trees:
            x, y = self._on_page(*tree.paths(np.arange(len(tree.first) - 1)))
            name = f"tree-{tree.number}-" + re.sub(r"[^A-Za-z0-9_.-]+", "_", tree.tree.name)
            self._add(
                self._stroke(x, y, tree.colour, self.line, tree.dash, zorder=_TREES, gid=name), clipped=True
            )
        for marks in scene.marks:
            shown = self._shown(marks.x, marks.y)
            name = "conflict-marks" if marks.conflict else "other-crossings"
            self._add(
                self._dots(
                    self.sheet.x(marks.x[shown]),
                    self._y(marks.y[shown]),
                    marks.colour,
                    marks.conflict,
                    gid=name,
                )
            )

    def _names(self) -> None:
        sheet, leaders = self.sheet, []
        for name, lines in sheet.names:
            if self.first <= name.y < self.last:
                near, far = sheet.edges[name.column : name.column + 2][:: -1 if name.right else 1]
                y = float(self._y(name.y))
                self._text(
                    near, y, lines, palette.toned(name.colour, self.style), name.right, italic=name.italic
                )
                if name.leader:
                    length = (max(map(self.face.width, lines)) + 0.3) * sheet.text
                    leaders.append((near - length if name.right else near + length, far, y, y))
        if leaders:
            ends = np.array(leaders)
            width = max(0.5 * self.line, 0.4)
            self._add(
                self._stroke(
                    broken(ends[:, :2]), broken(ends[:, 2:]), self.faint, width, DOTTED, gid="leaders"
                )
            )

    def _frame(self) -> None:
        """Draw the headings above the picture and the rulers below it."""
        sheet, size = self.sheet, self.sheet.text
        for heading, lines in zip(self.scene.headings, sheet.headings, strict=True):
            column = int(heading.x)
            if self._shown(heading.x, self.first):
                y = sheet.top - size * (0.3 + LINE * len(lines) / 2)
                self._text(
                    sheet.edges[column : column + 2].mean(),
                    y,
                    lines,
                    palette.toned(heading.colour, self.style),
                    0.5,
                )
        for ruler, title in zip(self.scene.rulers, sheet.ruler_titles, strict=True):
            ticks = [(float(sheet.x(x)), text) for x, text in ruler.ticks if self._shown(x, self.first)]
            if not ticks:
                continue
            y = self.bottom + 0.6 * size
            taken: list[tuple[float, float]] = []
            self._add(self._stroke([ticks[0][0], ticks[-1][0]], [y, y], self.ink, 0.5))
            for x, text in ticks:
                self._add(self._stroke([x, x], [y, y + 0.35 * size], self.ink, 0.5))
                half = self.face.width(text) * size / 2
                middle = float(np.clip(x, half, sheet.width - half))
                if all(abs(middle - other) > half + room + 0.3 * size for other, room in taken):
                    taken.append((middle, half))
                    self._text(middle, y + size, [text], self.ink, 0.5)
            column = int(ruler.ticks[0][0] / 2 + ruler.ticks[-1][0] / 2)
            y += size * (1.7 + LINE * len(title) / 2)
            self._text(sheet.edges[column : column + 2].mean(), y, title, self.ink, 0.5)

    def _key(self, x: float, y: float, key: Key, lines: list[str]) -> None:
        em = self.sheet.text
        if key.sign in ("tree", "line"):
            width = max(self.line, 0.13 * em) * (1 if key.sign == "tree" else 0.6)
            self._add(self._stroke([x, x + 2.2 * em], [y, y], key.colour, width, key.dash))
        elif key.sign in ("ring", "dot"):
            self._add(self._dots([x + 1.1 * em], [y], key.colour, key.sign == "ring"))
        elif key.sign == "tie":
            angle = np.linspace(0, np.pi, 15)
            self._add(
                self._stroke(
                    x + em * (0.8 + 0.7 * np.sin(angle)), y + 0.45 * em * np.cos(angle), key.colour, 0.6
                )
            )
        elif key.sign == "frame":
            across, down = np.array([(0.3, 2.1, 2.1, 0.3, 0.3), (-0.4, -0.4, 0.4, 0.4, -0.4)]) * em
            self._add(self._stroke(x + across, y + down, key.colour, 0.12 * em))
        elif key.sign != "none":
            corners = [(0.5, 0), (2.1, -0.4), (2.1, 0.4)]
            if key.sign == "swatch":
                corners = [(1.2, -0.45), (2.1, -0.45), (2.1, 0.45), (1.2, 0.45)]
            elif key.sign == "slice":
                corners = [(1.2 + 0.9 * x, 0.45 + 0.9 * y) for x, y in [(0, 0), *pies.arc(0, 0.25)]]
            xs, ys = (np.array(corners) * em + (x, y)).T
            self._add(self._polygons([xs], [ys], key.colour, key.edge))
        indent = 0 if key.sign == "none" else SIGN * em
        self._text(x + indent, y + LINE * em * (len(lines) - 1) / 2, lines, self.ink)

    def _pies(self) -> list[tuple[Pie, Box]]:
        shown = [pie for pie in self.scene.pies if self._shown(pie.x, pie.y)]
        if not shown:
            return []
        x, y = np.array([(pie.x, pie.y) for pie in shown]).T
        x, y, em = self.sheet.x(x), self._y(y), self.sheet.text
        across, down = pies.half_size(shown, x, y, self.sheet.pitch, em)
        muted, gap = palette.toned(palette.MUTED, self.style), 0.2 * em
        look: dict[str, Any] = {"zorder": _MARKS, "snap": False}
        for rank, (colour, corners) in enumerate(pies.pieces(shown, x, y, across, down).items()):
            edge = "none" if shown[0].shares else muted
            self._add(PolyCollection(corners, fc=colour, ec=edge, lw=0.25, gid=f"pies-{rank}", **look))
        centres = list(zip(shown, np.column_stack([x, y]), strict=True))
        outlines = [pies.outline(pie, across, down) + centre for pie, centre in centres]
        self._add(PolyCollection(outlines, fc="none", ec=muted, lw=0.25, gid="pie-edges", **look))
        if flags := [pie.flag for pie in shown if pie.flag]:
            around = [pies.outline(pie, across + gap, down + gap) + at for pie, at in centres if pie.flag]
            self._add(PolyCollection(around, fc="none", ec=flags, lw=0.13 * em, gid="pie-flags", **look))
        return [
            (pie, Box(*at, *(half + (gap if pie.flag else 0) for half in (across, down))))
            for pie, at in centres
        ]

    def _labels(self, marks: Sequence[tuple[Pie, Box]]) -> int:
        """Write the texts of the pies, and the supports. Returns how many found no place."""
        sheet, muted = self.sheet, palette.toned(palette.MUTED, self.style)
        # Smaller than the names, as far as the publisher allows.
        size = max(0.75 * sheet.text, min(sheet.text, 5 if self.style.preset == "auto" else sheet.least_text))
        wanted: list[tuple[Box, int, Sequence[tuple[str, str]], bool]] = [
            (box, int(pie.x), [(pie.text, muted)], True) for pie, box in marks if pie.text
        ]
        for support in self.scene.supports:
            if self._shown(support.x, support.top):
                top, bottom = self._y(np.array([support.top, support.bottom]))
                fork = Box(float(sheet.x(support.x)), (top + bottom) / 2, 0, (bottom - top) / 2)
                wanted.append((fork, int(support.x), support.pieces, support.right))
        if not wanted:
            return 0
        room = Room(self.scene, sheet, self._y, self.bottom, size)
        for _, box in marks:
            room.take(box)
        placed = []
        for at, column, pieces, right in wanted:
            widths = [self.face.width(text) * size for text, _ in pieces]
            if found := room.place(room.beside(at, sum(widths), right), column):
                placed.append(found)
                for (text, colour), start in zip(pieces, np.cumsum([0, *widths[:-1]]), strict=True):
                    self._text(found.x - found.across + start, found.y, [text], colour, size=size)
        if placed:
            x, y, across, _ = np.array(placed).T
            corners = (
                (x + np.outer([-1, 1, 1, -1], across)).T,
                np.add.outer(y, np.array([-1, -1, 1, 1]) * 0.42 * size),
            )
            self._add(self._polygons(*corners, "#ffffff", None, zorder=_OVER, gid="behind-supports"))
        return len(wanted) - len(placed)
