"""The three questions, as the first screen answers them."""

import csv
import io
import random
import re
import sys

import pytest
from playwright.sync_api import expect

from phylolayers._reading.writing import to_newick

from ..trees import random_tree, regrafted, taxa
from .site import ONE, ROOT, THREE, TWO, serving

SPECIES = "((((human,chimp),gorilla),orang),(mouse,rat));"
GENES = {
    SPECIES: 9,
    "((((human,gorilla),chimp),orang),(mouse,rat));": 4,
    "((((chimp,gorilla),human),orang),(mouse,rat));": 2,
}
CALLBACKS = "**/_dash-update-component*"
ALL_GENES = [text for text, count in GENES.items() for _ in range(count)]


def large_pair(size, moves):
    rng = random.Random(size)
    base = random_tree(rng, taxa(size))
    return {"one": to_newick(base), "two": to_newick(regrafted(rng, base, moves))}


def table(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def test_a_difference_is_listed_with_its_move_and_opens_alone(site):
    site.load(one=ONE, two=TWO).says("They differ in 1 place; 1 move explains it")
    expect(site.cards()).to_have_count(1)
    expect(site.cards()).to_contain_text(
        re.compile(r"onesupport 95.*twosupport 91.*M1.*is beside .* in one and beside .* in two")
    )
    expect(site.page.get_by_role("button", name="Moves")).to_have_attribute("aria-pressed", "true")
    site.cards().locator(".head").click()
    site.says("Difference 1")
    assert {"ant", "bee", "cat"} <= set(site.rows()) and "elk" not in site.rows()
    expect(site.page.locator(".finding.selected")).to_have_count(1)
    assert site.download("PDF").startswith(b"%PDF")
    expect(site.page.locator("#command")).to_contain_text("--difference 1")
    assert len(table(site.download("Moves CSV"))) == 1
    site.page.keyboard.press("Escape")
    site.click("Whole trees")
    assert "elk" in site.answered().rows()
    site.page.mouse.click(*site.ring())
    site.says("Difference 1")


def test_cards_are_filtered_by_tree_and_by_taxon(site):
    def tree(swapped):
        parts = [f"((a{n},c{n}),b{n})" if n in swapped else f"((a{n},b{n}),c{n})" for n in range(6)]
        return f"(({parts[0]},{parts[1]}),(({parts[2]},{parts[3]}),({parts[4]},{parts[5]})));"

    site.load(one=tree([]), two=tree(range(6)), three=tree([]).replace("((a5,b5),c5)", "(a5,b5,c5)"))
    expect(site.cards()).to_have_count(6)
    site.page.locator("#answer-list").get_by_role("button", name="three", exact=True).click()
    expect(site.cards()).to_have_count(5)
    site.page.get_by_placeholder("Filter by taxon").fill("B3")
    expect(site.cards()).to_have_count(1)
    expect(site.cards()).to_contain_text("a3")
    site.upload(four=tree([0]))
    expect(site.cards()).to_have_count(6)  # other trees, so no filter


def test_trees_that_agree_say_so_and_offer_no_support_slider(site):
    site.load(one="((a,b),(c,d));", two="((d,c),(b,a));").says("Same topology")
    expect(site.page.get_by_role("slider")).to_have_count(0)
    expect(site.page.locator("#warnings")).to_be_empty()


def test_a_large_pair_opens_readable_and_a_row_can_be_entered(site):
    site.load(**large_pair(240, 50)).answered().says("Fitted to")
    outer = site.rows()
    assert len(site.names()) == len(outer) <= 60
    saved = site.saved()
    label = max(saved["groups"], key=lambda label: len(saved["groups"][label]))
    assert len(table(site.download("Each taxon’s row"))) == 240
    site.page.keyboard.press("Escape")

    site.page.mouse.click(*site.pixel(1.6, outer.index(label)))
    site.says(f"{len(saved['groups'][label])} taxa, ")
    expect(site.page.locator(".trail")).to_contain_text(label)
    assert len(site.answered().names()) == len(site.rows())
    site.click("Whole trees")
    site.says("240 taxa")
    assert site.answered().rows() == outer

    site.page.mouse.click(*site.pixel(1.6, outer.index(label)), button="right")
    site.click("Rename…")
    expect(site.page.locator("#rename-dialog input")).to_be_focused()
    site.page.locator("#rename-dialog input").fill("Mine")
    site.page.keyboard.press("Enter")
    expect(site.labels().filter(has_text="Mine")).not_to_have_count(0)

    aside = max(saved["set_aside"], key=len)
    site.page.get_by_placeholder("Find a taxon").fill(aside)
    site.page.locator("#found").get_by_text("is set aside, near").first.click()
    site.says("Clear the highlight")
    assert aside not in site.saved()["set_aside"]

    site.click("All taxa")
    expect(site.summary).not_to_contain_text("Fitted")
    assert len(site.settled().rows()) >= 240
    site.click("Export")
    site.choose("Nature, single")
    site.page.locator("#preview .offer").first.click()
    expect(site.page.locator("#preview")).to_contain_text("89.0 ×")
    expect(site.page.locator("#command")).to_contain_text("--fit page")


def test_many_genes_open_as_concordance_and_lead_to_the_genes_behind_a_rival(site):
    site.load(genes="".join(ALL_GENES), mine=SPECIES).says("15 genes")
    first = site.cards().first
    expect(first).to_contain_text(re.compile("9 concordant, 6 disagree.*4 genes.?human.?gorilla"))
    first.hover()
    ring = site.page.locator(".spotlight").bounding_box()
    pie = site.pixel(
        *site.page.evaluate("phylolayers.picture.scene.pies.flatMap((p) => (p.id === 1 ? [p.x, p.y] : []))")
    )
    assert (ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2) == pytest.approx(pie, abs=1)
    expect(site.page.get_by_role("button", name="Fitted")).to_have_count(0)
    first.locator(".head").click()
    site.says("Branch 1")
    count = site.page.locator("[data-root]").get_by_text("4 of 15 genes", exact=True)
    assert count.evaluate("(text) => text.scrollWidth <= text.parentNode.clientWidth")
    assert site.rows()[-1].endswith("(3 taxa)")
    a, b, c = site.order()
    site.drag(a, onto=b)
    site.has_order([b, a, c])
    with site.page.expect_download() as waiting:
        first.get_by_role("button", name="Newick").first.click()
    assert waiting.value.path().read_text().count("(human,gorilla)") == 4
    site.click("Draw 3")
    site.says("4 trees")
    assert sorted(site.order()) == [10, 11, 12, 16]
    assert site.page.evaluate("phylolayers.picture.scene.lit") == ["gorilla", "human"]
    expect(site.page.locator("#answer-list")).to_contain_text("4 drawn trees only, of 16")
    site.click("Whole trees")
    site.says("15 genes")
    site.tab("Trees").page.get_by_placeholder("Find a tree").fill("15")
    site.click("Make genes 15 the reference")
    expect(site.tab("Branches").cards().first).to_contain_text("1 concordant, 14 disagree")


def test_hundreds_of_files_are_as_light_as_one(own_site):
    site = own_site.answered()  # the example's own picture is not counted
    sizes = []
    site.page.on(
        "response",
        lambda r: "update-component" in r.url and sizes.append(int(r.headers.get("content-length", 0))),
    )
    site.upload(species=SPECIES)
    expect(site.page.locator("#problem")).to_contain_text("Add a second tree")
    site.upload(broken="((a,b", **{f"g{n}": ALL_GENES[n % 15] for n in range(300)})
    site.says("300 genes")
    expect(site.page.locator("#errors")).to_contain_text("broken.txt")
    site.tab("Trees").page.get_by_placeholder("Find a tree").fill("g217")
    site.click("Remove g217")
    site.says("299 genes")
    assert max(sizes) < 60_000
    assert site.page.evaluate("document.getElementById('trees-panel').scrollHeight") < 1000
    assert len(site.page.evaluate("Object.values(sessionStorage).join()")) < 5000


def test_a_warning_stands_above_the_picture_with_its_remedy(site):
    site.load(one=ONE, two=re.sub(r"([a-z]{3})", lambda name: f"{name.start()}_{name[1]}", TWO))
    site.page.locator("#problem .primary").first.click()
    site.says("2 trees, 8 taxa")
    site.upload(three=re.sub(r"\)\d+", ")", THREE))
    site.says("3 trees")
    site.page.get_by_role("slider").press("End")
    warning = site.page.locator("#warnings > .warning")
    expect(warning).to_contain_text("no supports")
    assert warning.locator(".text").evaluate(
        "(t) => t.scrollHeight <= t.clientHeight && t.scrollWidth <= t.clientWidth"
    )
    warning.get_by_role("button", name="Drop the threshold").click()
    expect(warning).to_have_count(0)


def test_trees_without_a_root_ask_for_an_outgroup(site):
    site.load(one="(a,b,(c,(d,e)));", two="(a,c,(b,(d,e)));").click("Choose an outgroup")
    box = site.page.get_by_placeholder("Taxa, separated by commas")
    expect(box).to_be_focused()
    box.fill("e")
    box.press("Enter")
    expect(site.page.locator("#warnings")).to_be_empty()


def test_a_table_among_the_trees_is_recognised_or_asked_about(site):
    site.load(one=ONE, diet="taxon,diet\nant,sugar\nbee,sugar\ncat,mice\n", two=TWO)
    expect(site.page.locator(".picture-keys")).to_contain_text("mice")
    site.tab("Options").click("diet")
    expect(site.labels().filter(has_text="sugar")).not_to_have_count(0)
    site.upload(other="x,y\nu,v\nw,z\n")
    expect(site.page.locator("#errors")).to_contain_text("other.txt is a table. What does it hold?")


def test_a_menu_says_why_it_lacks_fold_and_focus(site):
    site.load(one="((a,b),(c,d));", two="((a,c),(b,d));").answered()
    site.page.mouse.click(*site.branch(1, "a", "b"))
    expect(site.page.locator("#menu")).to_contain_text("No Fold or Focus here: the only clade")


def test_the_panel_never_shows_the_previous_trees_beside_a_new_picture(own_site):
    site = own_site
    held = []
    site.answered()
    site.page.route(
        CALLBACKS,
        lambda route: held.append(route) if "filled.data" in route.request.post_data else route.continue_(),
    )
    site.upload(one=ONE, two=TWO)
    expect(site.summary).to_contain_text("8 taxa")
    expect(site.page.locator("#answer-list")).to_be_hidden()
    for route in held:
        route.continue_()
    site.page.unroute(CALLBACKS)
    expect(site.settled().cards()).to_contain_text("ant")
    site.tab("Trees")
    expect(site.page.locator("#tree-list")).to_be_visible()
    expect(site.page.locator("#tree-list")).to_contain_text("8 taxa")


def test_every_action_waits_for_a_lost_server_and_says_so(own_site):
    site = own_site
    site.answered().page.route("**/*", lambda route: route.abort())
    site.upload(one=ONE, two=TWO)
    expect(site.page.locator("#offline")).to_contain_text("does not answer")
    site.page.unroute("**/*")
    site.says("8 taxa")
    expect(site.page.locator("#offline")).to_be_hidden()

    site.answered().page.route("**/*", lambda route: route.abort())
    site.click("Export")
    expect(site.page.locator("#offline:popover-open")).to_be_visible()
    site.page.unroute("**/*")
    expect(site.page.locator("#preview img")).to_be_visible()

    site.page.route(CALLBACKS, lambda route: route.fulfill(status=500))
    site.click("PDF")
    expect(site.page.locator("#offline")).to_contain_text("The server failed")
    site.page.close()
    site.faults.clear()


def test_a_drop_is_drawn_from_a_picture_fetched_ahead_and_matches_a_fresh_one(site):
    lines = "phylolayers.picture.plot.data.filter((trace) => trace.meta).map(({ meta, y }) => [meta, y])"
    a, b = site.load(one=ONE, two=TWO).answered().order()
    before, held = site.page.evaluate(lines), []
    site.page.wait_for_function("(order) => phylolayers.ahead.take(order)", arg=[b, a])
    site.page.route(CALLBACKS, lambda route: held.append(route))
    site.drag(a, onto=b)
    expect(site.summary).to_have_attribute("data-root-order", f"{b},{a}")
    expect(site.summary).to_contain_text("Your root order")
    dropped = site.page.evaluate(lines)
    assert (
        site.page.evaluate("phylolayers.picture.forward") is None
    )  # though the pointer is still on its root
    site.page.unroute(CALLBACKS)
    site.answered().page.reload()
    site.has_order([b, a])
    assert before != dropped == site.answered().page.evaluate(lines)


def test_the_picture_follows_a_drag_and_goes_back_when_it_is_given_up(site):
    drawn = "(order) => phylolayers.picture.scene.trees.map(({ number }) => number).join() === order.join()"
    a, b, c = site.load().answered().order()
    before = site.page.evaluate("phylolayers.picture.plot.data")
    site.page.evaluate("phylolayers.ahead.ready.clear()")  # so the drag itself must fetch it
    site.drag(a, onto=c, drop=False)
    site.page.wait_for_function(drawn, arg=[b, c, a])
    site.page.mouse.move(*site.handle(b))
    site.page.wait_for_function(drawn, arg=[a, b, c])
    site.page.mouse.move(*site.handle(b))
    site.page.wait_for_function(drawn, arg=[b, a, c])
    site.page.keyboard.press("Escape")
    site.page.mouse.up()
    site.page.mouse.move(0, 0)
    assert site.settled().order() == [a, b, c]
    assert site.page.evaluate("phylolayers.picture.plot.data") == before
    site.page.locator("#undo").click()  # the drag left no step, so this undoes the upload
    expect(site.page.locator("#example")).to_be_visible()


# A server whose fits put the names in the wrong order.
FAULTY = """
import dataclasses, sys
from phylolayers._cli import main
from phylolayers._views.overlay import OverlayView
good = OverlayView.solve
def solve(view, comparison, planned, options, solving):
    layout = good(view, comparison, planned, options, solving)
    return dataclasses.replace(layout, rows=layout.rows[::-1]) if options.fit else layout
OverlayView.solve = solve
main(["--no-browser", "--port", "0"])
"""


def test_a_false_picture_is_never_shown_and_a_false_saved_one_is_laid_out_again(visit):
    with serving([sys.executable, "-c", FAULTY]) as (_, address):
        site = visit(address)
        site.upload(**large_pair(120, 40))  # which the page fits by itself
        expect(site.page.locator("#problem")).to_contain_text(re.compile("We made a mistake.*our fault"))
        expect(site.page.locator("#figure .js-line").first).to_be_hidden()
        site.click("Draw every taxon")
        site.says("They differ")
        site.upload(saved=(ROOT / "tests/saved/false-49f2ebd-floor.json").read_text())
        expect(site.page.locator("#warnings")).to_contain_text("the saved picture was wrong")
        site.says("The trees agree only once")
