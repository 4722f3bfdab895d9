import random
from dataclasses import replace

import numpy as np
import pytest

from phylolayers._solvers.budget import Budget
from phylolayers._solvers.dispatch import solve
from phylolayers._solvers.problem import SolverError

from .problems import brute_force, graph_of, layered_tree, problem_on, recount, small, tree_problem


@pytest.mark.parametrize("solver", ["two-trees", "two-trees-table"])
def test_matches_brute_force(solver):
    rng = random.Random(1)

    def make():
        return tree_problem(rng, 2, 9, rng.randint(1, 6), join=rng.random(), roots=rng.choice([1, 1, 3]))

    for problem in small(make, 200):
        solution = solve(problem, solver)
        assert recount(problem, solution) == brute_force(problem)
        assert solution.optimal and solution.solver == solver and not solution.cut_short


def test_intervals_give_the_very_drawing_of_the_table():
    rng = random.Random(2)
    for _ in range(80):
        problem = tree_problem(rng, 2, 80, rng.randint(2, 12), join=rng.uniform(0.1, 0.9))
        fast, table = solve(problem), solve(problem, "two-trees-table")
        assert fast.solver == "two-trees"
        assert recount(problem, fast) == table.crossings
        assert all(map(np.array_equal, fast.orders, table.orders))


def test_identical_ladders_cross_once_at_each_fork():
    taxa = 1200
    sizes = range(taxa, 0, -1)
    ladder = graph_of(sizes, [[(v, max(v - 1, 0)) for v in range(size)] for size in sizes[:-1]])
    problem = replace(problem_on(random.Random(0), [ladder, ladder], False), leaves=np.tile([0, 1], taxa))
    assert solve(problem).crossings == taxa - 1


def test_a_large_table_is_refused_and_names_the_fast_solver():
    rng = random.Random(3)
    problem = problem_on(rng, [layered_tree(rng, 6000, 4) for _ in range(2)], True)
    with pytest.raises(SolverError, match=r"limit.*Use the solver two-trees,"):
        solve(problem, "two-trees-table")


def test_a_table_without_time_leaves_the_work_to_the_fast_solver():
    rng = random.Random(4)
    problem = problem_on(rng, [layered_tree(rng, 8, 4) for _ in range(2)], True)
    solution = solve(problem, "two-trees-table", Budget.of(0))
    assert solution.cut_short and solution.solver == "two-trees"
    assert recount(problem, solution) == brute_force(problem)
