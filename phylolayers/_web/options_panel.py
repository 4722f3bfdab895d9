"""The panel of options."""

from typing import Any

from dash import html, stringify_id

from .._prepare.traits import traits_in
from .._render.strips import annotations
from .._study import Study
from . import tree_panel
from .acting import acting, is_measured
from .answer_panel import view_button
from .controls import button, choice, control_id, entry, field, icon, offer, switch, upload
from .state import Json, State, edits
from .studies import Shown

_MOST_SUGGESTED = 2000  # taxa
_LAYERS = {"clades": "Clades", "lengths": "Lengths", "overview": "Overview"}
_SWITCHES = {
    "supports": "Supports on all branches",
    "conflict_supports": "Supports at the conflicts",
    "numbers": "Numbers on the marks",
    "italic": "Species in italics",
    "break_axis": "Shorten what squeezes the rest",
}
_RARE_SWITCHES = {
    "names": "Names",
    "fold_counts": "Conflicts in folded rows (≠)",
    "arcs": "Arcs to extra rows",
    "remarks": "Remarks at the foot",
    "exact_names": "Match names only if spelled exactly alike",
    "contract_zero": "Contract branches of length zero",
}
LABELS = _SWITCHES | _RARE_SWITCHES
_TABLES = {
    "table": ("Table of taxa", "CSV, TSV or Excel, for colour strips, groups and display names"),
    "links": ("Host and parasite links", "Pairs or a matrix, for a tanglegram"),
    "clades": ("Named clades", "DiscoVista's file, or a table whose values name clades"),
    "species": ("Species of the tips", "ASTRAL's map, or any table, for individuals and paralogues"),
    "positions": ("Positions of the windows", "Twisst's table, or BED"),
    "leaf_order": ("Order of the taxa", "One name a line"),
    "rename": ("Names to replace", "A column of old names, and one of new"),
}


def _controls() -> list[dict[str, Any]]:
    """Return the controls by their options: what most people look for, and the rest."""
    rootings = {"auto": "Auto", "as-written": "As written", "midpoint": "Midpoint"}
    hint = "Or a value of your table, or click a branch."
    tables = {
        kind: upload(kind, icon("plus"), html.Span([title, html.Small(about)]), className="button wide")
        for kind, (title, about) in _TABLES.items()
    }
    first = {
        "outgroup": entry(
            "outgroup", "names", "Outgroup", "Taxa, separated by commas", hint, list="taxon-names"
        ),
        "layers": field(
            "Place forks by",
            choice("layers", _LAYERS, "layers"),
            entry("layers", "count", "Layers in the overview", "3 or more"),
        ),
        "taxa": field("Compare", choice("taxa", {"all": "All taxa", "common": "Common taxa"})),
        **{name: switch(name, label) for name, label in _SWITCHES.items()},
        "strong_support": entry("strong_support", "number", "Strong support is from, %", "90"),
        "hide_below": entry("hide_below", "number", "Hide supports below, %", "0"),
        "cells": field(
            "At each branch", choice("cells", {"auto": "Auto", "no": "Numbers", "yes": "Cells"}, "maybe")
        ),
        "smooth": entry("smooth", "number", "Running mean over, bases", "auto"),
        "table": tables.pop("table"),
    }
    rest = {
        "unit": entry(
            "unit", "units", "A length of 1 is", "1 Myr, 100 Myr, years", "Or by tree: 1=100 Myr; 2=1 Myr"
        ),
        "youngest_date": entry("youngest_date", "text", "Date of the youngest tip", "2019-07-02, or 66 Ma"),
        "rooting": field("Rooting", choice("rooting", rootings)),
        "scale_depths": field(
            "Scale lengths alike", choice("scale_depths", {"auto": "Auto", "yes": "Yes", "no": "No"}, "maybe")
        ),
        "marks": switch("marks", "All crossings", "marks"),
        **{name: switch(name, label) for name, label in _RARE_SWITCHES.items()},
        "support_scale": entry(
            "support_scale", "scale", "Full support is", "auto", "Such as the number of replicates."
        ),
        **tables,
    }
    return [first, rest]


NAMES = [name for part in _controls() for name in part]


def layout() -> list[Any]:
    first, rest = ([offer("option", *own) for own in part.items()] for part in _controls())
    return [
        html.Div(id="changes"),
        *first,
        html.Div(id="grouping"),
        html.Details([html.Summary("More options"), *rest], id="more-options"),
        html.Datalist(id="taxon-names"),
    ]


def filled(state: State, shown: Shown | None) -> dict[str, Json]:
    study = shown.study if shown else None
    taxa = sorted(study.comparison.trees[0].taxa) if study else []
    suggested = taxa if len(taxa) <= _MOST_SUGGESTED else []
    acts = acting(state, shown, NAMES)
    offered = not study or is_measured(study) or study.options.layers == "lengths"
    layers = [{"label": text, "value": key} for key, text in _LAYERS.items() if offered or key != "lengths"]
    return {
        **{f"option-{name}": {"hidden": name not in acts} for name in NAMES},
        **({"more-options": {"open": True}} if "youngest_date" in acts and study else {}),
        stringify_id(control_id("layers", "layers")): {"options": layers},
        "changes": {"children": tree_panel.changes(state)},
        "grouping": {"children": [*_choices(study), *grouping(study)] if study else []},
        "taxon-names": {"data-names": "\n".join(suggested)},
    }


def _choices(study: Study) -> list[Any]:
    return [
        field(title, html.Div([view_button(own, "chip") for own in buttons]))
        for title, buttons in study.view.choices(study)
    ]


def grouping(study: Study) -> list[Any]:
    """Offer each column of the table, or of the tips, for groups, strips and names."""
    traits = traits_in(study.comparison, study.style)
    columns = list(filter(None, traits.columns))
    drawn = [strip.title for strip in annotations(study.comparison, study.style).strips]

    def chip(text: str, on: bool, **patch: Json) -> Any:
        return button(text, edits(**patch), "chip on" if on else "chip")

    def toggled(column: str) -> list[str]:
        return [own for own in columns if (own in drawn) != (own == column)] or ["none"]

    chips = {
        "Group the rows by": [
            chip(own or "nothing", own == study.options.group_by, options={"group_by": own or None})
            for own in ["", *columns]
            if not study.is_part
        ],
        "Colour strips": [
            chip(own, own in drawn, style={"strips": toggled(own)})
            for own in columns
            if (own in drawn or not traits.varies(own)) and "strips" not in study.view.controls.unused
        ],
        "Names from": [
            chip(own, on, style={"names_from": "" if on else own})
            for own in columns
            if (on := own == traits.name_column) or traits.could_name(own)
            if study.style.names
        ],
    }
    offered = columns and study.view.controls.rows
    return [field(title, html.Div(own)) for title, own in chips.items() if offered and own]
