"""Problems and answers as JSON documents, in which vertices have names."""

import json
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

import numpy as np

from .budget import UNLIMITED, Budget
from .dispatch import solve
from .problem import Graph, Ints, Problem, Report, SolverError

Name = str | int


@dataclass(frozen=True)
class _Vertex:
    graph: int
    layer: int
    index: int


def solve_named(
    document: object, solver: str = "auto", budget: Budget = UNLIMITED, report: Report | None = None
) -> dict[str, Any]:
    """Answer a problem that has `graphs`, `leaves`, and optionally `top` and `before`."""
    problem, names = parsed(document)
    solution = solve(problem, solver, budget, report)
    orders: list[list[Name]] = [[] for _ in range(max(map(len, names)))]
    for layer, order in enumerate(solution.orders):
        own = [iter(layers[layer] if layer < len(layers) else ()) for layers in names]
        orders[layer] = [next(own[graph]) for graph in order.tolist()]
    return {
        "orders": orders,
        "crossings": solution.crossings,
        "lower_bound": solution.lower_bound,
        "optimal": solution.optimal,
        "solver": solution.solver,
        "cut_short": solution.cut_short,
    }


def parsed(document: object) -> tuple[Problem, list[list[list[Name]]]]:
    """Return the problem on integers, and the names of each graph's vertices, layer by layer."""
    fields = _fields(document, "The problem", ("graphs", "leaves"), ("top", "before"))
    given = [
        _fields(graph, f"Graph {number}", ("layers", "edges"))
        for number, graph in enumerate(_list(fields["graphs"], '"graphs"'), 1)
    ]
    if not given:
        raise SolverError('"graphs" is empty. Give at least one graph.')
    names = [_layers(graph["layers"], number) for number, graph in enumerate(given, 1)]
    vertices: dict[Name, _Vertex] = {}
    for graph, layers in enumerate(names):
        for layer, own in enumerate(layers):
            for index, name in enumerate(own):
                if name in vertices:
                    raise SolverError(
                        f"The vertex {_shown(name)} is in graph {vertices[name].graph + 1} and again in "
                        f"graph {graph + 1}. Give every vertex a name of its own."
                    )
                vertices[name] = _Vertex(graph, layer, index)

    graphs = tuple(_graph(g, names[g], graph["edges"], vertices) for g, graph in enumerate(given))
    leaves = _order(fields["leaves"], '"leaves"', 0, names, vertices)
    top = None
    if fields.get("top") not in (None, []):
        top = _order(fields["top"], '"top"', max(map(len, names)) - 1, names, vertices)
        if max(map(len, names)) == 1 and not np.array_equal(top, leaves):
            raise SolverError('There is only one layer, and "top" contradicts "leaves".')
    before = []
    for u, v in _pairs([] if fields.get("before") is None else fields["before"], '"before"', vertices):
        one, other = vertices[u], vertices[v]
        if one.layer != other.layer:
            raise SolverError(
                f'"before" compares {_shown(u)} on layer {one.layer} with {_shown(v)} on layer '
                f"{other.layer}. Both must be on one layer."
            )
        before.append((one.layer, (one.graph, one.index), (other.graph, other.index)))
    return Problem(graphs, leaves, top, tuple(before)), names


def _layers(value: object, number: int) -> list[list[Name]]:
    layers = _list(value, f'"layers" of graph {number}')
    names = [_names(layer, f"Layer {j} of graph {number}") for j, layer in enumerate(layers)]
    if not any(names):
        raise SolverError(f"Graph {number} has no vertices.")
    return names


def _graph(graph: int, layers: list[list[Name]], edges: object, vertices: dict[Name, _Vertex]) -> Graph:
    height = max(j for j, layer in enumerate(layers, 1) if layer)
    gaps: list[list[tuple[int, int]]] = [[] for _ in range(height - 1)]
    for u, v in _pairs(edges, f'"edges" of graph {graph + 1}', vertices):
        lower, upper = vertices[u], vertices[v]
        if not lower.graph == upper.graph == graph:
            raise SolverError(f"The edge {_shown([u, v])} of graph {graph + 1} ends in another graph.")
        if upper.layer != lower.layer + 1:
            raise SolverError(
                f"The edge {_shown([u, v])} of graph {graph + 1} goes from layer {lower.layer} to layer "
                f"{upper.layer}. An edge joins a layer to the next, lower end first; subdivide longer ones."
            )
        gaps[lower.layer].append((lower.index, upper.index))
    for j, gap in enumerate(gaps):
        gap.sort()
        for edge, following in pairwise(gap):
            if edge == following or edge[1] > following[1]:
                one, other = (_shown([layers[j][u], layers[j + 1][v]]) for u, v in (edge, following))
                if edge == following:
                    raise SolverError(f"Graph {graph + 1} has the edge {one} twice.")
                raise SolverError(
                    f"Graph {graph + 1} is not planar in the given order: the edges {one} and {other} "
                    "cross. List each layer in the graph's planar order."
                )
    return Graph(
        tuple(map(len, layers[:height])),
        tuple(np.array([u for u, _ in gap], dtype=np.int64) for gap in gaps),
        tuple(np.array([v for _, v in gap], dtype=np.int64) for gap in gaps),
    )


def _order(
    value: object, what: str, layer: int, names: list[list[list[Name]]], vertices: dict[Name, _Vertex]
) -> Ints:
    order = _names(value, what)
    seen: set[Name] = set()
    for name in order:
        if name not in vertices or vertices[name].layer != layer:
            raise SolverError(f"{what} has {_shown(name)}, which is no vertex of layer {layer}.")
        if name in seen:
            raise SolverError(f"{what} has {_shown(name)} twice.")
        seen.add(name)
    for name, vertex in vertices.items():
        if vertex.layer == layer and name not in seen:
            raise SolverError(f"{what} lacks {_shown(name)}. It must list all of layer {layer}.")
    taken = [0] * len(names)
    for name in order:
        graph = vertices[name].graph
        if vertices[name].index != taken[graph]:
            raise SolverError(
                f"{what} puts {_shown(name)} ahead of {_shown(names[graph][layer][taken[graph]])}, which "
                f"contradicts the own order of graph {graph + 1}."
            )
        taken[graph] += 1
    return np.array([vertices[name].graph for name in order], dtype=np.int64)


def _pairs(value: object, what: str, vertices: dict[Name, _Vertex]) -> list[list[Name]]:
    pairs = [_names(pair, f"Each entry in {what}") for pair in _list(value, what)]
    for pair in pairs:
        if len(pair) != 2:
            raise SolverError(f"Each entry in {what} must be two vertices, not {_shown(pair)}.")
        for name in pair:
            if name not in vertices:
                raise SolverError(f"{what} has {_shown(name)}, which is on no layer of any graph.")
    return pairs


def _fields(
    value: object, what: str, needed: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, object]:
    keys = " and ".join(map(_shown, needed))
    if not isinstance(value, dict):
        raise SolverError(f"{what} must be an object with {keys}, not {_shown(value)}.")
    for key in needed:
        if key not in value:
            raise SolverError(f"{what} has no {_shown(key)}. It needs {keys}.")
    # Other keys are the user's notes. But a misspelt constraint, ignored, would give a false "optimal".
    for key in value:
        if key not in optional and (meant := get_close_matches(str(key).lower(), optional, cutoff=0.8)):
            raise SolverError(f"{what} has {_shown(key)}. Did you mean {_shown(meant[0])}?")
    return value


def _list(value: object, what: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise SolverError(f"{what} must be a list, not {_shown(value)}.")
    return list(value)


def _names(value: object, what: str) -> list[Name]:
    names = _list(value, what)
    for name in names:
        if type(name) not in (str, int):
            raise SolverError(f"{what} must hold vertex names, as text or whole numbers, not {_shown(name)}.")
    return names


def _shown(value: object) -> str:
    try:
        text = json.dumps(value, ensure_ascii=False, default=repr)
    except (RecursionError, TypeError, ValueError):
        text = f"a {type(value).__name__}"
    return text if len(text) <= 60 else text[:57] + "..."
