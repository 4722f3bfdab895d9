"""The few choices above the picture. They show what is in force, whether the user or the page chose it."""

from typing import Any, cast

from dash import html

from .._findings.differences import differences
from .._messages.findings import Ask, Button, Change
from .._prepare.loaded import Loaded
from .._study import Study
from .._system.limits import TREES_DRAWN
from .._views import BY_NAME
from .controls import button
from .opening import TO_WINDOW, room_of
from .state import Json, State, doing, edits, patch_of

_ROWS = {
    "All taxa": "A row for every taxon",
    "Folded": "Fold all that holds no conflict",
    "Fitted": "Fold, then set a few taxa aside, until every name can be read",
}
ALL_ROWS = {"fold": False, "fit": None, "group_by": None, "fold_clades": None, "open_clades": None}


def tools(state: State, study: Study | None, loaded: Loaded | None, can_fold: bool = False) -> list[Any]:
    now = study.options.view if study else state.options.get("view")
    views = [
        _choice(view.title, name == now, _to_view(state, now, name))
        for name, view in BY_NAME.items()
        if name == now or (loaded and view.suits(loaded))
    ]
    parts: list[Any] = [_segments("View", views)] if len(views) > bool(study) else []
    if not study:
        return parts
    if modes := study.view.modes(study):
        parts.append(_segments("Kind of figure", [_mode(state, own) for own in modes]))
    if not study.view.controls.rows:
        return parts
    rows, now = _rows(state, study, can_fold), rows_are(state, study)
    choices = [_choice(label, label == now, {"options": own}, _ROWS[label]) for label, own in rows.items()]
    parts += [_segments("Rows", choices)] if choices[1:] else []
    if study.has_moves and differences(study.comparison):
        patch = {"style": {"moves": not study.shows_moves}}
        parts.append(_choice("Moves", study.shows_moves, patch, "Colour the groups that moved", "check"))
    return parts


def _rows(state: State, study: Study, can_fold: bool) -> dict[str, Json]:
    now, rows = rows_are(state, study), dict[str, Json]({"All taxa": ALL_ROWS})
    if study.options.difference or (now == "All taxa" and not study.style.names):
        return {}
    if now == "Folded" or can_fold:
        rows["Folded"] = {"fold": True, "fit": None}
    if now == "Fitted" or study.row_count > room_of(state):
        rows["Fitted"] = {"fold": None, "fit": TO_WINDOW}
    return rows


def rows_are(state: State, study: Study) -> str:
    comparison, options = study.comparison, study.options
    lossy = comparison.set_aside or any(fold.differs for fold in comparison.folds.values())
    if options.fit and (lossy or state.options.get("fit")):
        return "Fitted"
    return "Folded" if options.fold or options.fit or options.group_by else "All taxa"


def _to_view(state: State, now: str | None, name: str) -> Json:
    controls, changes = BY_NAME[name].controls, dict[str, Any](view=name)
    if state.tree_count > TREES_DRAWN and not controls.most_trees:
        changes["trees"] = None  # or only the few drawn ones would be counted
    # A part, such as a branch, belongs to the view in which it was opened.
    left = BY_NAME[now].controls.leaves if now and now in BY_NAME else ()
    cleared = [
        *controls.lacks,
        *(left if any(state.options.get(n) or state.style.get(n) for n in left) else ()),
    ]
    return patch_of(Change(changes | dict.fromkeys(cleared))) | ({"back": 0} if cleared else {})


def _mode(state: State, own: Button) -> html.Button:
    attributes = doing(cast(Change | Ask, own.does))
    if isinstance(own.does, Ask) and (table := state.tables.get("table", {})).get("name"):
        # The table of taxa that is loaded will serve.
        attributes = edits(tables={own.does.option: table}, options={"grid": None})
    return button(own.text, {"aria-pressed": str(own.on).lower(), **attributes})


def _choice(label: str, on: bool, patch: Json, about: str | None = None, look: str = "") -> html.Button:
    return button(label, {"aria-pressed": str(on).lower(), **edits(**patch)}, look, title=about)


def _segments(label: str, choices: list[html.Button]) -> html.Div:
    about: Json = {"role": "group", "aria-label": label}
    return html.Div(choices, className="segments", **about)
