"""Two trees on any number of layers: the cubic table of the paper's Theorem 1, as written."""

from dataclasses import replace

import numpy as np

from . import two_trees
from .budget import Budget
from .problem import Graph, Ints, Problem, Solution, SolverError, positions

NAME = "two-trees-table"
STEPS_LIMIT = 5_000_000_000
ENTRIES_LIMIT = 40_000_000


def solve(problem: Problem, budget: Budget) -> Solution:
    fixed, moving = two_trees.roles(problem)
    one, two = problem.graphs[fixed], problem.graphs[moving]
    _check_size(one, two)
    leaves = positions(problem.leaves, moving, fixed)
    o = np.zeros((two.sizes[0], 1), dtype=np.int64)  # o[v, p]; a leaf has its given position only
    choices = []  # for each layer, the position that child c takes when its parent is at p
    for gap, parents in enumerate(two.upper):
        chi = _crossing_function(one, gap)
        above = np.zeros((two.sizes[gap + 1], chi.shape[1]), dtype=np.int64)
        choice = np.empty((len(parents), chi.shape[1]), dtype=np.int64)
        for c, v in enumerate(parents):
            if budget.spent():
                return replace(two_trees.solve(problem), cut_short=True)
            if gap == 0:
                choice[c] = leaves[c]
                above[v] += chi[leaves[c]]
            else:
                total = o[c][:, None] + chi
                least = total.min(axis=0)
                # The tie-break that keeps the tree planar: of the best q, the one that maximises chi.
                choice[c] = np.where(total == least, chi, -1).argmax(axis=0)
                above[v] += least
        o = above
        choices.append(choice)
    if not choices:
        return Solution(two_trees.interleaved(problem, fixed, moving, [leaves]), 0, 0, NAME)

    pinned = two_trees.pinned_roots(problem, fixed, moving)
    placed = [o.argmin(axis=1) if pinned is None else pinned]
    crossings = int(o[np.arange(len(o)), placed[0]].sum())
    for choice, parents in zip(choices[::-1], two.upper[::-1], strict=True):
        placed.append(choice[np.arange(len(parents)), placed[-1][parents]])
    return Solution(two_trees.interleaved(problem, fixed, moving, placed[::-1]), crossings, crossings, NAME)


def _crossing_function(tree: Graph, gap: int) -> Ints:
    """Return chi[q, p], the crossings of an edge from position q to position p with the tree."""
    below = np.arange(tree.sizes[gap] + 1)
    return abs(below[:, None] - two_trees.ideal_positions(tree, gap))


def _check_size(one: Graph, two: Graph) -> None:
    gaps = [(two.sizes[j], one.sizes[j] + 1, one.sizes[j + 1] + 1) for j in range(len(two.upper))]
    steps = sum(children * q * p for children, q, p in gaps[1:])
    entries = sum((children + q) * p for children, q, p in gaps)
    if steps > STEPS_LIMIT or entries > ENTRIES_LIMIT:
        raise SolverError(
            f"The table of {NAME} would have {entries:,} entries and take {steps:,} steps; its limit is "
            f"{ENTRIES_LIMIT:,} entries and {STEPS_LIMIT:,} steps. Use the solver {two_trees.NAME}, which "
            "finds the same minimum."
        )
