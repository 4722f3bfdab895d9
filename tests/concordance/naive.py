"""Concordance restated with sets, and random cases for it."""

from collections import Counter
from itertools import product

from phylolayers._clades.surgery import Root, pruned, rerooted
from phylolayers._reading.writing import to_newick

from ..trees import clades, less_resolved, random_tree, regrafted, taxa


def case(rng, missing=0.0, polytomies=False, genes=12):
    """Return a reference and genes, which are rooted anywhere and may have taxa of their own."""
    full = random_tree(rng, taxa(rng.randint(7, 14)))
    reference = pruned(full, full.taxa[1:]) if missing else full
    made = []
    for _ in range(genes):
        gene = regrafted(rng, full, rng.randint(0, 3))
        gene = pruned(gene, [t for t in gene.taxa if rng.random() >= missing] + list(gene.taxa[:2]))
        gene = rerooted(gene, Root(rng.randrange(1, len(gene.parent)), 0.5))
        made.append(less_resolved(rng, gene, 0.3) if polytomies and rng.random() < 0.6 else gene)
    return less_resolved(rng, reference, 0.2) if polytomies else reference, made


def texts(reference, genes):
    return to_newick(reference), "".join(map(to_newick, genes))


def sides(tree, every):
    own = frozenset(tree.taxa) & every
    return own, {side for clade in clades(tree) for side in (clade & own, own - clade)}


def groups_within(reference, side):
    """The largest sides of the reference that lie strictly inside this one."""
    inside = [s for s in sides(reference, frozenset(reference.taxa))[1] if s and s < side]
    return [s for s in inside if not any(s < other for other in inside)]


def contradicts(side, near, far):
    return bool(side & near and side & far and near - side and far - side)


def verdict(reference, near, gene):
    """Return a word, or for an alternative its split."""
    every = frozenset(reference.taxa)
    own, has = sides(gene, every)
    ends = [groups_within(reference, side) for side in (near, every - near)]
    if any(sum(bool(group & own) for group in end) < 2 for end in ends):
        return "lacking"
    if near & own in has:
        return "concordant"
    if len(ends[0]) == len(ends[1]) == 2:
        for side in (ends[0][0] | group for group in ends[1]):
            if side & own in has:
                return frozenset([side, every - side])
    return "other" if any(contradicts(side, near & own, own - near) for side in has) else "unresolved"


def quartets(reference, near, genes):
    """Return the share of the branch's topology, and the other two in order of size."""
    every = frozenset(reference.taxa)
    groups, weights = groups_within(reference, near) + groups_within(reference, every - near), Counter()
    if len(groups) > 4:
        return None
    for gene in genes:
        own, has = sides(gene, every)
        all_four = list(product(*(group & own for group in groups)))
        for four, partner in product(all_four, (1, 2, 3)):
            weights[partner] += any(side & set(four) == {four[0], four[partner]} for side in has) / len(
                all_four
            )
    total = weights.total()
    return [weights[1] / total, *sorted([weights[2] / total, weights[3] / total])] if total else None
