import random
from dataclasses import replace
from itertools import count

import pytest

from phylolayers._solvers.budget import Budget
from phylolayers._solvers.dispatch import solve
from phylolayers._solvers.problem import SolverError

from .problems import brute_force, layered_tree, planar_graph, problem_on, recount, small, tree_problem


def planar_problem(rng):
    def sizes():
        return [rng.randint(1, most) for most in (5, 3, 2)][: rng.choice([1, 2, 3, 3, 3, 3])]

    return problem_on(rng, [planar_graph(rng, sizes()) for _ in range(rng.randint(1, 4))], rng.random() < 0.5)


def constrained(rng, problem):
    """Add a few constraints on any layer, within a graph or between two."""
    before = []
    for _ in range(rng.randint(1, 3)):
        layer = min(rng.choice([0, 1, 1, 1, 1, 2]), problem.layers - 1)
        vertices = [(g, v) for g, size in enumerate(problem.sizes(layer)) for v in range(size)]
        before.append((layer, rng.choice(vertices), rng.choice(vertices)))
    return replace(problem, before=tuple(before))


def test_trees_match_brute_force():
    rng = random.Random(1)
    for problem in small(lambda: tree_problem(rng, rng.randint(1, 5), 6, rng.choice([2, 3, 3, 3])), 150):
        solution = solve(problem, "three-layers")
        assert recount(problem, solution) == brute_force(problem) == solution.lower_bound
        assert solution.solver == "three-layers"


def test_planar_graphs_match_brute_force():
    rng = random.Random(2)
    for problem in small(lambda: planar_problem(rng), 150):
        solution = solve(problem)
        assert recount(problem, solution) == brute_force(problem) == solution.lower_bound


def test_constraints_are_kept_at_least_cost_or_refused():
    rng = random.Random(3)
    refused = costly = 0
    for problem in small(lambda: constrained(rng, planar_problem(rng)), 400):
        if (least := brute_force(problem)) is None:
            refused += 1
            with pytest.raises(SolverError, match="contradict"):
                solve(problem)
        else:
            solution = solve(problem)
            assert recount(problem, solution) == least == solution.lower_bound
            costly += least > solve(replace(problem, before=())).crossings
    assert refused > 20 and costly > 20


def test_a_stop_at_any_moment_leaves_a_drawing_and_a_true_bound():
    rng = random.Random(4)
    trees = problem_on(rng, [layered_tree(rng, 6, 3) for _ in range(3)], False)
    for problem in trees, replace(trees, before=((1, (0, 0), (1, 0)),)):
        least = brute_force(problem)
        for looks in count():
            calls = count()
            solution = solve(problem, "three-layers", Budget(stopped=lambda c=calls, n=looks: next(c) >= n))
            assert solution.lower_bound <= least <= recount(problem, solution)
            if not solution.cut_short:
                break
        assert looks > 3 and solution.optimal


@pytest.mark.parametrize(("trees", "leaves", "pinned"), [(6, 100, True), (12, 2, False), (300, 30, False)])
def test_a_large_grid_is_refused_and_names_the_general_solver(trees, leaves, pinned):
    rng = random.Random(5)
    problem = problem_on(rng, [layered_tree(rng, leaves, 3) for _ in range(trees)], pinned)
    with pytest.raises(SolverError, match=r"limit.*Use the solver general\."):
        solve(problem, "three-layers")


def test_auto_takes_the_grid_only_while_it_is_small():
    rng = random.Random(6)
    for leaves, solver in (8, "three-layers"), (100, "general"):
        solution = solve(problem_on(rng, [layered_tree(rng, leaves, 3) for _ in range(5)], True))
        assert solution.solver == solver and solution.optimal
