"""From a tab's state to the best study that there is now."""

import threading
from contextlib import suppress
from dataclasses import dataclass, replace

from .._checks.mistake import offering, other_pictures
from .._findings.differences import differences
from .._findings.topologies import HeatMap, heat_map, topologies
from .._layout.result import Layout
from .._messages.notes import InputError
from .._options import Options, Style
from .._options.settings import Stage
from .._pipeline import prepared, run, serves
from .._prepare.loaded import Loaded
from .._prepare.survey import as_compared, collection_of
from .._reading.trees import Reading
from .._render.strips import annotations
from .._solvers.budget import Budget
from .._study import Solving, Study
from .._system import limits
from .._views import view_of
from . import opening
from .move_search import MoveSearch
from .searches import Progress, Searches
from .stage_cache import StageCache, key_of
from .state import State
from .store import Store
from .uploads import Uploads

_SURVEY_NODES = 50_000  # about the memory of a heat map


@dataclass(frozen=True)
class Shown:
    study: Study
    loaded: Loaded
    best: Layout | None = None  # the best root order's drawing, where the user chose another
    searches: tuple[tuple[Study, Progress], ...] = ()  # those that can still improve either
    moving: Progress = Progress(done=True)  # of the search for moves  # noqa: RUF009

    @property
    def revision(self) -> list[list[int]]:
        every = [*(progress for _, progress in self.searches), self.moving]
        return [[progress.revision, progress.done] for progress in every]


class Studies:
    def __init__(self) -> None:
        self.store = Store()
        self.uploads = Uploads(self.store)
        self.searches = Searches(self.store)
        self.moves = MoveSearch(self.store, self.searches)
        self._slots = threading.BoundedSemaphore(limits.LAYOUTS_AT_ONCE)

    def settings(self, state: State) -> tuple[Options, Style]:
        return self._settled(state)[1:]

    def loaded(self, state: State) -> Loaded:
        options, picked = state.options, tuple(state.listed("trees"))
        given = (
            options.get("kind", "auto"),
            picked if len(picked) <= limits.TREES_DRAWN else (),
            frozenset(state.tables),
            bool(options.get("unit") or options.get("youngest_date")),
        )
        trees = self.uploads.inputs(state).trees
        return self.store.remembered(
            state.key("loaded", given), lambda: Loaded(trees, *given), lambda _: len(trees)
        )

    def _settled(self, state: State) -> tuple[Reading, Options, Style]:
        """Return the trees with the notes on the tables, and the values that the state stands for."""
        state = opening.with_names(state, self.uploads.tables(state))
        inputs, tables = self.uploads.inputs(state), self.uploads.tables(state)
        changes = {**opening.chosen_for(state, self.loaded(state)), **state.options, **state.style}
        if changes.get("fit") == opening.TO_WINDOW:
            changes["fit"] = opening.room_of(state)
        # A choice of columns must not outlast its table.
        if changes.get("names_from") not in tables.traits.columns:
            changes.pop("names_from", None)
        changes["strips"] = [own for own in state.listed("strips") if own in (*tables.traits.columns, "none")]
        return tables.applied(inputs, Options(), Style(), changes)

    def said(self, state: State, study: Study) -> list[str]:
        """Return all notes on a study and on its tables."""
        return [*study.notes, *annotations(study.comparison, study.style).notes]

    def topologies(self, state: State) -> list[tuple[int, ...]]:
        """Group all trees, drawn or not."""
        options, style = self.settings(state)
        return self.store.remembered(
            ("topologies", key_of(state, Stage.SURVEY, options, style)),
            lambda: topologies(collection_of(self.uploads.inputs(state).trees, options), options),
            lambda _: _SURVEY_NODES,
        )

    def heat_map(self, state: State, study: Study) -> HeatMap:
        """Compare all trees as the drawn ones are compared."""
        options, style = study.options, study.style
        narrowed = options.taxa == "common" or options.focus or options.only
        shown = {taxon for tree in study.comparison.trees for taxon in tree.taxa} if narrowed else None
        return self.store.remembered(
            ("heat map", key_of(state, Stage.FOLD if narrowed else Stage.SURVEY, options, style)),
            lambda: heat_map(as_compared(study.inputs.trees, options, shown), options),
            lambda _: _SURVEY_NODES,
        )

    def shown(self, state: State) -> Shown:
        """Return the best drawing that there is now. It never waits for a search."""
        shown = self._laid_out(state)
        study, moving = self.moves.so_far(state, shown.study)
        return replace(shown, study=study, moving=moving)

    def _laid_out(self, state: State) -> Shown:
        inputs, options, style = self._settled(state)
        if (saved := self.uploads.saved(state)) and serves(saved, options, style):
            return Shown(replace(saved, inputs=inputs, style=style), self.loaded(state))
        if opening.chooses_rows(state) and style.names and view_of(options).controls.rows:
            options = self._readable(state, options, style)
        found = [self._so_far(state, options, style)]
        if options.root_order and found[0][0].layout.order:
            found.append(self._so_far(state, replace(options, root_order=()), style))
        searches = tuple((study, progress) for study, progress in found if progress)
        return Shown(found[0][0], self.loaded(state), found[1][0].layout if found[1:] else None, searches)

    def _readable(self, state: State, options: Options, style: Style) -> Options:
        """Return the options with the least simplification under which every name can be read."""
        room = opening.room_of(state)
        whole = prepared(self.uploads.inputs(state), options, style, self._cache(state, Stage.PREPARE))
        taxa = len(options.only) or max(len(tree.taxa) for tree in whole.trees)
        tries = [options] if taxa <= room or options.branch else []
        # Folding leaves about a row for every two incompatible clades. Trees that agree it would fold away.
        if not (options.only or options.difference or whole.links):
            conflicts = sum(each.incompatible_clades for each in differences(whole))
            tries += [replace(options, fold=True)] if 0 < conflicts <= 2 * room else []
        for each in tries:
            if self._quick(state, each, style).row_count <= room:
                return each
        return replace(options, fit=room)

    def can_fold(self, state: State, study: Study) -> bool:
        """Whether folding would save a row. Among many taxa it is taken for granted."""
        if not study.view.controls.rows or study.comparison.links or study.is_part:
            return False
        if study.options.fit or study.row_count > opening.room_of(state):
            return True
        options = replace(study.options, fold=True, fit=None)
        whole = prepared(study.inputs, options, study.style, self._cache(state, Stage.PREPARE))
        with suppress(InputError):
            folded = study.view.in_rows(whole, options, study.style)
            return folded.folds.keys() != study.comparison.folds.keys()
        return False

    def _cache(self, state: State, last: Stage) -> StageCache:
        return StageCache(self.store, state, self._slots, last)

    def _run(self, state: State, options: Options, style: Style, solving: Solving) -> Study:
        # What a full search finds goes to the store, where every worker sees it.
        cache = self._cache(state, Stage.SOLVE if solving.quick else Stage.PLAN)
        return run(self._settled(state)[0], options, style, solving, cache, adapts_order=True)

    def _quick(self, state: State, options: Options, style: Style) -> Study:
        return self._run(state, options, style, Solving(Budget.of(_seconds(options)), quick=True))

    def _so_far(self, state: State, options: Options, style: Style) -> tuple[Study, Progress | None]:
        """Return the study, and the progress of its search unless it needs none."""
        study = self._quick(state, options, style)
        if not study.layout.can_improve:
            return study, None
        key = _search_key(state, study)
        progress = self.searches.progress(key)

        def found() -> Layout | None:
            saved = self.searches.result(key)
            if not saved:
                return None
            layout: Layout = study.view.reopened(saved)
            with offering(*other_pictures(study.options)):
                study.view.check(study.comparison, layout, study.options)
            return layout

        if progress.revision and (
            layout := self.store.remembered((key, progress), found, lambda made: made.size if made else 0)
        ):
            study = replace(study, layout=layout)
        return study, progress

    def carry_on(self, state: State, shown: Shown, stop: bool = False) -> Progress | None:
        """Keep the searches going, or stop them all. Returns the progress of the first unfinished one."""
        unfinished = [study for study, progress in shown.searches if not progress.done]
        for study in unfinished if stop else ():
            self.searches.stop(_search_key(state, study))
        moving = None if shown.moving.done else self.moves.carry_on(state, shown.study, stop)
        if not unfinished:
            return moving
        study = unfinished[0]
        return self.searches.want(
            state.visitor,
            _search_key(state, study),
            lambda solving: self._run(state, study.options, study.style, solving).layout,
            study.view.saved,
            _seconds(study.options),
        )


def _search_key(state: State, study: Study) -> str:
    return key_of(state, Stage.SOLVE, study.options, study.style)


def _seconds(options: Options) -> float:
    return min(options.time_limit, limits.PAGE_SECONDS)
