"""Which differences get rows of their own: those that tell most for the rows that they take."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._clades.pairs import covering
from .._findings.differences import Difference, differences
from .._findings.parts import three_parts
from .._trees.comparison import Comparison
from .._trees.tree import Floats, Ints
from .choice import Chooser
from .forest import ASIDE
from .pieces import MIXED, RowPieces

_DEEP = 3  # taxa in a conflict's smallest part; with more it is no more interesting
_TOP = 10  # differences of the list, which users look for in the picture
_TOP_FIRST = 5  # times its interest
_OPENS_A_VALUE, _FULL = 0.7, 0.995  # the least strength that does, and that where one taxon moves

# Costs, in rows.
_OWN_ROWS = 2  # that a conflict adds to the row that held it
_SHOWN_ALREADY = 0.25  # to keep it so
_SIDE_BRANCH = 0.4  # times the average row: a lighter one is set aside, and costs only its share


class Conflict(NamedTuple):
    parts: Sequence[Sequence[str]]  # the three into which two clades cut each other
    interest: float = 1
    is_top: bool = True


def telling_conflicts(whole: Comparison, count: int, by_value: bool) -> list[Conflict]:
    """Return the strongest pairs of the most interesting differences."""
    strong = (
        own
        for own in differences(whole)
        if not by_value
        or own.strength is None
        or own.strength >= (_OPENS_A_VALUE if own.depth > 1 else _FULL)
    )
    return [
        Conflict(list(map(sorted, three_parts(whole.trees, own))), _interest(own), own.number <= _TOP)
        for own in heapq.nlargest(count, strong, key=lambda own: (own.number <= _TOP, _interest(own)))
    ]


def _interest(difference: Difference) -> float:
    """Weigh depth too. In the list, a swap of two tips at 100% comes before the move of an order at 99%."""
    strength = 1 if difference.strength is None else difference.strength
    rank = (_TOP_FIRST if difference.number <= _TOP else 1) / difference.number**0.2
    return float(rank * strength**3 * min(difference.depth, _DEEP))


class Waiting:
    """The conflicts that have not been tried, each with the items of its parts."""

    def __init__(self, chooser: Chooser, conflicts: Sequence[Conflict], limit: int) -> None:
        self.forest, self.guide = forest, guide = chooser.forest, chooser.offer.guide
        self.left = [(own, [np.array(forest.items(part)) for part in own.parts]) for own in conflicts]
        worth = guide.totals(forest.weight + chooser.claims.astype(np.int64))
        self.price = max(1, int(_SIDE_BRANCH * chooser.taste.total / limit))
        self.beside = np.minimum(worth[guide.parent] - worth, self.price)  # what is lost beside each node

    def take(self, row: Ints, count: int) -> tuple[list[list[int]], bool]:
        """Return three items for each of the next conflicts, up to `count` that these rows do not show.

        True rows that hold the three either show their conflict, or have them all in one. Also say whether
        one of the strongest is among them.
        """
        liking = self.forest.weight + np.where(row == ASIDE, 0, self.forest.weight.sum())
        threes = [[int(part[np.argmax(liking[part])]) for part in parts] for _, parts in self.left]
        costs, interest = self._costs(row, threes), np.array([own.interest for own, _ in self.left])
        order = np.argsort(-interest / np.maximum(costs, _SHOWN_ALREADY), kind="stable")
        taken = order[: np.cumsum(costs[order] > 0).searchsorted(count) + 1].tolist()
        is_top = any(self.left[at][0].is_top for at in taken)
        self.left = [own for at, own in enumerate(self.left) if at not in taken]
        return [threes[at] for at in taken if len(set(threes[at])) == len(threes[at])], is_top

    def _costs(self, row: Ints, threes: Sequence[list[int]]) -> Floats:
        """Return about how many more rows each takes, with the side branches on the way into its row."""
        guide = self.guide
        inside = np.flatnonzero(RowPieces(guide, row).row_below[guide.parent] != MIXED)
        lost = covering(
            inside, guide.leaves[guide.stop[inside] - 1] + 1, self.beside[inside], len(guide.start)
        )
        places = guide.place[np.array(threes)]
        costs = _OWN_ROWS + lost[guide.meeting(places.min(axis=1), places.max(axis=1))] / self.price
        return np.where([len(set(row[items]) - {ASIDE}) == len(items) for items in threes], 0, costs)
