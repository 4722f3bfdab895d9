"""The root order, which also orders the lanes of each row: a given one, or the best."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from . import general, two_trees
from .budget import UNLIMITED, Budget
from .candidates import Candidates
from .dispatch import chosen, solve
from .forest import LayeredTrees
from .pairs import Pairs
from .problem import Graph, Ints, Problem, Report, Solution, SolverError

TREES_LIMIT = 12
_MOST_ORDERS = 200_000
_WORK = 2_000_000  # for all orders but the first, in the units of `Search.work`


@dataclass(frozen=True)
class Ordered:
    """A root order and its drawing. `best` is true only when no other order can have fewer crossings."""

    order: tuple[int, ...]
    solution: Solution
    best: bool


def solve_rows(
    graphs: Sequence[Graph],
    rows: Sequence[Ints],
    order: Sequence[int] | None,
    solver: str = "auto",
    budget: Budget = UNLIMITED,
    report: Callable[[Ordered], None] | None = None,
    *,
    quick: bool = False,
) -> Ordered:
    """Solve for a root order, from top to bottom, or search for the best one if `order` is None.

    The graphs are trees of one height with one root each, and `rows[g]` has the row of each leaf of graph g.
    If the given order of the graphs is as good as the best one found, it stays.
    """
    given = tuple(range(len(graphs)))
    if order is not None and sorted(order) != list(given):
        raise SolverError(f"A root order must name each of the {len(graphs)} trees once.")

    def reporter(order: tuple[int, ...]) -> Report | None:
        return None if report is None else lambda solution: report(Ordered(order, solution, False))

    if order is not None:
        top = tuple(order)
        solution = solve(problem_of(graphs, rows, top), solver, budget, reporter(top), quick=quick)
        return Ordered(top, solution, False)
    if len(graphs) > TREES_LIMIT:
        raise SolverError(f"The limit for the best root order is {TREES_LIMIT} trees. Give a root order.")
    name = chosen(problem_of(graphs, rows, given), solver, quick)
    if len(graphs) == 2:
        both = [
            Ordered(top, two_trees.solve(problem_of(graphs, rows, top)), True) for top in ((0, 1), (1, 0))
        ]
        found = min(both, key=lambda ordered: ordered.solution.crossings)
        if report:
            report(found)
    else:
        found = _searched(graphs, rows, budget, reporter, quick)
    if name == found.solution.solver:
        return found
    # The search has settled the order. The drawing is the named solver's, if that one finishes.
    named = solve(problem_of(graphs, rows, found.order), solver, budget, quick=quick)
    cut_short = named.cut_short or found.solution.cut_short
    return replace(found, solution=replace(named if named.optimal else found.solution, cut_short=cut_short))


def problem_of(graphs: Sequence[Graph], rows: Sequence[Ints], order: Sequence[int]) -> Problem:
    """Return the problem in which the roots, and the lanes of each row, are in `order`."""
    top = np.array(order, dtype=np.int64)
    owners = np.repeat(top, [len(rows[g]) for g in order])
    by_row = np.concatenate([rows[g] for g in order]).argsort(kind="stable")
    return Problem(tuple(graphs), owners[by_row], top)


def _searched(
    graphs: Sequence[Graph],
    rows: Sequence[Ints],
    budget: Budget,
    reporter: Callable[[tuple[int, ...]], Report | None],
    quick: bool,
) -> Ordered:
    """Solve the order with the least bound, then the others whose bound is below the best count."""
    forest, given = LayeredTrees(graphs), tuple(range(len(graphs)))

    def pairs_in(order: tuple[int, ...]) -> Pairs:
        problem = problem_of(graphs, rows, order)
        return Pairs.of(forest, problem.leaves, problem.top)

    forward = pairs_in(given)
    if budget.spent():
        return Ordered(given, replace(general.Search(forward, budget).solution, cut_short=True), False)
    cost, twin = np.triu(forward.optimum) + np.tril(pairs_in(given[::-1]).optimum), _twins(graphs, rows)
    order = Candidates(cost, twin, math.inf, 1).likeliest(math.inf) or given
    best = general.Search(pairs_in(order), budget, reporter(order))
    least = best.bound  # of any order
    best.improve()
    if not quick:
        best.prove()
    if quick or best.crossings == least or best.bound < best.crossings:
        return Ordered(order, best.solution, best.crossings == least)

    candidates = Candidates(cost, twin, best.crossings, _MOST_ORDERS, budget)
    if budget.spent():
        return Ordered(order, replace(best.solution, cut_short=True), False)
    work = candidates.learn(order, best.bound, best.causes())
    may_tie = order != given and forward.bound <= best.crossings
    trying = given if may_tie else candidates.likeliest(best.crossings)
    while trying and work <= _WORK:
        cutoff = best.crossings + (trying == given)  # the given order wins a tie
        trial = general.Search(pairs_in(trying), budget)
        trial.prove(cutoff)
        if trial.bound < min(cutoff, trial.crossings):
            return Ordered(order, replace(best.solution, cut_short=budget.spent()), False)
        if trial.crossings < cutoff:
            order, best = trying, trial
            if report := reporter(order):
                report(best.solution)
        work += trial.work + candidates.learn(trying, trial.bound, trial.causes())
        trying = candidates.likeliest(best.crossings)
    return Ordered(order, best.solution, not trying and candidates.unlisted_bound >= best.crossings)


def _twins(graphs: Sequence[Graph], rows: Sequence[Ints]) -> list[int]:
    """Return, for each tree, the last one before it with the same rows, forks and layers, or -1."""

    def same(a: int, b: int) -> bool:
        arrays = zip((rows[a], *graphs[a].upper), (rows[b], *graphs[b].upper), strict=True)
        return all(np.array_equal(one, other) for one, other in arrays)

    return [next((a for a in reversed(range(b)) if same(a, b)), -1) for b in range(len(graphs))]
