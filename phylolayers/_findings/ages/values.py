"""What is known of ages. All are times before the youngest tip of any tree, and NaN where there is none."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._trees.tree import Bools, Floats, Ints, Tree

SAME = 1e-5  # ages that differ by less than this share of the oldest differ by rounding
_FEWEST_FOR_FACTOR, _LEAST_FACTOR, _MOST_SCATTER = 3, 1.02, 1.1


@dataclass(frozen=True, eq=False)
class Estimate:
    """One tree, or a sample of trees, as they were read and under matched names."""

    name: str
    trees: tuple[Tree, ...]
    unit: float | None = None  # of its file, in years, if the user gives it


@dataclass(frozen=True)
class Undated:
    """Why there is no common axis of time."""

    analysis: int  # the first that is not dated
    name: str
    file: str
    tips: tuple[float, float] | None  # their least and greatest depth; None without lengths
    others: int  # further analyses that are not dated


@dataclass(frozen=True, eq=False)
class Timeline:
    """Dated analyses on one axis."""

    analyses: tuple[Estimate, ...]
    reference: int  # the index of the analysis that the others were aligned with
    ages: tuple[tuple[Floats, ...], ...]  # by analysis, tree and node
    intervals: tuple[Floats | None, ...]  # by analysis and node, the younger end first; None for a sample
    factors: tuple[float, ...]  # an age divided by this is in the unit of its file
    unit: float | None  # 1 if the user or a file gives a unit, since all ages are then in years
    year: float | None  # the date of the youngest tip, if the user or a file gives it
    borrowing: tuple[int, ...] = ()  # the analyses that take their unit from the first that has one


@dataclass(frozen=True, eq=False)
class NodeAges:
    """What one analysis says of each node of some tree: the age of the common ancestor of its taxa."""

    age: Floats  # NaN where fewer than two of a fork's children have taxa in the analysis
    low: Floats
    high: Floats
    share: Floats  # of its trees in which these taxa are a clade
    forks: int  # that it has itself on the common taxa; for a sample, the most in any tree

    @cached_property
    def same_clade(self) -> Bools:
        return self.share > 0.5

    @cached_property
    def has_intervals(self) -> bool:
        return not np.isnan(self.low).all()


@dataclass(frozen=True, eq=False)
class Ages:
    """The ages of a prepared reference in every analysis. Arrays have an entry for each of its nodes.

    Ages are compared only between analyses that have the clade. Elsewhere they belong to another fork.
    """

    tree: Tree
    timeline: Timeline
    columns: tuple[NodeAges, ...]  # by analysis

    @cached_property
    def forks(self) -> Ints:
        return np.flatnonzero(~self.tree.is_leaf)

    @cached_property
    def _shared(self) -> Bools:
        """By analysis and node, whether this is a fork that the analysis has."""
        return np.array([column.same_clade & ~self.tree.is_leaf for column in self.columns])

    @cached_property
    def compared(self) -> Bools:
        """The forks that two analyses or more have."""
        compared: Bools = self._shared.sum(axis=0) > 1
        return compared

    @cached_property
    def gap(self) -> Floats:
        """From the youngest to the oldest age of a clade; 0 where it is not compared."""
        ages = np.where(self._shared, [column.age for column in self.columns], np.nan)
        return _spread(ages)

    @cached_property
    def _ends(self) -> tuple[Floats, Floats]:
        """An analysis without any intervals takes part with its ages."""
        lows = [column.low if column.has_intervals else column.age for column in self.columns]
        highs = [column.high if column.has_intervals else column.age for column in self.columns]
        return np.where(self._shared, lows, np.nan), np.where(self._shared, highs, np.nan)

    @cached_property
    def _real(self) -> Bools:
        return self._shared & ~np.isnan([column.low for column in self.columns])

    @cached_property
    def judged(self) -> Bools:
        """The forks with an interval, and another interval or age to hold against it."""
        judged: Bools = self._real.any(axis=0) & ((~np.isnan(self._ends[0])).sum(axis=0) > 1)
        return judged

    @cached_property
    def apart(self) -> Bools:
        """The forks at which one analysis's interval misses another's."""
        low, high = self._ends
        real_low, real_high = (np.where(self._real, ends, np.nan) for ends in self._ends)
        above = np.fmax.reduce(low) - np.fmin.reduce(real_high)
        below = np.fmax.reduce(real_low) - np.fmin.reduce(high)
        apart: Bools = np.fmax(above, below) > self.rounding
        return apart

    @cached_property
    def rounding(self) -> float:
        """The largest gap that is no difference."""
        return SAME * float(np.nanmax(self.columns[self.timeline.reference].age))

    @cached_property
    def ranked(self) -> Ints:
        """All forks: first those that are apart, then by their gaps, and last those that are not compared."""
        loose = _spread(np.array([column.age for column in self.columns]))
        order = np.lexsort((-loose, -self.gap, ~self.compared, ~self.apart))
        return order[~self.tree.is_leaf[order]]

    def common_factor(self, analysis: int) -> float | None:
        """Return how many times as old as the reference an analysis is, if that holds throughout."""
        reference = self.timeline.reference
        own, theirs = self.columns[reference].age, self.columns[analysis].age
        both = self._shared[reference] & self._shared[analysis] & (own > self.rounding) & (theirs > 0)
        if both.sum() < _FEWEST_FOR_FACTOR:
            return None
        logs = np.log(theirs[both] / own[both])
        middle = float(np.median(logs))
        scatter = np.quantile(abs(logs - middle), 0.9, method="higher")
        steady = (logs * middle > 0).all() and scatter <= min(np.log(_MOST_SCATTER), abs(middle) / 3)
        return float(np.exp(middle)) if steady and abs(middle) >= np.log(_LEAST_FACTOR) else None

    def depth_ratio(self, analysis: int) -> float:
        """Return how many times as deep as the reference an analysis is, on the taxa that both have."""
        own, theirs = self.columns[self.timeline.reference].age, self.columns[analysis].age
        both = ~np.isnan(own + theirs)
        depths = [float(np.ptp(ages[both])) if both.any() else 0 for ages in (own, theirs)]
        return depths[1] / depths[0] if all(depths) else 1


def _spread(ages: Floats) -> Floats:
    spread: Floats = np.nan_to_num(np.fmax.reduce(ages) - np.fmin.reduce(ages))
    return spread
