"""Choose a solver and run it."""

from dataclasses import replace

from . import general, precedence, three_layers, two_trees, two_trees_table
from .budget import UNLIMITED, Budget
from .problem import Problem, Report, Solution, SolverError

NAMES = ("auto", two_trees.NAME, two_trees_table.NAME, three_layers.NAME, general.NAME)
_SMALL_GRID = 100_000_000  # steps
_INSTANT_GRID = 2_000_000


def solve(
    problem: Problem,
    solver: str = "auto",
    budget: Budget = UNLIMITED,
    report: Report | None = None,
    *,
    quick: bool = False,
) -> Solution:
    """Return a drawing with the fewest crossings, or the best one found within the budget.

    `report` gets each better drawing or bound. With `quick`, only what takes an instant is tried.
    """
    problem = precedence.simplified(problem)
    solver = chosen(problem, solver, quick)
    best = _Best(report)
    if solver == general.NAME:
        solution = general.solve(problem, budget, best.offer, quick)
    elif solver == three_layers.NAME:
        solution = three_layers.solve(problem, budget, best.offer)
        if solution.cut_short and _plain_trees(problem):
            best.offer(general.solve(problem, budget, best.offer, quick=True))
    elif solver == two_trees_table.NAME:
        solution = two_trees_table.solve(problem, budget)
    else:
        solution = two_trees.solve(problem)
    return replace(best.offer(solution), cut_short=solution.cut_short)


def chosen(problem: Problem, solver: str, quick: bool = False) -> str:
    """Return the solver that will run. Refuse one that does not apply."""
    if solver not in NAMES:
        raise SolverError(f"There is no solver {solver!r:.60}. Choose one of {', '.join(NAMES)}.")
    plain, count = _plain_trees(problem), len(problem.graphs)
    if not plain and (problem.layers > 3 or solver not in ("auto", three_layers.NAME)):
        odd = next((i for i, graph in enumerate(problem.graphs, 1) if not graph.is_tree), None)
        cause = f"Graph {odd} is not a tree with all its leaves on layer 0" if odd else 'There is a "before"'
        raise SolverError(f"{cause}. Only the solver {three_layers.NAME} takes that, on up to 3 layers.")
    if solver in (two_trees.NAME, two_trees_table.NAME):
        if count != 2:
            raise SolverError(f"The solver {solver} takes 2 trees, not {count}. Use {general.NAME}.")
        return two_trees.NAME if quick else solver
    if solver == three_layers.NAME or not plain:
        if problem.layers > 3:
            raise SolverError(
                f"The solver {solver} takes up to 3 layers, not {problem.layers}. Use {general.NAME}."
            )
        needs = "" if plain else ', which needs trees and no "before"'
        three_layers.check_size(problem, f"Use the solver {general.NAME}{needs}.")
        if not (quick and plain):
            return three_layers.NAME
    if solver == "auto" and count == 2:
        return two_trees.NAME
    if solver == general.NAME or problem.layers > 3:
        return general.NAME
    small = three_layers.steps(problem) <= (_INSTANT_GRID if quick else _SMALL_GRID)
    return three_layers.NAME if small else general.NAME


def _plain_trees(problem: Problem) -> bool:
    return not problem.before and all(graph.is_tree for graph in problem.graphs)


class _Best:
    """The best drawing and the best bound so far. Reports when either improves."""

    def __init__(self, report: Report | None) -> None:
        self._report = report
        self._best: Solution | None = None

    def offer(self, solution: Solution) -> Solution:
        old = self._best
        best = old if old and old.crossings < solution.crossings else solution
        self._best = replace(best, lower_bound=max(solution.lower_bound, (old or best).lower_bound))
        improved = not old or best.crossings < old.crossings or solution.lower_bound > old.lower_bound
        if improved and self._report:
            self._report(self._best)
        return self._best
