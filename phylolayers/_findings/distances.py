"""Robinson-Foulds distances (Robinson and Foulds, Mathematical Biosciences 53, 1981)."""

from dataclasses import dataclass
from itertools import combinations

from .._clades.pairs import Pair
from .._solvers.arrays import distinct
from .._trees.comparison import Comparison
from .._trees.tree import Tree


@dataclass(frozen=True)
class Distance:
    """How far apart two trees are on their common taxa.

    `rf` counts the unrooted splits that only one of them has, and `rooted_rf` the clades. The normalised
    forms divide by the number that the two have in all, so they run from 0 to 1.
    """

    trees: tuple[int, int]
    common_taxa: int
    rf: int
    rooted_rf: int
    normalised_rf: float
    normalised_rooted_rf: float


def distances(comparison: Comparison) -> list[Distance]:
    """Return the distance of every pair of trees, as rooted and contracted for the drawing but not folded."""
    pairs = combinations(zip(comparison.numbers, comparison.trees, strict=True), 2)
    return [distance((one, two), tree, other) for (one, tree), (two, other) in pairs]


def distance(numbers: tuple[int, int], tree: Tree, other: Tree) -> Distance:
    pair = Pair.of(tree, other)
    rf, splits = _differing(pair.splits, pair.count - 2)
    rooted_rf, clades = _differing(pair, pair.count - 1)
    return Distance(numbers, pair.count, rf, rooted_rf, rf / max(splits, 1), rooted_rf / max(clades, 1))


def _differing(pair: Pair, largest: int) -> tuple[int, int]:
    """Count the clades of 2 to `largest` taxa that only one tree has, and those of both trees in all."""
    own, theirs = ((stop - start >= 2) & (stop - start <= largest) for start, stop in (pair.own, pair.theirs))
    codes, their_codes = pair.nest.code(*pair.own), pair.nest.code(*pair.theirs)
    total = len(distinct(codes[own])) + len(distinct(their_codes[theirs]))
    return total - 2 * len(distinct(codes[own & pair.shared])), total
