"""What the page chooses where the user has not: the view and the rows."""

from .._prepare.loaded import Loaded
from .._study import Study
from .._views import BY_NAME
from .state import Json, State

LEAST_ROOM = 12  # rows, however small the window
TO_WINDOW = "window"  # in a state, the fit that follows the window's size


def chosen_for(state: State, loaded: Loaded) -> Json:
    """Return the values to take where a state has none. What the trees are decides the question."""
    chosen = state.options.get("view")
    for name, view in sorted(BY_NAME.items(), key=lambda own: own[1].precedence):
        if chosen in (None, name) and (changes := view.opens(loaded)) is not None:
            return {"view": name, **changes}
    return {}


def chooses_rows(state: State) -> bool:
    return bool(state.room) and not state.options.keys() & {"fold", "fit"}


def follows_window(state: State, study: Study) -> bool:
    chosen = chooses_rows(state) and study.style.names
    return study.view.controls.rows and (chosen or state.options.get("fit") == TO_WINDOW)


def room_of(state: State) -> int:
    return max(state.room, LEAST_ROOM)
