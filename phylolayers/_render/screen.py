"""The screen back end: a scene as data for `assets/picture.js`, which draws its visible part with Plotly."""

import base64
from collections import Counter
from dataclasses import fields
from itertools import groupby
from typing import Any

import numpy as np

from .._messages.words import printable
from .._trees.comparison import Comparison
from .._trees.words import clade_names, support_text
from . import palette, pies
from .chain import ChainScene, MatrixScene
from .scene import DOTTED, Branches, Name, Scene, Sign
from .typesetting import TAG_GAP


def picture(scene: Scene, comparison: Comparison) -> dict[str, Any]:
    signs = {sign: index for index, sign in enumerate(dict.fromkeys(s.sign for s in scene.symbols))}
    plain = ("columns", "strokes", "areas", "pies", "callouts", "headings", "rulers")
    return {
        **{key: [_fields(item) for item in getattr(scene, key)] for key in plain},
        "rows": scene.rows,
        "grid": scene.grid and _fields(scene.grid),
        "tracks": scene.tracks
        and _fields(scene.tracks) | {"insets": list(map(_shapes, scene.tracks.insets))},
        "scale": scene.scale,
        "upright": scene.upright and _fields(scene.upright),
        "leastRow": scene.least_row,
        "stripe": palette.STRIPE,
        "ink": palette.INK,
        "markScale": scene.mark_scale,
        "laneGap": scene.lane_gap,
        "weight": scene.weight,
        "pieHeight": scene.pie_height,
        "leastPie": pies.SMALLEST,
        "tagGap": TAG_GAP,
        "muted": palette.MUTED,
        "leader": {"colour": palette.FAINT, "dash": DOTTED},
        "trees": [_tree(branches) for branches in scene.trees],
        "folds": [(label, len(fold.taxa)) for label, fold in comparison.folds.items()],
        "sideBySide": len(scene.names) > scene.rows,
        "gaps": scene.gaps if isinstance(scene, ChainScene) else None,
        "opensCells": isinstance(scene, MatrixScene),
        "linked": bool(comparison.links),
        "lit": sorted(scene.lit),
        "marks": [_fields(marks) | {"shape": marks.shape._asdict()} for marks in scene.marks],
        "names": [_names(list(names)) for _, names in groupby(scene.names, key=lambda name: name.column)],
        "supports": [[s.x, s.top, s.bottom, s.pieces, s.right, s.along] for s in scene.supports],
        "numbers": [[n.number, n.places, n.colour, n.clades] for n in scene.numbers],
        "signs": [_shapes(sign) for sign in signs],
        "symbols": [_fields(symbol) | {"sign": signs[symbol.sign]} for symbol in scene.symbols],
        "facts": list(scene.facts.items()),
        "remarks": scene.remarks,
        "legend": [[_fields(key) | {"sign": _shapes(key.sign)} for key in keys] for keys in scene.legend],
    }


def _fields(item: Any, without: tuple[str, ...] = ()) -> dict[str, Any]:
    values = {field.name: getattr(item, field.name) for field in fields(item) if field.name not in without}
    return {key: _packed(value) if isinstance(value, np.ndarray) else value for key, value in values.items()}


def _shapes(sign: Sign) -> list[dict[str, Any]]:
    return [shape._asdict() for shape in sign]


def _packed(values: Any) -> dict[str, Any]:
    array = np.asarray(values)
    kind = "i4" if array.dtype.kind == "i" else "f4"
    data = base64.b64encode(array.astype("<" + kind).tobytes()).decode()
    return {"dtype": kind, "bdata": data, "columns": array.shape[-1]}


def _names(names: list[Name]) -> dict[str, Any]:
    keys = (
        "y",
        "text",
        "taxon",
        "colour",
        "italic",
        "leader",
        "tags",
        *(("x", "indent") if names[0].x is not None else ()),
    )
    rows = Counter(name.taxon for name in names)
    return {
        "column": names[0].column,
        "right": names[0].right,
        "moved": [rows[name.taxon] > 1 for name in names],
        **{key: [getattr(name, key) for name in names] for key in keys},
    }


def _tree(branches: Branches) -> dict[str, Any]:
    tree = branches.tree
    return {
        **_fields(branches, without=("tree", "leads_to")),
        "name": printable(tree.name),
        "parent": _packed(tree.parent),
        "end": _packed(tree.end),
        "start": _packed(tree.spans[0]),
        "stop": _packed(tree.spans[1]),
        "taxa": tree.taxa,
        "length": _packed([np.nan if length is None else length for length in tree.length]),
        "support": {
            node: support_text(tree, node) for node, value in enumerate(tree.support) if value is not None
        },
        "cladeName": clade_names(tree),
    }
