"""The different splits of all genes, the commonest first."""

from collections.abc import Callable

import numpy as np

from ..._clades.collection import Keys
from ..._trees.tree import Bools, Ints
from .splits import Batch, Splits


def tallied(genes: Splits, keys: Callable[[Batch], Keys], wanted: dict[Batch, Bools] | None = None) -> Ints:
    """Give each different split by one that is like it, of a gene with the most taxa.

    Splits are alike where their keys are. Those settle ties too, so that rotation does not.
    """
    lots, total = [], int(genes.first_of_batch[-1]) + 1
    # Each batch is tallied on its own first, since one sort of all splits is slow among so many repeats.
    for batch, before in zip(genes.each("Tallying splits"), genes.first_of_batch, strict=False):
        own = np.flatnonzero(wanted[batch]) if wanted else np.arange(len(batch.start))
        lacks = (len(genes.taxa) - np.diff(batch.first))[batch.split_genes[own]]
        lots.append(_merged(keys(batch)[own], lacks * total + before + own, np.ones_like(own)))
    _, splits, counts = _merged(*map(np.concatenate, zip(*lots, strict=True)))
    return splits[np.argsort(-counts, kind="stable")] % total


def _merged(keys: Keys, splits: Ints, counts: Ints) -> tuple[Keys, Ints, Ints]:
    """Return each key once, with its least split and the sum of its counts."""
    order = np.argsort(keys)
    keys = keys[order]
    first = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
    return keys[first], np.minimum.reduceat(splits[order], first), np.add.reduceat(counts[order], first)
