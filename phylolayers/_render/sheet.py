"""Fitting a scene onto paper: text size, row height, columns and pages. Lengths are in points."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .._errors import InputError
from .._notes import Remedy
from .._options import Style
from .._tree import Floats
from .fonts import Typeface
from .scene import Key, Name, Scene

MM = 72 / 25.4
LINE = 1.16  # the least distance between two lines of text, in em
SIGN = 2.6  # the room for a legend's sign, in em
_LEAST_TREE_SHARE = 0.3  # of the width; long names wrap to leave it
_TALLEST_PDF_MM = 5000  # readers refuse pages over 200 inches


@dataclass(frozen=True)
class Preset:
    width_mm: float
    most_height_mm: float
    least_pt: float
    most_pt: float
    dpi: float
    fills: bool = False  # the height is exact, not only a bound


PRESETS = {
    "auto": Preset(183, math.inf, 8, 8, 300),
    "nature-single": Preset(89, 170, 5, 7, 600),
    "nature-double": Preset(183, 170, 5, 7, 600),
    "plos": Preset(190.5, 222.3, 8, 10, 300),
    "slide": Preset(338.67, 190.5, 8, 18, 144, fills=True),
}


@dataclass(frozen=True, eq=False)
class Sheet:
    width: float
    height: float
    text: float
    least_text: float
    pitch: float  # from one row to the next
    top: float  # of the first row's band
    edges: Floats  # of the columns
    crop: tuple[float, float]  # the part of the scene's x that is shown
    pages: tuple[tuple[float, float], ...]  # the part of the scene's y on each
    names: Sequence[tuple[Name, list[str]]]  # each with its lines
    headings: Sequence[list[str]]
    ruler_titles: Sequence[list[str]]
    legend: Sequence[tuple[float, float, Key, list[str]]]  # where each key starts, from the legend's top left
    legend_top: float

    def x(self, x: Floats | float) -> Floats:
        """Return the place of a scene's x. A column that is cut goes on at the same scale."""
        knots = np.clip(np.arange(len(self.edges)), *self.crop)
        inside = np.interp(x, knots, self.edges)
        widths, parts = np.diff(self.edges), np.diff(knots)
        left, right = (widths[shown] / parts[shown] for shown in np.flatnonzero(parts)[[0, -1]])
        return np.asarray(inside + np.minimum(x - knots[0], 0) * left + np.maximum(x - knots[-1], 0) * right)


def fit(scene: Scene, style: Style, face: Typeface, pdf: bool = False) -> Sheet:
    """Choose the largest text at which every row fits, or say how many would."""
    preset = PRESETS[style.preset]
    least = style.text_pt or (
        5 if style.preset == "auto" and (style.width_mm or style.height_mm) else preset.least_pt
    )
    sizes = [style.text_pt] if style.text_pt else np.arange(preset.most_pt, least - 0.1, -0.25).tolist()
    tallest = (style.height_mm or preset.most_height_mm) * MM
    paged = pdf and (style.pages or math.isinf(tallest))
    if pdf and math.isinf(tallest):
        tallest = (297 if style.pages else _TALLEST_PDF_MM) * MM
    fitter = _Fitter(scene, style, face, tallest, least)
    # Names wrap only where even the smallest text leaves the trees too little room.
    for size, share in [(size, 0.5) for size in sizes] + [(least, _LEAST_TREE_SHARE)]:
        if fitter.tree_share(size) >= share and (sheet := fitter.sheet(size)) and len(sheet.pages) == 1:
            return sheet
    sheet = fitter.sheet(least)
    if sheet is None:
        raise InputError(
            f"At {least:g} pt this figure's columns and legend are past the limit of the page. Choose a "
            "larger one."
        )
    if len(sheet.pages) > 1 and not paged:
        raise InputError(
            f"With {fitter.rows:,.0f} rows the figure is past the limit of this page: at {least:g} pt, the "
            f"smallest text, {fitter.capacity:,} would fit.",
            "limit",
            [
                Remedy("Fold what agrees", {"fold": True}),
                Remedy("Take a taller page", {"height_mm": math.ceil(fitter.needed / MM)}),
                Remedy("Write a PDF of several pages", {"pages": True}),
            ],
        )
    return sheet


class _Fitter:
    """What does not depend on the text size, measured once."""

    def __init__(self, scene: Scene, style: Style, face: Typeface, tallest: float, least: float) -> None:
        self.scene, self.style, self.face, self.tallest, self.least = scene, style, face, tallest, least
        left, right, top, bottom = style.window or (0, len(scene.columns), -0.5, scene.rows - 0.5)
        # Only the trees' columns are cut; the narrow ones are shown whole.
        left, right = max(left, 0), min(right, len(scene.columns))
        self.top, self.bottom = max(math.ceil(top), 0) - 0.5, min(math.floor(bottom), scene.rows - 1) + 0.5
        if left >= right or self.top >= self.bottom:
            raise InputError("The chosen part of the picture is empty.")
        left = left if scene.columns[int(left)].share else math.floor(left)
        right = right if scene.columns[math.ceil(right) - 1].share else math.ceil(right)
        self.crop = (left, right)
        self.rows = self.bottom - self.top
        shown = np.diff(np.clip(np.arange(len(scene.columns) + 1), left, right))
        self.names = [name for name in scene.names if shown[name.column] and self.top < name.y < self.bottom]
        self.name_ems = np.zeros(len(shown))
        for name in self.names:
            self.name_ems[name.column] = max(self.name_ems[name.column], face.width(name.text))
        self.ems = np.array([column.em for column in scene.columns]) * shown
        self.shares = np.array([column.share for column in scene.columns]) * shown
        preset = PRESETS[style.preset]
        self.width = (style.width_mm or preset.width_mm) * MM
        if style.preset == "auto" and not style.width_mm:
            text = (self.ems.sum() + self.name_ems.sum()) * (style.text_pt or preset.most_pt)
            self.width = min(max(self.width, text / 0.48), _TALLEST_PDF_MM * MM)
        self.fills = bool(preset.fills or style.height_mm)
        self.margin = (8 if preset.fills else 1.5) * MM
        self.capacity, self.needed = 0, 0.0

    def tree_share(self, size: float) -> float:
        return float(1 - ((self.ems.sum() + self.name_ems.sum()) * size + 2 * self.margin) / self.width)

    def sheet(self, size: float) -> Sheet | None:
        inner = self.width - 2 * self.margin
        for_names = (inner - _LEAST_TREE_SHARE * self.width) / size - self.ems.sum()
        name_ems = self.name_ems
        if name_ems.sum() > for_names + 1e-6:
            # Once names wrap anyway, the trees may as well have half of the width.
            for_names = max(for_names - 0.15 * self.width / size, min(for_names, 12))
            name_ems = np.minimum(name_ems, for_names / np.count_nonzero(name_ems))
            if for_names < 3 * np.count_nonzero(name_ems):
                return None
        names = [(name, wrapped(name.text, name_ems[name.column], self.face)) for name in self.names]
        fixed = (self.ems + name_ems) * size
        widths = fixed + self.shares / (self.shares.sum() or 1) * (inner - fixed.sum())
        edges = self.margin + np.concatenate([[0], np.cumsum(widths)])

        def over(x: float, text: str) -> list[str]:
            return wrapped(text, max(widths[min(int(x), len(widths) - 1)] / size, 1), self.face)

        scene = self.scene
        headings = [over(heading.x, heading.text) for heading in scene.headings]
        titles = [over(ruler.ticks[0][0] / 2 + ruler.ticks[-1][0] / 2, ruler.title) for ruler in scene.rulers]
        legend, legend_height = self._legend(size, inner)
        above = self.margin + size * (LINE * max(map(len, headings), default=0) + 0.5)
        rulers = size * (2.2 + LINE * max(map(len, titles))) if titles else 0
        below = rulers + legend_height + self.margin + 0.5 * size
        tightest = size * (LINE * max((len(lines) for _, lines in names), default=1))
        room = self.tallest - above - below
        self.capacity = int(min(room / tightest, 1e9))
        self.needed = above + below + self.rows * tightest
        if self.capacity < 1:
            return None
        count = math.ceil(self.rows / self.capacity)
        per_page = math.ceil(self.rows / count)
        # Room for the lanes, and for a few rows not to look squashed.
        easy = max(
            tightest + 0.4 * size, 0.2 * size / scene.lane_gap, min(2.6 * size, 0.4 * inner / per_page)
        )
        easy *= 1.4 if scene.supports else 1
        pitch = room / per_page if self.fills else min(room / per_page, easy)
        cuts = [min(self.top + page * per_page, self.bottom) for page in range(count + 1)]
        bottom = above + pitch * per_page
        return Sheet(
            width=self.width,
            height=bottom + below,
            text=size,
            least_text=self.least,
            pitch=pitch,
            top=above,
            edges=edges,
            crop=self.crop,
            pages=tuple(pairwise(cuts)),
            names=names,
            headings=headings,
            ruler_titles=titles,
            legend=legend,
            legend_top=bottom + rulers + 1.2 * size,
        )

    def _legend(self, size: float, inner: float) -> tuple[list[tuple[float, float, Key, list[str]]], float]:
        """Flow the keys into lines. Returns them with their places, and the legend's height."""
        placed, y = [], 0.0
        for keys in filter(None, self.scene.legend if self.style.legend else []):
            x, depth = 0.0, 1
            for key in keys:
                sign = 0 if key.sign == "none" else SIGN
                lines = wrapped(key.text, inner / size - sign, self.face)
                width = (sign + max(map(self.face.width, lines))) * size
                if x and x + width > inner:
                    x, y, depth = 0.0, y + size * (LINE * depth + 0.25), 1
                placed.append((self.margin + x, y, key, lines))
                x, depth = x + width + 1.3 * size, max(depth, len(lines))
            y += size * (LINE * depth + 0.35)
        return placed, y + 0.7 * size if placed else 0


def wrapped(text: str, most_em: float, face: Typeface) -> list[str]:
    """Break a text into lines of at most that width, at blanks and underscores where it has any."""
    if face.width(text) <= most_em + 1e-6:
        return [text]
    characters = int(len(text) * most_em / face.width(text)) + 2
    while True:
        # textwrap breaks after hyphens and at blanks only, so a blank marker follows each other separator.
        marked = text.translate({ord(mark): mark + "\v" for mark in "_/|"})
        lines = [
            line.replace("\v", "")
            for line in textwrap.wrap(marked, max(characters, 1), expand_tabs=False, replace_whitespace=False)
        ]
        if characters <= 1 or all(face.width(line) <= most_em for line in lines):
            return lines or [""]
        characters -= 1
