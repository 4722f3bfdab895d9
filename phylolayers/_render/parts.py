"""The parts of a scene that views share: names, strips, highlights and rulers."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._layout.lengths import Axis
from .._layout.wishes import found_rows
from .._messages.notes import Note
from .._messages.words import listed, printable
from .._options import Style
from .._trees.comparison import Comparison, Fold
from .._trees.tree import Floats, Tree
from .._trees.words import support_text
from . import folds, palette, signs
from .italics import genera_of, italic_spans
from .legend import strip_keys
from .remembering import remembered
from .scene import DOTTED, Areas, Branches, Heading, Key, Name, Piece, Ruler, Scene, Strokes, Support, broken
from .strips import annotations

# Widths, in em.
_FOLDS, _NO_FOLDS, _GAP, _STRIP, _MIXED_STRIP, _AFTER_NAMES = 2.2, 0.2, 0.45, 1.15, 2.6, 0.4
_MOST_FACTS = 2000  # a picture with more rows tells the table's values only for folded ones


@dataclass(frozen=True)
class Row:
    label: str
    y: float
    colour: str = palette.INK
    leader: bool = False
    bands: tuple[tuple[str, float], ...] = ()  # behind the name: colours, each with its share of the width
    tags: tuple[Piece, ...] = ()
    x: float | None = None  # the tip, if its fold and its name follow that at once


def add_rows(
    scene: Scene, rows: Sequence[Row], comparison: Comparison, style: Style, mirrored: bool = False
) -> int:
    """Add the columns beside a tree's tips: folds, strips and names. Returns that of the folds."""
    extra = annotations(comparison, style)
    folded = [(comparison.folds[row.label], row.y) for row in rows if row.label in comparison.folds]
    widths = [
        _FOLDS if folded else _NO_FOLDS,
        _GAP if extra.strips else 0,
        *(_MIXED_STRIP if strip.mixed else _STRIP for strip in extra.strips),
        _GAP,
        _AFTER_NAMES,
    ]
    columns = [scene.add_column(em) for em in (widths[::-1] if mirrored else widths)]
    fold_column, _, *strip_columns, _, name_column = columns[::-1] if mirrored else columns
    if rows[0].x is None:
        scene.areas += folds.triangles(folded, fold_column, mirrored, style)
    largest = max((len(fold.taxa) for fold, _ in folded), default=0)
    for rank, (column, strip) in enumerate(zip(strip_columns, extra.strips, strict=True)):
        shares = [(row.y, strip.shares(row.label)) for row in rows]
        scene.areas += _bars(f"strip-{column}", shares, column + 0.08, column + 0.92, over=True)
        if len(extra.strips) > 1:
            scene.headings.append(Heading(column + 0.5, chr(ord("a") + rank), palette.MUTED))
    ends = (name_column + 1, name_column) if mirrored else (name_column, name_column + 1)
    scene.areas += _bars(f"moves-{name_column}", [(row.y, row.bands) for row in rows], *ends, lead=0.6)
    lights = {
        "lit-rows": ((*style.light_clade, *style.follow), palette.light_colour(style), 0.5),
        "rows-at-stake": (style.light_rows, palette.row_light_colour(style), 0.38),
    }
    for name, (taxa, colour, half) in lights.items():
        labels = set(filter(None, _found_rows(comparison, name, taxa)))
        if spans := [(row.x or columns[0], columns[-1] + 1, row.y) for row in rows if row.label in labels]:
            scene.areas.append(Areas(f"{name}-{name_column}", *_boxes(spans, half), colour))
            scene.lit = labels
    genera = _genera(comparison, extra.names) if style.italic else {}
    for row in rows:
        fold = comparison.folds.get(row.label)
        text = extra.names.get(row.label, row.label)
        text = printable(text.replace("_", " ") if style.italic else text)
        tags = (*folds.tags(_as_tagged(fold, style), style), *row.tags) if fold else row.tags
        italic = italic_spans(text, genera.get(row.label)) if style.italic and style.names else ()
        own = Name(name_column, row.y, text, row.label, row.colour, italic, mirrored, row.leader, tags)
        if not style.names:
            own = replace(own, text="", leader=False, tags=())
        if row.x is not None:
            own = replace(own, x=row.x, indent=_GAP)
            if fold and len(fold.taxa) > 1:
                triangle, length = folds.at_tip(fold, largest, row.x, row.y, _FOLDS, style)
                scene.symbols.append(triangle)
                own = replace(own, indent=length + _GAP)
        scene.names.append(own)
        if row.label not in scene.facts and (fold or (extra.strips and len(rows) <= _MOST_FACTS)):
            values = [fact for strip in extra.strips for fact in strip.facts(row.label)]
            scene.facts[row.label] = (folds.facts(fold) if fold else []) + values
    return fold_column


def _genera(comparison: Comparison, names: Mapping[str, str]) -> dict[str, set[str]]:
    """Return those of each folded row: "Green algae" is no binomial, unless the row holds that genus."""

    def found() -> dict[str, set[str]]:
        return {row: genera_of(names.get(t, t) for t in own.taxa) for row, own in comparison.folds.items()}

    return remembered(comparison, "genera", names, found)


def _as_tagged(fold: Fold, style: Style) -> Fold:
    """Return the fold without what the style leaves unsaid after its name."""
    counted = style.names and style.fold_counts
    return replace(fold, conflicts=fold.conflicts * counted, split=fold.split and style.names)


def _found_rows(comparison: Comparison, purpose: str, names: Sequence[str]) -> list[str | None]:
    return remembered(comparison, purpose, names, lambda: found_rows(comparison, names))


def _bars(
    name: str,
    rows: Sequence[tuple[float, Sequence[tuple[str, float]]]],
    start: float,
    end: float,
    lead: float = 0,
    over: bool = False,
) -> list[Areas]:
    """Share a width among the colours of each row, given with its y. A row's first starts `lead` earlier."""
    spans = defaultdict(list)
    for y, shares in rows:
        left, filled = start - math.copysign(lead, end - start), 0.0
        for colour, share in shares:
            filled += share
            right = start + (end - start) * filled
            spans[colour].append((left, right, y))
            left = right
    return [
        Areas(f"{name}-{rank}", *_boxes(own, 0.46), colour, over=over)
        for rank, (colour, own) in enumerate(spans.items())
    ]


def _boxes(spans: Sequence[tuple[float, float, float]], half: float) -> tuple[Floats, Floats]:
    """Return the corners of boxes, given the left, the right and the y of each."""
    table = np.array(spans, dtype=float)
    return table[:, [0, 1, 1, 0]], np.add.outer(table[:, 2], [-half, -half, half, half])


def _add_lights(scene: Scene, comparison: Comparison, style: Style) -> None:
    """Light the paths from followed taxa to the roots, and those within the lit clade."""
    named = {"follow": style.follow, "light_clade": style.light_clade}
    for kind, names in named.items():
        labels = _found_rows(comparison, kind, names)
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


def add_lights_and_legend(scene: Scene, marks: list[Key], comparison: Comparison, style: Style) -> None:
    """The legend lists the trees, then the meaning of every other sign in the picture."""
    _add_lights(scene, comparison, style)
    extra = annotations(comparison, style)
    trees = [Key(printable(b.tree.name), signs.tree(b.colour, b.dash), "tree") for b in scene.trees]
    tagged = {label: _as_tagged(fold, style) for label, fold in comparison.folds.items()}
    marks = [*marks, *folds.keys(tagged, style)]
    painted = {own.fill for own in scene.areas} | {own.colour for own in scene.strokes}
    if palette.light_colour(style) in painted:
        text = "Selected clade" if style.light_clade else "Followed taxon"
        marks.append(Key(text, signs.swatch(palette.light_colour(style))))
    if palette.row_light_colour(style) in painted:
        marks.append(Key("Taxa at stake", signs.swatch(palette.row_light_colour(style))))
    scene.legend += [trees, marks]
    for strip, keys in zip(extra.strips, strip_keys(extra), strict=True):
        scene.legend.append(
            [key for key in keys if strip.numeric or not key.sign or key.sign[0].fill in painted]
        )
    scene.notes += extra.notes
    scene.remarks[:0] = _on_roots(scene, comparison)


def _on_roots(scene: Scene, comparison: Comparison) -> list[str]:
    """An unrooted tree is rooted like a rooted one, unless it is drawn as written."""
    free = [printable(branches.tree.name) for branches in scene.trees if not branches.tree.rooted]
    rootless = any(Note.of(note).kind in ("no-root", "unrooted") for note in comparison.notes)
    if rootless or (free and len(free) == len(scene.trees)):
        return ["The root is arbitrary."]
    return (
        [f"The root of {listed(free)} is arbitrary."]
        if free and scene.options.rooting == "as-written"
        else []
    )


def add_supports(scene: Scene, branches: Branches, nodes: Iterable[int], colour: str, right: bool) -> None:
    for node in nodes:
        if text := support_text(branches.tree, node):
            x, y = float(branches.x[branches.first[node]]), float(branches.y[branches.first[node]])
            scene.supports.append(Support(x, y, y, ((text, colour),), right))


def level_lines(name: str, starts: Floats, end: float, ys: Floats, style: Style) -> Strokes:
    """Return faint lines that lead along some rows."""
    x, y = np.column_stack([starts, np.full(len(ys), end)]), np.column_stack([ys, ys])
    return Strokes(name, broken(x), broken(y), palette.toned(palette.FAINT, style), 0.5, DOTTED)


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
