"""The panel of options."""

from typing import Any

from dash import html

from .._prepare.traits import traits_in
from .._render.strips import annotations
from .._study import Controls, Study
from . import tree_panel
from .answer_panel import view_button
from .controls import button, choice, entry, field, icon, switch, upload
from .state import Json, State, edits

_MOST_SUGGESTED = 2000  # taxa
_TABLES = {
    "table": ("Table of taxa", "CSV, TSV or Excel, for colour strips, groups and display names"),
    "links": ("Host and parasite links", "Pairs or a matrix, for a tanglegram"),
    "leaf_order": ("Order of the taxa", "One name a line"),
    "rename": ("Names to replace", "A column of old names, and one of new"),
    "positions": ("Positions of the windows", "Twisst's table, or BED"),
    "clades": ("Named clades", "DiscoVista's file, or a table whose values name clades"),
    "species": ("Species of the tips", "ASTRAL's map, or any table, for individuals and paralogues"),
}
_OWN = {"hide_below", "strong_support", "cells", "break_axis", "smooth"}
_BY_VIEW = (*_OWN, "supports", "numbers", "marks", "layers")


def layout() -> list[Any]:
    rootings = {"auto": "Auto", "as-written": "As written", "midpoint": "Midpoint"}
    layers = {"clades": "Clades", "lengths": "Lengths", "overview": "Overview"}
    hint = "Or a value of your table. Or click a branch and choose Root here."
    return [
        html.Div(id="changes"),
        html.H3("Show"),
        _of("supports", switch("supports", "Supports")),
        _of("numbers", switch("numbers", "Numbers of the differences")),
        _of("marks", switch("marks", "All crossings", "marks")),
        switch("italic", "Names in italics"),
        _of("hide_below", entry("hide_below", "number", "Hide supports below, %", "0")),
        _of("strong_support", entry("strong_support", "number", "Strong support is from, %", "90")),
        _of(
            "cells",
            field(
                "At each branch", choice("cells", {"auto": "Auto", "no": "Numbers", "yes": "Cells"}, "maybe")
            ),
        ),
        _of("smooth", entry("smooth", "number", "Running mean over, bases", "auto")),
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
        _of(
            "layers",
            html.H3("Layers"),
            field("Place forks by", choice("layers", layers, "layers")),
            entry("layers", "count", "Layers in an overview", "3 or more"),
            field(
                "Scale lengths alike",
                choice("scale_depths", {"auto": "Auto", "yes": "Yes", "no": "No"}, "maybe"),
            ),
        ),
        html.H3("Dated trees"),
        entry("unit", "units", "A length of 1 is", "1 Myr, 100 Myr, years", "Or by tree: 1=100 Myr; 2=1 Myr"),
        entry("youngest_date", "text", "Date of the youngest tip", "2019-07-02, or 66 Ma"),
        _of("break_axis", switch("break_axis", "Shorten a long, empty past")),
        html.H3("Your own data"),
        *(
            upload(kind, icon("plus"), html.Span([title, html.Small(about)]), className="button wide")
            for kind, (title, about) in _TABLES.items()
        ),
    ]


def _of(option: str, *controls: Any) -> html.Div:
    """Wrap the controls of an option that not every view has."""
    return html.Div(controls, id=f"option-{option}", hidden=option in _OWN)


def filled(state: State, study: Study | None) -> dict[str, Json]:
    taxa = sorted(study.comparison.trees[0].taxa) if study else []
    suggested = taxa if len(taxa) <= _MOST_SUGGESTED else []
    controls = study.view.controls if study else Controls("")
    hidden = {own: own in controls.unused or own in _OWN.difference(controls.own) for own in _BY_VIEW}
    return {
        **{f"option-{option}": {"hidden": hides} for option, hides in hidden.items()},
        "changes": {"children": tree_panel.changes(state)},
        "grouping": {"children": [*grouping(study), *_choices(study)] if study else []},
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
