"""Root orders, ranked by a lower bound on their crossings."""

import math
from collections.abc import Sequence

import numpy as np

from .budget import UNLIMITED, Budget
from .problem import Bools, Ints
from .program import TOLERANCE


class Candidates:
    """The orders that may have fewer than `below` crossings; if they are more than `most`, the likeliest.

    `cost[a, b]` is the optimum of trees a and b with a first. `twin[b]` is an earlier tree that is the same
    as b, or -1. Twins stay in their given order, since exchanging them changes nothing.
    """

    def __init__(
        self, cost: Ints, twin: Sequence[int], below: float, most: int, budget: Budget = UNLIMITED
    ) -> None:
        self._orders, self._pair_bounds, self.unlisted_bound = _least_orders(cost, twin, below, most, budget)
        self._bounds = self._pair_bounds.copy()
        self._ranks = np.ascontiguousarray(self._orders.argsort(axis=1).T, dtype=np.int8)

    def likeliest(self, below: float) -> tuple[int, ...] | None:
        """Return the order with the least bound, if that is less than `below`."""
        keep = self._bounds < below
        if not keep.any():
            return None
        if not keep.all():
            self._orders, self._ranks = self._orders[keep], np.ascontiguousarray(self._ranks[:, keep])
            self._pair_bounds, self._bounds = self._pair_bounds[keep], self._bounds[keep]
        return tuple(self._orders[self._bounds.argmin()].tolist())

    def learn(self, order: Sequence[int], bound: int, causes: list[tuple[Bools, float]]) -> int:
        """Record an order's proven bound, and return the work done.

        Each cause of an excess over the pairs' optima holds for all orders that agree on that cause's pairs.
        """
        rank, ranks = np.argsort(order), self._ranks
        one, other = np.triu_indices(len(order), 1)
        agrees = (ranks[one] < ranks[other]) == (rank[one] < rank[other])[:, None]
        excess = np.zeros(len(self._bounds))
        for pairs, share in causes:
            excess += share * agrees[pairs[one, other]].all(axis=0)
        self._bounds = np.maximum(self._bounds, self._pair_bounds + np.ceil(excess - TOLERANCE).astype(int))
        itself = agrees.all(axis=0)
        self._bounds[itself] = np.maximum(self._bounds[itself], bound)
        return len(excess) * (len(one) + 4 * len(causes)) // 2_000


def _least_orders(
    cost: Ints, twin: Sequence[int], below: float, most: int, budget: Budget
) -> tuple[Ints, Ints, float]:
    """Return orders in lexicographic order, their sums of costs, and the least sum of any that was left out.

    A table over all subsets tells the least that each prefix can lead to, so the best prefixes are enough.
    """
    trees, subsets = len(cost), np.arange(1 << len(cost))
    bit = 1 << np.arange(trees)
    holds = subsets[:, None] & bit > 0
    leading = holds @ cost.T  # [subset, a]: the cost of a ahead of all the others in the subset
    least = np.zeros(len(subsets), dtype=np.int64)
    through = np.zeros_like(leading)  # [subset, a]: the least cost of the subset with a first
    for size in range(1, trees + 1):
        some = subsets[holds.sum(axis=1) == size]
        through[some] = leading[some] + least[some[:, None] ^ bit]
        least[some] = through[some].min(axis=1, where=holds[some], initial=np.iinfo(np.int64).max)
    may_lead = holds & ~(holds[:, twin] & (np.array(twin) >= 0))

    orders, left, paid = np.zeros((1, 0), dtype=np.int64), subsets[-1:], np.zeros(1, dtype=np.int64)
    unlisted = math.inf
    for _ in range(trees):
        most = 1 if budget.spent() else most
        totals = paid[:, None] + through[left]
        prefix, tree = np.nonzero(may_lead[left] & (totals < below))
        if len(prefix) > most:
            ranked = totals[prefix, tree].argsort(kind="stable")
            unlisted = min(unlisted, int(totals[prefix[ranked[most]], tree[ranked[most]]]))
            prefix, tree = prefix[np.sort(ranked[:most])], tree[np.sort(ranked[:most])]
        orders = np.column_stack([orders[prefix], tree])
        paid, left = paid[prefix] + leading[left[prefix], tree], left[prefix] ^ bit[tree]
    return orders, paid, unlisted
