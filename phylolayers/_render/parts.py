"""The parts of a scene that both views have: names, folds, strips, highlights and rulers."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from .._comparison import Comparison
from .._layout.lengths import Axis
from .._layout.wishes import found_rows
from .._options import Style
from .._tree import Floats, Tree
from .._words import listed, printable
from . import palette
from .legend import strip_keys
from .scene import Areas, Heading, Key, Name, Ruler, Scene, Strokes
from .strips import Annotations

_FOLD_FILL, _FOLD_DIFFERS_FILL = "#dfe4ea", "#f7b9c6"


def support_text(tree: Tree, node: int) -> str:
    support = tree.support[node]
    return tree.support_text[node] or (
        "" if support is None else f"{support:.3g}" if support < 100 else f"{support:g}"
    )


@dataclass(frozen=True)
class Row:
    label: str
    y: float
    colour: str = palette.INK
    leader: bool = False


def add_rows(
    scene: Scene,
    rows: Sequence[Row],
    comparison: Comparison,
    extra: Annotations,
    style: Style,
    mirrored: bool = False,
) -> tuple[int, int]:
    """Add the columns beside a tree's tips: folds, strips and names. Returns the first and the last."""
    folded = any(row.label in comparison.folds for row in rows)
    widths = [2.2 if folded else 0.2, 0.45, *[1.15] * len(extra.strips), 0.3 if extra.strips else 0, 0.4]
    columns = [scene.add_column(em) for em in (widths[::-1] if mirrored else widths)]
    fold_column, _, *strip_columns, _, name_column = columns[::-1] if mirrored else columns
    _add_folds(scene, rows, comparison, style, fold_column, mirrored)
    for rank, (column, strip) in enumerate(zip(strip_columns, extra.strips, strict=True), 1):
        places = defaultdict(list)
        for row in rows:
            if row.label in strip.colours:
                places[strip.colours[row.label]].append(row.y)
        for shade, (colour, ys) in enumerate(places.items()):
            name = f"strip-{column}-{shade}"
            scene.areas.append(
                Areas(name, *_boxes(column + 0.08, column + 0.92, ys, 0.46), colour, over=True)
            )
        if len(extra.strips) > 1:
            scene.headings.append(Heading(column + 0.5, chr(ord("a") + rank - 1), palette.MUTED))
    bands = {
        "lit-rows": ([*style.light_clade, *style.follow], palette.light_colour(style), 0.5),
        "rows-at-stake": (style.light_rows, palette.row_light_colour(style), 0.38),
    }
    for name, (taxa, colour, half) in bands.items():
        labels = set(filter(None, found_rows(comparison, taxa)))
        if ys := [row.y for row in rows if row.label in labels]:
            scene.areas.append(
                Areas(f"{name}-{name_column}", *_boxes(columns[0], columns[-1] + 1, ys, half), colour)
            )
            scene.lit = labels
    for row in rows:
        text = extra.names.get(row.label, row.label)
        text = printable(text.replace("_", " ") if style.italic else text)
        italic = style.italic and row.label not in comparison.folds
        scene.names.append(
            Name(name_column, row.y, text, row.label, row.colour, italic, mirrored, row.leader)
        )
    return columns[0], columns[-1]


def _boxes(left: float, right: float, ys: Sequence[float], half: float) -> tuple[Floats, Floats]:
    return np.tile([left, right, right, left], (len(ys), 1)), np.add.outer(ys, [-half, -half, half, half])


def _add_folds(
    scene: Scene, rows: Sequence[Row], comparison: Comparison, style: Style, column: int, mirrored: bool
) -> None:
    apex, base = (column + 1, column) if mirrored else (column, column + 1)
    for differs in (False, True):
        ys = [
            r.y for r in rows if r.label in comparison.folds and comparison.folds[r.label].differs == differs
        ]
        if ys:
            corners = np.tile([apex, base, base], (len(ys), 1)), np.add.outer(ys, [0, -0.44, 0.44])
            fill, edge = _fold_colours(differs, style)
            scene.areas.append(Areas(f"folds-{column}-{int(differs)}", *corners, fill, edge, over=True))


def _fold_colours(differs: bool, style: Style) -> tuple[str, str]:
    if differs:
        return "#555555" if style.grey else _FOLD_DIFFERS_FILL, palette.conflict_colour(style)
    return palette.toned(_FOLD_FILL, style), palette.toned(palette.MUTED, style)


def add_lights(scene: Scene, comparison: Comparison, style: Style) -> None:
    """Light the paths from followed taxa to the roots, and those within the lit clade."""
    named = {"follow": style.follow, "light_clade": style.light_clade}
    for kind, names in named.items():
        labels = found_rows(comparison, names)
        if kind == "follow" and None in labels:
            absent = [name for name, label in zip(names, labels, strict=True) if label is None]
            scene.notes.append(f"No drawn tree has {listed(absent)}, so there is nothing to follow.")
        for branches in scene.trees if names else ():
            below = _count_below(branches.tree, set(labels))
            nodes = np.flatnonzero((below > 0) & ((below < below[0]) | (kind == "follow")))
            name = f"{kind.replace('_', '-')}-{branches.number}"
            scene.strokes.insert(0, Strokes(name, *branches.paths(nodes), palette.light_colour(style), 4.5))


def _count_below(tree: Tree, taxa: Collection[str | None]) -> np.ndarray:
    before = np.cumsum([0, *(taxon in taxa for taxon in tree.taxa)])
    return np.asarray(before[tree.spans[1]] - before[tree.spans[0]])


def add_legend(
    scene: Scene, marks: list[Key], comparison: Comparison, extra: Annotations, style: Style
) -> None:
    """List the trees, then the meaning of every other sign in the picture."""
    trees = [Key("tree", printable(b.tree.name), b.colour, b.dash) for b in scene.trees]
    for differs in sorted({fold.differs for fold in comparison.folds.values()}):
        fill, edge = _fold_colours(differs, style)
        text = "Folded clade, trees differ inside" if differs else "Folded clade, same in all trees"
        marks = [*marks, Key("triangle", text, fill, edge=edge)]
    if style.follow or style.light_clade:
        text = "Selected clade" if style.light_clade else "Followed taxon"
        marks = [*marks, Key("swatch", text, palette.light_colour(style))]
    if style.light_rows:
        marks = [*marks, Key("swatch", "Taxa at stake", palette.row_light_colour(style))]
    scene.legend += [trees, marks, *strip_keys(extra)]
    scene.notes += extra.notes


def elbows(tree: Tree, x: Floats, row_ys: Floats, stem_end: float) -> tuple[Floats, Floats, np.ndarray]:
    """Return three points for each branch: its node, the corner and its parent."""
    y = np.zeros(len(x))
    y[tree.is_leaf] = row_ys
    for node, children in reversed(list(enumerate(tree.children))):
        if children:
            y[node] = (y[children[0]] + y[children[-1]]) / 2
    parent = np.maximum(tree.parent, 0)
    back = x[parent]
    back[0] = stem_end
    points = np.column_stack([x, back, back]).ravel(), np.column_stack([y, y, y[parent]]).ravel()
    return *points, 3 * np.arange(len(x) + 1)


def ruler(axis: Axis, root: float, tips: float, most: int = 6) -> Ruler:
    """Return round ticks along an axis, given the x of its two ends."""
    unit = 10.0 ** math.floor(math.log10(axis.depth / most))
    step = next(unit * factor for factor in (1, 2, 5, 10) if axis.depth / (unit * factor) <= most)
    values = [step * index for index in range(int(axis.depth / step + 1e-9) + 1)]
    zero, end = (tips, root) if axis.ages else (root, tips)
    return Ruler(axis.title, tuple((float(zero + (end - zero) * v / axis.depth), f"{v:g}") for v in values))
