"""Where the genes' splits cut the reference's taxa. Work grows with the cuts, not with the taxa."""

import numpy as np

from ..._trees.tree import Ints
from .splits import Batch

# Pairs of taxa that are neighbours in the reference, on a gene's own taxa, and that a split parts:
# the split, as an index into those that were asked for, the upper taxon and the lower one.
Cuts = tuple[Ints, Ints, Ints]


class Cutter:
    """A split is a run of its gene's leaves. Halve it, and go on only where a neighbour lies outside."""

    def __init__(self, batch: Batch, taxa: int) -> None:
        self.batch, self.taxon, gene = batch, batch.taxon.astype(np.int64), batch.leaf_genes
        order = np.argsort(gene * taxa + batch.taxon)
        joined = np.flatnonzero(gene[1:] == gene[:-1])
        self.previous, self.following = np.arange(len(order)), np.arange(len(order))
        self.previous[order[joined + 1]], self.following[order[joined]] = order[joined], order[joined + 1]
        # For blocks of 1, 2, 4, ... leaves, the first and the last leaf that is a neighbour of one of them.
        low, high = np.minimum(self.previous, self.following), np.maximum(self.previous, self.following)
        self.levels = [(low, high)]
        while 2 ** (len(self.levels) - 1) < taxa:
            halves = np.arange(0, len(low), 2)
            low, high = np.minimum.reduceat(low, halves), np.maximum.reduceat(high, halves)
            self.levels.append((low, high))

    def __call__(self, splits: Ints) -> Cuts:
        start, stop = self.batch.start[splits].astype(np.int64), self.batch.stop[splits].astype(np.int64)
        owner, block = np.arange(len(splits)), start >> (len(self.levels) - 1)  # with the next, it holds all
        for level, (low, high) in reversed(list(enumerate(self.levels))):
            owner, block = np.repeat(owner, 2), (block[:, None] + [0, 1]).ravel()
            overlaps = (block << level < stop[owner]) & (start[owner] < (block + 1) << level)
            owner, block = owner[overlaps], block[overlaps]
            reaches_out = (low[block] < start[owner]) | (high[block] >= stop[owner])
            owner, block = owner[reaches_out], block[reaches_out] * (2 if level else 1)
        owner = np.tile(owner, 2)
        left, right = np.append(self.previous[block], block), np.append(block, self.following[block])
        parted = (np.minimum(left, right) < start[owner]) | (np.maximum(left, right) >= stop[owner])
        return owner[parted], self.taxon[left[parted]], self.taxon[right[parted]]
