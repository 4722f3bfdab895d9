"""The different splits of all genes, the commonest first, and the branches that each contradicts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._clades.collection import Keys
from ..._clades.pairs import Spans, running
from ..._tree import Bools, Ints
from .splits import Batch, Packed, Splits

_STEP_CELLS = 2**21  # splits times taxa in one step of a scan


@dataclass(frozen=True, eq=False)
class Tally:
    """Splits are numbered through all genes. Each different one is given by the first that is like it."""

    genes: Splits
    splits: Ints
    counts: Ints

    @classmethod
    def of(cls, genes: Splits, weights: Callable[[Batch], Keys]) -> "Tally":
        """Count splits as alike where the `weights` of their leaves add up alike."""
        lots, before = [], 0
        # Each batch is tallied on its own first, since one sort of all splits is slow among so many repeats.
        for batch in genes.batches:
            keys = batch.keys(weights(batch))
            lots.append(_merged(keys, before + np.arange(len(keys)), np.ones(len(keys), dtype=np.int64)))
            before += len(keys)
        _, splits, counts = _merged(*map(np.concatenate, zip(*lots, strict=True)))
        rank = np.lexsort((splits, -counts))
        return cls(genes, splits[rank], counts[rank])

    @cached_property
    def first_of_batch(self) -> Ints:
        return running(np.array([len(batch.start) for batch in self.genes.batches]))

    @cached_property
    def _first_of_gene(self) -> Ints:
        return running(np.concatenate([np.diff(batch.first_split) for batch in self.genes.batches]))

    def gene_of(self, splits: Ints | Packed) -> Ints:
        return np.searchsorted(self._first_of_gene, splits, side="right") - 1

    def steps(self) -> Iterator[tuple[int, Ints]]:
        """Go through the different splits, some at a time, each lot after the number of those before it."""
        step = max(1, _STEP_CELLS // len(self.genes.taxa))
        for at in range(0, len(self.splits), step):
            yield at, self.splits[at : at + step]

    def members(self, splits: Ints) -> tuple[Ints, Packed]:
        """Return the taxa on one side of each split, after the index in `splits` that each belongs to."""
        home = np.searchsorted(self.first_of_batch, splits, side="right") - 1
        owners, taxa = [], []
        for index in np.unique(home).tolist():
            own = np.flatnonzero(home == index)
            owner, taxon = self.genes.batches[index].members(splits[own] - self.first_of_batch[index])
            owners.append(own[owner])
            taxa.append(taxon)
        return np.concatenate(owners), np.concatenate(taxa)

    def sides(self, split: int) -> tuple[Packed, Packed]:
        """Return the taxa on one side of a split, and all those of its gene."""
        index = int(np.searchsorted(self.first_of_batch, split, side="right")) - 1
        batch, own = self.genes.batches[index], split - self.first_of_batch[index]
        gene = np.searchsorted(batch.first_split, own, side="right") - 1
        leaves = batch.taxon
        return leaves[batch.start[own] : batch.stop[own]], leaves[batch.first[gene] : batch.first[gene + 1]]


def _merged(keys: Keys, splits: Ints, counts: Ints) -> tuple[Keys, Ints, Ints]:
    """Return each key once, with its first split and the sum of its counts."""
    order = np.argsort(keys)
    keys = keys[order]
    first = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
    return keys[first], np.minimum.reduceat(splits[order], first), np.add.reduceat(counts[order], first)


def clashes(owner: Ints, place: Ints | Packed, runs: Spans, sizes: Ints, totals: Ints) -> Bools:
    """Say which sets of places contradict which runs of places, as splits; a line for each set.

    `owner` says which set each `place` is in. Each set has its own taxa: `totals` of them in all, of which
    `sizes` are in each run.
    """
    cuts, cut_of = np.unique(np.concatenate(runs), return_inverse=True)
    stretch = np.searchsorted(cuts, np.arange(int(place.max()) + 1), side="right")
    width = len(cuts) + 1
    counts = np.bincount(owner * width + stretch[place], minlength=len(totals) * width)
    before = counts.reshape(-1, width).cumsum(axis=1, dtype=np.int32)
    low, high = np.split(cut_of, 2)
    both, size = before[:, high] - before[:, low], before[:, -1:]
    return np.asarray((both > 0) & (both < size) & (both < sizes) & (sizes - both < totals[:, None] - size))
