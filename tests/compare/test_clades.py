import random
import weakref

import numpy as np

from phylolayers._clades.clades import clade_keys, incompatible, naming_taxa, shared_clade
from phylolayers._clades.memory import known_of
from phylolayers._clades.pairs import Nest
from tests.compare.naive import clash, on_common, random_pairs
from tests.trees import clades, ladder, less_resolved, random_tree, shuffled, taxa, tree


def test_keys_are_equal_exactly_for_equal_clades():
    for pair in random_pairs(60):
        both = {entry for one in pair for entry in zip(clade_keys(one), clades(one), strict=True)}
        assert len(both) == len({key for key, _ in both}) == len({clade for _, clade in both})


def test_incompatible_matches_its_definition():
    for pair in random_pairs(400):
        for one, other in (pair, pair[::-1]):
            own, theirs = on_common(one, other)
            assert incompatible(one, other).tolist() == [any(clash(a, b) for b in theirs) for a in own]


def test_a_tree_agrees_with_a_less_resolved_version_of_itself():
    rng = random.Random(0)
    one = random_tree(rng, taxa(500))
    other = shuffled(rng, less_resolved(rng, one))
    assert not incompatible(one, other).any()
    assert not incompatible(other, one).any()


def test_trees_with_no_common_taxa_do_not_conflict():
    assert not incompatible(tree("((a,b),c)"), tree("((x,y),z)")).any()


def test_opposite_ladders_conflict_at_every_inner_fork():
    assert incompatible(ladder(taxa(3000)), ladder(taxa(3000)[::-1])).sum() == 2998


def test_shared_clade_is_the_smallest_that_all_trees_have():
    rng = random.Random(1)
    for pair in random_pairs(200):
        wanted = set(rng.sample(pair[0].taxa, rng.randint(1, 3)))
        holding = [clade for clade in set(clades(pair[0])) & set(clades(pair[1])) if clade >= wanted]
        found = shared_clade(pair, wanted)
        assert (found and set(found)) == min(holding, key=len, default=None)
        if found:
            assert len(naming_taxa(pair, found)) <= 2
            assert shared_clade(pair, naming_taxa(pair, found)) == found


def test_no_clade_is_shared_around_nothing_or_a_stranger():
    trees = [tree("((a,b),c)")] * 2
    assert shared_clade(trees, []) is None
    assert shared_clade(trees, ["a", "z"]) is None


def test_two_leaves_meet_at_their_smallest_clade():
    rng = random.Random(0)
    for size in range(1, 12):
        source = random_tree(rng, taxa(size), 4)
        one, other = np.indices((size, size)).reshape(2, -1)
        for a, b, node in zip(one, other, Nest(source.spans, size).meeting(one, other), strict=True):
            around = [source.clade(at) for at in range(len(source.parent))]
            both = {source.taxa[a], source.taxa[b]}
            assert source.clade(node) == min(filter(both.issubset, around), key=len)


def test_findings_are_kept_until_one_of_their_trees_is_freed():
    one, other = (random_tree(random.Random(seed), taxa(5)) for seed in (0, 1))
    found = weakref.ref(known_of((one, other)).setdefault("key", np.zeros(1)))
    assert known_of((one, other))["key"] is found()
    assert not known_of((other, one)) and not known_of((one,))
    del other
    assert found() is None
