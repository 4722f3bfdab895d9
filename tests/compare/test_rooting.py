import random
from dataclasses import replace

import pytest

from phylolayers._clades.surgery import Root, pruned, rerooted
from phylolayers._findings.conflicts import count_incompatible
from phylolayers._findings.distances import distances
from phylolayers._messages.notes import InputError
from tests.compare.naive import clash, compared, forks, measured, on_common, random_pairs, said, splits
from tests.trees import clades, less_resolved, random_tree, regrafted, shuffled, taxa


def roots(tree):
    at_forks = [Root(node) for node, taxon in enumerate(tree.taxon) if taxon is None]
    return at_forks + [Root(node, 0.5) for node in range(1, len(tree.parent))]


def rewritten(rng, tree):
    """The same unrooted tree, written from anywhere."""
    return replace(shuffled(rng, rerooted(tree, rng.choice(roots(tree)))), rooted=False)


def shapes(comparison):
    return [set(clades(tree)) for tree in comparison.trees]


def test_one_unrooted_tree_written_from_several_places_has_no_conflict():
    for seed in range(60):
        rng = random.Random(seed)
        tree = measured(rng, random_tree(rng, taxa(rng.randint(4, 14)), rng.choice([2, 4])))
        trees = [rewritten(rng, tree) for _ in range(rng.randint(2, 3))] + [tree] * (seed % 2)
        result = compared(trees)
        assert {distance.rooted_rf for distance in distances(result)} == {0}
        assert all(splits(own) == splits(tree) for own in result.trees)
        if seed % 2:
            assert set(clades(result.trees[-1])) == set(clades(tree))


def test_unrooted_parts_of_one_tree_have_no_conflict():
    for seed in range(60):
        rng = random.Random(seed)
        whole = random_tree(rng, taxa(14))
        parts = [pruned(whole, set(rng.sample(whole.taxa, 11))) for _ in range(rng.randint(2, 4))]
        trees = [rewritten(rng, less_resolved(rng, part, 0.2)) for part in parts]
        assert count_incompatible(compared(trees).trees) == 0, seed


def test_no_other_root_has_fewer_incompatible_clades():
    def cost(tree, other):
        own, theirs = on_common(tree, other)
        return sum(any(clash(a, b) for b in theirs) for a in own)

    for one, other in random_pairs(70):
        if len(set(one.taxa) & set(other.taxa)) >= 3:
            found = compared([replace(one, rooted=False), other]).trees[0]
            assert cost(found, other) == min(cost(rerooted(one, root), other) for root in roots(one))


def test_roots_do_not_depend_on_the_order_of_the_files():
    for seed in range(50):
        rng = random.Random(seed)
        base = random_tree(rng, taxa(12), rng.choice([2, 3]))
        related = [
            pruned(regrafted(rng, base, 2), set(rng.sample(base.taxa, 12 - seed % 3))) for _ in range(3)
        ]
        trees = [rewritten(rng, measured(rng, tree)) for tree in related]
        trees[0] = replace(trees[0], rooted=seed % 4 == 0)
        assert shapes(compared(trees)) == shapes(compared(trees[::-1]))[::-1], seed


def test_conflict_does_not_depend_on_where_unrooted_trees_were_written_from():
    for seed in range(30):
        rng = random.Random(seed)
        base = random_tree(rng, taxa(12))
        trees = [base, regrafted(rng, base, 2), regrafted(rng, base, 2)]
        for distance in distances(compared([rewritten(rng, tree) for tree in trees])):
            assert distance.rooted_rf == distance.rf, seed


def test_a_written_root_that_the_trees_share_stays():
    result = compared("(o,(a,b),(c,(d,e)));(a,o,(b,(c,(d,e))));")
    assert list(map(forks, result.trees)) == [{"ab", "cde", "de"}, {"bcde", "cde", "de"}]
    assert "root that their files share" in said(result)


def test_the_root_that_most_files_have_wins():
    result = compared("(o,(a,(b,c)),(d,(e,f)));(o,(b,(a,c)),(e,(d,f)));(b,c,(a,(o,(d,(e,f)))));")
    assert forks(result.trees[2]) >= {"abc", "def"}
    assert len({frozenset(tree.clade(1)) for tree in result.trees}) == 1


def test_trees_that_were_written_from_different_outgroups_keep_them():
    result = compared("(o,p,(a,(b,(c,(d,e)))));(a,b,(c,(d,e)));(p,a,(b,(d,(c,e))));")
    assert forks(result.trees[0]) == {"abcde", "bcde", "cde", "de"}
    assert count_incompatible(result.trees) == 2


def test_a_weak_branch_does_not_decide_the_root():
    result = compared("((a,b)90,(c,d)90,(e,f)90);(a,b,((c,e)10,(d,f)10)90);", min_support=50)
    assert count_incompatible(result.trees) == 0


def test_rooted_trees_stay_and_a_difference_in_roots_is_pointed_out():
    result = compared("((a,b),(c,(d,e)));(a,(b,(c,(d,e))));")
    assert count_incompatible(result.trees) == 2
    assert "Trees 1 and 2 conflict only in their roots" in said(result)
    assert "only in their roots" not in said(compared("((a,b),(c,d));((a,c),(b,d));"))


def test_as_written_leaves_unrooted_trees_alone():
    result = compared("(a,b,(c,(d,e)));(d,e,(c,(a,b)));", rooting="as-written")
    assert list(map(forks, result.trees)) == [{"cde", "de"}, {"abc", "ab"}]
    assert result.methods == ("Trees were rooted as written in their files.",)


@pytest.mark.parametrize(
    ("text", "outgroup", "expected", "note"),
    [
        ("((a,b),(c,(d,e)));", "e", {"abcd", "abc", "ab"}, "rooted on the outgroup e"),
        ("(d,(c,(a,b)),e);", "de", {"de", "abc", "ab"}, "outgroup d and e"),
        ("(a,b,(c,d,e));", "de", {"ab"}, "outgroup d and e"),
        ("((a,b),(c,(d,e)));", "ea", {"abcd", "abc", "ab"}, "no clade in trees 1 and 2"),
        ("((a,b),(c,(d,e)));", "ez", {"abcd", "abc", "ab"}, "No drawn tree has “z”"),
    ],
)
def test_outgroup(text, outgroup, expected, note):
    result = compared(text * 2, outgroup=list(outgroup))
    assert forks(result.trees[0]) == expected
    assert note in said(result)


def test_an_outgroup_gives_one_root_wherever_the_tree_was_written_from():
    for seed in range(60):
        rng = random.Random(seed)
        tree = random_tree(rng, taxa(9), rng.choice([2, 4]))
        result = compared([tree, rewritten(rng, tree)], outgroup=rng.sample(tree.taxa, rng.randint(1, 5)))
        assert distances(result)[0].rooted_rf == 0, seed


def test_a_tree_without_the_outgroup_follows_the_others():
    result = compared("((a,b),(c,(d,o)));(a,(b,(c,d)));", outgroup=["o"])
    assert forks(result.trees[1]) == {"abc", "ab"}
    assert "Tree 2 has none of the outgroup" in said(result)


def test_the_outgroup_can_be_dropped_after_rooting():
    result = compared("(a,b,(c,(d,o)));" * 2, outgroup=["o"], drop=["o"])
    assert forks(result.trees[0]) == {"abc", "ab"}


@pytest.mark.parametrize(
    ("outgroup", "message"), [(["Chiken"], "did you mean “Chicken”"), (["a", "b", "Chicken"], "every taxon")]
)
def test_unusable_outgroups_are_refused(outgroup, message):
    with pytest.raises(InputError, match=message):
        compared("((a,b),Chicken);" * 2, outgroup=outgroup)


def test_midpoint_needs_lengths_and_a_tree_without_follows():
    result = compared("((a:1,b:1):1,(c:1,d:9):1);(a,(b,(c,d)));", rooting="midpoint")
    assert list(map(forks, result.trees)) == [{"abc", "ab"}] * 2
    assert "Tree 2 has no branch lengths" in said(result)
