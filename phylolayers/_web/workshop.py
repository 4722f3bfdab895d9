"""From a state to a study. Each stage is remembered, so a change repeats only the stages after it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from .. import _limits, _saved
from .._clades.collection import Collection
from .._comparison import Comparison
from .._layout.arrangement import Arrangement, arrangement
from .._layout.overlay import Overlay, overlay, solve_plan
from .._layout.plan import Plan, plan
from .._layout.tanglegram import Tanglegram, tanglegram
from .._options import Options, Style
from .._prepare.choice import collection_of
from .._solvers.budget import Budget
from .._study import Study, compared
from .library import Library, node_count
from .searches import Progress, Searches
from .state import DEFAULTS, State
from .store import Store

# The options that each stage does not depend on.
_AFTER_PLAN = ("root_order", "solver", "time_limit")
_AFTER_ROWS = (*_AFTER_PLAN, "layers", "scale_depths", "fold", "fold_clades", "open_clades")
_AFTER_COMPARISON = (*_AFTER_PLAN, "layers", "scale_depths", "leaf_order", "rotate")
_SURVEYED = ("burn_in", "exact_names", "rename", "rooting", "outgroup")
_T = TypeVar("_T")
_S = TypeVar("_S", Arrangement, Plan)


@dataclass(frozen=True)
class Shown:
    study: Study
    best: Overlay | None  # the best root order's drawing, where the user chose another
    searches: tuple[tuple[Options, Progress], ...]  # those that can still improve either

    @property
    def revision(self) -> list[list[int]]:
        return [[progress.revision, progress.done] for _, progress in self.searches]


class Workshop:
    def __init__(self) -> None:
        self.store = Store()
        self.library = Library(self.store)
        self.searches = Searches(self.store)
        self._slots = threading.BoundedSemaphore(_limits.LAYOUTS_AT_ONCE)

    def options(self, state: State) -> Options:
        tables = {kind: self.library.table(state, kind) for kind in ("links", "leaf_order", "rename")}
        tables["rename"] += state.listed("rename")
        return Options(**{**state.options, **tables})

    def comparison(self, state: State, options: Options) -> Comparison:
        return self.store.remembered(
            _key(state, "comparison", options, _AFTER_COMPARISON),
            lambda: compared(self.library.inputs(state), options),
            lambda comparison: 2 * node_count(comparison.trees),
        )

    def collected(self, state: State, options: Options, survey: Callable[[Collection, Options], _T]) -> _T:
        """Return a survey of all trees, drawn or not."""
        key = state.key(survey.__name__, [getattr(options, name) for name in _SURVEYED])
        return self.store.remembered(
            key,
            lambda: survey(collection_of(self.library.inputs(state).trees, options), options),
            lambda _: 50_000,
        )

    def shown(self, state: State) -> Shown:
        """Return the best drawing that there is now. It never waits for a search."""
        options = self.options(state)
        style = Style(**{**state.style, "table": self.library.table(state, "table")})
        if (saved := self.library.saved(state)) and saved.options == options:
            return Shown(replace(saved, style=style), None, ())
        comparison = self.comparison(state, options)
        if options.root_order:
            # Trees that were hidden leave the user's order, and those that were added join it at the end.
            order = dict.fromkeys([*options.root_order, *comparison.numbers])
            options = replace(
                options, root_order=[number for number in order if number in comparison.numbers]
            )
        inputs = self.library.inputs(state)
        if options.view == "tanglegram":
            return Shown(
                Study(inputs, options, style, comparison, self._tanglegram(state, options)), None, ()
            )
        wanted = [options, replace(options, root_order=())][: 1 + bool(options.root_order)]
        found = [self._overlay(state, each) for each in wanted]
        searches = tuple(
            (each, progress) for each, (_, progress) in zip(wanted, found, strict=True) if progress
        )
        return Shown(
            Study(inputs, options, style, comparison, found[0][0]),
            found[1][0] if found[1:] else None,
            searches,
        )

    def _tanglegram(self, state: State, options: Options) -> Tanglegram:
        comparison = self.comparison(state, options)

        def make() -> Tanglegram:
            with self._slots:
                return tanglegram(comparison, options, _budget(options))

        return self.store.remembered(
            _key(state, "tanglegram", options), make, lambda made: node_count(made.trees)
        )

    def _plan(self, state: State, options: Options) -> Plan:
        comparison = self.comparison(state, options)

        def arrange(*given: Any) -> Arrangement:
            key = _key(
                state, "rows", options, _AFTER_PLAN if isinstance(options.layers, int) else _AFTER_ROWS
            )
            return self._searched(key, options, lambda: arrangement(*given), lambda made: len(made.rows.taxa))

        def make() -> Plan:
            with self._slots:
                return plan(comparison, options, _budget(options), arrange)

        return self._searched(_key(state, "plan", options, _AFTER_PLAN), options, make, _vertices)

    def _searched(self, key: str, options: Options, make: Callable[[], _S], nodes: Callable[[_S], int]) -> _S:
        """Remember a stage for every time limit, or only for its own where that cut it short."""
        limit, made = self.store.remembered(
            key, lambda: (options.time_limit, make()), lambda kept: nodes(kept[1])
        )
        if made.cut_short and limit != options.time_limit:
            return self.store.remembered((key, options.time_limit), make, nodes)
        return made

    def _overlay(self, state: State, options: Options) -> tuple[Overlay, Progress | None]:
        """Return the drawing, and the progress of its search unless it needs none."""
        key = _key(state, "overlay", options)
        progress = self.searches.progress(key)
        if progress.revision:
            found = self.store.remembered(
                (key, progress), lambda: self._found(key), lambda made: _vertices(made) if made else 0
            )
            if found:
                return found, progress
        planned, numbers = self._plan(state, options), self.comparison(state, options).numbers

        def make() -> Overlay:
            with self._slots:
                return overlay(
                    planned,
                    numbers,
                    options,
                    solve_plan(planned, numbers, options, _budget(options), quick=True),
                )

        quick = self.store.remembered(key, make, _vertices)
        return quick, None if quick.optimal and quick.order != "best found" else progress

    def _found(self, key: str) -> Overlay | None:
        saved = self.searches.result(key)
        layout = saved and _saved.layout_from(saved)
        return layout if isinstance(layout, Overlay) else None

    def carry_on(self, state: State, shown: Shown, stop: bool = False) -> Progress | None:
        """Keep the first unfinished search going, or stop them all. Returns its progress."""
        unfinished = [options for options, progress in shown.searches if not progress.done]
        for options in unfinished if stop else ():
            self.searches.stop(_key(state, "overlay", options))
        if not unfinished:
            return None
        options = unfinished[0]
        numbers = shown.study.comparison.numbers
        return self.searches.want(
            state.visitor,
            _key(state, "overlay", options),
            lambda: self._plan(state, options),
            numbers,
            replace(options, time_limit=min(options.time_limit, _limits.PAGE_SECONDS)),
        )


def _key(state: State, stage: str, options: Options, without: tuple[str, ...] = ()) -> str:
    return state.key(stage, [getattr(options, name) for name in DEFAULTS["options"] if name not in without])


def _budget(options: Options) -> Budget:
    return Budget.of(min(options.time_limit, _limits.PAGE_SECONDS))


def _vertices(made: Plan | Overlay) -> int:
    return sum(len(tree.node) for tree in (made.trees if isinstance(made, Plan) else made.layered)) // 2
