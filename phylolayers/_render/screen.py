"""The screen back end: a scene as data for `assets/picture.js`, which draws its visible part with Plotly."""

import base64
import html
import json
from collections import Counter
from dataclasses import asdict
from itertools import groupby
from typing import Any

import numpy as np

from .._messages.words import printable
from .._system.files import shipped
from .._trees.comparison import Comparison
from .._trees.words import clade_names, support_text
from .scene import Branches, Marks, Name, Pie, Scene


def picture(scene: Scene, comparison: Comparison) -> dict[str, Any]:
    return {
        "rows": scene.rows,
        "markScale": scene.mark_scale,
        "laneGap": scene.lane_gap,
        "columns": [asdict(column) for column in scene.columns],
        "trees": [_tree(branches) for branches in scene.trees],
        "folds": [(label, len(fold.taxa)) for label, fold in comparison.folds.items()],
        "sideBySide": len(scene.names) > scene.rows,
        "linked": bool(comparison.links),
        "lit": sorted(scene.lit),
        "strokes": [
            {
                "name": s.name,
                "x": _packed(s.x),
                "y": _packed(s.y),
                "colour": s.colour,
                "width": s.width,
                "dash": s.dash,
            }
            for s in scene.strokes
        ],
        "areas": [
            {
                "x": _packed(a.x),
                "y": _packed(a.y),
                "corners": a.x.shape[1],
                "fill": a.fill,
                "edge": a.edge,
                "over": a.over,
            }
            for a in scene.areas
        ],
        "marks": [_marks(marks) for marks in scene.marks],
        "names": [_names(list(names)) for _, names in groupby(scene.names, key=lambda name: name.column)],
        "supports": [[s.x, s.top, s.bottom, s.pieces, s.right] for s in scene.supports],
        "pies": [{key: getattr(pie, key) for key in Pie.__slots__} for pie in scene.pies],
        "numbers": [[n.number, n.places, n.colour, n.clades] for n in scene.numbers],
        "cuts": [[cut.x, cut.y, cut.colour, cut.words] for cut in scene.cuts],
        "facts": list(scene.facts.items()),
        "remarks": scene.remarks,
        "headings": [asdict(heading) for heading in scene.headings],
        "rulers": [asdict(ruler) for ruler in scene.rulers],
        "legend": [[asdict(key) for key in keys] for keys in scene.legend],
    }


def _packed(values: Any, kind: str = "f4") -> dict[str, str]:
    return {"dtype": kind, "bdata": base64.b64encode(np.asarray(values, dtype="<" + kind).tobytes()).decode()}


def _names(names: list[Name]) -> dict[str, Any]:
    keys = ("y", "text", "taxon", "colour", "italic", "leader", "tags")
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
        "number": branches.number,
        "name": printable(tree.name),
        "colour": branches.colour,
        "dash": branches.dash,
        "x": _packed(branches.x),
        "y": _packed(branches.y),
        "first": _packed(branches.first, "i4"),
        "parent": _packed(tree.parent, "i4"),
        "end": _packed(tree.end, "i4"),
        "start": _packed(tree.spans[0], "i4"),
        "stop": _packed(tree.spans[1], "i4"),
        "differences": _packed(branches.differences, "i4"),
        "taxa": tree.taxa,
        "length": _packed([np.nan if length is None else length for length in tree.length]),
        "support": {
            node: support_text(tree, node) for node, value in enumerate(tree.support) if value is not None
        },
        "cladeName": clade_names(tree),
    }


def _marks(marks: Marks) -> dict[str, Any]:
    return {
        "conflict": marks.conflict,
        "colour": marks.colour,
        "x": _packed(marks.x),
        "y": _packed(marks.y),
        "about": _packed(marks.about, "i4"),
    }


_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none';
 script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
</head>
<body class="standalone">
<p id="summary">{summary}</p>
<div id="figure"></div>
<script>{plotly}</script>
<script>{script}</script>
<script id="picture" type="application/json">{data}</script>
<script>
const data = JSON.parse(document.getElementById("picture").textContent);
const picture = new phylolayers.Picture(document.getElementById("figure"));
picture.show(data);
if (data.window.length) picture.showWindow(data.window);
</script>
</body>
</html>
"""


def standalone(scene: Scene, comparison: Comparison, summary: str, window: tuple[float, ...]) -> bytes:
    """Return one HTML file that needs nothing else."""
    from plotly.offline import get_plotlyjs

    assets = shipped("assets")
    data = json.dumps({**picture(scene, comparison), "window": window}, separators=(",", ":"))
    page = _PAGE.format(
        title=html.escape(" · ".join(printable(branches.tree.name) for branches in scene.trees)),
        summary=html.escape(summary),
        style=(assets / "picture.css").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
        script="\n".join(path.read_text(encoding="utf-8") for path in sorted(assets.glob("picture*.js"))),
        # Without a "<", no name can end the script.
        data=data.replace("<", "\\u003c"),
    )
    return page.encode()
