"""The panel of distances, and the heat map of many trees."""

from collections.abc import Sequence
from typing import Any

from dash import html

from .._findings.distances import distances
from .._findings.topologies import HeatMap
from .._render.palette import pens
from .._study import Study
from .controls import message, who
from .state import Json

_MOST_TICKS = 25


def distance_list(study: Study) -> list[Any]:
    if study.comparison.links:
        return [message("Linked trees have different taxa, so they have no distance.")]
    roles = study.roles
    if not roles.picked:
        return []
    pen = pens(roles.picked, study.style)

    def cell(plain: int, normalised: float) -> html.Td:
        return html.Td([html.B(f"{plain:,}"), html.Small(f" {normalised:.2f}")])

    lines = []
    for distance in distances(study.comparison):
        pair = [who(roles.pictured[number].name, pen[number][0]) for number in distance.trees]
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
    title = {"text": "Tree number, in clustered order", "standoff": 4}
    numbered = len(numbers) <= _MOST_TICKS
    axis = {"type": "category", "showticklabels": numbered, "ticks": "", "showgrid": False, "title": title}
    cells = {
        "type": "heatmap",
        "x": numbers,
        "y": numbers,
        "z": heat_map.rf.round(3),
        "colorscale": "Viridis",
        "colorbar": {
            "thickness": 8,
            "orientation": "h",
            "y": -0.02,
            "yanchor": "top",
            "outlinewidth": 0,
            "title": {"text": "Distance: 0 is the same topology", "side": "bottom"},
        },
        "hovertemplate": "Trees %{x} and %{y}: %{z}<extra></extra>",
    }
    rings = {"symbol": "circle-open", "size": 9, "color": "#ffffff", "line": {"width": 2}}
    edge = 40 if numbered else 20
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
            "height": 316,
            "paper_bgcolor": "rgba(0, 0, 0, 0)",
            "margin": {"l": edge, "r": 0, "t": edge + 4, "b": 0},
            "font": {"size": 10},
            "uirevision": len(numbers),
            "xaxis": {**axis, "side": "top", "range": [-0.5, len(numbers) - 0.5]},
            "yaxis": {**axis, "range": [len(numbers) - 0.5, -0.5]},
        },
    }
