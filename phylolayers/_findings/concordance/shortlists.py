"""For each branch, the commonest splits of the genes that contradict it.

A split contradicts the branches from the forks at which it cuts the reference up to its `top`: the lowest
fork that holds one of its sides whole.
"""

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..._clades.pairs import Nest
from ..._solvers.arrays import distinct, roots
from ..._trees.tree import Bools, Ints
from .cuts import Cuts, Cutter
from .frame import BranchSides
from .splits import Splits

_FIRST_STEP = 64  # splits; the steps then double
_STEP_CELLS = 2**23  # the most splits times taxa in one step
_CUTTERS = 16  # kept from one step to the next, at 3 MB each


class Split(NamedTuple):
    """One gene's split, by its cuts from top to bottom."""

    gene: int
    top: int
    left: list[int]
    right: list[int]


class Shortlists:
    def __init__(self, frame: BranchSides, genes: Splits, against: Bools, has: Bools) -> None:
        self.frame, self.genes, self.against = frame, genes, against
        self.first_taxon, self.last_taxon = has.argmax(axis=0), len(has) - 1 - has[::-1].argmax(axis=0)
        self.meeting = Nest(frame.tree.spans, len(has)).meeting
        self.cutter = lru_cache(_CUTTERS)(partial(Cutter, taxa=len(has)))
        self.splits: dict[int, Split] = {}  # those that are on some list

    def commonest(self, tally: Ints, most: int) -> list[list[int]]:
        """Return up to `most` splits for each branch, from genes that are counted against it."""
        parent, nodes = self.frame.tree.parent, self.frame.node
        found: list[list[int]] = [[] for _ in nodes]
        line_at = dict(zip(nodes.tolist(), range(len(nodes)), strict=True))
        is_open = np.zeros(len(parent), dtype=bool)
        is_open[0], is_open[nodes] = True, self.against.any(axis=1)
        onward = np.where(is_open, np.arange(len(parent)), parent).tolist()  # towards an open branch
        seen = [-1] * len(parent)

        def next_open(node: int) -> int:
            while onward[node] != node:
                onward[node] = onward[onward[node]]
                node = onward[node]
            return node

        for splits in _steps(tally, len(self.genes.taxa)):
            if not is_open[1:].any():
                break
            useful = np.asarray(self.against[is_open[nodes]].any(axis=0))
            splits = splits[useful[self.genes.gene_of(splits)]]
            for split, forks, described in self._reaching(splits, np.array(onward)):
                for node in map(next_open, forks):
                    while node > described.top and seen[node] != split:
                        seen[node] = split
                        if self.against[line_at[node], described.gene]:
                            self.splits[split] = described
                            (own := found[line_at[node]]).append(split)
                            if len(own) == most:
                                is_open[node], onward[node] = False, parent[node]
                        node = next_open(parent[node])
        return found

    def _reaching(self, splits: Ints, onward: Ints) -> Iterator[tuple[int, list[int], Split]]:
        """Yield, in their order, the splits that contradict an open branch, with the forks that they cut."""
        if not len(splits):
            return
        owner, left, right = self._cuts(splits)
        first = np.searchsorted(owner, np.arange(len(splits) + 1))
        gene, last_left = self.genes.gene_of(splits), left[first[1:] - 1]
        # The side with the gene's first taxon also has its last, unless the number of cuts is odd.
        odd, last = np.diff(first) % 2 == 1, self.last_taxon[gene]
        with_first = self.meeting(self.first_taxon[gene], np.where(odd, last_left, last))
        top = np.maximum(with_first, self.meeting(right[first[:-1]], np.where(odd, last, last_left)))
        fork = roots(onward)[self.meeting(left, right)]
        for at in distinct(owner[fork > top[owner]]).tolist():
            own = slice(first[at], first[at + 1])
            split = Split(int(gene[at]), int(top[at]), left[own].tolist(), right[own].tolist())
            yield int(splits[at]), fork[own].tolist(), split

    def _cuts(self, splits: Ints) -> Cuts:
        """Return the cuts of splits from any batches, by split and from top to bottom."""
        parts = []
        for batch, at, own in self.genes.by_batch(splits):
            owner, left, right = self.cutter(batch)(own)
            parts.append((at[owner], left, right))
        owner, left, right = map(np.concatenate, zip(*parts, strict=True))
        order = np.lexsort((left, owner))
        return owner[order], left[order], right[order]


def _steps(tally: Ints, taxa: int) -> Iterator[Ints]:
    done, size = 0, _FIRST_STEP
    while done < len(tally):
        yield tally[done : done + size]
        done, size = done + size, max(1, min(2 * size, _STEP_CELLS // taxa))
