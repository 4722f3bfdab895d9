"""The scene of one rectangular tree, with its names, folds, strips and lit paths."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..._messages.words import counted, counted_taxa
from ..._options import Options, Style
from ..._render import palette, signs
from ..._render.parts import Row, add_lights_and_legend, add_rows, elbows, level_lines, ruler
from ..._render.presets import page_of
from ..._render.scene import Branches, Key, Scene, Strokes, Symbol, broken
from ..._render.strips import annotations
from ..._trees.comparison import Comparison
from ..._trees.tree import Bools, Floats, Tree
from .breaks import shortened
from .layout import OneTree

STEM = 0.02
_STUB = 0.025  # stands for a tip without a length
_DASHED = (1, 1.4)
_WIDE_CALLOUT = 0.14  # of the page; a wider one has no room before most forks

Places = Mapping[int, tuple[float, float]]  # by node, the point on its branch where a mark goes


def one_tree_scene(
    comparison: Comparison,
    layout: OneTree,
    options: Options,
    style: Style,
    marked: Collection[int],
    add_marks: Callable[[Scene, Places], list[Key]],
) -> Scene:
    """Leave room above the `marked` nodes. `add_marks` fills it, and returns the keys for the legend."""
    (tree,), (number,) = layout.trees, layout.numbers
    scene = Scene(len(layout.rows), lane_gap=0.13, options=options)
    scene.add_column(share=1)
    ys = np.arange(scene.rows, dtype=float)
    fold_column = add_rows(scene, [Row(label, y) for y, label in enumerate(layout.rows)], comparison, style)

    if layout.axis and layout.depths is not None:
        x = STEM + (1 - STEM) * layout.depths / layout.axis.depth
        scene.rulers.append(ruler(layout.axis, STEM, 1))
        scene.strokes.append(level_lines("tips", x[tree.is_leaf], fold_column + 1, ys, style))
    else:
        height = _heights(tree, marked)
        x = STEM + (1 - STEM) * (1 - height / max(height[0], 1))
    middles = (x + x[np.maximum(tree.above, 0)]) / 2
    if not layout.axis:
        middles[tree.is_leaf] = x[tree.is_leaf] - (1 - STEM) / max(height[0], 1) / 2
        x[tree.is_leaf] = [fold_column + (0.9 if label in comparison.folds else 1) for label in tree.taxa]
    ink = dict(style.colours).get(number, palette.INK)
    branches = Branches(number, tree, palette.toned(ink, style), (), *elbows(tree, x, ys, 0))
    if layout.axis:
        between_rows(tree, branches.y)
    scene.trees.append(branches)

    y = branches.y[branches.first[:-1]]
    keys = add_marks(scene, {node: (float(middles[node]), float(y[node])) for node in marked})
    _finish(scene, keys, comparison, style)
    return scene


def phylogram_scene(
    comparison: Comparison,
    layout: OneTree,
    options: Options,
    style: Style,
    keys: list[Key],
    stem: float,
    widest: float,
) -> Scene:
    """Draw the tree as papers do, with a scale bar and the names at the tips.

    Its forks can take callouts, of which the `widest` has so many em.
    """
    (tree,), (number,) = layout.trees, layout.numbers
    scene, ink = Scene(len(layout.rows), lane_gap=0.075, options=options), palette.toned(palette.INK, style)
    scene.add_column(share=1)
    ys, (depths, breaks) = np.arange(scene.rows, dtype=float), _drawn_depths(layout)
    stubs = _STUB * _unmeasured_tips(layout)
    scale = (1 - stem - stubs.max()) / (depths.max() or 1)
    x, scene.scale = stem + scale * depths, scale if layout.axis else 0
    tips, page = x[tree.is_leaf], page_of(options, style)
    is_narrow = style.names and not page.widens and widest * page.least_text > _WIDE_CALLOUT * page.width
    # Strips are read down the page, so beside them the names line up too.
    lined_up = is_narrow or annotations(comparison, style).strips
    ends = [None] * scene.rows if lined_up else (tips + stubs).tolist()
    rows = [Row(label, y, x=ends[y]) for y, label in enumerate(layout.rows)]
    if lined_up:  # or the leaders of the last forks' callouts would have to run between the names
        scene.add_column(em=widest, spare=True)
    fold_column = add_rows(scene, rows, comparison, style)
    if lined_up and layout.axis:
        scene.strokes.append(level_lines("tips", tips, fold_column + 1, ys, style))
    elif lined_up:
        x[tree.is_leaf] = [fold_column + (0.9 if label in comparison.folds else 1) for label in tree.taxa]
    elif stubs.any():
        across, down = (np.column_stack(pair)[stubs > 0] for pair in ((tips, tips + stubs), (ys, ys)))
        scene.strokes.append(Strokes("tips", broken(across), broken(down), ink, 1, _DASHED))
        keys = [*keys, Key("No length given", signs.line(ink, _DASHED))]
    colour = palette.toned(dict(style.colours).get(number, palette.INK), style)
    branches = Branches(number, tree, colour, (), *elbows(tree, x, ys, 0))
    between_rows(tree, branches.y)
    scene.trees.append(branches)
    for node, length in breaks.items():
        middle, y = float(x[node] + x[tree.parent[node]]) / 2, float(branches.y[branches.first[node]])
        text, said = _length(length), f"Shortened: its length is {_length(length)}"
        scene.symbols.append(Symbol("break", middle, y, signs.gap(text, colour), ((said, ""),), detail=False))
        width = float(np.ptp([across for part in scene.symbols[-1].sign for across, _ in part.points]))
        scene.least_width = max(scene.least_width, (width + 1) / float(x[node] - x[tree.parent[node]]))
    if breaks:
        keys = [*keys, Key("Shortened branch, with its length", signs.gap("n", colour))]
    _finish(scene, keys, comparison, style)
    return scene


def phylogram_sentences(layout: OneTree) -> list[str]:
    """Return what a caption says of the lengths."""
    said = ["The bar gives the scale of the branch lengths."] if layout.axis else []
    if breaks := _drawn_depths(layout)[1]:
        each = "its" if len(breaks) == 1 else "each with its"
        said.append(
            f"{counted(len(breaks), 'branch is', 'branches are')} drawn broken, {each} length in the gap."
        )
    if _unmeasured_tips(layout).any():
        said.append("Dotted tips have no length in the file.")
    return said


def _length(length: float) -> str:
    return f"{float(f'{length:.3g}'):g}"


def _drawn_depths(layout: OneTree) -> tuple[Floats, dict[int, float]]:
    (tree,) = layout.trees
    if layout.axis and layout.depths is not None:
        return shortened(tree, layout.depths, layout.axis.ages)
    height = _heights(tree, ())
    return height[0] - height, {}


def _unmeasured_tips(layout: OneTree) -> Bools:
    (tree,) = layout.trees
    return np.array([bool(layout.axis) and tree.length[tree.leaf_of[taxon]] is None for taxon in tree.taxa])


def _finish(scene: Scene, keys: list[Key], comparison: Comparison, style: Style) -> None:
    add_lights_and_legend(scene, keys, comparison, style)
    reword_folds(scene, lambda text: text.replace("incompatible clades", "disputed branches"))
    for label, fold in comparison.folds.items():
        if fold.conflicts:
            inside = counted(fold.conflicts, "disputed branch", "disputed branches")
            scene.facts[label][0] = (f"{counted_taxa(len(fold.taxa))}, with {inside} among them", "")
    if aside := len(comparison.set_aside):
        scene.remarks.append(f"{counted(aside, 'taxon is', 'taxa are')} set aside; the counts include them.")


def reword_folds(scene: Scene, reworded: Callable[[str], str]) -> None:
    for line in scene.legend:
        line[:] = [replace(key, text=reworded(key.text)) if key.role == "fold" else key for key in line]


def _heights(tree: Tree, marked: Collection[int]) -> Floats:
    """Return each node's layer. Folded rows next to each other take turns, so that their marks stay apart."""
    height = [0] * len(tree.parent)
    for above, leaf in pairwise(np.flatnonzero(tree.is_leaf).tolist()):
        if above in marked and leaf in marked:
            height[leaf] = 1 - height[above]
    for node in range(len(height) - 1, 0, -1):
        height[tree.parent[node]] = max(height[tree.parent[node]], height[node] + 1)
    return np.array(height, dtype=float)


def between_rows(tree: Tree, points: Floats) -> None:
    """Move each fork, in place, to its own gap between rows, so that marks on short branches stay apart."""
    y = points[::3].copy()
    for node, children in enumerate(tree.children):
        if children:
            y[node] = tree.spans[0][children[len(children) // 2]] - 0.5
    points[:] = np.column_stack([y, y, y[np.maximum(tree.above, 0)]]).ravel()
