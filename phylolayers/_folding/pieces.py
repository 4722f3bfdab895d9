"""What makes a row true, and three ways to get there: split rows, set items aside, and take items back.

On the items shown, a row must be a clade of every tree, or several children of one fork. And two trees that
both have a row must have a taxon of it in common, or the row would invent a conflict between them.
"""

from collections import defaultdict

import numpy as np

from .._clades.pairs import running
from .._trees.tree import Bools, Floats, Ints
from .forest import ASIDE, NOWHERE, ItemForest, ItemTree, count_of, renumbered, sums_by, wins

MIXED = -2


class RowPieces:
    """The largest clades of a tree whose shown items are all in one row, from top to bottom."""

    def __init__(self, tree: ItemTree, row: Ints) -> None:
        self.tree, is_shown = tree, row[tree.items] != ASIDE
        self._shown, before = np.flatnonzero(is_shown), running(is_shown)
        self._first, self._last = first, last = before[tree.start], before[tree.stop] - 1
        in_order = np.append(row[tree.items[self._shown]], ASIDE)
        changes = running(in_order[1:] != in_order[:-1])
        only_row = np.where(changes[first] == changes[last], in_order[first], MIXED)
        self.row_below = np.where(first > last, ASIDE, only_row)  # by node; ASIDE where nothing is shown
        is_top = self.row_below[tree.parent] == MIXED
        is_top[:1] = True
        self.nodes = np.flatnonzero(is_top & (self.row_below >= 0))
        self.rows, self.forks = self.row_below[self.nodes], tree.parent[self.nodes]

    def by_row(self, nodes: Ints) -> dict[int, list[int]]:
        """Gather nodes, one for each piece, by the piece's row."""
        found = defaultdict(list)
        for number, node in zip(self.rows.tolist(), nodes.tolist(), strict=True):
            found[number].append(node)
        return found

    def tips(self) -> Ints:
        """Return where the drawn tree ends: where a row's items meet, or at each of its several pieces."""
        first, last = self._shown[self._first[self.nodes]], self._shown[self._last[self.nodes]]
        return np.where(np.bincount(self.rows)[self.rows] > 1, self.nodes, self.tree.meeting(first, last))


def divided(forest: ItemForest, row: Ints) -> Ints:
    """Split the rows until all are true, into as few as that takes where all trees have the same taxa."""
    row, before = renumbered(row), None
    while before != count_of(row):
        before = count_of(row)
        for tree in forest.trees:
            pieces = RowPieces(tree, row)
            row = renumbered(row, _with_absent(forest, row, tree.spread(pieces.nodes, pieces.forks)))
        if before == count_of(row):
            row = renumbered(row, _unlinked(forest, row, forest.weight))
    return row


def _with_absent(forest: ItemForest, row: Ints, part: Ints) -> Ints:
    """Let each item that is in no part follow its closest kin of the same row, in a tree that has it."""
    for tree in forest.trees:
        items = tree.items[np.argsort(row[tree.items], kind="stable")]
        has_part = part[items] != NOWHERE
        known, asked = items[has_part], items[~has_part]
        if len(known) and len(asked):
            after = np.cumsum(has_part)[~has_part]
            neighbours = known[np.clip([after - 1, after], 0, len(known) - 1)]
            meeting = tree.meeting(tree.place[neighbours], tree.place[asked])
            closeness = np.where(row[neighbours] == row[asked], meeting, NOWHERE)
            closest = np.where(closeness[0] >= closeness[1], *neighbours)
            part[asked] = np.where(closeness.max(axis=0) != NOWHERE, part[closest], NOWHERE)
    return part


def _unlinked(forest: ItemForest, row: Ints, worth: Ints) -> Bools:
    """Return the items that must leave their rows, so that any two trees of a row have an item in common."""
    leaves = np.zeros(forest.count, dtype=np.bool_)
    # A row is safe if one of its items is in all of its trees.
    union, widest = np.zeros((2, count_of(row) + 1), dtype=np.int64)
    np.bitwise_or.at(union, row, forest.masks)
    np.maximum.at(widest, row, forest.masks)
    for doubtful in np.flatnonzero(union[:-1] != widest[:-1]):
        items = np.flatnonzero(row == doubtful)
        while True:
            has = forest.masks[items, None] >> np.arange(len(forest.trees)) & 1
            present, together = has.any(axis=0), has.T @ has > 0
            strangers = present & ~together[present].all(axis=0)
            if not strangers.any():
                break
            cheapest = np.argmin(np.where(strangers, worth[items] @ has, np.inf))
            leaves[items[has[:, cheapest] == 1]] = True
            items = items[~leaves[items]]
    return leaves


def mended(forest: ItemForest, row: Ints, worth: Ints) -> Ints:
    """Set aside items of little worth until all rows are true. A true row stays so as others shrink."""
    row = row.copy()
    for tree in forest.trees:
        pieces = RowPieces(tree, row)
        nodes = pieces.by_row(pieces.nodes)
        broken = [number for number, forks in pieces.by_row(pieces.forks).items() if len(set(forks)) > 1]
        low, high = tree.start[[nodes[n][0] for n in broken]], tree.stop[[nodes[n][-1] for n in broken]] - 1
        narrowest_first = sorted(zip(high - low, broken, tree.meeting(low, high), strict=True))
        for _, number, top in narrowest_first:
            _mend(tree, row, worth, number, top)
    row[_unlinked(forest, row, worth)] = ASIDE
    return row


def _mend(tree: ItemTree, row: Ints, worth: Ints, broken: int, top: int) -> None:
    """Give a row those children of one fork below `top` in which it outweighs all others by most."""
    first, stop = tree.start[top], tree.stop[top]
    items, nodes = tree.items[first:stop], np.arange(top + 1, tree.leaves[stop - 1] + 1)
    own, shown = row[items] == broken, row[items] != ASIDE
    balance = running(np.where(own, 1, -1) * shown * worth[items])
    gain = np.maximum(balance[tree.stop[nodes] - first] - balance[tree.start[nodes] - first], 0)
    fork = np.argmax(sums_by(tree.parent[nodes], gain))
    inside = np.zeros(len(items), dtype=np.bool_)
    for child in nodes[(tree.parent[nodes] == fork) & (gain > 0)].tolist():
        inside[tree.start[child] - first : tree.stop[child] - first] = True
    row[items[own != inside]] = ASIDE


def outside(forest: ItemForest, row: Ints, worth: Floats) -> Ints:
    """Return the items set aside that could each have a row: by their worth, then nearest the roots first."""
    free, depth = row == ASIDE, np.zeros(forest.count, dtype=np.int64)
    for tree in forest.trees:
        free[tree.below(RowPieces(tree, row).tips())] = False
        depth[tree.items] += tree.depth[tree.leaves]
    items = np.flatnonzero(free)
    return items[np.lexsort((depth[items], -worth[items]))]


class _Strays:
    """Where the items that are set aside lie in one tree."""

    def __init__(self, tree: ItemTree, row: Ints) -> None:
        pieces = RowPieces(tree, row)
        self.absent = tree.place == NOWHERE
        self.inside = tree.spread(pieces.nodes, pieces.rows)  # the row in whose piece each item lies
        empty = np.flatnonzero((pieces.row_below == ASIDE) & (pieces.row_below[tree.parent] != ASIDE))
        self.clade = tree.spread(empty, empty)  # the largest around each item that has nothing shown
        self.fork = tree.spread(empty, tree.parent[empty])  # from which that clade hangs
        self.fork_of_row = np.full(count_of(row), MIXED)
        self.fork_of_row[pieces.rows] = pieces.forks
        row_at_fork = np.full(len(tree.start) + 1, NOWHERE)
        np.maximum.at(row_at_fork, pieces.forks, pieces.rows)
        self.beside = row_at_fork[self.fork]  # one of the rows that hang from there too

    def allow(self, wish: Ints) -> Bools:
        """Say for each item whether it may join the row that it wishes for."""
        is_sibling = (self.inside == NOWHERE) & (self.fork_of_row[wish] == self.fork)
        allowed: Bools = self.absent | (self.inside == wish) | is_sibling
        return allowed


def taken_back(forest: ItemForest, row: Ints, largest: float) -> Ints:
    """Give each item that is set aside the row with which it lies in all trees, up to the `largest` size.

    The rows keep their numbers, and their trees stay as they are.
    """
    trees = [_Strays(tree, row) for tree in forest.trees]
    wish = np.max([tree.inside for tree in trees], axis=0)
    for tree in trees:
        wish = np.where(wish == NOWHERE, tree.beside, wish)
    joins = (row == ASIDE) & (wish != NOWHERE) & (forest.values(row)[wish] == forest.value)
    items = np.flatnonzero(joins & np.all([tree.allow(wish) for tree in trees], axis=0))
    for tree in trees:  # the items of one clade may not join different rows
        voters = items[~tree.absent[items]]
        items = np.setdiff1d(items, voters[~wins(tree.clade[voters], wish[voters], forest.weight[voters])])
    row, size = row.copy(), forest.sizes(row)
    for item in items.tolist():
        size[wish[item]] += forest.weight[item]
        if size[wish[item]] <= largest:
            row[item] = wish[item]
    return row
