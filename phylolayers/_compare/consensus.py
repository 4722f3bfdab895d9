"""The majority-rule consensus (Margush and McMorris, Bulletin of Mathematical Biology 43, 1981)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._errors import InputError
from .._tree import Tree, preorder
from .._words import counted, counted_taxa
from .collection import Collection
from .pairs import running
from .surgery import root_children
from .wording import sources


def majority_consensus(collection: Collection, numbers: Sequence[int], rooted: bool) -> tuple[Tree, str]:
    """Return the clades, or else the splits, that more than half of the trees have, and a note.

    It is on the taxa that all have. Its supports are percentages, and it has no branch lengths.
    """
    trees = [collection.trees[number - 1] for number in numbers]
    taxon_sets = {frozenset(collection.taxa(number)) for number in numbers}
    taxa = sorted(frozenset.intersection(*taxon_sets))
    if len(taxa) < 3:
        raise InputError(
            f"A consensus needs three taxa that are in all {len(trees):,} trees{sources(trees)}, and they "
            f"have {len(taxa)} in common. Draw them without a consensus."
        )
    column = {taxon: at for at, taxon in enumerate(taxa)}
    weight = np.array([*map(collection.weight, taxa), 0], dtype=np.uint64)
    orders = [np.array([column.get(taxon, -1) for taxon in collection.taxa(number)]) for number in numbers]
    base = -1 if rooted else _usual_base(trees, orders)

    def sides(index: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return each node's key, whether it stands for the taxa outside its clade, and their number."""
        order, (start, stop) = orders[index], trees[index].spans
        sums, before = np.append(np.uint64(0), weight[order].cumsum()), running(order >= 0)
        key, size = sums[stop] - sums[start], before[stop] - before[start]
        at = -1 if rooted else np.argmax(order == base)
        outside = (start <= at) & (at < stop)
        return np.where(outside, key[:1] - key, key), outside, np.where(outside, len(taxa) - size, size)

    keys, homes = [], []
    for index in range(len(trees)):
        key, _, size = sides(index)
        inner = np.flatnonzero((size > 1) & (size < len(taxa) - (not rooted)))
        distinct, first = np.unique(key[inner], return_index=True)
        keys.append(distinct)
        homes.append(np.column_stack([size[inner[first]], np.full(len(first), index), inner[first]]))
    _, first, votes = np.unique(np.concatenate(keys), return_index=True, return_counts=True)
    majority = np.column_stack([np.concatenate(homes)[first], votes])[2 * votes > len(trees)]

    # Larger clades come first, so each hangs from the last fork that took its taxa.
    children: list[list[int]] = [[] for _ in range(len(taxa) + 1 + len(majority))]
    support: list[float | None] = [None] * (len(taxa) + 1)
    fork_of = np.full(len(taxa), len(taxa))
    for _, index, node, count in sorted(majority.tolist(), reverse=True):
        order, (start, stop) = orders[index], trees[index].spans
        members = order[start[node] : stop[node]]
        if not rooted and base in members:
            members = np.concatenate([order[: start[node]], order[stop[node] :]])
        members = members[members >= 0]
        children[fork_of[members[0]]].append(len(support))
        fork_of[members] = len(support)
        support.append(round(100 * count / len(trees), 2))
    for leaf, fork in enumerate(fork_of.tolist()):
        children[fork].append(leaf)
    nodes, parent = preorder(len(taxa), children.__getitem__)
    tree = Tree.bare(
        parent, [taxa[node] if node < len(taxa) else None for node in nodes], "majority consensus"
    )
    note = (
        f"Tree {len(collection.trees) + 1} is the majority consensus of {counted(len(trees), 'tree')}"
        + (f", on the {counted_taxa(len(taxa))} that all have" if len(taxon_sets) > 1 else "")
        + f". Its supports are the percentages of trees with each {'clade' if rooted else 'split'}."
    )
    return replace(tree, support=tuple(support[node] for node in nodes), rooted=rooted), note


def _usual_base(trees: Sequence[Tree], orders: Sequence[np.ndarray]) -> int:
    """Return the taxon that most trees are written from, so that the consensus is too."""
    uses = Counter(
        int(order[tree.spans[0][node]])
        for tree, order in zip(trees, orders, strict=True)
        for node in root_children(tree)
        if tree.taxon[node] is not None
    )
    return min(uses.keys() - {-1}, key=lambda taxon: (-uses[taxon], taxon), default=0)
