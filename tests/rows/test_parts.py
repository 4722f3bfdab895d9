from itertools import combinations, permutations
from random import Random

import numpy as np

from phylolayers._layout.rows.chain import Offers, heaviest_chain
from phylolayers._layout.rows.reordering import reordered
from phylolayers._layout.rows.sharing import Sharing
from phylolayers._layout.rows.supertree import supertree
from phylolayers._layout.untangle.shape import Shape, refined
from phylolayers._solvers.budget import Budget
from tests.rows.naive import is_planar, planar_orders, pruned, tree_along
from tests.trees import clades, random_tree, taxa


def numbered(names):
    return {name: number for number, name in enumerate(names)}


def chain_of(source, offered, gain, held, beam):
    shape = Shape.of(source, numbered(source.taxa))
    forks = refined(shape.depth[shape.gaps(shape.taxa)])
    leaf = np.array([source.taxa.index(taxon) for taxon in offered])
    gain = np.array(gain, dtype=float)
    return heaviest_chain(forks, Offers(leaf, gain, gain / 2, np.array(held)), beam, Budget())[0].tolist()


def test_the_chain_is_the_heaviest_of_all_rotations():
    rng = Random(1)
    for _ in range(120):
        source = random_tree(rng, taxa(rng.randint(1, 7)))
        offered = rng.choices(source.taxa, k=rng.randint(1, 11))
        gain = [rng.randint(1, 4) for _ in offered]
        most = 0
        for order in planar_orders(source):
            best = []
            for row, taxon in enumerate(offered):
                earlier = [
                    b for b, t in zip(best, offered, strict=False) if order.index(t) < order.index(taxon)
                ]
                best.append(gain[row] + max(earlier, default=0))
            most = max(most, *best)
        chain = chain_of(source, offered, gain, [False] * len(gain), 100)
        kept = [offered[row] for row in chain]
        assert is_planar(pruned(source, kept), kept)
        assert sum(gain[row] for row in chain) == most


def test_the_narrowest_beam_keeps_what_the_tree_holds():
    rng = Random(2)
    for _ in range(20):
        source = random_tree(rng, taxa(40))
        offered = [(taxon, True) for taxon in source.taxa if rng.random() < 0.5]
        holds = len(offered)
        for taxon in rng.choices(source.taxa, k=60):
            offered.insert(rng.randrange(len(offered)), (taxon, False))
        names, held = zip(*offered, strict=True)
        assert len(chain_of(source, names, [1] * len(names), held, 1)) >= holds


def test_shuffling_reaches_just_the_common_orders():
    rng, shuffler = Random(3), np.random.default_rng(3)
    for _ in range(12):
        names = taxa(5)
        trees = [tree_along(rng, names, 3) for _ in range(2)]
        shapes = [Shape.of(source, numbered(names)) for source in trees]
        pins = np.array(sorted(rng.sample(range(5), rng.choice([0, 2]))), dtype=np.int64)
        sharing, reached = Sharing(tuple(shape.taxa for shape in shapes), pins, 5), set()
        for _ in range(100):
            rows = reordered(shapes, sharing, shuffler).anchors[0]
            reached.add(tuple(names[taxon] for taxon in shapes[0].taxa[rows.argsort()]))
        common = set(planar_orders(trees[0])) & set(planar_orders(trees[1]))
        if len(pins):
            assert reached <= {
                order for order in common if order.index(names[pins[0]]) < order.index(names[pins[1]])
            }
        else:
            assert reached <= common
            assert len(reached) >= min(len(common), 20)


def triples(groups, names):
    return {
        (frozenset((a, b)), c)
        for a, b, c in permutations(names, 3)
        if any(a in group and b in group and c not in group for group in groups)
    }


def compatible(wanted, names):
    """Aho's algorithm, on triples."""
    groups = [{name} for name in names]
    for pair, outside in wanted:
        if pair <= names and outside in names:
            groups = [g for g in groups if not g & pair] + [set().union(*(g for g in groups if g & pair))]
    return len(names) == 1 or (len(groups) > 1 and all(compatible(wanted, group) for group in groups))


def test_a_supertree_is_found_just_where_one_exists():
    rng = Random(4)
    names = taxa(7)
    outcomes = set()
    for _ in range(200):
        trees = [random_tree(rng, rng.sample(names, rng.randint(1, 5)), 3) for _ in range(rng.randint(1, 4))]
        wanted = set().union(*(triples(clades(source), source.taxa) for source in trees))
        present = {taxon for source in trees for taxon in source.taxa}
        found = supertree([Shape.of(source, numbered(names)) for source in trees], len(names), Budget())
        assert (found is not None) == compatible(wanted, present)
        outcomes.add(found is not None)
        if found:
            groups = [
                {names[t] for t in found.taxa[a:b]} for a, b in zip(found.start, found.stop, strict=True)
            ]
            assert groups[0] == present
            assert all(one != other for one, other in combinations(groups, 2))
            assert wanted <= triples(groups, present)
    assert outcomes == {True, False}
