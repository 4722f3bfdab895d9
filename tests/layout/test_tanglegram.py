from itertools import combinations, pairwise

import pytest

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
