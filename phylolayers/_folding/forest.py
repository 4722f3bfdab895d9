"""The trees as arrays over numbered items. An item is a taxon, or a group of taxa that stays together.

An assignment, `row`, gives each item the number of its row, or ASIDE. Those numbers change at every step of
a search, so nothing is kept under them: what belongs to a row is kept in its `TaxaRow`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._clades.pairs import Nest, Spans, running
from .._solvers.arrays import end_to_end
from .._trees.tree import Bools, Ints

ASIDE = NOWHERE = -1


@dataclass(frozen=True, eq=False)
class TaxaRow:
    taxa: tuple[str, ...]
    places: Mapping[int, int] = field(default_factory=dict)  # in an overlay, by the index of a tree

    @property
    def height(self) -> int:
        """The row itself and its extra rows."""
        return len(set(self.places.values())) or 1


class ItemTree(Nest):
    """One tree without its lengths and supports. The clade of node v is `items[start[v] : stop[v]]`."""

    def __init__(self, spans: Spans, items: Ints, total: int) -> None:
        super().__init__(spans, len(items))
        self.items = items
        self.place = np.full(total, NOWHERE)  # of each item among the leaves
        self.place[items] = np.arange(len(items))

    def top(self, items: Sequence[int] | Ints) -> int:
        """Return the lowest node above those of these items that the tree has."""
        places = self.place[items]
        places = np.sort(places[places != NOWHERE])
        return int(self.meeting(places[:1], places[-1:])[0]) if len(places) else NOWHERE

    def totals(self, values: Ints | Bools) -> Ints:
        """Return the sum of the items' values in each clade."""
        sums = running(values[self.items])
        return sums[self.stop] - sums[self.start]

    def below(self, nodes: Ints) -> Ints:
        """Return the items of these clades, end to end."""
        return self.items[end_to_end(self.start[nodes], self.size[nodes])]

    def spread(self, nodes: Ints, values: Ints) -> Ints:
        """Give each item the value of the one among these disjoint clades that has it, or NOWHERE."""
        result = np.full(len(self.place), NOWHERE)
        result[self.below(nodes)] = np.repeat(values, self.size[nodes])
        return result

    def grouped(self, row: Ints) -> "ItemTree":
        """Return the tree whose items are the rows."""
        own = row[self.items]
        found, first = np.unique(own, return_index=True)
        stays = np.isin(np.arange(self.count), first[found != ASIDE])
        return ItemTree(self.within(stays), own[stays], count_of(row))


@dataclass(frozen=True, eq=False)
class ItemForest:
    trees: tuple[ItemTree, ...]
    item_of: Mapping[str, int]  # for the taxa that are in an item, in the order of the trees
    weight: Ints  # the number of taxa in each item
    value: Ints  # items share a row only if they have the same

    @property
    def count(self) -> int:
        return len(self.weight)

    @cached_property
    def masks(self) -> Ints:
        """The trees that have each item, as bits."""
        masks = np.zeros(self.count, dtype=np.int64)
        for index, tree in enumerate(self.trees):
            masks[tree.items] |= 1 << index
        return masks

    def items(self, taxa: Iterable[str]) -> list[int]:
        """Return the items that hold these taxa, each once."""
        return list(dict.fromkeys(self.item_of[taxon] for taxon in taxa if taxon in self.item_of))

    def sizes(self, row: Ints) -> Ints:
        """Return the number of taxa in each row."""
        return sums_by(row + 1, self.weight, count_of(row) + 1)[1:]

    def values(self, row: Ints) -> Ints:
        """Return the value of each row."""
        value = np.zeros(count_of(row), dtype=np.int64)
        value[row[row != ASIDE]] = self.value[row != ASIDE]
        return value

    def grouped(self, row: Ints) -> "ItemForest":
        """Return the forest whose items are the rows, which are numbered without gaps."""
        number, trees = row.tolist(), tuple(tree.grouped(row) for tree in self.trees)
        item_of = {taxon: number[item] for taxon, item in self.item_of.items() if number[item] != ASIDE}
        return ItemForest(trees, item_of, self.sizes(row), self.values(row))

    def rows(self, row: Ints) -> list[TaxaRow]:
        """Return the rows of an assignment, in the order of their numbers."""
        number, members = row.tolist(), [list[str]() for _ in range(count_of(row))]
        for taxon, item in self.item_of.items():
            if number[item] != ASIDE:
                members[number[item]].append(taxon)
        return [TaxaRow(tuple(taxa)) for taxa in members]

    def assignment(self, rows: Iterable[TaxaRow]) -> Ints:
        """The reverse of `rows`."""
        number = [ASIDE] * self.count
        for at, row in enumerate(rows):
            for taxon in row.taxa:
                number[self.item_of[taxon]] = at
        return np.array(number)


def count_of(row: Ints) -> int:
    """Return the number of rows in an assignment."""
    return int(row.max()) + 1


def renumbered(row: Ints, part: Ints | Bools | None = None) -> Ints:
    """Number the rows from 0, in the order of their first items. Each `part` of a row becomes a row."""
    key = row if part is None else row * (int(part.max()) + 2) + part + 1
    shown = row != ASIDE
    _, first, inverse = np.unique(key[shown], return_index=True, return_inverse=True)
    result = np.full(len(row), ASIDE)
    result[shown] = np.argsort(np.argsort(first))[inverse]
    return result


def sums_by(key: Ints, values: Ints | Bools, size: int = 0) -> Ints:
    """Return the sum of the values for each key."""
    return np.bincount(key, values, minlength=size).astype(np.int64)


def wins(poll: Ints, choice: Ints, weight: Ints) -> Bools:
    """Say for each vote whether its choice has most weight in its poll. Of equal choices the lowest wins."""
    span = int(choice.max(initial=0)) + 1
    options, voted = np.unique(poll * span + choice, return_inverse=True)
    ranking = np.lexsort((-sums_by(voted, weight), options // span))
    is_first = np.zeros(len(options), dtype=np.bool_)
    is_first[ranking] = np.diff(options[ranking] // span, prepend=-1) != 0
    return is_first[voted]
