"""What the callbacks share."""

import time

from dash import Output
from dash import State as Current
from dash.exceptions import PreventUpdate

from ..._messages.notes import InputError
from ..._study import Study
from ..state import Json, State
from ..studies import Shown, Studies

TABS = ("answer", "trees", "distances", "options")
STATE = Current("state", "data")
PATCH = Output("patch", "data", allow_duplicate=True)


def stamped(patch: Json) -> Json:
    """The same patch twice must still count as a change."""
    return {**patch, "time": time.time()}


def shown_of(studies: Studies, sent: Json | None) -> tuple[State, Shown | None]:
    if not sent:
        raise PreventUpdate
    state = State.of(sent)
    try:
        return state, studies.shown(state)
    except InputError:
        return state, None


def study_of(studies: Studies, sent: Json | None) -> tuple[State, Study | None]:
    state, shown = shown_of(studies, sent)
    return state, shown.study if shown else None


def subject(state: State) -> str:
    """Name the trees that a picture or a panel is about. A panel on other trees is never shown."""
    return state.key(*map(state.options.get, ("trees", "view", "reference", "consensus", "only")))[:16]
