"""The groups that could be rows: for each clade of the guide, the part that stays together in every tree.

There are thousands, with up to millions of members, so all are worked out at once. A member is an `item`
and its `owner`, which is the index of a candidate.
"""

from typing import NamedTuple

import numpy as np

from .._clades.pairs import running
from .._solvers.arrays import distinct, end_to_end
from .._trees.tree import Bools, Ints
from .forest import NOWHERE, ItemForest, ItemTree, sums_by, wins

_MOST_MEMBERS = 400_000  # of all candidates; ladders have more, and only some of their clades are tried


class _Homes(NamedTuple):
    """Where the candidates lie in one tree: each has some children of one fork."""

    tree: ItemTree
    owner: Ints
    nodes: Ints


class CandidateRows:
    def __init__(self, forest: ItemForest, guide: ItemTree, wanted: Bools) -> None:
        """Match the `wanted` clades of the guide with every tree."""
        self.forest, self.guide, self.nodes = forest, guide, _affordable(guide, wanted)
        self.count, self.homes = len(self.nodes), list[_Homes]()
        # The taxa from elsewhere in the guide that lie among the members in some tree.
        self.intruders = np.zeros(self.count, dtype=np.int64)
        owner, item = np.repeat(np.arange(self.count), guide.size[self.nodes]), guide.below(self.nodes)
        has_usual_value = wins(owner, forest.value[item], forest.weight[item])
        stays = has_usual_value.copy()
        for tree in forest.trees:
            present = np.flatnonzero(tree.place[item] != NOWHERE)
            present = present[np.argsort(owner[present] * tree.count + tree.place[item[present]])]
            stays[present] &= self._at_home(tree, owner[present], item[present], has_usual_value[present])
        self.owner, self.item = owner[stays], item[stays]
        self.sizes = sums_by(self.owner, forest.weight[self.item], self.count)

    def _at_home(self, tree: ItemTree, owner: Ints, item: Ints, counts: Bools) -> Bools:
        """Find the children of one fork in which each candidate outweighs its intruders by most.

        The members are sorted by owner and place. Return whether each lies in its owner's home.
        """
        weight, place = self.forest.weight, tree.place[item]
        whose, nodes = _possible_homes(tree, owner, place)
        # The members below each of those nodes are a run.
        members = owner * tree.count + place
        first = np.searchsorted(members, whose * tree.count + tree.start[nodes])
        stop = np.searchsorted(members, whose * tree.count + tree.stop[nodes])
        near, own = running(weight[item]), running(weight[item] * counts)
        foreign = tree.totals(weight)[nodes] - (near[stop] - near[first])
        gain = np.maximum(own[stop] - own[first] - foreign, 0)
        taken = wins(whose, tree.parent[nodes], gain) & (gain > 0)
        self.homes.append(_Homes(tree, whose[taken], nodes[taken]))
        self.intruders = np.maximum(self.intruders, sums_by(whose[taken], foreign[taken], self.count))
        inside = np.zeros(len(item), dtype=np.bool_)
        inside[end_to_end(first[taken], (stop - first)[taken])] = True
        return inside

    def members(self, candidate: int) -> Ints:
        return self.item[self.owner.searchsorted(candidate) : self.owner.searchsorted(candidate + 1)]

    def displace(self, pinned: Bools) -> Bools:
        """Say for each candidate whether it would set one of these items aside."""
        owner, item = self.owner[pinned[self.item]], self.item[pinned[self.item]]
        lost: Bools = self.guide.totals(pinned)[self.nodes] > np.bincount(owner, minlength=self.count)
        for home in self.homes:
            there = sums_by(home.owner, home.tree.totals(pinned)[home.nodes], self.count)
            lost |= there > sums_by(owner, home.tree.place[item] != NOWHERE, self.count)
        return lost


def _affordable(guide: ItemTree, wanted: Bools) -> Ints:
    """Of nested clades of nearly one size keep the largest, where all would be too much work."""
    stays, step = wanted, 0.002
    while guide.size[stays].sum() > max(_MOST_MEMBERS, 20 * guide.count) and step < 1:
        grade = np.floor(np.log(guide.size) / step)
        stays, step = wanted & (grade < grade[guide.parent]), 2 * step
    return np.flatnonzero(stays)


def _possible_homes(tree: ItemTree, owner: Ints, place: Ints) -> tuple[Ints, Ints]:
    """Return (owner, node) for each member's leaf, and the children of forks at which two neighbours part."""
    size, leaf = len(tree.start), tree.leaves[place]
    left = np.flatnonzero(owner[1:] == owner[:-1])
    fork = tree.meeting(place[left], place[left + 1])
    by_parent = np.sort(tree.parent[1:] * size + np.arange(1, size))
    found = [owner * size + leaf]
    for member in (left, left + 1):
        # In preorder, a fork's child above a leaf is the last that does not come after the leaf.
        child = by_parent[np.searchsorted(by_parent, fork * size + leaf[member], side="right") - 1] % size
        found.append(owner[member] * size + child)
    return np.divmod(distinct(np.concatenate(found)), size)
