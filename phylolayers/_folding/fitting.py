"""Fitting: the rows that show most within a limit, where folding alone leaves too many."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, tee

import numpy as np

from .._trees.tree import Ints
from .candidates import CandidateRows
from .choice import Chooser, Demands, Taste
from .forest import ASIDE, ItemForest, ItemTree, TaxaRow, count_of
from .guide import guide
from .rows import arranged, closed_up, height

Conflict = Sequence[Sequence[str]]  # the taxa in each of the three parts into which two clades cut each other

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


def largest_row(total: int, limit: int) -> float:
    return total * min(max(_LARGEST_SHARE, _LARGEST_ROWS / limit), 0.5)


def fitted(
    forest: ItemForest,
    limit: int,
    extra_rows: bool,
    demands: Demands,
    conflicts: Iterable[Conflict],
    by_value: bool,
) -> list[TaxaRow] | None:
    """Choose rows, or return None where the demands need more. `conflicts` has the most important first."""
    conflicts, again = tee(conflicts)
    for chooser in _choosers(forest, limit, demands, by_value):
        if plain := _settled(chooser, limit, extra_rows, round(limit * _FIRST_GUESS)):
            rows = _with_conflicts(chooser, forest.assignment(plain), limit, extra_rows, conflicts) or plain
            if lost := _of_vanished_trees(forest, rows):
                demands = replace(demands, kept=[*demands.kept, *lost])
                return fitted(forest, limit, extra_rows, demands, again, by_value)
            return rows
    return None


def _choosers(forest: ItemForest, limit: int, demands: Demands, by_value: bool) -> Iterator[Chooser]:
    """Yield the best way to choose rows, then those for where it fails: large rows, and no new groups."""
    total, count = int(forest.weight.sum()), round(limit * _FIRST_GUESS)
    # The largest trees guide; of equal ones, the best resolved.
    trees = sorted(forest.trees, key=lambda tree: (-tree.count, -len(tree.start)))
    guides = [guide(forest, tree) for tree in trees[:_GUIDES]]

    def best(largest: float) -> tuple[Chooser, Ints]:
        """Take the best guide, and the most even rows that show ample taxa."""
        offers = [_offer(forest, own, limit, demands, largest) for own in guides]
        for evenness in (0,) if by_value else _EVENNESS:
            choosers = [Chooser(offer, demands, Taste(total, evenness, largest)) for offer in offers]
            rows = {chooser: chooser.rows(count) for chooser in choosers}
            chooser = max(choosers, key=lambda chooser: chooser.score(rows[chooser]))
            if chooser.shown(rows[chooser]) >= _AMPLE:
                break
        return chooser, rows[chooser]

    if by_value:
        yield best(total)[0]
        return
    bounded, row = best(largest_row(total, limit))
    shows_too_few = bounded.shown(row) < _TOO_FEW
    if not shows_too_few:
        yield bounded
    # In a ladder only the clades at one end can be rows, so small rows would leave out nearly all.
    unbounded, row = best(total)
    if shows_too_few and (unbounded.shown(row) < _ENOUGH or 2 * (count_of(row) - 1) < count):
        yield bounded
    yield unbounded
    yield best(1)[0]


def _offer(forest: ItemForest, own: ItemTree, limit: int, demands: Demands, largest: float) -> CandidateRows:
    weight, pinned = own.totals(forest.weight), own.totals(demands.pinned(forest.count))
    wanted = (weight >= _LIGHTEST * weight[0] / limit) | (pinned > 0)
    wanted &= (weight <= _HEAVIEST * largest) | (own.size == 1)
    wanted[0] = False
    return CandidateRows(forest, own, wanted)


def _settled(chooser: Chooser, limit: int, extra_rows: bool, count: int) -> list[TaxaRow] | None:
    """Find how many groups leave room for their extra rows, starting from this `count`."""
    forest, fits, tried = chooser.forest, list[list[TaxaRow]](), set[int]()
    while count not in tried and not (fits and len(tried) >= _ROUNDS):
        tried.add(count)
        if count_of(row := chooser.rows(count)) < 2:
            break
        rows = arranged(forest.grouped(row), extra_rows)
        spare = limit - height(rows)
        if fit := rows if spare >= 0 else _cut_down(chooser, rows, -spare):
            fits.append(fit)
        if fits and abs(spare) <= limit // _ROWS_PER_SLACK:
            break
        step = int(spare * len(rows) / height(rows))
        count = int(np.clip(count + (step if fits else min(step, -1)), 2, limit))
    return max(fits, key=lambda rows: chooser.score(forest.assignment(rows)), default=None)


def _cut_down(chooser: Chooser, rows: Sequence[TaxaRow], excess: int) -> list[TaxaRow] | None:
    """Set whole rows aside until the rest fit. They keep their order, so no new search is needed."""
    forest, stay = chooser.forest, list(rows)
    for number in chooser.least_needed(forest.assignment(rows), np.array([row.height for row in rows])):
        if excess > 0:
            stay.remove(rows[number])
            excess -= rows[number].height
    if excess > 0 or len(stay) < 2:
        return None
    filled = forest.rows(chooser.filled(forest.assignment(stay)))
    return closed_up([replace(row, taxa=new.taxa) for row, new in zip(stay, filled, strict=True)])


def _with_conflicts(
    chooser: Chooser, row: Ints, limit: int, extra_rows: bool, conflicts: Iterator[Conflict]
) -> list[TaxaRow] | None:
    """Give rows to one conflict after another, as long as enough of the taxa and of the trees are shown."""
    forest, count, shown = chooser.forest, count_of(row), chooser.shown(row)
    floor = max(min(_PLENTY, shown - _SPARE), _ENOUGH if shown >= _ENOUGH else 0)
    if not chooser.taste.evenness:  # the rows are there to show the values
        floor = min(_AMPLE, shown)
    least_score = _LEAST_SCORE * chooser.score(row)

    def will_do(row: Ints) -> bool:
        return chooser.shown(row) >= floor and chooser.score(row) >= least_score

    demands, steps, failures = chooser.demands, list[Chooser](), 0
    while len(steps) + failures < _BATCHES and failures < _FAILURES:
        if not (batch := _next_unseen(forest, row, conflicts, max(1, limit // _ROWS_PER_CONFLICT))):
            break
        demanding = Chooser(chooser.offer, replace(demands, apart=[*demands.apart, *batch]), chooser.taste)
        trial = demanding.rows(count)
        if count_of(trial) <= count and will_do(trial):
            row, demands = trial, demanding.demands
            steps.append(demanding)
        else:
            failures += 1
    # Conflicts take extra rows, so the last ones may have to go again.
    while steps:
        rows = _settled(steps[-1], limit, extra_rows, count)
        if rows and will_do(forest.assignment(rows)):
            return rows
        del steps[len(steps) * 2 // 3 :]
    return None


def _next_unseen(forest: ItemForest, row: Ints, conflicts: Iterator[Conflict], count: int) -> list[list[int]]:
    """Return three items for each conflict, up to the one that makes `count` that these rows do not show.

    True rows that hold the three either show their conflict, or have them all in one.
    """
    liking = (forest.weight + np.where(row == ASIDE, 0, forest.weight.sum())).tolist()
    batch, unseen = [], 0
    for parts in islice(conflicts, count_of(row)):
        items = [max(forest.items(part), key=liking.__getitem__) for part in parts]
        if len(set(items)) == len(items):
            batch.append(items)
            unseen += len(set(row[items]) - {ASIDE}) < len(items)
            if unseen == count:
                break
    return batch if unseen else []


def _of_vanished_trees(forest: ItemForest, rows: Sequence[TaxaRow]) -> list[int]:
    """Return the heaviest item of each tree that has no row, as one with few taxa may."""
    row = forest.assignment(rows)
    vanished = (tree.items for tree in forest.trees if (row[tree.items] == ASIDE).all())
    return [int(items[np.argmax(forest.weight[items])]) for items in vanished]
