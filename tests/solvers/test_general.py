import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, count, pairwise, permutations
from pathlib import Path
from threading import Event

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array

from phylolayers._solvers import cycles, general, program
from phylolayers._solvers.budget import Budget
from phylolayers._solvers.dispatch import solve
from phylolayers._solvers.forest import LayeredTrees
from phylolayers._solvers.pairs import Pairs
from phylolayers._solvers.problem import Problem

from .problems import (
    brute_force,
    edges,
    graph_of,
    layered_tree,
    places,
    problem_on,
    recount,
    small,
    tree_problem,
)

# The linear relaxation of each is half a crossing short. An entry has the number of layers; for each tree,
# the layer on which each two neighbouring leaves join; and the tree of each leaf.
FRACTIONAL = [
    (5, ["223", "1", "312", "3"], "202313210002"),
    (5, ["32", "22123", "2", "2", "3", "1"], "05413101411522310"),
]


def textbook_minimum(problem):
    """Solve the full integer program: a variable for each two vertices, and one for each two edges."""
    number, rows = {}, []

    def at_most(limit, *terms):
        rows.append((limit, [(number.setdefault(key, len(number)), weight) for key, weight in terms]))

    given = {0: problem.leaves} | ({} if problem.top is None else {problem.layers - 1: problem.top})
    for j in range(problem.layers):
        vertices = [(g, v) for g, size in enumerate(problem.sizes(j)) for v in range(size)]
        place = places(given[j]) if j in given else None
        for u, v in permutations(vertices, 2):
            at_most(-1, ((j, u, v), -1), ((j, v, u), -1))
            at_most(1, ((j, u, v), 1), ((j, v, u), 1))
            if place[u] > place[v] if place else u[0] == v[0] and u > v:
                at_most(0, ((j, u, v), 1))
        for u, v, w in () if place else permutations(vertices, 3):
            if u < min(v, w):
                at_most(2, ((j, u, v), 1), ((j, v, w), 1), ((j, w, u), 1))
        for (u, p), (v, q) in combinations(edges(problem, j), 2):
            for sign in (1, -1) if u[0] != v[0] else ():
                at_most(0, ((j, u, v), sign), ((j + 1, p, q), -sign), (("cross", j, u, v), -1))
    row, column, weight = zip(
        *[(i, *term) for i, (_, terms) in enumerate(rows) for term in terms], strict=True
    )
    constraint = LinearConstraint(coo_array((weight, (row, column))), ub=[limit for limit, _ in rows])
    cost = [key[0] == "cross" for key in number]
    return round(
        milp(cost, constraints=constraint, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0}).fun
    )


def side_by_side(layers, joins, leaves, copies):
    """Copies of a problem that meet only on a further layer, so that their halves add up."""
    graphs = []
    for own in joins:
        heights, sizes, gaps = [int(h) for h in str(layers).join([own] * copies)], [], []
        for layer in range(1, layers + 2):
            sizes.append(len(heights) + 1)
            gaps.append(list(enumerate(np.cumsum([0] + [h > layer for h in heights]))))
            heights = [h for h in heights if h > layer]
        graphs.append(graph_of(sizes, gaps[:-1]))
    return Problem(tuple(graphs), np.array([int(g) for g in leaves * copies]), np.arange(len(joins)))


def tangled(seed, trees=8, leaves=25):
    rng = random.Random(seed)
    return problem_on(rng, [layered_tree(rng, leaves, 8, 0.35) for _ in range(trees)], True)


def same(one, other):
    return all(map(np.array_equal, one.orders, other.orders))


def test_matches_brute_force():
    rng = random.Random(1)

    def make():
        return tree_problem(
            rng, rng.randint(1, 5), 6, rng.randint(1, 6), join=0.6, roots=rng.choice([1, 1, 2])
        )

    for problem in small(make, 200):
        least, solution, quick = (
            brute_force(problem),
            solve(problem, "general"),
            solve(problem, "general", quick=True),
        )
        assert recount(problem, solution) == least == solution.lower_bound
        assert quick.lower_bound <= least <= recount(problem, quick)
        assert solution.solver == "general" and not solution.cut_short and not quick.cut_short


def test_matches_three_layers():
    rng, gaps = random.Random(2), 0
    for _ in range(40):
        problem = tree_problem(rng, rng.randint(4, 6), 14, 3, join=0.7)
        gaps += solve(problem, "general", quick=True).lower_bound < solve(problem, "general").crossings
        solution = solve(problem, "general")
        assert recount(problem, solution) == solve(problem, "three-layers").crossings == solution.lower_bound
    assert gaps > 5


def test_matches_the_textbook_program():
    rng = random.Random(3)
    for _ in range(6):
        problem = tree_problem(rng, rng.randint(4, 6), 10, rng.randint(4, 6))
        solution = solve(problem)
        assert recount(problem, solution) == textbook_minimum(problem) == solution.lower_bound


@pytest.mark.parametrize("case", FRACTIONAL)
def test_cuts_and_branching_each_close_a_gap_of_the_relaxation(case, monkeypatch):
    problem = side_by_side(*case, copies=2)
    least = textbook_minimum(problem)
    fixings, fix = [], program.Program.fix
    monkeypatch.setattr(program.Program, "fix", lambda self, fixed: fixings.extend(fixed) or fix(self, fixed))
    for rounds, branches in (30, False), (0, True):
        monkeypatch.setattr(general, "_CUT_ROUNDS", rounds)
        reports = []
        solution = solve(problem, report=reports.append)
        assert recount(problem, solution) == least == solution.lower_bound
        assert all(report.lower_bound <= least for report in reports)
        assert bool(fixings) == branches


@pytest.mark.parametrize("rounds", [30, 0])
def test_causes_are_those_of_the_relaxation_before_cuts_and_branching(rounds, monkeypatch):
    monkeypatch.setattr(general, "_CUT_ROUNDS", rounds)
    problem = side_by_side(*FRACTIONAL[0], copies=2)
    pairs = Pairs.of(LayeredTrees(problem.graphs), problem.leaves, problem.top)
    search = general.Search(pairs, Budget())
    search.prove()
    assert pairs.bound + sum(share for _, share in search.causes()) == pytest.approx(search.crossings - 1)


def test_small_batches_and_slices_reach_the_same_minimum(monkeypatch):
    problem = tangled(4, trees=6)
    least = solve(problem).crossings
    monkeypatch.setattr(cycles, "_BATCH", 7)
    monkeypatch.setattr(cycles, "_MOST_CYCLES", 10)
    monkeypatch.setitem(program._OPTIONS, "simplex_iteration_limit", 5)
    solution = solve(problem)
    assert recount(problem, solution) == least == solution.lower_bound


def test_the_quick_bound_is_the_sum_of_the_pairs_optima():
    problem = tangled(5)
    optima = 0
    for g, h in combinations(range(len(problem.graphs)), 2):
        leaves, top = (1 * (order[np.isin(order, (g, h))] == h) for order in (problem.leaves, problem.top))
        optima += solve(
            Problem((problem.graphs[g], problem.graphs[h]), leaves, top), "two-trees-table"
        ).crossings
    assert solve(problem, quick=True).lower_bound == optima < solve(problem).lower_bound


def test_quick_never_loads_highs_and_an_exit_after_ctrl_c_waits_for_it():
    # A process that ends while HiGHS still runs is aborted.
    script = """
import _thread, random, signal, sys, time
from phylolayers._solvers.dispatch import solve
from tests.solvers.problems import tree_problem

problem = tree_problem(random.Random(1), 9, 40, 7)
print(solve(problem, quick=True).optimal, "highspy" in sys.modules)
import highspy
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it

def run(self):
    time.sleep(0.1)
    _thread.interrupt_main()
    time.sleep(0.5)
    print("finished")
    return highspy.HighsStatus.kError

highspy.Highs.run = run
try:
    solve(problem)
except KeyboardInterrupt:
    print("interrupted")
"""
    output = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2], text=True)
    assert sorted(output.split()) == ["False", "False", "finished", "interrupted"]


def test_reports_only_improve_and_end_with_the_answer():
    problem, reports = tangled(6), []
    solution = solve(problem, report=reports.append)
    assert len(reports) > 2 and same(reports[-1], solution) and reports[-1].optimal
    for one, other in pairwise(reports):
        assert one.lower_bound <= other.lower_bound <= recount(problem, other) <= one.crossings
        assert (one.lower_bound, one.crossings) != (other.lower_bound, other.crossings)


def test_a_stop_at_any_moment_leaves_a_drawing_and_a_true_bound():
    problem = tangled(7, trees=6, leaves=15)
    least = solve(problem).crossings
    for looks in count(step=3):
        calls = count()
        solution = solve(problem, budget=Budget(stopped=lambda c=calls, n=looks: next(c) >= n))
        assert solution.lower_bound <= least <= recount(problem, solution)
        assert solution.cut_short != solution.optimal
        if solution.optimal:
            break
    assert looks > 3


def test_a_stop_and_ctrl_c_get_through_while_highs_runs(monkeypatch):
    import highspy

    running, release, run = Event(), Event(), highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda self: running.set() or (release.wait(60) and run(self)))

    def interrupted():
        if running.is_set():
            raise KeyboardInterrupt

    try:
        assert solve(tangled(8), budget=Budget(stopped=running.is_set)).cut_short
        running.clear()
        with pytest.raises(KeyboardInterrupt):
            solve(tangled(8), budget=Budget(stopped=interrupted))
    finally:
        release.set()


def test_a_failure_of_highs_claims_no_proof(monkeypatch):
    import highspy

    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kUnknown)
    problem = tangled(9)
    solution = solve(problem)
    assert solution.lower_bound == solve(problem, quick=True).lower_bound < recount(problem, solution)


def test_threads_give_the_drawings_of_single_runs():
    problems = [tangled(seed) for seed in range(6)]
    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(solve, problems))
    assert all(solution.optimal for solution in together)
    assert all(map(same, together, map(solve, problems)))
