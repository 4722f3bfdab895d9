"""Conflicts that programs make up, and names that a rule matches."""

import pytest

from phylolayers._messages.notes import InputError, Note, note_of
from phylolayers._options import Options, Style
from phylolayers._prepare.genes import genes_of
from phylolayers._prepare.steps import compare
from phylolayers._prepare.traits import traits_of
from tests.compare.naive import forks
from tests.reading.views import nexus, read


def compared(*texts, **options):
    return compare([tree for text in texts for tree in read(text).trees], Options(**options))


def warnings(result):
    return {note.kind: note.remedies for note in map(Note.of, result.notes) if note.warning}


def ladder(branch, tip="0.1", usual="0.1"):
    return f"((((a:{tip},b:{usual}){branch},c:{usual}):{usual},d:{usual}):{usual},e:{usual});"


@pytest.mark.parametrize(
    ("text", "stays"),
    [
        (ladder(":0.0"), False),
        (ladder("35:0.00000100000050002909"), False),
        (ladder("35:0.0000028"), False),
        (ladder(":0.00000001"), False),
        (ladder(":0.000001", tip="0.000001", usual="0.000033"), False),
        (ladder("0.31:0.00055", tip="0.00054", usual="0.01234"), False),
        (ladder("0.31:0.00055"), True),
        (ladder("100:0.000001"), True),
        (ladder("0.99:0"), True),
        (ladder(":0.00005"), True),
        (ladder(":0", tip="0", usual="0"), True),
        (ladder(":0.000001", tip="0.0000003", usual="0.000006"), True),
        (ladder(":1e-9", tip="1e-9", usual="3e-9"), True),
    ],
)
def test_arbitrary_resolutions_are_contracted(text, stays):
    assert ("ab" in forks(compared(text, text).trees[0])) == stays
    assert "ab" in forks(compared(text, text, contract_zero=False).trees[0])


def test_genes_get_masks_of_their_weak_branches():
    trees = read(ladder("60:1") + ladder("85:0.000001") + ladder("85:0.000003") + ladder("85:1")).trees
    genes = genes_of(trees, Options(min_support=70), leave_out=[4])
    weak = [
        [tree.clade(node) for node in mask.nonzero()[0]]
        for tree, mask in zip(genes.trees, genes.weak, strict=True)
    ]
    assert (genes.numbers, weak) == ((1, 2, 3), [[("a", "b")], [("a", "b")], []])
    assert any("barely longer" in note for note in genes.notes)


def test_the_scale_can_be_set_and_the_measure_is_named():
    text = ladder("90:1")
    assert "ab" not in forks(compared(text, text, min_support=50, support_scale={0: 200}).trees[0])
    with pytest.raises(InputError, match="up to 90"):
        compared(text, text, support_scale={1: 50})
    assert "Supports are posterior probabilities (0 to 1)." in compared(ladder("[&prob=0.9]:1") * 2).methods


def test_a_consensus_without_its_supports_is_not_drawn_unasked():
    twice = nexus(f"tree con_50_majrule = {ladder('0.6:1')} tree con_50_majrule = {ladder(':1')}")
    assert compared(twice, ladder("80:1")).numbers == (1, 3)
    assert "threshold-without-supports" in warnings(compared(twice, trees=[1, 2], min_support=70))


def test_astrals_root_is_not_imposed():
    astral = "(a,(b,(c,(d,e)1:0.9)1:0.8):0.0);"
    assert warnings(compared(astral, "(e,d,(c,(b,a)));"))["no-root"][0].asks == "outgroup"
    result = compared(astral, "(e,(d,(c,(b,a))));")
    assert (forks(result.trees[0]), warnings(result)) == ({"ab", "abc", "abcd"}, {})
    assert read("[&R]" + astral).trees[0].rooted


SPECIES = ["Mus_musculus", "Mus_spretus", "Bos_taurus", "Sus_scrofa", "Ovis_aries"]


def star(pattern, names=SPECIES):
    return "(" + ",".join(pattern.format(name=name, n=n) for n, name in enumerate(names, 1)) + ");"


@pytest.mark.parametrize(
    "pattern",
    ["{n}_{name}", "{n}__R_{name}", "{name}_g{n}", "{name}@g_{n}", "sp|{name}|P{n}", "AB{n}.1_{name}"],
)
def test_one_suggested_rule_makes_the_names_match(pattern):
    texts = star(pattern, SPECIES[:4]), star("{name}")
    with pytest.raises(InputError) as error:
        compared(*texts)
    (remedy,) = note_of(error.value).remedies
    assert [set(t.taxa) for t in compared(*texts, **remedy.changes).trees] == [set(SPECIES[:4]), set(SPECIES)]


def test_a_few_reversed_sequences_get_a_warning():
    result = compared(star("{name}").replace("Bos", "_R_Bos"), star("{name}"))
    assert warnings(result)["name-rule"][0].changes == {"name_rule": "no-R"}


def test_other_species_of_a_genus_get_no_rule():
    assert not warnings(compared(star("{name}", SPECIES[1:]), star("{name}", ["Mus_caroli", *SPECIES[2:]])))


def test_a_tree_in_which_the_rule_repeats_a_taxon_is_skipped():
    result = compared("(a@1,b@1,c@1,c@2);(a@3,b@3,c@3);(a@4,b@4,c@4);", name_rule="before:@")
    assert (result.numbers, list(warnings(result))) == ((2, 3), ["skipped-tree"])
    with pytest.raises(InputError, match="no rule for names"):
        compared("(a,b,c);" * 2, name_rule="first")


def test_traits_get_a_header_blanks_and_colours():
    traits = traits_of(Style(table=[("a", "1.5", "none"), ("b", "Missing", "n/a")]), "ab", str, {})
    assert traits.columns == {"column 2": {"a": "1.5"}, "column 3": {"a": "none"}}
    table = [("taxon", "Host", "Host__colour"), ("a", "hen", "#ff0000")]
    traits = traits_of(Style(table=table), "ab", str, {})
    assert (traits.columns, traits.colours) == ({"Host": {"a": "hen"}}, {"Host": {"hen": "#ff0000"}})
