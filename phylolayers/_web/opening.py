"""What the page chooses where the user has not: the view and the rows."""

from collections.abc import Sequence

from .._system.limits import TREES_DRAWN
from .._trees.tree import Tree
from .._views import GENES_VIEW
from .state import Json, State

MOST_OVERLAID = 6  # trees; more are a tangle
LEAST_ROOM = 12  # rows, however small the window


def chosen_for(state: State, trees: Sequence[Tree]) -> Json:
    """Return the view for a state that names none."""
    picked = 0 < len(state.listed("trees")) <= TREES_DRAWN
    many = len(trees) > MOST_OVERLAID and not picked and "links" not in state.tables
    return {"view": GENES_VIEW} if many and "view" not in state.options else {}


def chooses_rows(state: State) -> bool:
    return bool(state.room) and not state.options.keys() & {"fold", "fit"}


def room_of(state: State) -> int:
    return max(state.room, LEAST_ROOM)
