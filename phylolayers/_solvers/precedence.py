"""The constraints that put one vertex ahead of another."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .problem import Ints, Problem, SolverError


def simplified(problem: Problem) -> Problem:
    """Refuse constraints that no drawing can keep, and drop those that every drawing keeps."""
    given = {0: problem.leaves} | ({} if problem.top is None else {problem.layers - 1: problem.top})
    for layer in sorted({layer for layer, _, _ in problem.before}):
        if layer not in given:
            any_order(problem, layer)
        elif not keeps(problem, layer, given[layer]):
            raise SolverError(f'"before" contradicts the given order of layer {layer}.')
    kept = [(layer, u, v) for layer, u, v in problem.before if layer not in given and u[0] != v[0]]
    return replace(problem, before=tuple(kept))


def keeps(problem: Problem, layer: int, order: Ints) -> bool:
    """Whether an order of a layer keeps the constraints."""
    places = [np.flatnonzero(order == graph) for graph in range(len(problem.graphs))]
    return all(places[g][u] < places[h][v] for on, (g, u), (h, v) in problem.before if on == layer)


def any_order(problem: Problem, layer: int) -> Ints:
    """Return an order of a layer that keeps the constraints."""
    sizes, waits = problem.sizes(layer), _waits(problem, layer)
    taken = [0] * len(sizes)
    order: list[int] = []
    while len(order) < sum(sizes):
        graph = next(_ready(sizes, waits, taken), None)
        if graph is None:
            raise SolverError(
                f'The pairs in "before" contradict each other or a graph\'s own order on layer {layer}.'
            )
        order.append(graph)
        taken[graph] += 1
    return np.array(order, dtype=np.int64)


def all_orders(problem: Problem, layer: int) -> Iterator[Ints]:
    """Yield every order of a layer that keeps the constraints, the least first."""
    sizes, waits = problem.sizes(layer), _waits(problem, layer)
    stack: list[tuple[tuple[int, ...], list[int]]] = [((), [0] * len(sizes))]
    while stack:
        order, taken = stack.pop()
        if taken == sizes:
            yield np.array(order, dtype=np.int64)
        for graph in reversed(list(_ready(sizes, waits, taken))):
            stack.append(((*order, graph), [count + (g == graph) for g, count in enumerate(taken)]))


_Waits = dict[tuple[int, int], list[tuple[int, int]]]


def _waits(problem: Problem, layer: int) -> _Waits:
    waits = defaultdict(list)
    for on, ahead, behind in problem.before:
        if on == layer:
            waits[behind].append(ahead)
    return waits


def _ready(sizes: list[int], waits: _Waits, taken: list[int]) -> Iterator[int]:
    """Yield the graphs whose next vertex waits for nothing."""
    for graph, vertex in enumerate(taken):
        if vertex < sizes[graph] and all(u < taken[g] for g, u in waits.get((graph, vertex), ())):
            yield graph
