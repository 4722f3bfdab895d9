"""The crossings of a tanglegram as a function of which siblings are swapped.

Two links cross or not by the order of just two pairs of siblings, those that part their ends. Every
pair of siblings is a spin. That is exact at forks of two children; at a polytomy the spins may also ask
for an order that runs in a circle, so the least energy is a lower bound and its state a good hint.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._clades.pairs import Least, covering, running
from ..._solvers.arrays import end_to_end, inverse
from ..._solvers.budget import Budget
from ..._trees.tree import Bools, Floats, Ints
from .links import Placing, Tangle
from .shape import Shape, fresh, refined
from .spins import Glass

_AT_ONCE = 400_000  # links under pairs of siblings
_TERM = 4  # the steps that a coupling counts for, where a link under a pair of siblings is one


class Siblings:
    """The children of every fork of a drawn tree, fork by fork and from the top."""

    def __init__(self, shape: Shape, places: Ints, held: Bools, widest: int, lots: Floats) -> None:
        """Forks with more than `widest` children are made binary, by the `lots` of their leaves."""
        order, parting = inverse(places), shape.gaps(places)
        lot = (lots[order[1:]] + lots[order[:-1]]) / 2
        depth = shape.depth[parting] + lot * (shape.degree[parting] > widest)
        forks = refined(depth)
        gaps = depth.argsort(kind="stable")
        is_first = fresh(depth[gaps]) | fresh(forks.stop[gaps])
        # The fork that parts the leaves at places g and g + 1. Deeper forks have higher numbers.
        self.gap_fork = (is_first.cumsum() - 1)[inverse(gaps)]
        # Each gap has a child above it, and each fork one more after its last gap.
        last = gaps[np.roll(is_first, -1)]
        fork = np.concatenate([self.gap_fork[gaps], self.gap_fork[last]])
        by_fork = fork.argsort(kind="stable")
        self.fork = fork[by_fork]
        self.start = np.concatenate([forks.start[gaps], last + 1])[by_fork]  # places
        self.stop = np.concatenate([gaps + 1, forks.stop[last]])[by_fork]
        before = running(held[order])
        self.held = before[self.stop] > before[self.start]
        # The number of siblings below each child.
        self.later = self.fork.searchsorted(self.fork, side="right") - np.arange(len(fork)) - 1

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """The upper and the lower child of each pair."""
        child = np.arange(len(self.fork))
        return child.repeat(self.later), end_to_end(child + 1, self.later)

    def pair_of(self, upper: Ints, lower: Ints) -> Ints:
        return np.asarray((self.later.cumsum() - self.later)[upper] + lower - upper - 1)

    def parting(self, above: Ints, below: Ints) -> tuple[Ints, Ints]:
        """Return the two siblings that hold the leaves at two places."""
        scale = len(self.gap_fork) + 2
        base, key = Least(self.gap_fork)(above, below) * scale, self.fork * scale + self.stop
        return key.searchsorted(base + above, side="right"), key.searchsorted(base + below, side="right")

    def swapped(self, flips: Bools) -> Ints:
        """Return each place's new one, with children sorted by how much the flips put above them."""
        size = self.stop - self.start
        upper, lower = np.where(flips, self.pairs[::-1], self.pairs)
        order = np.lexsort((np.bincount(lower, size[upper], len(size)) + size / 2, self.fork))
        order[self.held[order]] = np.flatnonzero(self.held)
        shift = (size[order].cumsum() - size[order])[inverse(order)] - (size.cumsum() - size)
        leaves = len(self.gap_fork) + 1
        return np.arange(leaves) + covering(self.start, self.stop, shift, leaves)


@dataclass(frozen=True)
class Couplings:
    """The glass's energy is the change in crossings. Spin 0 stands for all that is held."""

    glass: Glass
    siblings: list[Siblings]
    spins: list[Ints]  # for each tree, by pair of siblings
    work: int

    def flipped(self, drawing: Placing, flips: Bools) -> list[Ints]:
        trees = zip(self.siblings, self.spins, drawing, strict=True)
        return [siblings.swapped(flips[spins] != flips[0])[places] for siblings, spins, places in trees]


def couple(
    tangle: Tangle, drawing: Placing, siblings: list[Siblings], most: int, budget: Budget
) -> Couplings | None:
    """Return the couplings, or None if they take more than `most` steps or the budget runs out."""
    if sum(int(tree.later.sum()) for tree in siblings) * _TERM > most:
        return None
    spins, count = [], 1
    for tree in siblings:
        upper, lower = tree.pairs
        spins.append(np.where(tree.held[upper] & tree.held[lower], 0, count + np.arange(len(upper))))
        count += len(upper)
    found, work = [np.zeros((3, 0), dtype=np.int64)], 0
    for links in tangle.links:
        one, other = (siblings[tree] for tree in links.trees)
        left, right = links.ends(drawing)
        right, left = right[left.argsort(kind="stable")], np.sort(left)
        children = np.stack(one.pairs, axis=1)
        begin = left.searchsorted(one.start)[children]
        under = left.searchsorted(one.stop)[children] - begin
        pairs = np.flatnonzero(under.all(axis=1))
        load = under[pairs].sum(axis=1)
        work += int(load.sum())
        for batch in np.split(pairs, np.flatnonzero(fresh(load.cumsum() // _AT_ONCE)))[1:]:
            if work > most or budget.spent():
                return None
            side = np.stack([2 * batch, 2 * batch + 1], axis=1).ravel().repeat(under[batch].ravel())
            places = right[end_to_end(begin[batch].ravel(), under[batch].ravel())]
            terms = _terms(side, places, other, (most - work) // _TERM)
            if terms is None:
                return None
            work += _TERM * terms.shape[1]
            here, there = (spins[tree] for tree in links.trees)
            found.append(np.stack([here[terms[0]], there[terms[1]], terms[2]]))
    return Couplings(Glass(count, *np.concatenate(found, axis=1)), siblings, spins, work)


def _terms(side: Ints, place: Ints, other: Siblings, most: int) -> Ints | None:
    """Return the rows: a pair here, a pair there, and the crossings gained when just one is swapped.

    A link is given once for each pair of siblings that it is under: by twice the pair's number, plus one
    for the lower sibling, and by its place in the `other` tree.
    """
    scale = len(other.gap_fork) + 2
    key = np.sort(((side >> 1) * scale + place) * 2 + (side & 1))
    lower_before = running(key & 1)
    key >>= 1
    pair = key // scale
    # Every fork there that parts some of a pair's links parts two that follow each other.
    split = np.flatnonzero(fresh(key) & ~fresh(pair))
    base = pair[split] * scale
    above, below = other.parting(key[split - 1] - base, key[split] - base)
    top, bottom = key.searchsorted(base + other.start[above]), key.searchsorted(base + other.stop[below])
    lower_above = lower_before[split] - lower_before[top]
    lower_below = lower_before[bottom] - lower_before[split]
    upper_above, upper_below = split - top - lower_above, bottom - split - lower_below

    meeting = base + other.fork[above]
    order = meeting.argsort(kind="stable")
    index = np.arange(len(order))
    following = meeting[order].searchsorted(meeting[order], side="right") - index
    if following.sum() > most + len(order):
        return None
    first, second = order.repeat(following), order[end_to_end(index, following)]
    weight = upper_above[first] * lower_below[second] - lower_above[first] * upper_below[second]
    first, second = first[weight != 0], second[weight != 0]
    return np.stack([pair[split[first]], other.pair_of(above[first], below[second]), weight[weight != 0]])
