"""The export dialog: print options, a preview of the real output, downloads, and text to copy."""

import base64
import json
from dataclasses import replace
from typing import Any

from dash import dcc, html

from .._messages.notes import InputError, note_of
from .._options.flags import command_line
from .._render.sheet import rows_for_whole_names, rows_on_page
from .._report import words
from .._study import Study
from . import exports
from .controls import button, cause, choice, dialog, download, entry, field, message, offer, remedies, switch
from .options_panel import LABELS
from .state import State, edits
from .uploads import Uploads

_AS_TYPED = ("rename", "outgroup", "drop", "focus", "keep", "clades")  # before a table adds to them
_LONGEST_COMMAND = 4000  # characters, which every shell takes
TEXTS = {"caption": "Caption", "methods": "Methods", "command": "Command line"}
_OF_PRINT = {
    "legend": "Legend",
    "grey": "Greyscale",
    "outlines": "Text as outlines",
    "pages": "Several PDF pages",
}
# The panel of options has these too.
_OF_MARKS = ("italic", "numbers", "conflict_supports", "fold_counts", "arcs", "remarks")
SWITCHES = [*_OF_PRINT, *_OF_MARKS]


def layout() -> html.Dialog:
    presets = {
        "auto": "Any",
        "nature-single": "Nature, single",
        "nature-double": "Nature, double",
        "plos": "PLOS",
        "slide": "Slide",
    }
    sizes = {"width_mm": "Width, mm", "height_mm": "Height, mm", "text_pt": "Text, pt", "dpi": "dpi"}
    visible = dcc.Checklist(
        [{"label": "Only the visible part", "value": "on"}], [], id="visible-part", className="switch"
    )
    controls = [
        field("Size", choice("preset", presets)),
        html.Div([entry(name, "number", label, "auto") for name, label in sizes.items()], className="pair"),
        html.Div(
            [
                *(offer("export", name, switch(name, label)) for name, label in _OF_PRINT.items()),
                *(offer("export", name, switch(name, LABELS[name], "twin")) for name in _OF_MARKS),
                offer("export", "window", visible),
            ],
            className="switches",
        ),
        field(
            "Download the figure",
            html.Div(
                [download(kind.upper(), "primary", kind=kind) for kind in exports.FIGURES], className="row"
            ),
            html.Div(id="for-nature"),
        ),
        field("Download the data", html.Div(id="data-downloads", className="row")),
        html.Div(id="download-error"),
        *(
            html.Details(
                [
                    html.Summary(title),
                    html.Div(
                        [html.P(id=name), dcc.Clipboard(target_id=name, title="Copy")], className="copy"
                    ),
                ]
            )
            for name, title in TEXTS.items()
        ),
    ]
    return dialog(
        "export-dialog",
        "Export",
        html.Div(
            [html.Div(id="preview"), html.Div(controls, className="export-controls")], className="export"
        ),
    )


def windowed(study: Study, window: list[float]) -> Study:
    return replace(study, style=replace(study.style, window=window)) if window else study


def for_nature(study: Study) -> html.Button:
    """Rows that the page holds as they are stay so, since a fit would fold them."""
    style, options, comparison = replace(study.style, preset="nature-double"), study.options, study.comparison
    holds = not study.view.controls.rows or not style.names
    if not (holds or options.fit):
        most = rows_on_page(style, options, comparison)
        holds = study.row_count <= rows_for_whole_names(style, options, comparison, most)
    fitted = edits(style={"preset": style.preset}, options={} if holds else {"fit": "page"})
    return button(
        "PDF fitted to a Nature page", fitted | {"data-download": json.dumps({"kind": "pdf"})}, "link"
    )


def data_buttons(study: Study) -> list[Any]:
    return [download(label, kind=kind) for kind, label in exports.data_kinds(study).items()]


def preview(study: Study) -> list[Any]:
    try:
        image, size, notes = exports.previewed(study, "pdf" if study.style.pages else "svg")
    except InputError as error:
        refusal = note_of(error)
        return [message(refusal.cause, "error"), html.Div(remedies(refusal, "offer"), className="row")]
    source = "data:image/png;base64," + base64.b64encode(image).decode()
    about: list[Any] = [" ".join([f"{size}.", *map(cause, notes)]), " "]
    if study.options.fit != "page" and (study.comparison.set_aside or study.options.fit):
        about.append(button("Fit this page", edits(options={"fit": "page"}), "small"))
    return [
        html.Div(html.Img(src=source, alt="The figure as it will be printed"), className="paper"),
        html.Small(about),
    ]


def texts(state: State, study: Study, uploads: Uploads) -> list[str]:
    """Return the caption, the methods and the command line."""
    paths, tables = uploads.paths(state), uploads.table_paths(state)
    command = ""
    if paths and all(tables.values()):
        typed: dict[str, Any] = {key: state.listed(key) for key in _AS_TYPED}
        options = replace(study.options, **typed)
        command = command_line(paths, "figure.pdf", options, study.style, tables)
    if not 0 < len(command) <= _LONGEST_COMMAND:
        command = "# Choose Save comparison first, then:\nphylolayers draw comparison.json -o figure.pdf"
    return [words.caption(study), words.methods(study), command]
