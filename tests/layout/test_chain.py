"""The chain of many trees, the likeness of trees, and its matrix."""

import csv
import random
import re
from dataclasses import replace
from itertools import combinations, pairwise, permutations
from pathlib import Path

import numpy as np
import pytest

import phylolayers
from phylolayers._exchange import saved
from phylolayers._findings import paths
from phylolayers._findings.likeness import PATHS, Likeness
from phylolayers._findings.lineages import lineages
from phylolayers._findings.strains import are_of_strains
from phylolayers._messages.findings import Asked
from phylolayers._reading.trees import read_bytes

from ..drawings import document, drawn
from ..trees import from_nested, random_tree, taxa

DATA = Path(__file__).parents[2] / "data"
CHAIN = {"view": "tanglegram", "names": False}


def measured(rng, tree, scale=1.0):
    return replace(tree, length=(None, *(scale * rng.uniform(0.1, 1) for _ in tree.parent[1:])))


def segments(count=40, scale=0.001):
    """Five trees, of which the first, the third and the fifth have one history."""
    rng = random.Random(3)
    one, two, three = (measured(rng, random_tree(rng, taxa(count)), scale) for _ in range(3))

    def near(tree):
        return replace(tree, length=tuple(own and own * rng.uniform(0.8, 1.2) for own in tree.length))

    return [near(one), two, near(one), three, near(one)]


def path_length(tree, a, b):
    def above(taxon):
        nodes = [tree.leaf_of[taxon]]
        while nodes[-1]:
            nodes.append(tree.parent[nodes[-1]])
        return set(nodes)

    return sum(tree.length[node] for node in above(a) ^ above(b))


def naive_correlation(one, other):
    pairs = list(combinations(sorted(set(one.taxa) & set(other.taxa)), 2))
    return np.corrcoef([[path_length(tree, *pair) for pair in pairs] for tree in (one, other)])[0, 1]


@pytest.mark.parametrize("seed", range(8))
def test_the_correlation_is_that_of_all_paths_between_common_taxa(seed):
    rng = random.Random(seed)
    trees = [measured(rng, random_tree(rng, rng.sample(taxa(20), rng.choice([15, 20])), 4)) for _ in range(4)]
    for pair in document(drawn(*trees, rooting="midpoint", **CHAIN))["distances"]:
        one, other = (trees[number - 1] for number in pair["trees"])
        assert pair["path_correlation"] == pytest.approx(naive_correlation(one, other), abs=1e-5)


@pytest.mark.parametrize("other", ["((a,c),(b,d));", "((a,c):2,(b,d):1);", "(a:1,b:1,c:1,d:1);"])
def test_there_is_no_correlation_without_lengths_at_the_tips_or_with_equal_paths(other):
    drawing = drawn("((a:1,b:2):1,(c:1,d:3):1);", other)
    assert document(drawing)["distances"][0]["path_correlation"] is None
    assert next(csv.DictReader(drawing.table("distances").splitlines()))["path_correlation"] == ""


def test_a_sample_of_pairs_is_seeded_and_near_the_whole(monkeypatch):
    trees = segments(300)[:3]
    whole = paths.path_correlations(trees)
    monkeypatch.setattr(paths, "ALL_PAIRS_UP_TO", 100)
    monkeypatch.setattr(paths, "_SAMPLE", 20_000)
    sampled = paths.path_correlations(trees)
    assert sampled == paths.path_correlations(trees) != whole
    assert sampled == pytest.approx(whole, abs=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_groups_stand_out_by_their_definition_and_the_order_is_the_best_that_keeps_them(seed):
    rng = np.random.default_rng(seed)
    places = rng.random((3, 2))[rng.integers(3, size=6)] + rng.random((6, 2)) * 0.2
    values = 1 - np.linalg.norm(places[:, None] - places, axis=2)
    found = Likeness(PATHS, values)

    def stands_out(group):
        inside = max(1 - values[pair] for pair in combinations(group, 2))
        outside = min(1 - values[a, b] for a in group for b in range(6) if b not in group)
        return inside <= 0.5 and outside >= max(2 * inside, inside + 0.05)

    every = [set(own) for size in range(2, 6) for own in combinations(range(6), size) if stands_out(own)]
    assert sorted(found.groups) == sorted(sorted(own) for own in every if not any(own < b for b in every))

    def worth(order):
        together = all(np.ptp([order.index(at) for at in own]) < len(own) for own in found.groups)
        return sum(values[pair] for pair in pairwise(order)) if together else -np.inf

    assert worth(found.order) == pytest.approx(max(map(worth, permutations(range(6)))))


def test_the_headline_names_the_trees_that_go_together_or_says_that_none_do():
    trees = segments()
    drawing = drawn(*trees, **CHAIN, tree_names=dict(enumerate("ABCDE", 1)))
    named, _, rest = drawing.headline().partition(" are most alike ")
    assert set(named) & set("ABCDE") == set("ACE") and rest.startswith("(correlation of path lengths 0.9")
    assert set(drawing.root_order[:3]) == {1, 3, 5}
    assert drawing._study.view.findings(drawing._study, Asked()).entries[0].opens.changes["trees"] == [
        1,
        3,
        5,
    ]
    assert drawn(*trees[::2], **CHAIN).headline().startswith("All 3 trees are much alike")
    assert drawn(*trees[:2], trees[3], **CHAIN).headline().startswith("No trees stand out")
    bare = [replace(trees[0], length=(None,) * len(trees[0].parent)), *trees[1:]]
    assert drawn(*bare, **CHAIN).headline().endswith("are most alike (share of splits in common 1.00)")


def test_a_group_is_not_called_most_alike_where_two_other_trees_are_more_so(monkeypatch):
    values = np.full((5, 5), 0.1)
    values[:2, :2] = [[1, 0.6], [0.6, 1]]
    values[2:, 2:] = [[1, 0.9, 0.3], [0.9, 1, 0.85], [0.3, 0.85, 1]]
    monkeypatch.setattr("phylolayers._report.likeness.likeness", lambda *_: Likeness("rf", values))
    headline = drawn(*segments(), **CHAIN, tree_names=dict(enumerate("ABCDE", 1))).headline()
    assert re.fullmatch(r"[AB] and [AB] go together \(.* 0.60\)", headline)


def test_five_trees_by_lengths_save_their_depths_as_two_do():
    drawing = phylolayers.draw(
        "((a:1,b:2):1,c:4);" * 5, view="tanglegram", layers="lengths", trees=range(1, 6)
    )
    assert [sorted(own) for own in document(drawing)["depths"]] == [[0, 1, 2, 3, 4]] * 5


def tips(branches):
    return {t: branches.y[branches.first[leaf]] for t, leaf in branches.tree.leaf_of.items()}


def links(scene):
    """Return the colour of each taxon's link between each two trees, having checked its ends."""
    found = {}
    for strokes in (own for own in scene.strokes if own.name.startswith("links-")):
        ends = np.flatnonzero(np.isnan(strokes.y))
        for first, last in zip([0, *(ends[:-1] + 1)], ends - 1, strict=True):
            gap = scene.gaps.index(int(strokes.x[first]))
            (taxon,) = (t for t, y in tips(scene.trees[gap]).items() if y == strokes.y[first])
            assert tips(scene.trees[gap + 1])[taxon] == pytest.approx(strokes.y[last])
            found[gap, taxon] = strokes.colour
    return found


def coloured_alike(scene):
    found = {key: colour for key, colour in links(scene).items() if key[0] == 0}
    return {frozenset(t for (_, t), own in found.items() if own == colour) for colour in found.values()}


def test_links_join_each_taxon_and_trees_are_to_the_scale_of_their_bars():
    rng = random.Random(0)
    trees = [*segments(), measured(rng, random_tree(rng, [*taxa(30), "extra"]))]
    scene = drawn(*trees, **CHAIN, break_axis=False)._study.scene()
    pairs = enumerate(pairwise(set(own.tree.taxa) for own in scene.trees))
    assert links(scene).keys() == {(gap, taxon) for gap, (a, b) in pairs for taxon in a & b}
    for branches, bar in zip(scene.trees, scene.rulers, strict=True):
        x = branches.x[branches.first[:-1]]
        lengths = (x - x[branches.tree.above])[1:] / np.ptp(bar.ends) * float(bar.title)
        assert lengths == pytest.approx(branches.tree.length[1:])
    assert not any(name.text for name in scene.names)


def test_an_outgroups_branch_is_broken_and_the_caption_tells_its_length():
    inner = "(" + ",".join(f"(a{n}:1,b{n}:1):1" for n in range(30)) + ")"
    drawing = drawn(f"({inner}:1.5,out:0.1);", f"({inner}:0.3,out:0.1);", **CHAIN)
    assert [own.name for own in drawing._study.scene().symbols] == ["break"]
    assert "Broken branches have the lengths 1.5 in tree 1." in drawing.caption()


def test_links_are_coloured_by_lineage_by_a_column_or_by_a_clade():
    text = "((a:1,b:1,c:1):9,((d:1,e:1):9,(f:1,g:1):9):0.1);"
    assert sorted(own.taxa for own in lineages(read_bytes(text.encode(), "t").trees[0])) == [
        tuple(own) for own in ("abc", "de", "fg")
    ]
    table = [["taxon", "host"], *([taxon, "duck" if taxon in "ag" else "pig"] for taxon in "abcdefg")]
    for style, groups in [
        ({}, ["abc", "de", "fg"]),
        ({"colour_by": "Host"}, ["ag", "bcdef"]),
        ({"colour_by": "none"}, ["abcdefg"]),
        ({"colour_clades": [(2, "d", "g"), (1, "f", "g")]}, ["abc", "de", "fg"]),
        ({"colour_clades": [(2, "d", "g")]}, ["abc", "defg"]),
    ]:
        scene = drawn(text, text, **CHAIN, table=table, **style)._study.scene()
        assert coloured_alike(scene) == set(map(frozenset, groups))
    with pytest.raises(phylolayers.InputError, match="no column “place”"):
        drawn(text, text, **CHAIN, table=table, colour_by="place")._study.scene()


def test_the_lineages_are_those_of_a_tree_with_the_main_history():
    drawing = phylolayers.draw(sorted(DATA.glob("segments/*.nwk")), **CHAIN)
    assert drawing._study.layout.trees[0].name == "NA"
    assert "coloured by the lineages of PB1" in drawing.caption()


def test_with_names_the_trees_keep_the_order_given():
    mixed = [segments()[at] for at in (0, 4, 1, 3, 2)]
    assert drawn(*mixed, **CHAIN).root_order != (1, 2, 3, 4, 5)
    assert drawn(*mixed, view="tanglegram").root_order == (1, 2, 3, 4, 5)


def test_with_names_only_the_last_tree_has_them():
    scene = drawn(*segments(), view="tanglegram")._study.scene()
    assert [name.text for name in scene.names if name.text] == list(scene.trees[-1].tree.taxa)


@pytest.mark.parametrize("more", [{}, {"root_order": [5, 4, 3, 2, 1]}, {"matrix": "path_correlation"}])
def test_a_saved_chain_reopens_as_it_was(more, tmp_path):
    drawing = drawn(*segments(), **CHAIN, colour_clades=[(2, "t1", "t2")], **more)
    drawing.save(tmp_path / "a.svg", tmp_path / "a.json", tmp_path / "a.nwk", tmp_path / "a.csv")
    assert not saved.loads((tmp_path / "a.json").read_bytes(), "a.json").passing_notes
    phylolayers.draw(tmp_path / "a.json").save(tmp_path / "b.svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


@pytest.mark.parametrize("measure", ["path_correlation", "rf"])
def test_each_cell_of_the_matrix_has_the_value_of_its_pair_and_opens_it(measure):
    drawing = drawn(*segments(), view="tanglegram", matrix=measure)
    study, pairs = drawing._study, {own.trees: own for own in drawing.distances()}
    grid = study.scene().grid
    for (y, one), (x, other) in permutations(enumerate(int(own.split()[-1]) for own in grid.titles), 2):
        pair = pairs[min(one, other), max(one, other)]
        value = pair.normalised_rf if measure == "rf" else pair.path_correlation
        assert float(grid.values[y][x][0]) == pytest.approx(value, abs=0.01)
        assert study.view.picked(study, "cell", 5 * y + x + 1).changes["trees"] == list(pair.trees)


def test_strains_are_told_by_their_lengths_or_their_names():
    def judged(trees, names="abcde"):
        return are_of_strains([replace(t, name=n, file=n) for t, n in zip(trees, names, strict=False)])

    assert judged(segments())
    assert not judged(segments()[::2]), "analyses of the same strains"
    assert not judged(segments(scale=0.1)), "genes of species"
    assert judged(segments(scale=0.1), ["h5_HA", "h5_NA", "h5_PB2", "h5_MP", "h5_NS"])
    assert not judged(segments(scale=0.1), ["NA_ml", "NA_bayes", "NA_nj", "data", "alpha"])
    assert not judged(segments()[:2])


def test_links_between_hosts_and_parasites_all_have_one_colour():
    pairs = [("a", "w"), ("b", "y"), ("c", "x"), ("d", "z")]
    drawing = drawn(from_nested((("a", "b"), ("c", "d"))), "((w,x),(y,z));", view="tanglegram", links=pairs)
    assert drawing.crossings == 1
    assert len({own.colour for own in drawing._study.scene().strokes if own.name.startswith("links")}) == 1


def test_the_flu_segments_give_the_published_answer(reference):
    drawing = phylolayers.draw(sorted(reference.glob("cases/segments/*")), view="tanglegram", matrix=PATHS)
    assert drawing.headline() == "PB1, PB2 and HA are most alike (correlation of path lengths 0.93 to 0.97)"
    assert are_of_strains(drawing._study.inputs.trees)


def test_rows_are_counted_in_the_tallest_tree_and_the_key_has_no_colour_that_mixed_rows_hide():
    trees = ["((a,b),(c,d));"] + ["((a,b),((c,e),(d,f)));", "((a,b),((c,f),(d,e)));"] * 2
    table = [("taxon", "host"), ("a", "duck"), ("b", "pig"), ("c", "gull")]
    study = drawn(*trees, view="tanglegram", fold=True, table=table, colour_by="host")._study
    keys = [key.text for line in study.scene().legend for key in line]
    assert study.row_count == 5
    assert "gull (1)" in keys and "duck (1)" not in keys


@pytest.mark.parametrize("way", [1, -1])
def test_a_ladder_has_its_root_at_the_bottom_whatever_its_names_and_the_order_of_the_trees(way):
    first, *rest = [f"t{at:02}" for at in range(12)][::way]
    ladder = "(" * len(rest) + first + "".join(f",{taxon})" for taxon in rest) + ";"
    for order in ([1, 2, 3], [3, 1, 2]):
        layout = drawn(*[ladder] * 3, **CHAIN, root_order=order)._study.layout
        assert {tree.taxa[-1] for tree in layout.trees} == {rest[-1]}
