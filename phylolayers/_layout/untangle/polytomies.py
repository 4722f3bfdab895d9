"""The one-sided step at forks with more than two children: exact at small ones, sifting at large ones."""

from collections.abc import Sequence
from functools import cache
from itertools import permutations

import numpy as np

from ..._solvers.budget import Budget
from ..._trees.tree import Bools, Ints
from .links import count_crossings
from .shape import Shape

_TRY_ALL = 6  # children
_TABLE = 4_000_000  # links times children
_SIFTINGS = 3


def sort_polytomies(
    shape: Shape,
    places: Ints,
    sides: Sequence[tuple[Ints, Ints]],
    held: Bools,
    rng: np.random.Generator,
    budget: Budget,
) -> tuple[Ints, int]:
    """Return places with no more crossings, and the work done.

    Each side has its links' places here and in the facing tree. `held` leaves keep their order.
    """
    first = shape.first(places)
    key, is_held = first.copy(), shape.total(held) > 0
    sides = [(np.sort(here), there[here.argsort(kind="stable")]) for here, there in sides]
    work = 0
    for children in shape.polytomies:
        if budget.spent():
            break
        children = children[first[children].argsort()]
        edges = np.append(first[children], first[children[-1]] + shape.size[children[-1]])
        ends = []
        for here, there in sides:
            cuts = here.searchsorted(edges)
            ends.append((np.arange(len(children)).repeat(np.diff(cuts)), there[cuts[0] : cuts[-1]]))
        key[children[_best_order(ends, is_held[children], rng)]] = edges[:-1]
        cells = sum(min(len(child) * len(children), _TABLE) for child, _ in ends)
        work += 100 + 10 * len(children) + cells // 40
    return shape.places(key), work


def _best_order(ends: Sequence[tuple[Ints, Ints]], held: Bools, rng: np.random.Generator) -> Ints:
    """Order the children, given for each side every link's child and far end."""
    count = len(held)
    if count * max(count, *(len(child) for child, _ in ends)) > _TABLE:
        orders = [np.arange(count), *(_by_mean(child, there, held) for child, there in ends)]
        return min(orders, key=lambda order: sum(count_crossings(order.argsort()[c], t) for c, t in ends))
    cost = np.sum([_cost_above(child, there, count) for child, there in ends], axis=0)
    cost[np.tril(np.outer(held, held), -1)] = cost.sum() + 1
    if count <= _TRY_ALL:
        every, above, below = _every_order(count)
        total = cost[above, below].sum(axis=1)
        return np.asarray(every[(total + rng.random(len(total))).argmin()])
    orders = [*(_by_mean(child, there, held) for child, there in ends), np.arange(count)]
    order = min(orders, key=lambda order: int(np.triu(cost[np.ix_(order, order)]).sum() - np.trace(cost)))
    return _sifted(order, cost - cost.T, rng)


def _cost_above(child: Ints, there: Ints, count: int) -> Ints:
    """Return the crossings between the links of children i and j, when i is above j."""
    order = there.argsort(kind="stable")
    seen = np.zeros((len(child) + 1, count), dtype=np.int64)
    seen[np.arange(1, len(child) + 1), child[order]] = 1
    earlier = np.zeros_like(seen)
    seen.cumsum(axis=0)[there[order].searchsorted(there)].cumsum(axis=0, out=earlier[1:])
    return np.diff(earlier[child.searchsorted(np.arange(count + 1))], axis=0)


def _by_mean(child: Ints, there: Ints, held: Bools) -> Ints:
    mean = np.bincount(child, there, len(held)) / np.maximum(np.bincount(child, minlength=len(held)), 1)
    order = mean.argsort(kind="stable")
    order[held[order]] = np.flatnonzero(held)
    return order


@cache
def _every_order(count: int) -> tuple[Ints, Ints, Ints]:
    every = np.array(list(permutations(range(count))))
    above, below = np.triu_indices(count, 1)
    return every, every[:, above], every[:, below]


def _sifted(order: Ints, excess: Ints, rng: np.random.Generator) -> Ints:
    """Move each child that is on the wrong side of another to its best place."""
    for _ in range(_SIFTINGS):
        wrong = np.triu(excess[np.ix_(order, order)] > 0)
        improved = False
        for child in rng.permutation(order[wrong.any(axis=0) | wrong.any(axis=1)]).tolist():
            now = int((order == child).argmax())
            rest = order[order != child]
            saved = np.concatenate([[0], excess[child, rest].cumsum()])
            place = int((saved + rng.random(len(saved))).argmax())
            improved |= saved[place] > saved[now]
            order = np.concatenate([rest[:place], [child], rest[place:]])
        if not improved:
            break
    return order
