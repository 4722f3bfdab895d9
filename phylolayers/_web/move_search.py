"""The page's search for moves. The picture never waits for it."""

from collections.abc import Callable
from dataclasses import replace

from .._findings.differences import differences
from .._findings.moves import Moves, moves, moves_as_json, moves_from_json
from .._messages.notes import OUR_FAULT, Note, Remedy
from .._options import stage_key
from .._options.settings import Stage
from .._solvers.budget import Budget
from .._study import Study
from .._system import limits
from .searches import Found, Progress, Searches
from .state import State
from .store import Store

_DONE = Progress(done=True)
_MOST_COLOURED = 6  # groups of a pair that are coloured unasked; with more, colours would repeat


class MoveSearch:
    def __init__(self, store: Store, searches: Searches) -> None:
        self.store, self.searches = store, searches

    def so_far(self, state: State, study: Study) -> tuple[Study, Progress]:
        """Return the study with the moves that are known, and the progress of their search."""
        if not (study.has_moves and (study.view.lists_moves or study.shows_moves)):
            return study, _DONE
        if study.options.reference not in (None, *study.comparison.numbers):
            study = replace(study, options=replace(study.options, reference=None))  # it has been hidden
        if not differences(study.comparison):
            return study, _DONE
        progress = _DONE
        if study.moves is None:
            key = _key(state, study)
            progress = self.searches.progress(key)
            if progress.revision:
                found = self.store.remembered(
                    (key, progress.revision),
                    lambda: self._result(key, study),
                    lambda _: study.comparison.size,
                )
                study = replace(study, moves=found)
        if progress.failed and not study.moves:
            study = replace(study, passing_notes=(*study.passing_notes, _failure(study)))
        few = study.moves and len(study.moves) == 1 and study.moves[0].count <= _MOST_COLOURED
        if few and study.style.moves is None:
            study = replace(study, style=replace(study.style, moves=True))
        return study, progress

    def _result(self, key: str, study: Study) -> tuple[Moves, ...] | None:
        saved = self.searches.result(key)
        return moves_from_json(study.comparison, saved["moves"]) if saved else None

    def carry_on(self, state: State, study: Study, stop: bool) -> Progress:
        def work(budget: Budget, report: Callable[[Found], None]) -> Found:
            reference = study.options.reference
            return _found(moves(study.comparison, reference, budget, lambda best: report(_found(best))))

        if stop:
            self.searches.stop(_key(state, study))
        seconds = min(study.options.time_limit, limits.PAGE_SECONDS)
        return self.searches.pursue(state.visitor, "moves", _key(state, study), work, seconds)


def _failure(study: Study) -> Note:
    cause = "The search for moves failed, so none are shown. This is our fault, not that of your files."
    numbers = study.comparison.numbers
    other = next(number for number in numbers if number != (study.options.reference or numbers[0]))
    remedy = Remedy(f"Count them from tree {other}", {"reference": other})
    return Note(cause, OUR_FAULT, [remedy], warning=True)


def _found(best: tuple[Moves, ...]) -> Found:
    return Found(
        sum(each.count for each in best),
        sum(each.lower_bound for each in best),
        lambda: {"moves": moves_as_json(best)},
        any(each.cut_short for each in best),
    )


def _key(state: State, study: Study) -> str:
    trees = stage_key(Stage.PREPARE, study.options, study.style), study.options.only
    return state.key("moves", trees, study.options.time_limit)
