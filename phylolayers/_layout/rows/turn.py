"""One tree's turn: it is rotated against the rows of the others, and shares as many as it can."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from ..._solvers.arrays import inverse
from ..._solvers.budget import Budget
from ..._trees.tree import Bools, Floats, Ints
from ..untangle.shape import Numbers, Shape, fresh, refined
from .chain import Offers, heaviest_chain, longest_rise
from .sharing import Sharing, Task

_STRAY = 0.25  # the chance that a moved clade is offered at a random side, and not the nearer one
_OWN_STRAY = 0.1  # the same for the tree whose turn it is, so that its polytomies are refined in new ways
_UNMOVED = 6  # what keeping a taxon in one row is worth, besides the row that it saves
_LEAST_LUCK = 0.3  # in a stirred turn, so that no row becomes worthless
# Guesses at what covering a row costs, as shares of its gain: of one that the tree holds, and of any other.
_HELD_PRICE, _OPEN_PRICE = 0.5, 0.3
# Work is counted, not timed, so that every machine gives the same rows. These rates were fitted to timings.
_WORK_PER_TREE = 200  # the fixed cost of NumPy's calls for each tree in a turn
_LEAVES_PER_WORK = 2  # in giving the other trees their rows
_WORK_PER_PLACE = 2  # in making the tree binary
_WORK_PER_HEIGHT = 110  # the chain program handles all forks of one height in one round of calls
_FORK_LEAVES_PER_WORK = 40  # it looks at each leaf once for each fork above it
_JOINS_PER_WORK = 20


@dataclass
class Effort:
    """The search's random numbers, and its work so far and in all, in units of roughly a microsecond."""

    allowed: int
    beam: int
    budget: Budget
    rng: np.random.Generator
    work: int = 0

    def spent(self) -> bool:
        return self.work >= self.allowed or self.budget.spent()


def take_turn(
    task: Task,
    sharing: Sharing,
    tree: int,
    others: Sequence[int],
    effort: Effort,
    *,
    drawn: Mapping[int, Ints] = MappingProxyType({}),
    early: bool = False,
    stirred: bool = False,
) -> Sharing:
    """Return the sharing after the turn. Those others that are `drawn` keep their places.

    In `early` turns it also tries for the pins that another tree has lost, which may yet be won back.
    In `stirred` turns the taxa are weighted at random, so the sharing may get worse and leave a rut.
    """
    shape, rng = task.shapes[tree], effort.rng
    effort.work += sum(
        _WORK_PER_TREE + len(task.shapes[other].taxa) // _LEAVES_PER_WORK for other in (tree, *others)
    )
    every = _with_all_rows(task, sharing, tree, others, drawn, rng)
    taxon, worth = _gains(task, every, others, early)
    leaf = task.by_taxon(shape.taxa, np.arange(len(shape.taxa)))[taxon]
    rows = np.flatnonzero((worth > 0) & (leaf >= 0))
    if not len(rows):
        return sharing
    luck = np.rint(rng.lognormal(0, 1, len(task.weight))).clip(_LEAST_LUCK)[taxon[rows]] if stirred else 1
    # Ties are broken at random, so that the search drifts among equally good sharings.
    # All the noise together stays under a quarter, so it never outweighs a whole unit of gain.
    leaf, gain = leaf[rows], worth[rows] * luck + rng.random(len(rows)) / (4 * len(rows))
    held = every.anchors[tree][leaf] == rows

    # Each leaf wishes for the best row that it is offered; that decides how polytomies are refined.
    best = np.lexsort((-gain, leaf))
    best = best[fresh(leaf[best])]
    wish = np.full(len(shape.taxa), -1)
    wish[leaf[best]] = rows[best]
    places = _laid_out(shape, every.anchors[tree], wish, 0 if drawn else _OWN_STRAY, rng)
    chain = _chain(shape, places, Offers(places[leaf], gain, _prices(gain, held), held), effort)
    anchors = list(every.anchors)
    anchors[tree] = np.full(len(shape.taxa), -1)
    anchors[tree][leaf[chain]] = rows[chain]
    return Sharing.of(anchors, every.pins)


def _chain(shape: Shape, places: Ints, offers: Offers, effort: Effort) -> Ints:
    """Return the offers to take. Where the program cannot be afforded, the tree stays as it is drawn."""
    forks = refined(shape.depth[shape.gaps(places)] + effort.rng.random(len(places) - 1))
    effort.work += _WORK_PER_PLACE * len(places)
    work = _WORK_PER_HEIGHT * int(forks.height.max(initial=0))
    work += int((forks.stop - forks.start).sum()) // _FORK_LEAVES_PER_WORK
    if work < effort.allowed // 2 and (found := heaviest_chain(forks, offers, effort.beam, effort.budget)):
        effort.work += work + found[1] // _JOINS_PER_WORK
        return found[0]
    # A leaf's offers go in falling order, so that a rising chain takes at most one of them.
    order = np.lexsort((-np.arange(len(offers.leaf)), offers.leaf))
    return max(np.flatnonzero(offers.held), order[longest_rise(order)], key=lambda c: offers.gain[c].sum())


def _gains(task: Task, every: Sharing, others: Sequence[int], early: bool) -> tuple[Ints, Ints]:
    """Return each row's taxon, and what sharing it is worth."""
    taxon, users = np.zeros(every.rows, dtype=np.int64), np.zeros(every.rows, dtype=np.int64)
    uses = np.zeros(len(task.weight), dtype=np.int64)
    taxon[every.pins] = task.listed
    for other in others:
        taxon[every.anchors[other]] = task.shapes[other].taxa
        users[every.anchors[other]] += 1
        uses[task.shapes[other].taxa] += 1
    only_row = users == uses[taxon]  # all others that have the taxon share this row
    gain = task.weight[taxon] * (users > 0) * (1 + _UNMOVED * only_row)
    # A pin outweighs all other rows together, since the user's order comes first.
    gain[every.pins] += (gain.sum() + 1) * (only_row[every.pins] + int(early))
    return taxon, gain


def _prices(gain: Floats, held: Bools) -> Floats:
    """Guess what covering each row costs. Even unrelated trees can share about 3 √n of n rows."""
    share = max(held.mean(), 3 / np.sqrt(len(held)))
    return gain * np.where(held, _HELD_PRICE, _OPEN_PRICE * min(share, 1))


def _with_all_rows(
    task: Task,
    sharing: Sharing,
    tree: int,
    others: Sequence[int],
    drawn: Mapping[int, Ints],
    rng: np.random.Generator,
) -> Sharing:
    """Give a row to every leaf of the other trees, if possible near to where this tree has its taxon."""
    shapes, anchors = task.shapes, sharing.anchors
    near = np.full(len(task.weight), -1.0)
    places = _laid_out(shapes[tree], anchors[tree], near[shapes[tree].taxa], 1.0, rng)
    near[shapes[tree].taxa] = _heights(anchors[tree], places, sharing.rows, rng).clip(0)
    heights, rows, count = [np.arange(sharing.rows, dtype=np.float64)], list(anchors), sharing.rows
    for other in others:
        shape, anchor = shapes[other], anchors[other]
        places = drawn[other] if other in drawn else _laid_out(shape, anchor, near[shape.taxa], _STRAY, rng)
        order = inverse(places)
        loose = order[anchor[order] < 0]
        heights.append(_heights(anchor, places, sharing.rows, rng)[loose])
        rows[other] = anchor.copy()
        rows[other][loose] = count + np.arange(len(loose))
        count += len(loose)
    order = np.concatenate(heights).argsort(kind="stable")
    return Sharing(tuple(rows), sharing.pins, count).moved_to(inverse(order))


def _heights(anchor: Ints, places: Ints, rows: int, rng: np.random.Generator) -> Floats:
    """Return heights by leaf: its shared row, or somewhere between those above and below it."""
    in_order = anchor[inverse(places)]
    above = np.maximum.accumulate(in_order)
    below = np.minimum.accumulate(np.where(in_order < 0, rows, in_order)[::-1])[::-1]
    return np.sort(above + (below - above) * rng.uniform(0.01, 0.99, len(places)))[places]


def _laid_out(shape: Shape, anchor: Ints, wish: Numbers, stray: float, rng: np.random.Generator) -> Ints:
    """Return places that keep the shared rows in order. Other clades go where they wish, or stray."""
    anchored = shape.mean(anchor)
    key = np.where(anchored >= 0, anchored, shape.mean(wish))
    chance, side = rng.random((2, len(key)))
    strays = (anchored < 0) & ((key < 0) | (chance < stray))
    return shape.places(np.where(strays, key[shape.parent] + (side - 0.5) * shape.size[shape.parent], key))
