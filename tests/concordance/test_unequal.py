import random
from math import comb
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import false_discovery_control

from phylolayers import concordance, draw
from phylolayers._findings.concordance.unequal import binomial_p, block_p, corrected
from phylolayers._messages.findings import Asked, Sides

YEASTS = [
    Path(__file__).parents[2] / "data/yeast-genes" / name for name in ("species-tree.nwk", "106-genes.nex")
]
AB, AC, BC = "((a,b),c,d);", "((a,c),b,d);", "((b,c),a,d);"


@pytest.mark.parametrize(
    ("one", "other"), [(1, 0), (5, 5), (6, 0), (36, 13), (20, 21), (1467, 1355), (900, 3)]
)
def test_the_binomial_test_is_exact(one, other):
    total = one + other
    as_rare = sum(ways for k in range(total + 1) if (ways := comb(total, k)) <= comb(total, one))
    assert binomial_p(one, other) == pytest.approx(as_rare / 2**total, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(10))
def test_the_correction_is_benjamini_and_hochbergs(seed):
    rng = random.Random(seed)
    values = [rng.random() ** 4 for _ in range(20)]
    none, *tests = corrected([None, *values])
    assert none is None and [own.unequal for own in tests] == list(false_discovery_control(values) <= 0.05)


def test_runs_of_windows_are_not_taken_for_independent_genes():
    rng = np.random.default_rng(0)
    cases = [np.repeat(rng.integers(0, 3, 100), 25) for _ in range(200)]
    naive = sum(binomial_p((own == 1).sum(), (own == 2).sum()) < 0.05 for own in cases)
    assert naive > 100 and sum(block_p(own == 1, own == 2) < 0.05 for own in cases) < 20
    uneven = np.repeat(rng.choice(3, 100, p=[0.3, 0.6, 0.1]), 25)
    assert block_p(uneven == 1, uneven == 2) < 0.001 and block_p(uneven[:99] == 1, uneven[:99] == 2) is None


@pytest.mark.parametrize("by_table", [False, True])
def test_blocks_of_windows_follow_the_genome_and_not_the_files(by_table, tmp_path):
    trees = [AC] * 60 + [AB] * 310 + [BC] * 30
    rows = [(f"chr{at // 200}", at % 200 * 10 + 1, at % 200 * 10 + 10, own) for at, own in enumerate(trees)]
    random.Random(0).shuffle(rows)
    text = "\n".join(row[3] if by_table else "{}:{}-{} {}".format(*row) for row in rows)
    table = {"positions": [row[:3] for row in rows]} if by_table else {}
    (branch,) = concordance(AB, text, **table).branches
    assert branch.unequal_p == block_p(np.array(trees) == AC, np.array(trees) == BC) > 0.3
    draw(AB, text, view="concordance", **table).save(tmp_path / "saved.json")
    found = draw(tmp_path / "saved.json")._study.layout.found
    assert found.balance(found.branches[0]).p == branch.unequal_p


def test_the_headline_of_a_single_branch():
    said = draw(AB, AB * 2 + AC * 3, view="concordance", kind="genes").headline()
    assert said == "The only inner branch is in 2 of 5 genes; a rival is commoner"
    said = draw(AB, AB * 2 + AC + "(a,b,c);", view="concordance", kind="genes").headline()
    assert said == "The only inner branch is in 2 of 3 genes with the taxa to tell; no rival is commoner"


def test_the_yeasts_have_one_branch_with_unequal_rivals():
    first, *others = concordance(YEASTS).branches
    assert (first.alternatives, round(first.unequal_p, 4), first.unequal) == ((36, 13), 0.0014, True)
    assert all(own.unequal is own.unequal_p is None for own in others if own.alternatives == (0, 0))
    drawing = draw(YEASTS, view="concordance")
    marked = {pie.id for pie in drawing._study.scene().pies if pie.text.endswith("*")}
    assert marked == {own.number for own in (first, *others) if own.unequal}
    assert "exact binomial test" in drawing.caption() and "introgression" not in drawing.caption()


def test_a_sample_gets_no_test_and_has_shares_of_trees():
    trees = AB * 30 + AC * 20
    assert concordance(AB, trees, kind="genes").branches[0].unequal
    assert concordance(AB, trees, kind="sample").branches[0].unequal_p is None
    drawing = draw(AB, trees, view="concordance", kind="sample", branch=1)
    assert drawing.headline() == "60% of 50 trees have a + b; 40% have a + c"
    assert "gene" not in drawing.caption().lower()


def test_a_rival_has_one_colour_in_its_slice_on_its_card_and_in_its_overlay():
    genes = AB * 30 + BC * 20 + AC * 2
    whole, rivals = (draw(AB, genes, view="concordance", branch=n)._study for n in (None, 1))
    (card,) = whole.view.findings(whole, Asked()).entries
    (small,) = (line for line in card.lines if isinstance(line, Sides))
    labels = [label for label, _ in small.parts]
    shown = [(sorted(labels[at] for at in side.shape[0]), *side.trees[0][:2]) for side in small.sides]
    slices = whole.scene().pies[0].colours
    assert shown == [
        (["a", "b"], "30 genes", slices[0]),
        (["b", "c"], "20 genes", slices[1]),
        (["a", "c"], "2 genes", slices[2]),
    ]
    assert {own.number: own.colour for own in rivals.scene().trees} == dict(enumerate(slices[:3], 1))
    assert "20 genes against 2" in card.lines[-1] and "only one possible cause" in card.lines[-1]
