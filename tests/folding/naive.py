"""What folding and fitting promise, restated with sets, and trees to try them on."""

import random
from itertools import combinations, permutations

from phylolayers._clades.surgery import pruned
from phylolayers._folding.steps import in_rows
from phylolayers._options import Options, Style, with_changes
from phylolayers._trees.comparison import Comparison
from tests.trees import clades, ladder, less_resolved, random_tree, regrafted, taxa


def rowed(trees, /, extra_rows=True, **changes):
    """Fold or fit these very trees, with no rooting or other preparation."""
    trees = tuple(trees)
    whole = Comparison(tuple(range(1, len(trees) + 1)), trees, trees, {}, (), ((),) * len(trees), (), (), ())
    return in_rows(whole, *with_changes(Options(), Style(), changes), None, extra_rows)


def awkward_trees(seed, size=40):
    """Two to five related trees. Some have polytomies, lack taxa, are ladders or are not related at all."""
    rng = random.Random(seed)
    base = ladder(taxa(size)) if seed % 11 == 0 else random_tree(rng, taxa(size), rng.choice([2, 2, 4]))
    trees = [regrafted(rng, base, rng.randrange(size // 4)) for _ in range(rng.choice([2, 2, 3, 5]))]
    if seed % 13 == 0:
        trees[0] = random_tree(rng, taxa(size))
    if seed % 2:
        trees = [less_resolved(rng, tree, rng.choice([0.2, 0.6])) for tree in trees]
    if seed % 3 == 0:
        trees = [pruned(tree, set(rng.sample(taxa(size), rng.randint(size // 3, size)))) for tree in trees]
    return trees


def table_for(seed, tree):
    """Values that mostly follow the clades of a tree, with some strays and some blanks."""
    rng = random.Random(seed)
    own = {taxon: "ABCDE"[5 * at // len(tree.taxa)] for at, taxon in enumerate(tree.taxa)}
    return [
        ["taxon", "kind"],
        *([t, rng.choice(["", "A", "F"]) if rng.random() < 0.15 else v] for t, v in own.items()),
    ]


def rows_of(comparison):
    labels = {label for tree in comparison.folded for label in tree.taxa}
    return {
        label: set(comparison.folds[label].taxa if label in comparison.folds else [label]) for label in labels
    }


def clash(one, other):
    return not (one.isdisjoint(other) or one <= other or other <= one)


def incompatible(trees, among=None):
    """The clades that some other tree contradicts, on the taxa that both have `among` these."""
    found = set()
    for one, other in permutations(trees, 2):
        common = set(one.taxa) & set(other.taxa) & (set(one.taxa) if among is None else among)
        theirs = {clade & common for clade in clades(other)}
        found |= {clade for clade in clades(one) if any(clash(clade & common, rival) for rival in theirs)}
    return found


def triplets(one, other):
    """The sets of three taxa that two trees resolve in different ways."""
    both = [clades(tree) for tree in (one, other)]
    common = set(one.taxa) & set(other.taxa)
    return {
        frozenset([x, y, z])
        for a in both[0]
        for b in both[1]
        for x in a & b
        for y in (a - b) & common
        for z in (b - a) & common
    }


def check_rows(comparison):
    """Check that the folded trees are the whole ones on the taxa shown, and that all conflict is counted."""
    rows = rows_of(comparison)
    row_of = {taxon: label for label, own in rows.items() for taxon in own}
    listed = [taxon for own in rows.values() for taxon in own] + list(comparison.set_aside)
    assert sorted(listed) == sorted({taxon for tree in comparison.trees for taxon in tree.taxa})
    for whole, folded in zip(comparison.trees, comparison.folded, strict=True):
        shown = {clade.intersection(row_of) for clade in clades(whole)} - {frozenset()}
        assert not any(clash(clade, own & set(whole.taxa)) for clade in shown for own in rows.values())
        expected = {frozenset(row_of[taxon] for taxon in clade) for clade in shown}
        assert sorted(map(sorted, clades(folded))) == sorted(map(sorted, expected))
    for one, other in combinations(comparison.trees, 2):
        for own in rows.values():
            sides = own & set(one.taxa), own & set(other.taxa)
            assert not all(sides) or sides[0] & sides[1], "a row joins trees that share none of its taxa"
    everything, left = incompatible(comparison.trees), incompatible(comparison.trees, set(row_of))
    assert comparison.aside_conflicts == len(everything) - len({clade.intersection(row_of) for clade in left})
    for label, fold in comparison.folds.items():
        # What the user finds on going into the row.
        own = [pruned(tree, rows[label]) for tree in comparison.trees if rows[label] & set(tree.taxa)]
        inside = len(incompatible(own))
        assert (fold.conflicts, fold.differs) == (inside, inside > 0)


def fewest_folded_rows(trees):
    """Merge two taxa with the same parent in every tree, until none are left."""
    left = set(trees[0].taxa)
    while len(left) > 2:
        own = [{clade & left for clade in clades(tree)} for tree in trees]
        parents = {
            tuple(min((c for c in each if taxon in c and len(c) > 1), key=len) for each in own): taxon
            for taxon in left
        }
        if len(parents) == len(left):
            break
        left = set(parents.values())
    return max(len(left), 2)
