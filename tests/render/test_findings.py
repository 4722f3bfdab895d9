"""Differences and moves on the picture."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from phylolayers._findings.differences import differences
from phylolayers._findings.moves import Moves
from phylolayers._options import Style
from phylolayers._render import palette
from phylolayers._render.rings import merged

from ..drawings import drawn, related_trees

VIEWS = ["overlay", "tanglegram"]
# (x, y) goes from beside a to beside d, and no link need cross.
BEFORE, AFTER = "(((a,(x,y)),b),((c,d),e));", "((a,b),((c,(d,(x,y))),e));"


def with_moves(one, other, *groups, **settings):
    study = drawn(one, other, **settings)._study
    moved = {taxon for group in groups for taxon in group}
    stay = tuple(taxon for taxon in study.comparison.trees[0].taxa if taxon not in moved)
    moves = Moves((1, 2), len(groups), 0, False, stay, tuple(map(tuple, groups)), False, (1,) * len(groups))
    return replace(study, moves=(moves,))


def cut_clades(scene):
    """The tree and the clade of each branch that runs through a mark."""
    found = []
    for cut in scene.symbols:
        for branches in scene.trees:
            for node in range(len(branches.first) - 1):
                x, y = (
                    values[slice(*branches.first[node : node + 2])] for values in (branches.x, branches.y)
                )
                if x.min() < cut.x < x.max():
                    height = np.interp(abs(cut.x - x[0]), np.abs(x - x[0]), y)
                    if abs(height - cut.y) <= scene.lane_gap:
                        found.append((branches.number, "".join(sorted(branches.tree.clade(node)))))
    return sorted(found)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("marks", ["conflicts", "none"])
@pytest.mark.parametrize("seed", range(4))
def test_each_difference_has_its_number_at_its_own_clades(seed, marks, view):
    study = drawn(*related_trees(seed, count=2 + seed % 2, size=24), view=view, marks=marks)._study
    scene, listed = study.scene(), differences(study.comparison)
    assert [number.number for number in scene.numbers] == [each.number for each in listed] != []
    trees = study.comparison.trees
    for number, difference in zip(scene.numbers, listed, strict=True):
        clades = {(index + 1, frozenset(trees[index].clade(node))) for index, node in difference.clades}
        places = [
            (branches.x[branches.first[node]], branches.y[branches.first[node]])
            for branches in scene.trees
            for node in range(len(branches.first) - 1)
            if (branches.number, frozenset(branches.tree.clade(node))) in clades
        ]
        for rings in scene.marks:
            for x, y, (index, node, _) in zip(rings.x, rings.y, rings.about, strict=True):
                if (scene.trees[index].number, frozenset(scene.trees[index].tree.clade(node))) in clades:
                    places.append((x, y))
        apart = np.abs(np.array(number.places)[:, None] - np.array(places)[None]).max(axis=2)
        assert apart.min(axis=1).max() < 1e-4
    assert not replace(study, style=replace(study.style, numbers=False)).scene().numbers


@pytest.mark.parametrize("seed", range(5))
def test_rings_that_would_overlap_become_one(seed):
    x, y = np.random.default_rng(seed).uniform(0, 20, (2, 150))
    x, y = np.append(x, 40), np.append(y, 40)
    rings = np.column_stack(merged(x, y, 1))
    assert all(np.hypot(*(one - other)) >= 1 for one, other in combinations(rings, 2))
    assert [40, 40] in rings.tolist()
    assert np.hypot(x[:, None] - rings[:, 0], y[:, None] - rings[:, 1]).min(axis=1).max() < 2


@pytest.mark.parametrize("view", VIEWS)
def test_a_moved_group_has_a_band_a_tag_and_a_cut_in_both_trees(view):
    scene = with_moves(BEFORE, AFTER, "xy", view=view, moves=True).scene()
    tagged = [name for name in scene.names if name.tags]
    assert {(name.taxon, name.tags[0][0]) for name in tagged} == {("x", "M1"), ("y", "M1")}
    bands = [areas for areas in scene.areas if areas.name.startswith("moves")]
    assert sorted(y for areas in bands for y in areas.y.mean(axis=1)) == pytest.approx(
        sorted(n.y for n in tagged)
    )
    assert cut_clades(scene) == [(1, "xy"), (2, "xy")]
    assert "M1: 2 taxa" in [key.text for line in scene.legend for key in line]


def test_moves_are_shown_in_a_tanglegram_unless_the_style_says_otherwise():
    shown = {
        (view, wish): bool(with_moves(BEFORE, AFTER, "xy", view=view, moves=wish).scene().symbols)
        for view in VIEWS
        for wish in (None, False)
    }
    assert [case for case, cuts in shown.items() if cuts] == [("tanglegram", None)]


def test_links_take_their_groups_colour_and_without_moves_the_branches_are_lit():
    study = with_moves(BEFORE, AFTER, "xy", view="tanglegram")
    assert study.layout.crossings == 0
    scene = study.scene()
    (links,) = [strokes for strokes in scene.strokes if "moved" in strokes.name]
    assert links.colour == scene.symbols[0].sign[0].fill
    assert set(links.y[~np.isnan(links.y)]) == {name.y for name in scene.names if name.taxon in "xy"}
    unknown = replace(study, moves=None).scene()
    assert {"contradicted-1", "contradicted-2"} <= {strokes.name for strokes in unknown.strokes}


def test_a_group_that_shares_a_polytomy_is_cut_on_each_of_its_branches():
    scene = with_moves("(((a,x,y),b),((c,d),e));", AFTER, "xy", view="tanglegram").scene()
    assert cut_clades(scene) == [(1, "x"), (1, "y"), (2, "xy")]


def test_a_folded_row_shows_the_group_that_holds_most_of_it_and_tells_the_others():
    one, other = "(((a,((x,y),z)),b),((c,d),e));", "((a,b),((c,(d,((x,z),y))),e));"
    scene = with_moves(one, other, "xy", "z", view="tanglegram", fold_clades=[["x", "y", "z"]]).scene()
    (name, _), (band, _) = [n for n in scene.names if n.tags], [a for a in scene.areas if "moves" in a.name]
    assert name.tags[-1][0] == "M1"
    assert band.x.max() - name.column == pytest.approx(2 / 3)
    assert "Moves inside: M2" in [text for text, _ in scene.facts[name.taxon]]
    assert "1 move is inside rows or not drawn" in [key.text for line in scene.legend for key in line]


@pytest.mark.parametrize("count", [2, 4, 7, 12])
def test_moves_never_take_a_trees_colour(count):
    numbers = range(1, count + 1)
    colours = {colour for colour, _ in palette.move_pens(numbers, Style())}
    assert len(colours) >= 6
    assert not colours & {colour for colour, _ in palette.pens(numbers, Style()).values()}
    own = palette.move_pens(numbers, Style())[0][0]
    assert (own, ()) not in palette.move_pens(numbers, Style(colours={1: own}))
    assert len(set(palette.move_pens(numbers, Style(grey=True)))) >= 6


def test_a_drag_does_not_go_back_to_the_whole_trees():
    study = with_moves(
        BEFORE, AFTER, "xy", fold=True, moves=True, follow=["a"], table=[("t", "k"), ("x", "u")]
    )
    first = study.scene()
    for tree in study.comparison.trees:
        tree.__dict__.update(taxa=None, leaf_of=None, taxon=None)
    again = study.scene()
    assert (again.names, again.numbers, again.symbols) == (first.names, first.numbers, first.symbols)
