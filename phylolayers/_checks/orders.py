"""The orders that answer a problem keep the given ones, and have the crossings that are claimed."""

from collections.abc import Iterable, Mapping
from itertools import chain, combinations, count
from typing import Any

import numpy as np

from .._trees.tree import Ints
from .mistake import Mistake, require


def check_orders(problem: Mapping[str, Any], answer: Mapping[str, Any]) -> None:
    orders, graphs = answer["orders"], problem["graphs"]
    place = dict(zip(chain(*orders), count()))  # counted on through all layers
    layer_at = np.repeat(np.arange(len(orders)), list(map(len, orders)))

    def places(lists: Iterable[Iterable[Any]]) -> Ints:
        try:
            return np.fromiter(map(place.__getitem__, chain.from_iterable(lists)), np.int64)
        except KeyError:
            raise Mistake("a vertex is lost") from None

    given = [places(graph["layers"]) for graph in graphs]
    require(sum(map(len, given)) == len(layer_at), "a vertex is drawn twice")
    for graph, own in zip(graphs, given, strict=True):
        layers = np.repeat(np.arange(len(graph["layers"])), list(map(len, graph["layers"])))
        require((layer_at[own] == layers).all(), "a vertex is on another layer")
        require((np.diff(own) > 0).all(), "a graph crosses itself")
    ends = orders[0] == list(problem["leaves"]) and list(problem.get("top") or orders[-1]) == orders[-1]
    before = all(place[u] < place[v] for u, v in problem.get("before") or ())
    require(ends and before, "a given order is not kept")

    # An edge crosses those of a planar graph that it has ahead of it at one end and not at the other.
    edges = [np.sort(places(graph["edges"]).reshape(-1, 2), axis=0).T for graph in graphs]
    crossings = sum(
        abs(other[0].searchsorted(one[0]) - other[1].searchsorted(one[1])).sum()
        for one, other in combinations(edges, 2)
    )
    counted = answer["lower_bound"] <= answer["crossings"] == crossings
    proof = answer["optimal"] == (answer["lower_bound"] == crossings)
    require(counted and proof, "the orders do not have the crossings that were counted")
