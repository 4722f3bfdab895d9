"""The stages from trees to a layout, and the value that holds all of them."""

from collections.abc import Callable
from dataclasses import dataclass

from ._comparison import Comparison
from ._errors import InputError
from ._layout.overlay import Overlay, overlay, solve_plan
from ._layout.plan import plan
from ._layout.tanglegram import Tanglegram, tanglegram
from ._notes import Note
from ._options import Options, Style
from ._prepare.steps import compare
from ._reading.trees import Reading
from ._solvers.budget import Budget
from ._solvers.root_order import Ordered

_LEAST_SHARE = 0.1  # of the time limit, so that a file that is slow to read still gets its layout searched


@dataclass(frozen=True, eq=False)
class Study:
    inputs: Reading
    options: Options
    style: Style
    comparison: Comparison
    layout: Overlay | Tanglegram

    @property
    def notes(self) -> tuple[str, ...]:
        cut = ["The search was cut short, so another run may give another picture."] * self.layout.cut_short
        return (*self.inputs.notes, *self.comparison.notes, *self.layout.notes, *cut)


def compared(inputs: Reading, options: Options) -> Comparison:
    """Make the trees comparable. Where too few are left, the reason why others were skipped is the cause."""
    if len(inputs.trees) < 2 and (
        skipped := [note for note in inputs.notes if Note.of(note).kind == "skipped-tree"]
    ):
        raise InputError(" ".join([*skipped, "That leaves fewer than the two trees that a drawing needs."]))
    return compare(inputs.trees, options)


def study(
    inputs: Reading,
    options: Options,
    style: Style,
    budget: Budget,
    report: Callable[[Ordered], None] | None = None,
) -> Study:
    comparison = compared(inputs, options)
    budget = Budget.of(max(budget.left(), _LEAST_SHARE * options.time_limit), budget.stopped)
    if options.view == "tanglegram":
        return Study(inputs, options, style, comparison, tanglegram(comparison, options, budget))
    planned = plan(comparison, options, budget)
    ordered = solve_plan(planned, comparison.numbers, options, budget, report)
    return Study(inputs, options, style, comparison, overlay(planned, comparison.numbers, options, ordered))
