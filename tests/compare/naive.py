"""Definitions restated with sets, and trees to try them on."""

import random
from dataclasses import replace

from phylolayers._folding.steps import in_rows
from phylolayers._options import Options
from phylolayers._prepare.steps import compare
from phylolayers._reading.trees import read_bytes
from phylolayers._views import view_of
from tests.trees import clades, random_tree, regrafted, taxa


def read(text, file="trees.nwk"):
    return list(read_bytes(text.encode(), file).trees)


def compared(trees, /, **options):
    chosen = Options(**options)
    trees = read(trees) if isinstance(trees, str) else trees
    return in_rows(compare(trees, chosen, view_of(chosen).takes_links), chosen)


def said(comparison):
    return " ".join(comparison.notes)


def forks(tree):
    """The clades below the root, each as its sorted one-letter taxa."""
    return {"".join(sorted(clade)) for clade in clades(tree)[1:] if len(clade) > 1}


def clash(one, other):
    return bool(one & other) and not one <= other and not other <= one


def on_common(tree, other):
    common = set(tree.taxa) & set(other.taxa)
    return [clade & common for clade in clades(tree)], [clade & common for clade in clades(other)]


def split(clade, everyone):
    return frozenset([frozenset(clade), frozenset(everyone) - clade])


def splits(tree, among=None):
    """Each inner split with the supports that its branches carry."""
    everyone = frozenset(tree.taxa if among is None else among)
    found = {}
    for clade, support in zip(clades(tree), tree.support, strict=True):
        if 1 < len(clade & everyone) < len(everyone) - 1:
            found.setdefault(split(clade & everyone, everyone), set()).add(support)
    return found


def path_lengths(tree):
    below = list(zip(clades(tree), tree.length, strict=True))[1:]
    return {
        (a, b): sum(length for clade, length in below if (a in clade) != (b in clade))
        for a in tree.taxa
        for b in tree.taxa
        if a < b
    }


def measured(rng, tree):
    """The tree with random lengths, and one random support for each split."""
    supports = {}
    return replace(
        tree,
        length=(None, *(rng.randint(1, 64) / 8 for _ in tree.parent[1:])),
        support=tuple(
            supports.setdefault(split(clade, tree.taxa), float(rng.randint(2, 100)))
            if 1 < len(clade) < len(tree.taxa) - 1
            else None
            for clade in clades(tree)
        ),
    )


def random_pairs(count):
    """Related and unrelated trees, with and without polytomies and missing taxa."""
    for seed in range(count):
        rng = random.Random(seed)
        names = taxa(rng.randint(4, 16))
        one = random_tree(rng, names, rng.choice([2, 3, 5]))
        if seed % 3 == 0:
            other = regrafted(rng, one, 2)
        else:
            own = rng.sample(names, rng.randint(1, len(names))) if seed % 3 == 1 else names
            other = random_tree(rng, [*own, *["x", "y"][: rng.randint(seed % 3 == 1, 2)]], rng.choice([2, 5]))
        yield measured(rng, one), measured(rng, other)
