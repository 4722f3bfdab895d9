"""How a folded row shows its size and the conflict inside it."""

from collections.abc import Mapping, Sequence

import numpy as np

from .._messages.words import counted, counted_taxa, printable
from .._options import Style
from .._trees.comparison import Fold
from .._trees.tree import Floats
from . import palette, signs
from .scene import Areas, Key, Piece, SignPart, Symbol

_FILL, _DIFFERS_FILL = "#dfe4ea", "#f7b9c6"
_SMALLEST = 0.35  # of a triangle's full length
_FULL_SIZE = 30  # no smaller group has a full triangle


def triangles(rows: Sequence[tuple[Fold, float]], column: int, mirrored: bool, style: Style) -> list[Areas]:
    """Draw folds, each at its y. A triangle grows with the logarithm of its size."""
    rows = [(fold, y) for fold, y in rows if len(fold.taxa) > 1]
    largest = max([0, *(len(fold.taxa) for fold, _ in rows)])
    base, way = (column, 1) if mirrored else (column + 1, -1)
    areas = []
    for differs in sorted({fold.differs for fold, _ in rows}):
        size, y = np.array([(len(fold.taxa), y) for fold, y in rows if fold.differs == differs]).T
        grown = _grown(size, largest)
        xs = base + way * np.outer(grown, [1, 0, 0])
        ys = y[:, None] + np.outer(np.sqrt(grown), [0, -0.46, 0.46])
        fill, edge = _colours(differs, style)
        areas.append(Areas(f"folds-{column}-{int(differs)}", xs, ys, fill, edge, over=True, dense_fill=edge))
    return areas


def _grown(size: Floats | int, largest: int) -> Floats:
    return np.asarray(np.interp(np.log(size), np.log([2, max(largest, _FULL_SIZE)]), [_SMALLEST, 1]))


def at_tip(fold: Fold, largest: int, x: float, y: float, em: float, style: Style) -> tuple[Symbol, float]:
    """Draw a fold from the tip of its branch, at most `em` long. Returns its length too."""
    grown = round(float(_grown(len(fold.taxa), largest)) ** 0.7, 1)  # a dot may hide the apex
    half = 0.46 * grown**0.5
    shape = SignPart(
        "polygon", *_colours(fold.differs, style), ((0, 0), (em * grown, -half), (em * grown, half))
    )
    return Symbol("folds", x, y, (shape,)), em * grown


def tags(fold: Fold, style: Style) -> list[Piece]:
    """Return what follows a folded row's name."""
    found = [("*", palette.toned(palette.INK, style))] if fold.split else []
    if fold.conflicts:
        found.append((f"≠{fold.conflicts:,}", palette.conflict_colour(style)))
    return found


def facts(fold: Fold) -> list[Piece]:
    """Return the same in words."""
    if fold.conflicts:
        inside = f"with {counted(fold.conflicts, 'incompatible clade')} among them"
    else:
        inside = "among which the trees differ" if fold.differs else "with no conflict among them"
    lines = [
        (f"{counted_taxa(len(fold.taxa))}, {inside}" if len(fold.taxa) > 1 else printable(fold.taxa[0]), "")
    ]
    if fold.split:
        lines.append((f"{printable(fold.value)} is no clade: this row is a part of it.", ""))
    return lines


def keys(folds: Mapping[str, Fold], style: Style) -> list[Key]:
    found = []
    for differs in sorted({fold.differs for fold in folds.values() if len(fold.taxa) > 1}):
        inside = "no conflict"
        if differs:
            inside = (
                "≠n incompatible clades" if any(own.conflicts for own in folds.values()) else "trees differ"
            )
        text = f"Collapsed group, {inside} inside"
        found.append(Key(text, signs.triangle(*_colours(differs, style)), "fold"))
    if any(fold.split for fold in folds.values()):
        found.append(Key("* Part of a group that is no clade"))
    return found


def _colours(differs: bool, style: Style) -> tuple[str, str]:
    if differs:
        return "#555555" if style.grey else _DIFFERS_FILL, palette.conflict_colour(style)
    return palette.toned(_FILL, style), palette.toned(palette.MUTED, style)
