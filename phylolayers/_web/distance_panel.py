"""The panel of distances, and the heat map of many trees."""

from collections.abc import Sequence
from html import escape
from typing import Any

from dash import html

from .._findings.distances import Distance, distances
from .._findings.likeness import PATHS, SPLITS, likeness
from .._findings.topologies import HeatMap
from .._messages.findings import Change
from .._messages.words import listed
from .._render.palette import pens
from .._report import likeness as said
from .._report.finding_cards import who
from .._study import Study
from .._trees.tree import Tree
from .answer_panel import component
from .controls import button
from .state import Json, doing

_HEAT_MAP_FROM = 6  # trees
_MATRIX_FROM = 4  # drawn trees
_MOST_NAMED = 35  # trees
_LONGEST_TICK = 12  # characters


def shows_heat_map(study: Study) -> bool:
    """It is for trees that are not all in the matrix of the drawn ones."""
    count = len(study.inputs.trees)
    return count >= _HEAT_MAP_FROM and len(study.roles.picked) < count


def has_distances(study: Study) -> bool:
    return shows_heat_map(study) or (bool(study.roles.picked) and not study.comparison.links)


def distance_list(study: Study) -> list[Any]:
    roles = study.roles
    if study.comparison.links or not roles.picked:
        return []
    pairs = distances(study.comparison)
    has_paths = any(pair.path_correlation is not None for pair in pairs)
    measures = [PATHS, SPLITS] if has_paths else [SPLITS]
    table = _table(study, pairs, has_paths)
    if len(roles.picked) < _MATRIX_FROM or study.options.branch or study.options.open_window:
        return [html.H3("Robinson-Foulds distances"), *table]
    matrices = [part for measure in measures for part in _matrix(study, measure)]
    return [*matrices, html.Details([html.Summary("Every pair, with its counts"), *table])]


def _table(study: Study, pairs: Sequence[Distance], has_paths: bool) -> list[Any]:
    roles, pen = study.roles, pens(study.roles.picked, study.style)

    def cell(plain: int, normalised: float) -> html.Td:
        return html.Td([html.B(f"{plain:,}"), html.Small(f" {normalised:.2f}")])

    lines = []
    titles = ["Common taxa", "Unrooted", "Rooted", *["Paths"] * has_paths]
    for distance in pairs:
        pair = [component(who(roles.pictured[number].name, pen[number][0])) for number in distance.trees]
        cells = [
            html.Td(f"{distance.common_taxa:,}"),
            cell(distance.rf, distance.normalised_rf),
            cell(distance.rooted_rf, distance.normalised_rooted_rf),
            html.Td("–" if distance.path_correlation is None else f"{distance.path_correlation:.2f}"),
        ]
        lines += [html.Tr(html.Td(pair, colSpan=len(titles))), html.Tr(cells[: len(titles)])]
    about = (
        "On the taxa that both trees have. Unrooted counts the splits that only one tree has; rooted, the "
        "clades. The small number is normalised: 0 for the same tree, 1 for nothing in common."
    ) + " Paths is the correlation of the path lengths between taxa." * has_paths
    head = html.Tr([html.Th(title) for title in titles])
    return [html.Table([html.Thead(head), html.Tbody(lines)]), html.Small(about)]


def _matrix(study: Study, measure: str) -> list[Any]:
    comparison = study.comparison
    found, order = likeness(comparison, measure), likeness(comparison).order
    names = [tree.name for tree in comparison.trees]
    # Names from one file differ only in their last words.
    stems = {own.rpartition(" ")[0] for own in names}
    shared = names[0].rfind(" ") + 1 if len(stems) == 1 and len(names[0]) > _LONGEST_TICK else 0

    def cell(one: int, other: int) -> Any:
        text, fill, ink = said.cell(found, one, other)
        look = {"background": fill, "color": ink}
        if one == other:
            return html.Span(style=look)
        opens, title = doing(said.opening(comparison, [one, other])), listed([names[one], names[other]])
        return button(
            text.replace("0.", "."), opens, title=f"{title}: {text}. Click to draw them", style=look
        )

    cells: list[Any] = [
        html.Span(),
        *(html.B(names[at][shared:], className="upright", title=names[at]) for at in order),
    ]
    for one in order:
        cells += [html.B(names[one][shared:], title=names[one]), *(cell(one, other) for other in order)]
    change = Change({"view": "tanglegram", "matrix": measure, "difference": None})
    head = [html.B(said.TITLES[measure]), button("As a figure", doing(change), "small")]
    return [
        html.Div(head, className="list-head"),
        html.Div(cells, className="matrix", style={"--count": len(order)}),
        html.Small(said.MEANINGS[measure]),
    ]


def heat_figure(heat_map: HeatMap, drawn: Sequence[int], trees: Sequence[Tree]) -> Json:
    numbers = [str(number) for number in heat_map.numbers]
    marked = [str(number) for number in drawn if number in heat_map.numbers]
    names = [trees[number - 1].name for number in heat_map.numbers]
    named = len(numbers) <= _MOST_NAMED
    axis: Json = {"type": "category", "showticklabels": named, "ticks": "", "showgrid": False}
    if named:
        # Names from one file differ only at their ends. Plotly reads markup in text.
        ticks = [own if len(own) <= _LONGEST_TICK else "…" + own[1 - _LONGEST_TICK :] for own in names]
        size = min(10, 210 / max(len(numbers), 1))
        axis |= {
            "tickvals": list(range(len(names))),
            "ticktext": [*map(_plain, ticks)],
            "tickfont": {"size": size},
        }
    else:
        axis["title"] = {"text": "Trees, in clustered order", "standoff": 4}
    pairs = [[_plain(f"{one} and {other}") for other in names] for one in names] if named else None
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
        "hovertemplate": ("%{text}" if named else "Trees %{x} and %{y}") + ": %{z}<extra></extra>",
        "text": pairs,
    }
    rings = {"symbol": "circle-open", "size": 9, "color": "#ffffff", "line": {"width": 2}}
    edge = 72 if named else 20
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
            "xaxis": {**axis, "side": "top", "tickangle": -90, "range": [-0.5, len(numbers) - 0.5]},
            "yaxis": {**axis, "range": [len(numbers) - 0.5, -0.5]},
        },
    }


def _plain(text: str) -> str:
    return escape(text, quote=False)
