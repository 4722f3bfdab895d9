"""Fitting a scene onto paper: text size, row height, columns and pages. Lengths are in points."""

import math
import sys
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from .._messages.notes import InputError, Remedy
from .._messages.words import counted
from .._options import Style
from .._trees.tree import Floats
from . import grid, tracks
from .callouts import extent, sure_row
from .keys import keys_within
from .marked_tree import KEY_CELL, placed_callouts
from .presets import MM, Page, page_of
from .rulers import BANDS, upright_width
from .scene import Column, Key, Name, Scene
from .sheet import (
    BARE_TICKS,
    CALLOUT,
    LEAST_TREE_SHARE,
    PADDING,
    SCALE_BAR,
    TICKS,
    TIGHTEST_ROW,
    Sheet,
    fewer_rows,
    smaller,
)
from .typesetting import LINE, SIGN, Legend, abridged, in_lines, shortened, tags_width, wrapped

if TYPE_CHECKING:  # counting rows does without the fonts, which are slow to load
    from .fonts import Typeface

_TALLEST_PDF_MM = 5000  # readers refuse pages over 200 inches
_A4_MM = 297
_NAMELESS_MM = 225  # the most height of a figure without names, where no page is given
_LEAST_ROWS_SHARE = 0.2  # of the page's height, for rows without names
_SMALLEST_SHARE = 0.5  # of the preset's least text, as the last resort of a page that is fitted
# In em:
_SQUEEZED_ROW = 1.02  # letters still keep clear of each other
_EASY_CALLOUT_ROW, _EASY_GRID_ROW = 1.9, 1.7
_FRAME = 8  # about the most that margins, headings and rulers take of the height
_WIDEST_PLOT = 56
_LEAST_NAME = 7  # names with less room are not worth writing


def fit(scene: Scene, style: Style, face: "Typeface", pdf: bool = False) -> Sheet:
    """Choose the largest text at which every row fits, or say how many would."""
    page = page_of(scene.options, style)
    least = page.least_text
    paged = pdf and (style.pages or math.isinf(page.tallest))
    if scene.nameless and math.isinf(page.tallest):
        page = replace(page, tallest=max(_NAMELESS_MM * MM, page.width))
    if pdf and math.isinf(page.tallest):
        page = replace(page, tallest=(_A4_MM if style.pages else _TALLEST_PDF_MM) * MM)
    kind = _GridFitter if scene.grid else _CalloutFitter if scene.callouts else _Fitter
    kind = _TrackFitter if scene.tracks else _PlotFitter if scene.upright else kind
    fitter = kind(scene, style, face, page)
    fewer = [] if scene.grid or scene.upright or scene.tracks else fewer_rows(scene.options)
    sizes = np.arange(page.most_text, least - 0.1, -0.25).tolist()
    # Names wrap only where even the smallest text leaves the trees too little room.
    tries = [(size, False) for size in sizes if fitter.tree_share(size) >= 0.5] + [(least, False)]
    if scene.options.fit == "page":
        tries += [(size, True) for size in np.linspace(least, _SMALLEST_SHARE * least, 11).tolist()]
    for size, tight in tries:
        if (sheet := fitter.sheet(size, tight, paged=False)) and len(sheet.pages) == 1:
            return sheet
    sheet = fitter.sheet(least, tight=False, paged=paged)
    if (sheet is None or (len(sheet.pages) > 1 and not paged)) and any(
        column.spare for column in scene.columns
    ):
        columns = [Column() if column.spare else column for column in scene.columns]
        return fit(replace(scene, columns=columns), style, face, pdf)
    if sheet is None:
        raise InputError(
            f"At {least:g} pt this figure's columns and legend are past the limit of the page.",
            "limit",
            [*fewer[:1], Remedy("Take a wider page", asks="width_mm")],
        )
    if len(sheet.pages) > 1 and not paged:
        remedies = [
            *fewer,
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
        self.names = [name for name in self.names if name.text and (name.x is None or name.x >= left)]
        self.lengths = [face.width(name.text) + tags_width(name.tags, face.width) for name in self.names]
        self.name_ems = np.zeros(len(shown))
        np.maximum.at(self.name_ems, [name.column for name in self.names], self.lengths)
        self.ems = np.array([column.em for column in scene.columns]) * shown
        self.shares = np.array([column.share for column in scene.columns]) * shown
        self.width = page.width
        if page.widens:
            text = (self.ems.sum() + self.name_ems.sum()) * page.most_text
            self.width = min(max(self.width, text / 0.48), _TALLEST_PDF_MM * MM)
        self.spare = 0.0  # at the right of the columns
        self.capacity, self.needed = 0, 0.0
        # In em: the least height of a row, and the room above the rows and below them for more than text.
        self.least_row, self.head, self.foot = scene.least_row, 0.0, SCALE_BAR if scene.scale else 0.0
        self.padding, self.keys = PADDING, scene.legend if style.legend else []
        if style.legend and style.window:
            self.keys = keys_within(scene, (left, right, self.top, self.bottom))

    @property
    def inner(self) -> float:
        return self.width - 2 * self.page.margin - self.spare

    def tree_share(self, size: float) -> float:
        return float((self.inner - (self.ems.sum() + self.name_ems.sum()) * size) / self.width)

    def _columns(self, size: float, tight: bool) -> tuple[Floats, Floats] | None:
        """Return each column's fixed width and the room for its names, in em."""
        room = (self.inner - max(LEAST_TREE_SHARE * self.width, self.scene.least_width * size)) / size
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
            if self.scene.options.fit != "page":  # whose rows have no height to spare
                for_names = max(for_names - 0.15 * self.width / size, min(for_names, 12))
            if for_names < 3 * len(named):
                return None
        return ems, np.minimum(name_ems, for_names / max(np.count_nonzero(name_ems), 1))

    def _names(self, name_ems: Floats, lines: int) -> tuple[list[tuple[Name, list[str]]], list[str]]:
        names, short, absent = [], set(), False
        for name, length in zip(self.names, self.lengths, strict=True):
            room = name_ems[name.column]
            if length <= room + 1e-6:
                names.append((name, [name.text]))
            elif room:
                for_text = room - tags_width(name.tags, self.face.width)
                kept, for_text = (name, for_text) if for_text > room / 3 else (replace(name, tags=()), room)
                names.append((kept, in_lines(name.text, for_text, lines, self.face.width)))
                if "".join("".join(names[-1][1]).split()) != "".join(name.text.split()):
                    short.add(name.text)
            else:
                absent = True
        notes = (
            [f"To fit the page, {counted(len(short), 'name was', 'names were')} shortened."] if short else []
        )
        if absent:
            notes.append("To fit the page, only the outer trees have names beside them.")
        return names, notes

    def _widths(self, fixed: Floats, size: float) -> Floats:
        widths: Floats = fixed + self.shares / (self.shares.sum() or 1) * (self.inner - fixed.sum())
        if self.names and self.names[0].x is not None and self.crop[0] == 0:
            # Names that follow their tips let the tree grow, until the first of them meets the margin.
            lengths = np.minimum(self.lengths, fixed[-1] / size) + [name.indent for name in self.names]
            tree = min(
                ((self.inner - lengths * size) / [name.x for name in self.names]).min(), self.inner - size
            )
            widths = np.append(tree, widths[1:] * (self.inner - tree) / widths[1:].sum())
        return widths

    def _easy(self, size: float, tightest: float, per_page: int) -> float:
        """Return a pitch with room for the lanes, and for a few rows not to look squashed."""
        scene = self.scene
        easy = max(
            tightest + 0.44 * size, 0.2 * size / scene.lane_gap, min(2.6 * size, 0.4 * self.inner / per_page)
        )
        return easy * (1.4 if scene.supports or scene.pies else 1)

    def _legend(self, size: float, tallest: float) -> Legend:
        room, width = (self.width - 2 * self.page.margin) / size, self.face.width
        # Keys that are taken to be equally wide flow into columns.
        lined_up = {key.text for keys in self.keys for key in keys if key.role == "cell"}
        widest = min(max(map(width, lined_up), default=0), room - SIGN)
        remarks = [Key(" ".join(self.scene.remarks))] if self.scene.remarks else []
        return abridged(
            self.keys, remarks, room, tallest, lambda text: max(width(text), widest * (text in lined_up))
        )

    def sheet(self, size: float, tight: bool, paged: bool) -> Sheet | None:
        """With `tight`, text is cut where it cannot wrap, and the legend keeps to the room that is left.

        Unless it is `paged`, a sheet of several pages only tells that the rows do not fit on one.
        """
        scene, page, width = self.scene, self.page, self.face.width
        if (columns := self._columns(size, tight)) is None:
            return None
        most_lines = sys.maxsize
        if tight:
            row = (page.tallest / size - self._legend(size, math.inf).height - _FRAME) / self.rows
            most_lines = 1 + max(int((row - _SQUEEZED_ROW) / LINE), 0)
        names, notes = self._names(columns[1], most_lines)
        widths = self._widths((columns[0] + columns[1]) * size, size)

        def over(x: float, text: str) -> list[str]:
            room = max(widths[min(int(x), len(widths) - 1)] / size, 1)
            return [shortened(text, room, width)] if tight else wrapped(text, room, width)

        headings = [over(heading.x, heading.text) for heading in scene.headings]
        titles = [over(ruler.ticks[0][0] / 2 + ruler.ticks[-1][0] / 2, ruler.title) for ruler in scene.rulers]
        above = page.margin + size * (LINE * max(map(len, headings), default=0) + self.head + self.padding)
        ticks = TICKS if any(ruler.is_numbered for ruler in scene.rulers) else BARE_TICKS
        rulers = size * (ticks + LINE * max(map(len, titles))) if titles else size * self.foot
        rulers += size * BANDS * any(ruler.bands for ruler in scene.rulers)
        below = rulers + page.margin + self.padding * size
        depth = max((len(lines) for _, lines in names), default=1)
        tightest = size * ((_SQUEEZED_ROW if tight else TIGHTEST_ROW) + LINE * (depth - 1))
        tightest = named = max(tightest, size * self.least_row)
        if scene.nameless:
            tightest = min(named, _LEAST_ROWS_SHARE * page.tallest / self.rows)
        left_over = (page.tallest - above - below - self.rows * tightest) / size if tight else math.inf
        legend = self._legend(size, left_over)
        below += legend.height * size
        room = page.tallest - above - below
        self.capacity = int(min(room / tightest + 1e-9, 1e9))
        self.needed = above + below + self.rows * tightest
        if self.capacity < 1:
            return None
        count = math.ceil(self.rows / self.capacity)
        per_page = math.ceil(self.rows / count)
        pitch = room / per_page if page.fills else min(room / per_page, self._easy(size, named, per_page))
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
            legend_top=bottom + rulers + (self.padding - PADDING) * size + 1.2 * size,
            notes=tuple(notes),
            padding=self.padding * size,
        )


class _CalloutFitter(_Fitter):
    """Every callout gets a place: if need be with a margin at the right, and then with taller rows."""

    def __init__(self, scene: Scene, style: Style, face: "Typeface", page: Page) -> None:
        super().__init__(scene, style, face, page)
        self.widest = max(extent(own, face.width)[0] for own in scene.callouts)
        if page.widens:
            self.width += max(self.widest - 12, 0) * page.most_text
        self.block = next((own.cells for own in scene.callouts if own.cells), ())
        self.cell_key = tuple(map(len, self.block)) if style.legend and len(self.block) > 1 else ()
        self.foot = max(self.foot, KEY_CELL * len(self.cell_key))

    def tree_share(self, size: float) -> float:
        """Short branches need the width more than names do."""
        return super().tree_share(size) - 0.15 * bool(self.scene.scale)

    def _easy(self, size: float, tightest: float, per_page: int) -> float:
        return max(tightest, _EASY_CALLOUT_ROW * size, sure_row(len(self.block), whole=True) * size)

    def sheet(self, size: float, tight: bool, paged: bool) -> Sheet | None:
        share = smaller(CALLOUT, size, self.page.least_text, self.style) / size
        margin = (self.widest + 1.2) * share * size
        margins = margin * (2 if any(own.y % 1 == 0 for own in self.scene.callouts) else 1)
        rows = len(self.block)
        tries = [(0.0, 0.0), (margin, 0.0), (margins, sure_row(rows) * share)]
        if size > self.page.least_text:  # smaller names are better than crowded callouts
            tries = [(spare, sure_row(rows, whole=True) * share + 0.2) for spare in (0, margin)]
        self.padding = max(PADDING, sure_row(rows, whole=True) * share / 2)
        if self.scene.nameless:  # the rows may be too thin for all
            sheet = super().sheet(size, tight, paged)
            some = sheet and placed_callouts(sheet, 0, self.page.margin, every=False)
            return sheet and replace(sheet, callouts=[some or []], cell_key=self.cell_key)
        for self.spare, self.least_row in tries:
            sheet = super().sheet(size, tight, paged)
            if not sheet or (len(sheet.pages) > 1 and not paged):
                return sheet
            placed = []
            for page in range(len(sheet.pages)):
                if (own := placed_callouts(sheet, page, self.page.margin)) is None:
                    break
                placed.append(own)
            else:
                return replace(sheet, callouts=placed, cell_key=self.cell_key)
        return None


class _TrackFitter(_Fitter):
    """The tracks are cut to a window already, and the rest is shown whole."""

    def __init__(self, scene: Scene, style: Style, face: "Typeface", page: Page) -> None:
        super().__init__(scene, replace(style, window=()), face, page)
        assert scene.tracks
        self.head, self.insets = tracks.INSETS, tracks.inset_widths(scene.tracks, face.width).sum()

    def tree_share(self, size: float) -> float:
        return super().tree_share(size) if self.insets * size <= self.inner else 0

    def _easy(self, size: float, tightest: float, per_page: int) -> float:
        return max(tightest, tracks.easy_pitch(per_page) * size)


class _GridFitter(_Fitter):
    """Names and titles stay whole. The text is as large as leaves room for the values, if any size does."""

    def __init__(self, scene: Scene, style: Style, face: "Typeface", page: Page) -> None:
        super().__init__(scene, style, face, page)
        assert scene.grid
        self.cell, self.every_key = 0.0, self.keys  # the cell's width is in em
        self.titles = tuple(title for _, title in grid.shown_titles(scene.grid, self.crop)) or ("",)
        self.cells = max(len(scene.grid.titles) * float(self.shares.sum()), 1)
        self.values = {rank: grid.value_width(scene.grid, rank, face.width) for rank in (1, 0)}
        self.fixed = float(self.ems.sum() + self.name_ems.sum())
        if page.widens:
            needed = (self.fixed + self.cells * grid.USUAL_CELL) * page.most_text
            self.width = min(max(page.width, needed + 2 * page.margin + 1), _TALLEST_PDF_MM * MM)

    def _fit(self, size: float) -> grid.GridFit | None:
        return grid.fitted_grid(self.titles, self.inner / size - self.fixed, self.face.width)

    def _values(self, size: float) -> tuple[float, int]:
        most, least = (smaller(share, size, self.page.least_text, self.style) for share in (CALLOUT, 0.75))
        cell = found.cell * size if (found := self._fit(size)) else 0
        fitting = ((min(most, cell / width), rank) for rank, width in self.values.items())
        return next((own for own in fitting if own[0] >= least - 1e-6), (0, -1))

    def tree_share(self, size: float) -> float:
        return float(bool(self._values(size)[0]) or not self._values(self.page.least_text)[0])

    def _columns(self, size: float, tight: bool) -> tuple[Floats, Floats] | None:
        return self.ems, self.name_ems

    def _widths(self, fixed: Floats, size: float) -> Floats:
        return np.asarray(fixed + (self.shares > 0) * self.cell * size * len(self.titles))

    def _easy(self, size: float, tightest: float, per_page: int) -> float:
        return _EASY_GRID_ROW * size

    def sheet(self, size: float, tight: bool, paged: bool) -> Sheet | None:
        if not (found := self._fit(size)):
            return None
        self.cell, self.head, values = found.cell, found.head, self._values(size)
        self.keys = [[key for key in keys if values[0] or key.role != "value"] for keys in self.every_key]
        sheet = super().sheet(size, tight, paged)
        return sheet and replace(sheet, turn=found.turn, values=values)


class _PlotFitter(_Fitter):
    """The plot is square, and as large as the page's width and height allow."""

    def sheet(self, size: float, tight: bool, paged: bool) -> Sheet | None:
        assert self.scene.upright
        left, rows = upright_width(self.scene.upright) * size, self.rows
        self.rows = 1  # what is left beside one row is the room for the plot
        sheet = super().sheet(size, tight, paged)
        self.rows = rows
        if not sheet:
            return None
        across = min(self.inner - left - size, _WIDEST_PLOT * size) / (self.crop[1] - self.crop[0])
        pitch = min(across / self.scene.rows, (self.page.tallest - sheet.height + sheet.pitch) / rows)
        side, taller = pitch * self.scene.rows * (self.crop[1] - self.crop[0]), pitch * rows - sheet.pitch
        start = left + (sheet.width - left - side) / 2
        return replace(
            sheet,
            pitch=pitch,
            height=sheet.height + taller,
            edges=np.array([start, start + side]),
            pages=((self.top, self.bottom),),
            legend_top=sheet.legend_top + taller,
        )
