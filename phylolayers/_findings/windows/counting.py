"""Every choice of one tip from each of four groups, counted in thousands of trees at once."""

from collections.abc import Sequence

import numpy as np

from ..._clades.pairs import Nest, running
from ..._trees.tree import Floats, Ints, Tree
from ..concordance.frame import BranchSides
from ..concordance.splits import Batch, Splits

_PAIRINGS = (((0, 1), (2, 3)), ((0, 2), (1, 3)), ((0, 3), (1, 2)))


def groups_of(tree: Tree, nodes: Sequence[int]) -> Ints:
    """Return 0, 1 and 2 for the taxa below these three nodes, and 3 for the rest."""
    group = np.full(len(tree.taxa), 3)
    for at, node in enumerate(nodes):
        group[tree.spans[0][node] : tree.spans[1][node]] = at
    return group


def pooled_shares(frame: BranchSides, trees: Splits) -> Floats:
    """Return concordance's quartet shares, or 0. This is quicker where branches are few and trees many."""
    sums = np.zeros((len(frame.node), len(_PAIRINGS)))
    for line in np.flatnonzero(frame.four).tolist():
        counts, choices = quartet_counts(trees, groups_of(frame.tree, frame.groups[line].tolist()))
        sums[line] = (counts / np.maximum(choices, 1)[:, None]).sum(axis=0)
    return np.asarray(sums / sums.sum(axis=1, keepdims=True).clip(1e-300))


def quartet_counts(trees: Splits, group: Ints) -> tuple[Ints, Ints]:
    """Return each tree's counts of AB|CD, AC|BD and AD|BC, and its choices. `group` is 0 to 3, by taxon."""
    counts, choices = zip(
        *(_of_batch(batch, group) for batch in trees.each("Counting quartets")), strict=True
    )
    return np.concatenate(counts), np.concatenate(choices)


def _of_batch(batch: Batch, group: Ints) -> tuple[Ints, Ints]:
    """The path between the two pairs of a quartet has one branch more than it has forks.

    So count the branches that part ab from cd, less the forks with ab on one side and cd on another.
    """
    sums = [running(group[batch.taxon] == own) for own in range(4)]
    totals = [np.diff(own[batch.first]) for own in sums]
    spans = np.concatenate([batch.start, batch.first[:-1]]), np.concatenate([batch.stop, batch.first[1:]])
    counts = np.zeros((len(batch), len(_PAIRINGS)), dtype=np.int64)
    if not len(batch.start):
        return counts, np.prod(totals, axis=0)
    nest = Nest(spans, len(batch.taxon))
    tree = batch.leaf_genes[nest.start]
    forks = np.flatnonzero((nest.stop - nest.start > 1) & (nest.stop <= batch.first[tree + 1]))
    start, stop, tree = nest.start[forks], nest.stop[forks], tree[forks]
    inner = stop - start < np.diff(batch.first)[tree]  # not the root of its tree
    parent = np.searchsorted(forks, nest.parent[forks[inner]])
    inside = [own[stop] - own[start] for own in sums]
    outside = [total[tree] - own for total, own in zip(totals, inside, strict=True)]

    def around(below: Ints, above: Ints) -> Ints:
        """Add up a value over all sides of each fork."""
        total = above.copy()
        np.add.at(total, parent, below[inner])
        return total

    for column, pairing in enumerate(_PAIRINGS):
        (ab_in, ab_out), (cd_in, cd_out) = (
            (inside[a] * inside[b], outside[a] * outside[b]) for a, b in pairing
        )
        at_forks = around(ab_in, ab_out) * around(cd_in, cd_out) - around(ab_in * cd_in, ab_out * cd_out)
        np.add.at(counts[:, column], tree, ab_in * cd_out + cd_in * ab_out - at_forks)
    return counts, np.prod(totals, axis=0)
