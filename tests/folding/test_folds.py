from itertools import combinations

import pytest

from phylolayers import InputError
from phylolayers._trees.comparison import Fold
from tests.compare.naive import compared, said
from tests.folding.naive import (
    awkward_trees,
    check_rows,
    fewest_folded_rows,
    rowed,
    rows_of,
    table_for,
    triplets,
)
from tests.trees import tree

TWO = "((((a,b),c),(d,e)),((f,g),h));((((a,b),c),(d,e)),((f,h),g));"


def groups(comparison):
    return {"".join(sorted(own)) for own in rows_of(comparison).values()}


def test_folding_closing_and_opening():
    assert compared(TWO, fold=True).folds == {"a etc. (5 taxa)": Fold(tuple("abcde"), False, "a etc.")}
    assert groups(compared(TWO, fold=True, open_clades=[["a", "e"]])) == {"abc", "de", "f", "g", "h"}
    assert compared(TWO, fold_clades=[["f", "g"]]).folds == {
        "f etc. (3 taxa)": Fold(tuple("fgh"), True, "f etc.", conflicts=2)
    }
    assert "Did not fold a and h; z" in said(compared(TWO, fold_clades=[["a", "h"], ["z"]]))
    assert groups(compared(TWO[:30] * 2, fold=True)) == {"abcde", "fgh"}


def test_what_differs_only_in_resolution_folds_and_so_do_siblings_in_a_polytomy():
    trees = [tree("((((a,b),c),x,y,(f,g),h),o)"), tree("(((a,b,c),x,y,(f,h),g),o)")]
    assert groups(rowed(trees, fold=True)) == {"abcxy", "f", "g", "h", "o"}
    assert groups(rowed(trees, fold=True, open_clades=[["a", "y"]])) == {"abc", *"xyfgho"}


def test_taxa_of_different_trees_do_not_make_up_a_conflict_between_them():
    trees = [tree("(((x,y),a),(b,o))"), tree("(((x,a),b),o)"), tree("(((y,b),a),o)")]
    assert {"x", "y"} <= groups(rowed(trees, fold=True))


def test_a_row_ends_where_its_taxa_meet_and_keeps_that_branchs_support():
    result = compared("(((a:1,b:1)90:2,c:5,d:3,(e:1,f:1)70:1)80:1,o:1);(((a,b),c,d,e,(f,o)));", fold=True)
    one = result.folded[0]
    leaf = one.leaf_of["a etc. (4 taxa)"]
    assert (one.length[leaf], one.support[leaf]) == (2, None)
    one = compared("(((a:1,b:1)90:2,c:5)80:1,o:1);((a,b),(c,o));", fold=True, rooting="as-written").folded[0]
    leaf = one.leaf_of["a, b (2 taxa)"]
    assert (one.length[leaf], one.support[leaf]) == (2, 90)


@pytest.mark.parametrize("seed", range(60))
def test_folding_loses_no_conflict_and_invents_none(seed):
    trees = awkward_trees(seed, 20)
    result = rowed(trees, fold=True)
    check_rows(result)
    assert not result.set_aside
    row_of = {taxon: label for label, own in rows_of(result).items() for taxon in own}
    for i, j in combinations(range(len(trees)), 2):
        expected = {frozenset(map(row_of.get, three)) for three in triplets(trees[i], trees[j])}
        assert triplets(result.folded[i], result.folded[j]) == expected
    if seed % 3:
        assert len(rows_of(result)) == fewest_folded_rows(trees)


@pytest.mark.parametrize("seed", range(40))
def test_grouping_gives_each_row_one_value_and_marks_those_that_are_split(seed):
    trees = awkward_trees(seed)
    table = table_for(seed, trees[0])
    result = rowed(trees, table=table, group_by="Kind", fit=12 if seed % 4 < 2 else None)
    check_rows(result)
    assert seed % 4 < 2 or not result.set_aside
    value_of = dict(table[1:])
    for label, own in rows_of(result).items():
        (value,) = {value_of.get(taxon, "") for taxon in own}
        if value:
            fold = result.folds[label]
            assert (fold.value, label[0]) == (value, value)
            assert fold.split == ("part" in label) == (len(own) < [*value_of.values()].count(value))


def test_a_value_that_is_a_clade_takes_one_row_whatever_lies_inside():
    table = [["taxon", "order"], *zip("abcdefgh", "XXXYXZZZ", strict=True)]
    result = rowed([tree(text) for text in TWO.split(";")[:2]], table=table, group_by="order")
    assert {label: fold.conflicts for label, fold in result.folds.items()} == {
        "X, part 1 (3 taxa)": 0,
        "X, part 2 (1 taxon)": 0,
        "Y (1 taxon)": 0,
        "Z (3 taxa)": 2,
    }


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ((), "needs a table"),
        ([["taxon", "phylum"], ["a", "X"]], "no column “order”.*“phylum”"),
        ([["taxon", "order"], ["nobody", "X"]], "No taxon of the trees has a value"),
    ],
)
def test_grouping_by_what_is_not_there_says_so(table, words):
    with pytest.raises(InputError, match=words):
        rowed([tree("((a,b),c)")] * 2, table=table, group_by="order")
