"""The solvers, on problems as the paper states them."""

from collections.abc import Mapping
from typing import Any

from .._checks.mistake import offering
from .._checks.orders import check_orders
from .._messages.notes import InputError, Remedy
from .._options import Options, Solver
from .._solvers.budget import Budget
from .._solvers.named import solve_named
from .._solvers.problem import SolverError
from .common import OnImprovement, telling


def solve(
    problem: Mapping[str, Any],
    *,
    solver: Solver = "auto",
    time_limit: float = 60,
    progress: OnImprovement | None = None,
) -> dict[str, Any]:
    """Order the layers of a problem as the paper states it, given and answered as in `phylolayers solve`.

    Parameters:
        problem: "graphs", each with "layers" from the leaves up and "edges"; "leaves"; and optionally "top"
            and "before".
        solver: "auto", "two-trees", "two-trees-table", "three-layers" or "general".
        time_limit: seconds, after which the best orders so far are returned with their bound.
        progress: is told the crossings and the lower bound whenever one improves.

    Raises `InputError` for a problem that is malformed, contradicts itself or does not suit the solver.

        >>> import phylolayers
        >>> cherry = lambda a, b, top: {"layers": [[a, b], [top]], "edges": [[a, top], [b, top]]}
        >>> graphs = [cherry("a", "b", "r"), cherry("x", "y", "s")]
        >>> phylolayers.solve({"graphs": graphs, "leaves": ["a", "x", "b", "y"]})["crossings"]
        1
    """
    options = Options(solver=solver, time_limit=time_limit)
    try:
        answer = solve_named(problem, options.solver, Budget.of(options.time_limit), telling(progress))
    except SolverError as error:
        raise InputError(str(error)) from None
    with offering(Remedy("Try another solver", asks="solver")):
        check_orders(problem, answer)
    return answer
