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
            next(all_orders(problem, layer))
            continue
        places = [np.flatnonzero(given[layer] == graph) for graph in range(len(problem.graphs))]
        if any(places[g][u] >= places[h][v] for on, (g, u), (h, v) in problem.before if on == layer):
            raise SolverError(f'"before" contradicts the given order of layer {layer}.')
    kept = [(layer, u, v) for layer, u, v in problem.before if layer not in given and u[0] != v[0]]
    return replace(problem, before=tuple(kept))


def all_orders(problem: Problem, layer: int) -> Iterator[Ints]:
    """Yield every order of a layer that keeps the constraints, the least first. Raise if there is none."""
    sizes, waits = problem.sizes(layer), defaultdict(list)
    for on, ahead, behind in problem.before:
        if on == layer:
            waits[behind].append(ahead)

    def is_ready(graph: int, taken: list[int]) -> bool:
        return taken[graph] < sizes[graph] and all(u < taken[g] for g, u in waits[graph, taken[graph]])

    order: list[int] = []
    stack = [(0, list[int](), [0] * len(sizes))]  # how much of the order stays, what follows, and the counts
    while stack:
        length, last, taken = stack.pop()
        order[length:] = last
        ready = [graph for graph in range(len(sizes)) if is_ready(graph, taken)]
        if taken == sizes:
            yield np.array(order, dtype=np.int64)
        elif not ready:
            raise SolverError(
                f'The pairs in "before" contradict each other or a graph\'s own order on layer {layer}.'
            )
        for graph in reversed(ready):
            stack.append((len(order), [graph], [count + (g == graph) for g, count in enumerate(taken)]))
