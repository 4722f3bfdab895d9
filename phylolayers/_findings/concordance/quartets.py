"""The shares of the three topologies among the quartets around each branch.

Sayyari and Mirarab, Mol. Biol. Evol. 33, 2016. Each decisive gene has a weight of one.
"""

from functools import partial

import numpy as np

from ..._clades.pairs import Nest
from ..._trees.tree import Floats, Ints
from .frame import BranchSides
from .splits import Batch, Splits
from .values import Verdict, Verdicts

_CELLS = (
    2**14
)  # forks times branches in one step, so that its two dozen matrices stay in the processor's cache
_PAIRINGS = (((0, 1), (2, 3)), ((0, 2), (1, 3)), ((1, 2), (0, 3)))  # AB|CD, AC|BD and BC|AD
_dot = partial(np.einsum, "ij,ij->j")  # the dot products of matching columns


def quartet_shares(frame: BranchSides, genes: Splits, verdicts: Verdicts) -> Floats:
    """Return three shares for each branch; NaN beside a polytomy, and where no quartet is resolved."""
    # A gene with one of the three splits has it in all of its quartets.
    whole = (Verdict.CONCORDANT, Verdict.FIRST, Verdict.SECOND)
    weights = np.column_stack([(verdicts == verdict.value).sum(axis=1) for verdict in whole]).astype(float)
    four = frame.four
    weights[~four] = 0
    for batch in genes.each("Counting quartets"):
        for gene, said in enumerate(verdicts[:, batch.columns].T):
            mixed = four & ((said == Verdict.OTHER.value) | (said == Verdict.UNRESOLVED.value))
            if len(lines := np.flatnonzero(mixed)):
                weights[lines] += _of_gene(frame, batch, gene, frame.groups[lines])
    total = weights.sum(axis=1, keepdims=True)
    return np.asarray(weights / np.where(total > 0, total, np.nan))


def _of_gene(frame: BranchSides, batch: Batch, gene: int, groups: Ints) -> Floats:
    """Return the share of the gene's quartets with each topology, for each line of groups A, B and C.

    A quartet ab|cd is counted at the fork where a and b part, which c and d reach by one other branch.
    """
    from scipy.sparse import csr_array

    first, splits = batch.first[gene], slice(*batch.first_split[gene : gene + 2])
    taxon = batch.taxon[first : batch.first[gene + 1]]
    nest = Nest((batch.start[splits] - first, batch.stop[splits] - first), len(taxon))
    forks = np.flatnonzero(nest.size > 1)
    start, stop, parent = nest.start[forks], nest.stop[forks], np.searchsorted(forks, nest.parent[forks[1:]])
    count = len(forks)
    over_children = csr_array((np.ones(count - 1), (parent, np.arange(1, count))), shape=(count, count))

    shares = np.empty((len(groups), len(_PAIRINGS)))
    step = max(16, _CELLS // count)
    for at in range(0, len(groups), step):
        low, high = (ends[groups[at : at + step].T][:, None, :] for ends in frame.tree.spans)
        sums = np.zeros((3, len(taxon) + 1, low.shape[2]), dtype=np.int32)
        np.cumsum((low <= taxon[:, None]) & (taxon[:, None] < high), axis=1, out=sums[:, 1:])
        inside = [(own[stop] - own[start]).astype(float) for own in sums]
        inside.append((stop - start)[:, None] - inside[0] - inside[1] - inside[2])
        outside = [own[0] - own for own in inside]
        quartets = np.prod([own[0] for own in inside], axis=0)
        below = _dot(inside[0] * inside[1], inside[2] * inside[3]) - quartets
        for column, ((a, b), (c, d)) in enumerate(_PAIRINGS):
            pairs_ab, pairs_cd = inside[a] * inside[b], inside[c] * inside[d]
            # The pairs that lie within one child of a fork; all others part there.
            within_ab, within_cd = over_children @ pairs_ab, over_children @ pairs_cd
            shares[at : at + step, column] = (
                _dot(pairs_ab - within_ab, outside[c] * outside[d])
                + _dot(pairs_cd - within_cd, outside[a] * outside[b])
                + below
                - _dot(within_ab, within_cd)
            ) / quartets
    return shares
