"""The least length is found in each tree: outbreak genomes keep their conflicts, and gain none."""

import pytest

import phylolayers
from phylolayers._prepare.floors import floor_of
from tests.reading.views import read

RAXML = 1.00000050002909e-6
FAR = [0.0015123456, 0.0025031311, 0.0030069544]


def top_of(lengths, more=""):
    tips = ",".join(f"t{at}:{length:.20f}" for at, length in enumerate([*lengths, *FAR]))
    return floor_of(read(f"({tips}{more});").trees[0]).top


@pytest.mark.parametrize(
    ("none", "real"),
    [
        ([1e-6] * 4 + [2.0186e-6, 2.7331e-6], [6.67e-4]),  # IQ-TREE on a gene
        ([9.7e-7, 9.93e-7, 1e-6], [3.3e-5, 3.3e-5, 6.7e-5]),  # on a virus
        ([1e-6] * 3, [1e-5, 1e-5, 2e-5]),  # on 100,000 sites
        ([2e-7] * 6, [2e-6, 2e-6, 4e-6, 6e-6]),  # on 500,000
        ([1e-7], [1e-6, 2e-6, 3e-6]),  # on a million
        ([], [1e-6, 1e-6, 2e-6, 3e-6]),  # the same, with a change on every branch
        ([], [5e-7] * 3 + [1e-6, 2.5e-6, 3e-6]),
        ([], [2.5e-6, 3e-6]),
        ([], [4e-6, 4e-6, 8e-6, 1.2e-5]),
        ([], [3e-7, 1e-6, 1e-6, 1.3e-6, 1.7e-6]),  # a shorter branch rules the usual floor out
        ([1e-8] * 5, [2.13e-6, 3.4e-6]),  # PhyML
        ([5e-9, 5e-9, 6e-9], [4e-6]),  # FastTree
        ([1.7123e-6] * 4, []),  # RAxML, scaled by the model
        ([RAXML] * 3, [2e-6, 2e-6, 4e-6]),  # and on a long alignment
        ([RAXML] * 9, [1.071e-6, 1.429e-6]),  # with an outgroup far away
        ([2e-8, 2e-8, 2.4e-7, *[5.076e-7] * 4], [5.07e-6, 5.08e-6, 5.08e-6, 1.015e-5]),  # two heaps
        ([1e-5] * 5, [6.67e-4]),  # a limit that the user set
        ([5e-8], [2e-6, 2.5e-6, 3e-6, 3.5e-6]),  # one branch at a tenth of a change
        ([], [5e-7, 2e-6, 2.5e-6, 3e-6, 3.5e-6]),
        ([1.0787e-6] * 3, [5.0761e-6, 1.0153e-5]),  # IQ-TREE's consensus on 197,000 sites
        ([1.4167e-6] * 5, [4.949e-6, *[6.6667e-6] * 6, 1.3334e-5]),  # with a change that a gap blurs
        (
            [4e-8, 1e-7, 1.3e-7, 4.6e-7],
            [3.327e-5, 3.335e-5, 3.336e-5, 6.635e-5],
        ),  # nearly identical sequences
        ([5e-8, 3.3e-7, 3.4e-7, 3.4e-7, 6.667e-7], [6.33e-6, 6.62e-6, 6.67e-6, 1.333e-5]),
        ([], [5e-7, 1e-6, 1e-6, 1e-5, 1e-5, 2e-5, 3e-5]),
        ([], [3.33e-5] * 8 + [6.67e-5] * 3),  # single changes
    ],
)
def test_a_floor_is_a_heap_at_the_least_length_with_a_gap_above(none, real):
    assert max(none, default=0) <= top_of([*none, *real]) * (1 + 1e-9) < min([*real, *FAR])


def test_a_heap_with_nothing_beyond_the_gap_is_made_of_changes():
    tips = ",".join(f"t{at}:{length}" for at, length in enumerate([2e-6] * 20 + [4e-6] * 4 + [6e-6]))
    assert floor_of(read(f"({tips});").trees[0]).top == 0


def test_a_length_of_zero_rules_a_floor_out_but_identical_sequences_and_a_root_do_not():
    assert top_of([5e-7] * 3, ",(x:0,y:0):0.001") > 0 == top_of([5e-7] * 3, ",(x:0,y:0.001):0.001")
    halved = read("((a:1e-6,b:1e-6):5e-7,(c:0.01,(d:0.02,e:1e-6):0.01):5e-7);").trees[0]
    assert floor_of(halved).top >= 1e-6


@pytest.mark.parametrize(
    "text",
    [
        "((A:0,A2:0):1e-6,{0},{1});",
        "(A:0,({0},{1}):1e-6,A2:0);",  # IQ-TREE puts a copy of the first sequence back at the root
        "(A:0,(({0},{1}):1e-6,A3:0):0,A2:0);",
        "(A:0,(A2:0,({0},{1}):1e-6):0);",
        "((A:0,A2:0):5e-7,({0},{1}):5e-7);",
        "((A:0,A2:0):1e-6,({0},{1}):0);",
    ],
)
def test_identical_sequences_leave_the_floor_wherever_the_root_is(text):
    clade, rest = "(({}:3.34e-5,C:6.68e-5):1e-6,{}:3.34e-5):3.34e-5", "(E:1e-6,F:3.34e-5):0.0001"
    assert phylolayers.differences([text.format(clade.format(*own), rest) for own in ("BD", "DB")]) == []


@pytest.mark.parametrize(("change", "warns"), [(RAXML, True), (1.6667e-6, True), (5.076e-6, False)])
def test_raxmls_floor_is_contracted_with_a_warning_where_changes_are_as_short(change, warns):
    text = f"((%s:{change!r},%s:{RAXML!r}):{RAXML!r},%s:{change!r},D:{change!r});"
    drawing = phylolayers.draw([text % tuple(own) for own in ("ABC", "ACB")], rooting="as-written")
    assert drawing.headline().startswith("The trees agree only once")
    assert [note.warning for note in drawing.notes if "Contracted" in note] == [warns]


def outbreak(order, inner, tip="0.0000005"):
    a, b, c, d = order
    return (
        f"(x:0.0030069544,y:0.0035089,(({a}:{tip},{b}:0.000001){inner},({c}:{tip},{d}:{tip}){inner}):0.002);"
    )


def test_a_few_changes_in_a_genome_are_a_conflict():
    (found,) = phylolayers.differences(outbreak("ABCD", ":0.0000025"), outbreak("ACBD", ":0.000003"))
    assert found.incompatible_clades == 4


@pytest.mark.parametrize(("inner", "agree"), [("0.999:0.000000005", True), ("0.999:0.00000001", False)])
def test_fasttrees_supports_spare_no_branch_at_its_floor(inner, agree):
    texts = [outbreak(order, inner, "0.004").replace("0.000001", "0.003") for order in ("ABCD", "ACBD")]
    assert (phylolayers.differences(texts) == []) == agree


def test_floors_that_pruning_joins_are_no_length():
    text = "((((a:0.01,{}:0.01):1e-7,x:0.01):1e-7,y:0.01):1e-7,z:0.01,w:0.01,{}:0.01);"
    text = text.replace("((((a:0.01,{}:0.01):1e-7", "((((((a:0.01,{}:0.01):1e-7,u:0.01):1e-7,v:0.01):1e-7")
    assert phylolayers.differences(text.format(*"bc"), text.format(*"cb"), drop=list("uvxy")) == []


AB, AC = "(((a:1,b:1)40:{},c:1)99:1,d:1);", "(((a:1,c:1)50:{},b:1)99:1,d:1);"


@pytest.mark.parametrize(
    ("texts", "options", "headline"),
    [
        ([AB.format(1), AB.format(2)], {}, "Same topology; 1 of 5 branch lengths differs, by 50%"),
        ([AB.format(0), AB.format(0)], {}, "Same topology and the same branch lengths"),
        (
            [AB.format(0), AC.format(0)],
            {},
            "The trees agree only once branches of no real length are contracted",
        ),
        ([AB.format(0), AC.format(0)], {"only": list("abd")}, "Same topology and the same branch lengths"),
        (
            [AB.format(1), AC.format(1)],
            {"min_support": 70},
            "The trees agree only once branches with support below 70% are contracted",
        ),
        ([AB.format(1), "((a,b,c),d);"], {}, "The trees do not conflict, but differ in resolution"),
        (
            [AB.format(1), AC.format(0)],
            {},
            "The trees do not conflict once branches of no real length are contracted, "
            "but differ in resolution",
        ),
    ],
)
def test_the_headline_says_in_what_sense_trees_agree(texts, options, headline, tmp_path):
    drawing = phylolayers.draw(texts, **options)
    drawing.save(tmp_path / "a.json")
    assert drawing.headline() == phylolayers.draw(tmp_path / "a.json").headline() == headline


@pytest.mark.parametrize(
    ("text", "branches"),
    [
        ("(((a:1,b:1)0.4:0,c:1)1:1,(d:1,e:1)1:1,f:1);", 2),
        ("(((a:0.1,b:0.1)35:0.000001,c:0.1)1:0.1,(d:0.1,e:0.1)1:0.1,f:0.1);", 2),
        ("(((a:1,b:1)33:0,c:1)100:1.28042,(d:1,e:1)77:0.142769,f:1);", 3),  # ASTRAL's, written by ete3
        ("(((a,b)0.33:0,c)1:1.2,(d,e)1:0.8,f);", 3),
        ("(((a:1,b:1)'[pp1=0.33]':0,c:1)'[pp1=1]':1.2,(d:1,e:1)'[pp1=1]':0.8,f:1);", 3),
    ],
)
def test_the_references_arbitrary_resolutions_are_no_branches_but_astrals_zeros_are(text, branches):
    genes = "(((a,c),b),(d,e),f);" * 2
    assert len(phylolayers.concordance(text, genes).branches) == branches
    assert len(phylolayers.concordance(text, genes, contract_zero=False).branches) == 3
    assert bool(phylolayers.differences(text, genes)) == (branches == 3)


@pytest.mark.parametrize(("stem", "clades"), [("wgs_", [4]), ("star500kb_", []), ("star_fasttree_", [])])
def test_real_programs_on_simulated_outbreaks(stem, clades, reference):
    found = phylolayers.differences(sorted((reference / "cases/wrong").glob(f"{stem}*")))
    assert [each.incompatible_clades for each in found] == clades
