"""Where the taxa that a fitted picture sets aside would be."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from .._clades.pairs import Nest
from .._layout.wishes import row_finder
from .._messages.words import listed
from .._trees.comparison import Comparison
from .._trees.tree import Tree
from .labels import Namer

_MOST_STRAYS, _MOST_LETTERS = 3, 250
_FEW_ROWS = 4
_HEDGES = re.compile(r"^mostly |, part( \d+)?$")  # "near" is one already


def whereabouts(comparison: Comparison, taxon: str) -> list[str]:
    """Return, for a taxon that is set aside, the row of its closest kin in each tree that has it."""
    rows = row_finder(comparison)
    return [near[taxon] for tree in comparison.trees if taxon in (near := nearest_rows(tree, rows))]


def on_strays(comparison: Comparison, strays: Sequence[str], namer: Namer) -> list[str]:
    """Name the first of these `strays` that are set aside, with the row by which each tree has them."""
    rows, folds = row_finder(comparison), comparison.folds
    if not (strays := [taxon for taxon in strays if taxon not in rows]):
        return []
    nearest = [nearest_rows(tree, rows) for tree in comparison.trees]

    def place(tree: Tree, taxon: str, label: str) -> str:
        """Where most rows are equally near, to name one would mislead."""
        kin = [leaf for own, leaf in tree.leaf_of.items() if rows.get(own) == label]
        around = max(tree.meeting([leaf, tree.leaf_of[taxon]]) for leaf in kin)
        near, every = ({rows[own] for own in tree.clade(node) if own in rows} for node in (around, 0))
        if len(near) > max(len(every) / 2, _FEW_ROWS):
            return "on the backbone"
        return f"near {_HEDGES.sub('', folds[label].name if label in folds else namer.telling(label))}"

    companies = defaultdict(list)  # those that travel together
    for taxon in strays:
        places = tuple(own.get(taxon) for own in nearest)
        companies[places].append(taxon)
    said: list[str] = []
    for places, taxa in companies.items():
        trees = defaultdict(list)
        for tree, label in zip(comparison.trees, places, strict=True):
            if label is not None:
                trees[place(tree, taxa[0], label)].append(tree.name)
        first, *others = (f"{where} in {listed(names, 2)}" for where, names in trees.items())
        who = f"{listed(map(namer.telling, taxa), 1)} {'are' if taxa[1:] else 'is'}"
        said += [f"{who} {first}, but {listed(others, 2)}"] if others else []
        if len(said) == _MOST_STRAYS:
            break
    while said[1:] and sum(map(len, said)) > _MOST_LETTERS:
        said.pop()
    return [f"The worst {'strays' if said[1:] else 'stray'}: {'; '.join(said)}."] if said else []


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
