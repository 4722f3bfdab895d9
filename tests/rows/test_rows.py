from itertools import combinations, count
from random import Random

import pytest

from phylolayers._layout.rows import arrange_rows
from phylolayers._solvers.budget import Budget
from tests.rows.naive import in_common, is_planar, moved, orders_of, planar_orders, pruned, tree_along
from tests.trees import from_nested, ladder, less_resolved, random_tree, shuffled, taxa, tree


def arranged(trees, leaf_order=(), **options):
    """The rows, checked for all that must hold of any."""
    rows = arrange_rows(trees, leaf_order, **options)
    for source, row_of, order in zip(trees, rows.row_of, orders_of(rows), strict=True):
        assert is_planar(source, order)
        assert all(rows.taxa[row] == taxon for taxon, row in row_of.items())
    assert {row for row_of in rows.row_of for row in row_of.values()} == set(range(len(rows.taxa)))
    kept = [taxon for taxon in leaf_order if taxon not in rows.displaced]
    assert [taxon for taxon in rows.taxa if taxon in set(kept)] == kept
    return rows


def some(rng, names, least=1):
    return rng.sample(names, rng.randint(least, len(names)))


def test_two_trees_move_as_few_taxa_as_exhaustive_search():
    rng = Random(1)
    for _ in range(40):
        names = taxa(rng.randint(5, 8))
        one, other = (random_tree(rng, some(rng, names, len(names) - 1), rng.choice([2, 3])) for _ in "ab")
        kept = max(in_common(a, b) for a in planar_orders(one) for b in planar_orders(other))
        assert len(moved(arranged([one, other]))) == len(set(one.taxa) & set(other.taxa)) - kept


def fewest_dropped(names, choices):
    """The fewest taxa without which one order is among each of the `choices`."""

    def agree(dropped):
        left = [{tuple(t for t in order if t not in dropped) for order in orders} for orders in choices]
        return set.intersection(*left)

    return next(size for size in count() if any(map(agree, combinations(names, size))))


def test_several_trees_move_as_few_taxa_as_exhaustive_search():
    rng = Random(2)
    for _ in range(20):
        names = taxa(rng.randint(4, 7))
        trees = [random_tree(rng, names, rng.choice([2, 3])) for _ in range(rng.randint(3, 4))]
        assert len(moved(arranged(trees))) == fewest_dropped(names, [planar_orders(each) for each in trees])


def test_as_few_taxa_are_displaced_as_by_exhaustive_search():
    rng = Random(3)
    for _ in range(30):
        names = taxa(rng.randint(4, 7))
        trees = [random_tree(rng, names, rng.choice([2, 3])) for _ in range(rng.randint(1, 3))]
        order = some(rng, names, 3)
        choices = [[order], *(planar_orders(pruned(source, order)) for source in trees)]
        assert len(arranged(trees, order).displaced) == fewest_dropped(order, choices)


def test_the_three_balanced_trees_on_four_taxa_move_two():
    rows = arranged([tree("((a,b),(c,d))"), tree("((a,c),(b,d))"), tree("((a,d),(b,c))")])
    assert len(moved(rows)) == 2


@pytest.mark.parametrize("size", [3, 12, 300])
@pytest.mark.parametrize("shape", ["binary", "polytomies", "ladder"])
def test_versions_of_one_tree_move_nothing(size, shape):
    rng = Random(size)
    names = taxa(size)
    for _ in range(1 + 60 // size):
        source = (
            ladder(rng.sample(names, size))
            if shape == "ladder"
            else random_tree(rng, names, 2 if shape == "binary" else 6)
        )
        copies = [pruned(source, set(rng.sample(names, 1 + size // 2))) for _ in range(6)]
        for trees in (
            [source, source],
            [less_resolved(rng, source), source, less_resolved(rng, source)],
            [less_resolved(rng, source) for _ in range(4)],
            copies,
            [less_resolved(rng, copy) for copy in copies],
        ):
            assert not moved(arranged([shuffled(rng, each) for each in trees]))


def test_a_common_order_is_found_for_trees_that_conflict():
    rng = Random(4)
    for size, trees in [(8, 3), (30, 12), (400, 2), (400, 5)] * 3:
        order = rng.sample(taxa(size), size)
        assert not moved(arranged([tree_along(rng, order, rng.choice([2, 5])) for _ in range(trees)]))


def test_a_common_order_is_found_with_missing_taxa():
    rng = Random(5)
    for size, trees in [(10, 3), (30, 4), (200, 2), (100, 5)] * 2:
        order = rng.sample(taxa(size), size)
        parts = [[taxon for taxon in order if rng.random() < 0.8] for _ in range(trees)]
        assert not moved(arranged([tree_along(rng, part, 3) for part in parts]))


@pytest.mark.parametrize("share", [1.0, 0.3])
def test_an_order_that_the_trees_allow_is_kept(share):
    rng = Random(6)
    for size, trees in [(6, 1), (40, 1), (40, 2), (150, 4)] * 2:
        order = rng.sample(taxa(size), size)
        wish = [taxon for taxon in order if rng.random() < share]
        rows = arranged([tree_along(rng, order, 6) for _ in range(trees)], wish)
        assert not rows.displaced
        assert not moved(rows)


def test_an_order_is_kept_even_at_the_cost_of_a_moved_taxon():
    trees = [tree("((a,x),b,c)"), tree("(a,b,(c,x))")]
    assert not moved(arranged(trees))
    rows = arranged(trees, ["a", "b", "c"])
    assert (rows.displaced, moved(rows)) == ((), {"x"})


def test_agreeing_trees_displace_together_and_move_nothing():
    rng = Random(7)
    source = random_tree(rng, taxa(40))
    order = list(source.taxa)
    order.insert(30, order.pop(3))
    rows = arranged([less_resolved(rng, source), source], order)
    assert (rows.displaced, moved(rows)) == ((order[30],), set())


def test_the_order_of_forks_and_of_trees_changes_nothing():
    rng = Random(8)
    trees = [random_tree(rng, some(rng, taxa(16), 13), 3) for _ in range(3)]
    rows, again = arranged(trees), arranged([shuffled(rng, source) for source in reversed(trees)])
    assert (again.taxa, again.row_of[::-1]) == (rows.taxa, rows.row_of)


def test_smaller_clades_are_on_top():
    assert arranged([tree("(((a,b),c),d)")]).taxa[:2] == ("d", "c")
    rows = arranged([tree("((((a,b),c),(e,f)),d)"), tree("(((a,b),c),d)")])
    assert [set(rows.taxa[a:b]) for a, b in [(0, 1), (1, 3), (3, 4)]] == [{"d"}, {"e", "f"}, {"c"}]


def test_a_moved_clade_stays_together():
    def with_clade_in(name):
        parts = {key: [[f"{key}1", f"{key}2"], [f"{key}3", f"{key}4"]] for key in "abcd"}
        parts[name][0] = [parts[name][0], ["x", "y"]]
        return from_nested([[parts["a"], parts["b"]], [parts["c"], parts["d"]]])

    rows = arranged([with_clade_in(name) for name in "acb"])
    assert moved(rows) == {"x", "y"}
    assert all(abs(row_of["x"] - row_of["y"]) == 1 for row_of in rows.row_of)


def test_single_leaves_and_disjoint_trees():
    assert arranged([from_nested("a")], ["a"]).taxa == ("a",)
    assert arranged([from_nested("a"), from_nested("a"), tree("(a,b)")]).row_of[0].keys() == {"a"}
    assert len(arranged([tree("(a,(b,c))"), tree("(d,(e,f))"), from_nested("g")], ["g", "f", "a"]).taxa) == 7


def test_any_trees_give_valid_rows():
    rng = Random(9)
    for _ in range(25):
        names = taxa(rng.randint(1, 14))
        trees = [random_tree(rng, some(rng, names), rng.choice([2, 4, 14])) for _ in range(rng.randint(1, 5))]
        present = sorted({taxon for source in trees for taxon in source.taxa})
        assert not arranged(trees, some(rng, present, 0)).cut_short


def test_a_wide_polytomy_follows_the_other_tree():
    rng = Random(10)
    names = taxa(500)
    order = rng.sample(names, len(names))
    wide = from_nested([[order[0], order[250], order[-1]], *order[1:250], *order[251:-1]])
    assert len(moved(arranged([wide, tree_along(rng, order)]))) <= 2


@pytest.mark.parametrize("calls", [0, 3, 40, 400])
def test_a_spent_budget_still_gives_valid_rows(calls):
    rng = Random(11)
    trees = [random_tree(rng, taxa(80), 3) for _ in range(3)]
    asked = count()
    assert arranged(trees, taxa(9), budget=Budget(stopped=lambda: next(asked) >= calls)).cut_short


def test_without_time_for_the_program_a_tree_still_follows_the_other():
    names = taxa(1_500)
    trees = [ladder(names), ladder([*names[:100], *names[101:900], names[100], *names[900:]])]
    assert len(moved(arrange_rows(trees, budget=Budget(deadline=0)))) <= 1


def test_unrelated_trees_do_as_well_as_alternating_the_exact_program():
    rng = Random(1)
    trees = [random_tree(rng, taxa(200)) for _ in "ab"]
    assert len(moved(arranged(trees))) <= 154  # the best of three starts of that method


@pytest.mark.parametrize(("name", "most"), [("mammals", 3), ("flu", 3), ("wol", 40)])
def test_real_pairs(real_pair, name, most):
    assert len(moved(arranged(real_pair(name)))) <= most
