"""One piece: quickly where that settles it, and otherwise with a linear program."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..budget import UNLIMITED, Budget
from ..program import Unsolved
from .cutting import greedy, least_moves, within
from .flows import Flows
from .piece import BestForests, Leaves, Piece
from .states import States, TooLarge


class WorkCap(NamedTuple):
    """Limits on the work for one piece, which do not depend on the machine."""

    steps: int  # in the states of its program
    programs: int  # solved in the search for the fewest moves
    programs_for_staying: int


EFFORTS = (WorkCap(3_000, 40, 20), WorkCap(25_000, 400, 40), WorkCap(250_000, 20_000, 40))
_MOST_LEAVES = 5_000  # in a program; its states are sets of leaves, so their memory grows with the square
_FORESTS_TRIED = 400  # by trying every cut, which needs no program
_FEW_LEAVES = 5  # so few take no longer to solve than to guess, and are solved even when time is up
_MOST_CUTS = 4  # each has up to four choices, so more would not fit in that
_LEAVES_COPIED = 200_000  # over all of them


def first_answer(piece: Piece, leaves: Leaves, nested: bool, budget: Budget) -> BestForests:
    """Return a greedy answer, or the best one where it has few moves."""
    division, bound = greedy(piece, leaves), least_moves(piece, leaves)
    answer = BestForests(leaves, division, division.loosened(), bound, bound).improved()
    budget = UNLIMITED if len(piece.parts) <= _FEW_LEAVES else budget
    tried = min(_FORESTS_TRIED, _LEAVES_COPIED // len(piece.parts))
    for moves in range(bound, _MOST_CUTS + 1):
        found = within(piece, leaves, moves, True, tried, budget)
        if found is None:
            break
        answer = answer.improved(*found, rooted_bound=moves if found else moves + 1)
        if found:
            loose = within(piece, leaves, moves, False, tried, budget) if answer.gap(nested) else []
            if loose is not None:
                proven = nested and bool(answer.gap(nested)) and not loose
                answer = answer.improved(*loose, loose_bound=moves + 1 if proven else 0)
            return replace(answer, settled=loose is not None)
    return answer


def better_answer(
    piece: Piece, answer: BestForests, nested: bool, effort: WorkCap, budget: Budget
) -> BestForests:
    """Return the best answer that this effort and the budget allow."""
    with suppress(TooLarge, Unsolved):
        for better in _searched(piece, answer, nested, effort, budget):
            answer = better
    return answer


def _searched(
    piece: Piece, answer: BestForests, nested: bool, effort: WorkCap, budget: Budget
) -> Iterator[BestForests]:
    leaves = answer.leaves
    if answer.gap(nested):
        flows = Flows(_states(piece, leaves.costly, effort, budget), leaves, weighed=False)
        if answer.gap(nested=False):
            for division, bound in flows.search(answer.rooted, True, effort.programs, budget):
                yield (answer := answer.improved(division, rooted_bound=bound))
        if answer.gap(nested) and not answer.gap(nested=False):
            for division, bound in flows.search(answer.loose, False, effort.programs, budget):
                yield (answer := answer.improved(division, loose_bound=bound))
    if answer.gap(nested=False):
        return
    if any(leaves.weight):
        flows = Flows(_states(piece, leaves.weight, effort, budget), leaves, weighed=True)
        flows.at_least(answer.rooted_bound)
        for division, bound in flows.search(answer.rooted, True, effort.programs_for_staying, budget):
            yield (answer := answer.improved(division))
            if bound == flows.cost(division):
                break
        else:
            if effort.programs_for_staying < EFFORTS[-1].programs_for_staying:
                return
    yield replace(answer, settled=not answer.gap(nested))


def _states(piece: Piece, counts: tuple[int, ...], effort: WorkCap, budget: Budget) -> States:
    """Return the states of the leaves that count."""
    present = [leaf for leaf, count in enumerate(counts) if count]
    if len(counts) > _MOST_LEAVES or len(present) > effort.steps // 2:  # a leaf takes two steps at least
        raise TooLarge
    try:
        return States(piece, present, True, effort.steps, budget)
    except TooLarge:
        return States(piece, present, False, effort.steps, budget)
