from itertools import combinations, count, pairwise, product
from random import Random

import pytest

from phylolayers._layout.untangle import untangle
from phylolayers._solvers.budget import Budget
from tests.rows.naive import is_planar, planar_orders, tree_along
from tests.trees import from_nested, ladder, less_resolved, random_tree, regrafted, shuffled, taxa, tree


def crossings(left, right, links):
    left, right = ({taxon: at for at, taxon in enumerate(order)} for order in (left, right))
    return sum((left[a] - left[c]) * (right[b] - right[d]) < 0 for (a, b), (c, d) in combinations(links, 2))


def by_name(trees):
    return [[(taxon, taxon) for taxon in a.taxa if taxon in set(b.taxa)] for a, b in pairwise(trees)]


def untangled(trees, links, **options):
    """The result, checked for all that must hold of any."""
    found = untangle(trees, links, **options)
    assert all(is_planar(source, order) for source, order in zip(trees, found.orders, strict=True))
    assert found.crossings == sum(map(crossings, found.orders, found.orders[1:], links))
    assert 0 <= found.lower_bound <= found.crossings
    return found


def fewest(choices, links):
    """The least crossings, given the orders that each tree may take."""
    best = dict.fromkeys(choices[0], 0)
    for orders, pairs in zip(choices[1:], links, strict=True):
        best = {
            order: min(so_far + crossings(left, order, pairs) for left, so_far in best.items())
            for order in orders
        }
    return min(best.values())


def small_chain(rng):
    trees = [
        random_tree(rng, taxa(rng.randint(1, 6)), rng.choice([2, 2, 4])) for _ in range(rng.randint(1, 3))
    ]
    every = [list(product(a.taxa, b.taxa)) for a, b in pairwise(trees)]
    return trees, [rng.sample(pairs, rng.randint(0, min(9, len(pairs)))) for pairs in every]


def test_small_chains_are_as_good_as_exhaustive_search():
    rng = Random(1)
    for _ in range(80):
        trees, links = small_chain(rng)
        assert untangled(trees, links).crossings == fewest([planar_orders(source) for source in trees], links)


def test_fixed_trees_stay_and_the_others_follow_them():
    rng = Random(2)
    for _ in range(60):
        trees, links = small_chain(rng)
        choices = [planar_orders(source) for source in trees]
        fixed = {index: rng.choice(orders) for index, orders in enumerate(choices) if rng.random() < 0.5}
        found = untangled(trees, links, fixed=fixed)
        assert all(found.orders[index] == order for index, order in fixed.items())
        assert found.crossings == fewest(
            [[fixed[i]] if i in fixed else c for i, c in enumerate(choices)], links
        )


def test_the_first_order_is_kept_as_nearly_as_possible_and_the_rest_is_free():
    rng = Random(3)
    for _ in range(50):
        trees = [random_tree(rng, taxa(6), rng.choice([2, 3])) for _ in range(2)]
        wish = tuple(rng.sample(taxa(6), rng.randint(1, 6)))
        found = untangled(trees, by_name(trees), first_order=wish)
        orders, own = planar_orders(trees[0]), [(taxon, taxon) for taxon in wish]
        assert crossings(found.orders[0], wish, own) == fewest([orders, [wish]], [own])
        alike = [order for order in orders if not crossings(order, found.orders[0], own)]
        assert found.crossings == fewest([alike, planar_orders(trees[1])], by_name(trees))


def test_related_binary_trees_are_proven():
    rng = Random(4)
    source = random_tree(rng, taxa(300))
    trees = [regrafted(rng, source, 40) for _ in range(3)]
    found = untangled(trees, by_name(trees))
    assert found.lower_bound == found.crossings > 0


def test_trees_with_a_common_order_have_no_crossing():
    rng = Random(5)
    order = rng.sample(taxa(300), 300)
    source = tree_along(rng, order)
    for trees in (
        [tree_along(rng, order, 9) for _ in range(3)],
        [less_resolved(rng, source, 0.8), less_resolved(rng, source, 0.8)],
        [from_nested(order), ladder(order), from_nested(order)],
    ):
        assert untangled([shuffled(rng, each) for each in trees], by_name(trees)).crossings == 0


@pytest.mark.parametrize("most", [0, 3_000, 12_000])
def test_too_many_couplings_give_a_drawing_but_no_false_bound(monkeypatch, most):
    rng = Random(6)
    source = random_tree(rng, taxa(150), 40)
    trees = [source, regrafted(rng, source, 30)]
    best = untangled(trees, by_name(trees))
    monkeypatch.setattr("phylolayers._layout.untangle._MOST_STEPS", most)
    found = untangled(trees, by_name(trees))
    assert found.lower_bound <= best.crossings
    assert found.crossings < crossings(sorted(source.taxa), trees[1].taxa, *by_name(trees)) / 2


def test_the_order_of_forks_and_links_changes_nothing():
    rng = Random(7)
    trees = [random_tree(rng, taxa(30), 4) for _ in range(2)]
    again = [shuffled(rng, source) for source in trees]
    assert untangled(trees, by_name(trees)) == untangled(again, by_name(again))


def test_links_that_share_an_end_do_not_cross():
    found = untangled([tree("(a,b)"), tree("(x,y)")], [list(product("ab", "xy"))])
    assert (found.crossings, found.lower_bound) == (1, 1)


@pytest.mark.parametrize("calls", [0, 4, 12, 60])
def test_a_spent_budget_still_gives_a_drawing(calls):
    rng = Random(8)
    trees = [random_tree(rng, taxa(120), 5) for _ in range(2)]
    asked = count()
    assert untangled(trees, by_name(trees), budget=Budget(stopped=lambda: next(asked) >= calls)).cut_short


@pytest.mark.parametrize(("name", "least"), [("mammals", 4), ("flu", 124), ("wol", 364)])
def test_real_pairs_are_proven(real_pair, name, least):
    trees = real_pair(name)
    found = untangled(trees, by_name(trees))
    assert found.crossings == found.lower_bound == least
