"""The scene of an overlay."""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from ..._clades.clades import clade_keys
from ..._layout.coordinates import lane_gap
from ..._messages.words import printable
from ..._options import Style
from ..._render import palette, signs
from ..._render.legend import add_remarks
from ..._render.numbering import add_numbers
from ..._render.parts import Row, add_lights_and_legend, add_rows
from ..._render.scene import DOTTED, Branches, Key, Piece, Scene, Strokes, Support, broken
from ..._study import Study
from ..._trees.tree import Floats
from ..._trees.words import support_text
from ..dated import add_ages, length_ruler
from .bars import Bars, bar_gap, bars
from .curves import Curves, curves
from .layout import Overlay
from .marks import add_marks

_AT_ROW = 0.999  # of the way across the trees' column
_LABEL_WIDTH = 0.03  # of that column: forks that are closer have no room for a label each


def overlay_scene(study: Study, overlay: Overlay) -> Scene:
    comparison, folds, style = study.comparison, study.comparison.folds, study.style
    scene = Scene(len(overlay.rows), lane_gap(len(overlay.numbers)), study.options)
    scene.add_column(share=1)
    pens = palette.pens(overlay.numbers, style)
    moved = study.moved()
    rows = _rows(overlay, pens)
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
    keys += _add_ties(scene, overlay, style)
    if style.supports:
        keys += _add_supports(scene, style, bool(overlay.tracks))
    if overlay.axis:
        scene.rulers.append(length_ruler(study, overlay.axis, *to_x(np.array([0, overlay.axis.depth]))))
    if leads:
        keys.append(Key("From a tip to its row", signs.line(palette.toned(palette.FAINT, style), DOTTED)))
    add_lights_and_legend(scene, keys, comparison, style)
    if moved:
        scene.legend.insert(2, moved.add_to(scene))
    add_remarks(scene, comparison, *study.drawn_of)
    return scene


def _rows(overlay: Overlay, pens: dict[int, tuple[str, tuple[float, ...]]]) -> list[Row]:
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
            rows[row] = replace(rows[row], colour=colour, leader=True)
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
    return [Key("Extra row", signs.bow(colour))]


def _add_supports(scene: Scene, style: Style, by_lengths: bool) -> list[Key]:
    """Write one label for each clade: its support in each tree that has one, in the legend's order."""
    forks: dict[int, dict[int, int]] = defaultdict(dict)
    for index, branches in enumerate(scene.trees):
        for node, key in enumerate(clade_keys(branches.tree)):
            if node and not branches.tree.is_leaf[node]:
                forks[key][index] = node
    for nodes in forks.values():
        groups: dict[float, dict[int, int]] = defaultdict(dict)
        for index, x in _label_places(scene, nodes, by_lengths).items():
            groups[x][index] = nodes[index]
        for x, together in groups.items():
            texts = {index: support_text(scene.trees[index].tree, node) for index, node in together.items()}
            if parts := _in_colours(scene, {index: text for index, text in texts.items() if text}, style):
                ys = [float(scene.trees[i].y[scene.trees[i].first[node]]) for i, node in together.items()]
                scene.supports.append(Support(float(x), min(ys), max(ys), parts, right=True))
    if not scene.supports:
        scene.notes.append("These trees have no supports to show.")
        return []
    if style.grey:
        names = ", ".join(f"{_raised(b.number)}{printable(b.tree.name)}" for b in scene.trees)
        return [Key(f"Support in {names}, or the same in all")]
    return [Key("Support in each tree's colour, black if the same in all")]


def _label_places(scene: Scene, nodes: dict[int, int], by_lengths: bool) -> dict[int, float]:
    """Return the x of a clade's label in each tree. Branches that run together share their first fork's."""
    x, y, start = {}, {}, {}
    for index, node in nodes.items():
        branches = scene.trees[index]
        at, end = branches.first[node : node + 2]
        x[index], y[index], start[index] = branches.x[at], branches.y[at], branches.x[end - 1]
    bundle = len(scene.trees) * scene.lane_gap
    for one, other in combinations(sorted(x, key=x.__getitem__), 2) if by_lengths else ():
        off = abs(y[one] - y[other])
        if (off <= bundle and start[other] <= x[one]) or (off <= 1 and x[other] - x[one] <= _LABEL_WIDTH):
            x[other] = min(x[other], x[one])
    return x


def _in_colours(scene: Scene, texts: dict[int, str], style: Style) -> tuple[Piece, ...]:
    """Join the supports of some trees. In grey, each has its tree's number in place of a colour."""
    ink = palette.toned(palette.INK, style)
    if len(texts) == len(scene.trees) and len(set(texts.values())) == 1:
        return ((texts[0], ink),)
    between = " | " if any("/" in text for text in texts.values()) else "/"
    parts = []
    for index, text in texts.items():
        branches = scene.trees[index]
        own = (
            (text + _raised(branches.number), ink)
            if style.grey
            else (text, palette.for_text(branches.colour))
        )
        parts += [own, (between, palette.toned(palette.MUTED, style))]
    return tuple(parts[:-1])


def _raised(number: int) -> str:
    return str(number).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
