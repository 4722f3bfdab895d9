"""Agreement forests of two rooted trees, in which a polytomy is unresolved."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..budget import Budget


class Shape(NamedTuple):
    """A tree in preorder on the leaves 0, 1, 2, ..."""

    parent: Sequence[int]
    leaf: Sequence[int]  # -1 for a fork


class Forest(NamedTuple):
    group: Sequence[int]  # of each leaf; group 0 stays with the root
    lower_bound: int
    cut_short: bool


def agreement_forests(
    pairs: Sequence[tuple[Shape, Shape]],
    budget: Budget,
    report: Callable[[Sequence[Forest]], None] | None = None,
) -> list[Forest]:
    """Return the forest that every pair has: two leaves stay, and each other one moves alone."""
    counts = [sum(leaf >= 0 for leaf in first.leaf) for first, _ in pairs]
    return [Forest([max(leaf - 1, 0) for leaf in range(count)], 0, False) for count in counts]
