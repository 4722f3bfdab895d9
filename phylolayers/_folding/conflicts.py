"""Which differences get rows of their own: those that tell most for the rows that they take."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._clades.pairs import covering
from .._findings.differences import Difference, differences
from .._findings.parts import three_parts
from .._trees.comparison import Comparison
from .._trees.tree import Ints
from .forest import ASIDE, ItemForest, ItemTree
from .pieces import MIXED, RowPieces

_DEEP = 3  # taxa in a conflict's smallest part; with more it is no more interesting
_TOP = 10  # differences of the list, which users look for in the picture
_TOP_FIRST = 5  # times its interest
_OWN_ROWS = 2  # that a conflict adds to the row that held it


class Conflict(NamedTuple):
    parts: Sequence[Sequence[str]]  # the three into which two clades cut each other
    interest: float = 1
    is_top: bool = True


def telling_conflicts(whole: Comparison, count: int, least_strength: float = 0) -> list[Conflict]:
    """Return the strongest pairs of the most interesting differences."""
    strong = (own for own in differences(whole) if own.strength is None or own.strength >= least_strength)
    return [
        Conflict(list(map(sorted, three_parts(whole.trees, own))), _interest(own), own.number <= _TOP)
        for own in heapq.nlargest(count, strong, key=lambda own: (own.number <= _TOP, _interest(own)))
    ]


def _interest(difference: Difference) -> float:
    """Weigh depth too. In the list, a swap of two tips at 100% comes before the move of an order at 99%."""
    strength = 1 if difference.strength is None else difference.strength
    rank = (1.5 if difference.number <= _TOP else 1) / difference.number**0.2
    return float(rank * strength**3 * min(difference.depth, _DEEP))


class Waiting:
    """The conflicts that have not been tried, each with the items of its parts."""

    def __init__(self, forest: ItemForest, guide: ItemTree, conflicts: Sequence[Conflict]) -> None:
        self.forest, self.guide = forest, guide
        self.left = [(own, [np.array(forest.items(part)) for part in own.parts]) for own in conflicts]

    def take(self, row: Ints, count: int, tops_first: bool) -> list[list[int]]:
        """Return three items for each of the next conflicts, up to `count` that these rows do not show.

        True rows that hold the three either show their conflict, or have them all in one.
        """
        liking = self.forest.weight + np.where(row == ASIDE, 0, self.forest.weight.sum())
        threes = [[int(part[np.argmax(liking[part])]) for part in parts] for _, parts in self.left]
        costs = self._costs(row, threes)
        interest = [own.interest * (_TOP_FIRST if tops_first and own.is_top else 1) for own, _ in self.left]
        order = np.argsort(-np.array(interest) / np.maximum(costs, _OWN_ROWS), kind="stable")
        taken = order[: np.cumsum(costs[order] > 0).searchsorted(count) + 1].tolist()
        self.left = [own for at, own in enumerate(self.left) if at not in taken]
        return [threes[at] for at in taken if len(set(threes[at])) == len(threes[at])]

    def _costs(self, row: Ints, threes: Sequence[list[int]]) -> Ints:
        """Return about how many more rows each takes: one for each side branch on the way into its row."""
        guide = self.guide
        closed = np.flatnonzero(RowPieces(guide, row).row_below != MIXED)
        ends = guide.leaves[guide.stop[closed] - 1] + 1
        closed_above = covering(closed + 1, ends, np.ones_like(closed), len(guide.start))
        places = guide.place[np.array(threes)]
        costs = _OWN_ROWS + closed_above[guide.meeting(places.min(axis=1), places.max(axis=1))]
        return np.where([len(set(row[items]) - {ASIDE}) == len(items) for items in threes], 0, costs)
