"""Leaf orders for a chain of facing trees, with few link crossings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from ..._solvers.arrays import inverse
from ..._solvers.budget import UNLIMITED, Budget
from ..._trees.tree import Bools, Ints, Tree
from .bound import least_energy
from .consecutive import common_order
from .links import LinkEnds, Placing, Tangle
from .search import facing, improvements
from .shape import Shape

_MOST_STEPS = 14_000_000  # in working out the couplings
_TRIES = 4
_WORK, _WORK_PER_LEAF = 1_500_000, 100
_BRIEF_WORK = 1_000_000
_PATIENCE = 12  # rounds without a gain


@dataclass(frozen=True)
class Untangled:
    orders: tuple[tuple[str, ...], ...]  # each tree's taxa, top to bottom
    crossings: int
    lower_bound: int  # for all rotations that keep what was held
    cut_short: bool


def untangle(
    trees: Sequence[Tree],
    links: Sequence[Sequence[tuple[str, str]]],
    budget: Budget = UNLIMITED,
    first_order: Sequence[str] = (),
    fixed: Mapping[int, Sequence[str]] = MappingProxyType({}),
    brief: bool = False,
) -> Untangled:
    """Rotate the trees so that few of `links[i]`, from tree i to tree i + 1, cross.

    The first tree holds the taxa of `first_order` in that order, or with as few pairs reversed as could
    be found. `fixed` gives the leaf orders of the trees that must not be rotated at all.
    A `brief` search gives large trees one round, after which others gain a crossing in hundreds.
    """
    numbers = [{taxon: number for number, taxon in enumerate(sorted(tree.taxa))} for tree in trees]
    shapes = [Shape.of(tree, number) for tree, number in zip(trees, numbers, strict=True)]
    names = [np.array(list(own), object)[shape.taxa] for own, shape in zip(numbers, shapes, strict=True)]
    leaf_of = [{taxon: leaf for leaf, taxon in enumerate(own)} for own in names]
    chain = []
    for index, pairs in enumerate(links):
        ends = sorted((leaf_of[index][left], leaf_of[index + 1][right]) for left, right in pairs)
        chain.append(LinkEnds((index, index + 1), *np.array(ends, dtype=np.int64).reshape(-1, 2).T))

    drawing: list[Ints] = []
    held: list[Bools] = []
    for index, (shape, leaf) in enumerate(zip(shapes, leaf_of, strict=True)):
        order = fixed.get(index, () if index else first_order)
        wish = np.array([leaf[taxon] for taxon in order if taxon in leaf], dtype=np.int64)
        places = shape.places(shape.size)
        if len(wish):
            places = _nearest(shape, wish, budget)
        elif index:
            before = chain[index - 1]
            places = facing(shape, places, places[before.right], drawing[-1][before.left])
        drawing.append(places)
        held.append(np.bincount(wish, minlength=len(places)) > 0)

    tangle = Tangle(shapes, chain, held)
    best, crossings, bound = _solved(tangle, _planar(tangle, drawing, budget) or drawing, budget, brief)
    orders = (tuple(own[inverse(places)]) for own, places in zip(names, best, strict=True))
    return Untangled(tuple(orders), crossings, bound, crossings > bound and budget.spent())


def _solved(
    tangle: Tangle, drawing: Placing, budget: Budget, brief: bool = False
) -> tuple[Placing, int, int]:
    """Return the best drawing found, its crossings and a lower bound."""
    crossings, bound, idle = tangle.crossings(drawing), 0, 0
    allowed = _BRIEF_WORK if brief else _WORK + _WORK_PER_LEAF * sum(len(places) for places in drawing)
    rounds = improvements(tangle, drawing, _MOST_STEPS, _TRIES, np.random.default_rng(0), budget)
    first = True
    while crossings > bound and allowed > 0 and idle < _PATIENCE and not budget.spent():
        found = next(rounds)
        if first and found.whole and not budget.spent():
            bound = max(0, crossings + least_energy(found.whole, budget))
        first, allowed, idle = False, allowed - found.work, idle + 1
        if (count := tangle.crossings(found.drawing)) < crossings:
            drawing, crossings, idle = found.drawing, count, 0
    return drawing, crossings, bound


def _nearest(shape: Shape, wish: Ints, budget: Budget) -> Ints:
    """Return the places that best untangle a tree from a fixed list of its leaves."""
    rank = np.arange(len(wish))
    column = Shape((rank, rank + 1), rank)
    held = [np.zeros(len(shape.taxa), dtype=np.bool_), rank >= 0]
    tangle = Tangle([shape, column], [LinkEnds((0, 1), wish, rank)], held)
    return _solved(tangle, [facing(shape, np.arange(len(shape.taxa)), wish, rank), rank], budget)[0][0]


def _planar(tangle: Tangle, drawing: Placing, budget: Budget) -> Placing | None:
    """Return a drawing in which the links that run through the whole chain do not cross, if there is one."""
    if any(held.any() for held in tangle.held) or not tangle.crossings(drawing):
        return None
    # A leaf is named after the place in the first tree that its links lead to, or has a name of its own.
    names = [drawing[0]]
    for links in tangle.links:
        name = sum(map(len, names)) + np.arange(len(drawing[len(names)]))
        left, first = np.unique(links.left, return_index=True)
        name[links.right[first]] = names[-1][left]
        names.append(name)
    named = [Shape((shape.start, shape.stop), name) for shape, name in zip(tangle.shapes, names, strict=True)]
    order = common_order(named, np.arange(len(names[0])), budget)
    if order is None:
        return None
    rank = np.full(sum(map(len, names)), -1)
    rank[order] = np.arange(len(order))
    planar = [shape.places(shape.mean(rank[shape.taxa])) for shape in named]
    return min(drawing, planar, key=tangle.crossings)
