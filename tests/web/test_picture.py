"""The picture itself in a browser: as exported HTML, and the roots' handles in the page."""

import io
import random
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from phylolayers._render import signs
from phylolayers._render.printing import printed
from phylolayers._render.scene import Areas, Key, Pie, SignPart, Size, Strokes, Symbol, broken
from phylolayers._render.screen import picture

from ..drawings import drawn, related_trees
from ..render import test_supports
from ..trees import random_tree, regrafted, taxa

_BOXES = """(name) => {
    const index = picture.plot.data.findIndex((trace) => trace.name === name);
    const group = picture.plot.querySelectorAll(".scatterlayer .trace")[index];
    return [...group.querySelectorAll(name === "taxa" ? "text" : ".point")].map((each) => {
        const { left, top, right, bottom } = each.getBoundingClientRect();
        return [left, top, right, bottom];
    });
}"""
_PIXEL = """([x, y]) => {
    const { view, frame } = picture, box = frame.getBoundingClientRect();
    return [box.left + view.margin.l + view.toX(x) * view.width,
            box.top + view.margin.t + (y - view.y[0]) * view.pitch];
}"""
_SHOW = """async (data) => {
    window.picks = [];
    picture.hooks.onPick = (found) => picks.push(found && [found.kind, found.difference ?? found.id]);
    picture.reset();
    picture.show(data);
    // A key of another height resizes the frame, which is then drawn again.
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
}"""


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    """One exported file, which is then shown other scenes."""
    path = tmp_path_factory.mktemp("picture") / "picture.html"
    drawn("((a,b),c);", "((a,c),b);").save(path)
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.set_viewport_size({"width": 960, "height": 600})
    page.goto(path.as_uri(), timeout=120_000)  # Plotly is slow to compile on a busy machine
    page.add_style_tag(
        content=".report { display: block } .report :is(header, aside, footer) { display: none }"
        ".report #figure .picture-words { max-height: 51px }"
    )
    page.evaluate("picture.hooks = {}")
    yield page
    page.close()
    assert faults == []


def show(page, study, scene=None):
    page.evaluate(_SHOW, picture(scene or study.scene(), study.comparison))


def boxes(page, name):
    return np.array(page.evaluate(_BOXES, name)).reshape(-1, 4)


def middles(page, name):
    found = boxes(page, name)
    return (found[:, :2] + found[:, 2:]) / 2


def trace(page, name):
    return page.evaluate("(name) => picture.plot.data.find((trace) => trace.name === name)", name)


def overlap(one, other):
    return min(*(np.minimum(one[2:], other[2:]) - np.maximum(one[:2], other[:2]))) > 0.5


def pair(count, moves, **settings):
    rng = random.Random(count)
    tree = random_tree(rng, taxa(count))
    return drawn(tree, regrafted(rng, tree, moves), **settings)._study


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
def test_numbers_cover_nothing_and_a_click_names_the_difference(page, view):
    quartets = [[f"{letter}{k}" for letter in "abcd"] for k in range(9)]
    one = ",".join(f"(({a},{b}),({c},{d}))" for a, b, c, d in quartets)
    other = ",".join(f"((({b},{c}),{a}),{d})" for a, b, c, d in quartets)
    show(page, drawn(f"({one});", f"({other});", view=view)._study)
    assert trace(page, "differences")["text"] == [str(number) for number in range(1, 10)]
    numbers = boxes(page, "differences")
    assert not any(overlap(a, b) for a, b in combinations(numbers, 2))
    assert not any(overlap(a, b) for a in numbers for b in boxes(page, "taxa"))
    number, rings = middles(page, "differences")[4], middles(page, "conflict crossings")
    page.mouse.click(*number)
    page.mouse.click(*rings[np.hypot(*(rings - number).T).argmin()])
    assert page.evaluate("picks") == [["difference", 5], ["conflict", 5]]


def test_rings_never_overlap_and_stand_for_all_conflict_crossings(page):
    study = drawn(*related_trees(3, count=6, size=25))._study
    show(page, study)
    rings, size = middles(page, "conflict crossings"), trace(page, "conflict crossings")["marker"]["size"]
    assert all(np.hypot(*(one - other)) >= size for one, other in combinations(rings, 2))
    counts = page.evaluate("picture.drawn.marks[0].shown.map((ring) => ring.count)")
    assert len(rings) < sum(counts) == study.layout.conflict_crossings


def test_a_ring_tells_the_closest_rival_on_the_common_taxa(page):
    show(page, drawn("((((a,b),c),d),(e,own));", "((((a,c),b),d),(e,other));")._study)
    page.mouse.move(*middles(page, "conflict crossings")[0])
    tip = page.get_by_role("tooltip")
    expect(tip).to_contain_text("Conflict in difference 1")
    assert {
        frozenset(side.split("groups ")[1].split(" (")[0].split(", "))
        for side in tip.locator(".side").all_inner_texts()
    } == {frozenset("ab"), frozenset("ac")}


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
def test_as_many_rows_as_are_called_readable_have_whole_names(page, view):
    count = page.evaluate("picture.readableRows()")
    assert count >= 40
    names = [f"A/a_rather_long_name_of_a_strain/{k}/2003" for k in range(count)]
    tree = random_tree(random.Random(1), names)
    show(
        page,
        drawn(
            tree, tree, view=view, table=[("taxon", "kind"), *((n, n[-7:-5][-1] * 30) for n in names)]
        )._study,
    )
    assert page.evaluate("picture.readableRows()") == count
    assert sorted(trace(page, "taxa")["text"]) == sorted(names)
    assert trace(page, "taxa")["textfont"]["size"] >= 10


def test_in_a_dense_picture_no_tree_paints_over_the_other(page):
    study, inks = pair(600, 40), []
    for step in (1, -1):
        scene = study.scene()
        scene.trees, scene.marks, scene.numbers = scene.trees[::step], [], []
        show(page, study, scene)
        inks.append(np.asarray(Image.open(io.BytesIO(page.locator(".picture-plot").screenshot())), dtype=int))
    assert np.mean(np.abs(inks[0] - inks[1]).max(axis=2) > 40) < 0.001
    blue_over_red = inks[0][:, :700, 2] - inks[0][:, :700, 0]
    assert min((blue_over_red > 60).sum(), (blue_over_red < -60).sum()) > 300


def test_pies_stay_round_under_zoom_and_answer_the_pointer(page):
    study = pair(12, 0)
    scene = study.scene()
    pie = Pie(
        7,
        0.5,
        5,
        ("#112233", "#ffffff"),
        (1, 0),
        "#ff0000",
        "9/9",
        (("Branch <b>7", ""), ("9 for", "#112233")),
    )
    scene.pies, scene.legend = (
        [pie, replace(pie, id=8, y=9, colours=("#445566",) * 2)],
        [[], [Key("For", signs.pie_slice("#112233", "#000000"))]],
    )
    show(page, study, scene)
    slices = page.locator(".shapelayer path[style*='fill: rgb(17, 34, 51)']")
    for zoom in ("picture.zoom('x', 0.5)", "picture.zoom('y', 0.5, 5)"):
        page.evaluate(f"{zoom}; picture.redraw()")
        box = slices.bounding_box()
        assert box["width"] == pytest.approx(box["height"], abs=0.5) and box["width"] > 10
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.get_by_role("tooltip")).to_have_text("Branch <b>79 for")
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert page.evaluate("picks") == [["pie", 7]]
    assert "9/9" in trace(page, "supports")["text"]


def test_a_width_and_new_marks_made_in_python_reach_both_the_svg_and_the_page(page):
    study = drawn("((a,b),(c,d));", "((a,b),(c,d));")._study
    scene = study.scene()

    def widths():
        """Of the first tree and of its sign in the legend, in the SVG and in the page."""
        show(page, study, scene)
        svg = printed(scene, study.style, "svg")[0].decode()
        found = re.findall(rf"stroke: {scene.trees[0].colour}; stroke-width: ([\d.]+)", svg)
        found.append(page.evaluate("picture.plot.data.find((trace) => trace.meta).line.width"))
        found.append(page.locator(".picture-key.tree path").first.get_attribute("stroke-width"))
        return np.array(found, dtype=float)

    before, scene.weight = widths(), 2
    assert widths() / before == pytest.approx([2] * 4, rel=0.001)

    flag = (
        SignPart("polygon", "#123456", None, ((-1, -1), (1, -1), (1, 1), (-1, 1)), Size(0.6, "em")),
        SignPart("line", None, "#234567", ((-1, 0.6), (1, 0.6))),
        SignPart("circle", "#345678", None, ((-1, 0), (1, 0)), Size(0.5, "spot")),
        SignPart("text", "#456789", size=Size(1, "small"), text="<i>"),
    )
    scene.symbols.append(Symbol("flags", 0.2, 0, flag, (("A <b>flag", ""),)))
    x, y = np.array([[0.1, 0.3, 0.3, 0.1], [0.4, 0.6, 0.6, 0.4]]), np.array([[2.7, 2.7, 3, 3]] * 2)
    said = ((("First", ""),), (("Second", ""),))
    scene.areas.append(Areas("cells", x, y, "#56789a", words=said))
    scene.strokes.append(Strokes("bars", broken(x[:, :2]), broken(y[:, :2] - 1), "#6789ab", 2, words=said))
    scene.legend[1].append(Key("Flag", flag))
    show(page, study, scene)
    svg = printed(scene, study.style, "svg")[0].decode()
    # How many are in the picture, and in the legend.
    counts = {"123456": (1, 1), "234567": (1, 1), "456789": (1, 1), "56789a": (2, 0), "6789ab": (1, 0)}
    for colour, (marks, keys) in counts.items():
        assert svg.count(f"#{colour}") == marks + keys
        assert page.locator(f".picture-key [fill='#{colour}'], [stroke='#{colour}']").count() == keys
        assert page.locator(f".picture-plot [style*='rgb{tuple(bytes.fromhex(colour))}']").count() > 0
    assert len(re.findall("<use [^>]*#345678", svg)) == 4
    assert page.locator(".picture-plot .point[style*='rgb(52, 86, 120)']").count() == 2
    assert svg.count("&lt;i&gt;") == page.get_by_text("<i>", exact=True).count() == 2
    assert page.locator(".shapelayer path[style*='rgb(86, 120, 154)']").get_attribute("d").count("M") == 2
    for point, words in {(0.2, 0): "A <b>flag", (0.2, 2.85): "First", (0.5, 1.7): "Second"}.items():
        page.mouse.move(*page.evaluate(_PIXEL, point))
        expect(page.get_by_role("tooltip")).to_have_text(words)


def test_a_folded_row_tells_its_size_its_conflict_and_its_make_up(page):
    table = [("taxon", "host"), ("a", "bird"), ("b", "bird"), ("c", "pig")]
    trees = ["((((a,b),c),d),(e,f));", "((((a,c),b),d),(e,f));"]
    study = drawn(*trees, trees[0], trees=[1, 2], fold_clades=[["a", "d"]], table=table)._study
    show(page, study)
    (label,) = study.comparison.folds
    page.mouse.move(*middles(page, "taxa")[trace(page, "taxa")["text"].index(label)])
    for words in (
        "4 taxa, with 2 incompatible clades",
        "host: bird (2), pig (1), no value (1)",
        "Difference inside: 1",
    ):
        expect(page.get_by_role("tooltip")).to_contain_text(words)
    assert trace(page, "tags")["text"] == ["≠2"]
    expect(page.locator(".picture-remarks")).to_have_text("2 of the 3 trees are drawn.")


def test_a_click_on_a_root_holds_its_tree_in_front(site):
    def dimmed():
        site.page.mouse.move(640, 5)
        site.settled()
        return [name for name in ("one", "two", "three") if site.trace(name).get("opacity", 1) < 0.5]

    site.load()
    expect(site.page.locator(".root-hint")).to_contain_text("click to hold")
    site.page.mouse.click(*site.handle(2))
    assert dimmed() == ["one", "three"]
    expect(site.page.locator("[data-root='2']")).to_have_attribute("aria-pressed", "true")
    site.page.mouse.click(*site.handle(2))
    assert dimmed() == []
    first, *_, last = site.order()
    site.drag(first, last)
    assert dimmed() == [], "a drag is no click"
    site.page.locator("[data-root='3']").press("Enter")
    assert dimmed() == ["one", "two"]


def test_supports_and_the_grid_of_clades_keep_clear_and_answer_the_pointer(page):
    trees = test_supports.ML, test_supports.BAYES
    study = test_supports.drawn(*trees, tree_names={1: "ML", 2: "<b>"})._study
    show(page, study)
    assert sorted(trace(page, "callouts")["text"]) == ["60/–", "95/", "[0.87]"]
    bar = page.evaluate("picture.plot.layout.shapes.find(({ name }) => name === 'scale bar')")
    length = float(page.locator(".annotation-text").text_content())
    a, d = (study.layout.rows.index(taxon) for taxon in "ad")
    names = trace(page, "taxa")["x"]
    assert (bar["x1"] - bar["x0"]) / length == pytest.approx(names[a] - names[d])  # a lies deeper by 1
    box = page.get_by_text("[0.87]").bounding_box()
    at = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*at)
    expect(page.get_by_role("tooltip")).to_contain_text("ML: 95<b>: contradicts it with 0.87")
    page.mouse.click(*at)
    assert page.evaluate("picks") == [["pie", 1]]

    many = test_supports.analyses(random.Random(3), 36, 3)
    show(page, test_supports.drawn(*many, kind="analysis")._study)
    marks = page.evaluate("picture.drawn.pies.filter((own) => own.placed)")
    labels = [
        (m["x"] - m["across"], m["y"] - m["down"], m["x"] + m["across"], m["y"] + m["down"]) for m in marks
    ]
    assert len(labels) > 15 and not any(test_supports.meet(*pair) for pair in combinations(labels, 2))

    show(
        page, test_supports.drawn(*trees, tree_names={1: "ML", 2: "<b>"}, clades={"Pair": ["a", "b"]})._study
    )
    assert page.locator(".annotation-text").all_text_contents() == ["ML", "<b>"]
    assert trace(page, "values")["text"] == ["95", "[0.87]"]
    page.mouse.move(*page.evaluate(_PIXEL, [2.75, 0]))
    expect(page.get_by_role("tooltip")).to_contain_text(
        re.compile("Pair.*with 0.87.*Weak rejection.*(intrudes|strays)")
    )
