"""The different splits of all genes, the commonest first, and the branches that each contradicts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..._clades.collection import Keys
from ..._clades.pairs import Spans
from ..._trees.tree import Bools, Ints
from .splits import Batch, Packed, Splits

_STEP_CELLS = 2**21  # splits times taxa in one step of a scan


@dataclass(frozen=True, eq=False)
class Tally:
    """Each different split is given by one that is like it, of a gene with the most taxa."""

    genes: Splits
    splits: Ints

    @classmethod
    def of(
        cls, genes: Splits, keys: Callable[[Batch], Keys], wanted: Callable[[Batch], Bools] | None = None
    ) -> "Tally":
        """Count splits as alike where their keys are. Those settle ties too, so that rotation does not."""
        lots, total = [], int(genes.first_of_batch[-1]) + 1
        # Each batch is tallied on its own first, since one sort of all splits is slow among so many repeats.
        for batch, before in zip(genes.batches, genes.first_of_batch, strict=False):
            own = np.flatnonzero(wanted(batch)) if wanted else np.arange(len(batch.start))
            lacks = (len(genes.taxa) - np.diff(batch.first))[batch.split_genes[own]]
            lots.append(_merged(keys(batch)[own], lacks * total + before + own, np.ones_like(own)))
        _, splits, counts = _merged(*map(np.concatenate, zip(*lots, strict=True)))
        return cls(genes, splits[np.argsort(-counts, kind="stable")] % total)

    def steps(self) -> Iterator[tuple[int, Ints]]:
        """Go through the different splits, some at a time, each lot after the number of those before it."""
        step = max(1, _STEP_CELLS // len(self.genes.taxa))
        for at in range(0, len(self.splits), step):
            yield at, self.splits[at : at + step]

    def members(self, splits: Ints) -> tuple[Ints, Packed]:
        """Return the taxa on one side of each split, after the index in `splits` that each belongs to."""
        owners, taxa = [], []
        for batch, at, own in self.genes.by_batch(splits):
            owner, taxon = batch.members(own)
            owners.append(at[owner])
            taxa.append(taxon)
        return np.concatenate(owners), np.concatenate(taxa)


def _merged(keys: Keys, splits: Ints, counts: Ints) -> tuple[Keys, Ints, Ints]:
    """Return each key once, with its least split and the sum of its counts."""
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
