"""Individuals hang as a polytomy below their species in the reference, and are counted like any taxa."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from .._clades.pairs import Spans, running
from .._clades.surgery import pruned, tidied
from .._findings.concordance import Splits, greedy_consensus
from .._findings.concordance.counting import judged
from .._findings.concordance.frame import BranchSides
from .._findings.concordance.quartets import quartet_shares
from .._findings.windows.counting import pooled_shares
from .._messages.notes import InputError, Remedy
from .._messages.words import listed
from .._system.progress import told
from .._trees.tree import Bools, Ints, Tree, ends_of, leaf_mask, preorder
from .._trees.words import sources
from .genes import Genes

Tips = Mapping[str, tuple[str, ...]]  # by species

_DRAWS = 2000  # trees of one individual a species, at least
_NODES_AT_ONCE = 2**15
_MOST_ROUNDS = 20
_FEW_BRANCHES = 12


def as_individuals(genes: Genes) -> tuple[tuple[Tree, ...], Tips]:
    """Return the genes with a name for each individual, and the names of those of each species.

    Where no gene has two of a species, its tips take its name. Names that tell no individual are numbered.
    """
    names: dict[str, set[str]] = defaultdict(set)
    most: dict[str, int] = defaultdict(int)
    repeated: set[str] = set()
    for tips, species in {
        tuple(sorted(a.taxa)): b for a, b in zip(genes.written, genes.trees, strict=True)
    }.items():
        for tip, count in Counter(tips).items():
            own = genes.species.of.get(tip, tip)
            names[own].add(tip)
            repeated.update([own] * (count > 1))
        for own, count in Counter(species.taxa).items():
            most[own] = max(most[own], count)
    taken = {own for own, count in most.items() if count == 1}
    numbered = repeated | {own for own, tips in names.items() if len(tips) > 10 * most[own] or tips & taken}
    found = {
        own: (own,)
        if count == 1
        else tuple(f"{own} #{n}" for n in range(1, count + 1))
        if own in numbered
        else tuple(sorted(names[own]))
        for own, count in most.items()
    }
    anew = {own for own, tips in found.items() if own in numbered or set(tips) != names[own]}

    def named(written: Tree, species: Tree) -> Tree:
        free = {own: iter(found[own]) for own in anew}
        pairs = zip(written.taxon, species.taxon, strict=True)
        return replace(written, taxon=tuple(next(free[own]) if own in free else tip for tip, own in pairs))

    return tuple(map(named, genes.written, genes.trees)) if anew else genes.written, found


def with_tips(reference: Tree, tips: Tips) -> tuple[Tree, dict[int, str]]:
    """Hang the individuals below their species. Return the tree, and the species by their forks."""
    nodes: list[int] = []
    parent: list[int] = []
    taxon: list[str | None] = []
    place, forks = {-1: -1}, {}
    for node, name in enumerate(reference.taxon):
        own = tips.get(name or "", ())
        below = own if len(own) > 1 else ()
        place[node] = len(nodes)
        if name and below:
            forks[len(nodes)] = name
        nodes += [node] * (1 + len(below))
        parent += [place[reference.parent[node]], *[place[node]] * len(below)]
        taxon += [None if below else name, *below]
    tree = replace(reference, node_texts=None).taken(nodes, parent)
    length = (
        0.0 if up in forks and own is not None else own for up, own in zip(parent, tree.length, strict=True)
    )
    names = tuple(forks.get(node, name) for node, name in enumerate(tree.clade_name))
    return replace(tree, taxon=tuple(taxon), length=tuple(length), clade_name=names), forks


def on_species(reference: Tree, species: Sequence[str], consensus: int) -> Tree:
    """Return a reference with one tip for each species, where it has individuals of its own."""
    if tuple(species) == reference.taxa:
        return reference
    count = len(species)
    runs = {(start, stop) for start, stop in zip(*(own.tolist() for own in reference.spans), strict=True)}
    apart = []
    for name in (name for name, tips in Counter(species).items() if tips > 1):
        sides = ([at for at in range(count) if (species[at] == name) == side] for side in (True, False))
        if not any(own and own[-1] - own[0] < len(own) and (own[0], own[-1] + 1) in runs for own in sides):
            apart.append(name)
    if apart:
        raise InputError(
            f"The reference{sources([reference])} is no tree of the species: the tips of {listed(apart, 4)} "
            "are no clade in it.",
            "species-apart",
            [Remedy("Build a reference on the species", {"reference": consensus})],
        )
    tree = pruned(reference, set(dict(zip(species, reference.taxa, strict=True)).values()))
    of = dict(zip(reference.taxa, species, strict=True))
    return replace(tree, taxon=tuple(taxon and of[taxon] for taxon in tree.taxon))


def as_arrays(
    trees: Sequence[Tree], weak: Sequence[Bools], taxa: Sequence[str]
) -> Iterator[tuple[Ints, Spans]]:
    """Yield each gene as `Splits` takes it."""
    index = defaultdict(lambda: -1, {taxon: at for at, taxon in enumerate(taxa)})
    step = max(1, _NODES_AT_ONCE * len(trees) // max(1, sum(len(tree.parent) for tree in trees)))
    for at in told("Finding splits", range(0, len(trees), step)):
        # They are laid end to end below one root, since NumPy is slow on small arrays.
        some = trees[at : at + step]
        roots = running(np.array([len(tree.parent) for tree in some])) + 1
        above = np.fromiter(chain([-1], *(tree.parent for tree in some)), np.int64, roots[-1])
        above[1:] += np.repeat(roots[:-1], np.diff(roots))
        above[roots[:-1]] = 0
        is_leaf = leaf_mask(above)
        before = running(is_leaf)
        forks = np.flatnonzero(~(is_leaf | np.concatenate([[True], *weak[at : at + step]])))
        names = chain.from_iterable(tree.taxa for tree in some)
        leaves = np.fromiter(map(index.__getitem__, names), np.int64, before[-1])
        spans = np.array([before[forks], before[ends_of(above)[forks]]])
        for (first, stop), own in zip(
            pairwise(before[roots].tolist()), pairwise(forks.searchsorted(roots).tolist()), strict=True
        ):
            start, end = spans[:, slice(*own)] - first
            yield leaves[first:stop], (start, end)


def built_on_species(trees: Sequence[Tree], weak: Sequence[Bools], tips: Tips) -> Tree:
    """Start from the consensus of seeded draws of one individual a species, and then go by all quartets."""
    everyone = [tip for own in tips.values() for tip in own]
    species = np.array([*(at for at, own in enumerate(tips.values()) for _ in own), -1])
    arrays, rng = list(as_arrays(trees, weak, everyone)), np.random.default_rng(0)

    def drawn(leaves: Ints, spans: Spans) -> tuple[Ints, Spans]:
        order, one = np.argsort(rng.random(len(species))[leaves]), np.full(len(leaves), -1)
        own, first = np.unique(species[leaves[order]], return_index=True)
        one[order[first]] = own
        return one, spans

    draws = (drawn(*gene) for _ in range(min(-(-_DRAWS // len(trees)), 100)) for gene in arrays)
    tree, genes = greedy_consensus(Splits.of(list(tips), draws)), Splits.of(everyone, arrays)
    for _ in range(_MOST_ROUNDS):
        if (better := _rearranged(tree, tips, genes)) is None:
            break
        tree = better
    return tree


def _rearranged(tree: Tree, tips: Tips, genes: Splits) -> Tree | None:
    """Take the alternative at branches where it has more quartets, unless they are neighbours."""
    whole, forks = with_tips(tidied(tree), tips)
    frame, genes = BranchSides.of(whole, forks), genes.on(whole.taxa)
    inner = np.array([node not in forks for node in frame.node.tolist()], dtype=bool)
    frame = BranchSides(whole, frame.node[inner], frame.other_end[inner], frame.groups[inner])
    if len(frame.node) <= _FEW_BRANCHES:
        shares = pooled_shares(frame, genes)
    else:
        shares = np.nan_to_num(quartet_shares(frame, genes, judged(frame, genes)[0]))
    gain = shares.max(axis=1) - shares[:, 0]
    children, used = (
        [[] if node in forks else list(own) for node, own in enumerate(whole.children)],
        set[int](),
    )
    for line in np.argsort(-gain, kind="stable").tolist():
        ends, (a, b, c) = (int(frame.node[line]), int(frame.other_end[line])), frame.groups[line].tolist()
        if gain[line] > 1e-9 and used.isdisjoint(ends):
            used.update(ends)
            leaving = b if shares[line, 1] >= shares[line, 2] else a
            for end, old, new in zip(ends, (leaving, c), (c, leaving), strict=True):
                children[end][children[end].index(old)] = new
    nodes, parent = preorder(0, children.__getitem__)
    return Tree.bare(parent, [forks.get(node, whole.taxon[node]) for node in nodes]) if used else None
