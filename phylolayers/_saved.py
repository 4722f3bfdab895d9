"""The JSON file of a drawing: its coordinates for other programs, and all that is needed to reopen it.

Every later version must open what this one writes. Add keys freely, with a default for files that lack them;
to change the meaning of one, raise FORMAT and convert the older files here.
"""

import hashlib
import json
import re
from dataclasses import asdict, fields

import numpy as np

from ._errors import InputError
from ._findings.distances import distances
from ._layout.layered import LayeredTree
from ._layout.lengths import Axis
from ._layout.overlay import Overlay
from ._layout.tanglegram import Tanglegram
from ._options import Options, Style
from ._stored.comparison import comparison_from, comparison_json
from ._stored.trees import Json, inputs_from, inputs_json, tree_from, tree_json
from ._study import Study
from ._version import __version__

FORMAT = 1
_MARK = re.compile(r'"program"\s*:\s*"phylolayers"')


def is_saved(data: bytes) -> bool:
    """Tell a saved comparison, even a damaged one, from a file of trees."""
    encoding = json.detect_encoding(data)
    starts = data[:100].decode(encoding, "ignore").lstrip().startswith("{")
    return starts and bool(_MARK.search(data.decode(encoding, "ignore")))


def dumps(study: Study) -> bytes:
    document = {
        "format": FORMAT,
        "program": "phylolayers",
        "version": __version__,
        **layout_json(study.layout),
        "distances": [asdict(distance) for distance in distances(study.comparison)],
        "options": _plain(study.options),
        "style": _plain(study.style),
        "comparison": comparison_json(study.comparison),
        "inputs": inputs_json(study.inputs),
    }
    return encoded({**document, "checksum": _checksum(document)}) + b"\n"


def _checksum(document: Json) -> str:
    return hashlib.sha256(encoded(document, sort_keys=True)).hexdigest()


def loads(data: bytes, file: str) -> Study:
    """Reopen a saved comparison without solving anything."""
    damaged = f"{file}: this saved comparison is damaged: %s. Use another copy, or draw the tree files again."
    try:
        document = json.loads(data)
        version = document["format"]
        if version > FORMAT:
            raise InputError(
                f"{file}: this comparison was saved by a newer phylolayers, in format {version}; this one "
                f"reads up to format {FORMAT}. Upgrade phylolayers."
            )
        if document.pop("checksum") != _checksum(document):
            raise InputError(damaged % "it was changed after it was saved")
        return Study(
            inputs_from(document["inputs"]),
            Options(**document["options"]),
            Style(**document["style"]),
            comparison_from(document["comparison"]),
            layout_from(document),
        )
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(damaged % f"it is cut short or garbled at character {error.pos:,}") from None
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise InputError(damaged % "a part of it is missing or does not fit the rest") from None


def encoded(document: object, sort_keys: bool = False) -> bytes:
    return json.dumps(document, separators=(",", ":"), allow_nan=False, sort_keys=sort_keys).encode()


def _plain(value: Options | Style) -> Json:
    return {field.name: getattr(value, field.name) for field in fields(value)}


def layout_json(layout: Overlay | Tanglegram) -> Json:
    common = {
        "lower_bound": layout.lower_bound,
        "optimal": layout.optimal,
        "cut_short": layout.cut_short,
        "axis": layout.axis and asdict(layout.axis),
        "notes": layout.notes,
        "methods": layout.methods,
    }
    if isinstance(layout, Tanglegram):
        return {
            "view": "tanglegram",
            "link_crossings": layout.crossings,
            **common,
            "orders": [tree.taxa for tree in layout.trees],
            "links": layout.links,
            "numbers": layout.numbers,
            "drawn": [tree_json(tree) for tree in layout.trees],
            "depths": [depth.tolist() for depth in layout.depths],
        }
    return {
        "view": "overlay",
        "solver": layout.solver,
        "crossings": layout.crossings,
        "conflict_crossings": layout.conflict_crossings,
        **common,
        "root_order_is": layout.order,
        "rows": layout.rows,
        "x": layout.x.tolist(),
        "trees": [
            _placed_json(*parts) for parts in zip(layout.numbers, layout.layered, layout.ys, strict=True)
        ],
    }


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


def layout_from(saved: Json) -> Overlay | Tanglegram:
    common = {
        "lower_bound": saved["lower_bound"],
        "cut_short": saved["cut_short"],
        "axis": saved["axis"] and Axis(**saved["axis"]),
        "notes": tuple(saved["notes"]),
        "methods": tuple(saved["methods"]),
    }
    if saved["view"] == "tanglegram":
        return Tanglegram(
            numbers=tuple(saved["numbers"]),
            trees=tuple(map(tree_from, saved["drawn"])),
            links=tuple(tuple(map(tuple, links)) for links in saved["links"]),
            depths=tuple(map(np.array, saved["depths"])),
            crossings=saved["link_crossings"],
            **common,
        )
    layered, ys = zip(*(_placed_from(tree, len(saved["x"])) for tree in saved["trees"]), strict=True)
    overlay = Overlay(
        numbers=tuple(tree["number"] for tree in saved["trees"]),
        layered=layered,
        ys=ys,
        x=np.array(saved["x"], dtype=float),
        rows=tuple(saved["rows"]),
        crossings=saved["crossings"],
        solver=saved["solver"],
        order=saved["root_order_is"],
        **common,
    )
    if not overlay.recounts:
        raise ValueError("the coordinates do not have the stated crossings")
    return overlay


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
