"""What makes a row true, and three ways to get there: split rows, set items aside, and take items back.

On the items shown, a row must be a clade of every tree, or several children of one fork. And two trees that
both have a row must have a taxon of it in common, or the row would invent a conflict between them.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._clades.pairs import Spans, running
from .._trees.tree import Bools, Ints
from .forest import ASIDE, Forest, Frame, best_by, renumbered, sums_by

NOWHERE = -1


class Pieces(NamedTuple):
    """The largest clades of a tree whose shown items are all in one row, from top to bottom."""

    nodes: Ints
    rows: Ints
    shown: Ints  # for every node, the number of shown items below it


def pieces(spans: Spans, parent: Ints, row: Ints) -> Pieces:
    """`row` is by leaf, and the root is its own parent."""
    before, rows = running(row != ASIDE), row[row != ASIDE]
    first, stop = before[spans[0]], before[spans[1]]
    changes = np.append(running(rows[1:] != rows[:-1]), 0)
    pure = (first < stop) & (changes[first] == changes[stop - 1])
    largest = pure & ~pure[parent]
    largest[:1] = pure[:1]
    nodes = np.flatnonzero(largest)
    return Pieces(nodes, rows[first[nodes]], stop - first)


def _pieces(frame: Frame, row: Ints) -> Pieces:
    return pieces((frame.start, frame.stop), frame.parent, row[frame.items])


def _holding(frame: Frame, nodes: Ints) -> Ints:
    """Return for each item the index of the one among these disjoint clades that has it, or NOWHERE."""
    places = np.arange(frame.count)
    index = np.searchsorted(frame.start[nodes], places, side="right") - 1
    holder = np.full(len(frame.place), NOWHERE)
    holder[frame.items] = np.where(places < np.append(frame.stop[nodes], 0)[index], index, NOWHERE)
    return holder


def divided(forest: Forest, row: Ints) -> Ints:
    """Split the rows until all are true, into as few as that takes where all trees have the same taxa."""
    row, before = renumbered(row), None
    while before != row.max():
        before = row.max()
        for frame in forest.frames:
            found = _pieces(frame, row)
            fork = np.append(frame.parent[found.nodes], NOWHERE)[_holding(frame, found.nodes)]
            row = renumbered(row, _with_absent(forest, row, fork))
        if before == row.max():
            row = renumbered(row, _unlinked(forest, row, forest.weight))
    return row


def _with_absent(forest: Forest, row: Ints, part: Ints) -> Ints:
    """Let each item that is in no part follow its closest kin of the same row, in a tree that has it."""
    part = part.copy()
    for frame in forest.frames:
        items = frame.items[np.argsort(row[frame.items], kind="stable")]
        known, asked = (np.flatnonzero(test) for test in (part[items] != NOWHERE, part[items] == NOWHERE))
        if len(known) and len(asked):
            after, item = np.searchsorted(known, asked), items[asked]
            kin = items[known[np.clip([after - 1, after], 0, len(known) - 1)]]
            depth = [
                np.where(row[k] == row[item], frame.meeting(frame.place[k], frame.place[item]), -1)
                for k in kin
            ]
            closest = np.where(depth[0] >= depth[1], *kin)
            part[item] = np.where(np.maximum(*depth) >= 0, part[closest], NOWHERE)
    return part


def _unlinked(forest: Forest, row: Ints, worth: Ints) -> Bools:
    """Return the items that must leave their rows, so that any two trees of a row have an item in common."""
    leaves = np.zeros(forest.count, dtype=np.bool_)
    trees, masks = len(forest.frames), forest.masks
    union, widest = np.zeros((2, int(row.max()) + 2), dtype=np.int64)
    np.bitwise_or.at(union, row, masks)
    np.maximum.at(widest, row, masks)
    members = defaultdict(list)
    for item in np.flatnonzero((union != widest)[row] & (row != ASIDE)).tolist():
        members[row[item]].append(item)
    for items in map(np.array, members.values()):
        has = masks[items, None] >> np.arange(trees) & 1
        while True:
            together = has.T @ has > 0
            strangers = (~together & np.outer(together.diagonal(), together.diagonal())).any(axis=0)
            if not strangers.any():
                break
            goes = has[:, np.argmin(np.where(strangers, worth[items] @ has, np.inf))] == 1
            leaves[items[goes]] = True
            items, has = items[~goes], has[~goes]
    return leaves


def mended(forest: Forest, row: Ints, worth: Ints) -> Ints:
    """Set aside items of little worth until all rows are true. A true row stays so as others shrink."""
    row = row.copy()
    for frame in forest.frames:
        for broken, low, high in _broken(frame, row):
            _mend(frame, row, worth, broken, int(frame.meeting(np.array([low]), np.array([high]))[0]))
    row[_unlinked(forest, row, worth)] = ASIDE
    return row


def _broken(frame: Frame, row: Ints) -> Iterator[tuple[int, int, int]]:
    """Yield the rows whose pieces hang from several forks, and their first and last places; narrow first."""
    found = _pieces(frame, row)
    order = np.argsort(found.rows, kind="stable")
    rows, nodes = found.rows[order], found.nodes[order]
    forks = frame.parent[nodes]
    broken = np.unique(rows[1:][(rows[1:] == rows[:-1]) & (forks[1:] != forks[:-1])])
    low = frame.start[nodes[np.searchsorted(rows, broken)]]
    high = frame.stop[nodes[np.searchsorted(rows, broken, side="right") - 1]] - 1
    for at in np.argsort(high - low, kind="stable").tolist():
        yield int(broken[at]), int(low[at]), int(high[at])


def _mend(frame: Frame, row: Ints, worth: Ints, broken: int, top: int) -> None:
    """Give a row those children of one fork below `top` in which it outweighs all others by most."""
    first = int(frame.start[top])
    items = frame.items[first : frame.stop[top]]
    own, nodes = row[items] == broken, np.arange(top + 1, frame.end[top])
    sums = running(np.where(own, 1, np.where(row[items] == ASIDE, 0, -1)) * worth[items])
    gain = np.maximum(sums[frame.stop[nodes] - first] - sums[frame.start[nodes] - first], 0)
    fork = top + np.argmax(sums_by(frame.parent[nodes] - top, gain))
    inside = np.zeros(len(items), dtype=np.bool_)
    for child in nodes[(frame.parent[nodes] == fork) & (gain > 0)].tolist():
        inside[frame.start[child] - first : frame.stop[child] - first] = True
    row[items[own != inside]] = ASIDE


def outside(forest: Forest, row: Ints) -> Ints:
    """Return the items set aside that could each have a row: the heaviest, then nearest the roots, first."""
    free, depth = row == ASIDE, np.zeros(forest.count, dtype=np.int64)
    for frame in forest.frames:
        found = _pieces(frame, row)
        # A row of several siblings needs the whole of their branches.
        several = np.bincount(found.rows)[found.rows] > 1
        free &= _holding(frame, np.where(several, found.nodes, lowest(frame, found.nodes, row))) == NOWHERE
        depth[frame.items] += frame.depth[frame.leaves]
    items = np.flatnonzero(free)
    return items[np.lexsort((depth[items], -forest.weight[items]))]


def lowest(frame: Frame, nodes: Ints, row: Ints) -> Ints:
    """Return, for each of these nodes, the one at which the items shown below it meet."""
    shown = np.flatnonzero(row[frame.items] != ASIDE)
    first, stop = np.searchsorted(shown, frame.start[nodes]), np.searchsorted(shown, frame.stop[nodes])
    return frame.meeting(shown[first], shown[stop - 1])


def taken_back(forest: Forest, row: Ints, room: Ints) -> Ints:
    """Give each item that is set aside the row with which it lies in all trees, if that has `room` for it.

    The trees of the rows stay as they are.
    """
    rows = len(room)
    value = np.zeros(rows + 1, dtype=np.int64)
    value[row] = forest.value
    within, beside = [], []
    for frame in forest.frames:
        found = _pieces(frame, row)
        within.append(np.append(found.rows, NOWHERE)[_holding(frame, found.nodes)])
        # A clade with nothing shown may join any one of the rows that hang from the same fork.
        empty = np.flatnonzero((found.shown == 0) & (found.shown[frame.parent] > 0))
        hangs = np.full(rows + 1, NOWHERE - 1)
        hangs[found.rows] = frame.parent[found.nodes]
        clade = _holding(frame, empty)
        beside.append((clade, np.append(frame.parent[empty], NOWHERE)[clade], hangs))
    wish = np.max(within, axis=0)
    for frame, (_, fork, hangs) in zip(forest.frames, beside, strict=True):
        row_at = np.full(len(frame.start) + 2, NOWHERE)
        row_at[hangs[:-1]] = np.arange(rows)
        wish = np.where(wish == NOWHERE, row_at[fork], wish)
    joins = (row == ASIDE) & (wish != NOWHERE) & (value[wish] == forest.value)
    for frame, inside, (_, fork, hangs) in zip(forest.frames, within, beside, strict=True):
        joins &= (frame.place < 0) | (inside == wish) | ((inside == NOWHERE) & (hangs[wish] == fork))
    for clade, _, _ in beside:
        items = np.flatnonzero(joins & (clade != NOWHERE))
        claims, claim = np.unique(clade[items] * rows + wish[items], return_inverse=True)
        joins[items] = np.isin(claim, best_by(claims // rows, sums_by(claim, forest.weight[items])))
    items = np.flatnonzero(joins)
    items = items[np.argsort(wish[items], kind="stable")]
    sums = running(forest.weight[items])
    items = items[sums[1:] - sums[np.searchsorted(wish[items], wish[items])] <= room[wish[items]]]
    row = row.copy()
    row[items] = wish[items]
    return row
