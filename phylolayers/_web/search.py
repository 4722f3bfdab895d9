"""The search for taxa."""

from typing import Any

from dash import html

from .._folding.where import whereabouts
from .._layout.wishes import row_finder
from .._messages.words import listed
from .._prepare.names import plain
from .._prepare.traits import traits_in
from .._render.remembering import remembered
from .._render.strips import annotations
from .._study import Study
from .controls import button
from .state import edits, picks

_MOST_FOUND = 12


def matching(study: Study, text: str) -> dict[str, str] | None:
    """Return the taxa that the text finds, each with its value in the table if only that holds the text.

    No text gives None.
    """
    if not (wanted := _simple(text)):
        return None
    comparison = study.comparison
    everyone = {taxon for tree in comparison.trees for taxon in tree.taxa}
    table = study.style.table, study.style.ignore_case
    taxa: dict[str, str] = {}
    columns = remembered(comparison, "columns", table, lambda: traits_in(comparison, study.style).columns)
    for column in columns.values():
        values = {value for value in set(column.values()) if wanted in _simple(value)}
        taxa |= {taxon: value for taxon, value in column.items() if value in values}
    return taxa | {taxon: "" for taxon in everyone if wanted in _simple(taxon)}


def _simple(text: str) -> str:
    return plain(text).casefold()


def found(study: Study, text: str) -> list[Any]:
    """List the folded rows and the taxa that the text finds, and say where each taxon is."""
    if (values := matching(study, text)) is None:
        return []
    wanted, label_of = _simple(text), row_finder(study.comparison)
    shown_as = annotations(study.comparison, study.style).names
    names = {taxon: shown_as.get(taxon, taxon) for taxon in values}
    taxa = sorted(names, key=lambda taxon: (not _simple(names[taxon]).startswith(wanted), names[taxon]))
    # A row that is named after one of its taxa is found through that taxon.
    rows = [
        label
        for label, fold in study.comparison.folds.items()
        if wanted in _simple(fold.name) and not any(values.get(taxon) == "" for taxon in fold.taxa)
    ]
    lines = [_row(study, label) for label in rows[:_MOST_FOUND]]
    for taxon in taxa[: _MOST_FOUND - len(lines)]:
        name = names[taxon] if values[taxon] in ("", names[taxon]) else f"{names[taxon]} ({values[taxon]})"
        lines.append(_line(study, taxon, name, label_of.get(taxon)))
    if more := len(rows) + len(taxa) - len(lines):
        lines.append(html.Small(f"and {more:,} more"))
    if study.options.only or study.options.focus:
        lines.append(button("Look in the whole trees", edits(back=0, options={"only": None, "focus": None})))
    return lines or [html.Small("No drawn tree has such a taxon.")]


def _row(study: Study, label: str) -> Any:
    style = {"light_rows": study.comparison.folds[label].taxa[:1], "follow": None, "light_clade": None}
    more = button("…", picks(kind="name", ends=[label, label]), "more", f"More for {label}")
    return html.Div([button(label, edits(style=style, zoom=[label])), more], className="result")


def _line(study: Study, taxon: str, name: str, label: str | None) -> Any:
    # A followed taxon is never set aside, so following one brings it into the picture.
    light = edits(style={"follow": [taxon], "light_rows": None, "light_clade": None}, zoom=[label or taxon])
    if label is None:
        near = listed(dict.fromkeys(whereabouts(study.comparison, taxon)), 2)
        where = html.Small(f" is set aside, near {near}" if near else " is set aside")
        return html.Div(button([name, where], light), className="result")
    inside = html.Small(f" in {label}") if label != taxon else None
    more = button("…", picks(kind="name", ends=[label, label]), "more", f"More for {taxon}")
    return html.Div([button([name, inside], light), more], className="result")
