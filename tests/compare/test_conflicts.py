import random

import numpy as np
import pytest

from phylolayers._clades import rivals as rivals_module
from phylolayers._clades.pairs import Pair
from phylolayers._findings.conflicts import Conflict, conflicts, count_incompatible, relatives
from phylolayers._findings.distances import distances
from phylolayers._reading.ete import ete3
from phylolayers._trees.comparison import Comparison
from tests.compare.naive import clash, compared, on_common, random_pairs, splits
from tests.trees import clades, random_tree, shuffled, taxa, tree


def as_they_are(*trees):
    return Comparison(tuple(range(1, len(trees) + 1)), trees, trees, {}, (), (), (), (), ())


@pytest.fixture(params=[7, 10_000])
def batches(request, monkeypatch):
    monkeypatch.setattr(rivals_module, "_TAXA_AT_ONCE", request.param)


def test_the_rival_is_the_closest_incompatible_clade(batches):
    for one, other in random_pairs(150):
        own, theirs = on_common(one, other)
        for clade, rival in zip(
            own, rivals_module.closest(Pair.of(one, other), np.arange(len(own))), strict=True
        ):
            apart = [len(clade ^ candidate) for candidate in theirs if clash(clade, candidate)]
            if apart:
                assert clash(clade, theirs[rival])
                assert len(clade ^ theirs[rival]) == min(apart)
            else:
                assert rival == -1


def test_conflicts_match_their_definition(batches):
    for pair in random_pairs(100):
        expected = {}
        for index in (0, 1):
            one, other = pair[index], pair[1 - index]
            own, theirs = on_common(one, other)
            for whole, clade, support in zip(clades(one), own, one.support, strict=True):
                if against := [s for c, s in zip(theirs, other.support, strict=True) if clash(clade, c)]:
                    best = max(filter(None, against), default=None)
                    expected[whole] = (((index + 1, support),), ((2 - index, best),))
        found = conflicts(as_they_are(*pair))
        assert {frozenset(c.clade): (c.held_by, c.contradicted_by) for c in found} == expected
        assert len(found) == count_incompatible(pair)
        strengths = [min(c.held_by[0][1] or 0, c.contradicted_by[0][1] or 0) for c in found]
        assert strengths == sorted(strengths, reverse=True)
        assert conflicts(as_they_are(*pair), 2) == found[:2]


def test_a_conflict_is_as_strong_as_its_weaker_side_on_any_scale():
    comparison = compared(
        "((((a,b)100,c)100,((d,e)80,f)100)100,((g,h),i)100);"
        "((((a,c)0.3,b)1,((d,f)0.9,e)1)1,((g,i)1,h)1);"
        "((((a,b)60,c)100,(d,e,f)100)100,(g,h,i)100);"
    )
    found = conflicts(comparison)
    in_pairs = [{"".join(c.clade) for c in found[at : at + 2]} for at in (0, 2, 4)]
    assert in_pairs == [{"de", "df"}, {"ab", "ac"}, {"gh", "gi"}]
    assert Conflict(("a", "b"), ((1, 100), (3, 60)), ((2, 0.3),), ("b", "c")) in found


def test_a_clade_counts_once_however_many_trees_have_it():
    one, other = tree("((a,b),c)"), tree("(a,(b,c))")
    assert count_incompatible([one, tree("(c,(b,a))"), other]) == 2
    assert count_incompatible([one, one]) == 0
    assert conflicts(as_they_are(one, one)) == []


def test_relatives_are_the_sister_group():
    one = tree("((a,b,(c,d)),e)")
    assert [relatives(one, taxon) for taxon in "bcz"] == [("a", "c", "d"), ("d",), ()]


def test_distances_match_their_definition_however_forks_are_written():
    rng = random.Random(0)
    for one, other in random_pairs(200):
        common = set(one.taxa) & set(other.taxa)
        own, theirs = ({c for c in side if 1 < len(c) < len(common)} for side in on_common(one, other))
        a, b = splits(one, common).keys(), splits(other, common).keys()
        (found,) = distances(as_they_are(one, other))
        assert (found.common_taxa, found.rf, found.rooted_rf) == (len(common), len(a ^ b), len(own ^ theirs))
        assert found.normalised_rf == len(a ^ b) / max(1, len(a) + len(b))
        assert found.normalised_rooted_rf == len(own ^ theirs) / max(1, len(own) + len(theirs))
        assert distances(as_they_are(shuffled(rng, one), shuffled(rng, other))) == [found]


def test_distances_agree_with_ete3():
    def in_ete(source):
        nodes = [ete3().Tree()]
        for parent, taxon in zip(source.parent[1:], source.taxon[1:], strict=True):
            nodes.append(nodes[parent].add_child(name=taxon))
        return nodes[0]

    for seed in range(40):
        rng = random.Random(seed)
        pair = random_tree(rng, taxa(14)), random_tree(rng, taxa(16)[seed % 4 :])
        one, other = map(in_ete, pair)
        (found,) = distances(as_they_are(*pair))
        rf, most, *_ = one.robinson_foulds(other, unrooted_trees=True)
        assert (found.rf, found.normalised_rf) == (rf, rf / most)
        rf, most, *_ = one.robinson_foulds(other)
        assert (found.rooted_rf, found.normalised_rooted_rf) == (rf, rf / most)
