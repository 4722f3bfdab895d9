"""The tree with its supports and the grid of clades, measured on the finished page."""

import random
import re
import shutil
import subprocess
from itertools import combinations, pairwise

import numpy as np
import pytest

import phylolayers
from phylolayers import InputError
from phylolayers._findings.supports import Grade
from phylolayers._options import Style
from phylolayers._render.fitting import fit
from phylolayers._render.fonts import typeface
from phylolayers._render.paging import paged
from phylolayers._render.painter import Painter
from phylolayers._render.printing import preview, printed
from phylolayers._report.supports import lists, words

from ..trees import random_tree, regrafted, taxa

ML = "((((a:1,b:1)95:1,c:2)100:1,d:2)60:1,(e:1,f:1)100:2,g:3);"
BAYES = "[&U]((((a:1,c:1)0.87:1,b:2)1.0:1,d:2,(e:1,f:1)1.0:2)0.5:1,g:3);"


def drawn(*trees, **settings):
    return phylolayers.draw(*trees, view="supports", rooting="as-written", **settings)


class Page:
    """A canvas that keeps what is painted on it. Boxes are (left, top, right, bottom)."""

    def __init__(self, sheet, number=0):
        self.sheet, self.texts, self.lines, self.shapes, self.dots = sheet, [], [], [], []
        assert Painter(self, sheet, number).paint() == 0

    def clip(self, *box):
        pass

    def line(self, x, y, colour, width, dash=(), layer=None):
        points = np.column_stack([x, y])
        for ends in pairwise(points):
            if np.isfinite(ends).all():
                self.lines.append(((layer and layer.name) or "", *map(tuple, ends)))

    def marks(self, x, y, mark, layer):
        half = mark.size / 2
        if (layer.name or "").startswith("dots"):
            self.dots += [(a - half, b - half, a + half, b + half) for a, b in zip(x, y, strict=True)]

    def polygons(self, corners, fill, edge, width, layer):
        self.shapes += [(layer.name or "", fill, (*own.min(axis=0), *own.max(axis=0))) for own in corners]

    def text(self, x, y, text, colour, size, italic=False, side=0, turn=0):
        width = self.sheet.face.width(text) * size
        self.texts.append((text, (x - side * width, y - 0.72 * size, x + (1 - side) * width, y + 0.2 * size)))

    def named(self, *starts):
        return [ends for name, *ends in self.lines if name.startswith(starts)]


def sheet_of(drawing):
    scene = drawing._study.scene()
    return fit(scene, drawing.style, typeface(scene.texts()), pdf=True)


def meet(one, other):
    return all(one[at] + 0.01 < other[at + 2] and other[at] + 0.01 < one[at + 2] for at in (0, 1))


def holds(box, inner):
    return all(box[at] - 0.1 <= inner[at] and inner[at + 2] <= box[at + 2] + 0.1 for at in (0, 1))


def crosses(ends, box):
    if not meet((*np.min(ends, axis=0) - 0.02, *np.max(ends, axis=0) + 0.02), box):
        return False
    x, y = np.linspace(*ends, 600).T
    return bool(((box[0] < x) & (x < box[2]) & (box[1] < y) & (y < box[3])).any())


def analyses(rng, size, count, names=None):
    """Return related trees with supports, many of whose branches are very short."""
    first, texts = random_tree(rng, names or taxa(size), rng.choice([2, 2, 4])), []
    for number in range(count):
        tree = regrafted(rng, first, rng.randint(0, 3)) if number else first
        text = {}
        for node in reversed(range(len(tree.parent))):
            inner = ",".join(text[child] for child in tree.children[node])
            label = (
                tree.taxon[node] or f"({inner}){rng.choice([100, 100, rng.randint(2, 100)]) if node else ''}"
            )
            text[node] = f"{label}:{rng.choice([1e-4, 1e-3, 0.01, rng.random() / 5 + 1e-4]):.5f}"
        texts.append(text[0] + ";")
    return texts


def check_callouts(drawing):
    """Each branch has its verdicts, at it or led to it, and they touch nothing else."""
    whole, study, seen = sheet_of(drawing), drawing._study, []
    found, style = study.layout.found, drawing.style
    (tree,), columns = whole.scene.trees, words.at_branches(found, style)
    node_of = {number: node for node, number in enumerate(study.layout.branch_numbers) if number and node}
    for number, sheet in enumerate(paged(whole)):
        page, first = Page(sheet, number), sheet.pages[number][0]
        placed = sheet.callouts[number] if sheet.callouts else []
        leaders = page.named("to-callouts", "along-gaps")
        assert sorted(map(tuple, leaders)) == sorted(own.leader for own in placed if own.leader)
        assert not any(meet(one.box, other.box) for one, other in combinations(placed, 2))
        for callout, box, leader in placed:
            seen.append(callout.id)
            assert holds((0, 0, sheet.width, sheet.legend_top), box)
            texts = [(text, own) for text, own in page.texts if meet(box, own)]
            shapes = [own for own in page.shapes if meet(box, own[2]) and not own[0].startswith("lit")]
            assert all(holds(box, own[-1]) for own in texts + shapes)
            assert not any(meet(box, dot) for dot in page.dots)
            assert not any(crosses(ends, box) for _, *ends in page.lines)
            branch = found.branches[callout.id - 1]
            if words.has_cells(found, style):
                cells = sorted(shapes, key=lambda own: (round(own[2][1], 2), own[2][0]))
                grades = [words.grade(branch.opinions[at], style) for at in columns]
                assert [fill for _, fill, _ in cells] == [lists.colours(style)[grade] for grade in grades]
            else:
                assert "".join(text for text, _ in texts) == "/".join(
                    words.signs(found, branch, columns, style)
                )

            point = tree.first[node_of[callout.id]]
            fork, start = sheet.x(tree.x[point : point + 2])
            y, em = sheet.top + (tree.y[point] - first) * sheet.pitch, sheet.text
            if leader:
                (x0, y0), (x1, y1) = leader
                assert y0 == pytest.approx(y) and start - 1e-6 <= x0 <= fork + 1e-6
                assert holds(np.add(box, np.array([-1, -1, 1, 1]) * 0.2 * em), (x1, y1, x1, y1))
                assert not any(crosses(leader, own) for _, own in page.texts)
            elif box.left < fork:
                assert (
                    0 < fork - box.right < 0.5 * em and min(abs(box.top - y), abs(box.bottom - y)) < 0.4 * em
                )
            else:
                assert tree.tree.is_leaf[node_of[callout.id]] and (box.top + box.bottom) / 2 == pytest.approx(
                    y
                )
    dotted = [own.id for own in whole.scene.callouts if own.dot]
    assert sorted(seen + dotted) == sorted(node_of)
    assert {own for own in node_of if words.is_full(found, found.branches[own - 1])} <= set(dotted)
    return whole


def random_figure(seed):
    rng = random.Random(seed)
    size, count = rng.choice([6, 15, 40, 90]), rng.choice([2, 3, 4, 6, 14, 31])
    names = [name + "_x" * rng.randint(0, 9) for name in taxa(size)]
    settings = rng.choice(
        [{"fit": "page"}, {"pages": True}, {"pages": True, "fit": 20}, {"pages": True, "fold": True}]
    )
    settings |= {"preset": rng.choice(["auto", "nature-single", "nature-double", "plos", "slide"])}
    settings |= {"cladogram": rng.random() < 0.25, "grey": rng.random() < 0.2, "kind": "analysis"}
    if rng.random() < 0.3:
        settings["table"] = [["taxon", "group"], *([name, rng.choice("uv")] for name in names)]
    return drawn(*analyses(rng, size, count, names), **settings)


@pytest.mark.parametrize("seed", [*range(12), 171, 301, 319])
def test_every_verdict_stands_clear_at_its_own_branch(seed):
    check_callouts(random_figure(seed))


def test_a_ladder_of_branches_without_length_loses_no_number():
    ladder = "t0:1e-5"
    for at in range(1, 50):
        ladder = f"({ladder},t{at}:{1 if at > 44 else 1e-5}){20 + at}:1e-5"
    sheet = check_callouts(drawn(*[f"({ladder},z:1);"] * 4, preset="nature-single", contract_zero=False))
    assert sum(bool(own.leader) for own in sheet.callouts[0]) > 30


@pytest.mark.parametrize("preset", ["nature-single", "nature-double"])
def test_a_fitted_page_names_31_analyses_in_text_of_full_size(preset):
    names = {at: f"trimmed.genes.third.positions.left.out.run.{at}" for at in range(1, 32)}
    trees = analyses(random.Random(1), 120, 31)
    sheet = check_callouts(drawn(*trees, kind="analysis", tree_names=names, fit="page", preset=preset))
    assert not sheet.notes and sheet.text >= 5 and sheet.height <= 170 * 72 / 25.4 + 1e-6
    assert [text for text, _ in Page(sheet).texts if text in names.values()] == list(names.values())


def tips(page):
    """Return the length on the page of each tip's branch, by its name."""
    level = {round(a[1], 3): abs(a[0] - b[0]) for a, b in page.named("tree") if a[1] == b[1] and a != b}
    rows = page.sheet.top + (np.arange(page.sheet.scene.rows) + 0.5) * page.sheet.pitch
    return {
        name.taxon: level.get(round(y, 3), 0) for name, y in zip(page.sheet.scene.names, rows, strict=True)
    }


def points_for_a_unit(page):
    (left, y), (right, _) = page.named("scale-bar")[0]
    (text,) = [text for text, box in page.texts if meet(box, (left, y - page.sheet.text, right, y))]
    return (right - left) / float(text)


def test_the_bar_gives_true_lengths_and_a_broken_branch_its_own():
    drawing = drawn(ML.replace("g:3", "g:123.4"), BAYES)
    page = Page(sheet_of(drawing))
    unit, lengths = points_for_a_unit(page), tips(page)
    assert [lengths[name] / unit for name in "abcdef"] == pytest.approx([1, 1, 2, 2, 1, 1])
    assert lengths["g"] / unit < 4 and "123" in dict(page.texts)
    assert "1 branch is drawn broken" in drawing.caption()

    whole = drawn(ML, BAYES)
    page = Page(sheet_of(whole))
    assert tips(page)["g"] / points_for_a_unit(page) == pytest.approx(3) and "broken" not in whole.caption()
    assert not Page(sheet_of(drawn(ML, BAYES, cladogram=True))).named("scale-bar")


def test_level_tips_stay_level_when_branches_are_broken():
    dated = "(((((a:1,b:1):1,c:2):1,(d:2,e:2):1):1,(f:3,h:3):1):96,g:100);"
    sheet = sheet_of(drawn(dated, BAYES))
    assert np.ptp([name.x for name in sheet.scene.names]) < 1e-9
    assert {"96", "100"} <= set(dict(Page(sheet).texts))


def test_tips_without_lengths_are_not_drawn_as_if_they_had_some():
    drawing = drawn("((((a,b)0.9:1,c)1:2,d)0.6:1,(e,f)1:2,g);", ML)
    page = Page(sheet_of(drawing))
    assert set(tips(page).values()) == {0} and len(page.named("tips")) == 7
    assert "No length given" in dict(page.texts) and "Dotted tips" in drawing.caption()


def test_the_legend_and_the_caption_explain_just_the_signs_that_are_drawn():
    def said(**settings):
        drawing = drawn(ML, BAYES, tree_names={1: "ML", 2: "Bayes"}, **settings)
        return " ".join(dict(Page(sheet_of(drawing)).texts)).lower(), drawing.caption().lower()

    for text in said():
        assert re.search(r"ml \(.*100\) / bayes \(.*\)", text) and "root" in text
        assert all(part in text for part in ("full support in both", "contradicted, by", "unresolved"))
        assert not any(part in text for part in ("lacking", "below", "no mark", "no support given"))
    assert "[0.87]" in said()[0] and "60/–" in said()[0] and "the root is arbitrary" in said()[0]
    for text in said(hide_below=90, analysis_order=[2, 1], outgroup=["g"]):
        assert re.search(r"bayes \(.*\) / ml", text) and "no value reaches 90%" in text
        assert "contradicted with support below 90%" in text
        assert not any(part in text for part in ("contradicted, by", "–/–", "arbitrary"))


def test_too_many_analyses_are_refused_with_ways_on():
    with pytest.raises(InputError, match="limit") as refusal:
        drawn(*[ML, BAYES] * 60, kind="analysis")._study.scene()
    assert "concordance" in str(refusal.value) and "sample" in str(refusal.value)


def grid(count, **settings):
    rng = random.Random(count)
    names = {at: f"the analysis with the number {at}" for at in range(1, count + 1)}
    trees = analyses(rng, 12, count)
    first = phylolayers.draw(*trees[:2], view="supports")._study.layout.found
    clades = {f"Clade {own.number}": first.side(own) for own in first.branches}
    trees[-1] = "(({}:1,{}:1)70:1,{}:1,{}:1);".format(*taxa(4))
    return drawn(*trees, kind="analysis", clades=clades, tree_names=names, **settings)


@pytest.mark.parametrize("count", [3, 31, 50])
def test_each_cell_of_the_grid_has_the_verdict_of_its_row_and_column(count):
    drawing = grid(count, preset="nature-double", analysis_order=[3, 1], strong_support=80)
    page, found, style = Page(sheet_of(drawing)), drawing._study.layout.found, drawing.style
    cells = [own[1:] for own in page.shapes if own[0].startswith("cells")]
    boxes, grades = dict(page.texts[::-1]), set()
    assert len(cells) == count * len(found.clades)
    for clade in found.clades:
        for analysis, said in zip(found.analyses, clade.opinions, strict=True):
            row, title = (boxes[own.name] for own in (clade, analysis)[:: 1 if count < 50 else -1])
            x, y = title[0] if page.sheet.turn else (title[0] + title[2]) / 2, (row[1] + row[3]) / 2
            ((fill, box),) = [own for own in cells if holds(own[1], (x, y, x, y))]
            grades.add(grade := said.grade(0.8))
            assert fill == lists.colours(style)[grade]
            inside = [text.replace("[.", "[0.") for text, own in page.texts if holds(box, own)]
            may_lack = count == 31 and grade in (Grade.STRONG, Grade.REJECTED)
            assert inside == [words.sign(said, analysis)] * (grade != Grade.ABSENT) or (
                may_lack and not inside
            )
    assert {Grade.STRONG, Grade.WEAK, Grade.ABSENT} <= grades and "Strong support (≥ 80%)" in boxes


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_turned_titles_lie_whole_on_the_page_in_both_writers(tmp_path):
    drawing = grid(31, preset="nature-double")
    drawing.save(tmp_path / "grid.pdf")
    text = subprocess.run(["pdftotext", tmp_path / "grid.pdf", "-"], capture_output=True, text=True).stdout
    assert len(set(re.findall(r"the analysis with the number \d+", text))) == 31
    svg = printed(drawing._study.scene(), drawing.style, "svg")[0].decode()
    assert len(re.findall(r"rotate\(-90[^>]*>the analysis with", svg)) == 31


def test_the_preview_of_a_tall_tree_shows_its_top():
    drawing = drawn(*analyses(random.Random(2), 130, 2))
    assert "The preview shows the first" in " ".join(preview(drawing._study.scene(), drawing.style, "pdf")[2])


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
_SIGHTS = {
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
    "grey print": [[0.213, 0.715, 0.072]] * 3,
}


@pytest.mark.parametrize("sight", _SIGHTS)
def test_the_four_colours_and_a_blank_stay_apart(sight):
    rgb = np.array([list(bytes.fromhex(own[1:])) for own in lists.colours(Style()).values()]) / 255
    seen = (rgb**2.2 @ np.transpose(_SIGHTS[sight])).clip(0, 1) ** (1 / 2.2)
    least = min(np.abs(one - other).max() for one, other in combinations(seen, 2))
    assert least > (0.1 if sight == "grey print" else 0.15)


def test_on_a_narrow_page_no_leader_runs_between_names():
    rng = random.Random(1)
    ladder = "t0:0.01"
    for name in taxa(30):
        ladder = f"({ladder},{name}_of_some_length:0.01):0.01"
    others = [ladder.replace("t0:", f"x{rng.random()}:") + ";" for _ in range(8)]
    sheet = sheet_of(drawn(ladder + ";", *others, kind="analysis", preset="nature-single"))
    start = min(sheet.start_of(name) for name, _ in sheet.names)
    leaders = [own.leader for own in sheet.callouts[0] if own.leader]
    assert leaders and max(x for ends in leaders for x, _ in ends) < start
