"""The overlay: a plan, solved for a root order and given coordinates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..._layout.coordinates import layer_places, place
from ..._layout.crossings import Runs, find_crossings
from ..._layout.layered import LayeredTree
from ..._layout.plan import Plan
from ..._layout.reserve import for_solver
from ..._layout.result import Layout, root_indices
from ..._layout.tracks import Tracks, tracks
from ..._messages.notes import InputError
from ..._options import Options
from ..._solvers.budget import Budget
from ..._solvers.problem import SolverError
from ..._solvers.root_order import Ordered, solve_rows
from ..._trees.tree import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Overlay(Layout):
    layered: tuple[LayeredTree, ...]
    ys: tuple[Floats, ...]  # of each tree's vertices
    x: Floats  # of each layer
    solver: str
    # By lengths: the lines that `ys` are read from, and each node's place on the axis.
    tracks: Tracks | None = None
    depths: tuple[Floats, ...] = ()

    @property
    def can_improve(self) -> bool:
        return not self.optimal or self.order == "best found"

    @property
    def size(self) -> int:
        return sum(len(layered.node) for layered in self.layered) // 2

    @cached_property
    def runs(self) -> list[Runs]:
        return find_crossings(self.layered, self.ys)

    @property
    def conflict_crossings(self) -> int:
        return sum(runs.count for runs in self.runs if runs.conflict)


def solve_plan(
    plan: Plan,
    numbers: Sequence[int],
    options: Options,
    budget: Budget,
    report: Callable[[Ordered], None] | None = None,
    quick: bool = False,
) -> Ordered:
    """Order every layer. `quick` gives a good drawing at once, and leaves the proof for later."""
    order = root_indices(numbers, options.root_order)
    budget = for_solver(budget, [layered.tree for layered in plan.trees], plan.vertices)
    graphs, rows = [tree.graph for tree in plan.trees], [tree.leaf_rows for tree in plan.trees]

    def solved(solver: str) -> Ordered:
        return solve_rows(graphs, rows, order, solver, budget, report, quick=quick)

    try:
        # Two trees cut to three layers are the paper's second setting too.
        if options.solver == "auto" and options.layers == 3 and len(numbers) == 2:
            return solved("three-layers" if len(plan.rows) < 5000 else "auto")
        return solved(options.solver)
    except SolverError as error:
        raise InputError(str(error)) from None


def overlay(plan: Plan, numbers: Sequence[int], options: Options, ordered: Ordered) -> Overlay:
    """Give a solved plan its coordinates."""
    solution = ordered.solution
    if plan.x is None:
        lines, placed = None, place(plan.trees, plan.keys, solution.orders)
        x, ys = layer_places(plan.trees, placed), [placed[index] for index in ordered.order]
    else:
        lines = tracks(plan.trees, plan.keys, solution.orders, ordered.order)
        x, ys = plan.x, lines.ys()
    drawn = Overlay(
        numbers=tuple(numbers[index] for index in ordered.order),
        trees=tuple(plan.trees[index].tree for index in ordered.order),
        layered=tuple(plan.trees[index] for index in ordered.order),
        ys=tuple(ys),
        x=x,
        tracks=lines,
        depths=tuple(plan.depths[index] for index in ordered.order) if lines else (),
        rows=plan.rows,
        crossings=solution.crossings,
        lower_bound=solution.lower_bound,
        solver=solution.solver,
        order="given" if options.root_order else "best" if ordered.best else "best found",
        axis=plan.axis,
        cut_short=solution.cut_short or plan.cut_short,
        notes=plan.notes,
        methods=plan.methods,
    )
    if lines and not drawn.optimal:  # level lines do not cross and cross back, as a poor order may
        return replace(drawn, crossings=min(drawn.crossings, sum(runs.count for runs in drawn.runs)))
    return drawn
