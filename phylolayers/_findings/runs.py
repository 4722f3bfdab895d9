"""How well the runs of one MCMC agree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._clades.collection import Collection, Keys

_LEAST_SHARE = 0.1  # MrBayes's minpartfreq


@dataclass(frozen=True)
class RunAgreement:
    average: float  # standard deviation of split frequencies
    taxa: tuple[str, ...]  # of the branch on which the runs differ most; without roots, its smaller side
    shares: tuple[float, ...]  # of that branch, by run


def run_agreement(collection: Collection, runs: Sequence[Sequence[int]]) -> RunAgreement | None:
    """Average as MrBayes does: the sample standard deviation of each split that is common in some run.

    Of rooted trees it takes the clades. Returns None if no split is common.
    """
    numbers = [number for run in runs for number in run]
    rooted = all(collection.trees[number - 1].rooted for number in numbers)
    keys = [_inner(collection, number, rooted) for number in numbers]
    sizes = np.array(list(map(len, runs)))
    owner = np.repeat(np.arange(len(numbers)), list(map(len, keys)))
    splits, first, split = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    counts = np.zeros((len(splits), len(runs)))
    np.add.at(counts, (split, np.repeat(np.arange(len(runs)), sizes)[owner]), 1)
    shares = counts / sizes
    common = np.flatnonzero(shares.max(axis=1) >= _LEAST_SHARE)
    if not len(common):
        return None
    deviations = shares[common].std(axis=1, ddof=1)
    worst = common[deviations.argmax()]

    number = numbers[owner[first[worst]]]
    node = np.flatnonzero(collection.keys(number, rooted) == splits[worst])[0]
    taxa, (start, stop) = collection.taxa(number), collection.trees[number - 1].spans
    inside, outside = taxa[start[node] : stop[node]], taxa[: start[node]] + taxa[stop[node] :]
    side = inside if rooted or len(inside) <= len(outside) else outside
    return RunAgreement(float(deviations.mean()), tuple(sorted(side)), tuple(shares[worst].tolist()))


def _inner(collection: Collection, number: int, rooted: bool) -> Keys:
    start, stop = collection.trees[number - 1].spans
    sizes = stop - start
    return np.unique(collection.keys(number, rooted)[(sizes > 1) & (sizes < sizes[0] - (not rooted))])
