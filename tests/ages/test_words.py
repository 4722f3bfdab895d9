from itertools import pairwise
from pathlib import Path

import pytest

import phylolayers
from phylolayers._findings.ages import aligned, compare_lengths
from phylolayers._messages.notes import note_of
from phylolayers._messages.times import figure
from phylolayers._prepare.dating import depth_warning, refusal
from phylolayers._report.ages.geology import divisions, rank_for
from phylolayers._report.ages.words import headline, span, undated_headline

from .naive import ages_of, analyses


def tree(ab=1, cd=2, root=4, half=None, names="abcd"):
    one, two, top = (f"[&95%HPD={{{age - half},{age + half}}}]" if half else "" for age in (ab, cd, root))
    a, b, c, d = names
    return f"(({a}:{ab},{b}:{ab}){one}:{root - ab},({c}:{cd},{d}:{cd}){two}:{root - cd}){top};"


SURE = tree(half=0.2)


@pytest.mark.parametrize(
    ("texts", "said"),
    [
        ([tree(), tree()], "Same topology; the ages are the same"),
        ([tree(), tree(1.5, 1, 6)], "Same topology; ages differ by up to 2 units, and typically by 1 unit"),
        ([tree(), tree(root=9)], "Same topology; 1 of 3 ages differs, by 5 units"),
        ([SURE, tree(2, 3, half=0.2)], "Same topology; 2 of 3 ages differ beyond their intervals"),
        (
            [SURE, tree(1.3, half=0.2)],
            "Same topology; ages differ by up to 0.3 units, but none beyond their intervals",
        ),
        ([tree(1.3), SURE], "Same topology; 1 of 3 ages differs beyond the intervals of B"),
        (
            [SURE, SURE, tree(2, half=0.2)],
            "Same topology; 1 of 3 ages differs beyond its intervals among the 3 analyses",
        ),
        (
            [tree(1.5, 3, 6), tree()],
            "Same topology; ages differ by up to 2 units, and typically by 1 unit; "
            "A is 1.5 times as old as B throughout",
        ),
        (
            [tree(), tree(root=5, names="acbd")],
            "They share 1 of 3 clades; the one age differs by 1 unit",
        ),
        ([tree(), "((a:1,b:1):3,c:4);"], "Same topology on the common taxa; the ages are the same"),
        (["((a:1,b:1):3,c:4,d:4);", tree()], "Every clade of A is shared; the ages are the same"),
        (
            [tree(), tree() * 2 + tree(names="acbd")],
            "Every clade of A is shared (in a sample, by most trees); the ages are the same",
        ),
        (
            [tree(), "((a:1,b:1):3,c:4,d:4);"],
            "They share 2 of 3 clades; the ages that can be compared are the same",
        ),
        ([tree()], "One tree, whose root is 4 units old"),
        ([tree(), tree(names="wxyz")], "The trees share too few taxa; no ages can be compared"),
    ],
)
def test_headlines(texts, said):
    assert headline(ages_of(*texts)) == said


def test_a_fossil_of_another_age_is_a_difference():
    said = phylolayers.ages(tree(), "((a:1,b:1):3,(c:2,d:0.5):2);", unit="Ma").summary()
    assert said == "Same topology; no fork differs in age, but 1 tip does, by 1.5 million years."


def test_a_change_of_unit_leaves_no_difference(tmp_path):
    small = "((a:.01,b:.01):.06,(c:.06,d:.06):.01);"
    found = phylolayers.ages(tree(1, 6, 7), small, unit={1: "1 Myr", 2: "100 Myr"})
    found.save(tmp_path / "ages.csv")
    lines = (tmp_path / "ages.csv").read_text().splitlines()[1:]
    assert [line.split('","')[2] for line in lines] == ["0"] * 3
    assert (span(0, 1e6), figure(0.99999999, zeros=True)) == ("0", "1.00")


def test_a_branch_of_no_length_is_no_clade_in_any_analysis():
    trees = "(((a:1,b:1):2,c:3):1,d:4);", "(((a:3,b:3):0,c:3):1,d:4);"
    assert phylolayers.ages(*trees).summary().startswith("They share 2 of 3 clades")
    assert phylolayers.ages(*trees, contract_zero=False).summary().startswith("Same topology; 1 of 3")


def test_one_dated_tree_has_its_ages():
    assert phylolayers.ages(SURE).clades[0].ages[0].interval == pytest.approx((3.8, 4.2))
    assert phylolayers.draw(SURE, view="ages").headline() == "One tree, whose root is 4 units old"


def test_one_folded_tree_has_no_ages_that_differ():
    text = "(((a:1,b:1):1,c:2):2,((d:1,e:1):1,f:2):2);"
    notes = " ".join(phylolayers.draw(text, view="ages", fit=4).notes)
    assert "folded" in notes and "differ" not in notes


def test_a_focus_may_hold_two_taxa():
    said = phylolayers.ages(tree(), tree(1.5), focus=["a", "b"]).summary()
    assert said == "Same topology; the one age differs by 0.5 units."


def test_a_known_unit_is_spelled():
    assert phylolayers.ages(tree(), tree(root=8.19), unit="100 Myr").summary().endswith("419 million years.")
    assert [span(1950.8, 1), span(1, 1), span(0.1, 1), span(2.5, 1e9)] == [
        "1,950 years",
        "1 year",
        "36.5 days",
        "2.5 billion years",
    ]


@pytest.mark.parametrize(
    ("other", "said"),
    [
        ("((a:1,b:2):1,(c:3,d:4):2);", "Same topology and the same branch lengths"),
        ("((d:4,c:3):0.5,(b:2,a:1):2.5);", "Same topology and the same branch lengths"),
        ("((a:2,b:4):2,(c:6,d:8):4);", "Same topology; the branch lengths differ only by a common factor"),
        ("((a:2,b:4):1,(c:3,d:4):2);", "Same topology; 2 of 5 branch lengths differ, typically by 50%"),
        ("((a,b),(c,d));", "Same topology; B has no branch lengths to compare"),
    ],
)
def test_undated_trees_of_one_topology(other, said):
    trees = [own.trees[0] for own in analyses("((a:1,b:2):1,(c:3,d:4):2);", other)]
    assert undated_headline(compare_lengths(trees), 2) == said


def test_depths_in_other_units_get_a_warning():
    note = depth_warning(ages_of(tree(), tree(100, 200, 400)))
    assert note.warning and note.cause.startswith("B is 100 times as deep as A.")
    assert depth_warning(ages_of(tree(), tree(2, 4, 8))) is None
    assert depth_warning(ages_of(tree(), f"({tree()[:-1]}:396,far:400);")) is None


def test_a_refusal_has_the_reason_and_a_way_on():
    note = note_of(refusal(aligned(analyses(tree(), "((a:1,b:2):1,(c:3,d:4):2);"))))
    assert note.cause.startswith("B (B.tre) is not dated: its tips lie from 2 to 6 from the root")
    assert len(note.remedies) == 2
    note = note_of(refusal(aligned(analyses("((a,b),c);", "((a,b),c);"))))
    assert "lacks branch lengths" in note.cause and len(note.remedies) == 1


def test_finer_divisions_share_the_boundaries_of_coarser_ones():
    ranks = [divisions(rank) for rank in ("eon", "era", "period", "epoch")]
    assert all(own.end < own.start and len(own.colour) == 7 for rank in ranks for own in rank)
    for coarse, fine in pairwise(ranks):
        assert {own.start for own in coarse if own.start <= fine[-1].start} <= {own.start for own in fine}
    assert [own.name for own in divisions(rank_for(150), 150)][-2:] == ["Cretaceous", "Jurassic"]
    for oldest in (0.001, 60, 500, 2000, 4500):
        assert divisions(rank_for(oldest), oldest)[-1].start >= oldest


def test_the_example_is_dated_with_intervals():
    files = sorted((Path(__file__).parents[2] / "data/mammal-ages").iterdir())
    found = ages_of(*(file.read_text() for file in files))
    assert headline(found).startswith("Same topology;") and found.judged.sum() == 24
