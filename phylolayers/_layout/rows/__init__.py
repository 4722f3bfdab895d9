"""One column of rows in which every tree is planar, with few moved taxa."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from phylolayers._solvers.budget import Budget
from phylolayers._tree import Tree


@dataclass(frozen=True)
class Rows:
    taxa: tuple[str, ...]  # the label of each row, top to bottom; a moved taxon has several
    row_of: tuple[Mapping[str, int], ...]  # for each tree, the row of each of its taxa
    displaced: tuple[str, ...]  # taxa that some tree could not keep in the user's order
    cut_short: bool


def arrange_rows(trees: Sequence[Tree], leaf_order: Sequence[str] = (), budget: Budget = Budget()) -> Rows:
    """Rotate each tree towards the rows so far, and give further rows to the taxa that do not fit."""
    rows: list[tuple[str, set[int]]] = [(taxon, set()) for taxon in leaf_order]
    for index, tree in sorted(enumerate(trees), key=lambda item: -len(item[1].parent)):
        rank = {taxon: row for row, (taxon, _) in reversed(list(enumerate(rows)))}
        order = tree.rotated(lambda taxon, rank=rank: rank.get(taxon, len(rank))).taxa  # type: ignore[misc]
        kept = _rising([rank[taxon] for taxon in order if taxon in rank])
        merged, done = [], 0
        for taxon in order:
            if rank.get(taxon) in kept:
                merged += rows[done : rank[taxon] + 1]
                done = rank[taxon] + 1
                merged[-1][1].add(index)
            else:
                merged.append((taxon, {index}))
        rows = merged + rows[done:]
    rows = [row for row in rows if row[1]]
    row_of = tuple(
        {taxon: row for row, (taxon, users) in enumerate(rows) if index in users}
        for index in range(len(trees))
    )
    displaced: set[str] = set()
    for places in row_of:
        listed = [taxon for taxon in leaf_order if taxon in places]
        kept = _rising([places[taxon] for taxon in listed])
        displaced.update(taxon for taxon in listed if places[taxon] not in kept)
    return Rows(
        tuple(taxon for taxon, _ in rows), row_of, tuple(t for t in leaf_order if t in displaced), False
    )


def _rising(values: Sequence[int]) -> set[int]:
    tails: list[int] = []
    before: dict[int, int] = {}
    for value in values:
        length = bisect_left(tails, value)
        before[value] = tails[length - 1] if length else -1
        tails[length : length + 1] = [value]
    kept, value = set(), tails[-1] if tails else -1
    while value >= 0:
        kept.add(value)
        value = before[value]
    return kept
