from itertools import combinations
from random import Random

import numpy as np
import pytest

from phylolayers._layout.untangle.bound import least_energy
from phylolayers._layout.untangle.consecutive import common_order
from phylolayers._layout.untangle.couplings import Siblings, couple
from phylolayers._layout.untangle.links import LinkEnds, Tangle, count_crossings
from phylolayers._layout.untangle.polytomies import sort_polytomies
from phylolayers._layout.untangle.shape import Shape
from phylolayers._layout.untangle.spins import Glass, settle
from phylolayers._solvers.budget import Budget
from tests.rows.naive import planar_orders, tree_along
from tests.trees import from_nested, random_tree, regrafted, taxa


def shape_of(source):
    return Shape.of(source, {name: number for number, name in enumerate(taxa(len(source.taxa)))})


def test_crossings_are_counted_as_defined():
    rng = np.random.default_rng(1)
    for size in range(40):
        left, right = rng.integers(0, 1 + size // 2, (2, size))
        expected = sum(
            (left[i] - left[j]) * (right[i] - right[j]) < 0 for i, j in combinations(range(size), 2)
        )
        assert count_crossings(left, right) == expected


@pytest.mark.parametrize("widest", [2, 4, 30])
def test_the_energy_is_the_change_in_crossings(widest):
    random, rng = Random(2), np.random.default_rng(2)
    for _ in range(40):
        shapes = [shape_of(random_tree(random, taxa(random.randint(1, 25)), 7)) for _ in range(3)]
        sizes = [len(shape.taxa) for shape in shapes]
        links = [
            LinkEnds((a, b), rng.integers(0, sizes[a], 30), rng.integers(0, sizes[b], 30))
            for a, b in combinations(range(3), 2)
        ]
        tangle = Tangle(shapes, links, [np.zeros(size, dtype=bool) for size in sizes])
        drawing = [shape.places(rng.random(len(shape.parent))) for shape in shapes]
        trees = zip(shapes, drawing, tangle.held, strict=True)
        siblings = [
            Siblings(shape, places, held, widest, rng.random(len(held))) for shape, places, held in trees
        ]
        couplings = couple(tangle, drawing, siblings, 10**6, Budget())
        flips = np.zeros(couplings.glass.spins, dtype=bool)
        for each, spins in zip(siblings, couplings.spins, strict=True):
            rank = rng.random(len(each.fork))
            flips[spins] = rank[each.pairs[0]] > rank[each.pairs[1]]
        change = tangle.crossings(couplings.flipped(drawing, flips)) - tangle.crossings(drawing)
        assert couplings.glass.energy(flips) == change


def glasses(rng):
    for _ in range(60):
        spins, pairs = rng.integers(1, 11), rng.integers(0, 60)
        glass = Glass(spins, *rng.integers(0, spins, (2, pairs)), rng.integers(-6, 7, pairs))
        states = (np.arange(2**spins)[:, None] >> np.arange(spins)) & 1
        yield glass, int(((states[:, glass.one] ^ states[:, glass.other]) @ glass.weight).min())


def test_small_glasses_are_solved_and_proven():
    rng = np.random.default_rng(3)
    for glass, least in glasses(rng):
        assert least_energy(glass, Budget()) == least == glass.energy(settle(glass, 20, rng, Budget())[0])


@pytest.mark.parametrize(("limit", "value"), [("_WIDEST", 3), ("_MOST_PAIRS", 0)])
def test_a_bound_that_is_not_exact_is_still_a_bound(monkeypatch, limit, value):
    monkeypatch.setattr(f"phylolayers._layout.untangle.bound.{limit}", value)
    gaps = [least - least_energy(glass, Budget()) for glass, least in glasses(np.random.default_rng(4))]
    assert min(gaps) == 0 < max(gaps)


@pytest.mark.parametrize("size", [5, 40, 2_500])
def test_a_polytomy_is_sorted_around_its_held_children(size):
    rng = np.random.default_rng(size)
    shape, here, there = shape_of(from_nested(taxa(size))), np.arange(size), rng.permutation(size)
    free, _ = sort_polytomies(shape, here, [(here, there)], here < 0, rng, Budget())
    assert free.tolist() == there.tolist()
    places, _ = sort_polytomies(shape, here, [(here, there)], here < 4, rng, Budget())
    assert places[:4].tolist() == sorted(places[:4])
    assert count_crossings(places, there) <= count_crossings(here, there)


def test_a_common_order_is_found_just_where_one_exists():
    rng = Random(5)
    outcomes = set()
    for _ in range(400):
        names = taxa(rng.randint(2, 8))
        order = rng.sample(names, len(names))
        trees = [tree_along(rng, order, 3) for _ in range(rng.randint(1, 4))]
        trees.insert(rng.randrange(len(trees) + 1), regrafted(rng, trees.pop(), rng.randint(0, 2)))
        common = set.intersection(*(set(planar_orders(source)) for source in trees))
        listed = [name for name in rng.choice(sorted(common) or [names]) if rng.random() < 0.6]
        wish = np.array([listed.index(name) if name in listed else -1 for name in names])
        found = common_order([shape_of(source) for source in trees], wish, Budget())
        outcomes.add(found is None)
        assert (found is None) == (not common)
        if common:
            assert tuple(names[number] for number in found) in common
            assert [names[number] for number in found if names[number] in listed] == listed
    assert outcomes == {True, False}
