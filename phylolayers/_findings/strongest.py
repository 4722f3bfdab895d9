"""The strongest, and among those the deepest, pair of clades in each connected set of two trees."""

import numpy as np

from .._clades.overlaps import Overlaps
from .._clades.pairs import running
from .._solvers.arrays import end_to_end
from .._trees.tree import Floats, Ints

# Depth only breaks ties. Past this many pairs, evenly spaced clades stand for the others.
_PAIRS_IN_ALL = 1_000_000
_PAIRS_FOR_EACH_CLADE = 4


def strongest_pairs(overlaps: Overlaps, support: Floats) -> tuple[Ints, Ints, Ints]:
    """Return a clade of the first tree, its rival in the second, and their depth, for each connected set."""
    strong = Overlaps(overlaps.among(_strong_clades(overlaps, support)))
    number = overlaps.numbered(*((nest.start, nest.stop) for nest in (strong.first, strong.second)))
    label = overlaps.label[number]
    own, theirs, depth = _deepest(strong, label, *strong.witnesses)
    found = np.zeros(len(overlaps.label), dtype=np.int64)
    found[label[own]] = depth
    # To be deeper, a clade needs two parts that are both larger.
    hopeful = np.flatnonzero(strong.incompatible & (strong.size >= 2 * (found[label] + 1)))
    more_own, more_theirs = _pairs(strong, hopeful)
    own, theirs, depth = _deepest(strong, label, np.append(own, more_own), np.append(theirs, more_theirs))
    return number[own], number[theirs], depth


def _strong_clades(overlaps: Overlaps, support: Floats) -> Ints:
    """Return the clades of each set that have the greatest least support at which it still has a conflict.

    The sets are independent, so one bisection serves them all at once.
    """
    clades = np.flatnonzero(overlaps.incompatible)
    values, rank = np.unique(support[clades], return_inverse=True)
    names, label = np.unique(overlaps.label[clades], return_inverse=True)
    steps, step = np.unique(label * len(values) + rank, return_inverse=True)
    bounds = np.searchsorted(steps, np.arange(len(names) + 1) * len(values))
    low, high = bounds[:-1], bounds[1:] - 1
    while (low < high).any():
        middle = (low + high + 1) // 2
        kept = (step >= middle[label]) & (low < high)[label]
        still = np.zeros(len(names), dtype=bool)
        still[label[kept & overlaps.in_first[clades]][overlaps.among(clades[kept]).incompatible]] = True
        low, high = np.where(still, middle, low), np.where(still, high, np.maximum(middle - 1, low))
    strong: Ints = clades[step >= low[label]]
    return strong


def _deepest(overlaps: Overlaps, label: Ints, own: Ints, theirs: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the deepest of these pairs for each label, and of equals that with the fewest taxa."""
    depth, size = overlaps.depth(own, theirs), overlaps.size
    order = np.lexsort((size[own] + size[theirs], -depth, label[own]))
    best = order[np.unique(label[own][order], return_index=True)[1]]
    return own[best], theirs[best], depth[best]


def _pairs(overlaps: Overlaps, clades: Ints) -> tuple[Ints, Ints]:
    """Pair each of these clades with those of the other tree in its set, or a sample where they are many."""
    names, label = np.unique(overlaps.label[clades], return_inverse=True)
    side = 2 * label + ~overlaps.in_first[clades]
    order = np.lexsort((overlaps.size[clades], side))
    clades, side = clades[order], side[order]
    counts = np.bincount(side, minlength=2 * len(names))
    pairs, members = counts[::2] * counts[1::2], counts[::2] + counts[1::2]
    if pairs.sum() > _PAIRS_IN_ALL:
        allowed = members * (_PAIRS_FOR_EACH_CLADE + _PAIRS_IN_ALL // len(clades))
        stride = np.maximum(np.ceil(np.sqrt(pairs / allowed)).astype(np.int64), 1)
        kept = (np.arange(len(clades)) - running(counts)[side]) % stride[side // 2] == 0
        clades, side = clades[kept], side[kept]
        counts = np.bincount(side, minlength=2 * len(names))
    own = np.flatnonzero(side % 2 == 0)
    rivals, first = counts[side[own] + 1], running(counts)[side[own] + 1]
    return clades[np.repeat(own, rivals)], clades[end_to_end(first, rivals)]
