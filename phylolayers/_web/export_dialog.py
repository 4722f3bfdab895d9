"""The export dialog: print options, a preview of the real output, downloads, and text to copy."""

import base64
from dataclasses import replace
from typing import Any

from dash import dcc, html

from .._errors import InputError, note_of
from .._flags import command_line
from .._report import words
from .._study import Study
from .controls import button, choice, dialog, entry, field, message, switch
from .state import State, edits

FIGURES = {"pdf": "PDF", "svg": "SVG", "png": "PNG", "tiff": "TIFF", "eps": "EPS", "html": "HTML"}
DATA = {"json": "Save comparison", "csv": "Conflicts CSV", "nwk": "Newick", "nex": "NEXUS"}
FILE_NAMES = {"json": "comparison", "csv": "conflicts", "nwk": "trees", "nex": "trees"}
TEXTS = {"caption": "Caption", "methods": "Methods", "command": "Command line"}


def layout() -> html.Dialog:
    def downloads(kinds: dict[str, str], look: str) -> html.Div:
        return html.Div(
            [
                button(text, look=look, id={"download": kind, "from": "dialog"})
                for kind, text in kinds.items()
            ],
            className="row",
        )

    presets = {
        "auto": "Fit",
        "nature-single": "Nature, single",
        "nature-double": "Nature, double",
        "plos": "PLOS",
        "slide": "Slide",
    }
    sizes = {"width_mm": "Width, mm", "height_mm": "Height, mm", "text_pt": "Text, pt", "dpi": "dpi"}
    controls = [
        field("Size", choice("preset", presets)),
        html.Div([entry(name, "number", label, "auto") for name, label in sizes.items()], className="pair"),
        html.Div(
            [
                switch("legend", "Legend"),
                switch("grey", "Greyscale"),
                switch("italic", "Italic names", "twin"),
                switch("outlines", "Text as outlines"),
                switch("pages", "Several PDF pages"),
                dcc.Checklist(
                    [{"label": "Only the visible part", "value": "on"}],
                    [],
                    id="visible-part",
                    className="switch",
                ),
            ],
            className="switches",
        ),
        field("Download the figure", downloads(FIGURES, "primary")),
        field("Download the data", downloads(DATA, "")),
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


def preview(study: Study) -> list[Any]:
    from .._render.printing import preview

    scene = study.scene()
    try:
        image, size, notes = preview(scene, study.style, "pdf" if study.style.pages else "svg")
    except InputError as error:
        offers = [
            button("Fold what agrees", edits(options={"fold": True}), disabled=study.options.fold),
            button("A page as tall as needed", edits(style={"preset": None, "height_mm": None})),
            button("Several PDF pages", edits(style={"pages": True}), disabled=study.style.pages),
        ]
        return [message(note_of(error).cause, "error"), html.Div(offers, className="row")]
    source = "data:image/png;base64," + base64.b64encode(image).decode()
    return [
        html.Div(html.Img(src=source, alt="The figure as it will be printed"), className="paper"),
        html.Small(" ".join([f"{size}.", *scene.notes, *notes])),
    ]


def texts(state: State, study: Study, from_saved: bool) -> list[str]:
    """Return the caption, the methods and the command line."""
    files, tables = (
        [file.name for file in state.files],
        {kind: str(entry["name"]) for kind, entry in state.tables.items()},
    )
    repeatable = not from_saved and all(tables.values()) and not any(file.without for file in state.files)
    if repeatable and "pasted" not in files and len(set(files)) == len(files):
        options = replace(study.options, rename=state.listed("rename"))
        command = command_line(files, "figure.pdf", options, study.style, tables)
    else:
        command = "# Choose Save comparison first, then:\nphylolayers draw comparison.json -o figure.pdf"
    return [
        words.caption(study),
        words.methods(study),
        command,
    ]
