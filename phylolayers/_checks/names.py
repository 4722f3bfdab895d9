"""In the finished picture, each leaf stands on the row with its name."""

from collections.abc import Sequence

import numpy as np

from .._trees.tree import Floats, Tree
from .mistake import require


def check_names(tree: Tree, node_ys: Floats, rows: Sequence[str], row_ys: Floats) -> None:
    """The rows run from top to bottom."""
    leaves = [node for node, taxon in enumerate(tree.taxon) if taxon is not None]
    ys = node_ys[leaves]
    nearest = np.searchsorted((row_ys[1:] + row_ys[:-1]) / 2, ys)
    named = [rows[row] for row in nearest.tolist()] == [tree.taxon[leaf] for leaf in leaves]
    on_rows = (np.abs(ys - row_ys[nearest]) < 0.5).all()
    require(named and on_rows, f"a leaf of “{tree.name}” stands beside another's name")
    require((np.diff(ys) > 0).all(), f"“{tree.name}” crosses itself")
