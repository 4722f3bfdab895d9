"""Where the genes' splits cut the reference's taxa. Work grows with the cuts, not with the taxa."""

from typing import NamedTuple

import numpy as np

from ..._tree import Ints
from .splits import Batch


class Cuts(NamedTuple):
    """Pairs of taxa that are neighbours in the reference, on a gene's own taxa, and that a split parts."""

    owner: Ints  # the split, as an index into those that were asked for
    left: Ints
    right: Ints


def cuts(batch: Batch, splits: Ints, taxa: int) -> Cuts:
    """A split is a run of its gene's leaves. Halve it, and go on only where a neighbour lies outside."""
    gene = batch.leaf_genes
    order = np.argsort(gene * taxa + batch.taxon)
    joined = np.flatnonzero(gene[1:] == gene[:-1])
    previous, following = np.arange(len(order)), np.arange(len(order))
    previous[order[joined + 1]], following[order[joined]] = order[joined], order[joined + 1]
    # For blocks of 1, 2, 4, ... leaves, the first and the last leaf that is a neighbour of one of them.
    levels = [(np.minimum(previous, following), np.maximum(previous, following))]
    while 2 ** (len(levels) - 1) < taxa:
        halves = np.arange(0, len(levels[-1][0]), 2)
        levels.append(
            (np.minimum.reduceat(levels[-1][0], halves), np.maximum.reduceat(levels[-1][1], halves))
        )

    start, stop = batch.start[splits].astype(np.int64), batch.stop[splits].astype(np.int64)
    owner, block = np.arange(len(splits)), start >> (len(levels) - 1)  # it or the next one holds the run
    for level, (low, high) in reversed(list(enumerate(levels))):
        owner, block = np.repeat(owner, 2), (block[:, None] + [0, 1]).ravel()
        inside = (block << level < stop[owner]) & (start[owner] < (block + 1) << level)
        owner, block = owner[inside], block[inside]
        leaves_it = (low[block] < start[owner]) | (high[block] >= stop[owner])
        owner, block = owner[leaves_it], block[leaves_it] * (2 if level else 1)
    owner, left, right = (
        np.tile(owner, 2),
        np.append(previous[block], block),
        np.append(block, following[block]),
    )
    parted = (np.minimum(left, right) < start[owner]) | (np.maximum(left, right) >= stop[owner])
    return Cuts(
        owner[parted], batch.taxon[left[parted]].astype(np.int64), batch.taxon[right[parted]].astype(np.int64)
    )
