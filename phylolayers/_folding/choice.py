"""The best disjoint candidates, for a given number of rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._trees.tree import Bools, Floats, Ints
from .candidates import Candidates
from .forest import ASIDE, renumbered
from .pieces import divided, mended, outside, taken_back

_INTRUDER_CHARGE = 0.25  # an intruder is as a rule set aside already, by the group that it strayed from
_PRICE_STEPS = 14
_TRIES = 3


@dataclass(frozen=True)
class Demands:
    """What every choice of rows must do, in terms of items."""

    kept: tuple[int, ...] = ()  # never set aside
    apart: tuple[tuple[int, ...], ...] = ()  # kept, and never all in one row

    def pinned(self, count: int) -> Bools:
        pinned = np.zeros(count, dtype=np.bool_)
        pinned[[*self.kept, *(item for items in self.apart for item in items)]] = True
        return pinned


@dataclass(frozen=True)
class Taste:
    """What a row is worth: of n taxa, each of its s counts `1 + evenness × log(n / s)`."""

    total: int
    evenness: float
    largest: float

    def worth(self, sizes: Ints) -> Floats:
        worth: Floats = sizes * (1 + self.evenness * np.log(self.total / np.maximum(sizes, 1)))
        return worth


class Chooser:
    """One pass up the guide picks the best groups at a given price for a row; bisection finds the price."""

    def __init__(self, offer: Candidates, demands: Demands, taste: Taste) -> None:
        self.offer, self.demands, self.taste = offer, demands, taste
        self.forest, guide = offer.forest, offer.guide
        self.pinned = demands.pinned(self.forest.count)
        sizes = offer.totals(self.forest.weight)
        single = (guide.stop - guide.start)[offer.nodes] == 1
        barred = offer.displace(self.pinned) | (sizes > taste.largest) | (sizes == 0)
        for items in demands.apart:
            places = guide.place[list(items)]
            barred |= (guide.start[offer.nodes] <= places.min()) & (places.max() < guide.stop[offer.nodes])
        worth = np.where(barred & ~single, -np.inf, taste.worth(sizes) - _INTRUDER_CHARGE * offer.intruders)

        # A pinned item that is too light to be a candidate is one all the same, and comes after the others.
        pins = guide.leaves[guide.place[self.pinned]]
        nodes = np.append(offer.nodes, np.setdiff1d(pins, offer.nodes))
        self.lone = guide.items[guide.start[nodes[len(offer.nodes) :]]]
        self.worth: list[float] = [*worth.tolist(), *taste.worth(self.forest.weight[self.lone]).tolist()]
        self.forced: list[bool] = np.isin(nodes, pins).tolist()
        self.above = _nearest_above(guide.parent, nodes)

    def picks(self, price: float) -> list[int]:
        count, above, forced = len(self.worth), self.above, self.forced
        below, whole = [0.0] * (count + 1), [False] * (count + 1)
        for at in range(count - 1, -1, -1):
            gain = self.worth[at] - price
            whole[at] = gain > below[at] or forced[at]
            below[above[at]] += gain if whole[at] else below[at]
        picks = []
        for at in range(count):
            if whole[above[at]]:
                whole[at] = True
            elif whole[at]:
                picks.append(at)
        return picks

    def around(self, most: int) -> tuple[list[int], list[int]]:
        """Return the picks at the lowest price that gives at most so many, and at a price just below."""
        low, high = 0.25, 2 * float(self.taste.worth(np.array([self.taste.total]))[0]) + self.taste.total
        for _ in range(_PRICE_STEPS):
            price = (low * high) ** 0.5
            low, high = (price, high) if len(self.picks(price)) > most else (low, price)
        return self.picks(high), self.picks(low)

    def rows(self, most: int) -> Ints:
        """Return a true assignment. It has more than `most` rows only where the demands need them."""
        found, asked = [], most
        for _ in range(_TRIES):
            fewer, more = self.around(asked)
            row = self.made_true(more)
            found += [self.trimmed(row, most), self.trimmed(self.made_true(fewer), most)]
            # Groups that lie within others in some tree are lost on the way, and their rows are free again.
            if row.max() + 1 >= most or len(more) <= asked:
                break
            asked = len(more) + most - int(row.max()) - 1
        best = max(found, key=lambda row: (-max(int(row.max()) + 1, most), self.score(row)))
        return self.filled(self.topped_up(best, most)) if best.max() + 1 < most else best

    def topped_up(self, row: Ints, most: int) -> Ints:
        """Give the rows that are left to items that lie between the groups."""
        items = outside(self.forest, row)[: most - int(row.max()) - 1]
        row = row.copy()
        row[items] = self.forest.count + items
        return self.joined(renumbered(row))

    def score(self, row: Ints) -> float:
        return float(self.taste.worth(self.forest.sizes(row)).sum())

    def made_true(self, picks: Sequence[int]) -> Ints:
        forest, listed = self.forest, len(self.offer.nodes)
        chosen = np.array(picks, dtype=np.int64)
        row = np.full(forest.count, ASIDE)
        items, index = self.offer.members(chosen[chosen < listed])
        row[items] = index
        lost = self.lone[chosen[chosen >= listed] - listed]
        worth = np.where(self.pinned, self.taste.total, 0) + forest.weight
        on_its_own = np.zeros(forest.count, dtype=np.int64)
        while True:
            row[lost] = forest.count + lost
            on_its_own[lost] = 1
            # An item in a row of its own outweighs any group, so it is not lost a second time.
            row = renumbered(mended(forest, row, worth + on_its_own * int(worth.sum())))
            if not len(lost := np.flatnonzero(self.pinned & (row == ASIDE))):
                return self.filled(self.joined(row))

    def joined(self, row: Ints) -> Ints:
        """Where each row stands for a value, join those that only items now set aside kept apart."""
        if self.taste.evenness or row.max() == ASIDE:
            return row
        fewer = divided(self.forest, np.where(row == ASIDE, ASIDE, self.forest.value))
        still_apart = all(len(set(fewer[list(items)].tolist())) > 1 for items in self.demands.apart)
        return fewer if still_apart and fewer.max() < row.max() else row

    def filled(self, row: Ints) -> Ints:
        """Take back all that fits into these rows."""
        if row.max() < 1:  # a single row would take back everything
            return row
        room = (min(self.taste.largest, self.taste.total) - self.forest.sizes(row)).astype(np.int64)
        return taken_back(self.forest, row, room)

    def least_needed(self, row: Ints, cost: Ints) -> list[int]:
        """Return the rows that may go, from the least worth for its cost upwards."""
        order = np.argsort(self.taste.worth(self.forest.sizes(row)) / cost, kind="stable")
        spare: list[int] = order[~np.isin(order, row[self.pinned])].tolist()
        return spare

    def trimmed(self, row: Ints, most: int) -> Ints:
        count = int(row.max()) + 1
        if count <= most:
            return row
        goes = self.least_needed(row, np.ones(count, dtype=np.int64))[: count - most]
        return self.filled(renumbered(np.where(np.isin(row, goes), ASIDE, row)))


def _nearest_above(parent: Ints, nodes: Ints) -> list[int]:
    """Return the index of each node's lowest ancestor among the nodes, or their number where it has none."""
    index = np.full(len(parent), len(nodes))
    index[nodes] = np.arange(len(nodes))
    up = np.where(index < len(nodes), np.arange(len(parent)), parent)
    while (up[up] != up).any():
        up = up[up]
    above: list[int] = index[up[parent[nodes]]].tolist()
    return above
