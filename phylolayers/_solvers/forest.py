"""Several trees as one set of arrays, so that a pass over a layer serves every pair of trees at once."""

from collections.abc import Sequence

import numpy as np

from .arrays import inverse, ranges
from .problem import Graph, Ints, SolverError

ENTRIES_LIMIT = 60_000_000  # trees times vertices


class LayeredTrees:
    """Vertices are numbered layer by layer, and within a layer tree by tree.

    Trees are numbered from the tallest, so the trees that reach a layer are the first ones.
    A *drawing* is the list of all vertices, layer by layer and in each layer's order.
    """

    def __init__(self, graphs: Sequence[Graph]) -> None:
        self.graph = np.argsort([-len(g.sizes) for g in graphs], kind="stable")  # by tree, its given index
        self.trees, self.layers = len(graphs), len(graphs[self.graph[0]].sizes)
        sizes = np.zeros((self.layers, self.trees), dtype=np.int64)
        for tree, g in enumerate(self.graph):
            sizes[: len(graphs[g].sizes), tree] = graphs[g].sizes
        self.size = int(sizes.sum())
        if self.size * self.trees > ENTRIES_LIMIT:
            raise SolverError(
                f"{self.trees} trees with {self.size:,} vertices on their layers are past the limit of "
                f"{ENTRIES_LIMIT:,} for trees times vertices. Take fewer layers, or two trees for the "
                "solver two-trees."
            )
        self.reaching: list[int] = np.count_nonzero(sizes, axis=1).tolist()  # how many trees reach each layer
        # The vertices of tree t on layer j are start[j, t] up to start[j, t + 1].
        stops = sizes.cumsum().reshape(sizes.shape)
        self.start = start = np.column_stack([stops[:, 0] - sizes[:, 0], stops])
        self.layer, self.tree = (np.repeat(index.ravel(), sizes.ravel()) for index in np.indices(sizes.shape))
        self.parent = np.full(self.size, -1)  # -1 for a root
        for tree, g in enumerate(self.graph):
            for gap, upper in enumerate(graphs[g].upper):
                self.parent[start[gap, tree] : start[gap, tree + 1]] = upper + start[gap + 1, tree]
        self.children = np.flatnonzero(self.parent >= 0)  # the vertices that have a parent
        # The children of v are `degree[v]` consecutive vertices from `first_child[v]`.
        self.degree = np.bincount(self.parent[self.children], minlength=self.size)
        self.first_child = np.append(self.children, 0)[np.cumsum(self.degree) - self.degree]

    def children_of(self, vertices: Ints) -> tuple[Ints, Ints]:
        """Return every (i, c) where c is a child of `vertices[i]`, as two arrays."""
        return ranges(self.first_child[vertices], self.first_child[vertices] + self.degree[vertices])

    def couples(self, u: Ints, v: Ints) -> Ints:
        """Return one number for each two vertices, whichever is named first."""
        couples: Ints = np.minimum(u, v) * self.size + np.maximum(u, v)
        return couples

    def ends(self, couples: Ints) -> tuple[Ints, Ints]:
        """Return the lower-numbered vertices of couples, and the higher-numbered ones."""
        return np.divmod(couples, self.size)

    def parent_couples(self, couples: Ints) -> Ints:
        """Return the couples of the parents; a negative number where a root has none."""
        u, v = self.ends(couples)
        return self.couples(self.parent[u], self.parent[v])

    def on(self, layer: int) -> slice:
        return slice(int(self.start[layer, 0]), int(self.start[layer, -1]))

    def below(self, layer: int) -> slice:
        """Return the children of a layer's vertices."""
        return slice(int(self.start[layer - 1, 0]), int(self.start[layer - 1, self.reaching[layer]]))

    def ideal(self, layer: int) -> Ints:
        """Return the ideal position of each position on a layer, from the layer's first."""
        return np.append(self.first_child[self.on(layer)], self.below(layer).stop)

    def positions(self, layer: int, order: Ints) -> Ints:
        """Return p[t, v], the first vertex of tree t that is not ahead of v, given a layer's order."""
        tree = self.graph.argsort()[order]
        mine = tree == np.arange(self.trees)[:, None]
        ahead: Ints = mine.cumsum(axis=1) - mine + self.start[layer, :-1, None]
        return ahead[:, tree.argsort(kind="stable")]

    def drawn_positions(self, owner: Ints, tree: int) -> Ints:
        """Return the first vertex of a tree that is past each place, given the tree at each place."""
        sizes = self.start[:, tree + 1] - self.start[:, tree]
        skipped = self.start[:, tree + 1] - sizes.cumsum()
        positions: Ints = np.cumsum(owner == tree) + skipped[self.layer]
        return positions

    def orders(self, drawing: Ints) -> tuple[Ints, ...]:
        return tuple(np.split(self.graph[self.tree[drawing]], self.start[1:, 0]))

    def crossings(self, drawing: Ints) -> int:
        """Count a drawing's crossings."""
        # The edges of one tree keep their order at both ends. So another tree's edge crosses as many of them
        # as the numbers that are ahead of its two ends differ.
        place = inverse(drawing)
        lower, upper = place[self.children], place[self.parent[self.children]]
        tree, owner = self.tree[self.children], self.tree[drawing]
        upward, downward = self.parent[drawing] >= 0, self.degree[drawing]
        total = 0
        for t in range(1, self.trees):
            mine, theirs = owner == t, tree < t
            ahead = (mine & upward).cumsum()[lower[theirs]] - (mine * downward).cumsum()[upper[theirs]]
            total += int(np.abs(ahead).sum())
        return total
