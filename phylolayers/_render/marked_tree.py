"""A tree with callouts on paper: the ink that they must shun, the callouts themselves and the scale bar."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .._trees.tree import Floats
from .callouts import DOT, SHADE, Placed, Placer, Rect, Wanted, extent
from .canvas import MARKS, OVER, Layer, Mark
from .scene import Name, broken
from .typesetting import LINE, tags_width

if TYPE_CHECKING:
    from .pen import Pen
    from .sheet import Sheet

KEY_CELL = 1.45  # the side of a numbered cell below the tree, in em
_BAR_SHARE = 0.16  # of the tree's width, at most
_THIN = 0.3
_DASHED = (4, 3)


def placed_callouts(sheet: "Sheet", page: int, margin: float, every: bool = True) -> list[Placed] | None:
    """Place those of one page. None means that some have no room, where `every` one must."""
    (first, last), size = sheet.pages[page], sheet.callout_text
    frame = Rect(sheet.edges[0], sheet.top, sheet.edges[-1], sheet.top + (last - first) * sheet.pitch)

    def rects(x: Floats, y: Floats, half: float) -> list[Rect]:
        """Return those around some shapes, each a row of points, as far as they are in the frame."""
        x, y = sheet.x(x), sheet.top + (y - first) * sheet.pitch
        sides = np.column_stack([x.min(axis=1), y.min(axis=1), x.max(axis=1), y.max(axis=1)])
        seen = (sides[:, :2] <= frame[2:]).all(axis=1) & (sides[:, 2:] >= frame[:2]).all(axis=1)
        sides = np.clip(sides[seen], frame[:2] * 2, frame[2:] * 2) + half * np.array([-1, -1, 1, 1])
        return [Rect(*own) for own in sides.tolist()]

    lines = [rect for x, y in _pieces(sheet) for rect in rects(x, y, sheet.line / 2)]
    solids = [rect for areas in sheet.scene.areas if areas.over for rect in rects(areas.x, areas.y, 0)]
    names = {
        name.y: _name_box(sheet, name, own, first) for name, own in sheet.names if first <= name.y < last
    }
    solids += [*names.values(), *_symbol_boxes(sheet, first, last)]
    wanted = []
    for own in sheet.scene.callouts:
        if first <= own.y < last and sheet.crop[0] <= own.x <= sheet.crop[1]:
            start, fork = sheet.x(np.array([max(own.start, sheet.crop[0]), own.x])).tolist()
            y = sheet.top + (own.y - first) * sheet.pitch
            width, height = extent(own, sheet.face.width, (sheet.pitch - sheet.line) / size)
            if own.dot:
                solids.append(Rect(fork, y, fork, y).grown(DOT * size / 2, DOT * size / 2))
            elif width:
                end = None if own.y % 1 else names[own.y].right if own.y in names else fork + 3 * sheet.text
                wanted.append(Wanted(own, start, fork, y, width * size, height * size, end))
    room = frame.grown(0, sheet.padding)._replace(right=sheet.width - margin)
    return Placer(lines, solids, room, size).place(wanted, every)


def _pieces(sheet: "Sheet") -> Iterator[tuple[Floats, Floats]]:
    """Yield the straight pieces of the tree and of the fine lines, each as a row of two points."""
    paths = [tree.paths(np.arange(len(tree.first) - 1)) for tree in sheet.scene.trees]
    for x, y in paths + [(own.x, own.y) for own in sheet.scene.strokes if own.width <= 1]:
        real = np.flatnonzero(np.isfinite(x[:-1] + x[1:]))[:, None] + np.arange(2)
        yield x[real], y[real]


def _name_box(sheet: "Sheet", name: Name, lines: list[str], first: float) -> Rect:
    em, width = sheet.text, sheet.face.width
    left, y = sheet.start_of(name), sheet.top + (name.y - first) * sheet.pitch
    length = max(map(width, lines)) + tags_width(name.tags, width)
    letters = Rect(left, y - 0.45 * em, left + length * em, y + 0.55 * em)
    return letters.grown(0, em * LINE * (len(lines) - 1) / 2)


def _symbol_boxes(sheet: "Sheet", first: float, last: float) -> Iterator[Rect]:
    for symbol in sheet.scene.symbols:
        if first <= symbol.y < last and sheet.crop[0] <= symbol.x <= sheet.crop[1]:
            units = {"em": sheet.text, "small": sheet.small}
            points = np.concatenate(
                [np.array(p.points) * p.size.times * units[p.size.unit] for p in symbol.sign]
            )
            points += (sheet.x(symbol.x), sheet.top + (symbol.y - first) * sheet.pitch)
            yield Rect(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())


def paint_callouts(pen: "Pen") -> int:
    """Returns how many have no place."""
    size, canvas = pen.sheet.callout_text, pen.canvas
    dots, shades, cells = defaultdict(list), defaultdict(list), defaultdict(list)
    for own in pen.scene.callouts:
        if own.dot and pen.shown(own.x, own.y):
            dots[own.dot].append((own.x, own.y))
    for rank, (fill, points) in enumerate(dots.items()):
        x, y = pen.place(*np.array(points).T).T
        canvas.marks(x, y, Mark(DOT * size - 0.5, fill, pen.ink, 0.5), Layer(MARKS, f"dots-{rank}"))
    for own, (x, top, _, bottom), _ in pen.callouts:
        side = (bottom - top) / max(len(own.cells), 1)
        for down, row in enumerate(own.cells):
            for across, colour in enumerate(row):
                cells[colour].append(_corners(x + across * side, top + down * side, side, side))
        for text, colour, behind in own.pieces:
            width = (pen.face.width(text) + 2 * SHADE * bool(behind)) * size
            if behind:
                shades[behind].append(_corners(x, top, width, bottom - top))
            pen.text(x + width / 2, (top + bottom) / 2 - 0.06 * size, [text], colour, 0.5, size)
            x += width
    for rank, (colour, corners) in enumerate(shades.items()):
        canvas.polygons(corners, colour, None, 0, Layer(OVER, f"shades-{rank}"))
    for rank, (colour, corners) in enumerate(cells.items()):
        canvas.polygons(corners, colour, pen.muted, 0.25, Layer(MARKS, f"cells-{rank}"))
    x, y = np.array([own.leader for own in pen.callouts if own.leader]).reshape(-1, 2, 2).transpose(2, 0, 1)
    # A long level one would look like a branch.
    dashed = (y[:, 0] == y[:, 1]) & (x[:, 1] - x[:, 0] > 2 * size)
    for own, dash, name in ((~dashed, (), "to-callouts"), (dashed, _DASHED, "along-gaps")):
        if own.any():
            canvas.line(broken(x[own]), broken(y[own]), pen.muted, _THIN, dash, Layer(OVER, name))
    wanted = sum(bool(own.pieces or own.cells) and pen.shown(own.x, own.y) for own in pen.scene.callouts)
    return wanted - len(pen.callouts) if pen.scene.nameless else 0


def paint_foot(pen: "Pen") -> None:
    """Draw the scale bar at the left below the tree, and after it the numbers of the cells."""
    scene, sheet, em = pen.scene, pen.sheet, pen.sheet.text
    left, top = float(sheet.edges[0]), pen.bottom + sheet.padding
    if scene.scale and sheet.crop[0] < 1:
        across = float(sheet.edges[1] - sheet.edges[0])
        unit = scene.scale * across / (min(sheet.crop[1], 1) - sheet.crop[0])
        length = _round_below(_BAR_SHARE * across / unit)
        y, right, text = top + 1.5 * em, left + length * unit, f"{length:g}"
        x = np.array([[left, right], [left, left], [right, right]])
        ys = y + 0.2 * em * np.array([[0, 0], [-1, 1], [-1, 1]])
        pen.canvas.line(broken(x), broken(ys), pen.ink, 0.5, layer=Layer(OVER, "scale-bar"))
        half = pen.face.width(text) * em / 2
        pen.text(max((left + right) / 2, left + half), y - 0.8 * em, [text], pen.ink, 0.5)
        left = max(right, left + 2 * half) + 2 * em
    if rows := sheet.cell_key:
        title = "Cells:"
        left += (pen.face.width(title) + 0.5) * em
        side, squares = min(KEY_CELL * em, (sheet.width - sheet.edges[0] - left) / rows[0]), []
        pen.text(left - 0.5 * em, top + side * len(rows) / 2, [title], pen.ink, 1)
        for at in range(sum(rows)):
            x0, y0 = left + at % rows[0] * side, top + at // rows[0] * side
            squares.append(_corners(x0, y0, side, side))
            size = min(sheet.small, 0.9 * side / pen.face.width(str(at + 1)))
            pen.text(x0 + side / 2, y0 + side / 2, [str(at + 1)], pen.ink, 0.5, size)
        pen.canvas.polygons(squares, None, pen.muted, _THIN, Layer(OVER, "cell-key"))


def _round_below(most: float) -> float:
    unit = 10.0 ** math.floor(math.log10(most))
    return next(unit * factor for factor in (5, 2, 1) if unit * factor <= most * (1 + 1e-9))


def _corners(left: float, top: float, width: float, height: float) -> Floats:
    return np.array([(left, top), (left + width, top), (left + width, top + height), (left, top + height)])
