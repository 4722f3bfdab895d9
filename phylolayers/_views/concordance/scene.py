"""The scene of the reference, with a pie or a row of cells at each branch."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..._findings.concordance import Branch, Concordance, Verdict
from ..._messages.words import counted, counted_taxa, printable
from ..._options import Options, Style
from ..._render import palette
from ..._render.parts import Row, add_legend, add_lights, add_rows, elbows, ruler
from ..._render.scene import DOTTED, Branches, Key, Pie, Scene, Strokes, Support, broken
from ..._render.strips import annotations
from ..._report.concordance import words
from ..._system import limits
from ..._trees.comparison import Comparison
from ..._trees.tree import Floats, Tree
from ..._trees.words import support_text
from .layout import Annotated

_STEM = 0.02
# Agreement is cool, disagreement warm and silence pale; each differs from the others in lightness too.
_COLOURS = ("#1b4f8f", "#e69f00", "#f7e96b", "#c8441b", "#bcc2ca", "#ffffff")


def colours(style: Style) -> dict[Verdict, str]:
    return {verdict: palette.toned(colour, style) for verdict, colour in zip(Verdict, _COLOURS, strict=True)}


def concordance_scene(comparison: Comparison, layout: Annotated, options: Options, style: Style) -> Scene:
    found, (tree,), (number,) = layout.concordance, layout.trees, layout.numbers
    scene = Scene(len(layout.rows), lane_gap=0.13, options=options)
    extra = annotations(comparison, style)
    scene.add_column(share=1)
    ys = np.arange(scene.rows, dtype=float)
    rows = [Row(label, y) for y, label in enumerate(layout.rows)]
    fold_column, _ = add_rows(scene, rows, comparison, extra, style)

    if layout.axis and layout.depths is not None:
        x = _STEM + (1 - _STEM) * layout.depths / layout.axis.depth
        scene.rulers.append(ruler(layout.axis, _STEM, 1))
        ends = np.column_stack([x[tree.is_leaf], np.full(len(ys), fold_column + 1)])
        faint = palette.toned(palette.FAINT, style)
        scene.strokes.append(
            Strokes("tips", broken(ends), broken(np.column_stack([ys, ys])), faint, 0.5, DOTTED)
        )
    else:
        height = _heights(tree, layout.branch_numbers)
        x = _STEM + (1 - _STEM) * (1 - height / max(height[0], 1))
    middles = (x + x[np.maximum(tree.above, 0)]) / 2
    if not layout.axis:
        middles[tree.is_leaf] = x[tree.is_leaf] - (1 - _STEM) / max(height[0], 1) / 2
        x[tree.is_leaf] = [fold_column + (0.9 if label in comparison.folds else 1) for label in tree.taxa]
    ink = dict(style.colours).get(number, palette.INK)
    branches = Branches(number, tree, palette.toned(ink, style), (), *elbows(tree, x, ys, 0))
    if layout.axis:
        _between_rows(tree, branches.y)
    scene.trees.append(branches)

    y = branches.y[branches.first[:-1]]
    drawn = {
        node: found.branches[rank - 1] for node, rank in enumerate(layout.branch_numbers) if rank and node
    }
    scene.pies += [_mark(found, branch, middles[node], y[node], style) for node, branch in drawn.items()]
    keys = _keys(found, list(drawn.values()), style)
    if style.supports:
        keys += _add_supports(scene, tree, x, y, style)
    add_lights(scene, comparison, style)
    add_legend(scene, keys, comparison, extra, style)
    scene.legend[0] = [Key("none", printable(words.subject(found)))]
    reword_folds(scene, lambda text: text.replace("incompatible clades", "disputed branches"))
    for label, fold in comparison.folds.items():
        if fold.conflicts:
            inside = counted(fold.conflicts, "disputed branch", "disputed branches")
            scene.facts[label][0] = (f"{counted_taxa(len(fold.taxa))}, with {inside} among them", "")
    if aside := len(comparison.set_aside):
        scene.remarks.append(f"{counted(aside, 'taxon is', 'taxa are')} set aside; the counts include them.")
    return scene


def reword_folds(scene: Scene, reworded: Callable[[str], str]) -> None:
    for line in scene.legend:
        line[:] = [replace(key, text=reworded(key.text)) if key.sign == "triangle" else key for key in line]


def _heights(tree: Tree, branch_numbers: Sequence[int]) -> Floats:
    """Return each node's layer. Folded rows next to each other take turns, so that their marks stay apart."""
    height = [0] * len(tree.parent)
    for above, leaf in pairwise(np.flatnonzero(tree.is_leaf).tolist()):
        if branch_numbers[above] and branch_numbers[leaf]:
            height[leaf] = 1 - height[above]
    for node in range(len(height) - 1, 0, -1):
        height[tree.parent[node]] = max(height[tree.parent[node]], height[node] + 1)
    return np.array(height, dtype=float)


def _between_rows(tree: Tree, points: Floats) -> None:
    """Move each fork, in place, to its own gap between rows, so that marks on short branches stay apart."""
    y = points[::3].copy()
    for node, children in enumerate(tree.children):
        if children:
            y[node] = tree.spans[0][children[len(children) // 2]] - 0.5
    points[:] = np.column_stack([y, y, y[np.maximum(tree.above, 0)]]).ravel()


def has_cells(found: Concordance) -> bool:
    return len(found.numbers) <= limits.TREES_DRAWN


def _mark(found: Concordance, branch: Branch, x: float, y: float, style: Style) -> Pie:
    colour = colours(style)
    shares: tuple[int, ...]
    lines = [(f"Branch {branch.number}: {branch.name}", "")]
    if has_cells(found):
        said = [Verdict(value) for value in found.verdicts[branch.number - 1].tolist()]
        lines += [
            (f"{name}: {words.one_verdict(branch, verdict)}", colour[verdict])
            for name, verdict in zip(found.names, said, strict=True)
        ]
        parts, shares, text = tuple(colour[verdict] for verdict in said), (), ""
    else:
        lines += [(text, colour[verdict]) for verdict, text in words.slices(found, branch)]
        parts, shares = tuple(colour.values()), branch.counts
        text = f"{branch.concordant}/{branch.disagreeing}"
    if branch.beaten:
        lines.append((f"Beaten by {words.rival_phrase(found, branch.rivals[0])}", ""))
    return Pie(
        id=branch.number,
        x=float(x),
        y=float(y),
        colours=parts,
        shares=shares,
        flag=palette.conflict_colour(style) if branch.beaten else "",
        text=text if style.numbers else "",
        lines=tuple((printable(line), swatch) for line, swatch in lines),
    )


def _keys(found: Concordance, drawn: list[Branch], style: Style) -> list[Key]:
    cells, edge = has_cells(found), palette.toned(palette.INK, style)
    keys = [
        Key("swatch" if cells else "slice", words.VERDICTS[verdict], colour, edge=edge)
        for verdict, colour in colours(style).items()
        if any(branch.counts[verdict] for branch in drawn)
    ]
    if any(branch.beaten for branch in drawn):
        keys.append(Key("frame" if cells else "ring", "A rival is commoner", palette.conflict_colour(style)))
    if cells:
        keys.append(Key("none", printable(f"Cells, from the left: {', '.join(found.names)}")))
    elif style.numbers:
        keys.append(Key("none", "Numbers: genes for / against"))
    return keys


def _add_supports(scene: Scene, tree: Tree, x: Floats, y: Floats, style: Style) -> list[Key]:
    colour = palette.toned(palette.MUTED, style)
    for node in np.flatnonzero(~tree.is_leaf)[1:].tolist():
        if text := support_text(tree, node):
            scene.supports.append(
                Support(float(x[node]), float(y[node]), float(y[node]), text, colour, False)
            )
    if not scene.supports:
        scene.notes.append("The reference has no supports to show.")
        return []
    return [Key("none", "After a fork: its support in the reference")]
