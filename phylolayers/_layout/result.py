"""What the two views' layouts have in common."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._errors import InputError
from .._words import listed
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
