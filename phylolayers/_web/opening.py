"""What the page chooses where the user has not: the view, the names and the rows."""

from dataclasses import replace

from .._exchange.tables import Tables
from .._messages.notes import Note
from .._prepare.loaded import Loaded
from .._prepare.trait_notes import OFFERS_NAMES
from .._study import Study
from .._views import BY_NAME
from .state import Json, State

LEAST_ROOM = 12  # rows, however small the window
TO_WINDOW = "window"  # in a state, the fit that follows the window's size


def chosen_for(state: State, loaded: Loaded) -> Json:
    """Return the values to take where a state has none. What the trees are decides the question."""
    if not loaded.trees:
        return {}
    chosen = state.options.get("view")
    for name, view in sorted(BY_NAME.items(), key=lambda own: own[1].precedence):
        if chosen in (None, name) and (changes := view.opens(loaded)) is not None:
            return {"view": name, **changes}
    return {}


def with_names(state: State, tables: Tables) -> State:
    """Show a table's names of species in place of the tips' codes, unless the user chose."""
    offers = [note for note in map(Note.of, tables.notes) if note.kind == OFFERS_NAMES]
    return replace(state, style=offers[0].remedies[0].changes | state.style) if offers else state


def chooses_rows(state: State) -> bool:
    return bool(state.room) and not state.options.keys() & {"fold", "fit"}


def follows_window(state: State, study: Study) -> bool:
    chosen = chooses_rows(state) and study.style.names
    return study.view.controls.rows and (chosen or state.options.get("fit") == TO_WINDOW)


def room_of(state: State) -> int:
    return max(state.room, LEAST_ROOM)
