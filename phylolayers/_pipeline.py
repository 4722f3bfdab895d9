"""The stages from trees to a layout, as the library, the command line and the page all run them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, TypeVar

from ._checks.mistake import offering, other_pictures
from ._checks.trees import check_rows
from ._findings.moves import moves
from ._layout.result import Layout
from ._options import Options, Style, stage_key
from ._options.settings import Stage
from ._reading.trees import Reading
from ._solvers.budget import Budget
from ._study import Solving, Study
from ._trees.comparison import Comparison
from ._views import view_of

_T = TypeVar("_T")
_LEAST_SHARE = 0.1  # of the time limit, so that a file that is slow to read still gets its layout searched


class Cache(Protocol):
    def __call__(self, stage: Stage, options: Options, style: Style, make: Callable[[], _T], /) -> _T: ...


def _no_cache(stage: Stage, options: Options, style: Style, make: Callable[[], _T]) -> _T:
    return make()


def serves(study: Study, options: Options, style: Style) -> bool:
    """Whether a study's layout is the one that these options and this style ask for."""
    return stage_key(Stage.SOLVE, options, style) == stage_key(Stage.SOLVE, study.options, study.style)


def prepared(inputs: Reading, options: Options, style: Style, cache: Cache = _no_cache) -> Comparison:
    return cache(Stage.PREPARE, options, style, lambda: view_of(options).prepare(inputs, options))


def run(
    inputs: Reading,
    options: Options,
    style: Style,
    solving: Solving,
    cache: Cache = _no_cache,
    adapts_order: bool = False,
) -> Study:
    """Return a study that has passed its checks.

    With `adapts_order`, hidden trees leave the root order, and added ones join it at the end.
    """

    def in_rows() -> Comparison:
        comparison = view.in_rows(whole, options, style)
        check_rows(comparison)
        return comparison

    def solved() -> Layout:
        layout: Layout = view.solve(comparison, planned, options, replace(solving, budget=budget))
        view.check(comparison, layout, options)
        return layout

    with offering(*other_pictures(options)):
        whole = prepared(inputs, options, style, cache)
        view = view_of(options).for_trees(whole, style)
        comparison = cache(Stage.FOLD, options, style, in_rows)
        if adapts_order and options.root_order:
            order = dict.fromkeys([*options.root_order, *comparison.numbers])
            options = replace(options, root_order=[n for n in order if n in comparison.numbers])
        seconds = max(solving.budget.left(), _LEAST_SHARE * options.time_limit)
        budget = Budget.of(seconds, solving.budget.stopped)
        planned = cache(Stage.PLAN, options, style, lambda: view.plan(comparison, options, budget))
        return Study(inputs, options, style, comparison, view, cache(Stage.SOLVE, options, style, solved))


def with_moves(study: Study) -> Study:
    """Search for the moves, unless they are known. No layout waits for this."""
    if study.moves is not None or not study.has_moves:
        return study
    options = study.options
    return replace(study, moves=moves(study.comparison, options.reference, Budget.of(options.time_limit)))


def as_shown(study: Study) -> Study:
    """Return the study with all that its picture needs."""
    return with_moves(study) if study.shows_moves else study
