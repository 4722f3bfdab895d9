import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from phylolayers._clades.surgery import Root, contracted, midpoint, pruned, rerooted, root_children
from tests.compare.naive import forks, measured, path_lengths, read, splits
from tests.trees import clades, ladder, random_tree, taxa


def samples(count):
    for seed in range(count):
        rng = random.Random(seed)
        yield rng, measured(rng, random_tree(rng, taxa(rng.randint(3, 11)), rng.choice([2, 4])))


def depths(tree):
    depth = [0.0]
    for parent, length in zip(tree.parent[1:], tree.length[1:], strict=True):
        depth.append(depth[parent] + length)
    return {taxon: at for taxon, at in zip(tree.taxon, depth, strict=True) if taxon}


def test_rerooting_keeps_splits_supports_and_path_lengths():
    for _, tree in samples(40):
        for node in range(1, len(tree.parent)):
            for up in [0.25] if tree.taxon[node] else [0.25, None]:
                result = rerooted(tree, Root(node, up))
                assert splits(result) == splits(tree)
                assert path_lengths(result) == pytest.approx(path_lengths(tree))
                assert all(len(children) != 1 for children in result.children)
                assert not any(s for s, taxon in zip(result.support, result.taxon, strict=True) if taxon)
                below = [tree.clade(child) for child in (tree.children[node] if up is None else [node])]
                tops = [set(result.clade(child)) for child in root_children(result)]
                assert tops[:-1] == list(map(set, below))


def test_surgery_invents_no_length_and_no_support():
    tree = random_tree(random.Random(0), taxa(12))
    for result in (rerooted(tree, Root(7, 0.5)), pruned(tree, set(taxa(5)))):
        assert {*result.length, *result.support} == {None}


def test_the_larger_of_two_root_supports_stays():
    (tree,) = read("(((a,b)50,c)70,(d,e)90);")
    result = rerooted(tree, Root(tree.taxon.index("a"), 0.5))
    assert dict(zip(clades(result), result.support, strict=True))[frozenset("de")] == 90


def test_clades_that_rerooting_breaks_lose_their_names():
    (tree,) = read("(((a,b),c),(d,e));")
    tree = replace(tree, clade_name=tuple(map({1: "Outer", 2: "Inner", 6: "Other"}.get, range(9))))
    result = rerooted(tree, Root(tree.taxon.index("c"), 0.5))
    named = {name: set(result.clade(node)) for node, name in enumerate(result.clade_name) if name}
    assert named == {"Inner": set("ab"), "Other": set("de")}


def test_pruning_keeps_order_path_lengths_and_the_larger_support():
    for rng, tree in samples(200):
        kept = set(rng.sample(tree.taxa, rng.randint(2, len(tree.taxa))))
        result = pruned(tree, kept)
        assert result.taxa == tuple(taxon for taxon in tree.taxa if taxon in kept)
        assert sorted(clades(result), key=sorted) == sorted(
            {c & kept for c in clades(tree) if c & kept}, key=sorted
        )
        assert path_lengths(result) == {
            ends: d for ends, d in path_lengths(tree).items() if kept >= set(ends)
        }
        for clade, support in list(zip(clades(result), result.support, strict=True))[1:]:
            merged = [s for c, s in zip(clades(tree), tree.support, strict=True) if c & kept == clade and s]
            assert support == (max(merged, default=None) if len(clade) > 1 else None)


def test_pruning_an_unrooted_tree_joins_the_branches_at_its_base():
    (tree,) = read("((a,b)70,(c,d)90,e);")
    assert list(splits(pruned(tree, set("abcd"))).values()) == [{90}]


def test_midpoint_is_halfway_along_the_longest_path():
    for _, tree in samples(200):
        result = rerooted(tree, midpoint(tree))
        assert max(depths(result).values()) == pytest.approx(max(path_lengths(tree).values()) / 2)


def test_contracting_keeps_the_root_the_leaves_and_their_depths():
    (tree,) = read("(((a:1,b:2):3,c:4):5,(d:6,e:7):8);")
    result = contracted(tree, [node == tree.parent[-1] for node in range(len(tree.parent))])
    assert forks(result) == {"de"}
    assert depths(result) == depths(tree)


def test_deep_trees_need_no_recursion():
    tree = measured(random.Random(0), ladder(taxa(1500)))
    assert len(rerooted(tree, midpoint(tree)).taxa) == 1500
    assert len(pruned(tree, set(taxa(1500)[::2])).parent) == 1499


def test_ete3_is_not_loaded_for_trees_that_need_no_surgery():
    script = (
        "import sys; from tests.compare.naive import compared;"
        "compared('(o,(a,b),(c,d));(o,(a,c),(b,d));', fold=True, min_support=50);"
        "sys.exit('ete3' in sys.modules)"
    )
    root = Path(__file__).parents[2]
    assert subprocess.run([sys.executable, "-c", script], cwd=root, check=False).returncode == 0
