"""The rings and dots at an overlay's crossings."""

import numpy as np

from ..._clades.clades import clashes
from ..._options import Style
from ..._render import palette, signs
from ..._render.scene import Key, Marks, Scene
from ..._system import limits
from ..._trees.tree import Ints
from .bars import Bars
from .curves import Curves
from .layout import Overlay


def add_marks(scene: Scene, overlay: Overlay, lines: Curves | Bars, style: Style) -> list[Key]:
    keys: list[Key] = []
    for conflict in {"none": (), "conflicts": (True,), "all": (False, True)}[style.marks]:
        kind = [runs for runs in overlay.runs if runs.conflict == conflict and runs.count]
        if not kind:
            continue
        every = -(-sum(runs.count for runs in kind) // limits.MARKS)
        text = "Conflict crossing" if conflict else "Other crossing"
        if every > 1:
            scene.notes.append(
                f"{text}s are past the limit of {limits.MARKS:,} marks: 1 in {every} is marked."
            )
        found = []
        for runs in kind:
            (a, b), (own, others) = runs.trees, runs.pairs(every)
            about = _clades_at(overlay, a, own, b, others) if conflict else np.tile([a, 0, b], (len(own), 1))
            found.append((*lines.meeting_points(a, own, b, others), about))
        grey = palette.toned(palette.MUTED, style)
        sign = signs.ring(palette.conflict_colour(style)) if conflict else signs.dot(grey)
        scene.marks.append(Marks(conflict, sign[0], *map(np.concatenate, zip(*found, strict=True))))
        keys.insert(0, Key("The trees conflict here" if conflict else text, sign))
    return keys


def _clades_at(overlay: Overlay, a: int, own: Ints, b: int, others: Ints) -> Ints:
    """Of the four ends of two crossing branches, pick the smallest clade that the other tree contradicts."""
    nodes, sizes = [], []
    for one, vertices, other in ((a, own, b), (b, others, a)):
        layered = overlay.layered[one]
        clash, (start, stop) = clashes(layered.tree, overlay.layered[other].tree), layered.tree.spans
        node = layered.node[vertices]
        upper = layered.node[layered.above(layered.first[node + 1] - 1)]
        nodes.append(node := np.where(clash[node], node, upper))
        sizes.append(np.where(clash[node], stop[node] - start[node], np.inf))
    first = sizes[0] <= sizes[1]
    return np.column_stack([np.where(first, a, b), np.where(first, *nodes), np.where(first, b, a)])
