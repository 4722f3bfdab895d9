"""Two trees on any number of layers, in near-linear time: the optimum of the paper's Theorem 1.

The taller tree is fixed, and the *position* of a vertex of the other is the number of fixed vertices ahead
of it. An edge from position q up to position p has |q - ideal[p]| crossings (Claim 1). So a vertex needs no
row of the table, only the interval of its best positions (Claim 2), and on the way down each child takes the
position in its interval that is nearest to its parent's ideal one (Claims 3 and 4).
"""

import numpy as np

from .problem import Graph, Ints, Problem, Solution, positions

NAME = "two-trees"


def solve(problem: Problem) -> Solution:
    fixed, moving = roles(problem)
    parents = problem.graphs[moving].upper
    ideals = [ideal_positions(problem.graphs[fixed], gap) for gap in range(len(parents))]
    leaves = positions(problem.leaves, moving, fixed)
    intervals = [(leaves, leaves)]
    for parent, ideal in zip(parents, ideals, strict=True):
        intervals.append(best_intervals(*intervals[-1], parent, ideal))

    pinned = pinned_roots(problem, fixed, moving)
    placed = [intervals[-1][0] if pinned is None else pinned]
    crossings = 0
    for gap in reversed(range(len(parents))):
        wanted = ideals[gap][placed[-1]][parents[gap]]
        first, last = intervals[gap]
        placed.append(np.minimum(np.maximum(wanted, first), last))
        crossings += int(np.abs(placed[-1] - wanted).sum())
    return Solution(interleaved(problem, fixed, moving, placed[::-1]), crossings, crossings, NAME)


def best_intervals(first: Ints, last: Ints, parent: Ints, ideal: Ints) -> tuple[Ints, Ints]:
    """Return the first and last best position of each vertex, given those of the layer below.

    At position p a vertex pays the distances from `ideal[p]` to its children's intervals. Their sum is convex
    in `ideal[p]`, and least between the two middle ones of the intervals' ends.
    """
    degree = np.bincount(parent)
    stop = degree.cumsum()
    apart = parent * (ideal[-1] + 1)  # keeps each vertex's ends together in one sort
    ends = np.concatenate([first + apart, last + apart])
    ends.sort(kind="stable")
    middle = 2 * stop - degree
    apart = apart[stop - 1]
    left = ideal.searchsorted(ends[middle - 1] - apart)
    right = ideal.searchsorted(ends[middle] - apart, side="right") - 1
    missed = left > right
    if not missed.any():
        return left, right
    # No ideal position lies between the middle ends, so compare the two beside them.
    low, high = ideal[right][parent], ideal[left][parent]
    rise = np.maximum(high - np.maximum(last, low), 0) - np.maximum(np.minimum(first, high) - low, 0)
    rise = np.add.reduceat(rise, stop - degree)
    return left - (missed & (rise >= 0)), right + (missed & (rise <= 0))


def ideal_positions(tree: Graph, gap: int) -> Ints:
    """Return, for each position above the gap, the one below it that is reached without a crossing."""
    return np.bincount(tree.upper[gap] + 1).cumsum()


def roles(problem: Problem) -> tuple[int, int]:
    """Return the fixed tree and the moving one. The fixed one is the taller, so ideal positions exist."""
    one, other = problem.graphs
    return (0, 1) if len(one.sizes) >= len(other.sizes) else (1, 0)


def pinned_roots(problem: Problem, fixed: int, moving: int) -> Ints | None:
    """Return the moving root's position where the order of the last layer dictates it."""
    if problem.top is None or len(problem.graphs[moving].sizes) < problem.layers:
        return None
    return positions(problem.top, moving, fixed)


def interleaved(problem: Problem, fixed: int, moving: int, placed: list[Ints]) -> tuple[Ints, ...]:
    """Return each layer's order, given the positions of the moving tree's vertices."""
    orders = [np.full(sum(problem.sizes(layer)), fixed) for layer in range(problem.layers)]
    for order, position in zip(orders, placed, strict=False):
        order[position + np.arange(len(position))] = moving
    return tuple(orders)
