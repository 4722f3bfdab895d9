from itertools import combinations

import numpy as np
import pytest

from phylolayers._options import Style
from phylolayers._render import palette

from ..drawings import drawn, related_trees


def lines(branches):
    """A tree's straight pieces, as rows of x0, y0, x1, y1."""
    x, y = branches.paths(np.arange(len(branches.first) - 1))
    ends = np.column_stack([x[:-1], y[:-1], x[1:], y[1:]])
    return ends[~np.isnan(ends).any(axis=1)]


def intersections(one, other):
    p, r = one[:, None, :2], (one[:, 2:] - one[:, :2])[:, None]
    q, s = other[None, :, :2], (other[:, 2:] - other[:, :2])[None]

    def cross(a, b):
        return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]

    with np.errstate(all="ignore"):
        t, u = cross(q - p, s) / cross(r, s), cross(q - p, r) / cross(r, s)
        hit = (np.abs(cross(r, s)) > 1e-12) & (np.minimum(t, u) > -1e-7) & (np.maximum(t, u) < 1 + 1e-7)
        return np.unique((p + t[..., None] * r)[hit].round(5), axis=0)


@pytest.mark.parametrize("seed", range(8))
def test_the_curves_cross_just_where_the_marks_are(seed):
    drawing = drawn(*related_trees(seed, count=2 + seed % 3, size=14, missing=seed % 2), marks="all")
    scene = drawing._study.scene()
    points = np.concatenate([intersections(lines(a), lines(b)) for a, b in combinations(scene.trees, 2)])
    marks = np.concatenate([np.column_stack([kind.x, kind.y]) for kind in scene.marks])
    assert len(points) == len(marks) == drawing.crossings
    assert sum(len(kind.x) for kind in scene.marks if kind.conflict) == drawing.conflict_crossings
    apart = np.abs(points[:, None] - marks[None]) * [30, 1]
    assert np.hypot(*apart.T).min(axis=0).max() < 0.3


def test_only_conflict_crossings_are_marked_by_default():
    trees = ("((a,b),(c,d));", "((a,c),(b,d));")
    assert [kind.conflict for kind in drawn(*trees)._study.scene().marks] == [True]
    assert drawn(*trees, marks="none")._study.scene().marks == []


def test_a_moved_taxon_is_coloured_and_tied_to_its_other_row():
    drawing = drawn("((a,b),(c,d));", "((a,c),(b,d));", "((a,d),(b,c));")
    scene = drawing._study.scene()
    (ties,) = [strokes for strokes in scene.strokes if strokes.name == "ties"]
    for taxon in drawing.moved_taxa:
        names = [name for name in scene.names if name.taxon == taxon]
        assert {name.y for name in names} <= set(ties.y.round(6))
        assert any(name.colour != palette.INK for name in names)
    assert drawing.moved_taxa


def test_supports_of_a_shared_clade_are_listed_in_the_legends_order():
    drawing = drawn("(((a,b)90,c)71,d,e);", "((a,b)55,(c,d)83.2/53,e);", supports=True, root_order=[2, 1])
    assert sorted(support.text for support in drawing._study.scene().supports) == ["55/90", "71", "83.2/53"]


def test_a_table_gives_strips_names_and_notes():
    table = [
        ("taxon", "host", "display name"),
        ("a b", "bird", "Alpha"),
        ("c", "", "Gamma"),
        ("z", "pig", ""),
    ]
    scene = drawn("((a_b,c),d);", "((a_b,d),c);", table=table)._study.scene()
    assert {name.text for name in scene.names} == {"Alpha", "Gamma", "d"}
    (strip,) = scene.areas
    assert strip.y.mean(axis=1).tolist() == [name.y for name in scene.names if name.text == "Alpha"]
    assert [key.text for key in scene.legend[-1]] == ["host:", "bird"]
    assert scene.notes == ["No drawn taxon matches 1 line of the table: z."]


def test_measurements_get_a_scale_and_no_colour_has_two_meanings():
    table = [
        ("taxon", "host", "place", "mass"),
        ("a", "x", "u", "1.5"),
        ("b", "y", "v", "6"),
        ("c", "y", "u", "2"),
    ]
    *_, host, place, mass = drawn("((a,b),c);", "((a,c),b);", table=table)._study.scene().legend
    assert len({key.sign[0].fill for key in host[1:] + place[1:]}) == 4
    assert [(key.text, key.sign[0].fill) for key in (mass[1], mass[-1])] == [
        ("1.5", palette.SCALE[0]),
        ("6", palette.SCALE[-1]),
    ]


@pytest.mark.parametrize("grey", [False, True])
@pytest.mark.parametrize("numbers", [range(1, 13), [2, 40, 41, 300], range(5, 17)])
def test_every_tree_has_a_pen_of_its_own(numbers, grey):
    assert len(set(palette.pens(list(numbers), Style(grey=grey)).values())) == len(numbers)


def test_a_tree_keeps_its_colour_when_another_is_hidden():
    assert palette.pens([1, 3], Style())[3] == palette.pens([1, 2, 3], Style())[3]


def test_a_strip_takes_the_tables_own_colours_and_shows_a_folded_rows_make_up():
    table = [("taxon", "host", "host__colour"), ("a", "bird", "#102030"), ("b", "bird", "#102030")]
    table.append(("c", "pig", "#a0b0c0"))
    trees = ["((((a,b),c),d),(e,f));", "((((a,c),b),d),(e,f));"]
    scene = drawn(*trees, fold_clades=[["a", "d"]], table=table)._study.scene()
    widths = {areas.fill: np.ptp(areas.x) for areas in scene.areas if areas.name.startswith("strip")}
    assert widths == pytest.approx({"#102030": 0.84 / 2, "#a0b0c0": 0.84 / 4})
    assert [tag for name in scene.names for tag, _ in name.tags] == ["≠2"]


def test_supports_that_exist_are_in_their_trees_colour_or_in_grey_have_its_number():
    trees = ("(((a,b)90,c)70,(d,e)80);", "(((a,b),c)60,(d,e)80);", "(((a,b)55,c),(d,e)80);")
    scene = drawn(*trees, supports=True, root_order=[1, 2, 3])._study.scene()
    one, two, three = (palette.for_text(branches.colour) for branches in scene.trees)
    assert {tuple(piece for piece in support.pieces if piece[0] != "/") for support in scene.supports} == {
        (("90", one), ("55", three)),
        (("70", one), ("60", two)),
        (("80", palette.INK),),
    }
    grey = drawn(*trees, supports=True, root_order=[1, 2, 3], grey=True)._study.scene()
    assert {support.text for support in grey.supports} == {"90¹/55³", "70¹/60²", "80"}
