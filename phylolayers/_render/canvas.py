"""What a page is painted on. The unit is the point, y runs downwards, and a colour is "#rrggbb"."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from .._trees.tree import Floats
from .scene import Dash

Numbers = Floats | Sequence[float]
Polygons = Floats | Sequence[Floats]
UNDER, STROKES, TREES, OVER, MARKS, TEXT_HEIGHT = 1, 2, 3, 4, 5, 10


class Layer(NamedTuple):
    """Where a shape lies. Those of one height lie in the order of painting, and all under the text."""

    height: int
    name: str | None = None  # of its group in an SVG
    clipped: bool = False


class Mark(NamedTuple):
    size: float  # the diameter of a circle, or the side of a diamond
    fill: str | None
    edge: str | None = None
    width: float = 0  # of the edge
    diamond: bool = False


PLAIN = Layer(STROKES)


class Canvas(Protocol):
    def clip(self, left: float, top: float, width: float, height: float) -> None:
        """Set the box to which clipped layers keep."""

    def line(
        self, x: Numbers, y: Numbers, colour: str, width: float, dash: Dash = (), layer: Layer = PLAIN
    ) -> None:
        """Draw a line with round ends and corners, which NaN breaks."""

    def marks(self, x: Numbers, y: Numbers, mark: Mark, layer: Layer) -> None:
        """Draw a mark at each point."""

    def polygons(
        self, corners: Polygons, fill: str | None, edge: str | None, width: float, layer: Layer
    ) -> None:
        """Draw polygons, each given as rows of (x, y)."""

    def text(
        self,
        x: float,
        y: float,
        text: str,
        colour: str,
        size: float,
        italic: bool = False,
        side: float = 0,
        turn: float = 0,
    ) -> None:
        """Write one line on the baseline y. `side` is 0 to start at x, 1 to end there, 0.5 for the middle.

        A line that starts at x may `turn` about its start, by degrees against the clock.
        """
