"""Clades that are drawn as one row, and the one clade that is drawn alone."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from .._clades.clades import clade_keys, shared_clade, taxon_key
from .._clades.pairs import covering, running
from .._clades.surgery import subset
from .._comparison import Fold
from .._tree import Tree
from .._words import counted, counted_taxa, listed

_NODE_ID = re.compile(r"(i?node|internal|n|i|ott)?[\W_]*\d+(__.*)?|mrca.*", re.IGNORECASE)
_NAME_WIDTH = 24


def folded(
    trees: Sequence[Tree], agreed: bool, closed: Sequence[Sequence[str]], opened: Sequence[Sequence[str]]
) -> tuple[list[Tree], dict[str, Fold], list[str], list[str]]:
    """Fold the `closed` clades and, with `agreed`, the identical subtrees that are not `opened`.

    Return the trees, the folds, notes and methods. A root is never folded.
    """
    if not (agreed or closed):
        return list(trees), {}, [], []
    keys = [clade_keys(tree) for tree in trees]
    shared = set(keys[0]).intersection(*keys[1:])
    identical = shared.intersection(*(_all_shared(*each, shared) for each in zip(trees, keys, strict=True)))
    forks = {key for key, taxon in zip(keys[0], trees[0].taxon, strict=True) if taxon is None}
    foldable = (shared & forks) - {own[0] for own in keys}

    def key_of(taxa: Iterable[str]) -> int:
        return sum(map(taxon_key, shared_clade(trees, taxa) or ()))

    chosen = [key_of(taxa) for taxa in closed]
    wanted = foldable & {*chosen, *(identical - set(map(key_of, opened)) if agreed else ())}
    tops = [_outermost(tree, own, wanted) for tree, own in zip(trees, keys, strict=True)]
    labels = _labels(trees, tops)
    folds = {
        labels[key]: Fold(trees[0].clade(node), differs=key not in identical) for key, node in tops[0].items()
    }
    result = [
        _with_leaves(tree, {node: labels[key] for key, node in own.items()})
        for tree, own in zip(trees, tops, strict=True)
    ]
    notes, methods = _account(list(folds.values()), agreed)
    if failed := [listed(taxa, 2) for taxa, key in zip(closed, chosen, strict=True) if key not in foldable]:
        notes.append(
            f"Did not fold {'; '.join(failed[:5])}: the trees share no such clade below their roots."
        )
    return result, folds, notes, methods


def _all_shared(tree: Tree, keys: Sequence[int], shared: set[int]) -> list[int]:
    """Return the clades within which every clade of this tree is in all trees."""
    others = running(np.array([key not in shared for key in keys]))
    return [keys[node] for node in np.flatnonzero(others[tree.end] == others[:-1]).tolist()]


def _outermost(tree: Tree, keys: Sequence[int], wanted: set[int]) -> dict[int, int]:
    """Return the node of each wanted clade that lies in no other."""
    tops, node = {}, 0
    while node < len(keys):
        if keys[node] in wanted:
            tops[keys[node]] = node
            node = int(tree.end[node])
        else:
            node += 1
    return tops


def _labels(trees: Sequence[Tree], tops: Sequence[dict[int, int]]) -> dict[int, str]:
    """Name each fold, in a way that does not depend on the order of the trees or of their forks."""
    taken = {taxon for tree in trees for taxon in tree.taxa}
    labels: dict[int, str] = {}
    for taxa, key in sorted((sorted(trees[0].clade(node)), key) for key, node in tops[0].items()):
        given = (tree.clade_name[own[key]] for tree, own in zip(trees, tops, strict=True))
        names = Counter(sorted(name for name in given if name and not _NODE_ID.fullmatch(name)))
        text = _short(names.most_common(1)[0][0], 2 * _NAME_WIDTH) if names else _range(taxa)
        label, copy = f"{text} ({counted_taxa(len(taxa))})", 1
        while label in taken:
            copy = max(copy + 1, len(labels) + 1)
            label = f"{text} [{copy}] ({counted_taxa(len(taxa))})"
        taken.add(label)
        labels[key] = label
    return labels


def _range(taxa: Sequence[str]) -> str:
    """Name the first and the last taxon, without repeating the words that both start with."""
    first, last = taxa[0], taxa[-1]
    ends = [match.end() for match in re.finditer(r"(?<=....)[ _/|](?=.)", last)]
    last = last[max((end for end in ends if first.startswith(last[:end])), default=0) :]
    return (", " if len(taxa) == 2 else " … ").join(_short(name, _NAME_WIDTH) for name in (first, last))


def _short(name: str, width: int) -> str:
    """Cut out a long name's middle, since names differ as often at the end as at the start."""
    return name if len(name) <= width else f"{name[: width // 2]}…{name[1 - width // 2 :]}"


def _with_leaves(tree: Tree, labels: dict[int, str]) -> Tree:
    if not labels:
        return tree
    nodes = np.array(list(labels))
    hidden = covering(nodes + 1, tree.end[nodes], np.ones_like(nodes), len(tree.parent))
    taxon = tuple(labels.get(node, name) for node, name in enumerate(tree.taxon))
    return subset(replace(tree, taxon=taxon), np.flatnonzero(hidden == 0).tolist())


def _account(folds: Sequence[Fold], agreed: bool) -> tuple[list[str], list[str]]:
    if not folds:
        return [
            "Nothing is folded: no subtree is the same in all trees, apart from any that were opened."
        ] * agreed, []
    differing = sum(fold.differs for fold in folds)
    size = counted_taxa(sum(len(fold.taxa) for fold in folds))
    inside = f"differ inside {differing:,} of them" if differing else "agree inside them"
    if len(folds) == 1:
        inside = f"{'differ' if differing else 'agree'} inside it"
    method = (
        f"{counted(len(folds), 'clade was', 'clades were')} folded, with {size} in all; the trees {inside}."
    )
    return [method], [method]
