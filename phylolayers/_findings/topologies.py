"""The topologies of many trees, and the distances between them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._clades.collection import Collection, Keys, after_burn_in
from .._options import Options
from .._system.limits import TREES_DRAWN
from .._trees.tree import Floats

_NODES_COMPARED = 60_000_000  # in a heat map of trees on different taxa, over all pairs


@dataclass(frozen=True, eq=False)
class HeatMap:
    """Distances between topologies, with similar ones next to each other."""

    numbers: tuple[int, ...]  # the first tree of each topology
    counts: tuple[int, ...]  # how many trees have it
    rf: Floats  # normalised, unrooted and on common taxa; NaN for two trees with fewer than four


def topologies(collection: Collection, options: Options) -> list[tuple[int, ...]]:
    """Group the numbers of the trees after burn-in by topology, commonest first. Families have none."""
    kept = after_burn_in(collection.trees, options.burn_in, options.kind)
    single = [number for number in kept if len(set(taxa := collection.taxa(number))) == len(taxa)]
    return collection.topologies(single, options)


def heat_map(collection: Collection, options: Options, most: int = 500) -> HeatMap:
    """Compare the `most` commonest topologies, or fewer of them where the trees are large and lack taxa."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    trees, groups = collection.trees, topologies(collection, options)[:most]
    if not groups:
        return HeatMap((), (), np.zeros((0, 0)))
    if len({frozenset(collection.taxa(group[0])) for group in groups}) == 1:
        rf = _on_same_taxa(collection, [group[0] for group in groups])
    else:
        largest = max(len(trees[group[0] - 1].parent) for group in groups)
        groups = groups[: max(TREES_DRAWN, int((2 * _NODES_COMPARED / largest) ** 0.5))]
        rf = _on_common_taxa(collection, [group[0] for group in groups])
    order = np.arange(len(groups))
    if len(groups) > 2:
        condensed = np.nan_to_num(rf[np.triu_indices(len(groups), 1)], nan=1)
        order = leaves_list(linkage(condensed, "average", optimal_ordering=True))
    ordered = [groups[index] for index in order]
    return HeatMap(tuple(group[0] for group in ordered), tuple(map(len, ordered)), rf[np.ix_(order, order)])


def _on_same_taxa(collection: Collection, numbers: Sequence[int]) -> Floats:
    from scipy.sparse import csr_array

    count = len(collection.taxa(numbers[0]))
    splits = []
    for number in numbers:
        start, stop = collection.trees[number - 1].spans
        inner = (stop - start > 1) & (stop - start < count - 1)
        splits.append(np.unique(collection.keys(number, rooted=False)[inner]))
    sizes = np.array([len(own) for own in splits])
    distinct, columns = np.unique(np.concatenate(splits), return_inverse=True)
    rows = np.repeat(np.arange(len(numbers)), sizes)
    has = csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(numbers), len(distinct) + 1))
    total = sizes[:, None] + sizes
    rf: Floats = (total - 2 * (has @ has.T).toarray()) / np.maximum(total, 1)
    return rf


def _on_common_taxa(collection: Collection, numbers: Sequence[int]) -> Floats:
    """Compare each tree with all later ones at once, giving no weight to the taxa that a pair lacks."""
    trees = [collection.trees[number - 1] for number in numbers]
    names = sorted({taxon for number in numbers for taxon in collection.taxa(number)})
    column = {taxon: at for at, taxon in enumerate(names)}
    # Rows are padded with a taxon that no tree has, and with empty clades.
    weight = np.array([*map(collection.weight, names), 0], dtype=np.uint64)
    taxa = np.full((len(trees), max(len(tree.taxa) for tree in trees)), len(names))
    spans = np.zeros(
        (2, len(trees), max(len(tree.parent) - len(tree.taxa) for tree in trees)), dtype=np.int64
    )
    has = np.zeros((len(trees), len(weight)), dtype=bool)
    for row, (number, tree) in enumerate(zip(numbers, trees, strict=True)):
        own = [column[taxon] for taxon in collection.taxa(number)]
        taxa[row, : len(own)], has[row, own] = own, True
        spans[:, row, : len(tree.parent) - len(own)] = np.array(tree.spans)[:, ~tree.is_leaf]

    def splits(rows: slice, present: NDArray[np.bool_]) -> Keys:
        def totals(values: Keys) -> Keys:
            sums = np.pad(values, ((0, 0), (1, 0))).cumsum(axis=1)
            start, stop = (np.take_along_axis(sums, ends[rows], axis=1) for ends in spans)
            total: Keys = stop - start
            return total

        size, key = totals(present.astype(np.uint64)), totals(present * weight[taxa[rows]])
        keys: Keys = np.minimum(key, key[:, :1] - key) * ((size > 1) & (size + 1 < size[:, :1]))
        return keys

    rf = np.zeros((len(trees), len(trees)))
    for row in range(len(trees) - 1):
        later = slice(row + 1, None)
        common = has[later][:, taxa[row]]
        one, other = splits(slice(row, row + 1), common), splits(later, has[row][taxa[later]])
        total = _distinct(one) + _distinct(other)
        differing = 2 * _distinct(np.hstack([one, other])) - total
        rf[row, later] = rf[later, row] = np.where(
            common.sum(1) < 4, np.nan, differing / np.maximum(total, 1)
        )
    return rf


def _distinct(keys: Keys) -> NDArray[np.int64]:
    """Count the different keys in each row, but for 0."""
    counts: NDArray[np.int64] = np.count_nonzero(np.diff(np.sort(keys), prepend=np.uint64(0)), axis=1)
    return counts
