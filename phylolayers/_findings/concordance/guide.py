"""A first tree on all taxa, from genes that each lack some.

It joins neighbours by the mean number of branches between two taxa (Liu and Yu, Syst. Biol. 60, 2011).
"""

import numpy as np
from numpy.typing import NDArray

from ..._clades.pairs import Nest
from ..._trees.tree import Tree, preorder
from .splits import Splits

Distances = NDArray[np.float32]

_ENOUGH_GENES = 200  # a gene is passed over once each of its taxa was in this many
_THIRDS = 50  # the nearest taxa over which an unknown distance is sought


def guide_tree(genes: Splits) -> Tree:
    distances, count = _mean_distances(genes), len(genes.taxa)
    children: list[list[int]] = [[] for _ in range(count)]
    tops = np.arange(count)
    while len(tops) > 3:
        sums = distances.sum(axis=1) / (len(tops) - 2)
        scores = distances - sums - sums[:, None]
        np.fill_diagonal(scores, np.inf)
        nearest, places = scores.argmin(axis=1), np.arange(len(tops))
        # All pairs that are each other's best are joined at once, for speed.
        best = int(scores[places, nearest].argmin())
        nearest[nearest[best]] = best
        one = np.flatnonzero((nearest[nearest] == places) & (places < nearest))[: len(tops) - 3]
        other = nearest[one]
        within = distances[one, other] / 2
        distances[one] = (distances[one] + distances[other]) / 2 - within[:, None]
        distances[:, one] = (distances[:, one] + distances[:, other]) / 2 - within
        np.fill_diagonal(distances, 0)
        children += np.column_stack([tops[one], tops[other]]).tolist()
        tops[one] = np.arange(len(children) - len(one), len(children))
        left = np.delete(places, other)
        tops, distances = tops[left], distances[np.ix_(left, left)]
    children.append(tops.tolist())
    nodes, parent = preorder(len(children) - 1, children.__getitem__)
    return Tree.bare(parent, [genes.taxa[node] if node < count else None for node in nodes])


def _mean_distances(genes: Splits) -> Distances:
    count = len(genes.taxa)
    sums, together = np.zeros((count, count), dtype=np.float32), np.zeros((count, count), dtype=np.float32)
    for batch in genes.each("Building the consensus"):
        for gene in range(len(batch)):
            first, splits = batch.first[gene], slice(*batch.first_split[gene : gene + 2])
            taxon = batch.taxon[first : batch.first[gene + 1]]
            if len(taxon) < 2 or together[taxon, taxon].min() >= _ENOUGH_GENES:
                continue
            nest = Nest((batch.start[splits] - first, batch.stop[splits] - first), len(taxon))
            depth, places = nest.depth[nest.leaves].astype(np.int16), np.arange(len(taxon))
            # Two leaves meet at the least deep of the forks at which the leaves between them part.
            gaps = np.where(places > places[:, None], nest.depth[nest.gap[:-1]].astype(np.int16), depth.max())
            between = np.triu(depth + depth[:, None] - 2 * np.minimum.accumulate(gaps, axis=1), 1)
            cells = np.ix_(taxon, taxon)
            sums[cells] += between + between.T
            together[cells] += 1
    distances = sums / np.maximum(together, 1)
    # Two taxa that no gene has together are as far apart as the shortest way over a third.
    known = np.where(together > 0, distances, np.inf)
    for one in np.flatnonzero((together == 0).any(axis=1)).tolist():
        unknown, thirds = np.flatnonzero(together[one] == 0), np.argsort(known[one])[:_THIRDS]
        distances[one, unknown] = (known[one, thirds, None] + known[np.ix_(thirds, unknown)]).min(axis=0)
    distances = np.minimum(distances, distances.T)
    return np.where(np.isfinite(distances), distances, distances[np.isfinite(distances)].max(initial=1))
