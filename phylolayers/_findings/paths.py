"""The correlation between trees of the path lengths from taxon to taxon."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .._clades.pairs import Least
from .._trees.tree import Floats, Ints, Tree

ALL_PAIRS_UP_TO = 2_000  # taxa
_SAMPLE = 1_000_000  # pairs
_FEWEST_ROUNDS = 10  # in each of which a taxon meets two others
_AT_ONCE = 50_000  # pairs
_NOISE = 1e-9  # paths that vary by less than this share of their length are equal


class _Paths:
    """The path lengths in one tree between some of its taxa. A missing length counts as zero."""

    def __init__(self, tree: Tree, taxa: Sequence[str]) -> None:
        leaves, start = np.array([tree.leaf_of[taxon] for taxon in taxa]), tree.spans[0]
        self._depth = tree.depths(tree.length)
        self._place, self._tip = start[leaves], self._depth[leaves]
        # Two leaves meet at the earliest of the forks that part the neighbours between them.
        self._meeting = Least(tree.above[start.searchsorted(np.arange(len(tree.taxa)))])

    def __call__(self, one: Ints, other: Ints) -> Floats:
        here, there = self._place[one], self._place[other]
        fork = self._meeting(np.minimum(here, there) + 1, np.maximum(here, there) + 1)
        return np.asarray(self._tip[one] + self._tip[other] - 2 * self._depth[fork])


def has_lengths(tree: Tree) -> bool:
    """ASTRAL's trees have none at their tips, so their paths are unknown."""
    given = sum(tree.length[leaf] is not None for leaf in tree.leaf_of.values())
    return 2 * given > len(tree.taxa) and any(tree.length[1:])


def path_correlations(trees: Sequence[Tree], among: Sequence[str] = ()) -> dict[tuple[int, int], float]:
    """Return the correlation on their common taxa of each pair that has one, by the two trees' indices."""
    taxa = {
        at: frozenset(tree.leaf_of.keys() & (among or tree.taxa))
        for at, tree in enumerate(trees)
        if has_lengths(tree)
    }
    sharing = defaultdict(list)
    for one, other in combinations(taxa, 2):
        sharing[taxa[one] & taxa[other]].append((one, other))
    found: dict[tuple[int, int], float] = {}
    for common, pairs in sharing.items():
        if len(common) > 2:
            members = sorted({at for pair in pairs for at in pair})
            matrix = _correlations([trees[at] for at in members], sorted(common))
            found |= {(a, b): float(matrix[members.index(a), members.index(b)]) for a, b in pairs}
    # The last digits depend on the order of the sums, and so on the machine.
    return {pair: round(value, 12) for pair, value in found.items() if not np.isnan(value)}


def _correlations(trees: Sequence[Tree], taxa: Sequence[str]) -> Floats:
    paths, (one, other) = [_Paths(tree, taxa) for tree in trees], _pairs(len(taxa))
    stride = len(one) // 1000 + 1
    # Sums around a value near the mean lose no digits.
    usual = np.array([own(one[::stride], other[::stride]).mean() for own in paths])
    sums, products = np.zeros(len(trees)), np.zeros((len(trees), len(trees)))
    for start in range(0, len(one), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        lengths = np.array([own(one[part], other[part]) for own in paths]) - usual[:, None]
        sums += lengths.sum(axis=1)
        products += np.einsum("ip,jp->ij", lengths, lengths)
    covariance = (products - np.outer(sums, sums) / len(one)) / len(one)
    spread = np.sqrt(np.maximum(covariance.diagonal(), 0))
    spread[spread <= _NOISE * np.abs(usual)] = np.nan
    return np.asarray(np.clip(covariance / np.outer(spread, spread), -1, 1))


def _pairs(count: int) -> tuple[Ints, Ints]:
    """In a sample every taxon has equally many pairs, so that a distant one weighs as it does among all."""
    if count <= ALL_PAIRS_UP_TO:
        one, other = np.triu_indices(count, 1)
        return one, other
    rng = np.random.default_rng(0)
    rounds = np.array([rng.permutation(count) for _ in range(max(_SAMPLE // count, _FEWEST_ROUNDS))])
    return rounds.ravel(), np.roll(rounds, 1, axis=1).ravel()
