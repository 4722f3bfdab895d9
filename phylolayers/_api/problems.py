"""The solvers, on problems as the paper states them."""

from collections.abc import Mapping
from typing import Any

from .._errors import InputError
from .._options import Options
from .._solvers.budget import Budget
from .._solvers.named import solve_named
from .._solvers.problem import SolverError
from .common import OnImprovement, telling


def solve(
    problem: Mapping[str, Any],
    *,
    solver: str = "auto",
    time_limit: float = 60,
    progress: OnImprovement | None = None,
) -> dict[str, Any]:
    """Order the layers of a problem as the paper states it, given and answered as in `phylolayers solve`."""
    options = Options(solver=solver, time_limit=time_limit)
    try:
        return solve_named(problem, options.solver, Budget.of(options.time_limit), telling(progress))
    except SolverError as error:
        raise InputError(str(error)) from None
