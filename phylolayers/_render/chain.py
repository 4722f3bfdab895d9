"""The scene of a chain of trees, in which the screen follows a taxon from end to end."""

from dataclasses import dataclass, field

from .scene import Scene


@dataclass(eq=False)
class ChainScene(Scene):
    """All trees face right, and each has its heading."""

    gaps: list[int] = field(default_factory=list)  # the columns in which links curve from tree to tree
