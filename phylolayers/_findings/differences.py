"""Differences: the connected sets of incompatible clades, strongest and deepest first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._checks.mistake import offering
from .._checks.moves import check_agreement, check_conflict
from .._clades.clades import clade_keys, clashes
from .._clades.memory import known_of
from .._clades.overlaps import Overlaps
from .._clades.pairs import Least, Pair
from .._messages.notes import Remedy
from .._solvers.arrays import components
from .._trees.comparison import Comparison
from .._trees.tree import Floats, Ints, Tree, full_support
from .strongest import strongest_pairs

Clade = tuple[int, int]  # the index of a tree in `Comparison.trees`, and its node


@dataclass(frozen=True)
class Difference:
    """Clades that are joined by a chain of incompatible pairs, each pair on its two trees' common taxa."""

    number: int  # from 1, in the order of the list
    incompatible_clades: int  # a clade that several trees have counts once
    strength: float | None  # the weaker support of `pair`, from 0 to 1; None where one has no support
    depth: int  # taxa in the smallest of the three parts into which `pair` cut each other
    clades: tuple[Clade, ...]  # rising
    pair: tuple[Clade, Clade]  # the strongest incompatible pair, and the deepest of those

    @property
    def percent(self) -> float | None:
        """The strength as users read it, from 0 to 100."""
        return None if self.strength is None else round(100 * self.strength, 1)


class _RankedPair(NamedTuple):
    rank: tuple[bool, float, int]  # both have a support, the weaker of those that exist, depth
    pair: tuple[Clade, Clade]


_CHECKED = 10  # differences; nested ones would make a check of all quadratic


def differences(comparison: Comparison) -> tuple[Difference, ...]:
    """List the differences of the whole trees, however they are folded. Linked trees have none."""
    if comparison.links:
        return ()
    trees, scales = comparison.trees, support_scales(comparison)
    known, key = known_of(trees), ("differences", scales)
    if key in known:
        return tuple(known[key])
    found = _found(trees, scales)
    with offering(Remedy("Count the trees as genes", {"view": "concordance"})):
        for one, other in () if found else combinations(trees, 2):
            check_agreement(one, other)
        for (i, own), (j, theirs) in (each.pair for each in found[:_CHECKED]):
            check_conflict(trees[i], trees[i].clade(own), trees[j], trees[j].clade(theirs))
    known[key] = found
    return found


def support_scales(comparison: Comparison) -> tuple[float, ...]:
    """Return the top of each tree's scale of supports."""
    return tuple(comparison.full_supports or map(full_support, comparison.trees))


def whole_numbers(comparison: Comparison) -> list[Ints]:
    """Return, for each whole tree, the number of each node's difference, or 0."""
    numbers = [np.zeros(len(tree.parent), dtype=np.int64) for tree in comparison.trees]
    for difference in differences(comparison):
        for index, node in difference.clades:
            numbers[index][node] = difference.number
    return numbers


def drawn_numbers(comparison: Comparison, numbers: Sequence[int], trees: Sequence[Tree]) -> list[Ints]:
    """Return, for each drawn tree, the number of each node's difference, or 0.

    The trees have these tree numbers, and may be folded, fitted, cut and rotated. A node has a number only
    where it is incompatible with another of them as drawn.
    """
    whole, result = whole_numbers(comparison), []
    for number, tree in zip(numbers, trees, strict=True):
        index = comparison.numbers.index(number)
        clash = np.any([clashes(tree, other) for other in trees if other is not tree], axis=0)
        result.append(np.where(clash, whole[index][whole_nodes(comparison, index, tree)], 0))
    return result


def whole_nodes(comparison: Comparison, index: int, drawn: Tree) -> Ints:
    """Return, for each node of a drawn tree, the lowest node of the whole tree that holds its taxa."""
    tree, folds = comparison.trees[index], comparison.folds
    leaf = tree.leaf_of
    rows = [
        [leaf[taxon] for taxon in (folds[label].taxa if label in folds else [label]) if taxon in leaf] or [0]
        for label in drawn.taxa
    ]
    low = Least(np.array([min(row) for row in rows]))(*drawn.spans)
    high = -Least(-np.array([max(row) for row in rows]))(*drawn.spans)
    # In preorder, the highest parent of the nodes after one node and up to another is where the two meet.
    meeting = Least(np.array(tree.parent))(np.minimum(low + 1, high), high + 1)
    return np.where(low < high, meeting, low)


def _found(trees: Sequence[Tree], scales: Sequence[float]) -> tuple[Difference, ...]:
    offsets = np.cumsum([0, *(len(tree.parent) for tree in trees)]).tolist()
    supports = [support_shares(tree, scale) for tree, scale in zip(trees, scales, strict=True)]
    label = np.arange(offsets[-1])
    clash = np.zeros(offsets[-1], dtype=bool)
    rivals: list[_RankedPair] = []
    for i, j in combinations(range(len(trees)), 2):
        pair = Pair.of(trees[i], trees[j])
        if not pair.incompatible.any():
            continue
        overlaps = Overlaps(pair)
        clade = overlaps.numbered(pair.own, pair.theirs)
        nodes = np.concatenate([np.arange(offsets[k], offsets[k + 1]) for k in (i, j)])
        support = np.concatenate([supports[i], supports[j]])
        kept = (clade >= 0) & overlaps.incompatible[clade]
        clade, nodes, support = clade[kept], nodes[kept], support[kept]
        # Of nodes that differ only in taxa that the other tree lacks, the best supported stands for all.
        order = np.argsort(support, kind="stable")
        stands, best = np.zeros(len(overlaps.label), dtype=np.int64), np.zeros(len(overlaps.label))
        stands[clade[order]], best[clade[order]] = nodes[order], support[order]
        clash[nodes] = True
        label = components(len(label), label[nodes], label[stands[overlaps.label[clade]]])[label]
        for own, theirs, depth in np.transpose(strongest_pairs(overlaps, best)).tolist():
            ends = (i, int(stands[own]) - offsets[i]), (j, int(stands[theirs]) - offsets[j])
            rivals.append(_RankedPair((*_strength(best[own], best[theirs]), depth), ends))
    return tuple(_listed(trees, offsets, label, np.flatnonzero(clash), rivals)) if rivals else ()


def support_shares(tree: Tree, scale: float) -> Floats:
    """Return supports from 0 to 1. A missing one is weakest, but a tree with none leaves it to its rival."""
    missing = -np.inf if any(value is not None for value in tree.support) else np.inf
    return np.round([missing if value is None else value / scale for value in tree.support], 9)


def _strength(one: float, other: float) -> tuple[bool, float]:
    weaker = float(min(one, other))
    return bool(np.isfinite(one) and np.isfinite(other)), weaker if weaker < np.inf else -np.inf


def _listed(
    trees: Sequence[Tree], offsets: Sequence[int], label: Ints, nodes: Ints, rivals: Sequence[_RankedPair]
) -> Iterator[Difference]:
    keys = [key for tree in trees for key in clade_keys(tree)]
    home: dict[int, int] = {}
    homes = np.array([home.setdefault(keys[node], node) for node in nodes.tolist()])
    name = components(len(label), label[nodes], label[homes])[label].tolist()
    members: dict[int, list[Clade]] = defaultdict(list)
    distinct: dict[int, set[int]] = defaultdict(set)
    indices = np.searchsorted(offsets, nodes, side="right") - 1
    for node, index in zip(nodes.tolist(), indices.tolist(), strict=True):
        members[name[node]].append((index, node - offsets[index]))
        distinct[name[node]].add(keys[node])
    best: dict[int, _RankedPair] = {}
    for each in sorted(rivals, key=lambda each: each.rank, reverse=True):
        index, node = each.pair[0]
        best.setdefault(name[offsets[index] + node], each)
    # The keys settle the last ties, so that the order does not depend on how the files rotate their forks.
    ranked = sorted(best, key=lambda at: (best[at].rank, len(distinct[at]), max(distinct[at])), reverse=True)
    for number, at in enumerate(ranked, 1):
        (known, weaker, depth), pair = best[at]
        yield Difference(
            number, len(distinct[at]), weaker if known else None, depth, tuple(members[at]), pair
        )
