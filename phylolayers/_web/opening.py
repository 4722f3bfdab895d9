"""What the page chooses where the user has not: the view and the rows."""

from collections.abc import Sequence
from weakref import ref

from .._findings.ages import Estimate, Timeline, aligned
from .._render.remembering import remembered
from .._system.limits import TREES_DRAWN
from .._trees.sets import GENES, SAMPLE, WINDOWS, TreeSet, sets_of
from .._trees.tree import Tree
from .._views import ANALYSES_VIEW, DATED_VIEW, GENES_VIEW, WINDOWS_VIEW
from .state import Json, State

MOST_OVERLAID = 6  # trees; more are a tangle
LEAST_ROOM = 12  # rows, however small the window


def chosen_for(state: State, trees: Sequence[Tree]) -> Json:
    """Return the view for a state that names none. What the trees are decides the question."""
    if "view" in state.options or "links" in state.tables:
        return {}
    sets = sets_of(trees, state.options.get("kind", "auto"))
    if 0 < len(state.listed("trees")) <= TREES_DRAWN:
        hides = len(trees) <= MOST_OVERLAID and are_dated(state, trees)
        return {"view": DATED_VIEW} if hides else {}
    loci = [own for own in sets if own.kind in (GENES, WINDOWS)]
    many = sum(not tree.copy for tree in trees) > MOST_OVERLAID
    beside_species = any(own.alone for own in sets) and not all(own.guessed for own in loci)
    along = "positions" in state.tables or all(own.kind == WINDOWS for own in loci)
    if loci and along and (many or beside_species):
        return {"view": WINDOWS_VIEW}
    if "species" in state.tables or any(len(set(tree.taxa)) < len(tree.taxa) for tree in trees):
        return {"view": "tanglegram" if len(trees) == 2 else GENES_VIEW}
    if loci and (many or beside_species):
        return {"view": GENES_VIEW}
    if 1 < len(_analyses(trees, sets)) <= MOST_OVERLAID and are_dated(state, trees):
        return {"view": DATED_VIEW}
    return {"view": ANALYSES_VIEW} if not loci and (many or any(own.kind == SAMPLE for own in sets)) else {}


def _analyses(trees: Sequence[Tree], sets: Sequence[TreeSet]) -> list[tuple[Tree, ...]]:
    """Return each tree that stands for itself, and the first and the last of each sample."""
    found: list[tuple[Tree, ...]] = []
    for own in sets:
        members = [trees[number - 1] for number in own.numbers if not trees[number - 1].copy]
        found += [(members[0], members[-1])] if own.kind == SAMPLE and members else zip(members)
    return found


def are_dated(state: State, trees: Sequence[Tree]) -> bool:
    """Judge by a few of the trees, under the names in their files."""
    trusted = bool(state.options.get("unit") or state.options.get("youngest_date"))
    chosen = {id(trees[n - 1]) for n in state.listed("trees") if n in range(1, len(trees) + 1)}
    every = _analyses(trees, sets_of(trees, state.options.get("kind", "auto")))
    few = ([own for own in every if id(own[0]) in chosen] or every)[:TREES_DRAWN]

    def judged() -> bool:
        return isinstance(aligned([Estimate("", own) for own in few], trusted=trusted), Timeline)

    given = trusted, [ref(tree) for own in few for tree in own]
    return bool(few) and remembered(trees[0], "dated", given, judged)


def has_loci(state: State, trees: Sequence[Tree]) -> bool:
    return any(own.kind in (GENES, WINDOWS) for own in sets_of(trees, state.options.get("kind", "auto")))


def chooses_rows(state: State) -> bool:
    return bool(state.room) and not state.options.keys() & {"fold", "fit"}


def room_of(state: State) -> int:
    return max(state.room, LEAST_ROOM)
