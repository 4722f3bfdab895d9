from itertools import combinations, pairwise

import pytest

from phylolayers._messages.findings import Asked

from ..drawings import document, drawn, related_trees
from ..trees import clades


@pytest.mark.parametrize("seed", range(6))
def test_a_chain_keeps_its_trees_planar_and_counts_its_links(seed):
    trees = related_trees(seed, count=3, missing=seed % 2)
    layout = document(drawn(*trees, view="tanglegram", root_order=[2, 3, 1]))
    orders = layout["orders"]
    for order, tree in zip(orders, [trees[1], trees[2], trees[0]], strict=True):
        assert sorted(order) == sorted(tree.taxa)
        for clade in clades(tree):
            ranks = [order.index(taxon) for taxon in clade]
            assert max(ranks) - min(ranks) == len(clade) - 1
    assert layout["link_crossings"] == sum(
        right.index(a) > right.index(b)
        for left, right in pairwise(orders)
        for a, b in combinations([taxon for taxon in left if taxon in right], 2)
    )


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_hosts_and_parasites_are_joined_by_links(order):
    links = [("h1", "p3"), ("h2", "p2"), ("h3", "p1"), ("h3", "p4")]
    drawing = drawn("((h1,h2),h3);", "((p1,p4),(p2,p3));", links=links, root_order=order)
    assert (drawing.crossings, drawing.optimal) == (0, True)
    assert "4 links" in drawing.summary()


def test_a_rotation_that_costs_crossings_is_not_called_optimal():
    trees = ("((a,b),(c,d));", "((a,b),(c,d));")
    drawing = drawn(*trees, view="tanglegram", rotate=[(1, "a", "b"), (2, "c", "d")])
    assert (drawing.crossings, drawing.optimal) == (2, False)


def test_linked_trees_say_which_taxa_have_no_link_or_several():
    links = [("h1", "p3"), ("h3", "p1"), ("h3", "p4")]
    study = drawn("((h1,h2),h3);", "((p1,p4),p3);", links=links)._study
    assert study.headline == "3 links join 2 of the 3 taxa of tree 1 to the 3 taxa of tree 2"
    assert [(own.title, *own.lines) for own in study.view.findings(study, Asked()).entries] == [
        ("Without a link in tree 1", "h2"),
        ("h3 has 2 links", "p1 and p4"),
    ]


@pytest.mark.parametrize(
    ("stem", "inner", "columns"), [("", "d", 3), ("x" * 40, "d", 2), ("x" * 40, "(d,e)", 3)]
)
def test_long_names_stand_beside_an_inner_tree_only_if_it_has_a_taxon_of_its_own(stem, inner, columns):
    trees = [f"(({stem}a,b),(c,{own}));" for own in ("d", inner, "d")]
    scene = drawn(*trees, view="tanglegram")._study.scene()
    assert sum(name.text == "b" for name in scene.names) == columns
