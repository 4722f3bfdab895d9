"""The paper's problem and its answer, on integers.

Layer 0 holds the leaves. A graph's vertices on a layer are numbered from 0 in its planar order. Since that
order is kept, the order of a whole layer is just the graph that owns each position: [0, 1, 1, 0].
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


class SolverError(ValueError):
    """A problem that is malformed, contradictory or too large for the chosen solver."""


@dataclass(frozen=True, eq=False)
class Graph:
    """A planar layered graph. Edge e of gap j joins `lower[j][e]` on layer j to `upper[j][e]` on j + 1.

    Each gap's edges are sorted by both ends. In a tree, `lower[j]` is 0, 1, 2, ...
    """

    sizes: tuple[int, ...]
    lower: tuple[Ints, ...]
    upper: tuple[Ints, ...]

    @cached_property
    def is_tree(self) -> bool:
        """Whether every vertex off the first layer has a child, and every one off the last has one parent.

        Several roots may share the last layer: no solver minds.
        """
        return all(
            len(lower) == below > 0 and _covers(lower, below) and _covers(upper, above)
            for below, above, lower, upper in zip(
                self.sizes, self.sizes[1:], self.lower, self.upper, strict=False
            )
        )


def _covers(ends: Ints, size: int) -> bool:
    """Whether the rising `ends` name each of `size` vertices."""
    return int(np.count_nonzero(ends[1:] != ends[:-1])) + 1 == size


@dataclass(frozen=True, eq=False)
class Problem:
    """Graphs, the order of layer 0, and optionally that of the last layer."""

    graphs: tuple[Graph, ...]
    leaves: Ints
    top: Ints | None = None
    # (layer, (graph, vertex), (graph, vertex)): the first vertex comes ahead of the second.
    before: tuple[tuple[int, tuple[int, int], tuple[int, int]], ...] = ()

    @property
    def layers(self) -> int:
        return max(len(graph.sizes) for graph in self.graphs)

    def sizes(self, layer: int) -> list[int]:
        """Return how many vertices each graph has on a layer."""
        return [graph.sizes[layer] if layer < len(graph.sizes) else 0 for graph in self.graphs]


@dataclass(frozen=True, eq=False)
class Solution:
    """An order for every layer, its crossings, and a proven bound on those of any other."""

    orders: tuple[Ints, ...]
    crossings: int
    lower_bound: int
    solver: str
    cut_short: bool = False  # by the time limit or a stop, so another run may differ

    @property
    def optimal(self) -> bool:
        return self.crossings == self.lower_bound


Report = Callable[[Solution], object]


def positions(order: Ints, graph: int, among: int) -> Ints:
    """Return, for each vertex of `graph` on a layer, how many vertices of `among` are ahead of it."""
    return np.cumsum(order == among).take(np.flatnonzero(order == graph))
