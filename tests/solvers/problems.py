"""Random layered problems, and their minima by the definition."""

import math
from functools import cache
from itertools import combinations, pairwise

import numpy as np

from phylolayers._solvers.problem import Graph, Problem


def graph_of(sizes, gaps):
    """Build a graph from each gap's sorted (lower, upper) edges."""
    lower, upper = (tuple(np.array([e[end] for e in gap], dtype=np.int64) for gap in gaps) for end in (0, 1))
    return Graph(tuple(sizes), lower, upper)


def layered_tree(rng, leaves, layers, join=0.45, roots=1):
    """Join each two neighbours with the chance `join` on each layer, down to at most `roots` on the last."""
    sizes, gaps = [leaves], []
    for layer in range(1, layers):
        parents = [0]
        for _ in range(sizes[-1] - 1):
            parents.append(parents[-1] + (rng.random() > join))
        if layer == layers - 1:
            parents = [min(parent, roots - 1) for parent in parents]
        gaps.append(list(enumerate(parents)))
        sizes.append(parents[-1] + 1)
    return graph_of(sizes, gaps)


def planar_graph(rng, sizes):
    """Some of the edges along a random walk through each gap. Vertices may be left without any."""
    gaps = []
    for below, above in pairwise(sizes):
        steps = rng.sample([0] * (below - 1) + [1] * (above - 1), below + above - 2)
        walk = [(steps[:i].count(0), steps[:i].count(1)) for i in range(len(steps) + 1)]
        gaps.append([edge for edge in walk if rng.random() < 0.8])
    return graph_of(sizes, gaps)


def problem_on(rng, graphs, pinned):
    """Interleave the leaves at random, and the last layer too if it is `pinned`."""
    free = Problem(tuple(graphs), np.zeros(0, dtype=np.int64))

    def shuffled(layer):
        owners = [g for g, size in enumerate(free.sizes(layer)) for _ in range(size)]
        return np.array(rng.sample(owners, len(owners)))

    return Problem(
        free.graphs, shuffled(0), shuffled(free.layers - 1) if pinned and free.layers > 1 else None
    )


def tree_problem(rng, trees, leaves, layers, **shape):
    """Trees with up to `leaves` leaves. Half the problems are pinned; a quarter of the trees are short."""
    heights = [layers] + [layers if rng.random() < 0.75 else rng.randint(1, layers) for _ in range(trees - 1)]
    rng.shuffle(heights)
    graphs = [layered_tree(rng, rng.randint(1, leaves), height, **shape) for height in heights]
    return problem_on(rng, graphs, rng.random() < 0.5)


def edges(problem, gap):
    return [
        ((g, int(u)), (g, int(v)))
        for g, graph in enumerate(problem.graphs)
        if gap < len(graph.lower)
        for u, v in zip(graph.lower[gap], graph.upper[gap], strict=True)
    ]


def places(order):
    """Map (graph, vertex) to its place on a layer."""
    order = [int(g) for g in order]
    return {(g, order[:at].count(g)): at for at, g in enumerate(order)}


def keeps_before(problem, layer, place):
    return all(place[u] < place[v] for on, u, v in problem.before if on == layer)


def recount(problem, solution):
    """Check that a solution is a drawing of the problem with the crossings it claims, and return those."""
    orders = solution.orders
    assert len(orders) == problem.layers
    assert list(orders[0]) == list(problem.leaves)
    assert problem.top is None or list(orders[-1]) == list(problem.top)
    place = [places(order) for order in orders]
    for layer, order in enumerate(orders):
        assert list(np.bincount(order, minlength=len(problem.graphs))) == problem.sizes(layer)
        assert keeps_before(problem, layer, place[layer])
    total = 0
    for gap in range(problem.layers - 1):
        ends = np.array([(place[gap][u], place[gap + 1][v]) for u, v in edges(problem, gap)]).reshape(-1, 2)
        total += int(((ends[:, None, 0] < ends[:, 0]) & (ends[:, None, 1] > ends[:, 1])).sum())
    assert solution.lower_bound <= solution.crossings == total
    return total


@cache
def interleavings(sizes):
    if not any(sizes):
        return [()]
    return [
        (g, *rest)
        for g, size in enumerate(sizes)
        if size
        for rest in interleavings((*sizes[:g], size - 1, *sizes[g + 1 :]))
    ]


def brute_force(problem):
    """Try every order of each layer after every order of the one below. None if no drawing is allowed."""
    given = {0: problem.leaves} | ({} if problem.top is None else {problem.layers - 1: problem.top})
    least = below = None
    for layer in range(problem.layers):
        orders = [given[layer]] if layer in given else interleavings(tuple(problem.sizes(layer)))
        above = [place for place in map(places, orders) if keeps_before(problem, layer, place)]
        if not above:
            return None
        if below is None:
            least = np.zeros(1)
        else:
            twos = list(combinations(edges(problem, layer - 1), 2))
            lower, upper = (
                np.sign([[place[e[end]] - place[f[end]] for e, f in twos] for place in side]).astype(float)
                for end, side in enumerate((below, above))
            )
            crossed = (lower > 0) @ (1.0 * (upper < 0)).T + (lower < 0) @ (1.0 * (upper > 0)).T
            least = (least[:, None] + crossed).min(axis=0)
        below = above
    return int(least.min())


def is_small(problem, most=600):
    """Whether no free layer has more than `most` orders."""
    layers = [problem.sizes(layer) for layer in range(1, problem.layers - (problem.top is not None))]
    return all(math.factorial(sum(s)) <= most * math.prod(map(math.factorial, s)) for s in layers)


def small(make, count):
    """Yield `count` problems from `make` that brute force can solve."""
    while count:
        if is_small(problem := make()):
            count -= 1
            yield problem
