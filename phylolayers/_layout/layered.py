"""A tree on layers, with its long branches subdivided."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from .._solvers.arrays import end_to_end, inverse
from .._solvers.problem import Graph
from .._trees.tree import Floats, Ints, Tree

# Deep trees have millions of vertices, so they are worked through in bands of layers with about this many.
_BAND_VERTICES = 1_000_000


@dataclass(frozen=True, eq=False)
class Band:
    """A tree's vertices on some adjacent layers: layer by layer, each from top to bottom."""

    vertex: Ints
    node: Ints
    layer: Ints
    up: Ints  # where in the band the next vertex towards the root is; not given for the last layer


@dataclass(frozen=True, eq=False)
class LayeredTree:
    """A branch has one vertex on each layer from its node's up to the one before its parent's.

    Vertices are numbered branch by branch, each from its node upwards. The root's run to the last layer.
    """

    tree: Tree  # its taxa are in the order of the rows
    layer: Ints  # of each node
    layers: int
    leaf_rows: Ints
    tips: Floats | None = None  # the x at which each leaf's branch ends, in what 0.1.0 saved by lengths

    @cached_property
    def first(self) -> Ints:
        """The vertices of node v are those from `first[v]` up to `first[v + 1]`."""
        reach = self.layer[self.tree.above]
        reach[0] = self.layers
        return np.concatenate([[0], np.cumsum(reach - self.layer)])

    @cached_property
    def node(self) -> Ints:
        """The node whose branch each vertex is on. Its type is narrow, for the sake of deep trees."""
        nodes: Ints = np.arange(len(self.layer), dtype=np.int32)
        return nodes.repeat(np.diff(self.first))

    @cached_property
    def sizes(self) -> Ints:
        """The number of vertices on each layer."""
        begun = np.bincount(self.layer, minlength=self.layers + 1)
        ended = np.bincount(self.layer + np.diff(self.first), minlength=self.layers + 1)
        return np.cumsum(begun - ended)[:-1]

    @cached_property
    def _fork(self) -> Ints:
        """The vertex at which each branch ends. The root's ends at its own last one."""
        return np.append(self.first[1] - 1, self.first[self.tree.above[1:]])

    def layer_of(self, vertices: Ints) -> Ints:
        node = self.node[vertices]
        return self.layer[node] + vertices - self.first[node]

    def above(self, vertices: Ints) -> Ints:
        """Return the next vertices towards the root. The one on the last layer is its own."""
        node = self.node[vertices]
        return np.where(vertices + 1 == self.first[node + 1], self._fork[node], vertices + 1)

    def rises(self, y: Floats) -> Floats:
        """Return how far each vertex is from the next towards the root, given their places."""
        rise, lasts = np.empty(len(y)), self.first[1:] - 1
        np.subtract(y[1:], y[:-1], out=rise[:-1])
        rise[lasts] = y[self._fork] - y[lasts]
        return np.abs(rise, out=rise)

    def band(self, low: int, high: int) -> Band:
        """Return the vertices from layer `low` up to and with layer `high`."""
        return self._whole if (low, high) == (0, self.layers - 1) else self._band(low, high)

    @cached_property
    def _whole(self) -> Band:
        return self._band(0, self.layers - 1)

    def _band(self, low: int, high: int) -> Band:
        start = np.maximum(self.layer, low)
        count = np.maximum(np.minimum(self.layer + np.diff(self.first), high + 1) - start, 0)
        node, layer = np.arange(len(count)).repeat(count), end_to_end(start, count)
        ends, present = count.cumsum(), np.flatnonzero(count)
        up = np.arange(1, len(node) + 1)
        up[ends[present] - 1] = (ends - count)[self.tree.above[present]]
        # A narrow type makes the stable sort a radix sort.
        order = np.argsort((layer - low).astype(np.min_scalar_type(high - low)), kind="stable")
        node, layer = node[order], layer[order]
        up = inverse(order)[up[order[: len(order) - self.sizes[high]]]]
        return Band((self.first[:-1] - self.layer)[node] + layer, node, layer, up)

    @cached_property
    def graph(self) -> Graph:
        upper = []
        for low, high in bands([self]):
            starts = self.sizes[low:high].cumsum()
            band = self.band(low, high)
            place = band.up - starts[band.layer[: len(band.up)] - low]
            upper += np.split(place, starts)[:-1]
        count = np.arange(self.sizes[0])
        return Graph(
            tuple(self.sizes.tolist()), tuple(count[:size] for size in self.sizes[:-1]), tuple(upper)
        )


def bands(trees: Sequence[LayeredTree]) -> Iterator[tuple[int, int]]:
    """Yield the first and last layer of each band. Each starts on the layer with which the last one ended."""
    last = trees[0].layers - 1
    filled = np.sum([tree.sizes for tree in trees], axis=0).cumsum() // _BAND_VERTICES
    cuts = [cut for cut in np.flatnonzero(np.diff(filled)).tolist() if cut]
    return pairwise([0, *cuts, last])
