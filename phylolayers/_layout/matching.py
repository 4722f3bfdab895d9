"""Which forks and branches of different trees are the same, once moved and missing taxa are set aside."""

from collections.abc import Sequence

import numpy as np

from .._trees.tree import Ints, Tree

UNMATCHED = -1
# A clade that is mostly moved or missing taxa is not "the same" as the little that remains of it.
_LEAST_SHARE = 1 / 3


def match_keys(trees: Sequence[Tree], leaf_rows: Sequence[Ints]) -> list[Ints]:
    """Return a table for each tree: node v of tree a matches node w of b if `keys[a][b, v] == keys[b][a, w]`.

    The trees follow the rows, so on the rows that two trees share each clade is an interval.
    """
    keys = []
    for tree, own in zip(trees, leaf_rows, strict=True):
        start, stop = tree.spans
        table = np.full((len(trees), len(start)), UNMATCHED)
        for index, other in enumerate(leaf_rows):
            if other is not own:
                before = np.concatenate([[0], np.cumsum(np.isin(own, other))])
                first, last = before[start], before[stop]
                enough = last - first >= _LEAST_SHARE * (stop - start)
                table[index, enough] = (first * (before[-1] + 1) + last)[enough]
        keys.append(table)
    return keys


def matching_forks(trees: Sequence[Tree], keys: Sequence[Ints], a: int, b: int) -> tuple[Ints, Ints]:
    """Return the pairs of forks at which trees a and b split the same shared rows."""

    def lowest(own: int, other: int) -> tuple[Ints, Ints]:
        # The nodes with one key form a chain, whose lowest is the last in preorder.
        found, from_end = np.unique(keys[own][other, ::-1], return_index=True)
        nodes = len(trees[own].parent) - 1 - from_end
        forks = (found != UNMATCHED) & ~trees[own].is_leaf[nodes]
        return found[forks], nodes[forks]

    (keys_a, nodes_a), (keys_b, nodes_b) = lowest(a, b), lowest(b, a)
    _, in_a, in_b = np.intersect1d(keys_a, keys_b, assume_unique=True, return_indices=True)
    return nodes_a[in_a], nodes_b[in_b]
