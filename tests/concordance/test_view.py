import random
from itertools import combinations

import dendropy
import pytest

import phylolayers
from phylolayers import InputError
from phylolayers._system.files import shipped

from ..trees import clades
from . import naive

YEASTS = [shipped("data") / "yeast-genes" / name for name in ("species-tree.nwk", "106-genes.nex")]
SPECIES = "((((a,b),c),d),((e,f),g),h);"
GENES = SPECIES + "((((a,c),b),d),((e,f),g),h);" * 2 + "((a,b,c,d),((e,f),g),h);" + "(((b,c),d),((e,f),g),h);"


def drawn(*sources, **options):
    return phylolayers.draw(*sources, view="concordance", **options)


def test_few_trees_get_a_cell_each_and_many_a_pie():
    first = min(drawn(SPECIES, GENES)._study.scene().pies, key=lambda pie: pie.id)
    said = [text.partition(": ")[2] for text, _ in first.lines[1:6]]
    assert said == ["has it", *["has a + c instead"] * 2, "leaves it unresolved", "lacks the taxa"]
    assert first.flag and not first.shares and len(first.colours) == 5 and len(set(first.colours)) == 4
    pies = drawn(SPECIES, GENES * 3)._study.scene().pies
    assert [(pie.id, pie.shares) for pie in pies if pie.flag] == [(1, (3, 6, 0, 0, 3, 3))]


def test_folding_hides_only_what_no_gene_disputes():
    assert drawn(SPECIES, GENES, fold=True).rows == ("a", "b", "c", "d", "e etc. (4 taxa)")
    assert drawn(SPECIES, GENES, only=["a", "c"]).rows == ("a", "b", "c")


@pytest.mark.parametrize("layers", ["clades", 3])
def test_a_fitted_tree_keeps_its_limit_and_each_mark_stays_on_its_clade(layers):
    for seed in range(10):
        rng = random.Random(seed)
        limit = rng.randint(4, 9)
        study = drawn(*naive.texts(*naive.case(rng, 0.1, True)), fit=limit, layers=layers)._study
        layout, folds, found = study.layout, study.comparison.folds, study.layout.found
        assert len(layout.rows) == min(limit, len(found.reference.taxa))
        for rows, number in zip(clades(layout.trees[0]), layout.branch_numbers, strict=True):
            taxa = {taxon for row in rows for taxon in (folds[row].taxa if row in folds else [row])}
            assert not number or taxa == set(found.reference.clade(found.branches[number - 1].node))
        if layers == "clades":
            hidden = [b for b in found.branches if b.disagreeing and b.number not in layout.branch_numbers]
            assert sum(fold.conflicts for fold in folds.values()) == len(hidden)


def test_the_most_disputed_branch_gets_rows_first():
    assert drawn(SPECIES, GENES, fit=5).rows[:4] == ("a", "b", "c", "d")


def test_grouped_rows_hold_one_value():
    table = [["taxon", "kind"], *zip("abcdefgh", "xxxyzzyy", strict=True)]
    for fit in (None, 4):
        comparison = drawn(SPECIES, GENES, table=table, group_by="kind", fit=fit)._study.comparison
        assert all(len({dict(table)[t] for t in fold.taxa}) == 1 for fold in comparison.folds.values())
        assert "x (3 taxa)" in comparison.folds


def test_marks_on_short_branches_are_a_row_apart():
    pies = drawn(*YEASTS, layers="lengths")._study.scene().pies
    assert len(pies) == 5 and all(abs(a.y - b.y) >= 1 for a, b in combinations(pies, 2))


@pytest.mark.parametrize(("missing", "polytomies"), [(0, False), (0.2, True)])
def test_a_rivals_tree_has_only_splits_that_all_its_genes_have(missing, polytomies):
    for seed in range(6):
        reference, genes = naive.case(random.Random(seed), missing, polytomies)
        study = drawn(*naive.texts(reference, genes), branch=1)._study
        found, every = study.view.found(study), frozenset(reference.taxa)
        first, *others = study.comparison.trees
        assert set(clades(first)) <= set(clades(found.reference))
        assert frozenset(found.reference.clade(found.branches[0].node)) in clades(first)
        for tree, rival in zip(others, found.branches[0].main_rivals, strict=True):
            assert tree.name.endswith(f": {len(rival.genes)} of 12 genes")
            assert frozenset(found.clade(rival)) in clades(tree)
            behind = [naive.sides(genes[number - 2], every) for number in rival.genes]
            assert set(tree.taxa) == set().union(*(own for own, _ in behind))
            assert all(clade & own in has for clade in clades(tree) for own, has in behind)


def test_a_branch_without_rivals_has_no_panel():
    with pytest.raises(InputError, match="No gene contradicts branch 2"):
        drawn(SPECIES, GENES, branch=2)
    with pytest.raises(InputError, match="no branch 6"):
        drawn(SPECIES, GENES, branch=6)


@pytest.mark.parametrize("options", [{"fit": 5, "layers": "lengths"}, {"branch": 1, "root_order": [2, 1, 3]}])
def test_a_saved_drawing_reopens_whole(tmp_path, options):
    drawing = drawn(*YEASTS, **options)
    drawing.save(tmp_path / "saved.json")
    again = phylolayers.draw(tmp_path / "saved.json")
    assert (again.caption(), again.rows) == (drawing.caption(), drawing.rows)
    assert again._study.view.found(again._study).branches[0].concordant == 53
    for kind in ("svg", "csv", "nex", "nwk"):
        drawing.save(tmp_path / f"one.{kind}")
        again.save(tmp_path / f"two.{kind}")
        assert (tmp_path / f"one.{kind}").read_bytes() == (tmp_path / f"two.{kind}").read_bytes()


@pytest.mark.parametrize(
    "reference",
    ["(((a,b),c),(d,e),f);", "(((a,b):2,c):3,(d,e):4,f);", "(((a:1,b:1):2,c:1):3,(d:1,e:1):4,f:1);"],
)
def test_the_annotated_tree_has_each_count_on_its_clade_and_a_length_on_every_branch(reference, tmp_path):
    genes = "(((a,b),c),(d,e),f); (((a,c),b),(d,e),f); (((a,c),d),(b,e),f); (((a,b),c),(d,e),f);"
    phylolayers.concordance(reference, genes, outgroup="f").save(tmp_path / "tree.nex")
    tree = dendropy.Tree.get(path=tmp_path / "tree.nex", schema="nexus", extract_comment_metadata=True)
    counts = {
        "".join(sorted(leaf.taxon.label for leaf in node.leaf_iter())): int(count)
        for node in tree
        if (count := node.annotations.get_value("concordant"))
    }
    assert counts == {"ab": 2, "abc": 3, "de": 3}
    assert all(node.edge_length is not None for node in tree if node.parent_node)


def test_a_rival_whose_genes_are_behind_a_commoner_one_is_not_drawn():
    first, second, *_ = phylolayers.concordance(*YEASTS).branches[0].rivals
    assert (len(first.genes), len(second.genes)) == (36, 15) and set(second.genes) < set(first.genes)
    names = sorted(tree.name.partition(": ")[2] for tree in drawn(*YEASTS, branch=1)._study.layout.trees)
    assert names == ["13 of 106 genes", "36 of 106 genes", "53 of 106 genes"]


@pytest.mark.parametrize("reference", [2, 108])
def test_a_species_tree_that_is_counted_as_a_gene_gets_a_warning_with_a_remedy(reference):
    assert not phylolayers.concordance(*YEASTS, reference=1).warnings
    found = phylolayers.concordance(*YEASTS, reference=reference)
    (warning,) = found.warnings
    assert "The genes include tree 1 (" in warning and "species-tree.nwk" in warning
    mended = phylolayers.concordance(*YEASTS, reference=reference, **warning.remedies[0].changes)
    assert not mended.warnings and len(mended.genes) == len(found.genes) - 1


def test_words_on_rivals_use_the_names_that_are_shown(tmp_path):
    (tmp_path / "names.csv").write_text("tip,species\na,Ant\nb,Bee\nc,Cat\n")
    named = {"table": tmp_path / "names.csv", "names_from": "species"}
    rivals = drawn(SPECIES, GENES, branch=1, **named)
    assert rivals.headline() == "1 of 5 genes has Ant + Bee; 2 have Ant + Cat"
    assert "branch Ant + Bee" in rivals.caption() and "Ant + Cat (2)" in rivals.caption()
    assert "Ant + Cat: 2 of 5 genes" in rivals._study.scene().texts()
    first = min(drawn(SPECIES, GENES * 3, **named)._study.scene().pies, key=lambda pie: pie.id)
    assert first.lines[0][0] == "Branch 1: Ant + Bee"
    assert "outgroup Ant and Bee." in drawn(SPECIES, GENES, outgroup=["a", "b"], **named).caption()


def test_the_caption_names_only_slices_that_there_are():
    assert "leave it unresolved, or lack the taxa" in drawn(SPECIES, GENES * 3).caption()
    assert "genes that have the branch." in drawn(SPECIES, SPECIES * 15).caption()


def test_the_numbers_of_a_folded_row_follow_its_name():
    scene = drawn(SPECIES, GENES * 3, fold_clades=[("e", "f")])._study.scene()
    assert [[text for text, _ in name.tags] for name in scene.names if name.tags] == [["15/0"]]
    assert "15/0" not in [pie.text for pie in scene.pies if pie.y % 1 == 0]
