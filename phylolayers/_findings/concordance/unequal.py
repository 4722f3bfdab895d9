"""Whether a branch's two alternatives are equally common, as incomplete lineage sorting alone makes them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._trees.tree import Bools

FALSE_DISCOVERIES = 0.05
_FEWEST_BLOCKS, _MOST_BLOCKS = 10, 50
_TO_LOAD = 80 * 1024**2  # bytes


class Balance(NamedTuple):
    p: float  # before the correction
    unequal: bool  # after it


def binomial_p(one: int, other: int) -> float:
    """Return the exact two-sided chance of so uneven a division between two equally likely outcomes."""
    total, fewer = one + other, min(one, other)
    ways = math.lgamma(total + 1) - math.lgamma(fewer + 1) - math.lgamma(total - fewer + 1)
    # Each term of the tail follows from the one before it.
    steps = np.arange(fewer, 0, -1)
    tail = 1 + float(np.cumprod(steps / (total - steps + 1)).sum())
    return min(1.0, 2 * tail * math.exp(ways - total * math.log(2)))


def block_p(first: Bools, second: Bools) -> float | None:
    """Neighbouring windows are not independent, so leave out one long block at a time (a jackknife).

    It never claims more than the binomial test would. Too few windows for ten blocks get no test.
    """
    np.empty(_TO_LOAD, np.uint8)  # without that room, SciPy's OpenBLAS would end the process as it loads
    from scipy.special import stdtr  # slow to load, and only windows need it

    if (blocks := min(_MOST_BLOCKS, math.isqrt(len(first)))) < _FEWEST_BLOCKS:
        return None
    leads = np.add.reduceat(first.astype(np.int64) - second, np.arange(blocks) * len(first) // blocks)
    error = float(leads.std(ddof=1)) / math.sqrt(blocks)
    by_blocks = 2 * float(stdtr(blocks - 1, -abs(leads.mean()) / error)) if error else 0
    return max(by_blocks, binomial_p(int(first.sum()), int(second.sum())))


def corrected(values: Sequence[float | None]) -> list[Balance | None]:
    """Hold the false discovery rate over the branches that were tested (Benjamini and Hochberg 1995)."""
    ranked = sorted(p for p in values if p is not None)
    passing = [p for rank, p in enumerate(ranked, 1) if p <= FALSE_DISCOVERIES * rank / len(ranked)]
    largest = max(passing, default=-1)
    return [None if p is None else Balance(p, p <= largest) for p in values]
