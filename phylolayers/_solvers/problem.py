"""The paper's problem and its answer, on integers.

Layer 0 holds the leaves. A graph's vertices on a layer are numbered from 0 in its planar order. Since that
order is kept, the order of a whole layer is just the graph that owns each position: [0, 1, 1, 0].
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]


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


@dataclass(frozen=True, eq=False)
class Problem:
    """Graphs, the order of layer 0, and optionally that of the last layer."""

    graphs: tuple[Graph, ...]
    leaves: Ints
    top: Ints | None = None
    # (layer, (graph, vertex), (graph, vertex)): the first vertex comes ahead of the second.
    before: tuple[tuple[int, tuple[int, int], tuple[int, int]], ...] = ()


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
