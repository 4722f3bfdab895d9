"""Whether trees are dated, and their alignment at their common tips."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from ..._trees.estimates import Estimate, Timeline
from ..._trees.tree import Floats, Tree
from .ancestors import ancestors
from .values import Undated
from .written import Times, intervals_of, times_of

_LEVEL = 1e-3  # tips that differ by less than this share of the depth are level, or match
_FEWEST_TIPS = 3  # that must match
_FORKS_DIFFER = 20  # times as much as tips may


@dataclass(frozen=True, eq=False)
class _Clock:
    """An analysis in the common unit, with ages before its own youngest tip."""

    tree: Tree  # its first
    times: Times  # of that tree
    factor: float
    ages: tuple[Floats, ...]
    tips: Mapping[str, float]
    dated: bool  # whatever the other analyses are


def aligned(
    analyses: Sequence[Estimate], reference: int = 0, trusted: bool = False, year: float | None = None
) -> Timeline | Undated:
    """Put the analyses on one axis of time.

    `trusted` is the user's word that all lengths are times. With the `year` of the youngest tip,
    they are years unless another unit is given.
    """
    read = [_times(analysis) for analysis in analyses]
    if lacking := [index for index, times in enumerate(read) if not times]:
        return _undated(analyses, lacking, None)
    units = [analysis.unit or times[0].unit for analysis, times in zip(analyses, read, strict=True)]
    first = next(filter(None, units), None)
    clocks = list(map(_clock, analyses, read, (unit or first or 1.0 for unit in units)))
    if not trusted and (left := _not_dated(clocks)):
        depths = read[left[0]][0].age[0] - read[left[0]][0].age[clocks[left[0]].tree.is_leaf]
        return _undated(analyses, left, (float(depths.min()), float(depths.max())))

    shifts = [float(np.median(gaps)) if len(gaps := _gaps(clocks[reference], own)) else 0.0 for own in clocks]
    behind = [shift - min(shifts) for shift in shifts]
    ages, intervals = [], []
    for clock, lag in zip(clocks, behind, strict=True):
        ages.append(tuple(age + lag for age in clock.ages))
        alone = len(clock.ages) == 1
        intervals.append(intervals_of(clock.tree, clock.times) * clock.factor + lag if alone else None)
        if year is None and first and clock.times.year:
            year = clock.times.year + lag
    factors = tuple(clock.factor for clock in clocks)
    unit = 1.0 if first or year else None
    borrowing = tuple(index for index, own in enumerate(units) if first and not own)
    return Timeline(tuple(analyses), reference, tuple(ages), tuple(intervals), factors, unit, year, borrowing)


def _times(analysis: Estimate) -> list[Times]:
    """Return nothing unless every tree has lengths."""
    found = []
    for tree in analysis.trees:
        if not (times := times_of(tree)):
            return []
        found.append(times)
    return found


def _undated(analyses: Sequence[Estimate], which: Sequence[int], tips: tuple[float, float] | None) -> Undated:
    first = analyses[which[0]]
    return Undated(which[0], first.name, first.trees[0].file, tips, len(which) - 1)


def _clock(analysis: Estimate, times: Sequence[Times], factor: float) -> _Clock:
    """The trees of a sample are aligned with its first, and a tip's age is the median over them."""
    trees, first = analysis.trees, analysis.trees[0]
    column_of = {taxon: column for column, taxon in enumerate(first.taxa)}
    tips = np.full((len(trees), len(column_of) + 1), np.nan)  # the last column takes all other taxa
    for row, tree, own in zip(tips, trees, times, strict=True):
        row[np.fromiter(map(column_of.get, tree.taxa, repeat(-1)), np.int64)] = own.age[tree.is_leaf]
    tips = tips[:, :-1]
    slack = _LEVEL * np.array([own.age[0] for own in times])
    level = ~(np.fmax.reduce(tips, axis=1) > slack)
    dated = all(own.said or is_level for own, is_level in zip(times, level.tolist(), strict=True))
    shifts = np.zeros(len(trees))
    if len(trees) > 1:
        overlap = ~np.isnan(tips).all(axis=1)
        shifts[overlap] = np.nanmedian((tips[0] - tips)[overlap], axis=1)
        tips += shifts[:, None]
        if not dated and not (abs(tips - tips[0]) > slack[:, None]).any():
            dated = _forks_differ(first, times[0].age, trees[-1], times[-1].age + shifts[-1])
    middle = np.nanmedian(tips, axis=0) if len(trees) > 1 else tips[0]
    shifts -= middle.min()
    ages = tuple((own.age + shift) * factor for own, shift in zip(times, shifts.tolist(), strict=True))
    by_taxon = dict(zip(first.taxa, ((middle - middle.min()) * factor).tolist(), strict=True))
    return _Clock(first, times[0], factor, ages, by_taxon, dated)


def _gaps(one: _Clock, other: _Clock) -> Floats:
    return np.array([age - other.tips[taxon] for taxon, age in one.tips.items() if taxon in other.tips])


def _not_dated(clocks: Sequence[_Clock]) -> list[int]:
    """A match with a tree that is dated by a match counts too."""
    left = [index for index, clock in enumerate(clocks) if not clock.dated]
    while found := [
        index
        for index in left
        if any(
            _vouches(other, clocks[index], at not in left) for at, other in enumerate(clocks) if at != index
        )
    ]:
        left = [index for index in left if index not in found]
    return left


def _vouches(one: _Clock, other: _Clock, dated: bool) -> bool:
    """Two copies of an undated tree match too. So unless `one` is dated, the forks must differ."""
    gaps = _gaps(one, other)
    if len(gaps) < _FEWEST_TIPS or np.ptp(gaps) > _LEVEL * min(one.ages[0][0], other.ages[0][0]):
        return False
    return dated or _forks_differ(one.tree, one.ages[0], other.tree, other.ages[0] + np.median(gaps))


def _forks_differ(tree: Tree, age: Floats, other: Tree, other_age: Floats) -> bool:
    gaps = abs(ancestors(tree, [other]).pick(other_age)[0] - age)
    return bool((gaps > _FORKS_DIFFER * _LEVEL * min(age[0], other_age[0])).any())
