"""What the layouts of all views have in common."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from .._messages.notes import InputError
from .._messages.words import listed
from .._trees.tree import Tree
from .lengths import Axis


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    numbers: tuple[int, ...]  # the trees in root order, which every other tuple follows
    crossings: int
    lower_bound: int
    axis: Axis | None
    cut_short: bool  # by the time limit or a stop
    notes: tuple[str, ...]
    methods: tuple[str, ...]
    trees: tuple[Tree, ...]  # folded and rotated as drawn
    rows: tuple[str, ...]  # the labels from top to bottom; of trees side by side, those of the first
    order: str = (
        ""  # where roots are ordered: "given", "best", or "best found" until all others are ruled out
    )

    @property
    def conflict_crossings(self) -> int:
        return 0

    @cached_property
    def moved(self) -> tuple[str, ...]:
        """The labels that have extra rows."""
        return tuple(label for label, count in Counter(self.rows).items() if count > 1)

    @property
    def can_improve(self) -> bool:
        """Whether a full search may do better than this quick one."""
        return False

    @property
    def size(self) -> int:
        """The memory that it takes, in nodes of a tree."""
        return sum(len(tree.parent) for tree in self.trees)

    @property
    def optimal(self) -> bool:
        return self.crossings == self.lower_bound


def root_indices(numbers: Sequence[int], root_order: Sequence[int]) -> list[int] | None:
    """Return the user's root order as indices into `numbers`, or None for the best one."""
    if not root_order:
        return None
    if sorted(root_order) != sorted(numbers):
        raise InputError(
            f"The root order {','.join(map(str, root_order))} must name each drawn tree once: "
            f"{listed(numbers, len(numbers))}."
        )
    return [numbers.index(number) for number in root_order]
