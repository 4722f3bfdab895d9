"""Each taxon is in one row or set aside, and each drawn tree is the prepared tree on the taxa shown."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate

import numpy as np

from .._trees.comparison import Comparison
from .._trees.tree import Floats, Tree
from .mistake import require

Run = tuple[int, int]  # the first and the last of some leaves of a drawn tree; reversed for none
_NO_RUN = (0, -2)


def check_rows(comparison: Comparison) -> None:
    """The rows divide the taxa, and the folded trees are the whole ones."""
    pairs = list(zip(comparison.folded, comparison.trees, strict=True))
    if not comparison.rowed and all(folded is whole for folded, whole in pairs):
        return
    # Linked trees each have rows of their own, and may use the same names.
    for side in [[pair] for pair in pairs] if comparison.links else [pairs]:
        rows = rows_of(comparison, *(folded for folded, _ in side))
        row_of, taxa = dict(rows), _taxa(*(whole for _, whole in side))
        aside = taxa.intersection(comparison.set_aside) - row_of.keys() if comparison.links else None
        held = [*(taxon for taxon, _ in rows), *(comparison.set_aside if aside is None else aside)]
        require(len(held) == len(taxa) and set(held) == taxa, "a taxon is in no row, or in two")
        for folded, whole in side:
            check_tree(folded, whole, row_of)


def rows_of(comparison: Comparison, *drawn: Tree) -> list[tuple[str, str]]:
    """Return each taxon that these trees show, with the label of its row."""
    folds = comparison.folds
    return [(taxon, row) for row in _taxa(*drawn) for taxon in (folds[row].taxa if row in folds else [row])]


def check_part(part: Tree, whole: Tree, may_contract: bool = False) -> None:
    """A tree is another on some of its taxa."""
    if part is not whole:
        check_tree(part, whole, {taxon: taxon for taxon in _taxa(part)}, may_contract)


def check_drawn(comparison: Comparison, numbers: Sequence[int], trees: Sequence[Tree], cut: bool) -> None:
    """The drawn trees are the folded ones, rotated and perhaps `cut` to fewer layers."""
    require(sorted(numbers) == list(comparison.numbers), "a tree is missing, or drawn twice")
    for number, drawn in zip(numbers, trees, strict=True):
        folded = comparison.folded[comparison.numbers.index(number)]
        require(drawn.name == folded.name, f"“{folded.name}” is drawn under another name")
        check_tree(drawn, folded, {taxon: taxon for taxon in _taxa(folded)}, cut)


def check_tree(drawn: Tree, whole: Tree, row_of: Mapping[str, str], may_contract: bool = False) -> None:
    """The clades of the drawn tree, and their supports, are those of the whole one on the taxa in rows."""
    true, own = runs(drawn, whole, row_of), runs(drawn, drawn)
    forks = [node for node, label in enumerate(drawn.taxon) if label is None]
    clades, drawn_clades = {run for run in true if run[0] < run[1]}, {own[node] for node in forks}
    same = drawn_clades <= clades if may_contract else drawn_clades == clades and _NO_RUN not in true
    require(same, f"“{whole.name}” is not drawn as it is")
    # The two branches at a root are one split, and may share a support.
    labelled = (node for node in forks if drawn.support[node] is not None and drawn.parent[node] > 0)
    supports = {(own[node], drawn.support[node]) for node in labelled}
    known = not supports or not supports.difference(zip(true, whole.support, strict=True))
    require(known, f"a support of “{whole.name}” is on the wrong branch")


def runs(drawn: Tree, tree: Tree, row_of: Mapping[str, str] | None = None) -> list[Run]:
    """Return the drawn leaves that each clade of a tree covers. Several must be whole, and side by side."""
    labels = [label for label in drawn.taxon if label is not None]
    place = {label: at for at, label in enumerate(labels)}
    rows: Sequence[str | None] = tree.taxon if row_of is None else [row_of.get(t or "") for t in tree.taxon]
    in_row = Counter(rows)
    same = in_row.keys() - {None} == place.keys() and len(place) == len(labels)
    require(same, f"“{tree.name}” is not drawn with its own taxa")
    first = [len(labels) if row is None else place[row] for row in rows]
    last = [-1 if row is None else at for row, at in zip(rows, first, strict=True)]
    size = [int(row is not None) for row in rows]
    for node, parent in zip(range(len(rows) - 1, 0, -1), reversed(tree.parent), strict=False):
        size[parent] += size[node]
        if first[node] < first[parent]:
            first[parent] = first[node]
        if last[node] > last[parent]:
            last[parent] = last[node]
    before = [0, *accumulate(map(in_row.__getitem__, labels))]
    return [
        (a, b) if a >= b or taxa == before[b + 1] - before[a] else _NO_RUN
        for a, b, taxa in zip(first, last, size, strict=True)
    ]


def check_names(tree: Tree, node_ys: Floats, rows: Sequence[str], row_ys: Floats) -> None:
    """The rows run from top to bottom."""
    leaves = [node for node, taxon in enumerate(tree.taxon) if taxon is not None]
    ys = node_ys[leaves]
    nearest = np.searchsorted((row_ys[1:] + row_ys[:-1]) / 2, ys)
    named = [rows[row] for row in nearest.tolist()] == [tree.taxon[leaf] for leaf in leaves]
    on_rows = (np.abs(ys - row_ys[nearest]) < 0.5).all()
    require(named and on_rows, f"a leaf of “{tree.name}” stands beside another's name")
    require((np.diff(ys) > 0).all(), f"“{tree.name}” crosses itself")


def has_clade(tree: Tree, taxa: Collection[str]) -> bool:
    wanted = set(taxa)
    places = [at for at, taxon in enumerate(filter(None, tree.taxon)) if taxon in wanted]
    together = bool(places) and places[-1] - places[0] + 1 == len(wanted) == len(places)
    return together and (places[0], places[-1]) in runs(tree, tree)


def _taxa(*trees: Tree) -> set[str]:
    return {taxon for tree in trees for taxon in tree.taxon if taxon is not None}
