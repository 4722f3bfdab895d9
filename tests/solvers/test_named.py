import json
import random
from copy import deepcopy
from itertools import combinations

import pytest

from phylolayers._checks.orders import check_orders
from phylolayers._solvers.named import solve_named
from phylolayers._solvers.problem import SolverError

ONE = {"layers": [["a", "b"], ["u"], ["r"]], "edges": [["a", "u"], ["b", "u"], ["u", "r"]]}
TWO = {"layers": [["x", "y"], ["v", "w"], ["s"]], "edges": [["y", "w"], ["x", "v"], ["v", "s"], ["w", "s"]]}
TALL = {"layers": [["c"], ["d"], ["e"], ["f"]], "edges": [["c", "d"], ["d", "e"], ["e", "f"]]}
PROBLEM = {"graphs": [ONE, TWO], "leaves": ["a", "x", "b", "y"]}
THREE = {"graphs": [ONE, TWO, TALL], "leaves": ["a", "x", "c", "b", "y"]}
CROSSED = [["x", "w"], ["y", "v"], ["v", "s"], ["w", "s"]]


def second(**fields):
    return PROBLEM | {"graphs": [ONE, TWO | fields]}


def check(problem, answer):
    """Return the crossings of an answer, which must be a drawing of the problem and claim them as optimal."""
    orders = answer["orders"]
    spot = {name: (layer, at) for layer, order in enumerate(orders) for at, name in enumerate(order)}
    assert orders[0] == problem["leaves"] and orders[-1] == (problem.get("top") or orders[-1])
    assert sum(map(len, orders)) == sum(len(own) for graph in problem["graphs"] for own in graph["layers"])
    for graph in problem["graphs"]:
        for own, order in zip(graph["layers"], orders, strict=False):
            assert [name for name in order if name in own] == own
    assert all(spot[u] < spot[v] for u, v in problem.get("before") or ())
    edges = sorted((spot[u], spot[v]) for graph in problem["graphs"] for u, v in graph["edges"])
    crossings = sum(one[1] > other[1] for one, other in combinations(edges, 2))
    assert answer["crossings"] == answer["lower_bound"] == crossings and answer["optimal"] is True
    check_orders(problem, answer)  # the product's own check must accept every right answer
    return crossings


@pytest.mark.parametrize(
    ("problem", "crossings", "solver"),
    [
        (PROBLEM, 1, "two-trees"),
        (PROBLEM | {"top": ["s", "r"]}, 2, "two-trees"),
        (PROBLEM | {"top": None, "before": None, "note": "kept out"}, 1, "two-trees"),
        (PROBLEM | {"before": [["s", "r"]]}, 2, "three-layers"),
        (PROBLEM | {"before": [["w", "u"]]}, 3, "three-layers"),
        (PROBLEM | {"before": [["a", "y"], ["v", "w"]]}, 1, "two-trees"),
        (THREE | {"top": ["f"], "before": [["a", "c"]]}, 3, "general"),
        (second(edges=[["x", "v"], ["x", "w"], ["y", "w"]]), 2, "three-layers"),
        (second(layers=[["x", "y"], ["v", "w"], ["s"], []]), 1, "two-trees"),
        (second(layers=[["x", "y"], [], ["s"]], edges=[]), 0, "three-layers"),
        (second(layers=[["x", "y"]], edges=[]), 0, "two-trees"),
        ({"graphs": [TALL], "leaves": ["c"]}, 0, "general"),
        ({"graphs": [{"layers": [[1, "1"]], "edges": []}], "leaves": [1, "1"]}, 0, "three-layers"),
    ],
)
def test_answers(problem, crossings, solver):
    answer = json.loads(json.dumps(solve_named(problem)))
    assert (check(problem, answer), answer["solver"]) == (crossings, solver)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ([], "must be an object"),
        ({"graphs": [ONE]}, 'has no "leaves"'),
        (PROBLEM | {"befor": []}, 'Did you mean "before"'),
        (PROBLEM | {"graphs": []}, "at least one graph"),
        (PROBLEM | {"graphs": [ONE, 3]}, "Graph 2 must be an object"),
        (PROBLEM | {"graphs": [ONE, ONE]}, '"a" is in graph 1 and again in graph 2'),
        (PROBLEM | {"leaves": "axby"}, '"leaves" must be a list'),
        (PROBLEM | {"leaves": ["a", "x", "b"]}, 'lacks "y"'),
        (PROBLEM | {"leaves": ["a", "x", "b", "y", "a"]}, '"a" twice'),
        (PROBLEM | {"leaves": ["a", "x", "b", "u"]}, '"u", which is no vertex of layer 0'),
        (PROBLEM | {"leaves": ["b", "x", "a", "y"]}, '"b" ahead of "a", which contradicts .* graph 1'),
        (PROBLEM | {"top": ["r"]}, '"top" lacks "s"'),
        (PROBLEM | {"top": 0}, '"top" must be a list'),
        (PROBLEM | {"before": [["u", "s"]]}, "Both must be on one layer"),
        (PROBLEM | {"before": [["u", "q"]]}, '"q", which is on no layer'),
        (PROBLEM | {"before": [["u", "u"]]}, "contradict"),
        (PROBLEM | {"before": [["w", "u"], ["u", "v"]]}, "contradict"),
        (PROBLEM | {"before": [["x", "a"]]}, "contradicts the given order of layer 0"),
        (PROBLEM | {"before": [["r", "s"]], "top": ["s", "r"]}, "contradicts the given order of layer 2"),
        (THREE | {"before": [["d", "u"]]}, '"before".*up to 3 layers'),
        (THREE | {"graphs": [ONE, TWO | {"edges": TWO["edges"][1:]}, TALL]}, "Graph 2 is not a tree"),
        (THREE | {"graphs": [ONE, TWO | {"edges": TWO["edges"][:-1]}, TALL]}, "Graph 2 is not a tree"),
        (second(layers=[[]]), "Graph 2 has no vertices"),
        (second(layers=[["x", None]]), "must hold vertex names"),
        (second(edges=[["x"]]), "must be two vertices"),
        (second(edges=[["x", "u"]]), "ends in another graph"),
        (second(edges=[["v", "x"]]), "from layer 1 to layer 0"),
        (second(edges=[["x", "s"]]), "from layer 0 to layer 2"),
        (second(edges=[["x", "v"], ["x", "v"]]), "twice"),
        (second(edges=CROSSED), "Graph 2 is not planar"),
    ],
)
def test_refusals(problem, message):
    with pytest.raises(SolverError, match=message):
        solve_named(problem)


@pytest.mark.parametrize(
    ("problem", "solver", "message"),
    [
        (PROBLEM, "fastest", "Choose one of auto"),
        (THREE, "two-trees", "2 trees, not 3. Use general"),
        (THREE, "three-layers", "up to 3 layers, not 4. Use general"),
        (PROBLEM | {"before": [["w", "u"]]}, "two-trees", "Only the solver three-layers"),
        (second(edges=[]), "general", "Graph 2 is not a tree"),
    ],
)
def test_a_solver_that_does_not_apply_is_refused(problem, solver, message):
    with pytest.raises(SolverError, match=message):
        solve_named(problem, solver)


def test_a_damaged_document_is_answered_rightly_or_refused():
    rng, answered = random.Random(1), 0
    for _ in range(1500):
        problem = deepcopy(rng.choice([PROBLEM | {"top": ["s", "r"], "before": [["u", "w"]]}, THREE]))
        holder = problem
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if isinstance(holder[key], str) or rng.random() < 0.25:
                break
            holder = holder[key]
        if rng.random() < 0.4:
            del holder[key]
        else:
            holder[key] = rng.choice([None, True, 1.5, 0, "", "u", "v", "r", [], [[]], {}, ["u", "v"]])
        try:
            answer = solve_named(problem)
        except SolverError:
            continue
        answered += 1
        check(problem, answer)
    assert 50 < answered < 750


def test_known_problems(reference):
    solvers = {"two-trees": ["two-trees-table", "general"], "three-layers": ["three-layers", "general"]}
    for line in (reference / "problems" / "known.jsonl").read_text().splitlines():
        known = json.loads(line)
        problem = known["problem"]
        for solver in "auto", *solvers.get(known["kind"], ()):
            if "best_known" in known:
                assert known["pair_bound"] <= check(problem, solve_named(problem)) <= known["best_known"]
            elif known["minimum"] is None:
                with pytest.raises(SolverError, match="contradict"):
                    solve_named(problem, solver)
            else:
                assert check(problem, solve_named(problem, solver)) == known["minimum"]
