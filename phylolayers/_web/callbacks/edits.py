"""What uploads and clicks do to the state."""

from typing import Any

from dash import ALL, Dash, Input, Output, ctx, no_update
from dash import State as Current
from dash.exceptions import PreventUpdate

from ..._system.limits import TREES_DRAWN
from ..._views import OVERLAY_VIEW
from .. import menu, tree_panel
from ..after_upload import after_upload
from ..state import Json, State, patch_of
from ..studies import Studies
from .common import PATCH, STATE, stamped, study_of


def connect(app: Dash, studies: Studies) -> None:
    @app.callback(PATCH, Output("errors", "children"), Input("uploaded", "data"), STATE)
    def uploaded(batch: Json, sent: Json) -> tuple[Json, list[Any]]:
        state, study = study_of(studies, sent)
        patch, errors = after_upload(studies.uploads, state, study, batch["kind"], batch["results"])
        return stamped({**patch, "uploaded": True}), errors

    @app.callback(PATCH, Output("menu", "children"), Input("picked", "data"), STATE)
    def picked(what: Json, sent: Json) -> tuple[Json, Any]:
        if what["kind"] == "remove":
            gone = range(what["first"], what["first"] + what["count"])
            return stamped(tree_panel.without(State.of(sent), gone)), no_update
        state, study = study_of(studies, sent)
        if not study:
            raise PreventUpdate
        try:
            if "number" in what:
                change = study.view.picked(study, what["kind"], what["number"])
                return stamped(patch_of(change) if change else {"tab": "answer"}), no_update
            patch, items = menu.clicked(
                state, menu.Clicked(study, what.get("tree"), what["ends"]), what["kind"]
            )
        except LookupError:
            raise PreventUpdate from None  # the click was on a picture that has since been replaced
        return stamped(patch), items

    @app.callback(
        PATCH,
        Input({"rename": ALL}, "n_blur"),
        Input({"rename": ALL}, "n_submit"),
        Current({"rename": ALL}, "value"),
        STATE,
    )
    def renamed(_: object, __: object, values: list[str | None], sent: Json) -> Json:
        if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        state, number = State.of(sent), ctx.triggered_id["rename"]
        name = (values[[box["id"] for box in ctx.states_list[0]].index(ctx.triggered_id)] or "").strip()
        own = [tree.name for tree in studies.uploads.inputs(state).trees[number - 1 : number]]
        names = dict(state.listed("tree_names")) | {number: "" if name in own else name}
        return stamped({"options": {"tree_names": [pair for pair in names.items() if pair[1]] or None}})

    @app.callback(PATCH, Input("heat-cell", "data"), Current("heat-adds", "value"), STATE)
    def heat_clicked(cell: Json, adds: list[str], sent: Json) -> Json:
        state, study = study_of(studies, sent)
        drawn = tree_panel.drawn_numbers(state, study)
        pair = {int(number) for number in cell["trees"]}
        kept = [number for number in drawn if number not in pair] if adds or len(pair) < 2 else []
        options: Json = {"trees": sorted([*kept[: TREES_DRAWN - len(pair)], *pair])}
        if study and not study.roles.picked:
            options |= {"view": OVERLAY_VIEW, "branch": None}
        return stamped({"options": options, "back": 0})
