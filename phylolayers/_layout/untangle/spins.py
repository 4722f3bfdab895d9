"""A spin glass, in which a pair of spins pays its weight when just one is flipped, and its low states."""

from dataclasses import dataclass

import numpy as np

from ..._solvers.arrays import components
from ..._solvers.budget import Budget
from ..._trees.tree import Bools, Floats, Ints
from .shape import Numbers, fresh

_PAIRS_PER_MERGE = 2_000  # beyond which another pass over a dense glass is not worth its time
_PAIRS_PER_DESCENT = 6_000_000
_PAIRS_TRIED = 3_000_000


class Glass:
    def __init__(self, spins: int, one: Ints, other: Ints, weight: Ints) -> None:
        """Add up the weights of each pair, and leave out what costs nothing."""
        real = (one != other) & (weight != 0)
        pair = (np.minimum(one, other) * spins + np.maximum(one, other))[real]
        order = pair.argsort()
        pair = pair[order]
        begin = np.flatnonzero(fresh(pair))
        total = np.add.reduceat(weight[real][order], begin)
        self.spins, self.weight = spins, total[total != 0]
        self.one, self.other = np.divmod(pair[begin][total != 0], spins)

    def energy(self, flips: Bools) -> int:
        return int(self.weight @ (flips[self.one] ^ flips[self.other]))

    def at_ends(self, by_pair: Ints) -> Ints:
        """Return each spin's sum over its pairs."""
        total = np.bincount(self.one, by_pair, self.spins) + np.bincount(self.other, by_pair, self.spins)
        return total.astype(np.int64)


@dataclass(frozen=True)
class Merged:
    """A smaller glass, in which spin s follows spin `into[s]`, or does the opposite."""

    glass: Glass
    into: Ints
    opposite: Bools

    @classmethod
    def of(cls, glass: Glass, leader: Ints, opposite: Bools) -> "Merged":
        leads = leader == np.arange(glass.spins)
        into = (leads.cumsum() - 1)[leader]
        weight = np.where(opposite[glass.one] ^ opposite[glass.other], -glass.weight, glass.weight)
        return cls(Glass(int(leads.sum()), into[glass.one], into[glass.other], weight), into, opposite)

    def lifted(self, flips: Bools) -> Bools:
        return np.asarray(flips[self.into] ^ self.opposite)


def kernel(glass: Glass) -> Merged:
    """Merge every spin that one pair decides, as it outweighs the rest. This keeps the least energy."""
    whole = Merged(glass, np.arange(glass.spins), np.zeros(glass.spins, dtype=np.bool_))
    while len(whole.glass.weight):
        pair, share = _heaviest(whole.glass, np.abs(whole.glass.weight))
        if (share >= 0.5).sum() * _PAIRS_PER_MERGE < len(whole.glass.weight):
            break
        step = _follow(whole.glass, pair, share >= 0.5)
        whole = Merged(step.glass, step.into[whole.into], whole.lifted(step.opposite))
    return whole


def settle(glass: Glass, tries: int, rng: np.random.Generator, budget: Budget) -> tuple[Bools, int]:
    """Return flips of low energy, and the number of pairs that the tries went through."""
    core = kernel(glass)
    best = np.zeros(core.glass.spins, dtype=np.bool_)
    best[core.into] = core.opposite  # as near to no flips as the kernel allows
    pairs = len(core.glass.weight)
    tries = min(tries, 1 + _PAIRS_TRIED // pairs) if pairs else 0
    for _ in range(tries):
        if not budget.spent():
            best = _crossed(core.glass, best, _decimated(core.glass, rng), rng)
    return core.lifted(best), tries * pairs


def _heaviest(glass: Glass, size: Numbers) -> tuple[Ints, Floats]:
    """Return each spin's pair of greatest `size`, and that pair's share of the spin's weight."""
    order = size.argsort(kind="stable")
    rank = np.zeros(glass.spins, dtype=np.int64)
    for ends in (glass.one, glass.other):
        np.maximum.at(rank, ends[order], np.arange(len(order)))
    total = glass.at_ends(np.abs(glass.weight))
    return order[rank], size[order[rank]] * (total > 0) / np.maximum(total, 1)


def _follow(glass: Glass, pair: Ints, follows: Bools) -> Merged:
    """Tie each spin that `follows` to the other spin of its pair, in the way that the pair prefers."""
    spin = np.arange(glass.spins)
    leader = np.where(follows, glass.one[pair] + glass.other[pair] - spin, spin)
    leader = np.where((leader[leader] == spin) & (leader > spin), spin, leader)
    opposite = (leader != spin) & (glass.weight[pair] < 0)
    while (leader[leader] != leader).any():
        opposite, leader = opposite ^ opposite[leader], leader[leader]
    return Merged.of(glass, leader, opposite)


def _decimated(glass: Glass, rng: np.random.Generator) -> Bools:
    """Merge the spins that are most nearly decided until few are left, then undo that step by step."""
    levels = [glass]
    steps: list[Merged] = []
    while len(levels[-1].weight):
        glass = levels[-1]
        pair, share = _heaviest(glass, np.abs(glass.weight) * rng.lognormal(0, 0.5, len(glass.weight)))
        steps.append(_follow(glass, pair, share >= np.median(share[share > 0])))
        levels.append(steps[-1].glass)
    flips = np.zeros(levels[-1].spins, dtype=np.bool_)
    for glass, step in zip(levels[-2::-1], reversed(steps), strict=True):
        flips = _descend(glass, step.lifted(flips))
    return flips


def _crossed(glass: Glass, best: Bools, rival: Bools, rng: np.random.Generator) -> Bools:
    """Take the better parts of two states, by merging every patch of spins on which they agree."""
    differ = best ^ rival
    agreed = differ[glass.one] == differ[glass.other]
    patches = Merged.of(glass, components(glass.spins, glass.one[agreed], glass.other[agreed]), best)
    mixed = patches.lifted(_decimated(patches.glass, rng))
    return _descend(glass, min((mixed, rival, best), key=glass.energy))


def _descend(glass: Glass, flips: Bools) -> Bools:
    """Flip single spins while that helps, many at once but never both of a pair."""
    for step in range(4 + _PAIRS_PER_DESCENT // (len(glass.weight) + glass.spins + 1)):
        gain = glass.at_ends(np.where(flips[glass.one] ^ flips[glass.other], glass.weight, -glass.weight))
        turn = gain > 0
        if not turn.any():
            break
        # Spins are numbered tree by tree, so this lets one whole tree move, and then the other.
        yielding = glass.one if step % 2 else glass.other
        turn[yielding[turn[glass.one] & turn[glass.other]]] = False
        flips = flips ^ turn
    return flips
