"""Where the taxa that a fitted picture sets aside would be."""

from collections.abc import Mapping

import numpy as np

from .._clades.pairs import Nest
from .._layout.wishes import row_finder
from .._trees.comparison import Comparison
from .._trees.tree import Tree


def whereabouts(comparison: Comparison, taxon: str) -> list[str]:
    """Return, for a taxon that is set aside, the row of its closest kin in each tree that has it."""
    rows = row_finder(comparison)
    return [near[taxon] for tree in comparison.trees if taxon in (near := nearest_rows(tree, rows))]


def nearest_rows(tree: Tree, rows: Mapping[str, str]) -> dict[str, str]:
    """Return, for each taxon of the tree that has no row, that of a taxon in its lowest clade with any."""
    has_row = np.array([taxon in rows for taxon in tree.taxa])
    shown, aside = np.flatnonzero(has_row), np.flatnonzero(~has_row)
    if not (len(shown) and len(aside)):
        return {}
    after = np.searchsorted(shown, aside)
    kin = shown[np.clip([after - 1, after], 0, len(shown) - 1)]
    meets = Nest(tree.spans, len(has_row)).meeting(kin, aside)  # the lower of two comes later in preorder
    closest = np.where(meets[0] >= meets[1], *kin)
    return {tree.taxa[a]: rows[tree.taxa[b]] for a, b in zip(aside.tolist(), closest.tolist(), strict=True)}
