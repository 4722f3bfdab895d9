"""The scene of a tanglegram. The last tree faces left, and all others right."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._clades.clades import incompatible
from ..._layout.layers import joint_heights
from ..._messages.words import printable
from ..._options import Style
from ..._render import palette, signs
from ..._render.legend import add_remarks
from ..._render.moved import STAY, Moved
from ..._render.numbering import add_numbers
from ..._render.parts import Row, add_lights_and_legend, add_rows, add_supports, elbows, level_lines
from ..._render.scene import Branches, Dash, Heading, Key, Marks, Scene, Strokes, broken, ease
from ..._render.sheet import names_at_ends
from ..._study import Study
from ..._trees.tree import Floats
from ..dated import add_ages, length_ruler
from .layout import Tanglegram

_STEM = 0.04
_HALO = 3.5  # times the width of a branch


class _LinkPen(NamedTuple):
    kind: str
    colour: str
    dash: Dash = ()


def tanglegram_scene(study: Study, layout: Tanglegram) -> Scene:
    comparison, style = study.comparison, study.style
    scene = Scene(max(len(tree.taxa) for tree in layout.trees), lane_gap=0.13, options=study.options)
    pens = palette.pens(layout.numbers, style)
    moved = study.moved()
    last = len(layout.trees) - 1
    # A tree with fewer taxa spreads them over the same height.
    row_ys = [np.linspace(0, scene.rows - 1, len(tree.taxa)) for tree in layout.trees]
    link_columns, styles = [], _row_styles(study, layout)
    for index, (number, tree, ys) in enumerate(zip(layout.numbers, layout.trees, row_ys, strict=True)):
        mirrored = index == last
        linked = (
            {link[1] for link in layout.links[index - 1]} if mirrored else {a for a, _ in layout.links[index]}
        )
        rows = [Row(taxon, float(y), leader=taxon in linked) for taxon, y in zip(tree.taxa, ys, strict=True)]
        if moved:
            rows = moved.on_rows(rows, number)
        if index:
            link_columns.append(scene.add_column(share=0.6))
        if mirrored:
            add_rows(scene, rows, comparison, styles[index], mirrored=True)
        column = scene.add_column(share=1)
        if not mirrored:
            add_rows(scene, rows, comparison, styles[index])

        to_x = partial(_across, column, mirrored)
        if layout.axis:
            x = to_x(layout.depths[index] / layout.axis.depth)
            root, tips = to_x(np.array([0, 1]))
            scene.rulers.append(length_ruler(study, layout.axis, root, tips, most=3))
        else:
            height = joint_heights([tree])[0]
            x = to_x(1 - height / max(height[0], 1))
        edge = column - 1 if mirrored else column + 2
        if layout.axis:
            scene.strokes.append(level_lines(f"tips-{number}", x[tree.is_leaf], edge, ys, style))
        else:
            x[tree.is_leaf] = edge
        if 0 < index < last:
            scene.strokes.append(level_lines(f"guides-{number}", np.full(len(ys), column), edge, ys, style))
        scene.trees.append(
            Branches(number, tree, pens[number][0], (), *elbows(tree, x, ys, column + mirrored))
        )
        ink = palette.for_text(pens[number][0])
        scene.headings.append(Heading(column + 0.5, printable(tree.name), ink))
        if style.supports:
            add_supports(scene, scene.trees[-1], range(1, len(tree.parent)), ink, right=not mirrored)

    add_ages(scene, study)
    plain = Key("Link" if comparison.links else "Same taxon", signs.line(palette.toned(palette.FAINT, style)))
    keys = [plain] * add_links(scene, layout, link_columns, moved, style)
    if style.marks != "none" and not comparison.links:
        keys += _add_marks(scene, style, halos=not moved)
    keys += add_numbers(scene, comparison, style)
    if style.supports and scene.supports:
        keys.append(Key("Numbers at forks: support", role="support"))
    add_lights_and_legend(scene, keys, comparison, style)
    scene.legend[0] = []  # the headings name the trees
    if moved:
        scene.legend.insert(2, moved.add_to(scene, on_links=True))
    add_remarks(scene, comparison, *study.drawn_of)
    return scene


def _row_styles(study: Study, layout: Tanglegram) -> list[Style]:
    """Sooner than cut names, say things once. An inner tree is named only if it has a row of its own."""
    style, trees = study.style, layout.trees
    if not names_at_ends(study.comparison, style):
        return [style] * len(trees)
    bare, named = replace(style, strips=("none",), fold_counts=False), {*trees[0].taxa, *trees[-1].taxa}
    inner = [replace(bare, names=False) if named.issuperset(own.taxa) else style for own in trees[1:-1]]
    return [style, *inner, bare]


def _across(column: int, mirrored: bool, share: Floats) -> Floats:
    """Return the x that lies a share of the way from a root to the tips."""
    inside = _STEM + (1 - _STEM) * share
    return column + (1 - inside if mirrored else inside)


def add_links(
    scene: Scene, layout: Tanglegram, columns: Sequence[int], moved: Moved | None, style: Style
) -> bool:
    """Add the links in the colours of their moves, and say whether any is plain.

    Which links cross depends on the layout, so that is never marked.
    """
    used = set()
    t = np.linspace(0, 1, 17 if scene.rows < 2000 else 7)
    plain = _LinkPen("", palette.toned(palette.FAINT, style))
    y_of = [
        dict(zip(own.tree.taxa, own.y[own.first[:-1][own.tree.is_leaf]], strict=True)) for own in scene.trees
    ]
    for index, (column, links) in enumerate(zip(columns, layout.links, strict=True)):
        ordered = sorted((y_of[index][a], y_of[index + 1][b], a) for a, b in links)
        ends = np.array([link[:2] for link in ordered]).reshape(-1, 2)
        pens = [plain] * len(ordered)
        if moved:
            groups = [
                moved.between(layout.numbers[index], layout.numbers[index + 1], label)
                for *_, label in ordered
            ]
            pens = [plain if group == STAY else _LinkPen("-moved", *moved.pen(group)) for group in groups]
        used.update(pens)
        for rank, pen in enumerate(sorted(set(pens))):
            part = ends[[own == pen for own in pens]]
            x, y = np.tile(column + t, (len(part), 1)), part[:, :1] + np.diff(part) * ease(t)
            name = f"links-{index + 1}" + (f"{pen.kind}-{rank}" if pen.kind else "")
            scene.strokes.append(
                Strokes(name, broken(x), broken(y), pen.colour, 1 if pen.kind else 0.7, pen.dash)
            )
    return plain in used


def _add_marks(scene: Scene, style: Style, halos: bool) -> list[Key]:
    """Ring the forks whose clade a neighbouring tree contradicts, and with `halos` light their branches."""
    colour = palette.conflict_colour(style)
    found = []
    for index, branches in enumerate(scene.trees):
        rival = np.full(len(branches.tree.parent), -1)
        for other in (index - 1, index + 1):
            if 0 <= other < len(scene.trees):
                rival[incompatible(branches.tree, scene.trees[other].tree)] = other
        nodes = np.flatnonzero(rival >= 0)
        if halos and len(nodes):
            name = f"contradicted-{branches.number}"
            scene.strokes.append(Strokes(name, *branches.paths(nodes), palette.tint(colour), _HALO))
        about = np.column_stack([np.full_like(nodes, index), nodes, rival[nodes]])
        found.append((branches.x[branches.first[nodes]], branches.y[branches.first[nodes]], about))
    x, y, about = (np.concatenate(part) for part in zip(*found, strict=True))
    if not len(x):
        return []
    ring = signs.ring(colour)
    scene.marks.append(Marks(True, ring[0], x, y, about))
    who = "the other tree" if len(scene.trees) == 2 else "a neighbouring tree"
    return [Key(f"Clade that {who} contradicts", ring)]
