"""The scenes of many trees, to which the screen adds a little of its own."""

from dataclasses import dataclass, field

from .scene import Scene


@dataclass(eq=False)
class ChainScene(Scene):
    """All trees face right, and the screen follows a taxon through them from end to end."""

    gaps: list[int] = field(default_factory=list)  # the columns in which links curve from tree to tree


class MatrixScene(Scene):
    """A grid of trees against trees, in which a click on a cell hands its number to the page."""
