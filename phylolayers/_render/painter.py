"""Drawing one page of a scene: the trees, the names, the frame and the legend."""

import re

import numpy as np

from .._trees.tree import Floats
from . import palette, pies
from .labelling import paint_labels, paint_pies, pill
from .pen import OVER, RING_LINE, STROKES, TREES, UNDER, Pen
from .placing import Box
from .rings import merged
from .scene import DOTTED, Key, broken
from .typesetting import LINE, SIGN, TAG_GAP, tags_width

# The corners of the legend's signs, in em.
_SIGNS = {
    "triangle": [(0.5, 0), (2.1, -0.4), (2.1, 0.4)],
    "swatch": [(1.2, -0.45), (2.1, -0.45), (2.1, 0.45), (1.2, 0.45)],
    "slice": [(1.2 + 0.9 * x, 0.45 + 0.9 * y) for x, y in [(0, 0), *pies.arc(0, 0.25)]],
    "frame": [(0.3, -0.4), (2.1, -0.4), (2.1, 0.4), (0.3, 0.4)],
}


class Painter(Pen):
    def paint(self) -> int:
        """Draw the page. Returns how many small labels found no free place."""
        self._shapes()
        self._names()
        self._frame()
        for x, y, key, lines in self.sheet.legend:
            self._key(x, self.sheet.legend_top + y + 0.5 * self.sheet.text, key, lines)
        return paint_labels(self, self._marks(), paint_pies(self))

    def _on_page(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Place lines, less those of their pieces that lie wholly on other pages."""
        if self.clip and len(y):
            touches = (np.maximum(y[:-1], y[1:]) > self.first - 1) & (
                np.minimum(y[:-1], y[1:]) < self.last + 1
            )
            keep = np.append(touches, False) | np.append(False, touches)
            used = keep | np.append(False, keep[:-1])
            x, y = x[used], np.where(keep, y, np.nan)[used]
        return self.sheet.x(x), self.y(y)

    def _shapes(self) -> None:
        scene = self.scene
        for areas in scene.areas:
            shown = self.shown(areas.x.mean(axis=1), areas.y.mean(axis=1))
            corners = np.stack([self.sheet.x(areas.x[shown]), self.y(areas.y[shown])], axis=-1)
            order = OVER if areas.over else UNDER
            self.polygons(corners, areas.fill, areas.edge, clipped=True, zorder=order, gid=areas.name)
        for strokes in scene.strokes:
            x, y = self._on_page(strokes.x, strokes.y)
            width = max(self.line * strokes.width, 0.3)
            self.stroke(x, y, strokes.colour, width, strokes.dash, True, zorder=STROKES, gid=strokes.name)
        for tree in scene.trees:
            x, y = self._on_page(*tree.paths(np.arange(len(tree.first) - 1)))
            name = f"tree-{tree.number}-" + re.sub(r"[^A-Za-z0-9_.-]+", "_", tree.tree.name)
            self.stroke(x, y, tree.colour, self.line, tree.dash, True, zorder=TREES, gid=name)

    def _marks(self) -> Floats:
        """Draw the rings, dots and cuts. Returns their places."""
        drawn = [np.empty((0, 2))]
        for marks in self.scene.marks:
            shown = self.shown(marks.x, marks.y)
            x, y = self.sheet.x(marks.x[shown]), self.y(marks.y[shown])
            if marks.conflict:
                x, y = merged(x, y, self.ring * (1 + RING_LINE))
            kind, name = ("ring", "conflict-marks") if marks.conflict else ("dot", "other-crossings")
            self.marks(x, y, marks.colour, kind, gid=name)
            drawn.append(np.column_stack([x, y]))
        cuts = [cut for cut in self.scene.cuts if self.shown(cut.x, cut.y)]
        for rank, colour in enumerate(dict.fromkeys(cut.colour for cut in cuts)):
            x, y = np.array([(cut.x, cut.y) for cut in cuts if cut.colour == colour]).T
            drawn.append(np.column_stack([self.sheet.x(x), self.y(y)]))
            self.marks(drawn[-1][:, 0], drawn[-1][:, 1], colour, "cut", gid=f"cuts-{rank}")
        return np.concatenate(drawn)

    def _names(self) -> None:
        sheet, size, leaders = self.sheet, self.sheet.text, []
        for name, lines in sheet.names:
            if not self.first <= name.y < self.last:
                continue
            way = -1 if name.right else 1
            near, far = sheet.edges[name.column : name.column + 2][::way]
            y = float(self.y(name.y))
            self.text(near, y, lines, palette.toned(name.colour, self.style), name.right, italic=name.italic)
            if name.tags or name.leader:
                length = max(map(self.face.width, lines)) * size
                whole = length + tags_width(name.tags, self.face.width) * size
                start = near - whole if name.right else near + length + TAG_GAP * size
                self.pieces(start, y, name.tags[::way], size, TAG_GAP)
                if name.leader:
                    leaders.append((near + way * (whole + 0.3 * size), far, y, y))
        if leaders:
            ends, width = np.array(leaders), max(0.5 * self.line, 0.4)
            self.stroke(broken(ends[:, :2]), broken(ends[:, 2:]), self.faint, width, DOTTED, gid="leaders")

    def _frame(self) -> None:
        """Draw the headings above the picture and the rulers below it."""
        sheet, size = self.sheet, self.sheet.text
        for heading, lines in zip(self.scene.headings, sheet.headings, strict=True):
            column = int(heading.x)
            if self.shown(heading.x, self.first):
                x, y = (
                    sheet.edges[column : column + 2].mean(),
                    sheet.top - size * (0.3 + LINE * len(lines) / 2),
                )
                self.text(x, y, lines, palette.toned(heading.colour, self.style), 0.5)
        for ruler, title in zip(self.scene.rulers, sheet.ruler_titles, strict=True):
            ticks = [(float(sheet.x(x)), text) for x, text in ruler.ticks if self.shown(x, self.first)]
            if not ticks:
                continue
            y = self.bottom + 0.6 * size
            column = int(ruler.ticks[0][0] / 2 + ruler.ticks[-1][0] / 2)
            taken: list[tuple[float, float]] = []
            self.stroke([ticks[0][0], ticks[-1][0]], [y, y], self.ink, 0.5)
            for x, text in ticks:
                self.stroke([x, x], [y, y + 0.35 * size], self.ink, 0.5)
                half = self.face.width(text) * size / 2
                middle = float(np.clip(x, half, sheet.width - half))
                if all(abs(middle - other) > half + room + 0.3 * size for other, room in taken):
                    taken.append((middle, half))
                    self.text(middle, y + size, [text], self.ink, 0.5)
            y += size * (1.7 + LINE * len(title) / 2)
            self.text(sheet.edges[column : column + 2].mean(), y, title, self.ink, 0.5)

    def _key(self, x: float, y: float, key: Key, lines: list[str]) -> None:
        em = self.sheet.text
        line = max(self.line, 0.13 * em)

        def corners(sign: str) -> list[Floats]:
            return [np.array(_SIGNS[sign]) * em + (x, y)]

        if key.sign in ("tree", "line"):
            width = line if key.sign == "tree" else 0.6 * line
            self.stroke([x, x + 2.2 * em], [y, y], key.colour, width, key.dash)
        elif key.sign in ("ring", "dot", "cut"):
            self.marks([x + 1.6 * em], [y], key.colour, key.sign)
        elif key.sign == "tie":
            angle = np.linspace(0, np.pi, 15)
            self.stroke(x + em * (1.3 + 0.7 * np.sin(angle)), y + 0.45 * em * np.cos(angle), key.colour, 0.6)
        elif key.sign == "number":
            half = 0.58 * self.small
            self.polygons([pill(Box(x + 1.6 * em, y, half, half))], key.colour)
            self.text(x + 1.6 * em, y, ["1"], "#ffffff", 0.5, size=self.small)
        elif key.sign == "move":
            self.polygons(corners("frame"), key.edge or "none")
            self.stroke([x + 0.4 * em, x + 2 * em], [y, y], key.colour, line, key.dash)
        elif key.sign == "frame":
            self.polygons(corners("frame"), "none", key.colour, 0.12 * em)
        elif key.sign != "none":
            self.polygons(corners(key.sign), key.colour, key.edge)
        indent = 0 if key.sign == "none" else SIGN * em
        self.text(x + indent, y + LINE * em * (len(lines) - 1) / 2, lines, self.ink)
