"""The scene of an overlay."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..._layout.coordinates import lane_gap
from ..._options import Style
from ..._render import palette, signs
from ..._render.legend import add_remarks
from ..._render.numbering import add_numbers
from ..._render.parts import Row, add_lights_and_legend, add_rows
from ..._render.scene import DOTTED, Branches, Dash, Key, Scene, Strokes, broken
from ..._render.supports import add_all_supports
from ..._study import Study
from ..._trees.tree import Floats
from ..dated import add_ages, length_ruler
from .bars import Bars, bar_gap, bars
from .curves import Curves, curves
from .layout import Overlay
from .marks import add_marks

_AT_ROW = 0.999  # of the way across the trees' column


def overlay_scene(study: Study, overlay: Overlay) -> Scene:
    comparison, folds, style = study.comparison, study.comparison.folds, study.style
    scene = Scene(len(overlay.rows), lane_gap(len(overlay.numbers)), study.options)
    scene.add_column(share=1)
    pens = palette.pens(overlay.numbers, style)
    moved = study.moved()
    rows = _rows(overlay, pens, style.arcs)
    fold_column = add_rows(scene, moved.on_rows(rows) if moved else rows, comparison, style)

    def to_x(x: Floats) -> Floats:
        # Roots on the last layer have no stem, so leave room for a short one.
        stem = 0.04 * (overlay.layered[0].first[1] == 1)
        return np.asarray(stem + (1 - stem) * (x - overlay.x[-1]) / (overlay.x[0] - overlay.x[-1]))

    lines: Bars | Curves
    leads = False  # whether some tip ends well before its row
    if overlay.tracks:
        lines = bars(overlay.tracks, [to_x(depth) for depth in overlay.depths], bar_gap(study))
    else:
        lines = curves(overlay, to_x(overlay.x), scene.lane_gap)
    for index, (number, layered) in enumerate(zip(overlay.numbers, overlay.layered, strict=True)):
        xs, ys, first = lines.points(index)
        branches = Branches(number, layered.tree, *pens[number], xs, ys, first)
        xs[first[1] - 1] = 0
        leaves = first[np.flatnonzero(layered.tree.is_leaf)]
        tips = xs[leaves] if overlay.tracks else None if layered.tips is None else to_x(layered.tips)
        folded = [label in folds and len(folds[label].taxa) > 1 for label in layered.tree.taxa]
        xs[leaves] = fold_column + np.where(folded, 0.9, 1)
        if tips is not None and (folds or tips.min() < _AT_ROW):
            leads |= tips.min() < _AT_ROW
            branches = _cut_at_tips(scene, branches, tips)
        scene.trees.append(branches)

    add_ages(scene, study)
    keys = add_marks(scene, overlay, lines, style)
    if study.has_moves:
        keys += add_numbers(scene, comparison, style)
    if style.arcs:
        keys += _add_ties(scene, overlay, style)
    if style.supports:
        keys += add_all_supports(scene, style)
    if overlay.axis:
        scene.rulers.append(length_ruler(study, overlay.axis, *to_x(np.array([0, overlay.axis.depth]))))
    if leads:
        keys.append(Key("From a tip to its row", signs.line(palette.toned(palette.FAINT, style), DOTTED)))
    add_lights_and_legend(scene, keys, comparison, style)
    if moved:
        scene.legend.insert(2, moved.add_to(scene))
    add_remarks(scene, comparison, *study.drawn_of)
    return scene


def _rows(overlay: Overlay, pens: dict[int, tuple[str, Dash]], leaders: bool) -> list[Row]:
    """Name the rows. Extra ones take their tree's colour; the one that most trees share stays plain."""
    rows = [Row(label, y) for y, label in enumerate(overlay.rows)]
    moved = set(overlay.moved)
    lanes: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for number, layered in sorted(
        zip(overlay.numbers, overlay.layered, strict=True), key=lambda pair: pair[0]
    ):
        for row in layered.leaf_rows.tolist():
            if overlay.rows[row] in moved:
                lanes[overlay.rows[row]][row].append(number)
    for numbers_on in lanes.values():
        main, second, *_ = sorted(numbers_on, key=lambda row: -len(numbers_on[row]))
        for row, numbers in numbers_on.items():
            plain = row == main and len(numbers) > len(numbers_on[second])
            colour = palette.INK if plain else palette.for_text(pens[numbers[0]][0])
            rows[row] = replace(rows[row], colour=colour, leader=leaders)
    return rows


def _cut_at_tips(scene: Scene, branches: Branches, tips: Floats) -> Branches:
    """End each leaf's branch at its length, and go on to the row with a faint line."""
    leaves = np.flatnonzero(branches.tree.is_leaf)
    limit = np.full(len(branches.first) - 1, np.inf)
    limit[leaves] = tips
    node = np.repeat(np.arange(len(limit)), np.diff(branches.first))
    beyond = branches.x > limit[node] + 1e-9
    # A tip is where its line is level, so it has the y of the next point towards the root.
    inside = np.flatnonzero(~beyond)
    level = branches.y[inside[np.searchsorted(inside, np.arange(len(node)))]]
    faint = replace(branches, x=np.maximum(branches.x, limit[node]), y=np.where(beyond, branches.y, np.nan))
    ends = np.flatnonzero(beyond[:-1] & ~beyond[1:]) + 1
    faint.y[ends] = branches.y[ends]
    colour = palette.between([branches.colour, "#ffffff"], 0.45)
    scene.strokes.append(Strokes(f"tips-{branches.number}", *faint.paths(leaves), colour, 0.6, DOTTED))
    return replace(
        branches, x=np.minimum(branches.x, limit[node]), y=level, leads_to=branches.y[branches.first[:-1]]
    )


def _add_ties(scene: Scene, overlay: Overlay, style: Style) -> list[Key]:
    """Join each extra row to its name's other row by an arc; longer arcs bulge more, so they nest."""
    rows_of = defaultdict(list)
    for row, label in enumerate(overlay.rows):
        rows_of[label].append(row)
    ends = np.array([pair for label in overlay.moved for pair in pairwise(rows_of[label])])
    if not len(ends):
        return []
    column = scene.add_column(em=min(5.0, 1.6 + 0.25 * len(ends)))
    top, span = ends[:, :1], np.diff(ends)
    angle = np.linspace(0, np.pi, 25)
    x = column + 0.95 * (span / max(span.max(), 4)) ** 0.5 * np.sin(angle) ** 0.8
    colour = palette.toned("#8792a2", style)
    scene.strokes.append(
        Strokes("ties", broken(x), broken(top + span * (1 - np.cos(angle)) / 2), colour, 0.5)
    )
    return [Key("Repeated name, which the trees place apart", signs.bow(colour))]
