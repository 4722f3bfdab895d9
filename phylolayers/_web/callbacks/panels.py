"""Filling the panel that is in sight, and the search for taxa."""

from typing import Any

from dash import Dash, Input, Output, no_update, set_props

from ..._messages.notes import InputError
from ..._prepare.mismatches import mismatches
from ..._study import Study
from ..._system.limits import TREES_DRAWN
from .. import answer_panel, distance_panel, export_dialog, notes, options_panel, search, tree_panel
from ..acting import acting
from ..state import Json, State
from ..studies import Studies
from .common import STATE, shown_of, study_of, subject

Props = dict[str, Json]  # by a component's id


def connect(app: Dash, studies: Studies) -> None:
    @app.callback(
        Output("filled", "data"),
        *(Output(name, "children") for name in _LISTS),
        Input("drawn", "data"),
        Input("tab", "value"),
        Input("tree-search", "value"),
        Input("answer-search", "value"),
        Input("listing", "data"),
        STATE,
    )
    def fill(
        _: int, tab: str, tree_text: str, answer_text: str, listing: Json, sent: Json
    ) -> tuple[Any, ...]:
        state, shown = shown_of(studies, sent)
        study = shown.study if shown else None
        if tab == "answer":
            props = answer_panel.filled(study, answer_text or "", listing or {})
        elif tab == "trees":
            props = _trees(studies, state, study, tree_text or "")
        elif tab == "distances":
            props = _distances(studies, state, study)
        else:
            props = options_panel.filled(state, shown)
        lists = [props.pop(name)["children"] if name in props else no_update for name in _LISTS]
        for name, own in props.items():
            set_props(name, own)
        return {"tab": tab, "subject": subject(state)}, *lists

    @app.callback(Input("exporting", "data"), STATE)
    def offer_for_export(dialog: Json | None, sent: Json) -> None:
        state, shown = shown_of(studies, sent) if dialog else (None, None)
        set_props("for-nature", {"children": export_dialog.for_nature(shown.study) if shown else []})
        if dialog and state:
            acts = acting(state, shown, export_dialog.SWITCHES)
            for name in export_dialog.SWITCHES:
                set_props(f"export-{name}", {"hidden": name not in acts})
            set_props("export-window", {"hidden": not dialog["window"]})

    @app.callback(Output("found", "children"), Output("found", "data-text"), Input("search", "value"), STATE)
    def find(text: str | None, sent: Json) -> tuple[list[Any], str | None]:
        study = study_of(studies, sent)[1]
        return search.found(study, text or "") if study else [], text


# As outputs, these come with the sign that the panel is filled.
_LISTS = ("answer-list", "tree-list", "notes", "distance-list")


def _trees(studies: Studies, state: State, study: Study | None, text: str) -> Props:
    drawn = tree_panel.drawn_numbers(state, study)
    try:
        inputs, options = studies.uploads.inputs(state), studies.settings(state)[0]
    except InputError:
        return {
            "tree-list": {"children": tree_panel.tree_list(state, (), None)},
            "notes": {"children": []},
            "many": {"hidden": True},
        }
    if study:
        said = notes.notes(studies.said(state, study), study.comparison.near_misses)
    else:
        taxa = [tree.taxa for number, tree in enumerate(inputs.trees, 1) if number in drawn]
        said = notes.notes(inputs.notes, mismatches(taxa, options)[0] if len(taxa) > 1 else ())
    too_many, picks = len(inputs.trees) > TREES_DRAWN, not study or study.roles.picked
    many = too_many or options.consensus or any(file.count > 2 for file in state.files)
    groups = studies.topologies(state) if too_many and picks else ()
    return {
        "tree-list": {"children": tree_panel.tree_list(state, inputs.trees, study)},
        "notes": {"children": said},
        "many": {"hidden": not many},
        "tree-finder": {"hidden": not too_many},
        "consensus": {"hidden": not picks},
        "found-trees": {
            "children": tree_panel.found_trees(state, inputs.trees, study, text) if too_many else []
        },
        "topology-list": {
            "children": tree_panel.topology_list(groups, inputs.trees, drawn) if groups else []
        },
    }


def _distances(studies: Studies, state: State, study: Study | None) -> Props:
    many = bool(study and distance_panel.shows_heat_map(study))
    props: Props = {
        "distance-list": {"children": distance_panel.distance_list(study) if study else []},
        "heat-box": {"hidden": not many},
    }
    if study and many:
        heat_map = studies.heat_map(state, study)
        props["heat-map"] = {
            "figure": distance_panel.heat_figure(heat_map, study.roles.picked, study.inputs.trees)
        }
    return props
