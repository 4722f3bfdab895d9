"""How far apart trees are, by their splits and by their lengths.

The first is the distance of Robinson and Foulds (Mathematical Biosciences 53, 1981).
"""

from dataclasses import dataclass, replace
from itertools import combinations

from .._clades.memory import known_of
from .._clades.pairs import Pair
from .._solvers.arrays import distinct
from .._trees.comparison import Comparison
from .._trees.tree import Tree
from .paths import path_correlations


@dataclass(frozen=True)
class Distance:
    """How far apart two trees are on their common taxa.

    `rf` counts the unrooted splits that only one of them has, and `rooted_rf` the clades. The normalised
    forms divide by the number that the two have in all, so they run from 0 to 1.

    `path_correlation` is Pearson's correlation of the path lengths between all pairs of the common taxa, or
    above 2,000 taxa a seeded sample of pairs. It is None where a tree has no lengths, or only equal paths.
    A contracted branch gives its length to those below it, so `min_support` changes the paths.

        >>> (found,) = phylolayers.draw("(((a,b),c),d);", "(((a,c),b),d);").distances()
        >>> found.trees, found.rf, found.normalised_rf
        ((1, 2), 2, 1.0)
    """

    trees: tuple[int, int]
    common_taxa: int
    rf: int
    rooted_rf: int
    normalised_rf: float
    normalised_rooted_rf: float
    path_correlation: float | None = None


def distances(comparison: Comparison) -> list[Distance]:
    """Return the distance of every pair of trees, as rooted and contracted for the drawing but not folded."""
    numbers, trees = comparison.numbers, comparison.trees
    known, key = known_of(trees), ("distances", numbers)
    if key not in known:
        found = path_correlations(trees)
        known[key] = [
            replace(
                distance((numbers[a], numbers[b]), trees[a], trees[b]), path_correlation=found.get((a, b))
            )
            for a, b in combinations(range(len(trees)), 2)
        ]
    return list(known[key])


def distance(numbers: tuple[int, int], tree: Tree, other: Tree) -> Distance:
    """Compare the splits and the clades alone."""
    pair = Pair.of(tree, other)
    rf, splits = _differing(pair.splits, pair.count - 2)
    rooted_rf, clades = _differing(pair, pair.count - 1)
    return Distance(numbers, pair.count, rf, rooted_rf, rf / max(splits, 1), rooted_rf / max(clades, 1))


def have_splits(tree: Tree, other: Tree) -> bool:
    """Say whether either tree resolves anything among their common taxa."""
    pair = Pair.of(tree, other)
    return _differing(pair.splits, pair.count - 2)[1] > 0


def _differing(pair: Pair, largest: int) -> tuple[int, int]:
    """Count the clades of 2 to `largest` taxa that only one tree has, and those of both trees in all."""
    own, theirs = ((stop - start >= 2) & (stop - start <= largest) for start, stop in (pair.own, pair.theirs))
    codes, their_codes = pair.nest.code(*pair.own), pair.nest.code(*pair.theirs)
    total = len(distinct(codes[own])) + len(distinct(their_codes[theirs]))
    return total - 2 * len(distinct(codes[own & pair.shared])), total
