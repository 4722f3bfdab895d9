"""The best disjoint candidates, for a given number of rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._solvers.arrays import roots
from .._trees.tree import Bools, Floats, Ints
from .candidates import CandidateRows
from .forest import ASIDE, count_of, renumbered
from .pieces import divided, mended, outside, taken_back

_INTRUDER_CHARGE = 0.25  # an intruder is as a rule set aside already, by the group that it strayed from
_PRICE_STEPS = 14
_TRIES = 3


@dataclass(frozen=True)
class Demands:
    """What every choice of rows must do, in terms of items."""

    kept: Sequence[int] = ()  # never set aside
    apart: Sequence[list[int]] = ()  # kept, and never all in one row
    claims: Floats | float = 0  # what it is worth to show each item, beyond its taxa

    def pinned(self, count: int) -> Bools:
        return np.isin(np.arange(count), [*self.kept, *(item for items in self.apart for item in items)])


@dataclass(frozen=True)
class Taste:
    """What a row is worth: of n taxa, each of its s counts `1 + evenness × log(n / s)`."""

    total: int
    evenness: float  # 0 where each row stands for a value
    largest: float

    def worth(self, sizes: Ints) -> Floats:
        worth: Floats = sizes * (1 + self.evenness * np.log(self.total / np.maximum(sizes, 1)))
        return worth


class Chooser:
    """One pass up the guide picks the best groups at a given price for a row; bisection finds the price."""

    def __init__(self, offer: CandidateRows, demands: Demands, taste: Taste) -> None:
        self.offer, self.demands, self.taste = offer, demands, taste
        self.forest, guide = offer.forest, offer.guide
        self.pinned = demands.pinned(self.forest.count)
        self.claims = np.zeros(self.forest.count) + demands.claims
        worth = taste.worth(offer.sizes) - _INTRUDER_CHARGE * offer.intruders
        worth += np.bincount(offer.owner, self.claims[offer.item], offer.count)
        worth[self._barred()] = -np.inf
        # A pinned item that is too light to be a candidate is one all the same, and comes after the others.
        pins = guide.leaves[guide.place[self.pinned]]
        light = np.setdiff1d(pins, offer.nodes)
        self.light, nodes = guide.below(light), np.append(offer.nodes, light)
        self.worth: list[float] = np.append(worth, taste.worth(self.forest.weight[self.light])).tolist()
        self.forced: list[bool] = np.isin(nodes, pins).tolist()
        self.above = _nearest_above(guide.parent, nodes)
        self.dearest = _most_below(np.where(self.forced, np.inf, self.worth), self.above)

    def rows(self, most: int) -> Ints:
        """Return a true assignment. It has more than `most` rows only where the demands need them."""
        found, asked = [], most
        for _ in range(_TRIES):
            fewer, more = self._picks_around(asked)
            row = self._made_true(more)
            found.append(self._trimmed(row, most))
            if fewer != more:
                found.append(self._trimmed(self._made_true(fewer), most))
            # Groups that lie within others in some tree are lost on the way, and their rows are free again.
            if count_of(row) >= most or len(more) < asked:
                break
            asked = len(more) + most - count_of(row)
        best = max(found, key=lambda row: (-max(count_of(row), most), self.score(row)))
        return self._topped_up(best, most) if count_of(best) < most else best

    def score(self, row: Ints) -> float:
        return float(self._worths(row).sum())

    def _worths(self, row: Ints) -> Floats:
        return self.taste.worth(self.forest.sizes(row)) + np.bincount(row + 1, self.claims)[1:]

    def shown(self, row: Ints) -> float:
        """Return the share of the taxa that have a row."""
        return float(self.forest.weight[row != ASIDE].sum() / self.taste.total)

    def filled(self, row: Ints) -> Ints:
        """Take back all that fits into these rows. A single row would take back everything."""
        return taken_back(self.forest, row, self.taste.largest) if count_of(row) > 1 else row

    def _barred(self) -> Bools:
        """Say which candidates are too large or go against the demands. A single item never is."""
        offer, guide = self.offer, self.offer.guide
        barred = offer.displace(self.pinned) | (offer.sizes > self.taste.largest) | (offer.sizes == 0)
        for items in self.demands.apart:
            places = guide.place[items]
            barred |= (guide.start[offer.nodes] <= places.min()) & (places.max() < guide.stop[offer.nodes])
        return np.where(guide.size[offer.nodes] == 1, False, barred)

    def _picks(self, price: float) -> list[int]:
        """Return the highest candidates that gain more than the best ones below them together."""
        count, above, forced = len(self.worth), self.above, self.forced
        below, whole = [0.0] * (count + 1), [False] * (count + 1)
        hopeful = np.flatnonzero(self.dearest > price).tolist()  # below the others, none is worth the price
        for at in reversed(hopeful):
            gain = self.worth[at] - price
            whole[at] = gain > below[at] or forced[at]
            below[above[at]] += gain if whole[at] else below[at]
        picks = []
        for at in hopeful:
            if whole[above[at]]:
                whole[at] = True
            elif whole[at]:
                picks.append(at)
        return picks

    def _picks_around(self, most: int) -> tuple[list[int], list[int]]:
        """Return the picks at the lowest price that gives at most so many, and at a price just below.

        Picks of just that many are returned as both.
        """
        low, high = 0.25, 3.0 * self.taste.total  # less and more than any row is worth
        for _ in range(_PRICE_STEPS):
            price = (low * high) ** 0.5
            if len(picks := self._picks(price)) == most:
                return picks, picks
            low, high = (price, high) if len(picks) > most else (low, price)
        return self._picks(high), self._picks(low)

    def _made_true(self, picks: Sequence[int]) -> Ints:
        """Mend the picked groups. A pinned item that this sets aside gets a row of its own."""
        forest, listed = self.forest, self.offer.count
        row = np.full(forest.count, ASIDE)
        for number, pick in enumerate(pick for pick in picks if pick < listed):
            row[self.offer.members(pick)] = number
        lost = self.light[[pick - listed for pick in picks if pick >= listed]]
        usual = forest.weight + self.claims.astype(np.int64) + self.pinned * self.taste.total
        worth = usual.copy()
        while True:
            row[lost] = forest.count + lost
            worth[lost] = usual[lost] + usual.sum()  # it outweighs any group, and is not lost a second time
            row = renumbered(mended(forest, row, worth))
            if not len(lost := np.flatnonzero(self.pinned & (row == ASIDE))):
                return self.filled(self._joined(row))

    def _joined(self, row: Ints) -> Ints:
        """Where each row stands for a value, join those that only items now set aside kept apart."""
        if self.taste.evenness or not count_of(row):
            return row
        forest = self.forest
        values = (set(forest.value[items].tolist()) for items in self.demands.apart)
        opened = np.isin(forest.value, [min(own) for own in values if len(own) == 1])
        key = np.where(opened, forest.value.max() + 1 + row, forest.value)
        fewer = divided(forest, np.where(row == ASIDE, ASIDE, key))
        still_apart = all(len(set(fewer[items])) > 1 for items in self.demands.apart)
        return fewer if still_apart and count_of(fewer) < count_of(row) else row

    def _trimmed(self, row: Ints, most: int) -> Ints:
        if count_of(row) <= most:
            return row
        order = np.argsort(self._worths(row), kind="stable")
        goes = order[~np.isin(order, row[self.pinned])][: count_of(row) - most]
        return self.filled(renumbered(np.where(np.isin(row, goes), ASIDE, row)))

    def _topped_up(self, row: Ints, most: int) -> Ints:
        """Give the rows that are left to items that lie between the groups."""
        items = outside(self.forest, row, self.forest.weight + self.claims)[: most - count_of(row)]
        row[items] = self.forest.count + items
        return self.filled(self._joined(renumbered(row)))


def _most_below(values: Floats, above: Sequence[int]) -> Floats:
    """Return the greatest value at or below each candidate."""
    most = [*values.tolist(), 0]
    for at in reversed(range(len(values))):
        most[above[at]] = max(most[above[at]], most[at])
    return np.array(most[:-1])


def _nearest_above(parent: Ints, nodes: Ints) -> list[int]:
    """Return the index of each node's lowest ancestor among the nodes, or their number where it has none."""
    index = np.full(len(parent), len(nodes))
    index[nodes] = np.arange(len(nodes))
    up = roots(np.where(index < len(nodes), np.arange(len(parent)), parent))
    above: list[int] = index[up[parent[nodes]]].tolist()
    return above
