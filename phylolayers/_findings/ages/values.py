"""What is known of ages. All are times before the youngest tip of any tree, and NaN where there is none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._trees.estimates import Timeline
from ..._trees.tree import Bools, Floats, Ints, Tree

SAME = 1e-5  # ages that differ by less than this share of the oldest differ by rounding
_NOISE, _LEVEL = 1e-6, 100  # times that: the error of arithmetic, and that of tips after a path's roundings
_FEWEST_FOR_FACTOR, _LEAST_FACTOR, _MOST_SCATTER = 3, 1.02, 1.1


@dataclass(frozen=True)
class Undated:
    """Why there is no common axis of time."""

    analysis: int  # the first that is not dated
    name: str
    file: str
    tips: tuple[float, float] | None  # their least and greatest depth; None without lengths
    others: int  # further analyses that are not dated


@dataclass(frozen=True)
class Dating:
    """A timeline without its trees."""

    names: Sequence[str]  # of the analyses
    sizes: Sequence[int]  # their numbers of trees
    taxa: Sequence[int]  # and of taxa
    reference: int
    factors: Sequence[float]
    unit: float | None
    year: float | None

    @classmethod
    def of(cls, line: Timeline) -> "Dating":
        about = ((own.name, len(own.trees), len(own.trees[0].taxa)) for own in line.analyses)
        names, sizes, taxa = zip(*about, strict=True)
        return cls(names, sizes, taxa, line.reference, line.factors, line.unit, line.year)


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
    dating: Dating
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
        gap = _spread(ages)
        return np.where(gap > _NOISE * self.rounding, gap, 0)

    @cached_property
    def tip_gaps(self) -> Floats:
        """The gaps of the tips that have other ages in other analyses, as fossils may."""
        gaps = _spread(np.array([column.age[self.tree.is_leaf] for column in self.columns]))
        return gaps[gaps > _LEVEL * self.rounding]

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
    def unshared(self) -> Bools:
        """The forks whose taxa are no clade in an analysis that can date them."""
        unshared: Bools = np.any([~own.same_clade & ~np.isnan(own.age) for own in self.columns], axis=0)
        return unshared & ~self.tree.is_leaf

    @cached_property
    def drawn(self) -> Floats:
        """Each node's age in the reference's own analysis, or else in another. A consensus may need that."""
        age = self.columns[self.dating.reference].age
        for column in self.columns:
            age = np.where(np.isnan(age), column.age, age)
        ages = np.nan_to_num(age).tolist()
        for node in range(len(ages) - 1, 0, -1) if self.dating.sizes[self.dating.reference] > 1 else ():
            ages[self.tree.parent[node]] = max(ages[self.tree.parent[node]], ages[node])
        return np.array(ages)

    @cached_property
    def rounding(self) -> float:
        """The largest gap that is no difference."""
        return SAME * float(np.nanmax(self.columns[self.dating.reference].age))

    @cached_property
    def ranked(self) -> Ints:
        """All forks: first those that are apart, then by their gaps, and last those that are not compared."""
        loose = _spread(np.array([column.age for column in self.columns]))
        order = np.lexsort((-loose * (loose > self.rounding), -self.gap, ~self.compared, ~self.apart))
        return order[~self.tree.is_leaf[order]]

    def between(self, one: int, other: int) -> "Ages":
        """Return the comparison of two of the analyses. Its `dating` still names all."""
        return Ages(self.tree, replace(self.dating, reference=0), (self.columns[one], self.columns[other]))

    def common_factor(self, analysis: int) -> float | None:
        """Return how many times as old as the reference an analysis is, if that holds throughout."""
        reference = self.dating.reference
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
        own, theirs = self.columns[self.dating.reference].age, self.columns[analysis].age
        both = ~np.isnan(own + theirs)
        depths = [float(np.ptp(ages[both])) if both.any() else 0 for ages in (own, theirs)]
        return depths[1] / depths[0] if all(depths) else 1


def _spread(ages: Floats) -> Floats:
    spread: Floats = np.nan_to_num(np.fmax.reduce(ages) - np.fmin.reduce(ages))
    return spread
