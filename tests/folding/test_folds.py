import random
from dataclasses import replace

from phylolayers._comparison import Fold
from phylolayers._findings.conflicts import count_incompatible
from phylolayers._findings.distances import distances
from tests.compare.naive import compared, read, said
from tests.trees import clades, from_nested, random_tree, regrafted, shuffled, taxa

TWO = "((((a,b),c),(d,e)),((f,g),h));((((a,b),c),(d,e)),((f,h),g));"


def test_folding_and_opening():
    assert compared(TWO, fold=True).folds == {"a … e (5 taxa)": Fold(tuple("abcde"), differs=False)}
    opened = compared(TWO, fold=True, open_clades=[["a", "e"]])
    assert opened.folded[0].taxa == ("a … c (3 taxa)", "d, e (2 taxa)", "f", "g", "h")
    assert compared(TWO, fold_clades=[["f", "g"]]).folds == {
        "f … h (3 taxa)": Fold(tuple("fgh"), differs=True)
    }
    assert "Did not fold a and h; z" in said(compared(TWO, fold_clades=[["a", "h"], ["z"]]))
    assert len(compared(TWO[:30] * 2, fold=True).folded[0].taxa) == 2


def test_a_fold_takes_its_clades_name_but_never_a_taxons():
    one, other = read("((a,b),c);((b,a),c);")
    for name, label in [("Apes", "Apes (2 taxa)"), ("NODE_0012", "a, b (2 taxa)")]:
        named = replace(other, clade_name=(None, name, None, None, None))
        assert list(compared([one, named], fold=True).folds) == [label]
    result = compared([from_nested([["a", "b"], "a, b (2 taxa)"])] * 2, fold=True)
    assert len(set(result.folded[0].taxa)) == 2


def test_a_folds_label_does_not_repeat_a_genus():
    result = compared("((Python_sebae,Python_regius),Boa);" * 2, fold=True, exact_names=True)
    assert [label.replace("_", " ") for label in result.folds] == ["Python regius, sebae (2 taxa)"]


def test_folding_takes_all_that_is_identical_and_hides_no_difference():
    for seed in range(30):
        rng = random.Random(seed)
        base = random_tree(rng, taxa(25), rng.choice([2, 3]))
        trees = [base, shuffled(rng, regrafted(rng, base, 2)), regrafted(rng, base, 1)]
        inside = [{c: {d for d in clades(t) if d <= c} for c in clades(t)[1:] if len(c) > 1} for t in trees]
        same = [c for c in inside[0] if all(other.get(c) == inside[0][c] for other in inside)]
        result = compared(trees, fold=True)
        assert {frozenset(fold.taxa) for fold in result.folds.values()} == {
            c for c in same if not any(c < d for d in same)
        }
        assert count_incompatible(result.folded) == count_incompatible(trees)
        assert distances(replace(result, trees=result.folded))[0].rooted_rf == distances(result)[0].rooted_rf
        assert result.folds.keys() == compared(trees[::-1], fold=True).folds.keys()
