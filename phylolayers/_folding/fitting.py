"""Fitting: the rows that show most within a limit, where folding alone leaves too many."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._trees.tree import Ints
from .candidates import CandidateRows
from .choice import Chooser, Demands, Taste
from .conflicts import Conflict, Waiting
from .forest import ASIDE, ItemForest, ItemTree, TaxaRow, count_of
from .guide import guide
from .rows import arranged, height

_LARGEST_SHARE = 0.15  # of the taxa in one row; more where the rows are few
_LARGEST_ROWS = 6  # a row may always hold as many taxa as this many rows of average size
_LIGHTEST = 1 / 12  # times the average row: a lighter clade is no candidate
_HEAVIEST = 1.3  # times the largest row: a heavier clade loses too many strays to be a good one
_EVENNESS = (0.5, 0.12, 0.03)  # tried in turn
_FIRST_GUESS = 0.85  # the share of the rows that are not extra ones

# Shares of the taxa that are shown.
_AMPLE = 0.92  # rows are made even, and conflicts get rows, down to this
_ENOUGH = 0.88  # the strongest conflicts get rows down to this, unless the rows stand for values
_SPARE = 0.02  # what conflicts may cost in any case
_TOO_FEW = 0.7  # below this a larger row is allowed, if that shows enough

_EVENNESS_BESIDE_CONFLICTS = 0.01
_ROWS_PER_LOST_VALUE = 16  # where the values cannot all have a row in any case
_GUIDES, _ROUNDS, _BATCHES, _FAILURES = 3, 4, 16, 5  # the most of each that are tried
_ROWS_PER_CONFLICT = 60  # in a batch of conflicts
_ROWS_PER_SLACK = 40  # one row in so many may stay unused


def largest_row(total: int, limit: int) -> float:
    return total * min(max(_LARGEST_SHARE, _LARGEST_ROWS / limit), 0.5)


def fitted(
    forest: ItemForest,
    limit: int,
    extra_rows: bool,
    demands: Demands,
    conflicts: Sequence[Conflict],
    by_value: bool,
) -> list[TaxaRow] | None:
    """Choose rows, or return None where the demands need more."""
    for chooser in _choosers(forest, limit, demands, by_value):
        if plain := _settled(chooser, limit, extra_rows, round(limit * _FIRST_GUESS)):
            rows = _with_conflicts(chooser, plain, limit, extra_rows, conflicts) or plain
            if lost := _of_vanished_trees(forest, rows):
                demands = replace(demands, kept=[*demands.kept, *lost])
                return fitted(forest, limit, extra_rows, demands, conflicts, by_value)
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
    claimed = own.totals(np.broadcast_to(demands.claims, forest.count) > forest.weight)
    wanted = (weight >= _LIGHTEST * weight[0] / limit) | (pinned + claimed > 0)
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
        if spare >= 0:
            fits.append(rows)
        if fits and abs(spare) <= limit // _ROWS_PER_SLACK:
            break
        step = int(spare * len(rows) / height(rows))
        count = int(np.clip(count + (step if fits else min(step, -1)), 2, limit))
    return max(fits, key=lambda rows: chooser.score(forest.assignment(rows)), default=None)


def _with_conflicts(
    chooser: Chooser, plain: Sequence[TaxaRow], limit: int, extra_rows: bool, conflicts: Sequence[Conflict]
) -> list[TaxaRow] | None:
    """Give rows to one conflict after another, as long as enough taxa and values are shown."""
    forest, row = chooser.forest, chooser.forest.assignment(plain)
    # Larger rows take fewer extra ones, so there may be room for a few more.
    count = len(plain) + limit - height(plain) + limit // _ROWS_PER_SLACK
    taste = replace(chooser.taste, evenness=min(chooser.taste.evenness, _EVENNESS_BESIDE_CONFLICTS))
    demands, waiting, will_do = (
        chooser.demands,
        Waiting(chooser, conflicts, limit),
        _judge(chooser, row, limit),
    )
    steps, failures = list[tuple[Chooser, bool]](), 0
    while waiting.left and len(steps) + failures < _BATCHES and failures < _FAILURES:
        batch, is_top = waiting.take(row, max(1, limit // _ROWS_PER_CONFLICT))
        demanding = Chooser(chooser.offer, replace(demands, apart=[*demands.apart, *batch]), taste)
        if batch and count_of(trial := demanding.rows(count)) <= count and will_do(trial, is_top):
            row, demands = trial, demanding.demands
            steps.append((demanding, is_top))
        else:
            failures += 1
    # Conflicts take extra rows, so the last ones may have to go again.
    for last, is_top in reversed(steps):
        if last is steps[-1][0] or will_do(last.rows(count), is_top):
            rows = _settled(last, limit, extra_rows, count)
            if rows and will_do(forest.assignment(rows), is_top):
                return rows
            count = min(count - 1, len(rows) if rows else count)
    return None


def _judge(chooser: Chooser, plain: Ints, limit: int) -> Callable[[Ints, bool], bool]:
    """Return a test of whether rows show enough, beside the `plain` ones that heed no conflict."""
    forest, shown = chooser.forest, chooser.shown(plain)
    values = len(set(forest.values(plain)))
    if values < len(set(forest.value)):
        values -= limit // _ROWS_PER_LOST_VALUE

    def will_do(row: Ints, for_top: bool) -> bool:
        floor = min(_ENOUGH if for_top else _AMPLE, shown - _SPARE)
        if not chooser.taste.evenness:  # the rows are there to show the values
            floor = min(_AMPLE, shown - _SPARE / 2)
        return chooser.shown(row) >= floor and len(set(forest.values(row))) >= values

    return will_do


def _of_vanished_trees(forest: ItemForest, rows: Sequence[TaxaRow]) -> list[int]:
    """Return the heaviest item of each tree that has no row, as one with few taxa may."""
    row = forest.assignment(rows)
    vanished = (tree.items for tree in forest.trees if (row[tree.items] == ASIDE).all())
    return [int(items[np.argmax(forest.weight[items])]) for items in vanished]
