import random
from dataclasses import replace

import pytest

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
                    depth[node], abs=layout["axis"]["depth"] / 1000
                )


def test_time_trees_line_up_at_their_tips():
    layout = document(drawn("((a:1,b:1):3,c:4);", "((a:1,b:1):1,c:2);", layers="lengths"))
    assert layout["axis"] == {"title": "Age", "depth": 4, "ages": True}
    assert [places(layout, number)[frozenset("ab")] for number in (1, 2)] == pytest.approx([3, 3])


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
    layout, said = document(drawing), [text for text in drawing.notes if "in depth" in text]
    found = [places(layout, number)[frozenset("ab")] for number in (1, 2)]
    assert found == pytest.approx(forks, abs=layout["axis"]["depth"] / 1000)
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


def ages_drawn(drawing):
    """Each node's age as the picture shows it, by tree and clade, read off the first two ticks."""
    scene, found = drawing._study.scene(), {}
    for index, branches in enumerate(scene.trees):
        (zero, _), (at, value) = scene.rulers[index % len(scene.rulers)].ticks[:2]
        for node, x in enumerate(branches.x[branches.first[:-1]]):
            clade = "".join(sorted(branches.tree.clade(node)))
            found[branches.number, clade] = float(value) * (x - zero) / (at - zero)
    return found


SAMPLED = ("(((A:1,B:3):2,(C:1,D:4):3):2,E:10);", "(((A:1,B:3):2,(C:1,D:4):3):7,E:15);")
VIEWS = pytest.mark.parametrize("view", ["overlay", "tanglegram"])


@VIEWS
def test_samples_of_one_date_stand_together_however_old_the_roots_are(view):
    ages = ages_drawn(drawn(*SAMPLED, layers="lengths", view=view))
    for number, root in ((1, 10), (2, 15)):
        assert [ages[number, tip] for tip in "ABCDE"] == pytest.approx([5, 3, 4, 1, 0], abs=1e-6)
        assert [ages[number, fork] for fork in ("AB", "CD", "ABCDE")] == pytest.approx([6, 5, root], abs=0.06)


@VIEWS
@pytest.mark.parametrize(("wish", "roots"), [(None, (2, 200)), (True, (1, 1))])
def test_dated_trees_are_scaled_alike_only_by_request(view, wish, roots):
    trees = [f"((a:{k},b:{k}):{k},c:{2 * k});" for k in (1, 100)]
    drawing = drawn(*trees, layers="lengths", view=view, scale_depths=wish)
    ages = ages_drawn(drawing)
    assert (ages[1, "abc"], ages[2, "abc"]) == pytest.approx(roots, abs=roots[1] / 150)
    assert ("differ greatly in depth" in " ".join(drawing.notes)) == (wish is None)


@VIEWS
def test_each_tree_is_drawn_in_its_own_unit(view):
    trees = [f"((a:{k},b:{k}):{k},c:{2 * k});" for k in (0.3, 40)]
    drawing = drawn(*trees, layers="lengths", view=view, unit={1: "100 Myr", 2: "Myr"})
    assert drawing._study.scene().rulers[0].title == "Millions of years ago"
    ages = ages_drawn(drawing)
    assert (ages[1, "ab"], ages[2, "ab"]) == pytest.approx((30, 40))


@VIEWS
def test_a_folded_group_of_dated_trees_reaches_its_youngest_tip(view):
    trees = [
        f"((((a:1,b:2):1,c:2):{k},{one}:{k + 4}):1,{other}:{k + 5});"
        for k, one, other in ((1, *"de"), (2, *"ed"))
    ]
    drawing = drawn(*trees, layers="lengths", view=view, fold=True)
    (label,) = drawing._study.comparison.folds
    ages = ages_drawn(drawing)
    assert [ages[1, label], ages[2, label], ages[1, "d"]] == pytest.approx([1, 1, 0], abs=1e-6)


def test_a_clade_that_is_older_than_its_parent_moves_no_tip():
    layout = document(drawn("((a:3,b:3):-1,c:2);", "((a:1,b:1):3,c:4);", layers="lengths", root_order=[1, 2]))
    assert sorted(layout["depths"][0]) == [2, 2, 4, 4, 4]


@VIEWS
def test_the_calendar_runs_to_the_youngest_tip(view):
    scene = drawn(*SAMPLED, layers="lengths", view=view, youngest_date="2015.5")._study.scene()
    for index, branches in enumerate(scene.trees):
        ruler = scene.rulers[index % len(scene.rulers)]
        (one, first), (other, second) = ruler.ticks[:2]
        tips = branches.x[branches.first[[branches.tree.leaf_of[tip] for tip in "ABCDE"]]]
        years = int(first) + (tips - one) * (int(second) - int(first)) / (other - one)
        assert years == pytest.approx([2010.5, 2012.5, 2011.5, 2014.5, 2015.5])
        assert any(end == pytest.approx(tips[-1]) for end in ruler.ends)


@VIEWS
@pytest.mark.parametrize("options", [{}, {"scale_depths": True}, {"fold": True}])
def test_hovering_gives_each_trees_own_age_and_interval(view, options):
    trees = [
        f"(((a:{age},b:{age})[&height_95%_HPD={{{low},{high}}}]:{9 - age},{one}:9):1,{other}:10);"
        for age, low, high, one, other in ((6.43, 5.1, 7.9, *"cd"), (2, 1, 3.5, *"dc"))
    ]
    scene = drawn(*trees, layers="lengths", view=view, unit="Myr", **options)._study.scene()
    said = {branches.number: sorted(text for _, text in branches.facts.values()) for branches in scene.trees}
    assert said[1] == ["10.0 Ma", "6.43 Ma (5.10–7.90)", "9.00 Ma"]
    assert "2.00 Ma (1.00–3.50)" in said[2]
