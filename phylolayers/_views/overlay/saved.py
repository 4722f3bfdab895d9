"""An overlay as JSON."""

import numpy as np

from ..._layout.layered import LayeredTree
from ..._layout.tracks import Tracks
from ..._stored.layout import common_from, common_json
from ..._stored.trees import Json, tree_from, tree_json
from .layout import Overlay

_LINES = ("branch", "layer", "y")


def overlay_json(layout: Overlay) -> Json:
    return {
        "view": "overlay",
        "solver": layout.solver,
        "crossings": layout.crossings,
        "conflict_crossings": layout.conflict_crossings,
        **common_json(layout),
        "root_order_is": layout.order,
        "rows": layout.rows,
        "x": layout.x.tolist(),
        "trees": [
            _placed_json(*parts) for parts in zip(layout.numbers, layout.layered, layout.ys, strict=True)
        ],
    } | _tracks_json(layout)


def _tracks_json(layout: Overlay) -> Json:
    if not layout.tracks:
        return {}
    lines = {key: getattr(layout.tracks, key).tolist() for key in _LINES}
    return {"depths": [depth.tolist() for depth in layout.depths], "lines": lines}


def _placed_json(number: int, layered: LayeredTree, ys: np.ndarray) -> Json:
    about, y, first = tree_json(layered.tree), ys.tolist(), layered.first.tolist()
    parent, taxon, support = about.pop("parent"), about.pop("taxon"), layered.tree.support
    about.pop("support", None)
    nodes = [
        {
            "parent": parent[node] if node else None,
            "taxon": taxon[node],
            "support": support[node],
            "layer": layer,
            "y": y[first[node] : first[node + 1]],
        }
        for node, layer in enumerate(layered.layer.tolist())
    ]
    return {
        "number": number,
        **about,
        "nodes": nodes,
        "tips": None if layered.tips is None else layered.tips.tolist(),
    }


def overlay_from(saved: Json) -> Overlay:
    layered, ys = zip(*(_placed_from(tree, len(saved["x"])) for tree in saved["trees"]), strict=True)
    return Overlay(
        numbers=tuple(tree["number"] for tree in saved["trees"]),
        trees=tuple(own.tree for own in layered),
        layered=layered,
        ys=ys,
        x=np.array(saved["x"], dtype=float),
        tracks=Tracks(layered, *(np.array(saved["lines"][key]) for key in _LINES))
        if "lines" in saved
        else None,
        depths=tuple(np.array(depth, dtype=float) for depth in saved.get("depths", ())),
        rows=tuple(saved["rows"]),
        crossings=saved["crossings"],
        solver=saved["solver"],
        order=saved["root_order_is"],
        **common_from(saved),
    )


def _placed_from(saved: Json, layers: int) -> tuple[LayeredTree, np.ndarray]:
    nodes = saved["nodes"]
    columns = {key: [node[key] for node in nodes] for key in ("parent", "taxon", "support", "layer")}
    tree = tree_from({**saved, **columns, "parent": [-1, *columns["parent"][1:]]})
    rows = np.array([round(node["y"][0]) for node in nodes if node["taxon"] is not None])
    tips = saved["tips"] and np.array(saved["tips"])
    layered = LayeredTree(tree, np.array(columns["layer"]), layers, rows, tips)
    if np.diff(layered.first).tolist() != [len(node["y"]) for node in nodes]:
        raise ValueError("a branch skips a layer")
    return layered, np.array([y for node in nodes for y in node["y"]], dtype=float)
