"""The panel of options."""

from typing import Any

from dash import html

from .._prepare.traits import traits_in
from .._render.strips import annotations
from .._study import Study
from . import tree_panel
from .controls import button, choice, entry, field, icon, switch, upload
from .state import Json, State, edits

_MOST_SUGGESTED = 2000  # taxa
_TABLES = {
    "table": ("Table of taxa", "CSV, TSV or Excel, for colour strips, groups and display names"),
    "links": ("Host and parasite links", "Pairs or a matrix, for a tanglegram"),
    "leaf_order": ("Order of the taxa", "One name a line"),
    "rename": ("Names to replace", "A column of old names, and one of new"),
}


def layout() -> list[Any]:
    rootings = {"auto": "Auto", "as-written": "As written", "midpoint": "Midpoint"}
    layers = {"clades": "Clades", "lengths": "Lengths", "overview": "Overview"}
    hint = "Or a value of your table. Or click a branch and choose Root here."
    return [
        html.Div(id="changes"),
        html.H3("Show"),
        switch("supports", "Supports"),
        switch("numbers", "Numbers of the differences"),
        switch("marks", "All crossings", "marks"),
        switch("italic", "Names in italics"),
        html.Div(id="grouping"),
        html.H3("Roots"),
        field("Rooting", choice("rooting", rootings)),
        entry("outgroup", "names", "Outgroup", "Taxa, separated by commas", hint, list="taxon-names"),
        html.Datalist(id="taxon-names"),
        html.H3("Taxa and branches"),
        field("Draw", choice("taxa", {"all": "All taxa", "common": "Common taxa"})),
        switch("exact_names", "Match names only if spelled exactly alike"),
        switch("contract_zero", "Contract branches of length zero"),
        entry("support_scale", "scale", "Full support is", "auto", "Such as the number of replicates."),
        html.H3("Layers"),
        field("Place forks by", choice("layers", layers, "layers")),
        entry("layers", "count", "Layers in an overview", "3 or more"),
        field(
            "Scale lengths alike", choice("scale_depths", {"auto": "Auto", "yes": "Yes", "no": "No"}, "maybe")
        ),
        html.H3("Your own data"),
        *(
            upload(kind, icon("plus"), html.Span([title, html.Small(about)]), className="button wide")
            for kind, (title, about) in _TABLES.items()
        ),
    ]


def filled(state: State, study: Study | None) -> dict[str, Json]:
    taxa = sorted(study.comparison.trees[0].taxa) if study else []
    suggested = taxa if len(taxa) <= _MOST_SUGGESTED else []
    return {
        "changes": {"children": tree_panel.changes(state)},
        "grouping": {"children": grouping(study) if study else []},
        "taxon-names": {"data-names": "\n".join(suggested)},
    }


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
        ],
        "Colour strips": [
            chip(own, own in drawn, style={"strips": toggled(own)})
            for own in columns
            if own in drawn or not traits.varies(own)
        ],
        "Names from": [
            chip(own, on, style={"names_from": None if on else own})
            for own in columns
            if (on := own == traits.name_column) or traits.could_name(own)
        ],
    }
    return [field(title, html.Div(own)) for title, own in chips.items() if columns and own]
