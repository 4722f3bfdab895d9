import random
from dataclasses import replace

import pytest

from phylolayers._layout.lengths import STEPS

from ..drawings import check_layout, document, drawn, node_clades, related_trees


def places(layout, number):
    (tree,) = [tree for tree in layout["trees"] if tree["number"] == number]
    return {c: layout["x"][node["layer"]] for c, node in zip(node_clades(tree), tree["nodes"], strict=True)}


@pytest.mark.parametrize("seed", range(6))
def test_forks_lie_at_their_distance_from_the_root(seed):
    rng = random.Random(seed)
    trees = [
        replace(tree, length=(None, *(rng.choice([0, rng.random(), rng.random()]) for _ in tree.parent[1:])))
        for tree in related_trees(seed, count=2 + seed % 2, size=7)
    ]
    layout = document(drawn(*trees, layers="lengths", contract_zero=False, scale_depths=False))
    check_layout(layout)
    assert layout["optimal"]
    for number, tree in enumerate(trees, 1):
        x, depth = places(layout, number), [0.0]
        for node in range(1, len(tree.parent)):
            depth.append(depth[tree.parent[node]] + tree.length[node])
            if tree.taxon[node] is None:
                assert x[frozenset(tree.clade(node))] == pytest.approx(
                    depth[node], abs=layout["axis"]["depth"] / STEPS
                )


def test_time_trees_line_up_at_their_tips():
    layout = document(drawn("((a:1,b:1):3,c:4);", "((a:1,b:1):1,c:2);", layers="lengths"))
    assert layout["axis"] == {"title": "Distance from the tips", "depth": 4, "ages": True}
    assert places(layout, 1)[frozenset("ab")] == places(layout, 2)[frozenset("ab")] == pytest.approx(3)


@pytest.mark.parametrize(
    ("factor", "wish", "forks", "note"),
    [
        (100, None, (0.5, 0.5), "so they were scaled alike"),
        (100, False, (2, 200), "Scale them alike"),
        (3, None, (2, 6), ""),
        (3, True, (0.5, 0.5), ""),
    ],
)
def test_only_trees_of_very_different_depth_are_scaled_alike_unasked(factor, wish, forks, note):
    trees = [f"((a:{k},b:{2 * k}):{2 * k},c:{k});" for k in (1, factor)]
    drawing = drawn(*trees, layers="lengths", scale_depths=wish)
    layout, said = document(drawing), [text for text in drawing.notes if "depth" in text]
    found = [places(layout, number)[frozenset("ab")] for number in (1, 2)]
    assert found == pytest.approx(forks, abs=layout["axis"]["depth"] / STEPS)
    assert (note in said[0]) if note else not said


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
@pytest.mark.parametrize(
    ("one", "other", "note"),
    [
        ("((a:1,b:1):-1,c:2);", "((a:1,c:1):1,b:1);", "1 branch with a negative length"),
        ("((a,b):1,c:2);", "((a:1,c:1):1,b:1);", "2 branches with no length"),
        ("((a,b),c);", "((a:1,c:1):1,b:1);", "not to scale"),
        ("((a,b),c);", "((a,c),b);", "No tree has branch lengths"),
    ],
)
def test_odd_lengths_get_a_note_and_a_picture(one, other, note, view, tmp_path):
    drawing = drawn(one, other, layers="lengths", view=view)
    assert note in " ".join(drawing.notes)
    drawing.save(tmp_path / "out.svg")
    assert "nan" not in (tmp_path / "out.svg").read_text()
