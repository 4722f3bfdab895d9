"""The groups that could be rows: for each clade of the guide, the part that stays together in every tree."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._clades.pairs import running
from .._solvers.arrays import distinct, end_to_end
from .._trees.tree import Bools, Ints
from .forest import Forest, Frame, best_by, sums_by

_MOST_ENTRIES = 400_000  # items in all candidates; ladders have more, and only some of their clades are tried


class Home(NamedTuple):
    """Where the candidates lie in one tree: each has some children of one fork."""

    owner: Ints
    nodes: Ints


@dataclass(frozen=True, eq=False)
class Candidates:
    forest: Forest
    guide: Frame
    nodes: Ints  # of the guide, in preorder
    owner: Ints  # with `item`, the members of each candidate, by rising candidate
    item: Ints
    homes: tuple[Home, ...]
    intruders: Ints  # the taxa from elsewhere in the guide that lie among the members in some tree

    def totals(self, values: Ints | Bools) -> Ints:
        """Return the sum of the values of each candidate's members."""
        return sums_by(self.owner, values[self.item], len(self.nodes))

    def members(self, chosen: Ints) -> tuple[Ints, Ints]:
        """Return the members of some candidates, and for each the index of its own among those."""
        first = np.searchsorted(self.owner, chosen)
        count = np.searchsorted(self.owner, chosen, side="right") - first
        return self.item[end_to_end(first, count)], np.repeat(np.arange(len(chosen)), count)

    def displace(self, pinned: Bools) -> Bools:
        """Say for each candidate whether it would set one of these items aside."""
        entries = np.flatnonzero(pinned[self.item])
        owner, item, count = self.owner[entries], self.item[entries], len(self.nodes)
        lost: Bools = self.guide.totals(pinned)[self.nodes] > np.bincount(owner, minlength=count)
        for frame, home in zip(self.forest.frames, self.homes, strict=True):
            there = sums_by(home.owner, frame.totals(pinned)[home.nodes], count)
            lost |= there > sums_by(owner, frame.place[item] >= 0, count)
        return lost


def candidates(forest: Forest, guide: Frame, wanted: Bools) -> Candidates:
    """Match the `wanted` clades of the guide with every tree."""
    nodes = _affordable(guide, wanted)
    count = (guide.stop - guide.start)[nodes]
    owner = np.repeat(np.arange(len(nodes)), count)
    item = guide.items[end_to_end(guide.start[nodes], count)]
    belongs = _commonest_value(forest, owner, item)
    stays, homes, intruders = belongs.copy(), [], np.zeros(len(nodes), dtype=np.int64)
    for frame in forest.frames:
        present = np.flatnonzero(frame.place[item] >= 0)
        present = present[np.argsort(owner[present] * frame.count + frame.place[item[present]])]
        home, inside, foreign = _home(frame, forest.weight, owner[present], item[present], belongs[present])
        stays[present[~inside]] = False
        homes.append(home)
        intruders = np.maximum(intruders, sums_by(home.owner, foreign, len(nodes)))
    return Candidates(forest, guide, nodes, owner[stays], item[stays], tuple(homes), intruders)


def _affordable(guide: Frame, wanted: Bools) -> Ints:
    """Of nested clades of nearly one size keep the largest, where all would be too much work."""
    size = guide.stop - guide.start
    stays, step = wanted, 0.002
    while size[stays].sum() > max(_MOST_ENTRIES, 20 * guide.count) and step < 1:
        grade = np.floor(np.log(size) / step)
        stays, step = wanted & (grade < grade[guide.parent]), 2 * step
    return np.flatnonzero(stays)


def _commonest_value(forest: Forest, owner: Ints, item: Ints) -> Bools:
    values = int(forest.value.max()) + 1
    if values == 1:
        return np.ones(len(item), dtype=np.bool_)
    kinds, kind = np.unique(owner * values + forest.value[item], return_inverse=True)
    return np.isin(kind, best_by(kinds // values, sums_by(kind, forest.weight[item])))


def _home(frame: Frame, weight: Ints, owner: Ints, item: Ints, belongs: Bools) -> tuple[Home, Bools, Ints]:
    """Find the children of one fork in which a candidate outweighs the intruders by most.

    The entries are sorted by candidate and place. Return the homes, whether each entry lies in its own, and
    the weight of the intruders below each node of a home.
    """
    size, place = len(frame.start), frame.place[item]
    # The best fork is one at which two neighbours of the candidate part; a single leaf will do as well.
    at = np.flatnonzero(owner[1:] == owner[:-1])
    fork = np.tile(frame.meeting(place[at], place[at + 1]), 2)
    at = np.concatenate([at, at + 1])
    by_parent = np.sort(frame.parent[1:] * size + np.arange(1, size))
    child = (
        by_parent[np.searchsorted(by_parent, fork * size + frame.leaves[place[at]], side="right") - 1] % size
    )
    whose, nodes = np.divmod(
        distinct(np.append(owner[at] * size + child, owner * size + frame.leaves[place])), size
    )

    entries = owner * frame.count + place
    first, stop = (
        np.searchsorted(entries, whose * frame.count + end[nodes]) for end in (frame.start, frame.stop)
    )
    near, own = running(weight[item]), running(weight[item] * belongs)
    foreign = frame.totals(weight)[nodes] - (near[stop] - near[first])
    gain = np.maximum(own[stop] - own[first] - foreign, 0)
    forks, which = np.unique(whose * size + frame.parent[nodes], return_inverse=True)
    best = np.zeros(len(forks), dtype=np.bool_)
    best[best_by(forks // size, sums_by(which, gain))] = True
    taken = best[which] & (gain > 0)
    inside = np.zeros(len(item), dtype=np.bool_)
    inside[end_to_end(first[taken], (stop - first)[taken])] = True
    return Home(whose[taken], nodes[taken]), inside, foreign[taken]
