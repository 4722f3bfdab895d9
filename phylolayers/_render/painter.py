"""Drawing one page of a scene: the trees, the names, the frame and the legend."""

import re
from collections import defaultdict

import numpy as np

from .._trees.tree import Floats
from . import palette
from .canvas import OVER, STROKES, TREES, UNDER, Layer
from .grid import paint_grid
from .labelling import paint_labels, paint_pies
from .marked_tree import paint_callouts, paint_foot
from .pen import HAIR, Pen
from .rings import merged
from .rulers import paint_bands, paint_stripes, paint_upright
from .scene import DOTTED, Name, Sign, broken
from .sheet import FINEST
from .tracks import paint_tracks
from .typesetting import LINE, SIGN, TAG_GAP, slanted, tags_width


class Painter(Pen):
    def paint(self) -> int:
        """Draw the page. Returns how many small labels found no free place."""
        paint_stripes(self)
        self._shapes()
        self._names()
        self._frame()
        self._legend()
        left_out = paint_callouts(self)
        paint_foot(self)
        if self.scene.upright:
            paint_upright(self, self.scene.upright)
        if self.scene.grid:
            paint_grid(self, self.scene.grid)
        if self.scene.tracks:
            paint_tracks(self, self.scene.tracks)
        return left_out + paint_labels(self, self._marks(), paint_pies(self))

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
            layer = Layer(OVER if areas.over else UNDER, areas.name, clipped=True)
            corners = self.place(areas.x[shown], areas.y[shown])
            self.canvas.polygons(corners, areas.fill, areas.edge, HAIR, layer)
        for strokes in scene.strokes:
            x, y = self._on_page(strokes.x, strokes.y)
            width = max(self.line * strokes.width, FINEST)
            self.canvas.line(x, y, strokes.colour, width, strokes.dash, Layer(STROKES, strokes.name, True))
        for tree in scene.trees:
            x, y = self._on_page(*tree.paths(np.arange(len(tree.first) - 1)))
            name = f"tree-{tree.number}-" + re.sub(r"[^A-Za-z0-9_.-]+", "_", tree.tree.name)
            self.canvas.line(x, y, tree.colour, self.line, tree.dash, Layer(TREES, name, True))

    def _marks(self) -> Floats:
        """Draw the marks and the symbols. Returns their places."""
        drawn = [np.empty((0, 2))]
        for marks in self.scene.marks:
            shown = self.shown(marks.x, marks.y)
            x, y = self.sheet.x(marks.x[shown]), self.y(marks.y[shown])
            if marks.conflict:
                x, y = merged(x, y, self.length(marks.shape.size) + self.length(marks.shape.width))
            drawn.append(np.column_stack([x, y]))
            self.sign(drawn[-1], (marks.shape,), "conflict-marks" if marks.conflict else "other-crossings")
        alike: dict[tuple[str, Sign], list[tuple[float, float]]] = defaultdict(list)
        for symbol in self.scene.symbols:
            if self.shown(symbol.x, symbol.y):
                alike[symbol.name, symbol.sign].append((symbol.x, symbol.y))
        for rank, ((name, sign), points) in enumerate(alike.items()):
            drawn.append(self.place(*np.array(points).T))
            self.sign(drawn[-1], sign, f"{name}-{rank}")
        return np.concatenate(drawn)

    def _names(self) -> None:
        sheet, size, leaders = self.sheet, self.sheet.text, []
        for name, lines in sheet.names:
            if not self.first <= name.y < self.last:
                continue
            way = -1 if name.right else 1
            near, far = sheet.edges[name.column : name.column + 2][::way]
            near = near if name.x is None else sheet.start_of(name)
            y = float(self.y(name.y))
            self._name(near, y, name, lines)
            if name.tags or name.leader:
                length = max(map(self.face.width, lines)) * size
                whole = length + tags_width(name.tags, self.face.width) * size
                start = near - whole if name.right else near + length + TAG_GAP * size
                self.pieces(start, y, name.tags[::way], size, TAG_GAP)
                if name.leader:
                    leaders.append((near + way * (whole + 0.3 * size), far, y, y))
        if leaders:
            ends, width = np.array(leaders), max(0.5 * self.line, HAIR)
            layer = Layer(STROKES, "leaders")
            self.canvas.line(broken(ends[:, :2]), broken(ends[:, 2:]), self.faint, width, DOTTED, layer)

    def _name(self, x: float, y: float, name: Name, lines: list[str]) -> None:
        size, colour = self.sheet.text, palette.toned(name.colour, self.style)
        for index, runs in enumerate(slanted(name.text, name.italic, lines)):
            down = y + size * LINE * (index - (len(lines) - 1) / 2)
            start, way = x, -1 if name.right else 1
            for text, italic in runs[::way]:
                self.text(start, down, [text], colour, name.right, italic=italic)
                start += way * self.face.width(text) * size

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
            y = paint_bands(self, ruler, self.bottom + 0.6 * size)
            column = int(ruler.ticks[0][0] / 2 + ruler.ticks[-1][0] / 2)
            taken: list[tuple[float, float]] = []
            ends = sheet.x(np.clip(ruler.ends, *sheet.crop)) if ruler.ends else [ticks[0][0], ticks[-1][0]]
            self.canvas.line(ends, [y, y], self.ink, 0.5)
            for x, text in ticks:
                self.canvas.line([x, x], [y, y + 0.35 * size], self.ink, 0.5)
                half = self.face.width(text) * size / 2
                middle = float(np.clip(x, half, sheet.width - half))
                if all(abs(middle - other) > half + room + 0.3 * size for other, room in taken):
                    taken.append((middle, half))
                    self.text(middle, y + size, [text], self.ink, 0.5)
            y += size * ((1.7 if ruler.is_numbered else 0.4) + LINE * len(title) / 2)
            self.text(sheet.edges[column : column + 2].mean(), y, title, self.ink, 0.5)

    def _legend(self) -> None:
        em = self.sheet.text
        for x, down, key, lines in self.sheet.legend:
            y = self.sheet.legend_top + down + 0.5 * em
            self.sign(np.array([(x + 1.6 * em, y)]), key.sign)
            indent = SIGN * em if key.sign else 0
            self.text(x + indent, y + LINE * em * (len(lines) - 1) / 2, lines, self.ink)
