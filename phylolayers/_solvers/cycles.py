"""From an order for each couple of vertices to a drawing, and to the cycles that keep it from being one."""

from collections.abc import Iterator

import numpy as np

from .arrays import distinct, find, inverse, ranges
from .pairs import Pairs
from .problem import Floats, Ints
from .program import TOLERANCE

_GRAIN = 1024  # ranks are compared in whole multiples of 1 / _GRAIN
_VIOLATION = 1e-4
_BATCH = 500_000  # triples examined at once
_MOST_CYCLES = 20_000  # in one round


def ranked(pairs: Pairs, turned: Ints, shares: Floats) -> Ints:
    """Return the drawing that sorts each layer by how many vertices are ahead of each, once some are turned.

    If the couples' orders are whole and have no cycle, it has exactly those orders.
    """
    forest = pairs.forest
    u, v = forest.ends(turned)
    passed = np.rint(np.where(pairs.ahead(u, v), shares, -shares) * _GRAIN).astype(np.int64)
    rank = pairs.ranks * _GRAIN
    np.add.at(rank, u, passed)
    np.subtract.at(rank, v, passed)
    # Whatever the ranks say, each tree keeps its own order.
    apart = (forest.layer * forest.trees + forest.tree) * forest.size * _GRAIN
    return np.argsort(np.maximum.accumulate(rank + apart) - apart, kind="stable")


def cycles(pairs: Pairs, turned: Ints, shares: Floats, drawing: Ints) -> Ints:
    """Return lines (u, v, w) whose couples have u ahead of v, v of w and w of u more than 2 in sum."""
    found, count = [np.zeros((0, 3), dtype=np.int64)], 0
    for batch in _cycles_of_places(*_against(pairs, turned, shares, drawing), len(drawing)):
        found.append(batch)
        if (count := count + len(batch)) >= _MOST_CYCLES:
            break
    return drawing[np.concatenate(found)[:_MOST_CYCLES]]


def _against(pairs: Pairs, turned: Ints, shares: Floats, drawing: Ints) -> tuple[Ints, Floats]:
    """Return the couples of places whose order goes against the drawing's, sorted, and how far."""
    forest, place = pairs.forest, inverse(drawing)
    owner = forest.tree[drawing]
    suspects = [turned]
    for tree in range(forest.trees - 1):
        later = np.flatnonzero(forest.tree > tree)
        drawn, best = forest.drawn_positions(owner, tree)[place[later]], pairs.position[tree, later]
        which, between = ranges(np.minimum(drawn, best), np.maximum(drawn, best))
        suspects.append(forest.couples(between, later[which]))
    couples = distinct(np.concatenate(suspects))
    u, v = forest.ends(couples)
    share = _looked_up(turned, shares, couples)
    against = np.where(pairs.ahead(u, v) == (place[u] < place[v]), share, 1 - share)
    spots = forest.couples(place[u], place[v])[against > TOLERANCE]
    return np.sort(spots), against[against > TOLERANCE][spots.argsort()]


def _cycles_of_places(spots: Ints, against: Floats, size: int) -> Iterator[Ints]:
    """Yield the cycles in batches. Among places p < q < r, one has (p, r) or both others going backwards."""

    def backwards(p: Ints, q: Ints) -> Floats:
        return _looked_up(spots, against, p * size + q)

    first, last = np.divmod(spots, size)
    for outer, q in _batches(first + 1, last):
        p, r = first[outer], last[outer]
        yield np.column_stack([p, q, r])[against[outer] - backwards(p, q) - backwards(q, r) > _VIOLATION]
    for one, other in _batches(first.searchsorted(last), first.searchsorted(last, side="right")):
        p, q, r = first[one], last[one], last[other]
        yield np.column_stack([r, q, p])[against[one] + against[other] - backwards(p, r) > 1 + _VIOLATION]


def _batches(first: Ints, stop: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Yield `ranges(first, stop)` in pieces that fit in memory."""
    batch = (stop - first).cumsum() // _BATCH
    for some in np.split(np.arange(len(first)), np.flatnonzero(np.diff(batch)) + 1):
        which, numbers = ranges(first[some], stop[some])
        yield some[which], numbers


def _looked_up(keys: Ints, values: Floats, wanted: Ints) -> Floats:
    """Return the values of the wanted keys, with 0 for a missing one."""
    at, found = find(keys, wanted)
    result = np.zeros(len(wanted))
    result[found] = values[at[found]]
    return result
