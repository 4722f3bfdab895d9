"""One nested family of sets over all items, among which fitting looks for its groups.

It is one of the trees, with the items that it lacks grafted on and its polytomies resolved, both as the
other trees suggest. It only proposes: it is never drawn, and nothing is taken from it on trust.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from .._clades.editing import Clade, flattened
from .._trees.tree import Ints
from .forest import NOWHERE, ItemForest, ItemTree


def guide(forest: ItemForest, first: ItemTree) -> ItemTree:
    tree = first
    others = sorted((other for other in forest.trees if other is not first), key=lambda other: -other.count)
    for other in others:
        if (tree.place[other.items] == NOWHERE).any():
            tree = _grafted(tree, other)
    for other in others:
        tree = _resolved(tree, other)
    return _halved(tree, forest.weight)


def _grafted(tree: ItemTree, other: ItemTree) -> ItemTree:
    """Make each clade of `other` that has only new items the sister of its nearest known ones."""
    own, theirs = _clades(tree), _clades(other)
    is_known = tree.place[other.items] != NOWHERE
    known, (first, stop) = tree.place[other.items[is_known]], other.within(is_known)
    if not len(known):
        return ItemTree(*flattened([own[0], theirs[0]]), len(tree.place))
    new = np.flatnonzero((first == stop) & (first < stop)[other.parent])
    new = new[np.argsort(-other.depth[new], kind="stable")]
    hosts = tree.meeting(known[first[other.parent[new]]], known[stop[other.parent[new]] - 1])
    for node, host in zip(new, hosts, strict=True):
        own[host][:] = own[host].copy(), theirs[node]
    return ItemTree(*flattened(own[0]), len(tree.place))


def _resolved(tree: ItemTree, other: ItemTree) -> ItemTree:
    """Join the children of each polytomy as `other` joins an item from the middle of each."""
    places = other.place[tree.items]
    known, (first, stop) = np.append(places[places != NOWHERE], NOWHERE), tree.within(places != NOWHERE)
    there = np.where(first < stop, known[(first + stop) // 2], NOWHERE)
    polytomies = _polytomies(tree, there)
    if all(there[children[-2]] == NOWHERE for children in polytomies.values()):
        return tree
    clades = _clades(tree)
    for fork, children in polytomies.items():
        # Children of which `other` knows nothing come first, and are joined to none.
        places, depths = there[children][there[children] != NOWHERE], np.full(len(children), -1)
        depths[len(children) - len(places) : -1] = other.depth[other.meeting(places[:-1], places[1:])]
        clades[fork][:] = _joined([clades[child] for child in children], depths.tolist())
    return ItemTree(*flattened(clades[0]), len(tree.place))


def _joined(siblings: Sequence[Clade], depths: Sequence[int]) -> Clade:
    """Return the clade in which each sibling parts from the next at its depth. The last one's is -1."""
    unfinished: list[tuple[int, Clade]] = [(-1, [])]
    for clade, depth in zip(siblings, depths, strict=True):
        while unfinished[-1][0] > depth:
            clade = [*unfinished.pop()[1], clade]
        if unfinished[-1][0] < depth:
            unfinished.append((depth, []))
        unfinished[-1][1].append(clade)
    return unfinished[0][1]


def _halved(tree: ItemTree, weight: Ints) -> ItemTree:
    """Resolve what no tree does: sort the children by weight, and halve their weight again and again."""
    totals = tree.totals(weight)
    if not (polytomies := _polytomies(tree, totals)):
        return tree
    clades = _clades(tree)
    waiting = [(clades[fork], children) for fork, children in polytomies.items()]
    for clade, children in waiting:
        before = [0, *accumulate(totals[children].tolist())]
        middle = bisect_left(before, before[-1] / 2, 1, len(children) - 1)
        clade.clear()
        for half in (children[:middle], children[middle:]):
            clade.append(part := Clade([clades[child] for child in half]))
            if len(half) > 2:
                waiting.append((part, half))
    return ItemTree(*flattened(clades[0]), len(tree.place))


def _polytomies(tree: ItemTree, key: Ints) -> dict[int, list[int]]:
    """Return the children of each fork that has more than two, sorted by their keys."""
    nodes = np.flatnonzero(np.bincount(tree.parent[1:], minlength=1)[tree.parent[1:]] > 2) + 1
    children = defaultdict(list)
    for node in nodes[np.argsort(key[nodes], kind="stable")].tolist():
        children[int(tree.parent[node])].append(node)
    return children


def _clades(tree: ItemTree) -> list[Clade]:
    """Return each node as a list, to be edited in place."""
    clades: list[Clade] = [[] for _ in tree.parent]
    for node, parent in enumerate(tree.parent[1:].tolist(), 1):
        clades[parent].append(clades[node])
    for leaf, item in zip(tree.leaves.tolist(), tree.items.tolist(), strict=True):
        clades[leaf].append(item)
    return clades
