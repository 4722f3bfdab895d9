"""A tree on layers, with its long branches subdivided."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._solvers.arrays import end_to_end
from .._solvers.problem import Graph
from .._tree import Floats, Ints, Tree


@dataclass(frozen=True, eq=False)
class LayeredTree:
    """A branch has one vertex on each layer from its node's up to the one before its parent's.

    Vertices are numbered branch by branch, each from its node upwards. The root's run to the last layer.
    """

    tree: Tree  # its taxa are in the order of the rows
    layer: Ints  # of each node
    layers: int
    leaf_rows: Ints
    tips: Floats | None = None  # the x at which each leaf's branch ends, where lengths are drawn

    @cached_property
    def first(self) -> Ints:
        """The vertices of node v are those from `first[v]` up to `first[v + 1]`."""
        reach = self.layer[list(self.tree.parent)]
        reach[0] = self.layers
        return np.concatenate([[0], np.cumsum(reach - self.layer)])

    @cached_property
    def node(self) -> Ints:
        """The node whose branch each vertex is on."""
        return np.repeat(np.arange(len(self.layer)), np.diff(self.first))

    @cached_property
    def vertex_layer(self) -> Ints:
        return end_to_end(self.layer, np.diff(self.first))

    @cached_property
    def above(self) -> Ints:
        """The next vertex towards the root. The one on the last layer is its own."""
        above = np.arange(1, len(self.node) + 1)
        above[self.first[1:] - 1] = self.first[list(self.tree.parent)]
        above[self.first[1] - 1] = self.first[1] - 1
        return above

    @cached_property
    def by_layer(self) -> Ints:
        """The vertices layer by layer, each from top to bottom."""
        # A narrow type makes the stable sort a radix sort.
        return np.argsort(self.vertex_layer.astype(np.min_scalar_type(self.layers)), kind="stable")

    @cached_property
    def graph(self) -> Graph:
        sizes = np.bincount(self.vertex_layer)
        starts = np.cumsum(sizes) - sizes
        place = np.empty_like(self.by_layer)
        place[self.by_layer] = end_to_end(np.zeros_like(sizes), sizes)
        upper = np.split(place[self.above[self.by_layer]], starts[1:])[:-1]
        count = np.arange(sizes[0])
        return Graph(tuple(sizes.tolist()), tuple(count[:size] for size in sizes[:-1]), tuple(upper))
