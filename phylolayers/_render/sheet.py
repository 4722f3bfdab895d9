"""Fitting a scene onto paper: text size, row height, columns and pages. Lengths are in points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from .._messages.notes import InputError, Remedy
from .._messages.words import counted
from .._options import Options, Style
from .._trees.comparison import Comparison
from .._trees.tree import Floats
from .legend import likely_legend
from .presets import MM, Page, page_of
from .scene import Key, Name, Scene
from .typesetting import LINE, abridged, flowed, shortened, tags_width, wrapped

if TYPE_CHECKING:  # counting rows does without the fonts, which are slow to load
    from .fonts import Typeface

_LEAST_TREE_SHARE = 0.3  # of the width; long names wrap to leave it
_TALLEST_PDF_MM = 5000  # readers refuse pages over 200 inches
_A4_MM = 297
_FEWEST_ROWS = 4  # that a comparison can be fitted to
_MOST_LEGEND_SHARE = 0.4  # of the height of a page that is fitted
_SMALLEST_SHARE = 0.5  # of the preset's least text, as the last resort of a page that is fitted
# In em:
_TIGHTEST_ROW = 1.12  # the font's ascent and descent
_SQUEEZED_ROW = 1.02  # letters still keep clear of each other
_LEAST_NAME = 7  # names with less room are not worth writing
_TICKS = 2.2  # the height of a ruler without its title
_PADDING = 0.5  # above and below the rows
_LETTER = 0.5  # the mean width of a character, or a little more


@dataclass(frozen=True, eq=False)
class Sheet:
    scene: Scene
    style: Style
    face: "Typeface"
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
    notes: tuple[str, ...] = ()  # on what had to give way

    @cached_property
    def _scale(self) -> tuple[Floats, float, float]:
        """The scene's x at each edge, and the points for a unit of it in the first and last columns shown."""
        knots = np.clip(np.arange(len(self.edges), dtype=float), *self.crop)
        widths, parts = np.diff(self.edges), np.diff(knots)
        left, right = (widths[shown] / parts[shown] for shown in np.flatnonzero(parts)[[0, -1]])
        return knots, left, right

    def x(self, x: Floats | float) -> Floats:
        """Return the place of a scene's x. A column that is cut goes on at the same scale."""
        knots, left, right = self._scale
        inside = np.interp(x, knots, self.edges)
        return np.asarray(inside + np.minimum(x - knots[0], 0) * left + np.maximum(x - knots[-1], 0) * right)


def rows_on_page(style: Style, options: Options, whole: Comparison) -> int:
    """Return how many rows the page holds beside its legend, remarks, headings and ruler.

    It is known before folding. Where the figure then needs more room, `fit` makes that room.
    """
    page = page_of(replace(options, fit="page"), style)
    size = page.least_text
    height, width = ((side - 2 * page.margin) / size for side in (page.tallest, page.width))
    legend = flowed(likely_legend(whole, options, style), width, lambda text: _LETTER * len(text))
    ruler = _TICKS + LINE if options.layers == "lengths" else 0
    room = height - min(legend.height, _MOST_LEGEND_SHARE * height) - ruler - LINE - 2 * _PADDING
    return max(int(room / _TIGHTEST_ROW), _FEWEST_ROWS)


def fewer_rows(options: Options) -> list[Remedy]:
    """Return the ways to fewer rows that are not in use yet. Trees on different taxa have none."""
    if options.links or options.fit == "page":
        return []
    fit_page = Remedy("Fit it to the page", {"fit": "page"})
    folded = options.fold or options.fit or options.group_by or options.difference
    return [fit_page] if folded else [fit_page, Remedy("Fold what agrees", {"fold": True})]


def fit(scene: Scene, style: Style, face: "Typeface", pdf: bool = False) -> Sheet:
    """Choose the largest text at which every row fits, or say how many would."""
    page = page_of(scene.options, style)
    least = page.least_text
    paged = pdf and (style.pages or math.isinf(page.tallest))
    if pdf and math.isinf(page.tallest):
        page = replace(page, tallest=(_A4_MM if style.pages else _TALLEST_PDF_MM) * MM)
    fitter = _Fitter(scene, style, face, page)
    sizes = np.arange(page.most_text, least - 0.1, -0.25).tolist()
    # Names wrap only where even the smallest text leaves the trees too little room.
    tries = [(size, False) for size in sizes if fitter.tree_share(size) >= 0.5] + [(least, False)]
    if scene.options.fit == "page":
        tries += [(size, True) for size in np.linspace(least, _SMALLEST_SHARE * least, 11).tolist()]
    for size, tight in tries:
        if (sheet := fitter.sheet(size, tight)) and len(sheet.pages) == 1:
            return sheet
    sheet = fitter.sheet(least, tight=False)
    if sheet is None:
        raise InputError(
            f"At {least:g} pt this figure's columns and legend are past the limit of the page.",
            "limit",
            [*fewer_rows(scene.options)[:1], Remedy("Take a wider page", asks="width_mm")],
        )
    if len(sheet.pages) > 1 and not paged:
        remedies = [
            *fewer_rows(scene.options),
            Remedy("Take a taller page", {"height_mm": math.ceil(fitter.needed / MM)}),
            Remedy("Write a PDF of several pages", {"pages": True}),
        ]
        raise InputError(
            f"With {fitter.rows:,.0f} rows the figure is past the limit of this page: at {least:g} pt, the "
            f"smallest text, {fitter.capacity:,} would fit.",
            "limit",
            [
                remedy
                for remedy in remedies
                if not (style.pages and "pages" in remedy.changes)
                and remedy.changes.get("height_mm", 0) <= _TALLEST_PDF_MM
            ],
        )
    return sheet


class _Fitter:
    """What does not depend on the text size, measured once."""

    def __init__(self, scene: Scene, style: Style, face: "Typeface", page: Page) -> None:
        self.scene, self.style, self.face, self.page = scene, style, face, page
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
        self.lengths = [face.width(name.text) + tags_width(name.tags, face.width) for name in self.names]
        self.name_ems = np.zeros(len(shown))
        np.maximum.at(self.name_ems, [name.column for name in self.names], self.lengths)
        self.ems = np.array([column.em for column in scene.columns]) * shown
        self.shares = np.array([column.share for column in scene.columns]) * shown
        self.width = page.width
        if page.widens:
            text = (self.ems.sum() + self.name_ems.sum()) * page.most_text
            self.width = min(max(self.width, text / 0.48), _TALLEST_PDF_MM * MM)
        self.inner = self.width - 2 * page.margin
        self.capacity, self.needed = 0, 0.0

    def tree_share(self, size: float) -> float:
        return float((self.inner - (self.ems.sum() + self.name_ems.sum()) * size) / self.width)

    def _columns(self, size: float, tight: bool) -> tuple[Floats, Floats] | None:
        """Return each column's fixed width and the room for its names, in em."""
        room = (self.inner - _LEAST_TREE_SHARE * self.width) / size
        ems, name_ems = self.ems, self.name_ems.copy()
        if ems.sum() + name_ems.sum() <= room + 1e-6:
            return ems, name_ems
        named = np.flatnonzero(name_ems)
        if tight:
            ems = ems * min(1, 0.4 * room / (ems.sum() or 1))
            for_names = room - ems.sum()
            if for_names < _LEAST_NAME * len(named):
                name_ems[named[1:-1]] = 0
        else:
            # Once names wrap anyway, the trees may as well have half of the width.
            for_names = room - ems.sum()
            for_names = max(for_names - 0.15 * self.width / size, min(for_names, 12))
            if for_names < 3 * len(named):
                return None
        return ems, np.minimum(name_ems, for_names / max(np.count_nonzero(name_ems), 1))

    def _names(self, name_ems: Floats, tight: bool) -> tuple[list[tuple[Name, list[str]]], list[str]]:
        names, short, absent = [], set(), False
        for name, length in zip(self.names, self.lengths, strict=True):
            room = name_ems[name.column]
            if length <= room + 1e-6:
                names.append((name, [name.text]))
            elif room:
                for_text = room - tags_width(name.tags, self.face.width)
                kept, for_text = (name, for_text) if for_text > room / 3 else (replace(name, tags=()), room)
                if tight:
                    names.append((kept, [shortened(name.text, for_text, self.face.width)]))
                    short.add(name.text)
                else:
                    names.append((kept, wrapped(name.text, for_text, self.face.width)))
            else:
                absent = True
        notes = (
            [f"To fit the page, {counted(len(short), 'name was', 'names were')} shortened."] if short else []
        )
        if absent:
            notes.append("To fit the page, only the outer trees have names beside them.")
        return names, notes

    def sheet(self, size: float, tight: bool) -> Sheet | None:
        """With `tight`, text is cut where it would wrap, and the legend keeps to the room that is left."""
        scene, page, width = self.scene, self.page, self.face.width
        if (columns := self._columns(size, tight)) is None:
            return None
        names, notes = self._names(columns[1], tight)
        fixed = (columns[0] + columns[1]) * size
        widths = fixed + self.shares / (self.shares.sum() or 1) * (self.inner - fixed.sum())

        def over(x: float, text: str) -> list[str]:
            room = max(widths[min(int(x), len(widths) - 1)] / size, 1)
            return [shortened(text, room, width)] if tight else wrapped(text, room, width)

        headings = [over(heading.x, heading.text) for heading in scene.headings]
        titles = [over(ruler.ticks[0][0] / 2 + ruler.ticks[-1][0] / 2, ruler.title) for ruler in scene.rulers]
        above = page.margin + size * (LINE * max(map(len, headings), default=0) + _PADDING)
        rulers = size * (_TICKS + LINE * max(map(len, titles))) if titles else 0
        below = rulers + page.margin + _PADDING * size
        depth = max((len(lines) for _, lines in names), default=1)
        tightest = size * ((_SQUEEZED_ROW if tight else _TIGHTEST_ROW) + LINE * (depth - 1))
        left_over = (page.tallest - above - below - self.rows * tightest) / size if tight else math.inf
        remarks = [Key(" ".join(scene.remarks))] if scene.remarks else []
        legend = abridged(
            scene.legend if self.style.legend else [], remarks, self.inner / size, left_over, width
        )
        below += legend.height * size
        room = page.tallest - above - below
        self.capacity = int(min(room / tightest + 1e-9, 1e9))
        self.needed = above + below + self.rows * tightest
        if self.capacity < 1:
            return None
        count = math.ceil(self.rows / self.capacity)
        per_page = math.ceil(self.rows / count)
        # Room for the lanes, and for a few rows not to look squashed.
        easy = max(
            tightest + 0.44 * size, 0.2 * size / scene.lane_gap, min(2.6 * size, 0.4 * self.inner / per_page)
        )
        easy *= 1.4 if scene.supports or scene.pies else 1
        pitch = room / per_page if page.fills else min(room / per_page, easy)
        cuts = [min(self.top + number * per_page, self.bottom) for number in range(count + 1)]
        bottom = above + pitch * per_page
        if legend.abridged:
            notes.append("To fit the page, the legend was shortened.")
        if size < page.least_text:
            notes.append(f"To fit the page, the text has {size:.3g} pt in place of {page.least_text:g}.")
        return Sheet(
            scene=scene,
            style=self.style,
            face=self.face,
            width=self.width,
            height=bottom + below,
            text=size,
            least_text=min(page.least_text, size),
            pitch=pitch,
            top=above,
            edges=page.margin + np.concatenate([[0], np.cumsum(widths)]),
            crop=self.crop,
            pages=tuple(pairwise(cuts)),
            names=names,
            headings=headings,
            ruler_titles=titles,
            legend=[(page.margin + x * size, y * size, key, lines) for x, y, key, lines in legend.keys],
            legend_top=bottom + rulers + 1.2 * size,
            notes=tuple(notes),
        )
