"""Fitting: the rows that show most within a limit, where folding alone leaves too many."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from .._trees.tree import Ints
from .candidates import Candidates, candidates
from .choice import Chooser, Demands, Taste
from .forest import ASIDE, Forest, Frame, composed
from .guide import guide

Arrange = Callable[[Forest], Ints]  # the place of each item in each tree, or -1; equal places are one row
Parts = Sequence[Ints]  # the items in each of the three parts into which two clades cut each other

_LARGEST_SHARE = 0.15  # of the taxa in one row; more where the rows are few
_LARGEST_ROWS = 6  # a row may always hold as many taxa as this many rows of average size
_LIGHTEST = 1 / 12  # times the average row: a lighter clade is no candidate
_HEAVIEST = 1.3  # times the largest row: a heavier clade loses too many strays to be a good one
_EVENNESS = (0.5, 0.12, 0.03)  # tried in turn
_FIRST_GUESS = 0.85  # the share of the rows that are not extra ones

# Shares of the taxa that are shown.
_AMPLE = 0.92  # rows are made even only down to this
_PLENTY, _ENOUGH = 0.9, 0.88  # conflicts get rows down to the first or, where they would get none, the second
_SPARE = 0.02  # what conflicts may cost in any case
_TOO_FEW = 0.7  # below this a larger row is allowed, if that shows enough

_LEAST_SCORE = 0.85  # that conflicts must leave, of the score of the rows that heed none
_GUIDES, _ROUNDS, _BATCHES, _FAILURES = 3, 4, 16, 4  # the most of each that are tried
_ROWS_PER_CONFLICT = 60  # in a batch of conflicts
_ROWS_PER_SLACK = 40  # one row in so many may stay unused


@dataclass(frozen=True, eq=False)
class Fit:
    row: Ints  # by item
    places: Ints  # by tree and row

    @property
    def height(self) -> int:
        """The number of rows, extra ones included."""
        return int(self.places.max()) + 1


def largest_row(total: int, limit: int) -> float:
    return total * min(max(_LARGEST_SHARE, _LARGEST_ROWS / limit), 0.5)


def fitted(
    forest: Forest, limit: int, arrange: Arrange, demands: Demands, conflicts: Iterable[Parts], by_value: bool
) -> Fit | None:
    """Choose rows, or return None where the demands need more. `conflicts` has the most important first."""
    rows = round(limit * _FIRST_GUESS)
    for chooser in _choosers(forest, limit, demands, by_value):
        if fit := _settled(chooser, limit, arrange, rows):
            fit = _with_conflicts(chooser, fit, limit, arrange, iter(conflicts))
            # A tree with few taxa must not vanish.
            lost = [f.items for f, own in zip(forest.frames, fit.places, strict=True) if own.max() < 0]
            if not lost:
                return fit
            kept = (*demands.kept, *(int(items[np.argmax(forest.weight[items])]) for items in lost))
            return fitted(forest, limit, arrange, replace(demands, kept=kept), conflicts, by_value)
    return None


def _choosers(forest: Forest, limit: int, demands: Demands, by_value: bool) -> Iterator[Chooser]:
    """Yield the best way to choose rows, then those for where it fails: large rows, and no new groups."""
    total, rows = int(forest.weight.sum()), round(limit * _FIRST_GUESS)
    guides = _guides(forest)

    def best(largest: float) -> tuple[Chooser, float]:
        offers = [_offer(forest, own, limit, demands, largest) for own in guides]
        tastes = [Taste(total, evenness, largest) for evenness in ((0,) if by_value else _EVENNESS)]
        return _best_chooser(offers, demands, tastes, rows)

    if by_value:
        yield best(total)[0]
        return
    bounded, shown = best(largest_row(total, limit))
    if shown >= _TOO_FEW:
        yield bounded
    # In a ladder only the clades at one end can be rows, so small rows would leave out nearly all.
    unbounded, more = best(total)
    if shown < _TOO_FEW and (more < _ENOUGH or 2 * unbounded.rows(rows).max() < rows):
        yield bounded
    yield unbounded
    yield best(1)[0]


def _guides(forest: Forest) -> list[Frame]:
    """Let the largest trees guide; of equal ones, the best resolved."""
    frames = forest.frames
    order = sorted(range(len(frames)), key=lambda at: (-frames[at].count, -len(frames[at].start)))
    return [guide(forest, first) for first in order[:_GUIDES]]


def _offer(forest: Forest, own: Frame, limit: int, demands: Demands, largest: float) -> Candidates:
    weight, pinned = own.totals(forest.weight), own.totals(demands.pinned(forest.count))
    wanted = (weight >= _LIGHTEST * weight[0] / limit) | (pinned > 0)
    wanted &= (weight <= _HEAVIEST * largest) | (own.stop - own.start == 1)
    wanted[0] = False
    return candidates(forest, own, wanted)


def _shown(forest: Forest, row: Ints) -> float:
    return float(forest.weight[row != ASIDE].sum() / forest.weight.sum())


def _best_chooser(
    offers: Sequence[Candidates], demands: Demands, tastes: Sequence[Taste], rows: int
) -> tuple[Chooser, float]:
    """Take the best guide, and the most even rows that show ample taxa. Return the share shown too."""
    for taste in tastes:
        choosers = [Chooser(offer, demands, taste) for offer in offers]
        chooser, row = max(((each, each.rows(rows)) for each in choosers), key=lambda c: c[0].score(c[1]))
        if (shown := _shown(chooser.forest, row)) >= _AMPLE:
            break
    return chooser, shown


def _settled(chooser: Chooser, limit: int, arrange: Arrange, rows: int) -> Fit | None:
    """Find how many groups leave room for their extra rows."""
    fits: list[Fit] = []
    tried: set[int] = set()
    while rows not in tried and not (fits and len(tried) >= _ROUNDS):
        tried.add(rows)
        row = chooser.rows(rows)
        if row.max() < 1:
            break
        fit = Fit(row, arrange(chooser.forest.grouped(row)))
        spare = limit - fit.height
        fits += filter(None, [_cut_down(chooser, fit, limit)])
        if fits and abs(spare) <= limit // _ROWS_PER_SLACK:
            break
        step = int(spare * (row.max() + 1) / fit.height)
        rows = int(np.clip(rows + (step if fits else min(step, -1)), 2, limit))
    return max(fits, key=lambda fit: chooser.score(fit.row), default=None)


def _cut_down(chooser: Chooser, fit: Fit, limit: int) -> Fit | None:
    """Set whole groups aside until the rest fit. They keep their order, so no new search is needed."""
    if fit.height <= limit:
        return fit
    cost = np.array([len(set(own) - {-1}) for own in fit.places.T.tolist()])
    spare = chooser.least_needed(fit.row, cost)
    count = int(np.searchsorted(np.cumsum(cost[spare]), fit.height - limit)) + 1
    if count > min(len(spare), len(cost) - 2):
        return None
    stays = ~np.isin(np.arange(len(cost)), spare[:count])
    places = fit.places[:, stays]
    places = np.where(places < 0, -1, np.searchsorted(np.unique(places[places >= 0]), places))
    # The rows that stay are numbered as the columns of `places` are.
    number = np.where(stays, np.cumsum(stays) - 1, ASIDE)
    return Fit(chooser.filled(composed(fit.row, number)), places)


def _with_conflicts(
    chooser: Chooser, plain: Fit, limit: int, arrange: Arrange, conflicts: Iterator[Parts]
) -> Fit:
    """Give rows to one conflict after another, as long as enough of the taxa and of the trees are shown."""
    forest, rows = chooser.forest, int(plain.row.max()) + 1
    shown = _shown(forest, plain.row)
    floor = max(min(_PLENTY, shown - _SPARE), _ENOUGH if shown >= _ENOUGH else 0)
    if not chooser.taste.evenness:  # the rows are there to show the values
        floor = min(_AMPLE, shown)
    least_score = _LEAST_SCORE * chooser.score(plain.row)

    def will_do(row: Ints) -> bool:
        return _shown(forest, row) >= floor and chooser.score(row) >= least_score

    row, apart, steps, failures = plain.row, chooser.demands.apart, list[Chooser](), 0
    while len(steps) + failures < _BATCHES and failures < _FAILURES:
        batch = _next_unseen(forest, row, conflicts, max(1, limit // _ROWS_PER_CONFLICT))
        if not batch:
            break
        demanding = Chooser(chooser.offer, replace(chooser.demands, apart=(*apart, *batch)), chooser.taste)
        trial = demanding.rows(rows)
        if trial.max() < rows and will_do(trial):
            row, apart = trial, demanding.demands.apart
            steps.append(demanding)
        else:
            failures += 1
    while steps:
        fit = _settled(steps[-1], limit, arrange, rows)
        if fit and will_do(fit.row):
            return fit
        del steps[len(steps) * 2 // 3 :]
    return plain


def _next_unseen(forest: Forest, row: Ints, conflicts: Iterator[Parts], count: int) -> list[tuple[int, ...]]:
    """Return three items for each conflict, up to the one that makes `count` that these rows do not show.

    True rows that hold the three either show their conflict, or have them all in one.
    """
    liking = forest.weight + np.where(row == ASIDE, 0, forest.weight.sum())
    batch: list[tuple[int, ...]] = []
    unseen = 0
    for parts in islice(conflicts, int(row.max()) + 1):
        items = tuple(int(part[np.argmax(liking[part])]) for part in parts)
        if len(set(items)) == len(items):
            batch.append(items)
            unseen += len(set(row[list(items)].tolist()) - {ASIDE}) < len(items)
            if unseen == count:
                break
    return batch if unseen else []
