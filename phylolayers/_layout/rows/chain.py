"""The heaviest set of rows that one tree can be rotated to visit in order.

This is the dynamic program over (node, interval of rows) of Bulteau, Gambette and Seminck (CPM 2022),
made sparse in two ways. An interval matters only by the rows of other leaves that it covers, so a
clade has one state for each two *runs* of its own rows: a clade that the trees share has just one.
And a fork keeps only its most promising states. All forks of one height are handled together.
"""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from ..._solvers.arrays import end_to_end
from ..._solvers.budget import Budget
from ..._trees.tree import Bools, Floats, Ints
from ..untangle.shape import Forks, fresh


@dataclass(frozen=True)
class Offers:
    """The rows that a tree may share, top to bottom."""

    leaf: Ints  # the place of the leaf that can take the row; a leaf may be offered several
    gain: Floats
    price: Floats  # a guess at what is lost when another clade covers the row
    held: Bools  # the rows that the tree has now, which stay within reach whatever else is pruned


class _States:
    """Chains of rows, each a single row or two earlier chains joined."""

    def __init__(self, rows: Ints, offers: Offers, room: int) -> None:
        self.top, self.bottom, self.one, self.other = (np.empty(room, dtype=np.int64) for _ in range(4))
        self.gain = np.empty(room)
        self.held = np.zeros(room, dtype=np.bool_)
        self.count = self.rows = len(rows)
        self.top[: self.rows] = self.bottom[: self.rows] = rows
        self.gain[: self.rows], self.held[: self.rows] = offers.gain[rows], offers.held[rows]

    def add(self, one: Ints, other: Ints, gain: Floats, held: Bools) -> None:
        new = slice(self.count, self.count + len(one))
        self.top[new], self.bottom[new] = self.top[one], self.bottom[other]
        self.one[new], self.other[new], self.gain[new], self.held[new] = one, other, gain, held
        self.count = new.stop

    def rows_of(self, state: int) -> Ints:
        singles, states = [], np.array([state])
        while len(states):
            singles.append(states[states < self.rows])
            states = states[states >= self.rows]
            one, other = self.one[states], self.other[states]
            states = np.concatenate([one, other[other != one]])
        return np.sort(self.top[np.concatenate(singles)])


def heaviest_chain(forks: Forks, offers: Offers, beam: int, budget: Budget) -> tuple[Ints, int] | None:
    """Return the rows and the number of joins tried, or None if the budget ran out.

    A fork keeps `beam` states. Where none has more, and gains are whole, no chain is heavier.
    """
    leaves, rows = len(forks.start) + 1, len(offers.leaf)
    by_leaf = np.argsort(offers.leaf, kind="stable")
    before = np.searchsorted(offers.leaf[by_leaf], np.arange(leaves + 1))
    begin, inside = before[forks.start], before[forks.stop] - before[forks.start]
    states = _States(by_leaf, offers, rows + int(np.minimum(inside * (inside + 1) // 2, beam).sum()))
    first, count = (np.pad(column, (0, leaves - 1)) for column in (before[:-1], np.diff(before)))  # by node
    price_above = offers.price.cumsum()
    by_height = np.argsort(forks.height, kind="stable")
    by_height = by_height[inside[by_height] > 0]
    children = np.stack([forks.upper, forks.lower], axis=1)
    root = tried = 0
    for level in np.split(by_height, np.flatnonzero(fresh(forks.height[by_height])))[1:]:
        if budget.spent():
            return None
        # Every row of every fork of the level, keyed so that the forks follow each other.
        base = np.arange(len(level)) * (rows + 1)
        own = by_leaf[end_to_end(begin[level], inside[level])] + base.repeat(inside[level])
        own.sort()
        row = own % (rows + 1)
        run = own - np.arange(len(own))  # equal along a run, and rising between runs
        price = price_above[row] - offers.price[row].cumsum()

        below = children[level].ravel()
        counts = count[below]
        parts = end_to_end(first[below], counts)
        child = np.arange(len(below)).repeat(counts)
        fork = child >> 1  # a fork's two children are 2 * fork and 2 * fork + 1
        top = own.searchsorted(states.top[parts] + base[fork])
        bottom = own.searchsorted(states.bottom[parts] + base[fork])
        one, other = _joins(child, counts, top, bottom)
        tried += len(one)

        part_gain = states.gain[parts]
        gain = part_gain[one] + part_gain[other]
        gain[: len(parts)] = part_gain
        held = states.held[parts]
        # A fork's held chain is made of all the held chains of its children, and of nothing else.
        alone = held & (np.bincount(fork, held)[fork] == 1)
        held = held[one] & held[other]
        held[: len(parts)] = alone
        # The runs of a chain's two ends, packed into one number, are all that later forks can tell apart.
        kept, held = _best_of_each((run[top] * rows)[one] + run[bottom][other], gain, held)
        one, other, gain = one[kept], other[kept], gain[kept]
        taken = np.bincount(fork[one])
        if taken.max() > beam:
            kept = _narrowest(fork[one], gain, run[top[one]], run[bottom[other]], held)
            promise = np.where(held, np.inf, gain - price[bottom[other]] + price[top[one]])[kept]
            owner = fork[one[kept]]
            found = np.bincount(owner)
            taken = np.minimum(found, beam)
            kept = kept[np.lexsort((-promise, owner))[end_to_end(found.cumsum() - found, taken)]]
            one, other, gain, held = one[kept], other[kept], gain[kept], held[kept]
        first[leaves + level], count[leaves + level] = states.count + taken.cumsum() - taken, taken
        states.add(parts[one], parts[other], gain, held)
        root = leaves + level[0]
    whole = states.gain[first[root] : first[root] + count[root]]
    return states.rows_of(int(first[root] + whole.argmax())), tried


def _joins(child: Ints, counts: Ints, top: Ints, bottom: Ints) -> tuple[Ints, Ints]:
    """Return every state with itself, then every state with each of its sibling's that lies below it."""
    scale = bottom.max() + 1  # packs (child, row), so that one search finds a row among one child's states
    key = child * scale + top
    by_top = key.argsort(kind="stable")
    sibling = child ^ 1
    begin = key[by_top].searchsorted(sibling * scale + bottom)
    many = counts.cumsum()[sibling] - begin
    each = np.arange(len(child))
    return np.concatenate([each, each.repeat(many)]), np.concatenate([each, by_top[end_to_end(begin, many)]])


def _best_of_each(runs: Ints, gain: Floats, held: Bools) -> tuple[Ints, Bools]:
    """Return the heaviest of the chains that span the same runs, and whether it stands for a held one."""
    order = runs.argsort()
    gain, is_first = gain[order], fresh(runs[order])
    begin = is_first.nonzero()[0]
    is_best = gain == np.maximum.reduceat(gain, begin)[is_first.cumsum() - 1]
    # Ties go to the last index, as the sort above may order them differently on another processor.
    return np.maximum.reduceat(order * is_best, begin), np.logical_or.reduceat(held[order], begin)


def _narrowest(fork: Ints, gain: Floats, top: Ints, bottom: Ints, held: Bools) -> Ints:
    """Return the chains that span no other of the same gain. They come sorted by top, then by bottom."""
    grade = np.rint(gain).astype(np.int64)
    grade += fork * (grade.max() + 1)  # packs (fork, gain)
    order = grade.argsort(kind="stable")
    is_first = fresh(grade[order])
    reach = bottom[order] + is_first.cumsum() * (bottom.max() + 1)
    narrow = is_first | fresh(top[order])
    narrow[:-1] &= reach[:-1] < np.minimum.accumulate(reach[::-1])[-2::-1]
    return order[narrow | held[order]]


def longest_rise(values: Ints) -> Ints:
    """Return the indices of a longest strictly rising subsequence."""
    tails: list[int] = []
    ends = [-1]
    previous = []
    for index, value in enumerate(values.tolist()):
        length = bisect_left(tails, value)
        previous.append(ends[length])
        tails[length : length + 1] = [value]
        ends[length + 1 : length + 2] = [index]
    chain, index = [], ends[-1]
    while index >= 0:
        chain.append(index)
        index = previous[index]
    return np.array(chain[::-1], dtype=np.int64)
