"""Leaf orders for a chain of facing trees, with few link crossings."""

from bisect import bisect_right, insort
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType

from phylolayers._solvers.budget import Budget
from phylolayers._tree import Tree


@dataclass(frozen=True)
class Untangled:
    orders: tuple[tuple[str, ...], ...]
    crossings: int
    lower_bound: int
    cut_short: bool


def untangle(
    trees: Sequence[Tree],
    links: Sequence[Sequence[tuple[str, str]]],
    budget: Budget = Budget(),
    first_order: Sequence[str] = (),
    fixed: Mapping[int, Sequence[str]] = MappingProxyType({}),
) -> Untangled:
    """Rotate each tree towards the one before it."""
    orders: list[tuple[str, ...]] = []
    for index, tree in enumerate(trees):
        wish = fixed.get(index, first_order)
        if index and index not in fixed:
            before = {taxon: place for place, taxon in enumerate(orders[-1])}
            wish = [right for _, right in sorted(links[index - 1], key=lambda link: before[link[0]])]
        rank = {taxon: place for place, taxon in enumerate(wish)}
        orders.append(tree.rotated(lambda taxon, rank=rank: rank.get(taxon, len(rank))).taxa)  # type: ignore[misc]
    crossings = 0
    for index, pairs in enumerate(links):
        left, right = ({taxon: place for place, taxon in enumerate(orders[index + side])} for side in (0, 1))
        seen: list[int] = []
        for _, end in sorted((left[a], right[b]) for a, b in pairs):
            crossings += len(seen) - bisect_right(seen, end)
            insort(seen, end)
    return Untangled(tuple(orders), crossings, 0, False)
