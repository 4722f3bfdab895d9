"""Many genes as flat arrays, in batches that are worked on at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..._clades.clades import taxon_key
from ..._clades.collection import Keys
from ..._clades.pairs import Spans, running
from ..._solvers.arrays import distinct, ranges
from ..._system.progress import tell
from ..._trees.tree import Bools, Ints

Packed = NDArray[np.int32]

_BATCH_CELLS = (
    2**16
)  # genes times taxa: enough to hide NumPy's overhead, few enough for the processor's cache


@dataclass(frozen=True, eq=False)
class Batch:
    """Genes laid end to end, each as its splits. Roots play no part.

    A gene's leaves start with its least taxon, and a split is the run of leaves on the side without that one.
    """

    offset: int  # the genes in earlier batches
    taxon: Packed  # of each leaf
    first: Ints  # gene g has the leaves from `first[g]` up to `first[g + 1]`
    start: Packed  # of each split with two taxa on both sides; none is there twice, and they are in preorder
    stop: Packed

    @classmethod
    def of(cls, offset: int, taxon: Ints, first: Ints, spans: Spans | tuple[Packed, Packed]) -> "Batch":
        """Bring clades into that form. Leaves whose taxon is -1 are left out."""
        before = running(taxon >= 0)
        taxon, first, start, stop = taxon[taxon >= 0], before[first], before[spans[0]], before[spans[1]]
        sizes = np.diff(first)
        gene = np.repeat(np.arange(len(sizes)), sizes)
        start, stop = start[stop > start], stop[stop > start]
        own = gene[start]
        inner = (stop - start > 1) & (stop - start < sizes[own] - 1)
        start, stop, own = start[inner], stop[inner], own[inner]

        base = np.zeros(len(sizes), dtype=np.int64)
        least = np.minimum.reduceat(taxon, first[:-1][sizes > 0]) if len(taxon) else taxon
        base[sizes > 0] = np.flatnonzero(taxon == np.repeat(least, sizes[sizes > 0]))
        turned = np.empty(len(taxon), dtype=np.int32)
        turned[first[gene] + (np.arange(len(taxon)) - base[gene]) % sizes[gene]] = taxon
        holds = (start <= base[own]) & (base[own] < stop)
        begin = first[own] + (np.where(holds, stop, start) - base[own]) % sizes[own]
        end = begin + np.where(holds, sizes[own] - (stop - start), stop - start)
        width = len(taxon) + 1
        begin, rest = np.divmod(distinct(begin * width + (len(taxon) - end)), width)
        return cls(offset, turned, first, begin.astype(np.int32), (len(taxon) - rest).astype(np.int32))

    def __len__(self) -> int:
        return len(self.first) - 1

    @property
    def columns(self) -> slice:
        """The places of its genes among all."""
        return slice(self.offset, self.offset + len(self))

    @property
    def leaf_genes(self) -> Ints:
        return np.repeat(np.arange(len(self)), np.diff(self.first))

    @cached_property
    def first_split(self) -> Ints:
        """Gene g has the splits from `first_split[g]` up to `first_split[g + 1]`."""
        return np.searchsorted(self.start, self.first)

    @property
    def split_genes(self) -> Ints:
        return np.repeat(np.arange(len(self)), np.diff(self.first_split))

    def keys(self, weights: Keys) -> Keys:
        """Return a key for each split, given a weight for each leaf. It is the same for either side."""
        sums = np.concatenate([np.zeros(1, np.uint64), weights.cumsum()])
        side, whole = sums[self.stop] - sums[self.start], np.diff(sums[self.first])[self.split_genes]
        keys: Keys = np.minimum(side, whole - side)
        return keys


@dataclass(frozen=True, eq=False)
class Splits:
    taxa: tuple[str, ...]  # which the batches give as indices
    batches: tuple[Batch, ...]

    @classmethod
    def of(cls, taxa: Sequence[str], genes: Iterable[tuple[Ints, Spans]]) -> "Splits":
        """Gather genes, each given as the index of each leaf in `taxa`, or -1, and its clades as runs."""
        batches: list[Batch] = []
        genes, most = iter(genes), max(1, _BATCH_CELLS // len(taxa))
        while some := list(islice(genes, most)):
            first = running(np.array([len(leaves) for leaves, _ in some]))
            shift = np.repeat(first[:-1], [len(spans[0]) for _, spans in some])
            start, stop = (np.concatenate([spans[end] for _, spans in some]) + shift for end in (0, 1))
            leaves = np.concatenate([leaves for leaves, _ in some])
            batches.append(Batch.of(most * len(batches), leaves, first, (start, stop)))
        return cls(tuple(taxa), tuple(batches))

    def __len__(self) -> int:
        return sum(map(len, self.batches))

    @cached_property
    def weights(self) -> Keys:
        """A 64-bit hash of each taxon. That of a set of taxa is their sum."""
        return np.array([taxon_key(taxon, 8) for taxon in self.taxa], dtype=np.uint64)

    @cached_property
    def first_of_batch(self) -> Ints:
        """Splits are numbered through all genes. Batch b has those from `first_of_batch[b]` on."""
        return running(np.array([len(batch.start) for batch in self.batches]))

    @cached_property
    def _gene_by_split(self) -> NDArray[np.integer]:
        counts = np.concatenate([np.diff(batch.first_split) for batch in self.batches])
        return np.repeat(np.arange(len(counts), dtype=np.min_scalar_type(-len(counts) - 1)), counts)

    def gene_of(self, splits: Ints | Packed) -> Ints:
        return self._gene_by_split.take(splits).astype(np.int64)

    def by_batch(self, splits: Ints) -> Iterator[tuple[Batch, Ints, Ints]]:
        """Yield each batch that has some of these splits, where they are among them, and its own numbers."""
        home = np.searchsorted(self.first_of_batch, splits, side="right") - 1
        for index in distinct(home).tolist():
            at = np.flatnonzero(home == index)
            yield self.batches[index], at, splits[at] - self.first_of_batch[index]

    def members(self, splits: Ints) -> Bools:
        """Return a line for each split, which says which taxa are on one side of it."""
        members = np.zeros((len(splits), len(self.taxa)), dtype=bool)
        for batch, at, own in self.by_batch(splits):
            owner, leaves = ranges(batch.start[own].astype(np.int64), batch.stop[own].astype(np.int64))
            members[at[owner], batch.taxon[leaves]] = True
        return members

    def on(self, taxa: Sequence[str]) -> "Splits":
        """Return the genes on these taxa, in this order."""
        if tuple(taxa) == self.taxa:
            return self
        place = {taxon: at for at, taxon in enumerate(taxa)}
        new = np.array([place.get(taxon, -1) for taxon in self.taxa])
        batches = (Batch.of(b.offset, new[b.taxon], b.first, (b.start, b.stop)) for b in self.batches)
        return Splits(tuple(taxa), tuple(batches))

    def each(self, step: str) -> Iterator[Batch]:
        """Go through the batches, and tell how many genes are done."""
        total = len(self)
        for batch in self.batches:
            yield batch
            tell(step, batch.columns.stop, total)
