"""The main lineages of a tree: what is left when it is cut at a few long branches between large parts."""

from typing import NamedTuple

import numpy as np

from .._clades.pairs import running
from .._trees.tree import Tree
from .paths import has_lengths

_MOST = 5
_LEAST_SHARE = 0.03  # of the taxa, in a lineage
_WEAKEST = 0.02  # of the first cut's worth


class Lineage(NamedTuple):
    taxa: tuple[str, ...]
    typical: str  # its taxon at the median depth, which no outgroup or stray is
    name: str  # of its clade in the tree's file, if it is a whole clade
    side: int  # of the first cut: 1 below it, and else 0


def lineages(tree: Tree) -> list[Lineage]:
    """Cut again and again at the branch with the most length times balance. Large ones come first."""
    lengths = np.array(
        [max(own or 0, 0) for own in tree.length] if has_lengths(tree) else [1.0] * len(tree.end)
    )
    lengths[0] = 0
    start, stop = tree.spans
    worth = lengths.astype(float)
    if len(tree.children[0]) == 2:  # the two are one branch
        worth[tree.children[0]] = lengths[tree.children[0]].sum()
    top = np.zeros(len(lengths), dtype=np.int64)  # the node at which each node's lineage starts
    least, first, below_first = max(2, _LEAST_SHARE * len(tree.taxa)), 0.0, range(0)
    for _ in range(_MOST - 1):
        balance = np.zeros(len(top))
        for own in set(top.tolist()):
            before = running(top[tree.is_leaf] == own)
            below = before[stop] - before[start]
            balance[top == own] = np.minimum(below, before[-1] - below)[top == own]
        scores = worth * balance * (balance >= least)
        node = int(scores.argmax())
        if scores[node] <= _WEAKEST * first:
            break
        if not first:
            first, below_first = scores[node], range(node, tree.end[node])
        subtree = top[node : tree.end[node]]
        subtree[subtree == top[node]] = node
    depth = tree.depths(lengths)
    # Names at most forks are only their numbers.
    found, named = [], 2 * sum(map(bool, tree.clade_name)) < len(tree.parent) - len(tree.taxa)
    for own in sorted(set(top.tolist())):
        taxa = tuple(taxon for taxon, leaf in tree.leaf_of.items() if top[leaf] == own)
        by_depth = sorted(taxa, key=lambda taxon: (depth[tree.leaf_of[taxon]], taxon))
        name = tree.clade_name[own] if named and len(taxa) == stop[own] - start[own] else ""
        found.append(Lineage(taxa, by_depth[len(taxa) // 2], name or "", int(own in below_first)))
    return sorted(found, key=lambda lineage: (lineage.side, -len(lineage.taxa)))
