"""Which branches are so long that they are drawn broken."""

import numpy as np

from ..._trees.tree import Floats, Tree

_MOST_BROKEN = 4
_TIPS_FOR_EACH = 3  # that is broken; in a smaller tree there is no rest to speak of
_TOO_LONG = 1.25  # times the depth of all the rest
_DRAWN = 0.4  # of that depth is left of a broken branch
_OUTGROUP = 0.03  # of the taxa, at most
_SOONER = 6  # times
_NOISE = 1e-4  # a rest that is less deep than this share is nothing to enlarge


def shortened(
    tree: Tree, depths: Floats, level_tips: bool, narrow: bool = False
) -> tuple[Floats, dict[int, float]]:
    """Return each node's depth as it is drawn, and the true length of each broken branch by its node.

    A `narrow` tree has no width to spare for an outgroup, whose branches are then broken sooner.
    """
    lengths = depths - depths[np.maximum(tree.above, 0)]
    most = min(_MOST_BROKEN, len(tree.taxa) // _TIPS_FOR_EACH)
    size = tree.spans[1] - tree.spans[0]
    few = np.minimum(size, size[0] - size) <= _OUTGROUP * size[0]
    outlying = narrow & few & (size[np.maximum(tree.above, 0)] >= (1 - _OUTGROUP) * size[0])
    if level_tips:
        drawn = _without_a_span(depths, lengths, most)
    else:
        drawn = _without_longest(tree, lengths, np.where(outlying, _SOONER, 1), most)
    cut = np.flatnonzero(drawn < lengths).tolist()
    return tree.depths(drawn) if cut else depths, {node: float(lengths[node]) for node in cut}


def _without_longest(tree: Tree, lengths: Floats, weights: Floats, most: int) -> Floats:
    weighed = lengths * weights
    longest, whole = np.argsort(-weighed, kind="stable"), tree.depths(lengths).max()
    for count in range(most, 0, -1):
        drawn = lengths.copy()
        drawn[longest[:count]] = 0
        rest = tree.depths(drawn).max()
        if rest > _NOISE * whole and weighed[longest[count - 1]] > _TOO_LONG * rest:
            drawn[longest[:count]] = _DRAWN * rest / np.sqrt(weights[longest[:count]])
            return drawn
    return lengths


def _without_a_span(depths: Floats, lengths: Floats, most: int) -> Floats:
    """Take the same from all branches that cross the longest time without a fork, so that tips stay level."""
    times = np.sort(depths)
    at = int(np.diff(times).argmax())
    span, middle = times[at + 1] - times[at], (times[at] + times[at + 1]) / 2
    crossing, rest = (depths - lengths < middle) & (middle < depths), times[-1] - span
    if crossing.sum() > most or rest <= _NOISE * times[-1] or span <= _TOO_LONG * rest:
        return lengths
    return np.asarray(lengths - crossing * (span - _DRAWN * rest))
