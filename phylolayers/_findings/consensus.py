"""The majority-rule consensus (Margush and McMorris, Bulletin of Mathematical Biology 43, 1981)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from .._clades.collection import Collection, Keys
from .._clades.pairs import running
from .._clades.surgery import root_children
from .._messages.notes import InputError
from .._messages.words import counted, counted_taxa
from .._trees.tree import Ints, Tree, preorder
from .._trees.words import sources


def majority_consensus(collection: Collection, numbers: Sequence[int], rooted: bool) -> tuple[Tree, str]:
    """Return the clades, or else the splits, that more than half of the trees have, and a note.

    Its supports are percentages, and it has no branch lengths.
    """
    taxon_sets = [frozenset(collection.taxa(number)) for number in numbers]
    taxa = _well_covered(taxon_sets)
    if len(taxa) < 3:
        raise InputError(
            f"A consensus needs three taxa that most of the {len(numbers):,} trees"
            f"{sources(collection.trees[n - 1] for n in numbers)} have. Draw them without a consensus."
        )
    numbers = [number for number, own in zip(numbers, taxon_sets, strict=True) if own.issuperset(taxa)]
    trees = [collection.trees[number - 1] for number in numbers]
    column = {taxon: at for at, taxon in enumerate(taxa)}
    weight = np.array([*map(collection.weight, taxa), 0], dtype=np.uint64)
    orders = [np.array([column.get(taxon, -1) for taxon in collection.taxa(number)]) for number in numbers]
    base = -1 if rooted else _usual_base(trees, orders)

    def sides(index: int) -> tuple[Keys, Ints]:
        """Return each node's key and size; unrooted, those of its side that lacks the base."""
        order, (start, stop) = orders[index], trees[index].spans
        sums, before = np.append(np.uint64(0), weight[order].cumsum()), running(order >= 0)
        key, size = sums[stop] - sums[start], before[stop] - before[start]
        at = -1 if rooted else np.argmax(order == base)
        outside = (start <= at) & (at < stop)
        return np.where(outside, key[:1] - key, key), np.where(outside, len(taxa) - size, size)

    keys, homes = [], []
    for index in range(len(trees)):
        key, size = sides(index)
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
    basis = counted(len(taxon_sets), "tree")
    if len(trees) < len(taxon_sets):
        basis = f"the {len(trees):,} of {basis} that have all of its {counted_taxa(len(taxa))}"
    elif len(set(taxon_sets)) > 1:
        basis += f", on the {counted_taxa(len(taxa))} that all have"
    note = (
        f"Tree {len(collection.trees) + 1} is the majority consensus of {basis}. "
        f"Its supports are the percentages of those trees with each {'clade' if rooted else 'split'}."
    )
    return replace(tree, support=tuple(support[node] for node in nodes), rooted=rooted), note


def with_mean_lengths(consensus: Tree, collection: Collection, numbers: Sequence[int]) -> Tree:
    """Give each branch its mean length in the trees that have it, if all have lengths and the same taxa."""
    trees, taxa = [collection.trees[number - 1] for number in numbers], set(consensus.taxa)
    if any(None in tree.length[1:] or set(tree.taxa) != taxa for tree in trees):
        return consensus
    own = Collection([consensus], lambda tree: list(tree.taxa)).keys(1, consensus.rooted)
    keys, branch = np.unique(own, return_inverse=True)
    total, count = np.zeros((2, len(keys)))
    for number, tree in zip(numbers, trees, strict=True):
        theirs = collection.keys(number, consensus.rooted)[1:]
        at = np.minimum(keys.searchsorted(theirs), len(keys) - 1)
        has = keys[at] == theirs
        np.add.at(total, at[has], np.array(tree.length[1:])[has])  # a root's two branches may be one
        count[at[has]] += 1
    mean = total / np.maximum(count, 1) / np.bincount(branch)
    return replace(consensus, length=(None, *mean[branch[1:]].tolist()))


def _well_covered(taxon_sets: Sequence[frozenset[str]]) -> list[str]:
    """Return the taxa that all trees have.

    Where that is under half of a usual tree, as with gene trees, it is better to leave out some trees: take
    the commonest taxa for as long as more than half of the trees have them all.
    """
    common = frozenset.intersection(*set(taxon_sets))
    if 2 * len(common) >= median(map(len, taxon_sets)):
        return sorted(common)
    uses = Counter(taxon for own in taxon_sets for taxon in own)
    taxa, complete = [], list(taxon_sets)
    for taxon in sorted(uses, key=lambda taxon: (-uses[taxon], taxon)):
        still = [own for own in complete if taxon in own]
        if 2 * len(still) > len(taxon_sets):
            taxa.append(taxon)
            complete = still
    return sorted(taxa)


def _usual_base(trees: Sequence[Tree], orders: Sequence[Ints]) -> int:
    """Return the taxon that most trees are written from, so that the consensus is too."""
    uses = Counter(
        int(order[tree.spans[0][node]])
        for tree, order in zip(trees, orders, strict=True)
        for node in root_children(tree)
        if tree.taxon[node] is not None
    )
    return min(uses.keys() - {-1}, key=lambda taxon: (-uses[taxon], taxon), default=0)
