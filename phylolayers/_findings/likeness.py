"""Which of many trees are alike: a matrix, the groups that stand out in it, and an order for a chain."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._clades.memory import known_of
from .._trees.comparison import Comparison
from .._trees.tree import Floats
from .distances import Distance, distances, have_splits

PATHS, SPLITS = "path_correlation", "rf"
_FEWEST_COMMON = 4  # taxa; fewer have no split
# A group stands out if its least likeness is this high, and every other tree falls short of 1 by
# this many times as much, and by this much more.
_ALIKE, _TIMES, _MORE = 0.5, 2, 0.05


@dataclass(frozen=True, eq=False)
class Likeness:
    """Trees are given by their indices in the comparison."""

    measure: str
    values: Floats  # the correlation, or the share of splits that both have; NaN where there is none

    def within(self, group: Sequence[int]) -> Floats:
        return np.asarray(self.values[np.ix_(group, group)][np.triu_indices(len(group), 1)])

    def nearest(self, group: Sequence[int]) -> tuple[int, float] | None:
        """Return the other tree that is most like one of a group, and how much."""
        pairs = [
            (other, float(self.values[own, other]))
            for own in group
            for other in range(len(self.values))
            if other not in group and not np.isnan(self.values[own, other])
        ]
        return max(pairs, key=lambda pair: pair[1], default=None)

    @cached_property
    def groups(self) -> list[list[int]]:
        """The largest groups that stand out, the most alike first. Each is some tree with its nearest."""
        found: list[list[int]] = []
        by_likeness = np.argsort(-self.values, axis=1, kind="stable").tolist()
        for size in range(len(self.values) - 1, 1, -1):
            for group in (sorted(own[:size]) for own in by_likeness):
                if self._stands_out(group) and not any(group[0] in larger for larger in found):
                    found.append(group)
        return sorted(found, key=lambda group: -self.within(group).min())

    def _stands_out(self, group: Sequence[int]) -> bool:
        least, near = self.within(group).min(), self.nearest(group)
        return bool(near and least >= _ALIKE and 1 - near[1] >= max(_TIMES * (1 - least), 1 - least + _MORE))

    @cached_property
    def order(self) -> list[int]:
        """The order with most likeness between neighbours that keeps each group together (Held and Karp)."""
        count, gain = len(self.values), np.nan_to_num(self.values, nan=-1)
        for group in self.groups:
            gain[np.ix_(group, group)] += 2 * count
        bits = 1 << np.arange(count)
        best = np.full((1 << count, count), -np.inf)  # by a set of trees, and the one at its end
        best[bits, np.arange(count)] = 0
        for used in range(1, 1 << count):
            free = np.flatnonzero((used & bits) == 0)
            best[used | bits[free], free] = (best[used, :, None] + gain[:, free]).max(axis=0)
        used, order = (1 << count) - 1, list[int]()
        while used:
            order.append(int((best[used] + (gain[order[-1]] if order else 0)).round(9).argmax()))
            used -= 1 << order[-1]
        # The end with the more alike trees comes first.
        steps = gain[order[:-1], order[1:]]
        return order[::-1] if steps @ np.linspace(-1, 1, count - 1) > 1e-9 else order


def likeness(comparison: Comparison, measure: str = "") -> Likeness:
    """Unless a measure is given, go by the lengths where all trees have them, and else by the splits."""
    known = known_of([comparison])
    if ("likeness", measure) not in known:
        pairs = [pair for pair in distances(comparison) if pair.common_taxa >= _FEWEST_COMMON]
        by_paths = pairs and all(pair.path_correlation is not None for pair in pairs)
        used, values = measure or (PATHS if by_paths else SPLITS), np.eye(len(comparison.numbers))
        values[values == 0] = np.nan
        for pair in pairs:
            one, other = map(comparison.numbers.index, pair.trees)
            # Two stars are at no distance, but that is no likeness.
            if used == PATHS or pair.rf or have_splits(comparison.trees[one], comparison.trees[other]):
                values[one, other] = values[other, one] = _value(pair, used)
        known["likeness", measure] = Likeness(used, values)
    found: Likeness = known["likeness", measure]
    return found


def _value(pair: Distance, measure: str) -> float:
    if measure == SPLITS:
        return 1 - pair.normalised_rf
    return np.nan if pair.path_correlation is None else pair.path_correlation
