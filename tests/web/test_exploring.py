"""Finding where trees differ."""

import random
import re
import sys

import pytest
from playwright.sync_api import expect

from phylolayers._reading.writing import to_newick

from ..drawings import drawn
from ..trees import random_tree, regrafted, taxa
from .site import ONE, TWO, serving


def relatives(count, size, moves):
    rng = random.Random(size)
    base = random_tree(rng, taxa(size))
    return "\n".join(to_newick(regrafted(rng, base, moves)) for _ in range(count))


def test_the_slider_contracts_weak_branches(site):
    site.load().says("4 incompatible clades")
    site.page.get_by_role("slider").focus()
    for _ in range(5):
        site.page.keyboard.press("PageUp")
    site.says("2 incompatible clades")
    site.page.keyboard.press("End")
    site.says("0 incompatible clades")
    site.says("simplified")


def test_clades_fold_and_open_and_every_step_can_be_undone(site):
    rows = site.load(one=ONE, two=TWO).rows()
    site.click("Folded")
    site.says("Folded to 5 rows")
    (row,) = [row for row, label in enumerate(site.rows()) if "4 taxa" in label]
    site.page.mouse.click(*site.pixel(1.6, row), button="right")
    site.click("Open it here")
    site.says("Folded to 6 rows")
    site.page.mouse.click(*site.fork(1, "ant", "bee", "cat"))
    expect(site.page.locator(".picture-keys")).to_contain_text("incompatible clades inside")
    for _ in range(3):
        site.settled().page.keyboard.press("Control+z")
    expect(site.summary).not_to_contain_text("Folded")
    assert site.settled().rows() == rows
    expect(site.page.get_by_role("button", name="All taxa")).to_have_attribute("aria-pressed", "true")
    site.click("Redo")
    site.says("Folded to 5 rows")


def test_a_branch_offers_to_rotate_reroot_drop_and_focus(site):
    rows = site.load(one=ONE, two=TWO).rows()

    def act(name, *clade):
        site.page.mouse.click(*site.branch(1, *clade))
        site.click(name)
        site.settled()

    act("Rotate this fork", "elk", "fox")
    assert site.rows() == [{"elk": "fox", "fox": "elk"}.get(row, row) for row in rows]
    act("Root here", "gnu", "hen")
    expect(site.tab("Trees").page.locator("#notes")).to_contain_text("outgroup")
    act("Drop 2 taxa", "elk", "fox")
    site.says("6 taxa")
    act("Focus on this clade", "ant", "bee", "cat")
    site.says("3 taxa")
    site.click("Whole trees")
    site.says("6 taxa")


def test_a_taxon_is_found_and_followed_from_the_keyboard(site):
    site.load(many=relatives(2, 120, 6)).click("All taxa")
    site.settled()
    assert site.labels().count() < 120
    site.page.keyboard.press("/")
    site.page.keyboard.type("T117")
    expect(site.page.locator("#found")).to_contain_text("t117")
    site.page.keyboard.press("Enter")
    site.says("Clear the highlight")
    bottom, top = site.zoom()
    assert top < site.rows().index("t117") < bottom < top + 100
    assert site.trace("follow-1")["x"] and site.trace("follow-2")["x"]
    site.page.keyboard.press("Backspace")
    site.click("More for t117")
    expect(site.page.locator("#menu")).to_contain_text("Drop this taxon")


def test_a_busy_page_keeps_typed_letters_in_order(own_site):
    site = own_site
    site.answered().tab("Options")
    site.page.context.new_cdp_session(site.page).send("Emulation.setCPUThrottlingRate", {"rate": 6})
    for box in (
        site.page.locator(".search input"),
        site.page.locator("#options-panel input[type=text]:visible").first,
    ):
        box.press_sequentially("abcdefghijklmnop")
        box.press("Home")
        box.press_sequentially("123")
        expect(box).to_have_value("123abcdefghijklmnop")
        box.fill("")


def test_a_trees_name_brings_it_forward_and_supports_can_be_shown(site):
    site.load().page.locator("[data-root='2']").hover()
    site.settled()
    assert [site.trace(name).get("opacity", 1) < 0.5 for name in ("one", "two", "three")] == [
        True,
        False,
        True,
    ]
    site.tab("Options").choose("Supports")
    expect(site.labels().filter(has_text="100")).to_have_count(3)
    assert {"95", "91", "70"} <= set(site.trace("supports")["text"])


def test_lengths_an_overview_and_rootings_are_in_the_options(site):
    site.load().choose("Options")
    site.choose("Lengths")
    expect(site.page.locator("#figure")).to_contain_text("Distance from the root")
    site.choose("Overview")
    site.says("simplified")
    assert site.saved()["solver"] == "three-layers"
    outgroup = site.page.get_by_placeholder("Taxa, separated by commas")
    outgroup.fill("zebra")
    site.settled()
    outgroup.press("Enter")
    expect(site.page.locator("#problem")).to_contain_text("zebra")
    site.page.locator("#problem").get_by_text("Undo").click()
    site.says("3 trees")
    expect(outgroup).to_have_value("")


def test_a_near_miss_is_accepted_in_a_click(site):
    site.load(one=ONE.replace("dog", "Canis_lupus"), two=TWO.replace("dog", "canis lupus")).says("9 taxa")
    expect(site.tab("Trees").page.locator("#tree-list")).to_contain_text("Lacks 1 taxon")
    site.click("Accept")
    site.says("8 taxa")


def test_the_reading_of_supports_can_be_changed(site):
    site.load(one="((a,b)83.2/53,c,(d,e)70/99);", two="((a,c),b,(d,e));").tab("Trees").click("first")
    supports = [node["support"] for tree in site.settled().saved()["trees"] for node in tree["nodes"]]
    assert set(supports) == {None, 83.2, 70}


def test_hosts_and_parasites_make_a_tanglegram(site):
    site.load(hosts="((gopher,mole),(rat,vole));", lice="((l1,l2),(l3,l4));")
    expect(site.page.locator("#problem")).to_contain_text("in common")
    with site.page.expect_file_chooser() as waiting:
        site.click("Add a table of links")
    links = b"gopher,l1\nmole,l3\nrat,l2\nvole,l4\n"
    waiting.value.set_files({"name": "links.csv", "mimeType": "text/csv", "buffer": links})
    site.says("4 links, 1 link crossing")
    site.drag(1, onto=2)
    site.has_order([2, 1])
    assert sorted(site.rows()) == ["l1", "l2", "l3", "l4"]
    site.tab("Trees").click("Remove all")
    expect(site.page.locator("#problem")).to_contain_text("Add two or more trees")


def test_many_trees_are_grouped_and_picked_from_a_heat_map(site):
    site.load(genes=relatives(30, 10, 2)).click("Overlay")
    site.tab("Trees")
    expect(site.page.locator("#topology-list")).to_contain_text("in 30 trees")
    burn_in = site.page.get_by_label("Burn-in, %")
    burn_in.fill("50")
    site.settled()
    burn_in.press("Enter")
    expect(site.page.locator("#topology-list")).to_contain_text("in 15 trees")
    site.choose("Add the majority consensus")
    expect(site.page.locator("[data-root='31']")).to_be_visible()
    site.choose("Distances")
    # It fits the panel from its first frame on.
    spill = site.page.wait_for_function("""() => {
        const right = (what) => document.querySelector(what)?.getBoundingClientRect().right;
        return right("#heat-map image") && [right("#heat-map .nsewdrag") - right("#heat-box")];
    }""")
    assert spill.json_value()[0] <= 0
    expect(site.page.locator("#distance-list")).to_contain_text("Unrooted")
    box = site.settled().page.locator("#heat-map .nsewdrag").bounding_box()
    numbers = [int(tick.split()[-1]) for tick in site.page.locator("#heat-map .xtick").all_text_contents()]
    mouse = site.page.mouse

    def cell(column, row, across):
        return (
            box["x"] + box["width"] * (column + 0.5) / across,
            box["y"] + box["height"] * (row + 0.5) / across,
        )

    # The press comes before the tooltip has caught up with the pointer.
    mouse.move(*cell(1, 2, len(numbers)))
    mouse.click(*cell(0, len(numbers) - 1, len(numbers)), delay=60)
    site.says("2 trees")
    assert set(site.order()) == {numbers[0], numbers[-1]}
    expect(site.page.locator("#distance-list td[colspan]")).to_have_count(1)

    # Dragging zooms in on four by four cells, and picks nothing.
    mouse.move(*cell(0.5, 1.5, len(numbers)))
    mouse.down()
    mouse.move(*cell(4.5, 5.5, len(numbers)), steps=4)
    mouse.up()
    expect(site.page.locator("#heat-map .xtick")).to_have_count(4)
    assert set(site.settled().order()) == {numbers[0], numbers[-1]}
    mouse.click(*cell(0, 3, 4))
    expect(site.page.locator(f"[data-root='{numbers[5]}']")).to_be_visible()
    assert set(site.settled().order()) == {numbers[1], numbers[5]}


@pytest.fixture
def endless():
    """A server whose search for the best root order lasts until a stop or the time limit, on any machine."""
    script = """
import time
from phylolayers import _cli
from phylolayers._solvers import root_order

def listed(cost, twin, below, most, budget=root_order.UNLIMITED, real=root_order.Candidates):
    while most > 1 and not budget.spent():
        time.sleep(0.05)
    return real(cost, twin, below, most, budget)

root_order.Candidates = listed
_cli.main(["--no-browser", "--port", "0"])
"""
    with serving([sys.executable, "-c", script]) as (_, address):
        yield address


def test_a_long_search_can_be_stopped_and_never_overwrites_a_drag(endless, visit):
    rng, site = random.Random(0), visit(endless)
    site.load(hard="\n".join(to_newick(random_tree(rng, taxa(30))) for _ in range(12)))
    site.click("Overlay")
    site.says("12 trees")
    site.click("All taxa")
    site.settled()
    assert (
        len(
            {(t["line"]["color"], t["line"]["dash"]) for t in (site.trace(f"hard {n}") for n in range(1, 13))}
        )
        == 12
    )
    expect(site.page.locator("#progress")).to_contain_text(re.compile("above the bound|other root orders"))
    site.page.locator("[data-root='1']").focus()
    site.page.keyboard.press("ArrowDown" if site.order()[0] == 1 else "ArrowUp")
    site.says("Your root order")
    order = site.order()
    site.click("Stop")
    expect(site.page.locator("#progress")).to_be_hidden()
    site.says("the best found")
    assert site.order() == order
    saved = site.saved()
    assert (
        site.summary.get_attribute("data-optimal") == str(saved["crossings"] == saved["lower_bound"]).lower()
    )


def test_searching_longer_also_redoes_rows_that_were_cut_short(site, tmp_path):
    rng = random.Random(0)
    trees = [random_tree(rng, taxa(40)) for _ in range(2)]
    hurried, whole = drawn(*trees, time_limit=0), drawn(*trees)
    many, few = (re.search(r"\d+ extra rows", each.summary())[0] for each in (hurried, whole))
    assert int(few.split()[0]) < int(many.split()[0])
    hurried.save(tmp_path / "hurried.json")
    site.load(hurried=(tmp_path / "hurried.json").read_text())
    # A new root order has the page lay the trees out itself, under the saved limit.
    site.drag(*site.order())
    site.says("Your root order")
    site.says(many)
    site.click("Search longer")
    site.says(few)
    expect(site.summary).not_to_contain_text("Search longer")
