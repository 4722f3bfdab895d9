"""Each page's share of a scene, so that a figure of many pages is not gone through once for every page."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._solvers.arrays import end_to_end
from .._trees.tree import Bools, Floats
from .scene import Branches
from .sheet import Sheet

_OVERLAP = 1  # in rows: a line this near a page may still reach onto it


def paged(sheet: Sheet) -> Iterator[Sheet]:
    """Yield for each page the sheet, less most of what lies on other pages."""
    scene = sheet.scene
    branch_spans = [
        (np.fmin.reduceat(tree.y, tree.first[:-1]), np.fmax.reduceat(tree.y, tree.first[:-1]))
        for tree in scene.trees
    ]
    name_y = np.array([name.y for name, _ in sheet.names])
    support_y = np.array([support.top for support in scene.supports])
    number_y = np.array([y for number in scene.numbers for _, y in number.places])
    number_of = [index for index, number in enumerate(scene.numbers) for _ in number.places]
    for page in sheet.pages:
        trees = [
            _only(tree, _touches(page, *span)) for tree, span in zip(scene.trees, branch_spans, strict=True)
        ]
        names, supports, places = (
            np.flatnonzero(_touches(page, y, y)).tolist() for y in (name_y, support_y, number_y)
        )
        own = replace(
            scene,
            trees=trees,
            supports=[scene.supports[index] for index in supports],
            numbers=[scene.numbers[index] for index in sorted({number_of[place] for place in places})],
        )
        yield replace(sheet, scene=own, names=[sheet.names[index] for index in names])


def _touches(page: tuple[float, float], top: Floats, bottom: Floats) -> Bools:
    return (bottom >= page[0] - _OVERLAP) & (top <= page[1] + _OVERLAP)


def _only(tree: Branches, kept: Bools) -> Branches:
    """Return some branches and the root's, to be painted only: they are no longer numbered by node."""
    kept[0] = True
    counts = np.diff(tree.first)[kept]
    points = end_to_end(tree.first[:-1][kept], counts)
    return replace(tree, x=tree.x[points], y=tree.y[points], first=np.append(0, counts.cumsum()))
