"""Any number of graphs on three layers: the shortest path in a grid of the paper's Theorem 2.

A node (x_1, ..., x_k) of the grid says how many middle vertices of each graph are placed, and an edge places
one more. Its weight is the crossings charged to that vertex, so a path weighs twice its drawing's crossings.
Remark 1, precedence constraints, is an infinite weight. Remark 2, planar graphs, needs no change.
"""

import math
from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from . import precedence
from .budget import Budget
from .problem import Graph, Ints, Problem, Report, Solution, SolverError, positions

NAME = "three-layers"
NODES_LIMIT = 50_000_000
TOP_ORDERS_LIMIT = 50_000
STEPS_LIMIT = 50_000_000_000
_BATCH = 1 << 20  # nodes between two looks at the budget

# chi[g, h][v, p]: the crossings charged to middle vertex v of graph g at position p of graph h.
_Charges = dict[tuple[int, int], Ints]


def steps(problem: Problem) -> float:
    """Return the work at worst: the grid's edges for every order of the last layer. Past a limit, inf."""
    nodes, tops = _size(problem)
    # Each diagonal of the grid costs a few NumPy calls for each graph, however few nodes it has.
    total = tops * len(problem.graphs) * (nodes + 1000 * sum(problem.sizes(1)))
    return math.inf if nodes > NODES_LIMIT or tops > TOP_ORDERS_LIMIT or total > STEPS_LIMIT else total


def check_size(problem: Problem, remedy: str) -> None:
    if steps(problem) == math.inf:
        nodes, tops = (f"{n:,}" if n < 10**15 else f"about 10^{math.log10(n):.0f}" for n in _size(problem))
        raise SolverError(
            f"The grid of {NAME} would have {nodes} nodes, for {tops} order(s) of the last layer. The limit "
            f"is {NODES_LIMIT:,} nodes, {TOP_ORDERS_LIMIT:,} orders and {STEPS_LIMIT:,} steps. {remedy}"
        )


def solve(problem: Problem, budget: Budget, report: Report) -> Solution:
    layers, graphs = problem.layers, range(len(problem.graphs))
    if layers == 1:
        return Solution((problem.leaves,), 0, 0, NAME)
    if layers == 2 and problem.top is not None:
        crossings = _crossings(_charges(problem, problem.top), problem.top)
        return Solution((problem.leaves, problem.top), crossings, crossings, NAME)

    def drawn(middle: Ints, top: Ints, crossings: int, bound: int, cut_short: bool = False) -> Solution:
        return Solution((problem.leaves, middle, top)[:layers], crossings, bound, NAME, cut_short)

    tops = _ranked_tops(problem, budget)
    middle, top = next(precedence.all_orders(problem, 1)), tops[0][1]
    least = _crossings(_charges(problem, top), middle)
    for bound, candidate in tops:
        if bound >= least:
            break
        chi = _charges(problem, candidate)
        path = _shortest_path(chi, problem.sizes(1), list(graphs), budget)
        if path is None:
            return drawn(middle, top, least, bound, cut_short=True)
        if (crossings := _crossings(chi, path)) < least:
            middle, top, least = path, candidate, crossings
            report(drawn(middle, top, least, bound))
    return drawn(middle, top, least, least)


def _size(problem: Problem) -> tuple[int, int]:
    """Return the number of the grid's nodes, and of the orders of the last layer."""
    placed, tops = 0, 1
    for size in problem.sizes(2) if problem.top is None else ():
        placed += size
        tops *= math.comb(placed, size)
    return math.prod(size + 1 for size in problem.sizes(1)), tops


def _ranked_tops(problem: Problem, budget: Budget) -> list[tuple[int, Ints]]:
    """Return the orders of the last layer, each behind a bound on its crossings, the least bound first.

    The bound is the sum of the pairs' optima. It spares the grids of most orders.
    """
    if problem.top is not None:
        return [(0, problem.top)]
    optima: dict[tuple[int, int, bytes], int] = {}
    ranked = []
    for top in precedence.all_orders(problem, 2):
        bound = 0
        for g, h in combinations(range(len(problem.graphs)), 2) if len(problem.graphs) > 2 else ():
            key = g, h, top[(top == g) | (top == h)].tobytes()
            if key not in optima:
                chi = {pair: _charged(problem, top, *pair) for pair in ((g, h), (h, g))}
                path = _shortest_path(chi, problem.sizes(1), [g, h], budget)
                optima[key] = 0 if path is None else _crossings(chi, path)
            bound += optima[key]
        if budget.spent():
            return [(0, top)]  # 0 bounds the orders that were not reached, too
        ranked.append((bound, top))
    return sorted(ranked, key=lambda entry: entry[0])


def _charges(problem: Problem, top: Ints) -> _Charges:
    return {(g, h): _charged(problem, top, g, h) for g, h in permutations(range(len(problem.graphs)), 2)}


def _charged(problem: Problem, top: Ints, g: int, h: int) -> Ints:
    """Return the crossing function of Lemma 4 for the middle vertices of g among those of h."""
    sizes = problem.sizes(1)
    chi = np.zeros((sizes[g], sizes[h] + 1), dtype=np.int64)
    stars = zip(_stars(problem.graphs[g]), _stars(problem.graphs[h]), (problem.leaves, top), strict=False)
    for (middle, outer), (their_middle, their_outer), order in stars:
        # The edges of a planar graph are sorted by both ends. So an edge crosses as many of them as the
        # numbers that are ahead of its two ends differ.
        ahead_outside = their_outer.searchsorted(positions(order, g, h)[outer])
        ahead_in_middle = their_middle.searchsorted(np.arange(sizes[h] + 1))
        rows = _BATCH // len(ahead_in_middle) + 1
        for at in range(0, len(middle), rows):
            crossed = np.abs(ahead_outside[at : at + rows, None] - ahead_in_middle)
            np.add.at(chi, middle[at : at + rows], crossed)
    for layer, (one, u), (other, v) in problem.before:
        if layer == 1 and (one, other) == (g, h):
            edges = sum(len(ends) for graph in problem.graphs for ends in graph.lower)
            chi[u, v + 1 :] = edges**2 + 1  # more than any allowed path weighs
    return chi


def _stars(graph: Graph) -> Iterator[tuple[Ints, Ints]]:
    """Yield the middle and the outer ends of the edges, first those to the leaves, then those to the top."""
    yield from zip(graph.upper[:1], graph.lower[:1], strict=True)
    yield from zip(graph.lower[1:], graph.upper[1:], strict=True)


def _crossings(chi: _Charges, middle: Ints) -> int:
    charged = (cost[np.arange(len(cost)), positions(middle, g, h)].sum() for (g, h), cost in chi.items())
    return int(sum(charged)) // 2


def _shortest_path(chi: _Charges, sizes: list[int], graphs: list[int], budget: Budget) -> Ints | None:
    """Return the middle order of `graphs` along a lightest path, or None if the budget ran out.

    The grid is held as lines along its longest side, and swept one diagonal of lines at a time.
    """
    *across, along = sorted(graphs, key=sizes.__getitem__)
    across = [g for g in across if sizes[g]]
    if not across:
        return np.full(sizes[along], along)
    shape = [sizes[g] + 1 for g in across]
    stride = {g: math.prod(shape[axis + 1 :]) for axis, g in enumerate(across)}
    distance = np.empty((math.prod(shape), sizes[along] + 1), dtype=np.int64)
    diagonal = np.zeros(1, dtype=np.int64)
    for side in shape:
        diagonal = np.add.outer(diagonal, np.arange(side)).ravel()
    by_diagonal = np.split(diagonal.argsort(kind="stable"), np.bincount(diagonal).cumsum()[:-1])
    for batch in by_diagonal:
        for lines in np.array_split(batch, len(batch) * sizes[along] // _BATCH + 1):
            if budget.spent():
                return None
            x = dict(zip(across, np.unravel_index(lines, shape), strict=True))
            walked = np.zeros((len(lines), sizes[along] + 1), dtype=np.int64)
            walked[:, 1:] = np.cumsum(sum(chi[along, h].T[x[h]] for h in across), axis=1)
            entered = np.where(lines[:, None] == 0, walked, np.iinfo(np.int64).max)
            for g in across:
                has = np.flatnonzero(x[g])
                v = x[g][has] - 1
                weight = chi[g, along][v] + sum(chi[g, h][v, x[h][has], None] for h in across if h != g)
                entered[has] = np.minimum(entered[has], distance[lines[has] - stride[g]] + weight)
            distance[lines] = walked + np.minimum.accumulate(entered - walked, axis=1)

    node = {g: sizes[g] for g in sorted([*across, along], reverse=True)}

    def via(g: int) -> int:
        last = node | {g: node[g] - 1}
        weight = sum(chi[g, h][last[g], last[h]] for h in node if h != g)
        return int(distance[sum(last[h] * stride[h] for h in across), last[along]] + weight)

    path = []
    while any(node.values()):
        path.append(min((g for g in node if node[g]), key=via))
        node[path[-1]] -= 1
    return np.array(path[::-1], dtype=np.int64)
