"""The inner branches of the reference, and the groups around each."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._clades.collection import Keys
from ..._solvers.arrays import find
from ..._trees.tree import Bools, Ints, Tree
from .splits import Batch

# Multiples of it, the golden ratio in 64 bits, keep the keys of different genes apart.
_SALT = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class BranchSides:
    """A branch is the split AB|CD, where A and B hang from its node and C and D from its other end.

    A side is the taxa below node v, given as v, or those not below it, given as v plus the number of nodes.
    """

    tree: Tree  # no fork has a single child
    node: Ints  # below each branch
    other_end: Ints
    groups: Ints  # A, B and C of each branch as nodes, or -1 beside a polytomy

    @classmethod
    def of(cls, tree: Tree, own: Container[int] = ()) -> "BranchSides":
        """The two branches at a root are one: that of a node among `own`, or else of the smaller side."""
        children, size = tree.children, (tree.spans[1] - tree.spans[0]).tolist()
        pair = (
            sorted(children[0], key=lambda node: (node not in own, size[node]))
            if len(children[0]) == 2
            else []
        )
        found = []
        for node in range(1, len(size)):
            if 1 < size[node] < size[0] - 1 and node not in pair[1:]:
                end = pair[1] if node in pair else tree.parent[node]
                beside = [child for child in children[end][:4] if child != node]  # three are too many
                has_above = bool(end) and node not in pair
                four = len(children[node]) == 2 and len(beside) + has_above == 2
                found.append([node, end, *([*children[node], beside[0]] if four else [-1] * 3)])
        table = np.array(found, dtype=np.int64).reshape(-1, 5)
        return cls(tree, table[:, 0], table[:, 1], table[:, 2:])

    @property
    def four(self) -> Bools:
        """Whether each branch has just four groups around it."""
        return np.asarray(self.groups[:, 0] >= 0)

    def totals(self, values: NDArray[Any]) -> NDArray[Any]:
        """Add up the lines of a matrix, one for each taxon, over each side."""
        sums = np.zeros((len(values) + 1, values.shape[1]), dtype=values.dtype)
        np.cumsum(values, axis=0, out=sums[1:])
        below = sums[self.tree.spans[1]] - sums[self.tree.spans[0]]
        return np.concatenate([below, below[0] - below])

    def decisive(self, present: NDArray[np.int32]) -> Bools:
        """Say which genes have taxa from two groups on each side of each branch, given their `totals`."""
        count = len(self.tree.parent)
        below, above = present[:count] > 0, present[count:] > 0
        parent = np.array(self.tree.parent[1:])
        by_parent = np.argsort(parent, kind="stable")
        forks, first = np.unique(parent[by_parent], return_index=True)
        groups = above.astype(np.int32)
        groups[forks] += np.add.reduceat(below[by_parent + 1], first, axis=0, dtype=np.int32)
        node, end = self.node, self.other_end
        return np.asarray(below[node] & above[node] & (groups[node] > 2) & (groups[end] > 2))


class Lookup:
    """Finds splits of the reference's taxa in the genes of a batch, each gene on its own taxa."""

    def __init__(self, frame: BranchSides, batch: Batch, has: Bools, weights: Keys) -> None:
        self.sides: Keys = frame.totals(has * weights[:, None])
        self._salt = np.arange(len(batch), dtype=np.uint64) * _SALT
        keys = (batch.keys(weights[batch.taxon]) + self._salt[batch.split_genes]).view(np.int64)
        self._table = _Table(keys)

    def __call__(self, sides: Keys) -> tuple[Ints, Ints, Ints]:
        """Search for a matrix of sums of `sides`. Return the line, the gene and the split of each find."""
        keys = np.minimum(sides, self.sides[0] - sides)
        keys += self._salt
        cells, splits = self._table(keys.ravel().view(np.int64))
        line = cells // len(self._salt)
        return line, cells - line * len(self._salt), splits


class _Table:
    """Finds random keys by their last bits. The few that want a place that is taken are searched for."""

    def __init__(self, keys: Ints) -> None:
        self._mask = (4 << len(keys).bit_length()) - 1
        places, numbers = keys & self._mask, np.arange(len(keys))
        self._holder = np.full(self._mask + 1, -1, dtype=np.int32)
        self._holder[places] = numbers
        self._keys = keys
        rest = np.flatnonzero(self._holder[places] != numbers)
        self._rest = rest[np.argsort(keys[rest])]
        self._sorted = keys[self._rest]
        self._wanted = np.zeros(self._mask + 1, dtype=np.int8)  # by one key, or by several
        self._wanted[places], self._wanted[places[rest]] = 1, 2

    def __call__(self, keys: Ints) -> tuple[Ints, Ints]:
        """Return which of these keys are there, in their order, and the number of each."""
        wanted = self._wanted.take(keys & self._mask)
        cells = np.flatnonzero(wanted > 0)
        keys = keys[cells]
        numbers = self._holder.take(keys & self._mask).astype(np.int64)
        found = self._keys[numbers] == keys
        again = np.flatnonzero(~found & (wanted[cells] > 1))
        at, found[again] = find(self._sorted, keys[again])
        numbers[again] = self._rest[at]
        hits = np.flatnonzero(found)
        return cells[hits], numbers[hits]
