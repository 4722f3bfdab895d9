"""The parts of the page that never change."""

from typing import Any

from dash import dcc, html

from . import export_dialog, options_panel
from .controls import button, control_id, dialog, entry, finder, icon, message, switch, upload
from .help import help_dialog
from .state import Json, edits

_EXAMPLE = "This is an example. Drop your own tree files anywhere on the page to replace it."


def page(settings: Json, examples: list[tuple[Json, Json]]) -> html.Div:
    """`examples` pairs each example with the state that opens it."""
    stores = "state shown drawn filled listing poll improved picked wanted heat-cell patch uploaded exporting"
    return html.Div(
        [
            _header(),
            html.Main([_stage(), _sidebar()]),
            _examples(examples),
            _paste(),
            _rename(),
            help_dialog(),
            export_dialog.layout(),
            dcc.Store("settings", data=settings),
            *(dcc.Store(name) for name in stores.split()),
            dcc.Download("download"),
        ],
        className="page",
    )


def _header() -> html.Header:
    search = finder("search", "Find a taxon")
    return html.Header(
        [
            html.H1([html.I(className="logo"), "phylolayers"]),
            upload("trees", icon("plus"), "Add trees", id="upload", className="button primary"),
            button("Paste", {"data-open": "paste-dialog"}),
            button("Examples", {"data-open": "examples-dialog"}),
            html.Div(
                [icon("lens"), search, html.Div(id="found", className="popover", hidden=True)],
                className="search",
            ),
            button(icon("undo"), {"data-step": "past future"}, "bare", "Undo", id="undo"),
            button(icon("redo"), {"data-step": "future past"}, "bare", "Redo", id="redo"),
            button("How to read this picture", {"data-open": "help-dialog"}, "bare"),
            button([icon("download"), "Export"], {"data-open": "export-dialog"}, id="export"),
        ],
        className="top",
    )


def _stage() -> html.Section:
    slider = dcc.Slider(
        0,
        100,
        1,
        value=0,
        marks=None,
        updatemode="drag",
        allow_direct_input=False,
        id=control_id("min_support", "percent"),
    )
    support = html.Div(
        [html.Span("Least support"), slider, html.B(id="least-support")],
        id="support",
        className="slider",
        title="Contract branches with less support",
    )
    live: Json = {"role": "status"}
    progress = html.Div(
        [html.Div(id="progress-text"), button("Stop", look="small", id="stop")], id="progress"
    )
    return html.Section(
        [
            # The tools come first, so that a longer summary never moves a slider from under the pointer.
            html.Div([html.Div(id="tools"), support], className="tools"),
            html.Div([html.Div(id="summary", **live), progress], className="answer"),
            html.Div(id="warnings", **live),
            html.Div(id="figure", className="picture"),
            html.Div(id="problem", className="problem"),
            html.Div(id="working", hidden=True),
            html.Div(id="offline", hidden=True, **live),
            html.Div(id="menu", className="popover", hidden=True),
        ],
        id="stage",
    )


def _sidebar() -> html.Aside:
    tabs: Json = {
        "answer": html.Span("Differences", className="findings-title"),
        "trees": "Trees",
        "distances": "Distances",
        "options": "Options",
    }
    labels: list[Any] = [{"label": label, "value": value} for value, label in tabs.items()]
    many = [
        html.H3("Many trees"),
        html.Div(
            [finder("tree-search", "Find a tree"), html.Div(id="found-trees", className="live")],
            id="tree-finder",
        ),
        html.Div(
            [
                entry("trees", "numbers", "Use trees", "1, 2, 5-7"),
                entry("burn_in", "share", "Burn-in, %", "0"),
            ],
            className="pair",
        ),
        html.Div(switch("consensus", "Add the majority consensus"), id="consensus"),
        html.Div(id="topology-list", className="live"),
    ]
    heat_map = [
        html.H3("All topologies, clustered"),
        html.Small(
            "Darker is more alike, by normalised unrooted distance. Click a cell to draw its two trees."
        ),
        dcc.Graph(id="heat-map", config={"displayModeBar": False, "showSendToCloud": False}),
        dcc.Checklist(
            [{"label": "Add them to those drawn", "value": "on"}], [], id="heat-adds", className="switch"
        ),
    ]
    panels = {
        "answer": [
            html.Div(finder("answer-search", "Filter by taxon"), id="answer-filter", hidden=True),
            html.Div(id="answer-list", className="live"),
        ],
        "trees": [
            html.Div(id="tree-list", className="live"),
            html.Div(many, id="many", hidden=True),
            html.Div(id="notes", className="live"),
        ],
        "distances": [
            html.Div(heat_map, id="heat-box", className="live", hidden=True),
            html.Div(id="distance-list", className="live"),
        ],
        "options": options_panel.layout(),
    }
    live: Json = {"role": "alert"}
    return html.Aside(
        [
            dcc.RadioItems(labels, "answer", id="tab", className="tabs"),
            html.Div(id="errors", **live),
            html.Div(message(_EXAMPLE), id="example"),
            *(
                html.Div(parts, id=f"{name}-panel", className="panel", hidden=name != "answer")
                for name, parts in panels.items()
            ),
        ]
    )


def _examples(examples: list[tuple[Json, Json]]) -> html.Dialog:
    cards = [
        button(
            [html.B(example["title"]), html.Span(example["about"])],
            {"data-close": "", **edits(reset=True, tab="answer", **state)},
            "card",
        )
        for example, state in examples
    ]
    return dialog(
        "examples-dialog",
        "What do you want to know?",
        html.Div(cards, className="cards"),
        html.Small("Undo brings your own trees back."),
    )


def _paste() -> html.Dialog:
    box = dcc.Textarea(id="paste-text", placeholder="((A,B),(C,D));\n(((A,B),C),D);", spellCheck=False)
    add = button("Add trees", {"data-close": ""}, "primary", id="paste-add")
    return dialog("paste-dialog", "Paste trees", html.Label([html.Small("Newick or NEXUS"), box]), add)


def _rename() -> html.Dialog:
    box = dcc.Input(id="rename-text", type="text", autoComplete="off")
    done = button("Set the name", {"data-close": ""}, "primary", id="rename-done")
    return dialog("rename-dialog", "Name this group", html.Div([box, done], className="pair"))
