"""The search for taxa."""

from typing import Any

from dash import html

from .._folding.where import whereabouts
from .._layout.wishes import row_finder
from .._prepare.names import plain
from .._render.strips import annotations
from .._study import Study
from .._words import listed
from .controls import button
from .state import edits, picks

_MOST_FOUND = 12


def found(study: Study, text: str) -> list[Any]:
    """List the taxa whose names, or display names, hold the text, and say where each is."""
    wanted = plain(text).casefold()
    if not wanted:
        return []
    label_of = row_finder(study.comparison)
    shown_as = annotations(study.comparison, study.style).names
    spelled = {
        taxon: plain(f"{taxon} {shown_as.get(taxon, '')}").casefold()
        for taxon in {taxon for tree in study.comparison.trees for taxon in tree.taxa}
    }
    taxa = sorted(
        (t for t, name in spelled.items() if wanted in name),
        key=lambda t: (not spelled[t].startswith(wanted), t),
    )
    lines = [
        _line(study, taxon, shown_as.get(taxon, taxon), label_of.get(taxon)) for taxon in taxa[:_MOST_FOUND]
    ]
    if len(taxa) > _MOST_FOUND:
        lines.append(html.Small(f"and {len(taxa) - _MOST_FOUND:,} more"))
    if study.options.only or study.options.focus:
        lines.append(button("Look in the whole trees", edits(back=0, options={"only": None, "focus": None})))
    return lines or [html.Small("No drawn tree has such a taxon.")]


def _line(study: Study, taxon: str, name: str, label: str | None) -> Any:
    # A followed taxon is never set aside, so following one brings it into the picture.
    light = edits(style={"follow": [taxon], "light_rows": None, "light_clade": None}, zoom=[label or taxon])
    if label is None:
        place = whereabouts(study.comparison, taxon)
        near = listed(dict.fromkeys(place.near.values()), 2) if place else ""
        where = html.Small(f" is set aside, near {near}" if near else " is set aside")
        return html.Div(button([name, where], light), className="result")
    inside = html.Small(f" in {label}") if label != taxon else None
    more = button("…", picks(kind="name", ends=[label, label]), "more", f"More for {taxon}")
    return html.Div([button([name, inside], light), more], className="result")
