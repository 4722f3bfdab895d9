"""The scene of the trees' likeness, as a matrix."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..._findings.likeness import PATHS, likeness
from ..._messages.words import printable
from ..._render import palette, signs
from ..._render.chain import MatrixScene
from ..._render.legend import add_remarks
from ..._render.scene import Areas, Grid, Key, Name, Scene, Words
from ..._report import likeness as said
from ..._study import Study

_KEYS = (0, 0.25, 0.5, 0.75, 1)


def matrix_scene(study: Study, order: Sequence[int]) -> Scene:
    """`order` has the trees' indices in the comparison."""
    comparison, style, measure = study.comparison, study.style, study.options.matrix
    found, names = likeness(comparison, measure), [printable(comparison.trees[at].name) for at in order]
    scene, ink = (
        MatrixScene(len(order), 0.13, study.options, least_row=2.2),
        palette.toned(palette.INK, style),
    )
    name_column, _, column = scene.add_column(), scene.add_column(0.45), scene.add_column(share=1)
    scene.names = [Name(name_column, y, own, own, ink, right=True) for y, own in enumerate(names)]
    values: list[list[tuple[str, str, int]]] = [[] for _ in order]
    cells: dict[str, list[tuple[int, int, Words]]] = defaultdict(list)
    for y, one in enumerate(order):
        for x, other in enumerate(order):
            text, fill, colour = said.cell(found, one, other)
            values[y].append((text, colour, 0))
            words = ((f"{names[y]} and {names[x]}", ""), (f"{said.TITLES[measure]}: {text}", ""))
            cells[palette.toned(fill, style)].append((x, y, words if text else ()))
    for rank, (fill, own) in enumerate(cells.items()):
        left, middle = np.array([cell[:2] for cell in own]).T
        xs = column + np.add.outer(left, [0, 1, 1, 0]) / len(order)
        ys, told = np.add.outer(middle, [-0.5, -0.5, 0.5, 0.5]), tuple(cell[2] for cell in own)
        scene.areas.append(Areas(f"cells-{rank}", xs, ys, fill, "#ffffff", words=told))
    scene.grid = Grid(column, tuple(names), tuple(map(tuple, values)))
    shades = {
        value: palette.toned(said.shade(value if measure == PATHS else 1 - value), style) for value in _KEYS
    }
    keys = [
        Key(f"{value:g}", signs.swatch(fill, palette.toned(palette.FAINT, style)))
        for value, fill in shades.items()
    ]
    scene.legend = [[], [Key(f"{said.TITLES[measure]}:"), *keys]]
    add_remarks(scene, comparison, *study.drawn_of)
    return scene
