"""The two-tree optimum of every pair of trees. A crossing is between two trees, so their sum is a bound."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import ranges
from .forest import LayeredTrees
from .problem import Bools, Ints
from .two_trees import best_intervals


@dataclass(frozen=True, eq=False)
class Pairs:
    """Entry [t, v] is about tree t and the tree of vertex v alone.

    A position is the first vertex of t that is not ahead of v.
    """

    forest: LayeredTrees
    first: Ints  # the first and the last best position for the subtree of v
    last: Ints
    position: Ints  # in an optimal drawing of the pair
    optimum: Ints  # [t, u]: the least crossings between two trees
    pinned: bool  # whether the order of the last layer is given

    @classmethod
    def of(cls, forest: LayeredTrees, leaves: Ints, top: Ints | None) -> "Pairs":
        # 32 bits halve the memory, and the forest's limit keeps them enough.
        first: Ints = np.repeat(forest.start[:, :-1].T.astype(np.int32), np.bincount(forest.layer), axis=1)
        first[:, forest.on(0)] = forest.positions(0, leaves)
        last = first.copy()
        for layer in range(1, forest.layers):
            trees, on, below = forest.reaching[layer], forest.on(layer), forest.below(layer)
            # One copy of the layer's vertices moves through each tree.
            parent = forest.parent[below] - on.start + (on.stop - on.start) * np.arange(trees)[:, None]
            ends = first[:trees, below].ravel(), last[:trees, below].ravel()
            best = best_intervals(*ends, parent.ravel(), forest.ideal(layer))
            first[:trees, on], last[:trees, on] = (end.reshape(trees, -1) + on.start for end in best)

        # Where a free root has a choice, the lower-numbered tree goes first, seen from either side.
        position = np.where(np.arange(forest.trees)[:, None] < forest.tree, last, first)
        if top is not None:
            position[:, forest.on(forest.layers - 1)] = forest.positions(forest.layers - 1, top)
        optimum = np.zeros((forest.trees, forest.trees), dtype=np.int64)
        for layer in range(forest.layers - 1, 0, -1):
            trees, on, below = forest.reaching[layer], forest.on(layer), forest.below(layer)
            wanted = forest.ideal(layer)[position[:trees, forest.parent[below]] - on.start]
            placed = np.minimum(np.maximum(wanted, first[:trees, below]), last[:trees, below])
            position[:trees, below] = placed
            starts = forest.start[layer - 1, :trees] - below.start
            optimum[:trees, :trees] += np.add.reduceat(np.abs(placed - wanted), starts, axis=1)
        np.fill_diagonal(optimum, 0)
        return cls(forest, first, last, position, optimum, top is not None)

    @property
    def bound(self) -> int:
        return int(self.optimum.sum()) // 2

    @cached_property
    def ranks(self) -> Ints:
        """How many vertices the optima put ahead of each, counting the layers below."""
        start = self.forest.start
        ranks: Ints = self.position.sum(axis=0) - start[:, 1:-1].sum(axis=1)[self.forest.layer]
        return ranks

    def merged(self) -> Ints:
        """Return the drawing that sorts each layer by rank. It is optimal if the optima agree."""
        return np.argsort(self.ranks, kind="stable")

    def ahead(self, u: Ints, v: Ints) -> Bools:
        """Return whether u is ahead of v in their pair's optimum, or in their own tree."""
        return np.less(u, self.position[self.forest.tree[u], v])

    def margins(self, u: Ints, v: Ints) -> Ints:
        """Return by how many the couples of u's and v's children that prefer one order outnumber the rest."""
        forest = self.forest
        which, child = forest.children_of(v)
        tree, eldest, degree = (
            column[u[which]] for column in (forest.tree, forest.first_child, forest.degree)
        )
        ahead = np.clip(self.first[tree, child] - eldest, 0, degree)
        behind = np.clip(eldest + degree - self.last[tree, child], 0, degree)
        return np.abs(np.bincount(which, ahead - behind, len(v))).astype(np.int64)

    def undecided(self) -> Ints:
        """Return the couples, other than roots, whose subtrees cost the same in either order."""
        forest = self.forest
        earlier = np.arange(forest.trees)[:, None] < forest.tree
        tree, v = np.nonzero((self.first < self.last) & earlier & (forest.parent >= 0))
        which, u = ranges(self.first[tree, v], self.last[tree, v])
        return forest.couples(u, v[which])
