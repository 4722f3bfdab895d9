"""Upload, look, drag, download."""

import io
import json
import re
import shlex
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import expect

import phylolayers
from phylolayers._cli import main

from ..drawings import check_layout
from .site import ONE, THREE, TWO


def marked(site, kind):
    """Count the crossings under the marks of a kind; those that would overlap share a mark."""
    script = "(kind) => phylolayers.picture.drawn.marks.at(kind).shown.map((mark) => mark.count)"
    return sum(site.page.evaluate(script, kind))


def test_the_page_opens_on_an_example_and_every_example_draws(site):
    expect(site.summary).to_have_attribute("data-optimal", "true")
    box = site.page.locator("#figure").bounding_box()
    assert box["width"] * box["height"] > 1280 * 720 / 2
    assert site.page.evaluate("document.documentElement.scrollHeight") <= 720
    site.click("How to read this picture")
    expect(site.page.locator("#help-dialog")).to_contain_text("these rows, layers and root order")
    site.page.keyboard.press("Escape")
    seen = {site.summary.inner_text()}
    for card in site.page.locator(".card").all()[1:]:
        site.click("Examples")
        card.click()
        expect(site.answered().summary).to_have_attribute("data-optimal", "true")
        seen.add(site.summary.inner_text())
    assert len(seen) == site.page.locator(".card").count() > 5


def test_uploads_replace_the_example_then_add_and_errors_lose_nothing(site):
    site.upload(alignment=">a\nACGT\n>b\nACGA\n")
    expect(site.page.locator("#errors")).to_contain_text("alignment.txt")
    site.says("25 taxa")
    site.upload(one=ONE)
    expect(site.page.locator("#problem")).to_contain_text("Add a second tree")
    site.upload(cut="((a,b),(c", two=TWO)
    site.says("2 trees, 8 taxa, 2 incompatible clades")
    expect(site.page.locator("#errors")).to_contain_text("cut.txt")
    site.click("Paste")
    site.page.locator("#paste-dialog textarea").fill(THREE)
    site.page.locator("#paste-add").click()
    site.says("3 trees")
    dropped = site.page.evaluate_handle(
        "(text) => { const d = new DataTransfer(); d.items.add(new File([text], 'four.nwk')); return d; }",
        ONE,
    )
    site.page.dispatch_event("#figure", "drop", {"dataTransfer": dropped})
    site.says("4 trees")
    check_layout(site.saved())


def test_trees_can_be_hidden_renamed_recoloured_and_removed(site):
    site.load().tab("Trees")
    name = site.page.locator(".tree input").nth(2)
    name.fill("Bayesian")
    site.settled()
    name.press("Enter")
    expect(site.page.locator("[data-root='3']")).to_have_text("Bayesian")
    site.click("Change the colour of Bayesian")
    site.page.locator(".colour-input").evaluate(
        "(i) => { i.value = '#123456'; i.dispatchEvent(new Event('change')); }"
    )
    site.settled().click("Hide two")
    site.says("2 trees")
    assert sorted(site.order()) == [1, 3]
    site.click("Show two")
    site.says("3 trees")
    site.click("Remove one")
    site.says("2 trees")
    expect(site.page.locator("[data-root='2']")).to_have_text("Bayesian")
    assert site.trace("Bayesian")["line"]["color"] == "#123456"


def test_conflicts_are_ringed_and_explained(site):
    site.load(one=ONE, two=TWO).answered()
    drawing = phylolayers.draw(ONE, TWO)
    assert marked(site, -1) == drawing.conflict_crossings > 0
    assert site.trace("other crossings") is None
    tip = site.tip(site.ring())
    expect(tip).to_contain_text(re.compile("Conflict.*groups.*groups.*They disagree on (bee, cat|cat, bee)"))
    expect(site.tip(site.branch(1, "ant", "bee"))).to_contain_text(
        re.compile(r"one.*\(2 taxa\)Support 95Length 0.5")
    )
    site.tab("Options").page.get_by_text("More options").click()
    site.choose("All crossings")
    expect(site.page.locator(".picture-keys")).to_contain_text("Other crossing")
    assert marked(site.settled(), 0) == drawing.crossings - drawing.conflict_crossings


def test_a_drag_pins_the_order_keeps_the_zoom_and_shows_its_cost(site):
    best = phylolayers.draw(ONE, TWO, THREE)
    site.load().has_order(best.root_order)
    a, b, c = best.root_order
    whole = site.zoom()
    site.page.mouse.move(600, 300)
    site.page.mouse.wheel(0, -300)
    site.page.wait_for_function("phylolayers.picture.range.y")
    zoomed = site.settled().zoom()
    site.page.mouse.down()
    site.page.mouse.move(600, 260, steps=3)
    site.page.mouse.up()
    panned = site.settled().zoom()
    assert whole != zoomed != panned

    site.drag(a, onto=c, drop=False)
    site.page.keyboard.press("Escape")
    site.page.mouse.up()
    assert site.settled().order() == [a, b, c]
    site.drag(a, onto=b)
    site.has_order([b, a, c])
    extra = phylolayers.draw(ONE, TWO, THREE, root_order=[b, a, c]).crossings - best.crossings
    site.says(f"{extra} more crossing" if extra else "as few crossings as the best")
    assert site.zoom() == panned

    site.page.locator(f"[data-root='{c}']").focus()
    site.page.keyboard.press("ArrowUp")
    site.page.keyboard.press("ArrowUp")
    site.has_order([c, b, a])
    site.click("Restore the best order")
    site.has_order([a, b, c])
    site.click("Reset the zoom")
    assert site.settled().zoom() == whole


def test_a_finger_drags_a_root(site):
    a, b, c = site.load().order()
    (x, start), (_, end) = site.handle(a), site.handle(c)
    touch = site.page.context.new_cdp_session(site.page)
    for kind, ys in (
        ("touchStart", [start]),
        ("touchMove", [(start + end) / 2]),
        ("touchMove", [end]),
        ("touchEnd", []),
    ):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for y in ys]})
    site.has_order([b, c, a])


def test_downloads_hold_the_lines_on_screen_after_a_drag(site):
    a, b, c = site.load().order()
    site.drag(c, onto=a)
    site.has_order([c, a, b])
    svg = ET.fromstring(site.download("SVG"))
    expect(site.page.locator("#preview img")).to_be_visible()
    texts = [text.text for text in svg.findall(".//{*}text") if text.text.strip("0123456789/")]
    names = {1: "one", 2: "two", 3: "three"}
    assert texts[: len(site.rows()) + 3] == [*site.rows(), names[c], names[a], names[b]]

    def shapes(lines):
        """Each tree's points, scaled together to the unit square."""
        every = np.concatenate(lines)
        return [(line - every.min(axis=0)) / np.ptp(every, axis=0) for line in lines]

    paths = [svg.find(f".//*[@id='tree-{number}-{name}']")[0].get("d") for number, name in names.items()]
    printed = shapes([np.array(re.findall(r"[-\d.]+", path), dtype=float).reshape(-1, 2) for path in paths])
    shown = shapes([np.column_stack([site.trace(name)[axis] for axis in "xy"]) for name in names.values()])
    for paper, screen in zip(printed, shown, strict=True):
        apart = np.abs(paper[:, None] - screen[None]).max(axis=2)
        assert apart.min(axis=0).max() < 0.003  # the screen leaves out points at which a line does not bend
    assert site.download("PDF").startswith(b"%PDF")
    assert Image.open(io.BytesIO(site.download("PNG"))).width == round(183 / 25.4 * 300)


def test_the_command_line_shown_makes_the_same_figure(site, tmp_path, monkeypatch):
    site.load().click("Folded")
    site.says("Folded to")
    site.drag(*site.order()[:2])
    site.says("Your root order")
    site.click("Export")
    site.choose("Nature, single")
    site.choose("Greyscale")
    expect(site.page.locator("#preview")).to_contain_text("89.0 ×")
    expect(site.page.locator("#command")).to_contain_text("--grey")
    expect(site.page.locator("#caption")).to_contain_text("the proven minimum")
    monkeypatch.chdir(tmp_path)
    for name, text in {"one": ONE, "two": TWO, "three": THREE}.items():
        Path(f"{name}.txt").write_text(text)
    assert main(shlex.split(site.page.locator("#command").text_content())[1:]) == 0
    assert Path("figure.pdf").read_bytes() == site.download("PDF")


def test_the_visible_part_exports_on_request(site):
    site.settled().page.mouse.move(600, 300)
    site.page.mouse.wheel(0, -300)
    site.page.wait_for_function("phylolayers.picture.range.y")
    bottom, top = site.settled().zoom()
    site.click("Export")
    site.choose("Only the visible part")
    site.choose("Legend")
    expect(site.page.locator("#command")).to_contain_text(re.compile("--no-legend.*--window"))
    texts = [text.text for text in ET.fromstring(site.download("SVG")).findall(".//{*}text")]
    assert (
        [text for text in texts if text.strip("0123456789/")]
        == [label for row, label in enumerate(site.rows()) if top <= row <= bottom]
        != site.rows()
    )


def test_a_reload_and_a_saved_file_both_bring_everything_back(site, visit, url):
    site.load().upload("[data-upload=table]", table="taxon,diet\nant,sugar\ncat,mice\n")
    expect(site.page.locator(".picture-keys")).to_contain_text("mice")
    site.drag(*site.order()[:2])
    site.says("Your root order")
    saved = site.saved()
    site.page.reload()
    site.says("Your root order")
    assert site.saved() == saved
    other = visit(url).load(comparison=json.dumps(saved))
    assert other.saved() == saved
    other.click("Restore the best order")
    other.says("Best root order")
    expect(other.page.locator(".picture-keys")).to_contain_text("mice")


def test_names_stay_text_in_the_page_and_in_exported_html(site, visit, tmp_path):
    odd = ["<b>bold</b>&amp;", "<img src=x onerror=alert(1)>", "</script>%{x}$a$", "__proto__"]
    a, b, c, d = (f"'{name}'" for name in odd)
    site.load(**{"<i>one": f"(({a},{b}),({c},{d}));", "two": f"((({a},{c}),{b}),{d});"})
    expect(site.page.locator("#answer-list")).to_contain_text(odd[1])
    (tmp_path / "figure.html").write_bytes(site.download("HTML"))
    site.page.keyboard.press("Escape")
    exported = visit((tmp_path / "figure.html").as_uri())
    for view in (site, exported):
        assert set(odd) <= set(view.labels().all_text_contents())
        view.page.evaluate("window.phylolayers.picture ??= picture")
        expect(view.tip(view.ring())).to_contain_text(odd[0])
        expect(view.page.get_by_role("tooltip")).to_contain_text("<i>one")
        assert view.page.locator("img[src=x]").count() == 0
