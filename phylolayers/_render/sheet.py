"""A scene as it lies on paper, and how many rows a page holds. Lengths are in points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .._messages.notes import Remedy
from .._options import Options, Style
from .._trees.comparison import Comparison
from .._trees.tree import Floats
from .callouts import Placed, block_rows, sure_row
from .legend import analysis_names, likely_legend
from .marked_tree import KEY_CELL
from .presets import page_of
from .scene import Key, Name, Scene
from .strips import annotations
from .typesetting import LINE, flowed

if TYPE_CHECKING:  # counting rows does without the fonts, which are slow to load
    from .fonts import Typeface

_FEWEST_ROWS = 4  # that a comparison can be fitted to
_MOST_LEGEND_SHARE = 0.4  # of the height of a page that is fitted
FINEST = 0.25  # line that journals print
LEAST_TREE_SHARE = 0.3  # of the width; long names wrap to leave it
_MOST_CUT = 0.1  # of the names; where more are too long, rows get two lines
_MOST_LETTERS = 90  # of the names across a tanglegram
CALLOUT = 0.85  # of the size of the names
# In em:
TIGHTEST_ROW = 1.12  # the font's ascent and descent
SCALE_BAR = 1.7  # its height
TICKS, BARE_TICKS = 2.2, 0.9  # the height of a ruler without its title
PADDING = 0.5  # above and below the rows
_BESIDE_NAMES = 5  # folds, gaps and a short tag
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
    padding: float = 0  # above and below the rows
    callouts: Sequence[Sequence[Placed]] = ()  # on each page
    cell_key: tuple[int, ...] = ()  # the cells in each row of a block that is drawn with their numbers
    turn: float = 0  # of a grid's titles, in degrees
    values: tuple[float, int] = (0, 0)  # the size of a grid's values, and the last rank that has room

    @property
    def line(self) -> float:
        """The width of a tree's."""
        lane = self.scene.lane_gap * self.pitch
        finest = FINEST if self.scene.nameless else min(lane, 0.3)
        return float(np.clip(0.7 * lane, finest, 0.24 * self.text)) * self.scene.weight

    @property
    def small(self) -> float:
        return smaller(0.75, self.text, self.least_text, self.style)

    @property
    def callout_text(self) -> float:
        return smaller(CALLOUT, self.text, self.least_text, self.style)

    def start_of(self, name: Name) -> float:
        """Return the left of a name that is not set to the right."""
        return float(self.edges[name.column] if name.x is None else self.x(name.x) + name.indent * self.text)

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


def smaller(share: float, text: float, least: float, style: Style) -> float:
    """Return a size below that of the names, as far as the publisher allows."""
    return max(share * text, min(text, 5 if style.preset == "auto" else least))


def rows_on_page(style: Style, options: Options, whole: Comparison) -> int:
    """Return how many rows the page holds beside its legend, remarks, headings and ruler.

    It is known before folding. Where the figure then needs more room, `fit` makes that room.
    """
    if not style.names:
        return sum(len(tree.taxa) for tree in whole.trees) + _FEWEST_ROWS
    page = page_of(replace(options, fit="page"), style)
    size = page.least_text
    height, width = ((side - 2 * page.margin) / size for side in (page.tallest, page.width))
    legend = flowed(likely_legend(whole, options, style), width, lambda text: _LETTER * len(text))
    ruler = TICKS + LINE if options.layers == "lengths" else 0
    room = height - min(legend.height, _MOST_LEGEND_SHARE * height) - ruler - LINE - 2 * PADDING
    if analyses := len(analysis_names(whole)):
        rows = block_rows(analyses)
        foot = max(SCALE_BAR, KEY_CELL * rows) + sure_row(rows)
        room = height - min(legend.height, 2 * _MOST_LEGEND_SHARE * height) - foot - LINE
        return max(int(room / sure_row(rows)), _FEWEST_ROWS)
    return max(int(room / TIGHTEST_ROW), _FEWEST_ROWS)


def names_at_ends(fitted: Comparison, style: Style) -> bool:
    """Whether a tanglegram lacks the room to repeat its names beside its inner trees."""
    shown, trees = annotations(fitted, style).names, fitted.folded
    longest = max(len(shown.get(label, label)) for tree in trees for label in tree.taxa)
    return len(trees) > 2 and longest * len(trees) > _MOST_LETTERS


def rows_for_whole_names(style: Style, options: Options, fitted: Comparison, most: int) -> int:
    """Return `most`, or fewer rows of two lines where many of these names would have to be cut."""
    page, shown = page_of(options, style), annotations(fitted, style).names
    columns = 1 if options.view != "tanglegram" else 2 if names_at_ends(fitted, style) else len(fitted.trees)
    room = (1 - LEAST_TREE_SHARE) * page.width / page.least_text / columns - _BESIDE_NAMES
    lengths = [_LETTER * len(shown.get(label, label)) for label in fitted.folded[0].taxa]
    if not style.names or sum(length > room for length in lengths) <= _MOST_CUT * len(lengths):
        return most
    return max(int(most * TIGHTEST_ROW / (TIGHTEST_ROW + LINE)), _FEWEST_ROWS)


def fewer_rows(options: Options) -> list[Remedy]:
    """Return the ways to fewer rows that are not in use yet. Trees on different taxa have none."""
    if options.links or options.fit == "page":
        return []
    fit_page = Remedy("Fit it to the page", {"fit": "page"})
    folded = options.fold or options.fit or options.group_by or options.difference
    return [fit_page] if folded else [fit_page, Remedy("Fold what agrees", {"fold": True})]
