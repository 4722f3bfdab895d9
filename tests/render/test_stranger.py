"""A figure explains itself to a reader who never saw the program."""

import json
import random
import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import phylolayers
from phylolayers._findings.moves import moves
from phylolayers._render import keys
from phylolayers._render.fitting import fit
from phylolayers._render.fonts import typeface
from phylolayers._render.italics import italic_spans
from phylolayers._render.painter import Painter
from phylolayers._render.typesetting import in_lines, slanted
from phylolayers._solvers.budget import UNLIMITED

from ..compare.naive import clash
from ..drawings import drawn, related_trees
from .test_findings import AFTER, BEFORE, with_moves
from .test_supports import Page, meet

DATA = Path(__file__).parents[2] / "data"
EXAMPLES = {own["id"]: own for own in json.loads((DATA / "examples.json").read_text())}
VIEWS = ["overlay", "tanglegram"]


class Loose(Page):
    """A page on which labels may be left out."""

    def __init__(self, study):
        scene = study.scene()
        self.sheet = fit(scene, study.style, typeface(scene.texts()))
        self.texts, self.lines, self.shapes, self.dots = [], [], [], []
        self.left_out = Painter(self, self.sheet, 0).paint()


def supported(seed, count=2, size=24):
    """Each support occurs once."""
    values = iter(random.Random(seed).sample(range(10, 100), 90))
    return [
        replace(own, support=tuple(None if leaf else next(values) for leaf in own.is_leaf))
        for own in related_trees(seed, count, size)
    ]


def searched(drawing):
    study = drawing._study
    return replace(study, moves=moves(study.comparison, None, UNLIMITED)) if study.has_moves else study


def said(scene):
    return [key.text for line in scene.legend for key in line] + scene.remarks


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("seed", [1, 2, 4])
def test_the_contradicted_clades_have_their_supports_clear_of_lines_and_labels(view, seed):
    trees = supported(seed, 2 + seed % 2)
    page = Loose(drawn(*trees, view=view, numbers=False, legend=False, moves=False)._study)
    forks = [(frozenset(t.clade(v)), s) for t in trees for v, s in enumerate(t.support) if s]
    wanted = [str(support) for clade, support in forks if any(clash(clade, other) for other, _ in forks)]
    labels = [(text, box) for text, box in page.texts if text.isdigit()]
    assert sorted(text for text, _ in labels) == sorted(wanted) != []
    assert not any(meet(one, other) for (_, one), (_, other) in combinations(labels, 2))
    ink = np.concatenate([np.linspace(a, b, 200) for name, a, b in page.lines if name.startswith("tree-")])
    for _, (left, top, right, bottom) in labels:
        baseline = bottom - 0.2 * page.sheet.small
        assert not ((ink > (left, top)) & (ink < (right, baseline))).all(axis=1).any()


@pytest.mark.parametrize(
    "option, value, mark, words",
    [
        ("marks", "none", lambda scene: scene.marks, "conflict here"),
        ("numbers", False, lambda scene: scene.numbers, "Differences"),
        ("conflict_supports", False, lambda scene: scene.supports, "Support for"),
        ("moves", False, lambda scene: scene.symbols, "moved"),
        ("numbers", False, lambda scene: [t for n in scene.names for t, _ in n.tags if "M" in t], r"M\d"),
        ("fold_counts", False, lambda scene: [t for n in scene.names for t, _ in n.tags if "≠" in t], "≠"),
        ("arcs", False, lambda scene: [own for own in scene.strokes if own.name == "ties"], "Repeated"),
        ("remarks", False, lambda scene: scene.remarks, "arbitrary"),
    ],
)
def test_each_kind_of_mark_goes_with_its_key(option, value, mark, words):
    inside = "((p,q)80,r)90", "((p,r)70,q)90"
    one = f"((((a,b)90,c)80,d)70,(((e,f)99,g)99,{inside[0]})95,(h,i)90);"
    other = f"(((d,c)85,b)75,(((e,(f,a)60)99,g)99,{inside[1]})95,(h,i)90);"
    study = searched(
        drawn(one, other, moves=True, fold_clades=[["p", "q", "r"]], leaf_order=list("hiabcdefg"))
    )
    on, off = study.scene(), replace(study, style=replace(study.style, **{option: value})).scene()
    assert mark(on) and re.search(words, " ".join(said(on)))
    assert not mark(off) and not re.search(words, " ".join(said(off)))


@pytest.mark.parametrize(
    "example, more",
    [(name, {}) for name in EXAMPLES if name != "large"]
    + [
        ("mammals", {"view": "tanglegram"}),
        ("mammals", {"fit": 8, "moves": True, "grey": True}),
        ("mammals", {"view": "concordance", "names": False}),
        ("mammals", {"follow": ["Pig"], "light_rows": ["nobody"], "difference": 2}),
        ("yeasts", {"view": "supports"}),
        ("mammal-ages", {"fit": 8}),
    ],
)
def test_the_key_lists_only_what_is_drawn(example, more):
    own = EXAMPLES[example]
    scene = searched(
        phylolayers.draw(*(DATA / name for name in own["files"]), **own.get("options", {}) | more)
    ).scene()
    colours = {colour for _, colour in keys.inks(scene, keys.WHOLE)}
    texts = "".join(text for callout in scene.callouts for text, _, _ in callout.pieces)
    # These are drawn in the colours of what they mark, or by the tracks.
    shapes = {"Where the group attaches": scene.symbols}
    signed = [key for line in scene.legend for key in line if key.sign and key.role != "cell"]
    assert signed
    for key in signed:
        if key.text in shapes or scene.tracks:
            assert shapes.get(key.text, scene.tracks)
        elif key.role == "support":
            assert scene.supports
        elif key.sign[0].form == "text" and scene.callouts:
            assert key.sign[0].text in texts
        else:
            assert {colour for part in key.sign for colour in (part.fill, part.edge) if colour} & colours, (
                key.text
            )


def test_the_key_of_a_part_leaves_out_what_lies_outside():
    one, other = (f"(({own},z)90,(d,(e,(f,g)90)90)90);" for own in ("((a,b)80,c)90", "((a,c)70,b)90"))
    study = drawn(one, other, table=[("taxon", "diet"), ("a", "meat"), ("g", "leaves")])._study
    row = study.layout.rows.index("g")
    whole, part = (
        {text for text, _ in Loose(replace(study, style=replace(study.style, window=window))).texts}
        for window in ((), (0, 9, row - 1, row + 1))
    )
    assert {"meat", "The trees conflict here", "The one difference", "n"} <= whole - part
    assert {"leaves", "tree 1"} <= part


def test_a_value_whose_taxa_are_set_aside_has_no_key():
    table = [("taxon", "diet"), ("a", "meat"), ("b", "fish"), ("g", "leaves")]
    one, other = (f"({own},(d,(e,(f,g))));" for own in ("((a,b),c)", "((a,c),b)"))
    texts = said(drawn(one, other, table=table, difference=1)._study.scene())
    assert "meat" in texts and "leaves" not in texts


@pytest.mark.parametrize("view", [*VIEWS, "supports", "concordance"])
def test_an_arbitrary_root_is_said(view):
    trees = "(a,b,(c,(d,(e,f))));", "(f,d,(e,(c,(a,b))));"
    for settings, arbitrary in ({}, True), ({"outgroup": "a"}, False):
        scene = phylolayers.draw(*trees, view=view, **settings)._study.scene()
        assert ("The root is arbitrary." in scene.remarks) == arbitrary


@pytest.mark.parametrize("clades", [{}, {"clades": {"Pair": ["a", "b"]}}])
def test_trees_without_supports_find_a_clade_or_do_not(clades):
    trees = "((a,b),c,(d,e));", "((a,c),b,(d,e));"
    drawing = phylolayers.draw(*trees, view="supports", cells=True, **clades)
    texts = said(drawing._study.scene())
    assert {"Found", "Not found"} <= set(texts)
    assert not re.search("weak|strong", " ".join([*texts, drawing.caption()]), re.IGNORECASE)


def test_only_the_largest_convincing_moves_have_a_colour_and_a_number():
    def side(count, moved):
        return (
            "(" + ",".join(f"((a{n},{moved[0]}{n}){60 + 4 * n},{moved[1]}{n})" for n in range(count)) + ");"
        )

    study = searched(drawn(side(11, "bc"), side(11, "cb"), view="tanglegram"))
    moved, scene, (found,) = study.moved(), study.scene(), study.moves
    assert sorted(found.supports) == list(range(60, 101, 4))
    assert len(set(moved.colours.values())) == len(moved.colours) == 6
    assert all(found.supports[number - 1] >= 70 for number in moved.colours)
    assert len({moved.pen(number) for number in range(1, 12)}) == 7
    tags = {text for name in scene.names for text, _ in name.tags}
    assert {f"M{n}: 1 taxon, support {found.supports[n - 1]:g}%" for n in moved.colours} <= set(said(scene))
    assert tags == {f"M{number}" for number in moved.colours}
    assert "5 others, smaller or with support below 70%" in said(scene)


def test_no_rank_in_print_can_pass_for_a_support(tmp_path):
    one, two = (
        "(" + ",".join(f"((a{n},{x}{n})11,{y}{n})" for n in range(12)) + ");" for x, y in ("bc", "cb")
    )
    drawn(one, two).save(tmp_path / "a.svg")
    texts = re.findall(r">([^<>]+)</text>", (tmp_path / "a.svg").read_text(encoding="utf-8"))
    assert {"9", "#10", "#11", "#12", "11"} <= set(texts) and "12" not in texts


def test_without_supports_the_rival_branches_speak_for_a_move():
    one, other = "(((a:1,x:1):0.5,b:1):2,(c:1,d:1):3);", "((a:1,b:1):4,((c:1,x:1):0.25,d:1):7);"
    assert "M1: 1 taxon (2)" in said(searched(drawn(one, other, moves=True)).scene())
    assert "M1: 2 taxa" in said(with_moves(BEFORE, AFTER, "xy", moves=True).scene())


@pytest.mark.parametrize(
    "marked",
    [
        "[Homo sapiens]",
        "[Canis lupus familiaris]",
        "[Mus musculus] liver2",
        "[Escherichia coli] str. K-12",
        "[Bacillus] sp. AB12",
        "[Poa] cf. [annua] L.",
        "[Brassica oleracea] var. [capitata]",
        "[Pinus nigra] subsp. [laricio] 7",
        "[Salix] × [rubens]",
        "[Capsella bursa-pastoris]",
        "[S. cerevisiae] S288C",
        "KX123 [Zea mays] Poaceae",
        "Poaceae [Zea mays]",
        "[Volvox aureus] + [Volvox carteri] (3 taxa)",
        "[Arabidopsis]",
        "[Ateles]",
        "Rhizobiales bacterium",
        "Felidae sp.",
        "[Candidatus] Pelagibacter ubique",
        "A/NewYork/105/2002",
        "Influenza A virus",
        "t17",
    ],
)
def test_only_the_latin_name_is_italic(marked):
    text = re.sub(r"[][]", "", marked)
    (runs,) = slanted(text, italic_spans(text), [text])
    assert "".join(f"[{own}]" if italic else own for own, italic in runs) == marked


def test_a_folded_row_is_italic_only_in_the_genera_that_it_holds(tmp_path):
    tree = "((Chara_vulgaris,Nitella_sp._7),((Zea_mays,Zea_nicaraguensis),Poa_sp._X1));"
    folded = [["Chara_vulgaris", "Nitella_sp._7"], ["Zea_mays", "Zea_nicaraguensis"]]
    names = {"Chara_vulgaris": "Green algae"}
    drawn(tree, tree, fold_clades=folded, row_names=names, italic=True).save(tmp_path / "a.svg")
    runs = re.findall(r"<text ([^>]*)>([^<]*)<", (tmp_path / "a.svg").read_text())
    assert {text.split()[0] for look, text in runs if "italic" in look} == {"Zea", "Poa"}
    assert {" sp. X1", "Green algae"} <= {text.split(" (")[0] for look, text in runs if "italic" not in look}


def test_a_name_wraps_then_loses_its_count_and_only_then_its_letters():
    name = "Selaginella wallacei (12 taxa)"
    assert in_lines(name, 20, 2, len) == ["Selaginella wallacei", "(12 taxa)"]
    assert in_lines(name, 20, 1, len) == ["Selaginella wallacei"]
    (cut,) = in_lines(name, 11, 1, len)
    assert slanted(name, italic_spans(name), [cut]) == [[("Selag", True), ("…", False), ("lacei", True)]]
