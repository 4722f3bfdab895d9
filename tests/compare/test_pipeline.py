import random
from dataclasses import replace

import pytest

from phylolayers._findings.conflicts import conflicts, count_incompatible
from phylolayers._findings.distances import distances
from phylolayers._messages.notes import InputError
from phylolayers._trees.tree import preorder
from tests.compare.naive import compared, forks, measured, read, said
from tests.trees import from_nested, random_tree, taxa

TWO = "((((a,b),c),(d,e)),((f,g),h));((((a,b),c),(d,e)),((f,h),g));"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("((a,b),c);", {}, r"at least two trees.*trees.nwk"),
        (TWO, {"trees": [2, 2]}, "at least two trees"),
        (TWO, {"burn_in": 0.5}, "Lower the burn-in"),
        (TWO, {"trees": [1, 3]}, "no tree 3"),
        (TWO, {"trees": [0, 1]}, "no tree 0"),
        (TWO, {"tree_names": {5: "x"}}, "no tree 5"),
        (TWO * 7, {"trees": range(1, 14)}, "limit is 12"),
        (TWO + "((a,b),(x,y));", {}, r"trees 1 and 2 \(trees.nwk\) and tree 3 .* share 2"),
        ("(a,b,c,d);(a,b,c,e);(a,b,d,e);", {"taxa": "common"}, "have 2 that all share"),
        (TWO, {"drop": list("abcdef")}, "Drop fewer"),
        (TWO, {"drop": list("abcdefgh")}, "leaves tree 1 .* with 0 taxa"),
        (TWO, {"focus": ["z"]}, "given as the focus"),
        (TWO, {"support_from": {1: "bogus"}}, "Tree 1 .* no supports from “bogus”"),
        (TWO, {"support_from": {0: "bogus"}}, "No drawn tree .* supports from “bogus”"),
        (TWO * 2, {"view": "tanglegram", "links": [("a", "a")]}, "exactly two trees"),
        (TWO, {"view": "tanglegram", "links": [("x", "y")]}, "No link joins"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(InputError, match=message):
        compared(text, **options)


def test_trees_are_chosen_by_number_and_named_uniquely():
    trees = [replace(tree, name="gene") for tree in read(TWO * 2)]
    result = compared(trees, trees=[4, 1, 2], tree_names={2: "mine"})
    assert result.numbers == (1, 2, 4)
    assert [tree.name for tree in result.trees] == ["gene #1", "mine", "gene #4"]


def test_forks_with_a_single_child_give_the_same_result_as_the_clean_tree():
    one, other = compared(
        "(((((a:1,b:1)60:1)90:2,(c:1)70:3)80:1,d:1):5);(((a:1,b:1)90:3,c:4)80:1,d:1);"
    ).trees
    assert (one.parent, one.taxon, one.length, one.support) == (
        other.parent,
        other.taxon,
        other.length,
        other.support,
    )


def test_a_tree_of_one_taxon_can_be_linked():
    trees = [from_nested("host"), from_nested([["x", "y"], "z"])]
    assert compared(trees, view="tanglegram", links=[("host", "x")]).links == (("host", "x"),)


def test_gene_trees_may_overlap_only_through_others():
    result = compared("((a,b),(c,d));((e,f),(g,h));(((a,b),c),((e,f),g));")
    assert result.missing == (tuple("efgh"), tuple("abcd"), tuple("dh"))
    assert [distance.common_taxa for distance in distances(result)] == [0, 3, 3]


def test_common_taxa_and_dropped_taxa():
    result = compared("(((a,b),x),(c,d_1));((a,(b,y)),(c,d_1));", taxa="common", drop=["d 1", "q"])
    assert [tree.taxa for tree in result.trees] == [tuple("abc")] * 2
    assert "leaving out x and y" in said(result)
    assert "No drawn tree has “q”" in said(result)


def test_another_reading_of_supports_can_be_chosen():
    one, other = read("((a,b)90,c);" * 2)
    one = replace(one, readings={**one.readings, "ids": (None, 7.0, None, None, None)})

    def supports(wanted):
        result = compared([one, other], support_from=wanted)
        assert not any(tree.readings for tree in result.trees)
        return [tree.support[1] for tree in result.trees]

    assert supports({}) == [90, 90]
    assert supports({0: "ids"}) == [7, 90]
    assert supports({0: "none", 1: "ids"}) == [7, None]


@pytest.mark.parametrize("least", [70, 0.7])
def test_weak_branches_are_contracted_on_both_scales(least):
    texts = "((((a,b)69,c)70,d),e);((((a,b)0.69,c)0.7,d),e);((((a,b),c),d),e);"
    result = compared(texts, min_support=least)
    assert list(map(forks, result.trees)) == [{"abc", "abcd"}, {"abc", "abcd"}, {"ab", "abc", "abcd"}]
    assert "Tree 3 has no supports" in said(result)
    assert "Branches with support below 70% (0.7 on a scale to 1) were contracted." in result.methods


def test_the_scale_is_that_of_the_whole_tree():
    result = compared("((((a,b)1,c),d),(e,f)100);" * 2, min_support=50, drop=["f"])
    assert "ab" not in forks(result.trees[0])


def test_a_weak_root_split_goes_on_both_sides():
    assert forks(compared("((a,b)40,(c,d));" * 2, min_support=50).trees[0]) == set()


def test_only_inner_branches_of_zero_length_are_contracted():
    result = compared("((((a:0,b:1):0,c:1):1e-4,d:1),e:1);" * 2)
    assert forks(result.trees[0]) == {"abc", "abcd"}


def test_focus_shows_the_smallest_shared_clade():
    assert [set(tree.taxa) for tree in compared(TWO, focus=["f", "g"]).trees] == [set("fgh")] * 2
    assert compared(TWO, focus=["a"]).trees[0].taxa == ("a", "b")
    assert "whole tree" in said(compared(TWO, focus=["a", "h"]))
    result = compared("((((a,x),b),c),d);(((a,b),c),d);", focus=["a", "b"])
    assert [tree.taxa for tree in result.trees] == [tuple("axb"), tuple("ab")]


def test_links_are_matched_like_taxa_in_either_column_order():
    hosts, lice = from_nested([["Host_a", "Gopher"], "c"]), from_nested([["x", "y"], "z"])
    table = [("x", "Host a"), ("y", "Host a"), ("y", "Host_a"), ("z", "gopher")]
    result = compared([hosts, lice], view="tanglegram", links=table)
    assert result.links == (("Host_a", "x"), ("Host_a", "y"))
    assert [(miss.name, miss.suggestion) for miss in result.near_misses] == [("gopher", "Gopher")]
    assert "Left out 1 link" in said(result)
    result = compared(
        [hosts, lice], view="tanglegram", links=table, rename={"gopher": "Gopher"}, drop=["x"], taxa="common"
    )
    assert result.links == (("Host_a", "y"), ("Gopher", "z"))
    assert [tree.taxa for tree in result.trees] == [("Gopher", "Host_a"), ("y", "z")]


def test_any_options_give_sound_trees_or_a_refusal():
    names, drawn = taxa(9), 0
    for seed in range(180):
        rng = random.Random(seed)

        def some(most, rng=rng):
            return rng.sample(names, rng.randint(1, most))

        trees = [
            replace(
                measured(rng, random_tree(rng, rng.choice([names, names[1:], some(9)]), rng.choice([2, 5]))),
                rooted=rng.random() < 0.4,
            )
            for _ in range(rng.choice([2, 2, 3, 14]))
        ]
        choices = {
            "consensus": True,
            "rename": {some(1)[0]: some(1)[0]},
            "taxa": "common",
            "drop": some(4),
            "rooting": rng.choice(["midpoint", "as-written"]),
            "outgroup": some(4),
            "min_support": rng.randint(1, 100),
            "focus": some(2),
            "fold": True,
            "fold_clades": [some(2)],
            "open_clades": [some(2)],
            "links": [(some(1)[0], some(1)[0]) for _ in range(4)],
        }
        options = {key: value for key, value in choices.items() if rng.random() < 0.25}
        try:
            result = compared(trees, view="tanglegram", **options)
        except InputError:
            continue
        drawn += 1
        for tree in (*result.trees, *result.folded):
            assert preorder(0, tree.children.__getitem__)[1] == list(tree.parent)
            assert [not children for children in tree.children] == tree.is_leaf.tolist()
            assert all(len(children) != 1 for children in tree.children)
            assert len(set(tree.taxa)) == len(tree.taxa)
        for link in result.links:
            assert all(end in tree.taxa for end, tree in zip(link, result.folded, strict=True))
        assert len(conflicts(result)) == count_incompatible(result.trees)
    assert drawn > 70


def test_gophers_and_lice(reference):
    folder = reference / "trees" / "sets" / "gopher_louse"
    trees = [tree for path in sorted(folder.glob("*.newick")) for tree in read(path.read_text(), path.name)]
    head, *rows = (line.split(",") for line in next(folder.glob("*.csv")).read_text().splitlines())
    table = [(row[0], louse) for row in rows for louse, cell in zip(head, row, strict=True) if cell == "1"]
    result = compared(trees, view="tanglegram", links=table)
    rename = {miss.name: miss.suggestion for miss in result.near_misses}
    assert len(result.links) == 15
    assert rename == {
        "Geomys bursarius (a)": "Geomys bursariusA",
        "Geomys bursarius (b)": "Geomys bursariusB",
    }
    assert len(compared(trees, view="tanglegram", links=table, rename=rename).links) == 17
