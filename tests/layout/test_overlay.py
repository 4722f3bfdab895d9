import random
from itertools import permutations

import pytest

from phylolayers import InputError
from phylolayers._system import limits

from ..drawings import check_layout, document, drawn, node_clades, related_trees
from ..trees import clades, ladder, less_resolved, random_tree, regrafted, shuffled, taxa


@pytest.mark.parametrize("seed", range(24))
def test_a_drawing_shows_the_trees_given_and_counts_right(seed):
    trees = related_trees(seed, count=2 + seed % 3, missing=seed % 4 == 0)
    layout = document(drawn(*trees))
    check_layout(layout)
    assert layout["optimal"]
    layer_of = {}
    for tree in layout["trees"]:
        assert sorted(map(sorted, node_clades(tree))) == sorted(
            map(sorted, clades(trees[tree["number"] - 1]))
        )
        for clade, node in zip(node_clades(tree), tree["nodes"], strict=True):
            assert layer_of.setdefault(clade, node["layer"]) == node["layer"]


@pytest.mark.parametrize("seed", range(8))
def test_trees_that_agree_show_no_conflict(seed):
    rng = random.Random(seed)
    tree = random_tree(rng, taxa(30))
    same = drawn(tree, shuffled(rng, tree))
    assert (same.crossings, same.conflict_crossings, same.moved_taxa) == (29, 0, ())
    coarser = drawn(shuffled(rng, less_resolved(rng, tree)), tree)
    assert (coarser.incompatible_clades, coarser.conflict_crossings, coarser.moved_taxa) == (0, 0, ())


def test_identical_trees_run_as_one_bundle():
    tree = random_tree(random.Random(1), taxa(20))
    one, other = document(drawn(tree, tree))["trees"]
    for a, b in zip(one["nodes"], other["nodes"], strict=True):
        assert [q - p for p, q in zip(a["y"], b["y"], strict=True)] == pytest.approx(
            [0.2] * len(a["y"]), abs=1e-3
        )
        assert max(a["y"]) - min(a["y"]) < 1e-3


def test_forks_line_up_although_a_taxon_is_missing():
    layout = document(drawn("((((a,x),b),c),(d,e));", "(((a,b),c),(d,e));"))
    layers = [
        {clade - {"x"}: node["layer"] for clade, node in zip(node_clades(t), t["nodes"], strict=True)}
        for t in layout["trees"]
    ]
    assert [layer[frozenset("abc")] for layer in layers] == [3, 3]


@pytest.mark.parametrize(
    "text",
    [
        "(g,((e,h),(((b,f),a),(d,c)))); (((h,g),(c,d)),(a,b)); "
        "(((d,(g,f)),((a,b),c)),h); ((b,c),((a,(e,d)),f));",
        "((a,b),(h,((((c,d),e),f),g))); ((e,(a,((c,b),d))),(g,h)); "
        "((e,g),((c,a),(b,(h,f)))); ((d,(h,b)),(a,c));",
    ],
)
def test_the_order_of_the_files_changes_no_layer_and_no_count(text):
    seen = set()
    for trees in permutations(text.split()):
        layout = document(drawn(*trees))
        layers = frozenset(
            (clade, node["layer"])
            for tree in layout["trees"]
            for clade, node in zip(node_clades(tree), tree["nodes"], strict=True)
        )
        seen.add((tuple(layout["rows"]), layers, layout["crossings"]))
    assert len(seen) == 1


@pytest.mark.parametrize("seed", range(6))
def test_no_root_order_beats_the_best(seed):
    trees = related_trees(seed, size=9)
    best = drawn(*trees)
    pinned = {order: drawn(*trees, root_order=order) for order in permutations([1, 2, 3])}
    assert document(best)["root_order_is"] == "best"
    assert best.crossings == min(drawing.crossings for drawing in pinned.values())
    for order, drawing in pinned.items():
        assert (drawing.root_order, drawing.rows) == (order, best.rows)
        tops = [tree["nodes"][0]["y"][-1] for tree in document(drawing)["trees"]]
        assert tops == sorted(tops)


@pytest.mark.parametrize("seed", range(4))
def test_folded_trees_are_drawn_with_their_conflicts_on_fewer_rows(seed):
    rng = random.Random(seed)
    base = random_tree(rng, taxa(30))
    trees = [regrafted(rng, base, 3) for _ in range(2 + seed % 2)]
    whole, folded = drawn(*trees), drawn(*trees, fold=True)
    check_layout(document(folded))
    assert len(folded.rows) < len(whole.rows)
    assert folded.incompatible_clades == whole.incompatible_clades
    assert folded.conflict_crossings > 0


def test_a_root_order_must_name_the_drawn_trees():
    with pytest.raises(InputError, match="each drawn tree once: 1 and 2"):
        drawn("((a,b),c);", "(a,(b,c));", root_order=[1, 3])


@pytest.mark.parametrize(("count", "layers"), [(2, 3), (3, 3), (4, 3), (3, 2), (2, 5), (3, 40)])
def test_an_overview_keeps_only_clades_of_the_trees(count, layers):
    trees = related_trees(5, count, size=24)
    drawing = drawn(*trees, layers=layers)
    layout = document(drawing)
    check_layout(layout)
    assert "simplified" in drawing.caption()
    assert layers != 3 or layout["solver"] == "three-layers"
    assert len(layout["x"]) == layers or layers == 40
    for tree in layout["trees"]:
        kept, whole = set(node_clades(tree)), set(clades(trees[tree["number"] - 1]))
        assert kept == whole if layers == 40 else kept < whole
        assert layers == 2 or len(kept) > 25


def test_a_leaf_order_is_kept_where_the_trees_allow_it():
    drawing = drawn("((a_1,b),(c,d));", "(((a_1,b),c),d);", leaf_order=["d", "c", "a 1", "b", "z"])
    assert drawing.rows == ("d", "c", "a_1", "b")
    assert "The leaf order names taxa that no drawn tree has: z." in drawing.notes


def test_an_impossible_leaf_order_moves_one_taxon_and_says_which():
    tree = "((a,f),(b,(c,(d,e))));"
    drawing = drawn(tree, tree, leaf_order=list("abcdef"))
    (note,) = [note for note in drawing.notes if "do not allow" in note]
    moved = note[-2]
    assert moved in "af"
    assert [row for row in drawing.rows if row != moved] == [taxon for taxon in "abcdef" if taxon != moved]


def test_rotating_a_fork_turns_it_in_all_trees_and_twice_turns_it_back():
    trees = ("((a,b),((c,d),e));", "((a,b),(c,(d,e)));")
    before = drawn(*trees).rows
    once = drawn(*trees, rotate=[(1, "a", "b")])
    assert once.rows == tuple({"a": "b", "b": "a"}.get(row, row) for row in before)
    assert drawn(*trees, rotate=[(1, "a", "b")] * 2).rows == before


def test_deep_trees_need_no_recursion():
    names = taxa(1200)
    drawing = drawn(ladder(names), ladder([names[1], *names[2:5], names[0], *names[5:]]))
    assert drawing.optimal
    assert len(drawing.rows) <= 1201


def test_too_many_vertices_are_refused_with_a_way_on(monkeypatch):
    monkeypatch.setattr(limits, "LAYERED_VERTICES", 2000)
    trees = [ladder(taxa(100))] * 2
    with pytest.raises(InputError, match=r"limit of 2,000.*fit='page'.*fold=True.*layers=20"):
        drawn(*trees)
    assert drawn(*trees, layers=5).optimal
