"""One thing has one value and a true name, wherever it is shown."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import pytest

import phylolayers
from phylolayers._reading.writing import to_newick
from phylolayers._render.screen import picture
from phylolayers._report.cards import Cards
from phylolayers._trees.words import clade_names, support_value

from .pictures import case
from .reading.views import read


@pytest.mark.parametrize(
    "options", [{}, {"min_support": 60}, {"drop": ["t1", "t2"]}, {"contract_zero": False}]
)
def test_the_heat_map_has_the_distances_of_the_table(options):
    cells = []
    for trees in (trees for trees, own in map(case, range(1, 15)) if "links" not in own):
        text = "".join(map(to_newick, trees))
        survey = phylolayers.topologies(text, **options)
        at = {number: place for place, number in enumerate(survey["clustered"])}
        for each in phylolayers.draw(text, view="tanglegram", time_limit=0, **options).distances():
            if each.common_taxa > 3 and at.keys() >= set(each.trees):
                one, other = map(at.get, each.trees)
                cells.append((survey["rf"][one][other], each.normalised_rf))
    assert len(cells) > 15 and [a for a, _ in cells] == pytest.approx([b for _, b in cells], abs=1e-6)


def test_topologies_are_grouped_as_they_are_compared():
    text = "((((A,B)100,C)100,D)100,E,F); ((((A,B)30,C)30,D)100,E,F); ((((A,C)30,B)30,D)100,E,F);"
    assert phylolayers.topologies(text)["groups"] == [[1, 2], [3]]
    survey = phylolayers.topologies(text, min_support=70)
    assert (survey["groups"], survey["rf"]) == ([[2, 3], [1]], [[0, 0.5], [0.5, 0]])


def test_a_gene_has_its_name_and_its_own_number_beside_the_trees(tmp_path):
    (tmp_path / "species.nwk").write_text("(((a,b),c),(d,e),f);")
    (tmp_path / "loci.nwk").write_text("(((a,c),b),(d,e),f); ((a,(b)#H1),(#H1,c)); (((a,c),b),(d,e),f);")
    files = [tmp_path / "species.nwk", tmp_path / "loci.nwk"]
    phylolayers.draw(files, view="concordance").save(tmp_path / "a.json")
    drawing = phylolayers.draw(tmp_path / "a.json")
    branches, genes = (
        list(csv.DictReader(io.StringIO(drawing.table(name)))) for name in ("branches", "genes")
    )
    assert [(own["tree"], own["name"], own["file"], own["number in file"]) for own in genes] == [
        ("2", "loci 1", "loci.nwk", "1"),
        ("3", "loci 3", "loci.nwk", "3"),
    ]
    cells = [branches[0][f"rival 1 {part}"] for part in ("trees", "names", "numbers in file")]
    assert cells == ["2; 3", "loci 1; loci 3", "1; 3"]
    found = phylolayers.concordance(files)
    assert [(gene.number, gene.number_in_file) for gene in found.genes] == [(2, 1), (3, 3)]


def test_a_card_has_the_supports_of_the_picture():
    study = phylolayers.draw("(((a,b)0.6724,c)1,d);", "(((a,c)83.2/53,b)99.1/100,d);", supports=True)._study
    card = Cards(study.comparison, study.style, None).card(1)
    written = [support for grouping in card.groupings for _, support in grouping.trees]
    assert written == ["0.672", "83.2/53"] and set(written) <= {each.text for each in study.scene().supports}
    assert list(map(support_value, [0.9996, 99.96, 1.0, 100.0, 1000])) == [
        "0.9996",
        "99.96",
        "1",
        "100",
        "1000",
    ]


@pytest.mark.parametrize(
    "others",
    [
        "[&R](a,(b,(c,(d,(e,f))))); [&U](a,b,(c,d,(e,f)));",
        "[&U](e,f,(d,(c,(a,b)):9):1); [&U](a,b,(c,(d,(e,f))));",
        "[&U]((a,b),c,(d,(e,f)));" * 14 + "[&U]((a,c),b,(d,(e,f)));",
    ],
)
def test_the_reference_has_the_root_that_the_overlay_gives_it(others):
    def sides(view):
        study = phylolayers.draw("(d,(e,f),(c,(a,b)));", others, view=view)._study
        tree = study.comparison.trees[0]
        return {frozenset(tree.clade(node)) for node in tree.children[0]}

    assert sides("concordance") == sides("overlay")


@pytest.mark.parametrize("label", ["NODE_000012{}", "RESOLVED_1{}", "n{}", "Node{}", "xq-{}-7"])
def test_node_ids_name_no_clade(label):
    text = "((((a,b){},c){},(d,e){}){},(f,g){});".format(*map(label.format, range(5)))
    study = phylolayers.draw(
        text, text.replace("c", "x").replace("d", "c").replace("x)", "d)"), fold=True
    )._study
    assert study.comparison.folds and not any(label[:2] in row for row in study.layout.rows)
    assert [tree["cladeName"] for tree in picture(study.scene(), study.comparison)["trees"]] == [{}, {}]


def test_names_with_numbers_are_still_names():
    (tree,) = read("((((a,b)H3N2,c)20A,(d,e)Lineage_4)NODE_7,(f,g)Lineage_2);").trees
    assert sorted(clade_names(tree).values()) == ["20A", "H3N2", "Lineage_2", "Lineage_4"]
    assert clade_names(replace(tree, clade_name=(None,) * len(tree.parent))) == {}


def test_mrbayess_copy_of_its_consensus_is_no_tree_left_out():
    files = sorted((Path(__file__).parents[1] / "data/ml-and-bayes").iterdir())[:2]
    assert not phylolayers.draw(files)._study.scene().remarks
    assert phylolayers.draw([*files, files[0]], trees=[1, 2])._study.scene().remarks == [
        "2 of the 3 trees are drawn."
    ]
