import random
from dataclasses import replace
from statistics import median

import numpy as np
import pytest

from phylolayers._checks.mistake import Mistake
from phylolayers._clades.surgery import contracted, pruned, tidied
from phylolayers._findings.ages import Estimate, Timeline, Undated, aligned, ancestors, fork_ages, node_ages
from phylolayers._findings.ages.check import check_ages
from tests.trees import ladder, taxa

from . import naive
from .naive import ages_of, analyses

HA = "(((A:1,B:3):2,(C:1,D:4):3):2,E:10);"
NA = "(((A:1,B:3):2,(C:1,D:4):3):7,E:15);"
LEVEL = "((A:1,B:1):2,(C:2,D:2):1);"


def near(values):
    return pytest.approx(values, nan_ok=True, abs=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_ages_are_as_defined_whatever_was_done_to_the_reference(seed):
    rng = random.Random(seed)
    tips = {taxon: rng.choice([0, rng.uniform(0, 5)]) for taxon in taxa(12)}
    trees = [
        naive.dated_tree(rng, {t: tips[t] for t in rng.sample(list(tips), rng.randint(7, 12))}, jitter=0.3)
        for _ in range(3)
    ]
    reference = trees[0]
    if seed % 2:
        reference = pruned(reference, rng.sample(reference.taxa, 5))
        reference = tidied(contracted(reference, [rng.random() < 0.7 for _ in reference.parent]))
    found = fork_ages(reference, aligned([Estimate("x", (tree,)) for tree in trees]))
    for fork in found.forks.tolist():
        entries = [
            naive.entry(reference, fork, tree, present)
            for tree, present in zip(trees, naive.presents(trees), strict=True)
        ]
        for column, entry in zip(found.columns, entries, strict=True):
            given = column.age[fork], column.low[fork], column.high[fork], bool(column.same_clade[fork])
            assert given == near(entry or (np.nan, np.nan, np.nan, False))
        has = [entry for entry in entries if entry and entry[3]]
        assert found.apart[fork] == any(one[1] > other[2] for one in has for other in has)
        assert found.gap[fork] == near(max(one[0] - other[0] for one in has for other in has))
    keys = [(found.apart[fork], found.gap[fork]) for fork in found.ranked]
    assert keys == sorted(keys, reverse=True)


@pytest.mark.parametrize("seed", range(4))
def test_a_sample_gives_the_median_and_the_densest_interval(seed, monkeypatch):
    monkeypatch.setattr(ancestors, "_BATCH", 70)
    rng = random.Random(seed)
    tips = {taxon: at % 3 for at, taxon in enumerate(taxa(5))}
    reference = naive.dated_tree(rng, tips)
    sample = [naive.dated_tree(rng, tips) for _ in range(41 + seed)]
    sample[3] = pruned(sample[3], taxa(5)[1:3])
    found = fork_ages(reference, aligned([Estimate("one", (reference,)), Estimate("many", tuple(sample))]))
    presents, column = naive.presents([reference, *sample])[1:], found.columns[1]
    for fork in found.forks.tolist():
        entries = [naive.entry(reference, fork, *pair) for pair in zip(sample, presents, strict=True)]
        ages, *_, same = zip(*filter(None, entries), strict=True)
        given = column.age[fork], column.low[fork], column.high[fork], column.share[fork]
        assert given == near((median(ages), *naive.densest(ages), sum(same) / len(same)))


def test_dated_tips_meet_their_twins():
    given = analyses(HA, NA)
    timeline = aligned(given)
    one, other = (node_ages(own.trees[0], timeline, at).age.tolist() for at, own in enumerate(given))
    assert one == [10, 8, 6, 5, 3, 5, 4, 1, 0] and other == [15, *one[1:]]


@pytest.mark.parametrize(
    ("texts", "undated"),
    [
        ([LEVEL, LEVEL], None),
        ([HA + NA, HA], None),  # a sample whose tips match, and so a tree that matches it
        ([LEVEL, "(((A:1,B:1):1,Fossil:0.5):1,(C:2,D:2):1);"], None),
        ([HA, HA], 0),  # any tree matches itself
        ([HA, "((A:1,B:3):2,(C:1,D:4):3);"], 0),
        ([HA, HA.replace("D:4", "D:4.001")], 0),
        ([HA + HA, LEVEL], 0),
        ([LEVEL, HA], 1),
        ([LEVEL, "((A,B),(C,D));"], 1),
        ([LEVEL, "((A:0,B:0):0,(C:0,D:0):0);"], 1),
        ([LEVEL + HA, LEVEL], 0),
    ],
)
def test_which_trees_are_dated(texts, undated):
    found = aligned(analyses(*texts))
    assert (found.analysis if isinstance(found, Undated) else None) == undated


def test_the_user_can_vouch_for_lengths_but_not_for_their_absence():
    assert isinstance(aligned(analyses(LEVEL, HA), trusted=True), Timeline)
    assert isinstance(aligned(analyses(LEVEL, "((A,B),(C,D));"), trusted=True), Undated)


def test_each_analysis_has_its_own_unit():
    one, other = analyses(HA, "(((A:10,B:30):20,(C:10,D:40):30):70,E:150)[&95%HPD={140,170}];")
    root = fork_ages(one.trees[0], aligned([replace(one, unit=1), replace(other, unit=0.1)])).columns[1]
    assert (root.age[0], root.low[0], root.high[0], root.age[3]) == near((15, 14, 17, 5))


def test_a_deep_ladder():
    tree = ladder(taxa(3000))
    age = np.where(tree.is_leaf, 0, 3000 - np.arange(len(tree.parent)))
    tree = replace(tree, length=(None, *(age[tree.above] - age)[1:].tolist()))
    found = fork_ages(tree, aligned([Estimate("a", (tree,)), Estimate("b", (tidied(tree),))]))
    assert found.columns[1].age.tolist() == age.tolist()


@pytest.mark.parametrize("field", ["age", "share"])
def test_the_check_finds_a_wrong_entry(field):
    found = ages_of(HA, NA)
    wrong = replace(found.columns[1], **{field: getattr(found.columns[1], field) * 0.9})
    with pytest.raises(Mistake, match="another age"):
        check_ages(replace(found, columns=(found.columns[0], wrong)), aligned(analyses(HA, NA)))


def test_the_check_finds_trees_that_do_not_meet():
    timeline = aligned(analyses(HA, NA))
    first, (second,) = timeline.ages
    with pytest.raises(Mistake, match="meet"):
        fork_ages(timeline.analyses[0].trees[0], replace(timeline, ages=(first, (second + 5,))))
