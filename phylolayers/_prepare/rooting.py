"""Rooting by an outgroup, at the midpoint or by agreement, and what to tell the user about it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from .._clades.clades import clade_keys
from .._clades.pairs import Pair, running
from .._clades.surgery import AS_WRITTEN, Root, midpoint, rerooted, root_children
from .._messages.notes import Note, Remedy
from .._messages.words import counted_taxa, listed
from .._trees.tree import Tree
from .._trees.words import trees_called, trees_doing
from .agreement import agreeing_roots

Trees = Mapping[int, Tree]  # by number
Rooted = tuple[dict[int, Tree], list[str], list[str]]  # the trees, notes and methods
_OUTGROUP = Remedy("Choose an outgroup", asks="outgroup")
Firm = Callable[[int, Tree], list[bool]]  # the nodes of a numbered tree that will not be contracted


def on_outgroup(trees: Trees, outgroup: Sequence[str]) -> Rooted:
    """Root each tree on its part of the outgroup. A tree with no part, or nothing else, becomes unrooted."""
    result, done = {}, []
    notes: list[str] = []
    astray: dict[tuple[str, ...], list[int]] = {}
    for number, tree in trees.items():
        own = [taxon for taxon in outgroup if taxon in tree.leaf_of]
        if not 0 < len(own) < len(tree.taxa):
            result[number] = replace(tree, rooted=False)
            continue
        root, side = _outgroup_root(tree, own)
        result[number] = replace(rerooted(tree, root), rooted=True)
        done.append(number)
        if side != set(own):
            astray.setdefault(tuple(sorted(side)), []).append(number)
    method = f"{trees_doing(done, 'was', 'were')} rooted on the outgroup {listed(outgroup)}."
    for used, numbers in astray.items():
        cause = (
            f"The outgroup is no clade in {trees_called(numbers)}. The root there is on the branch that "
            f"comes closest, which sets apart {listed(used)}."
        )
        notes.append(Note(cause, "doubtful-root", [Remedy("Choose another", asks="outgroup")], warning=True))
    if partial := [n for n in done if not all(taxon in trees[n].leaf_of for taxon in outgroup)]:
        notes.append(
            f"{trees_doing(partial, 'has', 'have')} only part of the outgroup, and that part is used."
        )
    if rest := [number for number in trees if number not in done]:
        notes.append(f"{trees_doing(rest, 'has', 'have')} none of the outgroup, or nothing else.")
    return result, [method, *notes] if done else notes, [method] if done else []


def _outgroup_root(tree: Tree, outgroup: Sequence[str]) -> tuple[Root, set[str]]:
    """Return the root that best parts the outgroup from the rest, and the taxa on the outgroup's side."""
    wanted, count = set(outgroup), len(tree.taxa)
    start, stop = tree.spans
    before = running(np.array([taxon in wanted for taxon in tree.taxa]))
    size, hits = stop - start, before[stop] - before[start]
    # The sides below all branches, then those above.
    sizes, found = np.concatenate([size, count - size]), np.concatenate([hits, len(wanted) - hits])
    wrong = np.where((found > 0) & (sizes < count), sizes + len(wanted) - 2 * found, count + 1)
    if wrong.min() > 0:
        # The outgroup may be several of the branches at one fork. A root at that fork invents no clade.
        mixed = (hits > 0) & (hits < size)
        mixed_above = (hits < len(wanted)) & (len(wanted) - hits < count - size)
        mixed_below = np.bincount(np.array(tree.parent[1:]), weights=mixed[1:], minlength=len(size)) > 0
        for fork in np.flatnonzero(~tree.is_leaf & ~mixed_above & ~mixed_below):
            return Root(int(fork)), wanted
    best = np.flatnonzero(wrong == wrong.min())
    above, nodes = np.divmod(best, len(size))
    # Of equally good sides, take one with the taxon named first, so that all trees choose alike.
    for leaf in map(tree.leaf_of.__getitem__, outgroup):
        holds = ((nodes <= leaf) & (leaf < tree.end[nodes])) != above
        if holds.any():
            above, nodes, best = above[holds], nodes[holds], best[holds]
    at = 0
    if len(best) > 1:
        keys = clade_keys(tree)
        at = min(
            range(len(best)), key=lambda i: (sizes[best[i]], abs(keys[0] * int(above[i]) - keys[nodes[i]]))
        )
    node = int(nodes[at])
    side = set(tree.taxa).difference(tree.clade(node)) if above[at] else set(tree.clade(node))
    already = tree.parent[node] == 0 and len(root_children(tree)) == 2
    return AS_WRITTEN if already else Root(node, 0.5), side


def at_midpoint(trees: Trees) -> Rooted:
    """Root each tree at its midpoint. One that has no branch lengths becomes unrooted."""
    result, done, partial = {}, [], []
    for number, tree in trees.items():
        if any(length and length > 0 for length in tree.length[1:]):
            result[number] = replace(rerooted(tree, midpoint(tree)), rooted=True)
            done.append(number)
            if any(length is None or length < 0 for length in tree.length[1:]):
                partial.append(number)
        else:
            result[number] = replace(tree, rooted=False)
    methods = [f"{trees_doing(done, 'was', 'were')} rooted at the midpoint."] if done else []
    notes = list(methods)
    if partial:
        notes.append(f"For the midpoint, absent or negative lengths in {trees_called(partial)} count as 0.")
    if rest := [number for number in trees if number not in done]:
        notes.append(f"{trees_doing(rest, 'has', 'have')} no branch lengths, and so no midpoint.")
    return (result if done else dict(trees)), notes, methods


def as_written(trees: Trees) -> Rooted:
    """Leave every root where the file has it."""
    method = "Trees were rooted as written in their files."
    notes = [method]
    if free := [number for number, tree in trees.items() if not tree.rooted]:
        notes.append(f"{trees_doing(free, 'is', 'are')} unrooted, so the root drawn there may mean nothing.")
    return dict(trees), notes, [method]


def by_agreement(trees: Trees, firm: Firm) -> Rooted:
    """Root the unrooted trees to agree best with the rooted ones and with each other."""
    free = [number for number, tree in trees.items() if not tree.rooted and len(tree.taxa) > 2]
    if not free:
        return dict(trees), [], []
    keeps = [firm(number, tree) for number, tree in trees.items()]
    roots = agreeing_roots(list(trees.values()), keeps, [i for i, n in enumerate(trees) if n in free])
    result = {number: rerooted(trees[number], root) for number, root in zip(trees, roots, strict=True)}
    if fixed := [number for number in trees if number not in free]:
        method = (
            f"{trees_doing(free, 'was', 'were')} rooted to agree best with {trees_called(fixed)}, "
            f"{'which keeps its root' if len(fixed) == 1 else 'which keep their roots'}."
        )
        return result, [method], [method]
    if all(root == AS_WRITTEN for root in roots):
        method = "The trees are unrooted, and were drawn from the root that their files share."
    else:
        method = "The trees are unrooted, and were given a common root at which they agree best."
    widest = max(result.values(), key=lambda tree: len(tree.taxa))
    sides = [sorted(widest.clade(node)) for node in root_children(widest)]
    side = sorted(taxa[0] for taxa in sides if len(taxa) == 1) or min(sides, key=len)
    apart = listed(side) if len(side) < 4 else f"{counted_taxa(len(side))} such as {side[0]}"
    effect = f"sets apart {apart}" if len(sides) < 4 else f"is a fork of {len(sides):,} branches"
    cause = f"{method} It {effect}."
    # A tree that is written with a root, as ASTRAL writes it, would be believed to have one.
    if seeming := [number for number, tree in trees.items() if len(root_children(tree)) == 2]:
        cause = (
            f"No tree has a real root: that of {trees_called(seeming)} is arbitrary, and so is the one drawn."
        )
    return result, [Note(cause, "no-root", [_OUTGROUP], warning=bool(seeming))], [method]


def root_notes(trees: Trees) -> list[str]:
    """Point out the pairs of trees whose conflict is all, or mostly, due to their roots."""
    only, mostly = [], []
    for (one, tree), (two, other) in combinations(trees.items(), 2):
        pair = Pair.of(tree, other)
        if clashes := pair.incompatible.sum():
            real = pair.splits.incompatible.sum()
            if not real:
                only.append((one, two))
            elif 2 * real < clashes:
                mostly.append((one, two))
    causes = []
    if only:
        causes.append(f"Trees {_pairs(only)} conflict only in their roots: unrooted, they agree.")
    if mostly:
        causes.append(f"Most of the conflict between trees {_pairs(mostly)} comes from their roots.")
    remedy = Remedy("Root them alike on an outgroup", asks="outgroup")
    return [Note(cause, "doubtful-root", [remedy], warning=True) for cause in causes]


def _pairs(pairs: Sequence[tuple[int, int]]) -> str:
    first, *rest = (f"{one} and {two}" for one, two in pairs)
    return f"{first} (likewise {'; '.join(rest[:4])}{'; …' if len(rest) > 4 else ''})" if rest else first
