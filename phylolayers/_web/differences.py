"""The panels that list differences: conflicts, moved taxa and distances."""

from collections.abc import Sequence
from typing import Any

from dash import html

from .._findings.conflicts import Conflict
from .._findings.distances import distances
from .._findings.topologies import HeatMap
from .._layout.wishes import row_finder
from .._render.palette import pens
from .._report.words import nearest_relatives, supported
from .._study import Study
from .._words import counted_taxa, listed
from .controls import button, icon, message, swatch
from .state import Json, edits, picks

MOST_LINES = 100


def _trees(study: Study, trees: Sequence[tuple[int, float | None]]) -> list[html.Span]:
    colours = pens(study.comparison.numbers, study.style)
    names = supported(study.comparison, trees)
    return [
        html.Span([swatch(colours[number][0]), name], className="who")
        for (number, _), name in zip(trees, names, strict=True)
    ]


def _line(label: str, *values: Any) -> html.Span:
    return html.Span([html.Span(label, className="label"), html.Span(list(values))], className="line")


def conflict_list(study: Study, conflicts: Sequence[Conflict]) -> list[Any]:
    if study.comparison.links:
        return [message("Linked trees have different taxa, so they have no clades to compare.")]
    lit = set(study.style.light_clade)
    lines = []
    for rank, conflict in enumerate(conflicts):
        selected = len(lit) == len(conflict.clade) and lit == set(conflict.clade)
        if rank < MOST_LINES or selected:
            facts = [
                html.Span(
                    [html.B(listed(conflict.clade, 3)), html.Small(counted_taxa(len(conflict.clade)))],
                    className="clade",
                ),
                _line("In", *_trees(study, conflict.held_by)),
                _line("Against", *_trees(study, conflict.contradicted_by)),
                _line("At stake", listed(conflict.at_stake, 3)),
            ]
            lines.append(button(facts, picks(kind="line", rank=rank), f"conflict {'selected' * selected}"))
    save = button([icon("download"), "CSV"], look="small", id={"download": "csv", "from": "panel"})
    parts: list[Any] = [html.H3(["Best supported first", save])]
    if not conflicts:
        parts.append(message("The trees agree: no clade of one contradicts another."))
    parts += lines
    if len(conflicts) > MOST_LINES:
        parts.append(html.Small(f"The CSV file has all {len(conflicts):,} clades."))
    moved = _moved(study)
    jump = [html.A("Go to the moved taxa", href="#moved", className="jump")] if moved else []
    return [parts[0], *jump, *parts[1:], *moved]


def _moved(study: Study) -> list[Any]:
    labels = study.layout.moved
    parts: list[Any] = [html.H3("Moved taxa and their nearest relatives", id="moved")] if labels else []
    for label in labels[:MOST_LINES]:
        near = nearest_relatives(study.comparison, label)
        lines = [html.Span([*_trees(study, [(n, None)]), f" {listed(taxa, 2)}"]) for n, taxa in near.items()]
        taxon = study.comparison.folds[label].taxa[0] if label in study.comparison.folds else label
        light = edits(style={"follow": [taxon], "light_rows": None, "light_clade": None}, zoom=[label])
        parts.append(
            button([html.B(label), *lines], light, f"conflict moved {'on' * (taxon in study.style.follow)}")
        )
    if len(labels) > MOST_LINES:
        parts.append(html.Small("The CSV file has them all."))
    return parts


def lighting(study: Study, conflict: Conflict) -> Json:
    """Return the patch that lights a conflict up and zooms to it."""
    label_of = row_finder(study.comparison)
    return {
        "style": {"light_clade": conflict.clade, "light_rows": conflict.at_stake, "follow": None},
        "zoom": list({label_of[taxon]: None for taxon in (*conflict.clade, *conflict.at_stake)}),
        "tab": "conflicts",
    }


def distance_list(study: Study) -> list[Any]:
    if study.comparison.links:
        return [message("Linked trees have different taxa, so they have no distance.")]

    def cell(plain: int, normalised: float) -> html.Td:
        return html.Td([html.B(f"{plain:,}"), html.Small(f" {normalised:.2f}")])

    lines = []
    for distance in distances(study.comparison):
        pair = _trees(study, [(number, None) for number in distance.trees])
        unrooted = cell(distance.rf, distance.normalised_rf)
        rooted = cell(distance.rooted_rf, distance.normalised_rooted_rf)
        lines += [
            html.Tr(html.Td(pair, colSpan=3)),
            html.Tr([html.Td(f"{distance.common_taxa:,}"), unrooted, rooted]),
        ]
    head = html.Tr([html.Th(title) for title in ("Common taxa", "Unrooted", "Rooted")])
    about = (
        "On the taxa that both trees have. Unrooted counts the splits that only one tree has; rooted, the "
        "clades. The small number is normalised: 0 for the same tree, 1 for nothing in common."
    )
    return [
        html.H3("Robinson-Foulds distances"),
        html.Table([html.Thead(head), html.Tbody(lines)]),
        html.Small(about),
    ]


def heat_figure(heat_map: HeatMap, drawn: Sequence[int]) -> Json:
    numbers = [str(number) for number in heat_map.numbers]
    marked = [str(number) for number in drawn if number in heat_map.numbers]
    axis = {"type": "category", "showticklabels": len(numbers) <= 25, "ticks": "", "showgrid": False}
    cells = {
        "type": "heatmap",
        "x": numbers,
        "y": numbers,
        "z": heat_map.rf.round(3),
        "colorscale": "Viridis",
        "colorbar": {"thickness": 8, "orientation": "h", "y": -0.02, "yanchor": "top", "outlinewidth": 0},
        "hovertemplate": "Trees %{x} and %{y}: %{z}<extra></extra>",
    }
    rings = {"symbol": "circle-open", "size": 9, "color": "#ffffff", "line": {"width": 2}}
    edge = 24 if axis["showticklabels"] else 0
    return {
        "data": [
            cells,
            {
                "type": "scatter",
                "mode": "markers",
                "x": marked,
                "y": marked,
                "marker": rings,
                "hoverinfo": "skip",
            },
        ],
        "layout": {
            # The panel's width less a scroll bar. Plotly cannot measure a panel that is still hidden.
            "width": 276,
            "height": 296,
            "paper_bgcolor": "rgba(0, 0, 0, 0)",
            "margin": {"l": edge, "r": 0, "t": edge + 4, "b": 0},
            "font": {"size": 10},
            "uirevision": len(numbers),
            "xaxis": {**axis, "side": "top", "range": [-0.5, len(numbers) - 0.5]},
            "yaxis": {**axis, "range": [len(numbers) - 0.5, -0.5]},
        },
    }
