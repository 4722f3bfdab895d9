"""Where any taxon is in a folded or fitted picture."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .._clades.pairs import Nest
from .._layout.wishes import row_finder
from .._prepare.names import found_taxa
from .._trees.comparison import Comparison
from .._trees.tree import Tree


@dataclass(frozen=True)
class Whereabouts:
    taxon: str
    row: str | None  # its label; None for a taxon that is set aside
    near: Mapping[int, str]  # for such a taxon, by tree number: the row of one of its closest kin shown


def whereabouts(comparison: Comparison, name: str) -> Whereabouts | None:
    """Find a taxon by any spelling of its name. Return None where no drawn tree has it."""
    (found,) = found_taxa(comparison.trees, comparison.renamed, [[name]])
    if not found:
        return None
    taxon, rows = found[0], row_finder(comparison)
    if taxon in rows:
        return Whereabouts(taxon, rows[taxon], {})
    near = zip(comparison.numbers, (nearest_rows(tree, rows) for tree in comparison.trees), strict=True)
    return Whereabouts(taxon, None, {number: own[taxon] for number, own in near if taxon in own})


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
