"""The parts of the page that never change."""

from typing import Any

from dash import dcc, html

from .._views import BY_NAME
from . import export_dialog
from .controls import button, choice, control_id, dialog, entry, field, icon, switch, upload
from .state import Json, edits


def page(settings: Json, examples: list[tuple[Json, Json]]) -> html.Div:
    """`examples` pairs each example with the state that opens it."""
    stores = (
        "state",
        "shown",
        "drawn",
        "rendering",
        "revision",
        "improved",
        "picked",
        "heat-cell",
        "patch",
        "uploaded",
        "exporting",
    )
    return html.Div(
        [
            _header(),
            html.Main([_stage(), _sidebar()]),
            _examples(examples),
            _paste(),
            _help(),
            export_dialog.layout(),
            dcc.Store("settings", data=settings),
            *(dcc.Store(name) for name in stores),
            dcc.Interval("poll", interval=500, disabled=True),
            dcc.Download("download"),
        ],
        className="page",
    )


def _header() -> html.Header:
    search = dcc.Input(
        id="search", type="text", placeholder="Find a taxon", autoComplete="off", debounce=0.15
    )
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
    tools = [
        choice("view", {name: view.title for name, view in BY_NAME.items()}),
        switch("fold", "Fold what agrees"),
        switch("marks", "All crossings", "marks"),
        switch("supports", "Supports"),
        html.Div(
            [html.Span("Least support"), slider, html.B(id="least-support")],
            className="slider",
            title="Contract branches with less support",
        ),
    ]
    live: Json = {"role": "status"}
    return html.Section(
        [
            # The tools come first, so that a longer summary never moves a slider from under the pointer.
            html.Div(tools, className="tools"),
            html.Div(id="summary", **live),
            html.Div(id="figure", className="picture"),
            html.Div(id="problem", className="problem"),
            html.Div([html.Div(id="progress-text"), button("Stop", id="stop")], id="progress", hidden=True),
            html.Div("The server does not answer. Trying again…", id="offline", hidden=True),
            html.Div(id="menu", className="popover", hidden=True),
        ],
        id="stage",
    )


def _sidebar() -> html.Aside:
    tabs = {"trees": "Trees", "conflicts": "Conflicts", "distances": "Distances", "options": "Options"}
    labels: list[Any] = [{"label": label, "value": value} for value, label in tabs.items()]
    many = [
        html.H3("Many trees"),
        html.Div(
            [
                entry("trees", "numbers", "Draw trees", "1, 2, 5-7"),
                entry("burn_in", "share", "Burn-in, %", "0"),
            ],
            className="pair",
        ),
        switch("consensus", "Add the majority consensus"),
        html.Div(id="topology-list"),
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
        "trees": [html.Div(id="tree-list"), html.Div(many, id="many", hidden=True), html.Div(id="notes")],
        "conflicts": [html.Div(id="conflict-list")],
        "distances": [html.Div(heat_map, id="heat-box", hidden=True), html.Div(id="distance-list")],
        "options": _options(),
    }
    live: Json = {"role": "alert"}
    return html.Aside(
        [
            dcc.RadioItems(labels, "trees", id="tab", className="tabs"),
            html.Div(id="errors", **live),
            *(
                html.Div(parts, id=f"{name}-panel", className="panel", hidden=name != "trees")
                for name, parts in panels.items()
            ),
        ]
    )


def _options() -> list[Any]:
    tables = {
        "table": ("Table of taxa", "CSV or TSV, for colour strips and display names"),
        "links": ("Host and parasite links", "Pairs or a matrix, for a tanglegram"),
        "leaf_order": ("Order of the taxa", "One name a line"),
        "rename": ("Names to replace", "Two columns: old and new"),
    }
    return [
        html.Div(id="changes"),
        html.H3("Roots"),
        field(
            "Rooting", choice("rooting", {"auto": "Auto", "as-written": "As written", "midpoint": "Midpoint"})
        ),
        entry(
            "outgroup",
            "names",
            "Outgroup",
            "Taxa, separated by commas",
            "Or click a branch and choose Root here.",
        ),
        html.H3("Taxa and branches"),
        field("Draw", choice("taxa", {"all": "All taxa", "common": "Common taxa"})),
        switch("exact_names", "Match names only if spelled exactly alike"),
        switch("contract_zero", "Contract branches of length zero"),
        switch("italic", "Names in italics"),
        html.H3("Layers"),
        field(
            "Place forks by",
            choice("layers", {"clades": "Clades", "lengths": "Lengths", "overview": "Overview"}, "layers"),
        ),
        entry("layers", "count", "Layers in an overview", "3 or more"),
        switch("scale_depths", "With lengths, scale all trees alike"),
        html.H3("Your own data"),
        *(
            upload(kind, icon("plus"), html.Span([title, html.Small(about)]), className="button wide")
            for kind, (title, about) in tables.items()
        ),
    ]


def _examples(examples: list[tuple[Json, Json]]) -> html.Dialog:
    cards = [
        button(
            [html.B(example["title"]), html.Span(example["about"])],
            {"data-close": "", **edits(reset=True, **state)},
            "card",
        )
        for example, state in examples
    ]
    return dialog("examples-dialog", "Examples", *cards, html.Small("Undo brings your own trees back."))


def _paste() -> html.Dialog:
    box = dcc.Textarea(id="paste-text", placeholder="((A,B),(C,D));\n(((A,B),C),D);", spellCheck=False)
    add = button("Add trees", {"data-close": ""}, "primary", id="paste-add")
    return dialog("paste-dialog", "Paste trees", html.Label([html.Small("Newick or NEXUS"), box]), add)


def _help() -> html.Dialog:
    signs = {
        "bundle": (
            "Each colour is one tree.",
            "Roots are on the left and taxa on the right. Where trees agree, they run side by side.",
        ),
        "ring": (
            "A ring is a conflict crossing.",
            "A branch there starts or ends at a clade that the other tree contradicts. Hover to see why.",
        ),
        "plain": (
            "Other crossings mean nothing.",
            "Even identical trees cross at each fork. Only “0 incompatible clades” says that they agree.",
        ),
        "moved": (
            "An arc joins the rows of a moved taxon.",
            "The trees put it in places so different that it needs a second row, named in its tree’s colour.",
        ),
        "fold": (
            "A triangle is a folded clade.",
            "It is red where the trees differ inside. Click it to open it.",
        ),
    }
    return dialog(
        "help-dialog",
        "How to read this picture",
        *(
            html.Div(
                [html.I(className=f"sketch {name}"), html.P([html.B(lead), " ", text])], className="sign"
            )
            for name, (lead, text) in signs.items()
        ),
        html.P([html.B("Optimal"), f" is a proof that {BY_NAME['overlay'].optimal_means}."]),
        html.P(
            [
                html.B("Drag a root"),
                " to reorder the trees. Scroll to zoom, with Shift to zoom sideways, and drag to pan. Click "
                "a branch or a name for more. From the keyboard: the arrows move a root or the picture, "
                "/ finds a taxon, and Ctrl+Z undoes.",
            ]
        ),
    )
