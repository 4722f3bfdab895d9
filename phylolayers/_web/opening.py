"""What the page chooses where the user has not: the view and the rows."""

from collections.abc import Sequence

from .._system.limits import TREES_DRAWN
from .._trees.sets import GENES, SAMPLE, WINDOWS, sets_of
from .._trees.tree import Tree
from .._views import ANALYSES_VIEW, GENES_VIEW, WINDOWS_VIEW
from .state import Json, State

MOST_OVERLAID = 6  # trees; more are a tangle
LEAST_ROOM = 12  # rows, however small the window


def chosen_for(state: State, trees: Sequence[Tree]) -> Json:
    """Return the view for a state that names none. What the trees are decides the question."""
    if "view" in state.options or "links" in state.tables or 0 < len(state.listed("trees")) <= TREES_DRAWN:
        return {}
    sets = sets_of(trees, state.options.get("kind", "auto"))
    loci = [own for own in sets if own.kind in (GENES, WINDOWS)]
    many = sum(not tree.copy for tree in trees) > MOST_OVERLAID
    if "species" in state.tables or any(len(set(tree.taxa)) < len(tree.taxa) for tree in trees):
        return {"view": "tanglegram" if len(trees) == 2 else GENES_VIEW}
    if loci:
        beside_species = any(own.alone for own in sets) and not all(own.guessed for own in loci)
        along = "positions" in state.tables or all(own.kind == WINDOWS for own in loci)
        return {"view": WINDOWS_VIEW if along else GENES_VIEW} if many or beside_species else {}
    return {"view": ANALYSES_VIEW} if many or any(own.kind == SAMPLE for own in sets) else {}


def has_loci(state: State, trees: Sequence[Tree]) -> bool:
    return any(own.kind in (GENES, WINDOWS) for own in sets_of(trees, state.options.get("kind", "auto")))


def chooses_rows(state: State) -> bool:
    return bool(state.room) and not state.options.keys() & {"fold", "fit"}


def room_of(state: State) -> int:
    return max(state.room, LEAST_ROOM)
