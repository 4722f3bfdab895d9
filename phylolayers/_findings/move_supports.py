"""The support that speaks for each move.

The groups are put back among the taxa that stay, the largest first. A move's support is that of the strongest
conflict that appears with its group: of two incompatible clades, the weaker support. For trees without
supports, it is the shorter branch in the same way.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._clades.pairs import Least, Pair
from .._trees.tree import Floats, Ints
from .._trees.words import support_value

_MOST_WORK = 40_000_000  # taxa and clades looked at; the best supported clades come first


class Evidence(NamedTuple):
    support: float | None = None  # from 0 to 100
    length: float | None = None

    @classmethod
    def best(cls, among: Iterable["Evidence"]) -> "Evidence":
        return max(among, key=lambda own: [-1 if value is None else value for value in own])

    @property
    def words(self) -> str:
        """It follows a group's name or size."""
        if self.support is not None:
            return f", support {support_value(self.support)}%"
        return "" if self.length is None else f", rival branches ≥ {self.length:.2g} long"


def move_supports(pair: Pair, group: Ints, own: Floats, theirs: Floats) -> Floats:
    """Return the support of groups 1, 2, ..., or -inf where one has none.

    `group` is that of each common taxon, with 0 for those that stay. `own` and `theirs` are supports by node.
    """
    never = int(group.max(initial=0)) + 1
    best = np.full(never + 1, -np.inf)
    reverse = Pair(pair.theirs, pair.own, np.argsort(pair.position))
    rivals = np.flatnonzero(reverse.incompatible & np.isfinite(theirs))
    starts, stops, supports = pair.theirs[0][rivals], pair.theirs[1][rivals], theirs[rivals]
    there, work = group[reverse.position], 0
    nodes = np.flatnonzero(pair.incompatible & np.isfinite(own))
    for node in nodes[np.argsort(-own[nodes], kind="stable")].tolist():
        if own[node] <= best[1:-1].min() or work > _MOST_WORK:
            break
        places = pair.position[pair.own[0][node] : pair.own[1][node]]
        low, high = places.min(), places.max()
        near = (starts <= high) & (stops > low) & ((starts > low) | (stops <= high))
        if not near.any():
            continue
        left, right = min(low, starts[near].min()), max(high + 1, stops[near].max())
        start, stop = starts[near] - left, stops[near] - left
        inside, outside = np.full(right - left, never), there[left:right].copy()
        inside[places - left], outside[places - left] = there[places], never
        # Two clades conflict once a taxon is back in both, one in the first only, and one in the second only.
        before = np.minimum.accumulate(np.append(never, inside))
        after = np.minimum.accumulate(np.append(inside, never)[::-1])[::-1]
        parts = (
            Least(inside)(start, stop),
            np.minimum(before[start], after[stop]),
            Least(outside)(start, stop),
        )
        np.maximum.at(best, np.max(parts, axis=0), np.minimum(own[node], supports[near]))
        work += right - left + len(rivals) // 16
    return best[1:-1]
