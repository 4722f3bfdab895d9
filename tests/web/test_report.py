"""The exported report: what it holds, and how it behaves in a browser with no server."""

import base64
import gzip
import json
import re
from functools import cache
from html.parser import HTMLParser

import pytest
from playwright.sync_api import expect

import phylolayers
from phylolayers._exchange import report as reporting
from phylolayers._messages.findings import Asked
from phylolayers._pipeline import with_moves
from phylolayers._report import words

from .site import ONE, ROOT, THREE, TWO


def files(folder):
    return sorted((ROOT / "data" / folder).iterdir(), reverse=folder == "yeast-genes")


CLADES = {"Whales": ["Blue_whale", "Fin_whale"], "Pets": ["Cat", "Dog"]}
VIEWS = {
    "overlay": (files("mammals"), {}),
    "tanglegram": (files("mammals")[:2], {"view": "tanglegram"}),
    "chain": (files("yeasts"), {"view": "tanglegram", "names": False}),
    "matrix": (files("yeasts"), {"view": "tanglegram", "matrix": "rf"}),
    "concordance": (files("yeast-genes"), {"view": "concordance"}),
    "rivals": (files("yeast-genes"), {"view": "concordance", "branch": 1}),
    "supports": (files("ml-and-bayes"), {"view": "supports"}),
    "grid": (files("ml-and-bayes"), {"view": "supports", "clades": CLADES}),
    "ages": (files("mammal-ages"), {"view": "ages"}),
    "plot": (files("mammal-ages"), {"view": "ages", "scatter": True}),
    "windows": (files("genome"), {"view": "windows", "kind": "windows"}),
}
_MIDDLE = """(selector) => {
    const { x, y, width, height } = document.querySelector(selector).getBoundingClientRect();
    return [x + width / 2, y + height / 2];
}"""
_FIRST_CUT = """() => {
    const { drawn, view, frame } = picture, box = frame.getBoundingClientRect();
    const { x, y, words } = drawn.symbols.find(({ name }) => name === "cuts");
    const at = [box.left + view.margin.l + x, box.top + view.margin.t + y - view.y[0] * view.pitch];
    return { at, words: words.at(-1)[0] };
}"""
_LINES = """(who) => {
    const range = new Range();
    range.selectNode(who.childNodes[1]);
    return range.getClientRects().length;
}"""


@cache
def drawing_of(view):
    sources, options = VIEWS[view]
    return phylolayers.draw(sources, **options)


class Parsed(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.buttons, self.text, self.cards = [], "", 0
        page = data.decode()
        self.feed(page[: page.index("<script>")])
        packed = json.loads(re.search(r'<script id="files"[^>]*>(.*?)</script>', page)[1])
        self.files = {name: gzip.decompress(base64.b64decode(text)) for name, text in packed.items()}

    def handle_starttag(self, tag, attrs):
        self.buttons += [dict(attrs)] * (tag == "button")
        self.cards += "finding" in dict(attrs).get("class", "").split()

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("view", VIEWS)
def test_it_has_the_whole_answer_and_no_dead_button(view):
    study = with_moves(drawing_of(view)._study)
    page, found = Parsed(reporting.report(study)[0]), study.view.findings(study, Asked(None))
    assert page.cards >= len(found.entries) > 0
    moves = [move.where for entry in found.entries for move in entry.moves]
    for text in (study.headline, words.caption(study), *(own.title for own in found.entries), *moves):
        assert text in page.text
    assert words.methods(study) in page.text
    for button in page.buttons:
        assert "data-where" in button or "data-list" in button or button["data-file"] in page.files
    reopened = phylolayers.draw(page.files["comparison.json"])
    assert reopened.options == study.options
    assert reporting.report(reopened._study)[0] == reporting.report(study)[0]


def test_what_would_make_it_too_large_to_mail_is_left_out_and_named(monkeypatch):
    study = drawing_of("concordance")._study
    whole, notes = reporting.report(study)
    assert not any("mail" in note for note in notes)
    monkeypatch.setattr(reporting, "_INSIDE", 4000)
    data, notes = reporting.report(study)
    page = Parsed(data)
    assert len(data) < len(whole) and "comparison.json" not in page.files and "branches.csv" in page.files
    assert "leaves out comparison.json" in notes[-1] and notes[-1] in page.text
    assert {button.get("data-file") for button in page.buttons} == {None, *page.files}


def test_a_long_list_says_how_much_is_left_out(monkeypatch):
    monkeypatch.setattr(reporting, "_PAGES", 1)
    page = Parsed(reporting.report(drawing_of("ages")._study)[0])
    assert page.cards == 20 and "And 4 more" in page.text


@pytest.fixture
def opened(browser, tmp_path):
    """Open a report from a file. It may ask for nothing else, and log no error."""
    page, faults, path = browser.new_page(), [], tmp_path / "report.html"
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("request", lambda r: r.url.startswith((path.as_uri(), "data:", "blob:")) or faults.append(r.url))

    def open_it(drawing):
        drawing.save(path)
        page.goto(path.as_uri(), timeout=120_000)
        return page

    yield open_it
    page.close()
    assert faults == []


def lit_rows(page):
    return page.evaluate("picture.scene.lit")


@pytest.mark.parametrize(
    ("view", "card", "mark"),
    [
        ("overlay", "[data-difference='3'] .head", ".ring"),
        ("concordance", "[data-branch='2'] .head", ".ring"),
        ("supports", "[data-branch='1'] .head", ".ring"),
        ("grid", ".finding + .finding .head", ".band"),
        ("plot", "[data-fork='2'] .head", ".ring"),
        ("windows", ".ways button", ".frame"),
    ],
)
def test_a_finding_lights_its_place_and_a_click_there_leads_back(opened, view, card, mark):
    page = opened(drawing_of(view))
    button = page.locator(f"#findings {card}").first
    button.click()
    expect(page.locator(f".lights {mark}")).to_have_count(1)
    place = page.evaluate(_MIDDLE, f".lights {mark}")
    if view == "overlay":
        assert set(lit_rows(page)) == set(drawing_of(view).differences()[2].taxa)
    button.click()
    expect(page.locator(".lights > *, #findings .selected")).to_have_count(0)
    page.mouse.click(*place)
    expect(button).to_have_class(re.compile(r"\bon\b"))


def test_a_diamond_leads_to_its_move(opened):
    page = opened(drawing_of("tanglegram"))
    place = page.evaluate(_FIRST_CUT)
    page.mouse.click(*place["at"])
    expect(page.locator(".move.on .tag")).to_have_text(re.search(r"M\d+", place["words"])[0])
    assert tuple(sorted(lit_rows(page))) in {
        tuple(sorted(own)) for own in drawing_of("tanglegram").moves()[0].groups
    }


def test_a_chain_lights_the_trees_of_a_card_and_follows_a_taxon(opened):
    page = opened(drawing_of("chain"))
    button = page.locator("#findings button.head").first
    button.click()
    expect(page.locator(".lights .frame")).to_have_count(
        len(json.loads(button.get_attribute("data-where"))["trees"])
    )
    page.get_by_role("searchbox").fill("s. mikatae")
    expect(page.locator("#figure path.halo")).to_have_count(1)


def test_the_search_finds_taxa_that_have_no_row_and_print_keeps_every_name(opened):
    drawing = phylolayers.draw(files("large"), fit=80)
    page = opened(drawing)
    label, members = max(drawing.groups.items(), key=lambda group: len(group[1]))
    for taxon, where in ((members[-1], f"in {label}"), (drawing.set_aside[0], "is set aside, near ")):
        page.get_by_role("searchbox").fill(taxon.upper().replace("_", " "))
        expect(page.locator(".hits button").first).to_contain_text(where)
        page.keyboard.press("Enter")
        assert lit_rows(page) and set(lit_rows(page)) <= set(drawing.rows)
        cards = page.locator("#findings .finding:visible")
        numbers = cards.evaluate_all("(cards) => cards.map((card) => +card.dataset.difference)")
        assert set(numbers) >= {own.number for own in drawing.differences() if taxon in own.taxa}
        assert len(numbers) < len(drawing.differences())
    for event in ("resize", "beforeprint", "afterprint"):
        thinned = "(name) => (dispatchEvent(new Event(name)), picture.redraw(), picture.drawn.thinned)"
        assert page.evaluate(thinned, event) is False
    page.set_viewport_size({"width": 400, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_names_stay_text_and_the_saved_comparison_reopens(opened):
    odd = {
        "ant": "</script><!--",
        "bee": "<img src=x onerror=alert(1)>",
        "cat": '"{x}&amp;',
        "dog": "__proto__",
    }
    trees = [re.sub("|".join(odd), lambda own: f"'{odd[own[0]]}'", tree) for tree in (ONE, TWO, THREE)]
    drawing = phylolayers.draw(trees, tree_names={1: "</title><b>", 2: "concatenation"})
    page = opened(drawing)
    for name in list(odd.values())[:3]:
        expect(page.locator("#findings")).to_contain_text(name)
        page.get_by_role("searchbox").fill(name)
        expect(page.locator(".hits button")).to_have_text(name)
    expect(page.locator("#caption")).to_contain_text("</title><b>")
    assert page.locator("img[src=x]").count() == 0
    page.keyboard.press("Escape")
    assert page.locator(".who", has_text="concatenation").first.evaluate(_LINES) == 1
    with page.expect_download() as waiting:
        page.get_by_role("button", name="Saved comparison").click()
    reopened = phylolayers.draw(waiting.value.path())
    assert (reopened.rows, reopened.summary()) == (drawing.rows, drawing.summary())
