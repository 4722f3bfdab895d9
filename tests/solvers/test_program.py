import math
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from phylolayers._solvers.budget import UNLIMITED
from phylolayers._solvers.program import Program, Unsolved


def program_of(cost, weights, limit, equal=False):
    program = Program()
    columns = program.add_columns(np.array(cost))
    program.add_rows(np.tile(columns, (len(limit), 1)), np.array(weights), np.array(limit), equal)
    return program


def test_every_fixing_gets_its_optimum_or_is_refuted():
    rng, refuted = np.random.default_rng(0), 0
    for _ in range(25):
        cost, weights = rng.integers(0, 5, 7), rng.integers(-1, 2, (6, 7))
        limit, equal = weights @ rng.integers(0, 2, 7), np.arange(6) < 2
        program = program_of(cost, weights, limit, equal)
        for values in product((0, 1), repeat=2):
            program.fix(dict(enumerate(values)))
            ranges = [(value, value) for value in values] + [(0, 1)] * 5
            known = linprog(cost, weights[~equal], limit[~equal], weights[equal], limit[equal], ranges)
            assert program.solve(UNLIMITED).bound == pytest.approx(known.fun if known.success else math.inf)
            refuted += not known.success
    assert 20 < refuted < 80


@pytest.mark.parametrize("ray", [None, [0.0], [1.0], [-1.0]])
def test_a_false_verdict_of_infeasible_proves_nothing(ray, monkeypatch):
    import highspy

    program = program_of([1, 1], [[1, 1]], [1])
    program.fix({0: 1})
    monkeypatch.setattr(Program, "_run", lambda *_: "kInfeasible")
    monkeypatch.setattr(highspy.Highs, "getDualRay", lambda _: (None, bool(ray), np.array(ray or [0.0])))
    with pytest.raises(Unsolved):
        program.solve(UNLIMITED)
