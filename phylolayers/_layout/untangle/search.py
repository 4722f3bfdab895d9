"""The search for few link crossings: swap siblings in all trees together, then sort each polytomy."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._solvers.arrays import inverse
from ..._solvers.budget import Budget
from ..._trees.tree import Floats, Ints
from .couplings import Couplings, Siblings, couple
from .links import Placing, Tangle
from .polytomies import sort_polytomies
from .shape import Shape
from .spins import Glass, settle

# Where the couplings are too many, forks with more children than this are made binary at random.
_WIDTHS = (24, 6, 2)


@dataclass(frozen=True)
class Round:
    drawing: Placing
    work: int  # about a microsecond each
    # The change in crossings from the drawing that the round began with, unless forks were made binary.
    whole: Glass | None


def improvements(
    tangle: Tangle, drawing: Placing, most: int, tries: int, rng: np.random.Generator, budget: Budget
) -> Iterator[Round]:
    """Yield drawings without end, each made from the one before; one may be worse than the last.

    A round takes at most `most` steps to find the couplings, and makes `tries` attempts at their best state.
    """
    degree = max(int(shape.degree.max()) for shape in tangle.shapes)
    widths = [degree, *(width for width in _WIDTHS if width < degree)]
    while True:
        couplings, work = None, 0
        while widths and not (couplings := _coupled(tangle, drawing, widths[0], most, rng, budget)):
            del widths[0]
        if couplings:
            flips, pairs = settle(couplings.glass, tries, rng, budget)
            drawing = couplings.flipped(drawing, flips)
            work = couplings.work // 4 + 2 * pairs + 2_000 * tries
        drawing = list(drawing)
        for tree in rng.permutation(len(drawing)).tolist():
            shape, held = tangle.shapes[tree], tangle.held[tree]
            if not (sides := tangle.sides(tree, drawing)):
                continue
            if not couplings and not held.any():
                drawing[tree] = facing(shape, drawing[tree], *sides[rng.integers(len(sides))])
                sides = tangle.sides(tree, drawing)
            drawing[tree], sifted = sort_polytomies(shape, drawing[tree], sides, held, rng, budget)
            work += sifted + 1_000 + 4 * len(shape.taxa)
        yield Round(drawing, work, couplings.glass if couplings and widths[0] == degree else None)


def facing(shape: Shape, places: Ints, here: Ints, there: Ints) -> Ints:
    """Return places with siblings in the order of the mean of their links' far ends."""
    leaf = inverse(places)[here]
    count, total = (shape.total(np.bincount(leaf, weights, len(places))) for weights in (None, there))
    return shape.places(total / np.maximum(count, 1))


def _coupled(
    tangle: Tangle, drawing: Placing, widest: int, most: int, rng: np.random.Generator, budget: Budget
) -> Couplings | None:
    if budget.spent():
        return None
    lots: list[Floats] = [rng.random(len(places)) for places in drawing]
    for links in tangle.links:  # so that polytomies which match are made binary alike
        lots[links.trees[1]][links.right] = lots[links.trees[0]][links.left]
    trees = zip(tangle.shapes, drawing, tangle.held, lots, strict=True)
    siblings = [Siblings(shape, places, held, widest, lot) for shape, places, held, lot in trees]
    return couple(tangle, drawing, siblings, most, budget)
