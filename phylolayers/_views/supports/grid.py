"""The scene of named clades against analyses."""

from collections import defaultdict

import numpy as np

from ..._findings.supports import Grade, Judged, JudgedSplit
from ..._messages.notes import InputError, Remedy
from ..._messages.words import counted_taxa, printable
from ..._options import Options, Style
from ..._render import palette, signs
from ..._render.scene import Areas, Grid, Key, Name, Scene, Words
from ..._report.supports import lists, words
from . import keys
from .scene import check_count

_MOST_COLUMNS = 40  # of analyses; more take the rows, unless the clades are more still
_ROOMY = 20  # columns; with more, the widest values do without their zero
_MOST_ANALYSES = 200
_WHITE = "#ffffff"


def grid_scene(found: Judged, options: Options, style: Style) -> Scene:
    clades, columns = words.shown_clades(found), words.in_order(found, style)
    check_count(len(columns), _MOST_ANALYSES)
    if not clades:
        raise InputError(
            "No named clade is to be shown.", "no-clades", [Remedy("Draw the tree", {"grid": False})]
        )
    names = [found.analyses[at].name for at in columns]
    turned = len(columns) > max(_MOST_COLUMNS, len(clades))
    rows, titles = (names, [own.name for own in clades]) if turned else ([own.name for own in clades], names)
    scene, ink = Scene(len(rows), 0.13, options), palette.toned(palette.INK, style)
    name_column, _, column = scene.add_column(), scene.add_column(0.45), scene.add_column(share=1)
    scene.names = [Name(name_column, y, printable(own), own, ink, right=True) for y, own in enumerate(rows)]

    values: list[list[tuple[str, str, int]]] = [[("", ink, 0)] * len(titles) for _ in rows]
    cells: dict[Grade, list[tuple[int, int, Words]]] = defaultdict(list)
    for down, clade in enumerate(clades):
        for across, (at, text) in enumerate(
            zip(columns, words.signs(found, clade, columns, style), strict=True)
        ):
            (x, y), grade = (
                (down, across) if turned else (across, down),
                words.grade(clade.opinions[at], style),
            )
            cells[grade].append((x, y, _hover(found, clade, at, style)))
            if grade != Grade.ABSENT:
                # A strong value says little that its colour does not.
                is_strong = grade in (Grade.STRONG, Grade.REJECTED)
                values[y][x] = (
                    text.replace("[0.", "[.") if len(titles) > _ROOMY else text,
                    _WHITE if grade == Grade.STRONG else "#000000",
                    int(is_strong),
                )
    for grade, colour in lists.colours(style).items():
        if own := cells.get(grade):
            left, middle = np.array([cell[:2] for cell in own]).T
            xs = column + np.add.outer(left, [0, 1, 1, 0]) / len(titles)
            ys, said = np.add.outer(middle, [-0.5, -0.5, 0.5, 0.5]), tuple(cell[2] for cell in own)
            scene.areas.append(Areas(f"cells-{grade.name.lower()}", xs, ys, colour, _WHITE, words=said))
    scene.grid = Grid(column, tuple(map(printable, titles)), tuple(map(tuple, values)))

    of_values = [Key(f"Values: {words.measures(found, columns, names)}", role="value")] * _has_values(found)
    of_values += [
        Key(keys.capital(text), signs.letters(kind, ink), "value")
        for kind, text in _meanings(found, style).items()
    ]
    scene.legend = [[], keys.grade_keys(_grades(found, style), style), of_values]
    return scene


def _grades(found: Judged, style: Style) -> dict[Grade, str]:
    return words.grade_names((said for clade in words.shown_clades(found) for said in clade.opinions), style)


def _has_values(found: Judged) -> bool:
    return any(own.top for own in found.analyses)


def _meanings(found: Judged, style: Style) -> dict[str, str]:
    every = range(len(found.analyses))
    drawn = (
        pair
        for clade in words.shown_clades(found)
        for pair in zip(words.signs(found, clade, every, style), clade.opinions, strict=True)
    )
    blank = (words.ABSENT, keys.OUTVOTED)  # the colour tells
    return {kind: text for kind, text in keys.meanings(drawn, style).items() if kind not in blank}


def _hover(found: Judged, clade: JudgedSplit, at: int, style: Style) -> Words:
    own, said = found.analyses[at], clade.opinions[at]
    grade = words.grade(said, style)
    lines = [
        (f"{clade.name} ({counted_taxa(len(clade.taxa))})", ""),
        (f"{own.name}: {words.verdict(said, own)}", ""),
        (words.grade_names([said], style)[grade], lists.colours(style)[grade]),
    ]
    if said.contradicts and (breach := words.breach(clade, own)):
        lines.append((f"{breach}.", ""))
    return tuple((printable(text), colour) for text, colour in lines)


def grid_caption(found: Judged, style: Style) -> list[str]:
    said = ["a number in a cell is the clade's support"] * _has_values(found)
    said += [f"“{kind}” means {text}" for kind, text in _meanings(found, style).items()]
    return [
        f"Named clades in {words.described(found, words.in_order(found, style))}.",
        keys.grades_sentence(_grades(found, style), style),
        *([keys.capital("; ".join(said)) + "."] if said else []),
    ]
