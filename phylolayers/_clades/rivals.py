"""The clades of another tree that contradict a clade: the closest one, and the best support among them.

Work grows with the sizes of the clades that are asked about, not with the size of the other tree.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._solvers.arrays import ranges
from .._trees.tree import Floats, Ints
from .pairs import Pair, running

_TAXA_AT_ONCE = 500_000


class _Batch(NamedTuple):
    """Some clades, and forks of the other tree that may contradict them."""

    part: slice  # of the nodes that were asked about
    members: Ints  # sorted: clade × count + the place of one of its taxa in the other tree
    top: Ints  # for each clade, the lowest fork that holds all of it
    clade: Ints  # with `fork`: a fork below that top, where a taxon of the clade is next to an outsider
    fork: Ints


def closest(pair: Pair, nodes: Ints) -> Ints:
    """Return the second tree's node that contradicts each one and differs in the fewest taxa, or -1."""
    result = np.full(len(nodes), -1)
    asked = np.flatnonzero(pair.incompatible[nodes])
    if not len(asked):
        return result
    nest, count, size = pair.nest, pair.count, len(pair.nest.codes)
    for batch in _batches(pair, nodes[asked]):
        # Going up, a rival gets closer only at a fork where it gains taxa of the clade.
        owner, place = np.divmod(batch.members, count)
        at = np.flatnonzero(owner[1:] == owner[:-1])
        clade = np.concatenate([batch.clade, owner[at]])
        fork = np.concatenate([batch.fork, nest.meeting(place[at], place[at + 1])])
        start, stop = nest.start[fork], nest.stop[fork]
        both = np.searchsorted(batch.members, clade * count + stop)
        both -= np.searchsorted(batch.members, clade * count + start)
        rival = (fork > batch.top[clade]) & (both < stop - start)
        best = np.full(len(batch.top), np.iinfo(np.int64).max)
        np.minimum.at(best, clade[rival], ((stop - start - 2 * both) * size + fork)[rival])
        result[asked[batch.part]] = best % size
    present, forks = _forks(pair)
    lowest = np.zeros(size, dtype=np.int64)
    np.maximum.at(lowest, forks, present)
    result[asked] = lowest[result[asked]]
    return result


def strongest(pair: Pair, nodes: Ints, support: Floats) -> Floats:
    """Return the greatest `support` among the second tree's nodes that contradict each one, or -inf."""
    nest = pair.nest
    present, forks = _forks(pair)
    own = np.full(len(nest.codes), -np.inf)
    np.maximum.at(own, forks, support[present])
    # Each step holds every fork's ancestor 1, 2, 4, ... branches up, and the best support on the way.
    steps = [(nest.parent, own)]
    while len(steps) < int(nest.depth.max()).bit_length():
        up, best = steps[-1]
        steps.append((up[up], np.maximum(best, best[up])))
    result = np.full(len(nodes), -np.inf)
    for batch in _batches(pair, nodes):
        # The rivals are the forks on the paths from these up to, but without, the clade's top.
        fork, climb = batch.fork, nest.depth[batch.fork] - nest.depth[batch.top[batch.clade]]
        found = np.full(len(fork), -np.inf)
        for bit, (up, best) in enumerate(steps):
            go = (climb >> bit & 1).astype(bool)
            found = np.where(go, np.maximum(found, best[fork]), found)
            fork = np.where(go, up[fork], fork)
        np.maximum.at(result[batch.part], batch.clade, found)
    return result


def _forks(pair: Pair) -> tuple[Ints, Ints]:
    """Return the second tree's nodes that have common taxa, and the node of the nest for each."""
    start, stop = pair.theirs
    present = np.flatnonzero(start < stop)
    return present, pair.nest.node(start[present], stop[present])


def _batches(pair: Pair, nodes: Ints) -> Iterator[_Batch]:
    start, stop = (ends[nodes] for ends in pair.own)
    before = running(stop - start)
    first = 0
    while first < len(nodes):
        last = max(first + 1, int(np.searchsorted(before, before[first] + _TAXA_AT_ONCE)) - 1)
        part, bounds = slice(first, last), before[first : last + 1] - before[first]
        owner, ranks = ranges(start[part], stop[part])
        members = np.sort(owner * pair.count + pair.position[ranks])
        place = members - owner * pair.count
        top = pair.nest.meeting(place[bounds[:-1]], place[bounds[1:] - 1])
        opens = np.append(True, np.diff(members + owner) != 1)  # the first of a run of neighbours
        closes = np.roll(opens, -1)
        clade = np.concatenate([owner[opens], owner[closes]])
        fork = pair.nest.gap[np.concatenate([place[opens], place[closes] + 1])]
        below = fork > top[clade]
        yield _Batch(part, members, top, clade[below], fork[below])
        first = last
