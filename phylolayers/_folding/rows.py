"""The places that rows take in an overlay, where some need extra ones."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from .._layout.rows import arrange_rows
from .._trees.tree import Tree
from .forest import ItemForest, ItemTree, TaxaRow

_DILIGENCE = 0.08  # of the search for rows: it is run several times, and more work seldom saves a row


def height(rows: Iterable[TaxaRow]) -> int:
    """Return the number of rows, extra ones included."""
    return sum(row.height for row in rows)


def arranged(forest: ItemForest, extra_rows: bool, diligence: float = _DILIGENCE) -> list[TaxaRow]:
    """Return a row for each item. In a view without `extra_rows`, they need no places."""
    rows = {f"{item:09}": row for item, row in enumerate(forest.rows(np.arange(forest.count)))}
    if not extra_rows:
        return list(rows.values())
    trees = {at: _named(tree, list(rows)) for at, tree in enumerate(forest.trees) if tree.count}
    places = dict(zip(trees, arrange_rows(list(trees.values()), diligence=diligence).row_of, strict=True))
    return [
        replace(row, places={at: own[name] for at, own in places.items() if name in own})
        for name, row in rows.items()
    ]


def _named(tree: ItemTree, names: Sequence[str]) -> Tree:
    taxon = {leaf: names[item] for leaf, item in zip(tree.leaves.tolist(), tree.items.tolist(), strict=True)}
    return Tree.bare([-1, *tree.parent[1:].tolist()], [taxon.get(node) for node in range(len(tree.parent))])
