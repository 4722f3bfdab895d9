"""What is printed among the branches: pies, the numbers of differences, and supports."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from .._trees.tree import Floats
from . import pies
from .canvas import MARKS, OVER, Layer
from .pen import HAIR, Pen
from .placing import DIGIT, WAYS, Box, Room
from .scene import Number, Pie, Piece, Support, broken
from .typesetting import LINE

_PILL = 0.6  # half the height of a number's mark, in em
_PLACES = 6  # of a number, that are tried
_FAR = 1.3  # how far, in em, a number may move from its ring; a line then leads to it
_FAR_DETOUR = 2.5  # that is as bad as this much covered line
# In turn for supports: the lengths of leaders from their branches, in em, and whether those may cross lines.
_TURNS = [((0.0,), False), ((0.8, 1.4), False), ((0.8, 1.4, 2.2, 3.2), True)]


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
    shown = [support for support in pen.scene.supports if pen.shown(support.x, support.top)]
    for support in (own for own in shown if not own.along):
        top, bottom = pen.y(np.array([support.top, support.bottom]))
        fork = Box(float(sheet.x(support.x)), (top + bottom) / 2, 0, (bottom - top) / 2)
        wanted.append((fork, int(support.x), support.pieces, support.right))
    if not (wanted or shown or pen.scene.numbers):
        return 0
    room = Room(pen, marks)
    for _, box in drawn_pies:
        room.take(box)
    at_conflicts = [own for own in shown if own.along]
    placed = _paint_clear(pen, room, at_conflicts)
    _paint_numbers(pen, room)
    for at, column, pieces, right in wanted:
        width = sum(pen.face.width(text) for text, _ in pieces) * size
        if found := room.place(room.beside(at, width, right), column):
            placed.append(found)
            pen.pieces(found.x - found.across, found.y, pieces, size)
    corners = np.array([(-1, -0.72), (1, -0.72), (1, 0.72), (-1, 0.72)])
    behind = [corners * (box.across, box.down) + (box.x, box.y) for box in placed]
    pen.canvas.polygons(behind, "#ffffff", None, HAIR, Layer(OVER, "behind-supports"))
    return len(wanted) + len(at_conflicts) - len(placed)


def _paint_clear(pen: Pen, room: Room, supports: Sequence[Support]) -> list[Box]:
    """Write supports clear of all ink: first those that have room at their branches, then with leaders."""
    placed, leaders = [], defaultdict(list)
    dense = pen.sheet.pitch < pen.small / 2  # a leader would seem to end at any of several branches
    for lengths, may_cross in _TURNS[:1] if dense else _TURNS:
        waiting, supports = supports, list[Support]()
        for own in waiting:
            if not (box := room.place_clear(_near_branch(pen, own, lengths), int(own.x), may_cross)):
                supports.append(own)
                continue
            placed.append(box)
            pen.pieces(box.x - box.across, box.y, own.pieces, pen.small)
            if box.leads_to:
                leaders[own.pieces[0][1]].append((box.x, box.leads_to[0], box.y, box.leads_to[1]))
    for rank, (colour, ends) in enumerate(leaders.items()):
        x, y = map(broken, np.hsplit(np.array(ends), 2))
        pen.canvas.line(x, y, colour, 0.25, layer=Layer(OVER, f"to-supports-{rank}"))
    return placed


def _near_branch(pen: Pen, support: Support, leaders: Sequence[float]) -> Iterator[Box]:
    """Yield the places before the fork, then those along the branch, for each length of a leader."""
    size, across = pen.small, pen.face.width(support.text) * pen.small / 2
    fork, *points = pen.place(*np.transpose(support.along)).tolist()
    lanes, back = (support.bottom - support.top) * pen.sheet.pitch, -0.3 if support.right else 0.3
    places = [*product([(back, -1), (back, 1)], [fork]), *product([(0, -1), (0, 1), *WAYS[:4]], points)]
    for length, ((right, below), (x, y)), lane in product(leaders, places, sorted({0, lanes})):
        reach = pen.line / 2 + (0.24 + length) * size
        middle = x + right * reach + np.sign(right) * across
        height = y + below * (reach + lane) + np.sign(below) * DIGIT * size
        yield Box(middle, height, across, LINE * size / 2, 0, (x, y) if length else None)


def _pill(box: Box) -> Floats:
    """Return the corners of a box with round ends."""
    straight = np.array([box.across - box.down, 0])
    ends = [pies.arc(0, 0.5) * box.down + straight, pies.arc(0.5, 1) * box.down - straight]
    return np.asarray(np.concatenate(ends) + np.array([box.x, box.y]))


def _as_rank(number: Number) -> str:
    """On paper there is no list beside it, and a bare 65 or 100 would be read as a support."""
    return f"#{number.number}" if number.number > 9 else str(number.number)


def _paint_numbers(pen: Pen, room: Room) -> None:
    pills, lines = [], []
    for number in pen.scene.numbers:
        places = [place for place in number.places if pen.shown(*place)][:_PLACES]
        points = pen.place(*np.array(places).reshape(-1, 2).T).tolist()
        if box := points and room.place(_around(pen, number, points), None):
            pills.append(_pill(box))
            pen.text(box.x, box.y, [_as_rank(number)], "#ffffff", 0.5, size=pen.small)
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
    across = max(down, (pen.face.width(_as_rank(number)) / 2 + 0.25) * pen.small)
    for steps in range(4):
        reach = radius + down + (0.15 + steps * _FAR) * pen.small
        for x, y in points:
            for right, below in WAYS:
                middle = x + right * reach + np.sign(right) * (across - down), y + below * reach
                edge = (x + right * radius, y + below * radius) if steps else None
                yield Box(*middle, across, down, steps * _FAR_DETOUR, edge)
