"""Where callouts go on paper: at their branches, or led to them, and never on ink. Lengths are in points.

Each fork has a gap between two rows to itself, and no line runs in that gap to the right of it. A folded tip
has the room after its name. So where a row is as tall as a callout, and the right margin holds one of each
kind, every callout has a place.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .scene import Callout
from .typesetting import Width

Point = tuple[float, float]
Leader = tuple[Point, Point]  # from the branch to the callout

ONE_ROW = 8  # of cells; more make a block
_SQUEEZED = 0.78  # the least share of its size to which a block shrinks
_BLOCK = 3  # times as wide as tall, or somewhat more
# In the size of a callout's text:
_CELL = {1: 0.95, 2: 0.75}  # the side of a cell, by the rows of cells
_SMALL_CELL = 0.62
DOT = 0.66
CLEAR = 0.16  # around a callout
SHADE = 0.08  # on either side of a piece with a colour behind it
_HEIGHT = 1.0
_BEFORE_FORK = 0.12
_BEFORE_GAP = 0.7  # from a fork, or from the ink after it, to a callout in its gap
_APART = 0.45  # from all else, for a callout that is longer than its branch and has no leader
_CROSSING = 2.5  # a leader that crosses a line is as bad as one this much longer
_INTO_FORK = 1.5  # and so is one that leads into the fork, as a branch would
_ASTRAY = 6  # or one that leads askew to the right, or to a place that seems another branch's
_AFTER_NAME = 4  # a tip takes the place after its name rather than a leader this long
_LENGTHS = (1.1, 1.7, 2.4, 3.2, 4.2, 5.5, 7, 8.5, 10, 12, 14, 17, 20, 24)
_WAYS = [
    (math.cos(angle), way * math.sin(angle))
    for angle in map(math.radians, (140, 160, 115, 150, 170, 128, 40, 20, 65))
    for way in (-1, 1)
]


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def grown(self, across: float, down: float) -> "Rect":
        return Rect(self.left - across, self.top - down, self.right + across, self.bottom + down)

    def meets(self, other: "Rect") -> bool:
        left, top, right, bottom = other
        return self[0] < right and left < self[2] and self[1] < bottom and top < self[3]

    def cuts(self, line: Leader) -> bool:
        (x0, y0), (x1, y1) = line
        if not self.meets(_around(line)):
            return False
        sides = [(x - x0) * (y1 - y0) - (y - y0) * (x1 - x0) for x in self[::2] for y in self[1::2]]
        return min(sides) < 0 < max(sides)


class Placed(NamedTuple):
    callout: Callout
    box: Rect
    leader: Leader | None = None


class Wanted(NamedTuple):
    """A callout, and its branch on the page."""

    callout: Callout
    start: float
    fork: float
    y: float
    width: float
    height: float
    name_end: float | None  # of a tip


def block_rows(cells: int) -> int:
    return 1 if cells <= ONE_ROW else max(math.isqrt(cells // _BLOCK), 2)


def sure_row(rows: int, whole: bool = False) -> float:
    """Return the height of a row with which callouts of so many rows of cells all have a place."""
    return max(_HEIGHT, _block_height(rows) * (1 if whole else _SQUEEZED)) + 2.2 * CLEAR


def _block_height(rows: int) -> float:
    return rows * _CELL.get(rows, _SMALL_CELL)


def extent(callout: Callout, width: Width, between_lines: float = math.inf) -> tuple[float, float]:
    """Return the width and the height, in the size of its text. Cells shrink to fit between two lines."""
    if rows := len(callout.cells):
        whole = _block_height(rows)
        height = min(max(between_lines - 2.1 * CLEAR, _SQUEEZED * whole), whole)
        return height / rows * len(callout.cells[0]), height
    return sum(width(text) + 2 * SHADE * bool(behind) for text, _, behind in callout.pieces), _HEIGHT


def _around(line: Leader) -> Rect:
    (x0, y0), (x1, y1) = line
    return Rect(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _cross(one: Leader, other: Leader) -> bool:
    def parts(line: Leader, ends: Leader) -> bool:
        (x0, y0), (x1, y1) = line
        first, second = ((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0) for x, y in ends)
        return first * second < 0

    return parts(one, other) and parts(other, one)


class _Bands(defaultdict[int, list[Rect]]):
    """Rectangles, by the bands of the page that they touch."""

    def __init__(self, height: float, rects: Iterable[Rect] = ()) -> None:
        super().__init__(list)
        self.height = height
        for rect in rects:
            self.add(rect)

    def _of(self, rect: Rect) -> range:
        return range(int(rect.top // self.height), int(rect.bottom // self.height) + 1)

    def add(self, rect: Rect) -> None:
        for band in self._of(rect):
            self[band].append(rect)

    def meeting(self, rect: Rect) -> set[Rect]:
        left, top, right, bottom = rect
        return {
            own
            for band in self._of(rect)
            for own in self[band]
            if own[0] < right and left < own[2] and own[1] < bottom and top < own[3]
        }


class Placer:
    """A leader may cross `lines`, though it had better not. Nothing touches `solids`, such as names."""

    def __init__(self, lines: Iterable[Rect], solids: Iterable[Rect], frame: Rect, size: float) -> None:
        self.lines, self.solids = _Bands(2 * size, lines), _Bands(2 * size, solids)
        self.frame, self.size, self.clear = frame, size, CLEAR * size
        self.reaches = _Bands(2 * size)  # each around a callout and its leader
        self.placed: dict[Rect, tuple[Wanted, Placed]] = {}

    def place(self, wanted: Sequence[Wanted], every: bool = True) -> list[Placed] | None:
        """Return a place for `every` one, or else None. The first have the first choice."""
        waiting = [own for own in wanted if not self._take(own, self._at_branch(own, overhang=False))]
        waiting = [own for own in waiting if not self._take(own, self._at_branch(own, overhang=True))][::-1]
        settled: set[Placed] = set()
        if not every:  # far from its branch, among rows so thin, it would say nothing
            waiting.clear()
        while waiting:
            own = waiting.pop()
            if self._take(own, self._led(own)):
                continue
            # It takes its own place for good, and those in the way look again. A fork gives way to a tip.
            is_tip = own.name_end is not None
            if not (last := self._own_place(own)):
                return None
            for reach in self._in_the_way(last):
                other, place = self.placed.pop(reach)
                if place in settled and not is_tip:
                    return None
                waiting.append(other)
            settled.add(last)
            self._take(own, last)
            if is_tip:
                self.solids.add(last.box.grown(1.05 * self.clear, 1.05 * self.clear))
        return [place for _, place in self.placed.values()]

    def _take(self, own: Wanted, place: Placed | None) -> bool:
        if place:
            (x, y), box = place.leader[0] if place.leader else place.box[:2], place.box
            reach = Rect(min(x, box.left), min(y, box.top), max(x, box.right), max(y, box.bottom))
            self.reaches.add(reach)
            self.placed[reach] = own, place
        return bool(place)

    def _in_the_way(self, place: Placed) -> list[Rect]:
        box, leader = place.box.grown(2 * self.clear, 2 * self.clear), place.leader
        near = self.reaches.meeting(box)
        if leader:
            near |= self.reaches.meeting(_around(leader).grown(self.clear, self.clear))

        def clashes(other: Placed) -> bool:
            return (
                box.meets(other.box)
                or bool(other.leader and box.cuts(other.leader))
                or bool(leader and other.box.grown(self.clear, self.clear).cuts(leader))
                or bool(leader and other.leader and _cross(leader, other.leader))
            )

        return sorted(reach for reach in near if reach in self.placed and clashes(self.placed[reach][1]))

    def _ink(self, box: Rect) -> set[Rect]:
        box = box.grown(0.99 * self.clear, 0.99 * self.clear)
        return self.lines.meeting(box) | self.solids.meeting(box)

    def _is_inside(self, box: Rect) -> bool:
        left, top, right, bottom = self.frame
        return left <= box.left and box.right <= right and top <= box.top and box.bottom <= bottom

    def _is_free(self, place: Placed) -> bool:
        return self._is_inside(place.box) and not self._ink(place.box) and not self._in_the_way(place)

    def _at_branch(self, own: Wanted, overhang: bool) -> Placed | None:
        """Above the branch or below it, and up to its fork."""
        point = Rect(own.fork, own.y, own.fork, own.y).grown(1e-3, 1e-3)
        half = max(
            (min(r.right - r.left, r.bottom - r.top) / 2 for r in self.lines.meeting(point)), default=0
        )
        right, lift = own.fork - half - self.clear - _BEFORE_FORK * self.size, half + self.clear
        if not overhang and right - own.width < own.start:
            return None
        for top in (own.y - lift - own.height, own.y + lift):
            place = Placed(own.callout, Rect(right - own.width, top, right, top + own.height))
            # Close to another branch, it would seem to be that one's.
            beyond = _APART * self.size * (-1 if top < own.y else 1)
            further = place.box._replace(top=top + beyond, bottom=top + own.height + beyond)
            if self._is_free(place) and not (overhang and self.lines.meeting(further)):
                return place
        return None

    def _led(self, own: Wanted) -> Placed | None:
        best, least = None, math.inf
        if (last := self._own_place(own)) and not self._in_the_way(last):
            best, least = (
                last,
                (last.box.left - own.fork) / self.size + _INTO_FORK if last.leader else _AFTER_NAME,
            )
        for length, place, leader in self._around_branch(own):
            if length >= least:
                break
            if self._is_free(place):
                (x0, y0), (x1, y1) = leader
                share = 0.25 / length  # it starts on its own branch
                rest = (x0 + share * (x1 - x0), y0 + share * (y1 - y0)), (x1, y1)
                if any(solid.cuts(rest) for solid in self.solids.meeting(_around(rest))):
                    continue
                crossed = sum(line.cuts(rest) for line in self.lines.meeting(_around(rest)))
                astray = (x1 > x0) + bool(self.lines.meeting(place.box.grown(self.size, _APART * self.size)))
                if (cost := length + _CROSSING * crossed + _ASTRAY * astray) < least:
                    best, least = place, cost
        return best

    def _around_branch(self, own: Wanted) -> Iterator[tuple[float, Placed, Leader]]:
        start = max((own.start + own.fork) / 2, own.fork - self.size), own.y
        for length in _LENGTHS:
            for across, down in _WAYS:
                x, y = start[0] + across * length * self.size, own.y + down * length * self.size
                left = x + self.clear if across > 0 else x - self.clear - own.width
                # A tall one is met near its corner.
                top = y - self.size / 2 if down > 0 else y + self.size / 2 - own.height
                box = Rect(left, top, left + own.width, top + own.height)
                yield length, Placed(own.callout, box, (start, (x, y))), (start, (x, y))

    def _own_place(self, own: Wanted) -> Placed | None:
        """That which no other callout has a claim to, though one may stand there."""
        if own.name_end is None:
            return self._in_gap(own)
        left = own.name_end + 0.5 * self.size
        box = Rect(left, own.y - own.height / 2, left + own.width, own.y + own.height / 2)
        return Placed(own.callout, box) if self._is_inside(box) and not self._ink(box) else None

    def _in_gap(self, own: Wanted) -> Placed | None:
        """To the right of the fork, past all ink."""
        left = own.fork + _BEFORE_GAP * self.size
        while left + own.width <= self.frame.right:
            box = Rect(left, own.y - own.height / 2, left + own.width, own.y + own.height / 2)
            if not (ink := self._ink(box)):
                leader = (own.fork, own.y), (left - self.clear, own.y)
                place = Placed(own.callout, box, leader)
                barred = any(solid.cuts(leader) for solid in self.solids.meeting(_around(leader)))
                return place if self._is_inside(box) and not barred else None
            left = max(rect.right for rect in ink) + _BEFORE_GAP * self.size
        return None
