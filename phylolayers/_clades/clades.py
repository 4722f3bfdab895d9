"""Clades across trees: which are the same, which contradict each other, and how to name one."""

from collections.abc import Hashable, Iterable, Sequence
from hashlib import blake2b
from itertools import accumulate

from .._trees.tree import Bools, Tree
from .memory import known_of
from .pairs import Pair


def taxon_key(taxon: str, size: int = 16) -> int:
    """Return a hash of `size` bytes that is the same in every process."""
    return int.from_bytes(blake2b(taxon.encode(errors="surrogatepass"), digest_size=size).digest())


def clade_keys(tree: Tree) -> list[int]:
    """Return a number for each node that is equal, in any tree, exactly for equal sets of taxa.

    It is the sum of the taxa's 128-bit hashes, so the key of a union of clades is the sum of their keys.
    """
    sums = [0, *accumulate(map(taxon_key, tree.taxa))]
    start, stop = tree.spans
    return [sums[b] - sums[a] for a, b in zip(start.tolist(), stop.tolist(), strict=True)]


def incompatible(tree: Tree, other: Tree) -> Bools:
    """Say for each node whether its clade overlaps one of `other` while neither holds the other.

    Only the taxa that both trees have count.
    """
    return Pair.of(tree, other).incompatible


def clashes(tree: Tree, other: Tree) -> Bools:
    """Return `incompatible(tree, other)`, kept while both live, since a drag keeps them. Do not change it."""
    known: dict[Hashable, Bools] = known_of((tree, other))
    if "clashes" not in known:
        known["clashes"] = incompatible(tree, other)
    return known["clashes"]


def closure(trees: Sequence[Tree], taxa: Iterable[str]) -> set[str]:
    """Return the smallest set that holds `taxa` and of which each tree's part is a clade of that tree."""
    found = set(taxa)
    waiting = list(found)
    leaf_of = [tree.leaf_of for tree in trees]
    tops = [-1] * len(trees)
    while waiting:
        taxon = waiting.pop()
        for index, tree in enumerate(trees):
            leaf = leaf_of[index].get(taxon)
            if leaf is None:
                continue
            top = old = leaf if tops[index] < 0 else tops[index]
            while not top <= leaf < tree.end[top]:
                top = tree.parent[top]
            tops[index] = top
            if top != old:
                gained = tree.taxon[top:old] + tree.taxon[tree.end[old] : tree.end[top]]
                new = [name for name in gained if name is not None and name not in found]
                found.update(new)
                waiting.extend(new)
    return found


def shared_clade(trees: Sequence[Tree], taxa: Iterable[str]) -> tuple[str, ...] | None:
    """Return the smallest clade that all trees have and that holds `taxa`, in the first tree's order."""
    clade = closure(trees, taxa)
    if clade and all(tree.leaf_of.keys() >= clade for tree in trees):
        return tuple(sorted(clade, key=trees[0].leaf_of.__getitem__))
    return None


def naming_taxa(trees: Sequence[Tree], clade: Iterable[str]) -> tuple[str, ...]:
    """Return a few taxa that lead to the same shared clade as all of `clade`: two, where it is one."""
    clade = set(clade)
    names: dict[str, None] = {}
    for tree in trees:
        leaf = tree.leaf_of
        if own := sorted(leaf.keys() & clade, key=leaf.__getitem__):
            names.update({own[0]: None, own[-1]: None})
            if closure(trees, names) >= clade:
                break
    return tuple(names)
