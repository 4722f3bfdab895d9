import random

import pytest

import phylolayers
from phylolayers._messages.notes import InputError
from phylolayers._prepare.name_rules import ruled_names, suggested_rule
from phylolayers._prepare.names import matcher
from phylolayers._prepare.near_misses import near_misses
from tests.compare.naive import compared, said
from tests.trees import from_nested


def trees_with(*name_lists):
    return [from_nested([*names, ["x", ["y", "z"]]]) for names in name_lists]


def suggested(*name_lists):
    return {miss.name: (miss.suggestion, miss.reason) for miss in near_misses(name_lists)}


@pytest.mark.parametrize(
    "spelling",
    [
        "Pé_a",
        " Pé  a ",
        "'Pé a'",
        '"Pé_a"',
        "‘Pé a’",
        "Pe\u0301 a",
        "Pé\u00a0a",
        "\ufeffPé\ta\u200b",
        "Ｐé a",
    ],
)
def test_spellings_of_one_taxon_match_whatever_the_order_of_trees(spelling):
    trees = trees_with([spelling], ["Pé a"])
    for result in (compared(trees), compared(trees[::-1])):
        assert [tree.taxa[0] for tree in result.trees] == ["Pé a"] * 2
        assert "Matched 1 name" in said(result)
    assert matcher(["Pé a"])(spelling) == "Pé a"
    assert compared(trees, exact_names=True).missing == (("Pé a",), (spelling,))


def test_two_taxa_of_one_tree_are_never_merged():
    result = compared(trees_with(["a b", "a_b"], ["a_b"]))
    assert result.missing == ((), ("a b",))
    assert "matched only as spelled" in said(result)
    assert [matcher(["a b", "a_b"])(name) for name in ("a_b", "a  b", "c")] == ["a_b", None, None]
    result = compared(trees_with(["a", "b"], ["a"]), rename={"a": "b"})
    assert [tree.taxa[:-3] for tree in result.trees] == [("a", "b"), ("b",)]
    assert "Did not rename “a” in tree 1" in said(result)


@pytest.mark.parametrize(
    ("names", "rename", "expected"),
    [
        ([["a_1"], ["b_2"]], {"a 1": "b 2"}, [["b_2"], ["b_2"]]),
        ([["a_1"], ["a_1"]], {"a_1": "a 1"}, [["a 1"], ["a 1"]]),
        ([["a"], ["b"], ["c"]], {"a": "b", "b": "c"}, [["c"]] * 3),
        ([["a"], ["b"]], {"a": "b", "b": "a"}, [["a"]] * 2),
        ([["a", "b"], ["a"]], {"a": "b", "b": "a"}, [["b", "a"], ["b"]]),
        ([["a", "b"], ["a"]], {"a": "b", "b": "c"}, [["b", "c"], ["b"]]),
    ],
)
def test_renaming(names, rename, expected):
    found = compared(trees_with(*names), rename=rename).trees
    assert [list(tree.taxa[:-3]) for tree in found] == list(map(sorted, expected))


def test_a_renaming_that_matches_nothing_is_reported():
    assert "no taxon to rename for “q”" in said(compared(trees_with(["a"], ["a"]), rename={"q": "a"}))


@pytest.mark.parametrize(
    ("name", "right", "reason"),
    [
        ("homo_sapiens", "Homo sapiens", "letter case"),
        ("Homo-sapiens", "Homo sapiens", "punctuation or accents"),
        ("Muller 1", "Müller 1", "punctuation or accents"),
        ("Geomys bursarius (a)", "Geomys bursariusA", "punctuation or accents"),
        ("Homo sapeins", "Homo sapiens", "typo"),
        ("Gorila", "Gorilla", "typo"),
        ("Pan panixcus 12", "Pan paniscus 12", "typo"),
        ("Homo_sapiens_NC_012920.1", "Homo sapiens", "suffix"),
        ("Human2", "Human", "suffix"),
        ("NC_012920.1", "NC_012920", "suffix"),
        ("Homo_sapiens_AB123", "Homo_sapiens_XY987", "suffix"),
        ("Chimpanzee", "Chimpanzees_bonobo", "suffix"),
    ],
)
def test_near_misses(name, right, reason):
    assert suggested([name, "x"], [right, "x"], [right, "x"]) == {name: (right, reason)}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (["G000830275"], ["G000830295"]),
        (["A/NewYork/178/2000"], ["A/NewYork/179/2000"]),
        (["A/NewYork/1/23"], ["A/NewYork/12/3"]),
        (["sample_1"], ["sample_12"]),
        (["sample_1", "sample_2", "sample_3"], ["sample_4"]),
        (["Geomys bursariusA"], ["Geomys bursariusB"]),
        (["Python regius"], ["Python sebae"]),
        (["Rat"], ["Cat"]),
        (["Homo"], ["Homo sapiens", "Homo erectus"]),
        (["Gorila", "Gorilla"], ["Gorilla"]),
    ],
)
def test_different_taxa_are_no_near_misses(one, other):
    assert suggested([*one, "x"], [*other, "x"]) == {}


def test_gene_tags_get_a_rule_in_the_error():
    species = ["Human", "Mouse", "Opossum"]
    trees = [from_nested([f"{name}_{gene}" for name in species]) for gene in ("COI", "cytb")]
    with pytest.raises(InputError, match=r"Too few taxa in common.*“Human_COI” is to “Human”"):
        compared(trees)


def test_accepting_every_near_miss_merges_nothing_within_a_tree():
    spellings = [
        "Gorilla",
        "gorilla",
        "Gorila",
        "Gorilla_1",
        "Gorilla_2",
        "GORILLA",
        "Gorillo",
        "Gorilla 1 b",
    ]
    for seed in range(200):
        rng = random.Random(seed)
        lists = [rng.sample(spellings, rng.randint(1, 3)) for _ in range(rng.randint(2, 4))]
        rename = {name: right for name, (right, _) in suggested(*lists).items()}
        assert rename == {name: right for name, (right, _) in suggested(*lists[::-1]).items()}
        assert rename.keys().isdisjoint(rename.values())
        assert all(len({rename.get(name, name) for name in names}) == len(names) for names in lists)


@pytest.mark.parametrize("mangled", ["A_duck_7_2016_H5N1__2020-01", "A/duck/7/2016_H5N1_|2020-01"])
def test_names_match_where_a_program_put_underscores(mangled):
    result = compared(trees_with([mangled], ["A/duck/7/2016(H5N1)|2020-01"]))
    assert [tree.taxa[0] for tree in result.trees] == ["A/duck/7/2016(H5N1)|2020-01"] * 2


@pytest.mark.parametrize(
    ("form", "rule"),
    [
        ("MK{n}{gene}_{name}_{gene}", "trim:1:1:_"),
        ("NC_{n}{gene}_{name}_{gene}", "trim:2:1:_"),
        ("MK{n}{gene}|{name}_{gene}", "trim:1:1:_|"),
        ("{name}-{gene}", "before:-"),
    ],
)
def test_the_rule_keeps_the_whole_name(form, rule):
    names = ["A_duck_Aland_11_2015", "A_duck_New_York_7_2016", "A_Ohio_3_2018", "A_hen_Dunn_9_2020"]
    sets = [[form.format(n=n, name=name, gene=gene) for n, name in enumerate(names)] for gene in (4, 6)]
    assert suggested_rule(sets).rule == rule
    assert set(ruled_names(rule, sets).values()) == set(names)


def test_no_rule_cuts_names_down_to_dates():
    assert not suggested_rule([[f"{word}{n}|2020-01-0{n}" for n in range(8)] for word in ("duck", "hen")])


def test_concordance_suggests_the_rule_too():
    species = "((Aus,Bus),(Cus,Dus),Eus);"
    genes = "".join(species.replace("us", f"us-{n}") for n in (45, 61))
    with pytest.raises(InputError, match="before:-"):
        phylolayers.concordance(genes)
    assert [own.concordant for own in phylolayers.concordance(species, genes).branches] == [2, 2]
