"""A difference from close up: the parts that the trees arrange in different ways, and where a group sits."""

from collections import defaultdict
from collections.abc import Container, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from .._trees.tree import Tree
from .differences import Difference

Taxa = tuple[str, ...]


def unbroken_parts(trees: Sequence[Tree], difference: Difference) -> list[Taxa]:
    """Divide the taxa of a difference's clades into the largest sets that none of those clades breaks up."""
    lowest: list[dict[str, int]] = []  # for each tree, the lowest of its clades that holds each taxon
    for index, tree in enumerate(trees):
        holder, (start, stop) = np.zeros(len(tree.taxa), dtype=np.int64), tree.spans
        for node in (node for at, node in difference.clades if at == index):
            holder[start[node] : stop[node]] = node
        lowest.append({tree.taxa[place]: holder.item(place) for place in np.flatnonzero(holder).tolist()})
    together = defaultdict(list)
    for taxon in dict.fromkeys(chain.from_iterable(lowest)):
        key = tuple((own.get(taxon), taxon in tree.leaf_of) for tree, own in zip(trees, lowest, strict=True))
        together[key].append(taxon)
    return list(map(tuple, together.values()))


def three_parts(trees: Sequence[Tree], difference: Difference) -> list[Taxa]:
    """Return the common taxa in both clades of the strongest pair, in the first only, and in the second."""
    (first, one), (second, other) = ((trees[index], node) for index, node in difference.pair)
    own = [taxon for taxon in first.clade(one) if taxon in second.leaf_of]
    theirs = [taxon for taxon in second.clade(other) if taxon in first.leaf_of]
    both = set(own).intersection(theirs)
    return [
        tuple(taxon for taxon in own if taxon in both),
        tuple(taxon for taxon in own if taxon not in both),
        tuple(taxon for taxon in theirs if taxon not in both),
    ]


def arrangement(tree: Tree, parts: Sequence[Taxa]) -> dict[frozenset[int], list[int]]:
    """Return the sets of two or more whole parts that are clades on the parts' taxa, and their nodes.

    The set of all the parts that the tree has is among them, however few those are.
    """
    leaves = [sorted(tree.leaf_of[taxon] for taxon in part if taxon in tree.leaf_of) for part in parts]
    everything = frozenset(at for at, own in enumerate(leaves) if own)
    found: dict[frozenset[int], list[int]] = {everything: []}
    if everything:
        top = tree.meeting([leaf for own in leaves for leaf in own])
        nodes = np.arange(top + 1, tree.end[top])
        counts = np.array(
            [np.searchsorted(own, tree.end[nodes]) - np.searchsorted(own, nodes) for own in leaves]
        )
        whole = (counts == 0) | (counts == np.array(list(map(len, leaves)))[:, None])
        for at in np.flatnonzero(whole.all(axis=0) & (np.count_nonzero(counts, axis=0) > 1)).tolist():
            clade = frozenset(np.flatnonzero(counts[:, at]).tolist())
            found.setdefault(clade, []).append(int(nodes[at]))
    return found


class Sisters(NamedTuple):
    taxa: Taxa  # none at the root
    polytomy: bool  # that fork has further children, so they and the group are not two sister clades
    nested: bool  # other taxa hang from the branches between the group's own


def sisters(tree: Tree, group: Sequence[str], common: Container[str]) -> Sisters:
    """Return the `common` taxa at the fork from which a group hangs in a tree."""
    leaves = np.sort([tree.leaf_of[taxon] for taxon in group])
    node, nested = tree.meeting([int(leaves[0]), int(leaves[-1])]), None
    while node >= 0:
        children = np.array(tree.children[node], dtype=np.int64)
        apart = leaves.searchsorted(children) == leaves.searchsorted(tree.end[children])
        if nested is None:
            own = (taxon for child in children[~apart].tolist() for taxon in tree.clade(child))
            nested = sum(taxon in common for taxon in own) > len(group)
        clades = (
            [taxon for taxon in tree.clade(child) if taxon in common] for child in children[apart].tolist()
        )
        if found := list(filter(None, clades)):
            return Sisters(
                tuple(chain.from_iterable(found)), len(found) > 1 or int((~apart).sum()) > 1, nested
            )
        node = tree.parent[node]
    return Sisters((), False, bool(nested))
