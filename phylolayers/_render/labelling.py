"""What is printed among the branches: pies, the numbers of differences, and supports."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._trees.tree import Floats
from . import pies
from .canvas import MARKS, OVER, Layer
from .pen import HAIR, Pen
from .placing import Box, Room
from .scene import Number, Pie, Piece, broken

_PILL = 0.6  # half the height of a number's mark, in em
_PLACES = 6  # of a number, that are tried
_FAR = 1.3  # how far, in em, a number may move from its ring; a line then leads to it
_FAR_DETOUR = 2.5  # that is as bad as this much covered line
_WAYS = [(-0.71, -0.71), (-0.71, 0.71), (0.71, -0.71), (0.71, 0.71), (0, -1), (0, 1), (-1, 0), (1, 0)]


def paint_pies(pen: Pen) -> list[tuple[Pie, Box]]:
    shown = [pie for pie in pen.scene.pies if pen.shown(pie.x, pie.y)]
    if not shown:
        return []
    places = pen.place([pie.x for pie in shown], [pie.y for pie in shown])
    (x, y), em = places.T, pen.sheet.text
    across, down = pies.half_size(shown, x, y, pen.scene.pie_height * pen.sheet.pitch, em)
    edge = None if shown[0].shares else pen.muted
    for rank, (colour, corners) in enumerate(pies.pieces(shown, x, y, across, down).items()):
        pen.canvas.polygons(corners, colour, edge, 0.25, Layer(MARKS, f"pies-{rank}"))
    centres, gap = list(zip(shown, places, strict=True)), pies.FLAG * em
    outlines = [pies.outline(pie, across, down) + centre for pie, centre in centres]
    pen.canvas.polygons(outlines, None, pen.muted, 0.25, Layer(MARKS, "pie-edges"))
    for rank, flag in enumerate(dict.fromkeys(pie.flag for pie in shown if pie.flag)):
        around = [pies.outline(pie, across + gap, down + gap) + at for pie, at in centres if pie.flag == flag]
        layer = Layer(MARKS, f"pie-flags-{rank}" if rank else "pie-flags")
        pen.canvas.polygons(around, None, flag, 0.13 * em, layer)
    sizes = {False: (across, down), True: (across + gap, down + gap)}
    return [(pie, Box(x, y, *sizes[bool(pie.flag)])) for pie, (x, y) in centres]


def paint_labels(pen: Pen, marks: Floats, drawn_pies: Sequence[tuple[Pie, Box]]) -> int:
    """Write the numbers, the pies' texts and the supports. Returns how many texts found no place."""
    sheet, size = pen.sheet, pen.small
    wanted: list[tuple[Box, int, Sequence[Piece], bool]] = [
        (box, int(pie.x), [(pie.text, pen.muted)], True) for pie, box in drawn_pies if pie.text
    ]
    for support in pen.scene.supports:
        if pen.shown(support.x, support.top):
            top, bottom = pen.y(np.array([support.top, support.bottom]))
            fork = Box(float(sheet.x(support.x)), (top + bottom) / 2, 0, (bottom - top) / 2)
            wanted.append((fork, int(support.x), support.pieces, support.right))
    if not (wanted or pen.scene.numbers):
        return 0
    room = Room(pen, marks)
    for _, box in drawn_pies:
        room.take(box)
    _paint_numbers(pen, room)
    placed = []
    for at, column, pieces, right in wanted:
        width = sum(pen.face.width(text) for text, _ in pieces) * size
        if found := room.place(room.beside(at, width, right), column):
            placed.append(found)
            pen.pieces(found.x - found.across, found.y, pieces, size)
    corners = np.array([(-1, -0.72), (1, -0.72), (1, 0.72), (-1, 0.72)])
    behind = [corners * (box.across, box.down) + (box.x, box.y) for box in placed]
    pen.canvas.polygons(behind, "#ffffff", None, HAIR, Layer(OVER, "behind-supports"))
    return len(wanted) - len(placed)


def _pill(box: Box) -> Floats:
    """Return the corners of a box with round ends."""
    straight = np.array([box.across - box.down, 0])
    ends = [pies.arc(0, 0.5) * box.down + straight, pies.arc(0.5, 1) * box.down - straight]
    return np.asarray(np.concatenate(ends) + np.array([box.x, box.y]))


def _paint_numbers(pen: Pen, room: Room) -> None:
    pills, lines = [], []
    for number in pen.scene.numbers:
        places = [place for place in number.places if pen.shown(*place)][:_PLACES]
        points = pen.place(*np.array(places).reshape(-1, 2).T).tolist()
        if box := points and room.place(_around(pen, number, points), None):
            pills.append(_pill(box))
            pen.text(box.x, box.y, [str(number.number)], "#ffffff", 0.5, size=pen.small)
            if box.leads_to:
                lines.append((box.x, box.leads_to[0], box.y, box.leads_to[1]))
    if pills:
        colour, ends = pen.scene.numbers[0].colour, np.array(lines).reshape(-1, 4)
        x, y = broken(ends[:, :2]), broken(ends[:, 2:])
        pen.canvas.line(x, y, colour, 0.35, layer=Layer(MARKS, "to-numbers"))
        pen.canvas.polygons(pills, colour, None, HAIR, Layer(MARKS, "differences"))


def _around(pen: Pen, number: Number, points: Sequence[tuple[float, float]]) -> Iterator[Box]:
    """Yield the places for a number: those that touch one of its rings, then those further off."""
    down, radius = _PILL * pen.small, pen.ring / 2
    across = max(down, (pen.face.width(str(number.number)) / 2 + 0.25) * pen.small)
    for steps in range(4):
        reach = radius + down + (0.15 + steps * _FAR) * pen.small
        for x, y in points:
            for right, below in _WAYS:
                middle = x + right * reach + np.sign(right) * (across - down), y + below * reach
                edge = (x + right * radius, y + below * radius) if steps else None
                yield Box(*middle, across, down, steps * _FAR_DETOUR, edge)
