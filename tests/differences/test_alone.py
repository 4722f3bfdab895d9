import random

import pytest

from phylolayers import InputError, Options, Style
from phylolayers._findings.differences import differences, drawn_numbers
from phylolayers._folding.alone import difference_alone
from phylolayers._pipeline import as_shown
from tests.compare.naive import compared
from tests.compare.test_conflicts import as_they_are
from tests.differences.test_differences import random_forest
from tests.drawings import drawn
from tests.trees import clades, random_tree, regrafted, taxa

NESTED = "((((((x,y)60,z),b)90,c),(d,e)),f);((((((x,z)60,y),c)95,b),(d,e)),f);"


def alone(whole, number, **options):
    return difference_alone(whole, Options(difference=number, **options), Style())


def check_true(shown):
    """Each taxon is in one row or set aside, and each tree is itself on the taxa shown."""
    labels = {label for tree in shown.folded for label in tree.taxa}
    rows = {label: set(shown.folds[label].taxa if label in shown.folds else [label]) for label in labels}
    listed = [*shown.set_aside, *(taxon for row in rows.values() for taxon in row)]
    assert sorted(listed) == sorted({taxon for tree in shown.trees for taxon in tree.taxa})
    for whole, folded in zip(shown.trees, shown.folded, strict=True):
        expected = set()
        for clade in clades(whole):
            own = frozenset(label for label in rows if rows[label] & clade)
            assert len(own) < 2 or all(rows[label] & set(whole.taxa) <= clade for label in own)
            expected.add(own)
        assert set(clades(folded)) == expected - {frozenset()}


def test_a_difference_is_drawn_with_its_parts_folded_and_the_rest_set_aside():
    whole = compared(NESTED)
    shown = alone(whole, 1)
    assert shown.trees == whole.trees
    assert [(sorted(fold.taxa), fold.conflicts) for fold in shown.folds.values()] == [(["x", "y", "z"], 2)]
    assert shown.set_aside == ("d", "e", "f")
    assert "Difference 1 of 2 is drawn alone: 2 incompatible clades among 5 taxa." in shown.methods
    assert sorted(alone(whole, 2).folded[0].taxa) == ["x", "y", "z"]


def test_a_number_beyond_the_list_is_refused():
    with pytest.raises(InputError, match="no difference 3: the trees have only 2 differences"):
        alone(compared(NESTED), 3)


def test_the_panel_is_true_and_shows_its_difference():
    for seed in range(16):
        whole = as_they_are(*random_forest(seed))
        for difference in differences(whole)[:2]:
            shown = alone(whole, difference.number, fit=200)
            check_true(shown)
            numbers = {int(n) for own in drawn_numbers(shown, shown.numbers, shown.folded) for n in own}
            assert difference.number in numbers
            assert seed % 4 == 0 or numbers == {0, difference.number}


def test_a_large_difference_is_fitted():
    rng = random.Random(3)
    first = random_tree(rng, taxa(150))
    whole = as_they_are(first, regrafted(rng, first, 120))
    largest = max(differences(whole), key=lambda each: each.incompatible_clades)
    shown = alone(whole, largest.number, fit=16)
    check_true(shown)
    assert max(row for own in shown.row_of for row in own.values()) < 16
    assert largest.number in drawn_numbers(shown, shown.numbers, shown.folded)[0]


def test_a_tree_that_lacks_the_difference_keeps_a_leaf():
    shown = alone(compared("(((a,b),c),(d,(e,f)));(((a,c),b),(d,(e,f)));(d,(e,f));"), 1)
    check_true(shown)
    assert len(shown.folded[2].taxa) == 1


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
def test_a_panel_marks_only_the_moves_of_its_difference(view):
    # The group of x, y and z moves, and inside it one taxon moves again.
    pair = "((((((x,y),z),a),b),c),(d,e));", "(((a,b),c),((((x,z),y),d),e));"
    tags = []
    for number in (1, 2):
        scene = as_shown(drawn(*pair, difference=number, moves=True, view=view)._study).scene()
        tags.append({cut.words[1][0].split(":")[0] for cut in scene.symbols})
    assert tags == [{"Move M1"}, {"Move M2"}]
