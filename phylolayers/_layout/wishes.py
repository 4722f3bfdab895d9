"""The user's wishes for the order of the taxa: a list of their own, and rotated forks."""

from collections.abc import Sequence

import numpy as np

from .._messages.notes import InputError
from .._messages.words import listed
from .._prepare.names import matcher
from .._trees.comparison import Comparison
from .._trees.tree import Tree, preorder


def row_finder(comparison: Comparison) -> dict[str, str]:
    """Return the label of the row on which each taxon is drawn: its own name, or its folded clade's."""
    rows = {taxon: taxon for tree in comparison.folded for taxon in tree.taxa}
    rows.update({taxon: label for label, fold in comparison.folds.items() for taxon in fold.taxa})
    return rows


def found_rows(comparison: Comparison, names: Sequence[str]) -> list[str | None]:
    """Return the row label that each of the user's spellings means, if any."""
    if not names:
        return []
    rows = row_finder(comparison)
    match = matcher(rows)
    return [rows.get(match(name) or "") for name in names]


def wished_order(comparison: Comparison, names: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the user's leaf order as row labels, and notes on what it lacks or has too much."""
    if not names:
        return [], []
    if comparison.set_aside:
        match = matcher(comparison.set_aside)
        if not (names := [name for name in names if match(name) is None]):
            return [], ["The leaf order names only taxa that are set aside."]
    found = found_rows(comparison, names)
    order = list(dict.fromkeys(label for label in found if label is not None))
    unknown = [name for name, label in zip(names, found, strict=True) if label is None]
    if not order:
        raise InputError(f"The leaf order names no taxon of the trees: it has {listed(unknown, 3)}.")
    notes = []
    if unknown:
        notes.append(f"The leaf order names taxa that no drawn tree has: {listed(unknown)}.")
    if sum(label is not None and label not in comparison.folds for label in found) > len(
        set(order) - set(comparison.folds)
    ):
        notes.append("The leaf order names some taxa twice; their first places count.")
    if unlisted := sorted({taxon for tree in comparison.folded for taxon in tree.taxa} - set(order)):
        notes.append(f"The leaf order lacks {listed(unlisted)}; they go where the trees put them.")
    return order, notes


def rotations(comparison: Comparison, wishes: Sequence[tuple[int, str, str]]) -> list[tuple[int, str, str]]:
    """Return the rotations that apply to what is drawn, as a tree's index and two row labels."""
    found = found_rows(comparison, [name for _, *names in wishes for name in names])
    usable = []
    for (number, _, _), one, other in zip(wishes, found[::2], found[1::2], strict=True):
        if number in comparison.numbers and one and other and one != other:
            index = comparison.numbers.index(number)
            if {one, other} <= set(comparison.folded[index].taxa):
                usable.append((index, one, other))
    return usable


def flipped(tree: Tree, one: str, other: str) -> Tree:
    """Reverse the children of the fork at which the paths of two taxa meet."""
    first, last = sorted([tree.taxa.index(one), tree.taxa.index(other)])
    start, stop = tree.spans
    fork = int(np.flatnonzero((start <= first) & (stop > last))[-1])
    children = tree.children
    return tree.taken(*preorder(0, lambda node: children[node][:: -1 if node == fork else 1]))
