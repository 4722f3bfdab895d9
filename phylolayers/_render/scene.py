"""The lines, marks and text of a picture, which the screen and print back ends both draw.

A picture is a row of columns, whose widths depend on the text size and so are left to the back end.
x = 2.25 is a quarter of the way through column 2. y counts rows, downwards.
Lines, polygons and symbols carry their whole look, and the back ends do not know what they mean.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from .._options import Options
from .._trees.tree import Floats, Ints, Tree

if TYPE_CHECKING:
    from .tracks import Tracks

Dash = tuple[float, ...]  # lengths of ink and gap, in line widths
Piece = tuple[str, str]  # a text, and its colour
Words = tuple[Piece, ...]  # on hover: a title and further lines, each after a swatch of its colour, if any
DOTTED: Dash = (1, 2.5)


class Size(NamedTuple):
    """A length in a unit that each back end fits to its medium, and to the room that the rows leave.

    line is the width of a tree's, and hair that of a fine edge. em and small are the sizes of names and of
    small text. ring and rim are the diameter and the line of a mark among lanes, and spot a mark on one row.
    """

    times: float
    unit: Literal["line", "hair", "em", "small", "ring", "rim", "spot"]


class SignPart(NamedTuple):
    """A line or polygon through `points`, or a circle, a diamond or a text at each. They are in `size`s."""

    form: Literal["line", "polygon", "circle", "diamond", "text"]
    fill: str | None = None
    edge: str | None = None
    points: tuple[tuple[float, float], ...] = ((0, 0),)
    size: Size = Size(1, "em")
    width: Size = Size(1, "hair")  # of the edge
    dash: Dash = ()
    text: str = ""
    # Optional, for the page's legend: an SVG path and its width, fitted to a grid of 22 by 14 pixels.
    pixels: tuple[str, float] | None = None


Sign = tuple[SignPart, ...]  # around one point. It keeps its size and its form at any zoom


@dataclass(frozen=True)
class Column:
    """As wide as `em` times the text size, plus its longest name, plus a `share` of what is left."""

    em: float = 0
    share: float = 0
    spare: bool = False  # a narrow page does without it


@dataclass(frozen=True, eq=False)
class Branches:
    """One tree. The branch of node v is the points from `first[v]` up to `first[v + 1]`, towards the root."""

    number: int
    tree: Tree
    colour: str
    dash: Dash
    x: Floats
    y: Floats
    first: Ints
    # The number of each node's difference, or 0. It is empty where the view has no differences.
    differences: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    leads_to: Floats | None = None  # by node, the y at the names, where faint lines lead there from the tips
    count: str = ""  # the end of the tree's name, after a colon, where that must never be cut
    facts: dict[int, tuple[str, str]] = field(default_factory=dict)  # on hover, by node: a label and a value

    @property
    def column(self) -> int:
        """That of the root."""
        return int(self.x[0])

    def along(self, node: int, shares: Floats) -> tuple[Floats, Floats]:
        """Return the points that lie some shares of the way across a branch, within the tree's column."""
        points = slice(*self.first[node : node + 2])
        x, y = self.x[points], self.y[points]
        start = np.clip(x[0], self.column, self.column + 1)
        across = start + shares * (x[-1] - start)
        return across, np.interp(np.abs(across - x[0]), np.abs(x - x[0]), y)

    def paths(self, nodes: Ints) -> tuple[Floats, Floats]:
        """Return the branches of some nodes, each followed by NaN."""
        counts = self.first[nodes + 1] - self.first[nodes] + 1
        ends = np.cumsum(counts)
        points = np.arange(counts.sum()) + np.repeat(self.first[nodes] - (ends - counts), counts)
        points[ends - 1] = len(self.x)
        return np.append(self.x, np.nan)[points], np.append(self.y, np.nan)[points]


@dataclass(frozen=True, eq=False)
class Strokes:
    """Lines under the trees, separated by NaN."""

    name: str
    x: Floats
    y: Floats
    colour: str
    width: float  # as a multiple of a tree's
    dash: Dash = ()
    words: tuple[Words, ...] = ()  # of each line


@dataclass(frozen=True, eq=False)
class Areas:
    """Polygons of one colour: `x[i]` and `y[i]` are the corners of one."""

    name: str
    x: Floats
    y: Floats
    fill: str
    edge: str | None = None
    over: bool = False  # drawn over the trees
    dense_fill: str | None = None  # on a screen whose rows are too thin for edges
    words: tuple[Words, ...] = ()  # of each polygon


@dataclass(frozen=True, eq=False)
class Marks:
    """Circles at crossings or forks. A line of `about` is a tree, one of its nodes and the other tree."""

    conflict: bool
    shape: SignPart
    x: Floats
    y: Floats
    about: Ints


@dataclass(frozen=True, slots=True)
class Name:
    """A row's label. It starts at the left of its column, or with `right` ends at the right.

    Where no names are drawn it has no text, and only tells whose row it is.
    """

    column: int
    y: float
    text: str
    taxon: str
    colour: str
    italic: tuple[tuple[int, int], ...] = ()  # the start and the stop of each part
    right: bool = False
    leader: bool = False  # a dotted line fills the rest of the column
    tags: tuple[Piece, ...] = ()  # they follow the text, away from the tree
    x: float | None = None  # it starts `indent` em after this point instead; its column only keeps the room
    indent: float = 0


@dataclass(frozen=True, slots=True)
class Number:
    """The number of a difference. It is written beside one of its `places`, an early one if there is room."""

    number: int
    places: tuple[tuple[float, float], ...]
    colour: str
    clades: int  # how many of the whole trees' clades it has


@dataclass(frozen=True, slots=True)
class Symbol:
    """A sign or a small text at a point, over the trees. Numbers and supports shun it as a ring."""

    name: str  # of its kind
    x: float
    y: float
    sign: Sign
    words: Words = ()
    detail: bool = True  # a screen leaves it out where the rows cannot be told apart


@dataclass(frozen=True, slots=True)
class Support:
    """Small text beside a fork, just above `top` or, failing that, below `bottom`."""

    x: float
    top: float
    bottom: float
    pieces: tuple[Piece, ...]
    right: bool  # it ends at x rather than starts there
    # Its fork and further points on its branch. With them it stands at or near any, and covers no line.
    along: tuple[tuple[float, float], ...] = ()

    @property
    def text(self) -> str:
        return "".join(text for text, _ in self.pieces)


@dataclass(frozen=True, slots=True)
class Pie:
    """A mark centred on a branch: a pie or, without `shares`, a row of cells."""

    id: int  # a click hands it to the page
    x: float
    y: float
    colours: tuple[str, ...]  # of the slices, clockwise from the top; or of the cells, from the left
    shares: tuple[float, ...] = ()  # on any scale
    flag: str = ""  # the colour of a line around it, for emphasis
    text: str = ""  # small, beside it
    lines: Words = ()


@dataclass(frozen=True, slots=True)
class Callout:
    """What is said of the level branch from `start` to its fork at x: a dot on the fork, a text, or cells.

    The last two stand clear of all ink, with a leader if need be. The fork is the tip of a folded row,
    or else the only one in a gap between two rows.
    """

    id: int  # a click hands it to the page
    start: float
    x: float
    y: float
    pieces: tuple[tuple[str, str, str], ...] = ()  # each a text, its colour, and that behind it or ""
    cells: tuple[tuple[str, ...], ...] = ()  # rows of colours
    dot: str = ""  # its fill
    flag: str = ""  # the colour of the mark that stands in for it, on a screen that has no room for it
    lines: Words = ()


@dataclass(frozen=True)
class Grid:
    """The texts of a table whose cells share a column: a title above each, and values that have room."""

    column: int
    titles: tuple[str, ...]
    # By row, each a text, its colour and its rank. Where not all have room, those of rank 0 still may.
    values: tuple[tuple[tuple[str, str, int], ...], ...]


@dataclass(frozen=True)
class Heading:
    """Text above the picture, centred on x."""

    x: float
    text: str
    colour: str


class Band(NamedTuple):
    """A named part of an axis."""

    left: float
    right: float
    names: tuple[str, ...]  # the first that has room is written
    colour: str


@dataclass(frozen=True)
class Ruler:
    """An axis below the picture."""

    title: str
    ticks: tuple[tuple[float, str], ...]
    ends: tuple[float, ...] = ()  # of its line, if that runs past the ticks
    bands: tuple[Band, ...] = ()  # above the line
    stripes: tuple[tuple[float, float], ...] = ()  # spans that are shaded behind the picture

    @property
    def is_numbered(self) -> bool:
        """Otherwise it is a scale bar, whose title is its length."""
        return any(text for _, text in self.ticks)


@dataclass(frozen=True)
class Key:
    """An entry of the legend."""

    text: str
    sign: Sign = ()
    # Those of cells line up in print. Those of a grid's values go where the values do.
    role: Literal["", "tree", "fold", "cell", "value", "support"] = ""


@dataclass(eq=False)
class Scene:
    """Filled in by one view's builder, and only read after that."""

    rows: int
    lane_gap: float  # in rows; it sets the width of the lines
    options: Options = field(default_factory=Options)  # whether it must fit the page, and what is in use
    weight: float = 1  # multiplies the width of the trees' lines, and all that is measured in it
    pie_height: float = 1.5  # in rows, where there is room; of cells too
    columns: list[Column] = field(default_factory=list)
    trees: list[Branches] = field(default_factory=list)
    strokes: list[Strokes] = field(default_factory=list)
    areas: list[Areas] = field(default_factory=list)
    marks: list[Marks] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    lit: set[str] = field(default_factory=set)  # the labels of highlighted rows
    supports: list[Support] = field(default_factory=list)
    pies: list[Pie] = field(default_factory=list)
    callouts: list[Callout] = field(default_factory=list)  # the first have the first choice of places
    grid: Grid | None = None
    tracks: "Tracks | None" = None
    scale: float = 0  # the x that a unit of length takes in column 0, where a scale bar is to show it
    least_width: float = 0  # of the trees in print, in em, for signs that must fit on a branch
    numbers: list[Number] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    facts: dict[str, list[Piece]] = field(default_factory=lambda: defaultdict(list))  # on hover, by row label
    headings: list[Heading] = field(default_factory=list)
    rulers: list[Ruler] = field(default_factory=list)
    upright: Ruler | None = None  # an axis of y, at the left. With it, the picture is a square plot
    least_row: float = 0  # in em, where marks need rows that are taller than a name
    legend: list[list[Key]] = field(default_factory=list)  # each list starts a line
    remarks: list[str] = field(default_factory=list)  # sentences in the figure, even without a legend
    notes: list[str] = field(default_factory=list)

    def texts(self) -> list[str]:
        """Return all that is written in the picture."""
        keys = [key for line in self.legend for key in line]
        shapes = [shape for items in (self.symbols, keys) for item in items for shape in item.sign]
        shapes += [shape for sign in self.tracks.insets for shape in sign] if self.tracks else []
        written = (self.names, self.supports, self.pies, self.headings, keys, shapes)
        texts = [item.text for items in written for item in items]
        texts += [text for name in self.names for text, _ in name.tags]
        texts += [piece[0] for callout in self.callouts for piece in callout.pieces]
        if self.grid:
            texts += [*self.grid.titles, *(text for row in self.grid.values for text, _, _ in row)]
        for ruler in filter(None, [*self.rulers, self.upright]):
            texts += [
                ruler.title,
                *(text for _, text in ruler.ticks),
                *(n for b in ruler.bands for n in b.names),
            ]
        return [*texts, *self.remarks, "0123456789.,e+-…and more"]

    @property
    def nameless(self) -> bool:
        """Whether its rows go without their names, and so can be as thin as need be."""
        return bool(self.names) and not any(name.text for name in self.names)

    @property
    def mark_scale(self) -> float:
        """Marks shrink where they are many, or they would hide the trees."""
        crowd = sum(len(marks.x) for marks in self.marks if marks.conflict) / self.rows
        return float(np.interp(crowd, [3, 8], [1, 0.65]))

    def add_column(self, em: float = 0, share: float = 0, spare: bool = False) -> int:
        self.columns.append(Column(em, share, spare))
        return len(self.columns) - 1


def broken(points: Floats) -> Floats:
    """Lay the lines of a matrix end to end, each followed by NaN."""
    return np.column_stack([points, np.full(len(points), np.nan)]).ravel()


def ease(t: Floats) -> Floats:
    t = np.clip(t, 0, 1)
    return t * t * (3 - 2 * t)
