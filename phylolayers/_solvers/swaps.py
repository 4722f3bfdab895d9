"""Cheap improvement of a drawing: swap neighbours on a layer."""

from itertools import product

import numpy as np

from .budget import Budget
from .forest import Forest, places
from .problem import Ints

_SWEEPS = 8


def swapped(forest: Forest, drawing: Ints, pinned: bool, budget: Budget) -> Ints:
    """Return a drawing with no more crossings. The leaves stay, and so does the last layer if `pinned`."""
    drawing, place = drawing.copy(), places(drawing)
    layer = forest.layer
    movable = np.flatnonzero(
        (layer[1:] == layer[:-1]) & (layer[1:] > 0) & (layer[1:] < forest.layers - pinned)
    )
    # Swaps that are made together must share neither a vertex nor a gap.
    phases = [movable[(layer[movable] % 2 == a) & (movable % 2 == b)] for a, b in product((0, 1), repeat=2)]
    touched = np.zeros(forest.size + 1, dtype=np.int64)  # the last sweep that changed a vertex's surroundings
    for sweep in range(_SWEEPS):
        for at in phases:
            if budget.spent():
                return drawing
            u, v = drawing[at], drawing[at + 1]
            open_ = (forest.tree[u] != forest.tree[v]) & (np.maximum(touched[u], touched[v]) >= sweep - 1)
            at, u, v = at[open_], u[open_], v[open_]
            saved_below = _saved_below(forest, place, u, v)
            parents = forest.parent[u], forest.parent[v]
            saved_above = np.sign(place[parents[0]] - place[parents[1]]) * (np.minimum(*parents) >= 0)
            # A crossing that can move up for free does so: it may cancel with another one there.
            worth = (saved_below + saved_above > 0) | ((saved_below == 1) & (saved_above == -1))
            at, u, v = at[worth], u[worth], v[worth]
            drawing[at], drawing[at + 1], place[v], place[u] = v, u, at, at + 1
            moved = np.concatenate([u, v])
            touched[moved] = touched[forest.parent[moved]] = touched[forest.children_of(moved)[1]] = sweep
    return drawing


def _saved_below(forest: Forest, place: Ints, u: Ints, v: Ints) -> Ints:
    """Return how many fewer crossings the edges to their children have with v ahead of its neighbour u."""
    # A vertex's children rise in place, so one search among all children counts those ahead of a place.
    keys = forest.parent[forest.children] * forest.size + place[forest.children]
    which, child = forest.children_of(u)
    theirs = v[which]
    ahead = keys.searchsorted(theirs * forest.size + place[child]) - forest.edges_before[theirs]
    return np.bincount(which, 2 * ahead - forest.degree[theirs], len(u)).astype(np.int64)
