"""The clades on which trees contradict each other, best supported first."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from .._clades.clades import clade_keys, incompatible
from .._clades.pairs import Pair
from .._clades.rivals import closest, strongest
from .._messages.brief import brief
from .._trees.comparison import Comparison
from .._trees.tree import Tree, full_support

Supports = dict[int, float | None]  # by the tree's index


@brief
@dataclass(frozen=True)
class Conflict:
    """A clade that some trees have and others contradict. Supports are as written in the files.

    >>> found = phylolayers.draw("(((a,b)90,c),d);", "(((a,c)75,b),d);").conflicts()[0]
    >>> found.clade, found.held_by, found.contradicted_by
    (('a', 'b'), ((1, 90.0),), ((2, 75.0),))
    """

    clade: tuple[str, ...]
    held_by: tuple[tuple[int, float | None], ...]  # tree number, support
    contradicted_by: tuple[tuple[int, float | None], ...]  # tree number, best support against the clade
    at_stake: tuple[str, ...]  # in the clade or in a tree's closest rival, but not in both; commonest first


def count_incompatible(trees: Sequence[Tree]) -> int:
    """Count the distinct clades that are incompatible with some other tree: 0 exactly when all agree."""
    found: set[int] = set()
    for tree in trees:
        clash = np.any([incompatible(tree, other) for other in trees if other is not tree], axis=0)
        if clash.any():
            keys = clade_keys(tree)
            found.update(keys[node] for node in np.flatnonzero(clash).tolist())
    return len(found)


def relatives(tree: Tree, taxon: str) -> tuple[str, ...]:
    """Return the other taxa below the taxon's fork, or nothing where the tree lacks it."""
    leaf = tree.leaf_of.get(taxon)
    if not leaf:
        return ()
    (start, stop), fork = tree.spans, tree.parent[leaf]
    return tree.taxa[start[fork] : start[leaf]] + tree.taxa[stop[leaf] : stop[fork]]


def conflicts(comparison: Comparison, most: int | None = None) -> list[Conflict]:
    """List the incompatible clades. A conflict is as strong as its weaker side, and no support is weakest."""
    trees = comparison.trees
    scales = comparison.full_supports or [full_support(tree) for tree in trees]
    keys = [clade_keys(tree) for tree in trees]
    pairs = {(i, j): Pair.of(trees[i], trees[j]) for i, j in permutations(range(len(trees)), 2)}
    home: dict[int, tuple[int, int]] = {}  # each clade's first tree, and its node there
    held: dict[int, Supports] = defaultdict(dict)
    for index, tree in enumerate(trees):
        for node in np.flatnonzero(~tree.is_leaf).tolist():
            home.setdefault(keys[index][node], (index, node))
            held[keys[index][node]][index] = tree.support[node]
    against = _contradictions(trees, keys, pairs)

    def share(supports: Supports) -> float:
        shares = [value / scales[index] for index, value in supports.items() if value is not None]
        return round(max(shares, default=-np.inf), 9)

    def rank(key: int) -> tuple[float, float, int]:
        weaker, stronger = sorted([share(held[key]), share(against[key])])
        return -weaker, -stronger, key  # a key grows with its clade, so small clades tend to come first

    def numbered(supports: Supports) -> tuple[tuple[int, float | None], ...]:
        return tuple((comparison.numbers[index], supports[index]) for index in sorted(supports))

    ranked = sorted(against, key=rank)[:most]
    stakes = _stakes(trees, pairs, [home[key] for key in ranked])
    return [
        Conflict(trees[home[key][0]].clade(home[key][1]), numbered(held[key]), numbered(against[key]), stake)
        for key, stake in zip(ranked, stakes, strict=True)
    ]


def _contradictions(
    trees: Sequence[Tree], keys: Sequence[Sequence[int]], pairs: dict[tuple[int, int], Pair]
) -> dict[int, Supports]:
    """Return the best support that each tree has against each incompatible clade."""
    supports = [np.array([-np.inf if value is None else value for value in tree.support]) for tree in trees]
    against: dict[int, Supports] = defaultdict(dict)
    for (i, j), pair in pairs.items():
        nodes = np.flatnonzero(pair.incompatible)
        if len(nodes):
            for node, best in zip(nodes.tolist(), strongest(pair, nodes, supports[j]).tolist(), strict=True):
                against[keys[i][node]][j] = None if best == -np.inf else best
    return against


def _stakes(
    trees: Sequence[Tree], pairs: dict[tuple[int, int], Pair], clades: Sequence[tuple[int, int]]
) -> list[tuple[str, ...]]:
    """Return the taxa at stake for each clade, given as a tree's index and a node."""
    votes: list[Counter[str]] = [Counter() for _ in clades]
    home, nodes = np.array(clades, dtype=np.int64).reshape(-1, 2).T
    for (i, j), pair in pairs.items():
        lines = np.flatnonzero(home == i)
        own, theirs = trees[i].leaf_of, trees[j].leaf_of
        for line, rival in zip(lines.tolist(), closest(pair, nodes[lines]).tolist(), strict=True):
            if rival >= 0:
                differing = set(trees[i].clade(nodes[line])).symmetric_difference(trees[j].clade(rival))
                votes[line].update(taxon for taxon in differing if taxon in own and taxon in theirs)
    return [tuple(sorted(sorted(vote), key=vote.__getitem__, reverse=True)) for vote in votes]
