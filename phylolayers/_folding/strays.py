"""Strays, which sit far apart in different trees, and lineages, which branch deep in all of them."""

from collections.abc import Iterable

import numpy as np

from .._clades.pairs import running
from .._trees.tree import Bools, Floats, Ints
from .forest import NOWHERE, ItemForest, ItemTree

_FAR = 5  # branches between a stray's places
_KIN = 7  # neighbours that tell where an item sits, so that a few may be strays themselves

# In rows of average size.
_HEAVIEST_STRAY = 0.25  # more taxa that move together are a finding, not a nuisance
_LINEAGE_CLAIM = 0.9  # of one that is sister to all other taxa
_FOREMOST_CLAIM = 2
_VALUE_CLAIM, _CROWDED_VALUE_CLAIM = 4, 0.2  # where all values can have a row, and where they cannot

_LARGE_SISTER = 0.05  # of the taxa
_ALL_LINEAGES = 0.15  # of the taxa: their claims together, since a ladder has nothing but lineages
_FOREMOST, _ROWS_PER_FOREMOST = 10, 3  # the items that are deepest for their size, and at most one in so many


class Standing:
    """What each item is to a picture whose rows hold an `average` number of taxa."""

    def __init__(self, forest: ItemForest, average: float) -> None:
        self.forest, self.average = forest, average
        large, light = _LARGE_SISTER * forest.weight.sum(), max(1, _HEAVIEST_STRAY * average)
        self.distance = displacement(forest)
        is_lineage = lineages(forest, large, light) > 0  # by itself, and not as a guest of one
        self.is_stray = (forest.weight <= light) & (self.distance >= _FAR) & ~is_lineage
        self.depth = lineages(forest, large, large / 2) * ~self.is_stray

    def claims(self, by_value: bool) -> Floats:
        """Return what it is worth to show each item beyond its taxa: as a lineage, and for its value."""
        forest, total = self.forest, self.forest.weight.sum()
        claims: Floats = self.depth * _LINEAGE_CLAIM * self.average
        claims *= _ALL_LINEAGES * total / max(claims.sum(), _ALL_LINEAGES * total)
        count = min(_FOREMOST, round(total / self.average) // _ROWS_PER_FOREMOST)
        foremost = np.argsort(-claims / forest.weight, kind="stable")[:count]
        claims[foremost] += (claims[foremost] > 0) * _FOREMOST_CLAIM * self.average
        if by_value:
            order = np.lexsort((-forest.weight, self.is_stray, forest.value))
            chief = order[np.unique(forest.value[order], return_index=True)[1]]
            crowded = len(chief) * self.average >= total
            claims *= 0.25 if crowded else 1
            claims[chief] += self.average * (_CROWDED_VALUE_CLAIM if crowded else _VALUE_CLAIM)
        return claims

    def settled(self, taxa: Iterable[str]) -> list[str]:
        """Return the taxa that are no strays."""
        return [taxon for taxon in taxa if not self.is_stray[self.forest.item_of[taxon]]]

    def strays(self) -> list[str]:
        """Return the taxa that are, the farthest travelled first."""
        found = ((taxon, item) for taxon, item in self.forest.item_of.items() if self.is_stray[item])
        return [taxon for taxon, _ in sorted(found, key=lambda own: (-self.distance[own[1]], own[0]))]


def displacement(forest: ItemForest) -> Ints:
    """Return about how many branches lie between each item's place in the largest tree and in another.

    That is the number of clades that it leaves and of those that it enters.
    """
    first = max(forest.trees, key=lambda tree: tree.count)
    farthest = np.zeros(forest.count, dtype=np.int64)
    for other in forest.trees:
        common = (first.place != NOWHERE) & (other.place != NOWHERE)
        if other is not first and common.sum() > 2:
            one, two = (_among(tree, common) for tree in (first, other))
            apart = _entered(one, two, forest.weight) + _entered(two, one, forest.weight)
            farthest = np.maximum(farthest, apart)
    return farthest


def _among(tree: ItemTree, stays: Bools) -> ItemTree:
    own = stays[tree.items]
    return ItemTree(tree.within(own), tree.items[own], len(stays))


def _entered(home: ItemTree, away: ItemTree, weight: Ints) -> Ints:
    """Count the further clades that part each item from its kin at `home`, when both are `away`."""
    own, sizes, around = weight[home.items], home.totals(weight), home.parent[home.leaves]
    for _ in range(_KIN):
        around = np.where(sizes[around] - own < _KIN, home.parent[around], around)
    # The kin are evenly spaced among the other taxa of the clade around the item.
    before, shares = running(own), (np.arange(_KIN)[:, None] + 0.5) / _KIN
    taxon = before[home.start[around]] + shares * (sizes[around] - own)
    kin = home.items[np.searchsorted(before, taxon + own * (taxon >= before[:-1]), side="right") - 1]

    def clades_between(tree: ItemTree) -> Ints:
        place = tree.place[home.items]
        return np.asarray(tree.depth[tree.leaves[place]] - tree.depth[tree.meeting(place, tree.place[kin])])

    entered = np.zeros(len(weight), dtype=np.int64)
    entered[home.items] = np.median(clades_between(away) - clades_between(home), axis=0).clip(0)
    return entered


def lineages(forest: ItemForest, large: float, small: float) -> Floats:
    """Return how deep each item branches in the tree where it does so least, from 0 to 1.

    A lineage is a `small` clade whose sister is `large`. It counts by that size, and its items share it.
    """
    least, total = np.ones(forest.count), forest.weight.sum()
    for tree in forest.trees:
        sizes, largest = tree.totals(forest.weight), np.zeros(len(tree.parent), dtype=np.int64)
        np.maximum.at(largest, tree.parent[1:], sizes[1:])
        sister = largest[tree.parent]
        nodes = np.flatnonzero((sister >= large) & (sizes <= small))
        node = tree.spread(nodes, nodes)
        depth = np.where(node == NOWHERE, 0, np.sqrt(sister[node] / total) * forest.weight / sizes[node])
        least = np.where(tree.place == NOWHERE, least, np.minimum(least, depth))
    return least
