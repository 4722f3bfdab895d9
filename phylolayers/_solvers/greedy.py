"""Good drawings without a proof, at the cost of a few passes."""

import numpy as np

from .arrays import distinct, inverse
from .budget import Budget
from .forest import LayeredTrees
from .pairs import Pairs
from .problem import Bools, Ints

_SWEEPS = 8


def descended(pairs: Pairs, budget: Budget) -> Ints:
    """Merge the pairs' optima from the top, so that each layer answers the order that the one above got."""
    forest, drawing = pairs.forest, pairs.merged()
    for layer in range(forest.layers - 1, 1, -1):
        if budget.spent():
            break
        above, on, children = forest.on(layer), forest.on(layer - 1), forest.below(layer)
        drawn = forest.positions(layer, forest.graph[forest.tree[drawing[above]]])
        trees, count = forest.reaching[layer], children.stop - children.start
        wanted = pairs.position[:, on].copy()
        wanted[:trees, :count] = forest.ideal(layer)[
            drawn[:trees, forest.parent[children] - above.start] - above.start
        ]
        placed = np.minimum(np.maximum(wanted, pairs.first[:, on]), pairs.last[:, on])
        drawing[on] = np.lexsort((wanted.sum(axis=0), placed.sum(axis=0))) + on.start
    return drawing


def swapped(pairs: Pairs, drawing: Ints, budget: Budget) -> Ints:
    """Return a drawing with no more crossings. Only its departures from the pairs' optima are looked at."""
    forest, layer = pairs.forest, pairs.forest.layer
    drawing, place = drawing.copy(), inverse(drawing)
    first, stop = forest.on(0).stop, forest.on(forest.layers - 1).start if pairs.pinned else forest.size
    stirred = np.flatnonzero(place != pairs.ranks)
    for _ in range(_SWEEPS):
        spots = distinct(np.concatenate([place[stirred] - 1, place[stirred]]))
        spots = spots[(spots >= first) & (spots < stop - 1)]
        spots = spots[layer[spots] == layer[spots + 1]]
        moved = [spots[:0]]
        # Swaps that are made together must share neither a vertex nor a gap.
        for phase in range(4):
            if budget.spent() or not len(spots):
                return drawing
            at = spots[2 * (layer[spots] % 2) + spots % 2 == phase]
            at = at[_worth_swapping(forest, place, drawing[at], drawing[at + 1])]
            u, v = drawing[at], drawing[at + 1]
            drawing[at], drawing[at + 1], place[v], place[u] = v, u, at, at + 1
            moved += [u, v]
        stirred = np.concatenate(moved)
        stirred = np.concatenate([stirred, forest.parent[stirred], forest.children_of(stirred)[1]])
    return drawing


def _worth_swapping(forest: LayeredTrees, place: Ints, u: Ints, v: Ints) -> Bools:
    """Return whether each v should go ahead of its neighbour u."""
    (mine, my_child), (theirs, their_child) = forest.children_of(u), forest.children_of(v)
    # A vertex's children rise in place, so one search counts those of each v that are ahead of a place.
    keys = theirs * forest.size + place[their_child]
    ahead = keys.searchsorted(mine * forest.size + place[my_child]) - theirs.searchsorted(mine)
    saved_below = np.bincount(mine, 2 * ahead - forest.degree[v[mine]], len(u))
    one, other = forest.parent[u], forest.parent[v]
    saved_above = np.sign(place[one] - place[other]) * ((one >= 0) & (other >= 0))
    # A crossing that can move up for free does so: it may cancel with another one there.
    worth: Bools = (saved_below + saved_above > 0) | ((saved_below == 1) & (saved_above == -1))
    worth &= forest.tree[u] != forest.tree[v]
    return worth
