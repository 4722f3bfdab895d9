"""The last check before a back end gets a scene."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from .._checks.mistake import require
from .._checks.trees import check_names
from .._trees.tree import Tree
from .scene import Scene


def check_scene(scene: Scene, trees: Sequence[Tree]) -> None:
    """It has the layout's trees, and their leaves end at their names: in one column, or each in its own."""
    if scene.grid and not trees:
        require(len(scene.names) == len(scene.grid.values), "a row of the grid has no name")
        return
    if scene.tracks and not trees:
        require(len(scene.names) == len(scene.tracks.first) - 1, "a track has no name")
        return
    columns = [list(names) for _, names in groupby(scene.names, key=lambda name: name.column)]
    if len(columns) == 1:
        columns *= len(trees)
    same = [(own.tree.parent, own.tree.taxon) for own in scene.trees] == [(t.parent, t.taxon) for t in trees]
    require(same and len(columns) == len(trees), "a tree is missing, or drawn twice")
    for branches, names in zip(scene.trees, columns, strict=True):
        rows, ys = [name.taxon for name in names], np.array([name.y for name in names], dtype=float)
        ends = branches.y[branches.first[:-1]] if branches.leads_to is None else branches.leads_to
        check_names(branches.tree, ends, rows, ys)
