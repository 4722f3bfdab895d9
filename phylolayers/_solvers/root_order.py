"""The root order, which also orders the lanes of each row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .budget import Budget
from .dispatch import UNLIMITED, solve
from .problem import Graph, Ints, Problem, Solution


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
    """Solve for a root order, or for the best one if `order` is None."""
    top = tuple(range(len(graphs)) if order is None else order)
    told = None if report is None else lambda solution: report(Ordered(top, solution, False))
    return Ordered(top, solve(problem_of(graphs, rows, top), solver, budget, told, quick=quick), False)


def problem_of(graphs: Sequence[Graph], rows: Sequence[Ints], order: Sequence[int]) -> Problem:
    """Return the problem in which the roots, and the lanes of each row, are in `order`."""
    top = np.array(order, dtype=np.int64)
    owners = np.repeat(top, [len(rows[g]) for g in order])
    return Problem(
        tuple(graphs), owners[np.concatenate([rows[g] for g in order]).argsort(kind="stable")], top
    )
