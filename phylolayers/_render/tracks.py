"""Stacked shares along an axis, in print. `assets/picture-tracks.js` does the same on a screen."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._trees.tree import Floats, Ints
from .canvas import MARKS, UNDER, Layer
from .scene import Piece, Ruler, Sign
from .typesetting import shortened

if TYPE_CHECKING:
    from .pen import Pen

INSETS = 6.6  # their height, in em
_GRAIN = 0.2  # points; bars that are narrower are averaged
_INSET_GAP = 5  # em, at most


@dataclass(frozen=True, eq=False)
class Tracks:
    """Bars of stacked shares, in rows that share one axis and fill one column."""

    column: int
    span: tuple[float, float]  # of the axis
    title: str
    in_bases: bool
    height: float  # of the bars, in rows
    axis: bool  # each row has one from 0 to 1
    first: Ints  # row r has the bars from `first[r]` up to `first[r + 1]`
    left: list[float]  # lists, since a screen gets arrays with too few digits
    right: list[float]
    slack: float  # a bar is drawn on to the next, if that is no further
    shares: Floats  # a line for each bar, from the bottom; all 0 in a gap
    colours: tuple[str, ...]
    ids: Ints  # a click hands one to the page, unless it is 0
    raw: Floats  # on hover, each after its label
    labels: tuple[Piece, ...]
    marks: tuple[tuple[int, float, float], ...]  # a row, and the ends of a line above it
    insets: tuple[
        Sign, ...
    ]  # side by side on top. Points count from their top left, and texts start at theirs


def round_step(least: float) -> float:
    """Return the next of 1, 2, 5, 10, 20 and so on."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(times * power for times in (1, 2, 5, 10) if times * power >= least * (1 - 1e-9))


def ruler(tracks: Tracks) -> Ruler:
    start, end = tracks.span
    step = max(round_step((end - start) / 8), 1)
    size, unit = (
        (1e6, " (Mb)") if end > 1e6 and step >= 1e4 else (1e3, " (kb)") if step >= 1e3 else (1, " (bp)")
    )
    size, unit = (size, unit) if tracks.in_bases else (1, "")
    places = [n * step for n in range(math.ceil(start / step), math.floor(end / step) + 1)] or [start]
    ticks = (
        (tracks.column + min((at - start) / (end - start), 1 - 1e-9), f"{at / size:,.12g}") for at in places
    )
    return Ruler(tracks.title + unit, tuple(ticks), (tracks.column, tracks.column + 1))


def easy_pitch(rows: int) -> float:
    """Return the height of a row in em, where there is room."""
    return max(min(12, 26 / rows), 2.3)


def inset_widths(tracks: Tracks, width: Callable[[str], float]) -> Floats:
    """Return the room that each needs, in em."""
    return np.array([max(own.points[0][0] + width(own.text) for own in sign) + 0.6 for sign in tracks.insets])


def binned(left: Floats, right: Floats, shares: Floats, count: int) -> Floats:
    """Return the mean shares in each of `count` equal bins from 0 to 1. They are 0 where no bar reaches."""
    first = np.clip(np.floor(left * count + 0.5), 0, count - 1).astype(int)
    stop = np.clip(np.floor(right * count + 0.5), first + 1, count).astype(int)
    steps = np.zeros((count + 1, shares.shape[1]))
    np.add.at(steps, first, shares)
    np.subtract.at(steps, stop, shares)
    sums = np.cumsum(steps[:-1], axis=0).round(9)
    return np.asarray(sums / np.maximum(sums.sum(axis=1, keepdims=True), 1e-6))


def paint_tracks(pen: "Pen", tracks: Tracks) -> None:
    sheet, (start, end) = pen.sheet, tracks.span
    x0, x1 = sheet.edges[tracks.column : tracks.column + 2]
    left, right = ((np.array(own) - start) / (end - start) for own in (tracks.left, tracks.right))
    xs = np.linspace(x0, x1, min(int((x1 - x0) / _GRAIN), 10_000) + 1)
    for row in range(math.ceil(pen.first), math.ceil(pen.last)):
        own, foot = slice(*tracks.first[row : row + 2]), row + tracks.height / 2
        if own.start == own.stop:
            continue
        after = np.append(left[own][1:], np.inf)
        reach = np.where(
            after - right[own] <= tracks.slack / (end - start), np.maximum(after, right[own]), right[own]
        )
        tops = np.cumsum(binned(left[own], reach, tracks.shares[own], len(xs) - 1), axis=1)
        # Each layer is filled down to the foot, the highest first, so that no seam shows between them.
        for layer in reversed(np.flatnonzero(tracks.shares[own].any(axis=0)).tolist()):
            y = pen.y(foot - tracks.height * np.concatenate([[0], tops[:, layer], [0]]))
            steps = np.flatnonzero(np.abs(np.diff(y)) > 1e-6)
            corners = np.column_stack([np.repeat(xs[steps], 2), y[np.add.outer(steps, [0, 1]).ravel()]])
            name = Layer(UNDER, f"track-{row + 1}-{layer + 1}")
            if len(corners):
                pen.canvas.polygons([corners], tracks.colours[layer], None, 0, name)
        for share in (0, 0.5, 1) if tracks.axis else ():
            at = float(pen.y(foot - tracks.height * share))
            pen.canvas.line([x0 - 0.3 * sheet.text, x0], [at, at], pen.ink, 0.5)
            pen.text(x0 - 0.45 * sheet.text, at, [f"{share:g}"], pen.ink, 1, pen.small)
    for row, *ends in tracks.marks:
        if pen.first < row < pen.last:
            at = float(pen.y(row - tracks.height / 2)) - min(0.4 * sheet.text, 0.1 * sheet.pitch)
            line = np.interp(ends, tracks.span, (x0, x1))
            pen.canvas.line(line, [at, at], pen.ink, 0.2 * sheet.text, (), Layer(MARKS, "run"))
    _paint_insets(pen, tracks, x0)


def _paint_insets(pen: "Pen", tracks: Tracks, left: float) -> None:
    sheet, size = pen.sheet, pen.sheet.text
    needs = inset_widths(tracks, pen.face.width)
    x = left if sheet.edges[-1] - left >= needs.sum() * size else sheet.edges[0]
    y, spare = sheet.edges[0], (sheet.edges[-1] - x) / size - needs.sum()  # the margins are alike
    for at, (sign, room) in enumerate(
        zip(tracks.insets, needs + min(spare / len(needs), _INSET_GAP), strict=True)
    ):
        pen.sign(np.array([(x, y)]), tuple(part for part in sign if not part.text), f"topology-{at + 1}")
        for part in (part for part in sign if part.text):
            across, down = part.points[0]
            text = shortened(part.text, room - across - 0.3, pen.face.width)
            pen.text(x + across * size, y + down * size, [text], part.fill or pen.ink)
        x += room * size
