import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from phylolayers._clades.surgery import Root, pruned, rerooted
from phylolayers._findings import topologies as surveys
from phylolayers._messages.notes import InputError
from phylolayers._options import Options
from phylolayers._prepare.survey import collection_of
from tests.compare.naive import compared, forks, read, said, splits
from tests.trees import clades, from_nested, random_tree, regrafted, taxa

AB, AC, AD = "(((a,b),c),(d,e));", "(((a,c),b),(d,e));", "(((a,d),b),(c,e));"


def topologies(trees, options):
    return surveys.topologies(collection_of(trees, options), options)


def heat_map(trees, options, **more):
    return surveys.heat_map(collection_of(trees, options), options, **more)


def sample(seed, count, lacking=0):
    rng = random.Random(seed)
    base = random_tree(rng, taxa(10), rng.choice([2, 3]))
    trees = [regrafted(rng, base, rng.randint(0, 2)) for _ in range(count)]
    return [pruned(tree, set(rng.sample(tree.taxa, 10 - rng.randint(0, lacking)))) for tree in trees]


def test_unrooted_trees_are_grouped_by_splits_and_rooted_ones_by_clades():
    trees = read("((a,b),(c,d));(a,(b,(c,d)));(a,b,(c,d));(c,d,(b,a));(a,c,(b,d));(d,c,(a,b));(a,b,(c,e));")
    assert topologies(trees, Options()) == [(3, 4, 6), (1,), (2,), (5,), (7,)]
    assert topologies(trees, Options(outgroup=["a"]))[0] == (1, 2, 3, 4, 6)


def test_topologies_are_grouped_after_names_are_matched():
    trees = [from_nested([[name, "b"], "c"]) for name in ("a_1", "a 1", "A")]
    assert topologies(trees, Options()) == [(1, 2), (3,)]
    assert topologies(trees, Options(rename={"A": "a 1"})) == [(1, 2, 3)]


def test_burn_in_is_per_file_and_spares_a_small_file_beside_samples():
    trees = read(AD * 2, "best") + read(AC * 10 + AB * 10, "run1") + read(AC * 7 + AB * 7, "run2")
    assert topologies(trees, Options(burn_in=0.5)) == [(*range(13, 23), *range(30, 37)), (1, 2)]


def test_the_commonest_topologies_are_drawn_beside_a_lone_tree():
    result = compared(read(AD, "best") + read(AC * 5 + AB * 9, "sample"), consensus=True)
    assert result.numbers == (1, 2, 7, 16)
    assert "tree 7 (seen 9 times) and tree 2 (seen 5 times)" in said(result)
    assert "consensus of 14 trees" in said(result)
    assert forks(result.trees[-1]) == {"ab", "abc", "de"}
    assert set(result.trees[-1].support) == {None, 64.29, 100}


def test_a_consensus_that_is_not_chosen_is_pointed_out():
    result = compared(AB + AC + AB, consensus=True, trees=[1, 2])
    assert result.numbers == (1, 2)
    assert "The consensus is tree 4" in said(result)


def test_linked_samples_give_one_tree_each():
    trees = read(AC * 3 + AB * 11, "hosts") + read("((x,y),z);" * 20, "lice")
    assert compared(trees, view="tanglegram", links=[("a", "x")]).numbers == (4, 15)


def test_twelve_trees_are_all_drawn_and_one_topology_is_drawn_twice():
    assert compared(AB * 12).numbers == tuple(range(1, 13))
    assert compared(AB * 13).numbers == (1, 2)


def test_an_odd_tree_is_not_among_the_typical():
    trees = list({frozenset(clades(tree)): tree for tree in sample(0, 60)}.values())
    result = compared([random_tree(random.Random(9), taxa(10)), *trees])
    assert 1 not in result.numbers
    assert "most typical" in said(result)


@pytest.mark.parametrize("rooted", [True, False])
def test_the_consensus_has_what_more_than_half_of_the_trees_have(rooted):
    for seed in range(30):
        trees = sample(seed, 6, lacking=seed % 2)
        common = frozenset.intersection(*(frozenset(tree.taxa) for tree in trees))
        assert len(common) >= 5
        if not rooted:
            trees = [replace(rerooted(t, Root(at + 1, 0.5)), rooted=False) for at, t in enumerate(trees)]
        result = compared(trees, consensus=True, trees=[1, 7], rooting="as-written").trees[1]
        if rooted:
            votes = Counter(
                c for t in trees for c in {c & common for c in clades(t)} if 1 < len(c) < len(common)
            )
            found = {
                c: {s} for c, s in zip(clades(result)[1:], result.support[1:], strict=True) if len(c) > 1
            }
        else:
            votes, found = Counter(split for t in trees for split in splits(t, common)), splits(result)
        assert found == {key: {round(100 * count / 6, 2)} for key, count in votes.items() if count > 3}
        assert set(result.taxa) == common
        assert all(len(children) != 1 for children in result.children)


def test_a_fragment_of_a_tree_does_not_shrink_the_consensus():
    result = compared(AB * 2 + AC + "(a,(b,x));", consensus=True, trees=[1, 5])
    assert forks(result.trees[1]) == {"ab", "abc", "de"}
    assert "the 3 of 4 trees that have all of its 5 taxa" in said(result)


def test_a_consensus_needs_common_taxa():
    with pytest.raises(InputError, match="three taxa that most of the 3 trees"):
        compared("(a,b,c,d);(a,b,c,e);(a,b,d,e);", consensus=True)


@pytest.mark.parametrize("lacking", [0, 5])
def test_the_heat_map_holds_normalised_distances_on_common_taxa(lacking):
    trees = sample(1, 30, lacking)
    found = heat_map(trees, Options())
    assert dict(zip(found.numbers, found.counts, strict=True)) == {
        group[0]: len(group) for group in topologies(trees, Options())
    }
    for (i, one), (j, other) in combinations(enumerate(trees[n - 1] for n in found.numbers), 2):
        common = set(one.taxa) & set(other.taxa)
        a, b = splits(one, common).keys(), splits(other, common).keys()
        expected = len(a ^ b) / max(1, len(a) + len(b)) if len(common) > 3 else np.nan
        np.testing.assert_allclose([found.rf[i, j], found.rf[j, i]], expected)


def test_the_heat_map_puts_similar_topologies_together():
    families = sample(2, 8), sample(3, 8)
    trees = [tree for pair in zip(*families, strict=True) for tree in pair]
    family = np.array(heat_map(trees, Options()).numbers) % 2
    assert np.count_nonzero(np.diff(family)) == 1
    assert len(heat_map(trees, Options(), most=3).numbers) == 3
    assert heat_map(read("(a,b,c);" * 2), Options()).rf.tolist() == [[0]]
