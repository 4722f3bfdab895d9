import random
from itertools import count, permutations

import numpy as np
import pytest

from phylolayers._solvers import general, root_order
from phylolayers._solvers.budget import Budget
from phylolayers._solvers.candidates import Candidates
from phylolayers._solvers.problem import SolverError
from phylolayers._solvers.root_order import problem_of, solve_rows

from .problems import brute_force, graph_of, layered_tree, recount


def random_rows(rng, trees, taxa, layers):
    """Trees that each lack two of the rows."""
    graphs = [layered_tree(rng, taxa, layers) for _ in range(trees)]
    return graphs, [np.array(sorted(rng.sample(range(taxa + 2), taxa))) for _ in graphs]


def every_order(graphs, rows):
    return {
        order: solve_rows(graphs, rows, order, "general").solution.crossings
        for order in permutations(range(len(graphs)))
    }


def three_layers(*parents):
    graphs = [
        graph_of((4, own[-1] + 1, 1), [list(enumerate(own)), [(v, 0) for v in set(own)]]) for own in parents
    ]
    return graphs, [np.arange(4)] * len(graphs)


def test_lanes_follow_the_root_order():
    graphs, _ = three_layers([0, 0, 1, 1], [0, 1, 1, 1])
    ordered = solve_rows(graphs, [np.array([0, 1, 2, 4]), np.array([0, 2, 3, 4])], [1, 0])
    assert ordered.order == (1, 0) and not ordered.best
    assert list(ordered.solution.orders[0]) == [1, 0, 0, 1, 0, 1, 1, 0]
    assert list(ordered.solution.orders[-1]) == [1, 0]


@pytest.mark.parametrize("solver", ["auto", "three-layers", "general"])
def test_the_order_with_the_least_bound_need_not_be_best(solver):
    graphs, rows = three_layers([0, 1, 1, 2], [0, 1, 2, 3], [0, 0, 1, 1])
    assert solve_rows(graphs, rows, (0, 1, 2), "general", quick=True).solution.lower_bound == 13
    assert brute_force(problem_of(graphs, rows, (0, 1, 2))) == 14
    ordered = solve_rows(graphs, rows, None, solver)
    assert (ordered.order, ordered.solution.crossings, ordered.best) == ((0, 2, 1), 13, True)
    assert ordered.solution.solver == solver.replace("auto", "three-layers")


@pytest.mark.parametrize(("trees", "cases"), [(1, 2), (2, 20), (3, 20), (4, 6), (5, 1)])
def test_no_order_beats_the_best_and_ties_keep_the_given_one(trees, cases):
    rng = random.Random(trees)
    for _ in range(cases):
        graphs, rows = random_rows(rng, trees, rng.randint(3, 12), rng.randint(2, 6))
        if rng.random() < 0.3:
            graphs[-1], rows[-1] = graphs[0], rows[0]
        crossings, reports = every_order(graphs, rows), []
        least, given = min(crossings.values()), tuple(range(trees))
        ordered = solve_rows(graphs, rows, None, report=reports.append)
        assert ordered.best and ordered.solution.lower_bound == least
        assert recount(problem_of(graphs, rows, ordered.order), ordered.solution) == least
        assert (ordered.order == given) == (crossings[given] == least)
        assert reports[-1].order == ordered.order
        for other in *reports, solve_rows(graphs, rows, None, quick=True):
            drawn = recount(problem_of(graphs, rows, other.order), other.solution)
            assert other.solution.lower_bound <= crossings[other.order] <= drawn
            assert drawn == least or not other.best


def test_what_one_order_teaches_about_the_others_is_true(monkeypatch):
    graphs, rows = random_rows(random.Random(7), 4, 30, 6)
    crossings, learn, raised = every_order(graphs, rows), Candidates.learn, []

    def checked(self, *lesson):
        work = learn(self, *lesson)
        assert all(self._bounds <= [crossings[tuple(order)] for order in self._orders])
        raised.append(sum(self._bounds > self._pair_bounds))
        return work

    start = Candidates.__init__
    monkeypatch.setattr(
        Candidates, "__init__", lambda self, cost, twin, _, *more: start(self, cost, twin, 1e9, *more)
    )
    monkeypatch.setattr(Candidates, "learn", checked)
    assert solve_rows(graphs, rows, None).solution.crossings == min(crossings.values())
    assert raised[0] > 1


def test_candidates_are_the_orders_with_the_least_sums():
    cost = np.random.default_rng(1).integers(0, 9, (6, 6)) * (1 - np.eye(6, dtype=int))
    sums = {o: sum(cost[a, b] for i, a in enumerate(o) for b in o[i:]) for o in permutations(range(6))}
    ranked = sorted(sums, key=lambda order: (sums[order], order))
    candidates = Candidates(cost, [-1] * 6, 1e9, 40)
    assert candidates.unlisted_bound == sums[ranked[40]]
    for order in ranked[:40]:
        assert candidates.likeliest(1000) == order
        candidates.learn(order, 1000, [])
    assert candidates.likeliest(1000) is None


def test_twins_cost_no_further_solves(monkeypatch):
    graphs, rows = three_layers(*[[0, 1, 1, 2], [0, 1, 2, 3], [0, 0, 1, 1]] * 4)
    solves, prove = count(), general.Search.prove
    monkeypatch.setattr(general.Search, "prove", lambda *args: (next(solves), prove(*args)))
    assert solve_rows(graphs, rows, None, "general").best
    assert next(solves) < 30
    same = solve_rows(graphs[:1] * 12, rows, None, "general")
    assert same.best and same.order == tuple(range(12))


@pytest.mark.parametrize(("limit", "value"), [("_WORK", -1), ("_MOST_ORDERS", 1)])
def test_a_search_that_ends_early_is_optimal_but_not_called_best(limit, value, monkeypatch):
    graphs, rows = three_layers([0, 1, 1, 2], [0, 1, 2, 3], [0, 0, 1, 1])
    monkeypatch.setattr(root_order, limit, value)
    ordered = solve_rows(graphs, rows, None, "general")
    assert ordered.solution.crossings == 14 and ordered.solution.optimal
    assert not ordered.best and not ordered.solution.cut_short


@pytest.mark.parametrize("solver", ["auto", "general"])
def test_a_stop_at_any_moment_claims_nothing_false(solver):
    graphs, rows = three_layers([0, 1, 1, 2], [0, 1, 2, 3], [0, 0, 1, 1])
    crossings = every_order(graphs, rows)
    for looks in count():
        calls = count()
        ordered = solve_rows(
            graphs, rows, None, solver, Budget(stopped=lambda c=calls, n=looks: next(c) >= n)
        )
        drawn = recount(problem_of(graphs, rows, ordered.order), ordered.solution)
        assert ordered.solution.lower_bound <= crossings[ordered.order]
        assert drawn == 13 or not ordered.best
        if not ordered.solution.cut_short:
            break
    assert looks > 3 and ordered.best


@pytest.mark.parametrize(
    ("trees", "order", "solver", "message"),
    [
        (3, [0, 1, 1], "auto", "each of the 3 trees once"),
        (13, None, "auto", "limit"),
        (3, None, "two-trees", "takes 2 trees, not 3"),
        (3, None, "three-layers", "up to 3 layers, not 4"),
    ],
)
def test_refusals(trees, order, solver, message):
    with pytest.raises(SolverError, match=message):
        solve_rows(*random_rows(random.Random(0), trees, 4, 4), order, solver)
