"""What the page chooses where the user has not: the view, the reference, and the rows."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from .._clades.collection import files_of
from .._system.limits import TREES_DRAWN
from .._trees.tree import Tree
from .._views import MANY_TREES_VIEW
from .state import Json, State

MOST_OVERLAID = 6  # trees; more are a tangle
LEAST_ROOM = 12  # rows, however small the window
_SPECIES_TREE = re.compile(r"species|astral|concat|supermatrix|supertree", re.IGNORECASE)


def chosen_for(state: State, trees: Sequence[Tree]) -> Json:
    """Return the view and the reference for a state that names none."""
    given = state.options
    picked = 0 < len(state.listed("trees")) <= TREES_DRAWN
    many = len(trees) > MOST_OVERLAID and not picked and "links" not in state.tables
    view = given.get("view", MANY_TREES_VIEW if many else None)
    if view != MANY_TREES_VIEW:
        return {}
    return {"view": view, "reference": given.get("reference") or _reference(trees)}


def _reference(trees: Sequence[Tree]) -> int | None:
    """Prefer a tree that came alone. Among hundreds of equals, the first would be an arbitrary choice."""
    files = files_of(trees)
    alone = [file[0] for file in files if len(file) == 1]
    named = [number for number in alone if _SPECIES_TREE.search(PurePath(trees[number - 1].file).name)]
    if named and len(named) <= TREES_DRAWN:
        return named[0]
    if 0 < len(alone) <= TREES_DRAWN:
        return alone[0]
    return len(trees) + 1 if len(files) > 1 else None  # the consensus


def chooses_rows(state: State) -> bool:
    return bool(state.room) and not state.options.keys() & {"fold", "fit"}


def room_of(state: State) -> int:
    return max(state.room, LEAST_ROOM)
