"""The wiring between the page and the studies."""

import logging
import time
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, ctx, no_update
from dash import State as Current
from dash.dcc.express import send_bytes
from dash.exceptions import PreventUpdate

from .. import _limits
from .._errors import InputError, note_of
from .._export import KINDS, exported
from .._findings import topologies
from .._findings.conflicts import Conflict, conflicts
from .._notes import Note
from .._prepare.near_misses import near_misses
from .._render.screen import picture
from .._render.strips import annotations
from .._study import Study
from . import differences, export_dialog, menu, summary, tree_panel
from .after_upload import after_upload
from .controls import message
from .state import Json, State
from .studies import Studies

_TABS = ("trees", "conflicts", "distances", "options")
_HEAT_MAP_FROM = 6  # trees
_STATE = Current("state", "data")
_PATCH = Output("patch", "data", allow_duplicate=True)


def connect(app: Dash, studies: Studies) -> None:
    _connect_browser(app)
    _connect_picture(app, studies)
    _connect_panels(app, studies)
    _connect_edits(app, studies)
    _connect_export(app, studies)


def on_error(error: Exception) -> None:
    """Where there is no picture, `render` says why; the other callbacks then just do nothing."""
    if not isinstance(error, InputError):
        raise error


def _stamped(patch: Json) -> Json:
    """The same patch twice must still count as a change."""
    return {**patch, "time": time.time()}


def _study(studies: Studies, sent: Json | None) -> tuple[State, Study | None]:
    if not sent:
        raise PreventUpdate
    state = State.of(sent)
    try:
        return state, studies.shown(state).study
    except InputError:
        return state, None


def _conflicts(studies: Studies, study: Study) -> list[Conflict]:
    comparison = study.comparison
    return studies.store.remembered(
        ("conflicts", comparison), lambda: conflicts(comparison), lambda found: 50 * len(found)
    )


def _connect_browser(app: Dash) -> None:
    def call(name: str, *wires: Any, at_start: bool = False) -> None:
        app.clientside_callback(
            ClientsideFunction("phylolayers", name), *wires, prevent_initial_call=not at_start
        )

    controls = {"part": ALL, "name": ALL, "kind": ALL}
    call("start", Input("settings", "data"), at_start=True)
    call("show", Output("drawn", "data"), Input("shown", "data"))
    call("watch", Input("rendering", "data"))
    call("applyPatch", Input("patch", "data"))
    call("showControls", Output(controls, "value"), Input("state", "data"))
    call("readControls", Input(controls, "value"))
    call("takeFirstFound", Input("found", "data-text"))
    call("revealSelected", Input("conflict-list", "children"))
    call("showTab", [Output(f"{tab}-panel", "hidden") for tab in _TABS], Input("tab", "value"))


def _connect_picture(app: Dash, studies: Studies) -> None:
    @app.callback(
        Output("shown", "data"),
        Output("summary", "children"),
        Output("summary", "data-optimal"),
        Output("summary", "data-root-order"),
        Output("problem", "children"),
        Output("poll", "disabled"),
        Output("progress", "hidden"),
        Output("revision", "data"),
        Input("state", "data"),
        Input("improved", "data"),
        running=[(Output("rendering", "data"), True, False)],
    )
    def render(sent: Json, _: object) -> tuple[Any, ...]:
        state, answer = None, {"serial": sent.get("serial")}
        try:
            state = State.of(sent)
            shown = studies.shown(state)
            answer["picture"] = picture(shown.study.scene(), shown.study.comparison)
        except Exception as error:
            if isinstance(error, InputError):
                cause = note_of(error)
            else:
                logging.getLogger(__name__).exception("A picture failed")
                cause = Note("This is a fault in phylolayers, not in your files. The server's log has more.")
            return answer, [], None, None, summary.problem(state, cause), True, True, None
        layout, idle = shown.study.layout, studies.carry_on(state, shown) is None
        marks = str(layout.optimal).lower(), ",".join(map(str, layout.numbers))
        return answer, summary.summary(state, shown), *marks, [], idle, idle, shown.revision

    @app.callback(
        Output("progress-text", "children"),
        Output("improved", "data"),
        Input("poll", "n_intervals"),
        _STATE,
        Current("revision", "data"),
        Current("rendering", "data"),
    )
    def poll(_: int, sent: Json, revision: Any, rendering: bool) -> tuple[Any, Any]:
        if rendering:
            raise PreventUpdate
        state = State.of(sent)
        shown = studies.shown(state)
        progress = studies.carry_on(state, shown)
        text = summary.progress_text(shown, progress) if progress else no_update
        return text, no_update if shown.revision == revision else time.time()

    @app.callback(Input("stop", "n_clicks"), _STATE)
    def stop(_: int, sent: Json) -> None:
        state = State.of(sent)
        studies.carry_on(state, studies.shown(state), stop=True)


def _connect_panels(app: Dash, studies: Studies) -> None:
    wires = (Input("drawn", "data"), Input("tab", "value"), _STATE)

    @app.callback(
        Output("tree-list", "children"),
        Output("notes", "children"),
        Output("many", "hidden"),
        Output("topology-list", "children"),
        Output("changes", "children"),
        *wires,
    )
    def trees(_: int, tab: str, sent: Json) -> tuple[Any, ...]:
        if tab not in ("trees", "options"):
            raise PreventUpdate
        state, study = _study(studies, sent)
        drawn = tree_panel.drawn_numbers(state, study)
        try:
            inputs, options = studies.uploads.inputs(state), studies.settings(state)[0]
        except InputError:
            return tree_panel.tree_list(state, (), None), [], True, [], tree_panel.changes(state)
        if study:
            said = [*study.notes, *annotations(study.comparison, study.style).notes]
            notes = tree_panel.notes(state, said, study.comparison.near_misses)
        else:
            taxa = [tree.taxa for number, tree in enumerate(inputs.trees, 1) if number in drawn]
            notes = tree_panel.notes(state, inputs.notes, near_misses(taxa) if len(taxa) > 1 else ())
        many = (
            any(file.count > 2 for file in state.files)
            or state.tree_count > _limits.TREES_DRAWN
            or options.consensus
        )
        groups = studies.collected(state, topologies.topologies) if many else []
        listed = (
            tree_panel.topology_list(groups, inputs.trees, drawn)
            if len(inputs.trees) > _limits.TREES_DRAWN
            else []
        )
        return (
            tree_panel.tree_list(state, inputs.trees, study),
            notes,
            not many,
            listed,
            tree_panel.changes(state),
        )

    @app.callback(Output("conflict-list", "children"), *wires)
    def conflict_list(_: int, tab: str, sent: Json) -> Any:
        if tab != "conflicts":
            return []  # or it would show the lines of other trees when it is next opened
        study = _study(studies, sent)[1]
        return differences.conflict_list(study, _conflicts(studies, study)) if study else []

    @app.callback(
        Output("distance-list", "children"),
        Output("heat-map", "figure"),
        Output("heat-box", "hidden"),
        *wires,
    )
    def distance_list(_: int, tab: str, sent: Json) -> tuple[Any, Any, bool]:
        if tab != "distances":
            return [], no_update, True
        state, study = _study(studies, sent)
        if not study or state.tree_count < _HEAT_MAP_FROM:
            return differences.distance_list(study) if study else [], no_update, True
        heat_map = studies.collected(state, topologies.heat_map)
        return (
            differences.distance_list(study),
            differences.heat_figure(heat_map, study.comparison.numbers),
            False,
        )

    @app.callback(Output("found", "children"), Output("found", "data-text"), Input("search", "value"), _STATE)
    def search(text: str | None, sent: Json) -> tuple[list[Any], str | None]:
        study = _study(studies, sent)[1]
        return menu.found(study, text or "") if study else [], text


def _connect_edits(app: Dash, studies: Studies) -> None:
    @app.callback(_PATCH, Output("errors", "children"), Input("uploaded", "data"), _STATE)
    def uploaded(batch: Json, sent: Json) -> tuple[Json, list[Any]]:
        state, study = _study(studies, sent)
        patch, errors = after_upload(
            state, batch["kind"], batch["results"], tree_panel.drawn_numbers(state, study)
        )
        return _stamped({**patch, "uploaded": True}), errors

    @app.callback(_PATCH, Output("menu", "children"), Input("picked", "data"), _STATE)
    def picked(what: Json, sent: Json) -> tuple[Json, Any]:
        state, study = _study(studies, sent)
        if not study:
            raise PreventUpdate
        try:
            if what["kind"] == "line":
                return _stamped(
                    differences.lighting(study, _conflicts(studies, study)[what["rank"]])
                ), no_update
            place = menu.Place(study, what.get("tree"), what["ends"])
        except LookupError:
            raise PreventUpdate from None  # the click was on a picture that has since been replaced
        if what["kind"] == "conflict":
            taxa = set(place.taxa)
            found = (
                c for c in _conflicts(studies, study) if len(c.clade) == len(taxa) and set(c.clade) == taxa
            )
            if conflict := next(found, None):
                return _stamped({**differences.lighting(study, conflict), "zoom": None}), no_update
        patch, items = menu.clicked(state, place, what["kind"])
        return _stamped(patch), items

    @app.callback(
        _PATCH,
        Input({"rename": ALL}, "n_blur"),
        Input({"rename": ALL}, "n_submit"),
        Current({"rename": ALL}, "value"),
        _STATE,
    )
    def renamed(_: object, __: object, values: list[str | None], sent: Json) -> Json:
        if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        state, number = State.of(sent), ctx.triggered_id["rename"]
        name = (values[[box["id"] for box in ctx.states_list[0]].index(ctx.triggered_id)] or "").strip()
        own = [tree.name for tree in studies.uploads.inputs(state).trees[number - 1 : number]]
        names = dict(state.listed("tree_names")) | {number: "" if name in own else name}
        return _stamped({"options": {"tree_names": [pair for pair in names.items() if pair[1]] or None}})

    @app.callback(_PATCH, Input("heat-cell", "data"), Current("heat-adds", "value"), _STATE)
    def heat_clicked(cell: Json, adds: list[str], sent: Json) -> Json:
        drawn = tree_panel.drawn_numbers(*_study(studies, sent))
        pair = {int(number) for number in cell["trees"]}
        kept = [number for number in drawn if number not in pair] if adds or len(pair) < 2 else []
        return _stamped({"options": {"trees": sorted([*kept[: _limits.TREES_DRAWN - len(pair)], *pair])}})


def _connect_export(app: Dash, studies: Studies) -> None:
    def exporting(dialog: Json | None, visible_part: list[str], sent: Json) -> tuple[State, Study | None]:
        state, study = _study(studies, sent)
        return state, study and export_dialog.windowed(
            study, dialog["window"] if dialog and visible_part else []
        )

    @app.callback(
        Output("preview", "children"),
        *(Output(name, "children") for name in export_dialog.TEXTS),
        Input("exporting", "data"),
        Input("visible-part", "value"),
        Input("drawn", "data"),
        _STATE,
    )
    def preview(dialog: Json | None, visible_part: list[str], _: int, sent: Json) -> tuple[Any, ...]:
        state, study = exporting(dialog, visible_part, sent) if dialog else (None, None)
        if not (state and study):
            return [message("There is no picture to export.")] if dialog else [], "", "", ""
        from_saved = any(isinstance(content, Study) for content in studies.uploads.contents(state))
        return export_dialog.preview(study), *export_dialog.texts(state, study, from_saved)

    @app.callback(
        Output("download", "data"),
        Output("download-error", "children"),
        Input({"download": ALL, "from": ALL}, "n_clicks"),
        Current("exporting", "data"),
        Current("visible-part", "value"),
        _STATE,
        running=[(Output("export-dialog", "className"), "busy", "")],
    )
    def download(
        _: object, dialog: Json | None, visible_part: list[str], sent: Json
    ) -> tuple[Any, list[Any]]:
        if (
            len(ctx.triggered) != 1
            or not ctx.triggered[0]["value"]
            or ctx.triggered_id["download"] not in KINDS
        ):
            raise PreventUpdate
        kind, study = ctx.triggered_id["download"], exporting(dialog, visible_part, sent)[1]
        try:
            if not study:
                raise InputError("There is no picture to export.")
            data, notes = exported(study, kind)
        except InputError as error:
            return no_update, [message(note_of(error), "error")]
        # No name from a file goes into the download's name.
        name = f"{export_dialog.FILE_NAMES.get(kind, 'figure')}.{kind}"
        return send_bytes(data, name), [message(note) for note in notes]
