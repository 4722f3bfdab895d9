"""A first sharing, from a tanglegram of all the trees: it finds flips that only pay when made together."""

from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise

import numpy as np

from ..._solvers.arrays import inverse
from ..._trees.tree import Ints
from ..untangle.links import LinkEnds, Placing, Tangle
from ..untangle.search import improvements
from ..untangle.shape import Shape
from .chain import longest_rise
from .sharing import Sharing, Task
from .turn import Effort, take_turn

_TRIES = 10  # tanglegrams, while one without crossings may exist
_WORK_PER_PAIR = 600  # of trees, to set up their links
_NEAR_MISS = 2  # crossings for each pair of trees, beyond which another try is hopeless


def start(task: Task, attempt: int, hopeful: bool, effort: Effort) -> Sharing:
    """Let the trees join one by one, beginning with one that keeps its order in the tanglegram.

    While a common order is not ruled out (`hopeful`), a tanglegram with few crossings is tried again.
    """
    # Every other attempt resamples the taxa, as a bootstrap does, to be led elsewhere.
    links = _links(task, effort.rng.poisson(task.weight) if attempt % 2 else task.weight)
    for _ in range(_TRIES):
        drawn, anchors, crossings = _untangled(task, links, effort)
        if hopeful and not crossings and (order := _merged(task, drawn)) is not None:
            return Sharing.along(task, order)
        near_miss = hopeful and links and crossings <= _NEAR_MISS * len(links)
        if not near_miss or 2 * effort.work > effort.allowed:
            break
    trees = np.roll(np.arange(len(drawn)), -attempt).tolist()
    sharing, first = Sharing.of(anchors, np.arange(len(task.listed))), {trees[0]: drawn[trees[0]]}
    for joined in range(1, len(trees)):
        sharing = take_turn(task, sharing, trees[joined], trees[:joined], effort, drawn=first, early=True)
    return sharing


def _untangled(task: Task, links: list[LinkEnds], effort: Effort) -> tuple[Placing, list[Ints], int]:
    """Return a drawing, the pins that each tree keeps in it, and its crossings."""
    pin = task.by_taxon(task.listed, np.arange(len(task.listed)))
    pinned = [_pinned(shape, pin[shape.taxa], effort.rng) for shape in task.shapes]
    drawing, anchors = [places for places, _ in pinned], [anchor for _, anchor in pinned]
    tangle = Tangle(task.shapes, links, [anchor >= 0 for anchor in anchors])
    found = next(improvements(tangle, drawing, 2 * effort.allowed, 1, effort.rng, effort.budget))
    effort.work += found.work + _WORK_PER_PAIR * len(links)
    return found.drawing, anchors, tangle.crossings(found.drawing)


def _pinned(shape: Shape, pin: Ints, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Rotate a tree towards the user's order, else at random. Return its places and the pins it keeps."""
    wish = shape.mean(pin)
    places = shape.places(np.where(wish < 0, rng.random(len(wish)) - 1, wish))
    order = inverse(places)
    order = order[pin[order] >= 0]
    kept = order[longest_rise(pin[order])]
    anchor = np.full(len(pin), -1)
    anchor[kept] = pin[kept]
    return places, anchor


def _links(task: Task, weight: Ints) -> list[LinkEnds]:
    links = []
    for one, other in combinations(range(len(task.shapes)), 2):
        taxa, left, right = np.intersect1d(
            task.shapes[one].taxa, task.shapes[other].taxa, return_indices=True
        )
        links.append(LinkEnds((one, other), left.repeat(weight[taxa]), right.repeat(weight[taxa])))
    return links


def _merged(task: Task, drawing: Placing) -> Ints | None:
    """Return an order of all taxa that keeps each tree's and the user's, or None if they contradict."""
    graph: TopologicalSorter[int] = TopologicalSorter()
    orders = [shape.taxa[inverse(places)] for shape, places in zip(task.shapes, drawing, strict=True)]
    for order in (*orders, task.listed):
        for taxon in order[:1].tolist():
            graph.add(taxon)
        for above, below in pairwise(order.tolist()):
            graph.add(below, above)
    try:
        return np.array(list(graph.static_order()), dtype=np.int64)
    except CycleError:
        return None
