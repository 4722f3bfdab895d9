"""The common ancestors of one tree's clades in other trees, many at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat

import numpy as np

from ..._clades.pairs import Least
from ..._trees.tree import Bools, Floats, Ints, Tree

_BATCH = 50_000  # nodes; enough to make NumPy's overhead small


@dataclass(frozen=True, eq=False)
class Ancestors:
    """By other tree and own node. The other trees' nodes are numbered through, one tree after another."""

    node: Ints  # -1 for a tip that is absent, or a fork of which fewer than two children are there
    same_clade: Bools
    forks: int  # the most that one of the other trees has on the common taxa

    def pick(self, values: Floats) -> Floats:
        return np.where(self.node < 0, np.nan, values[self.node])


def batches(tree: Tree, others: Sequence[Tree]) -> Iterator[slice]:
    step = max(1, _BATCH // max(len(tree.parent), len(others[0].parent)))
    return (slice(start, start + step) for start in range(0, len(others), step))


def ancestors(tree: Tree, others: Sequence[Tree]) -> Ancestors:
    """In preorder, two nodes' ancestor is the least parent of those after one and up to the other."""
    sizes = [len(other.parent) for other in others]
    owner = np.repeat(np.arange(len(others)), sizes)
    parent = np.fromiter(chain.from_iterable(other.parent for other in others), np.int64)
    parent = np.where(parent < 0, -1, parent + (np.cumsum(sizes) - sizes)[owner])
    place_of: dict[str | None, int] = {taxon: place for place, taxon in enumerate(tree.taxa)}
    taxa = chain.from_iterable(other.taxon for other in others)
    place = np.fromiter(map(place_of.get, taxa, repeat(-1)), np.int64)
    tips = np.flatnonzero(place >= 0)
    shape = len(others), len(tree.parent)
    if not len(tips):
        return Ancestors(np.full(shape, -1), np.zeros(shape, dtype=bool), 0)

    # joint[i] is the ancestor of the common tips i - 1 and i, or -1 between two trees.
    joint = np.concatenate([[-1], np.minimum.reduceat(np.append(parent, -1), tips + 1)])
    # In this tree's order, the common tips of each clade are a run.
    codes = owner[tips] * len(place_of) + place[tips]
    order = np.argsort(codes)
    before = np.concatenate([[0], np.cumsum(np.bincount(codes, minlength=len(others) * len(place_of)))])
    offsets = np.arange(len(others))[:, None] * len(place_of)
    start, stop = (before[offsets + ends] for ends in tree.spans)
    count = stop - start
    known = count > 0
    rows, only_child = np.nonzero(count[:, 1:] == count[:, tree.above[1:]])
    known[rows, tree.above[only_child + 1]] = False

    first, last = Least(order)(start[known], stop[known]), -Least(-order)(start[known], stop[known])
    found, is_fork = tips[first], first < last
    found[is_fork] = Least(joint)(first[is_fork] + 1, last[is_fork] + 1)
    node, same = np.full(shape, -1), np.zeros(shape, dtype=bool)
    node[known] = found
    same[known] = (last - first + 1 == count[known]) & (joint[first] < found) & (joint[last + 1] < found)
    return Ancestors(node, same, int(np.bincount(owner[np.unique(joint)[1:]], minlength=1).max()))
