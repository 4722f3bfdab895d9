"""Fitted rows can all be read, with the whole key, and long work says how far it is."""

import sys

from playwright.sync_api import expect

from .site import serving
from .test_answers import large_pair

# What cannot be read.
UNREAD = """() => {
    const { scene, plot, drawn } = phylolayers.picture;
    const shown = plot.data.filter(({ name }) => name === "taxa").flatMap(({ text }) => text);
    const lost = scene.names.reduce((sum, { text }) => sum + text.filter(Boolean).length, 0) - shown.length;
    const boxes = document.querySelectorAll(".picture-keys, .picture-words, .notice .text, html");
    const cut = [...boxes].filter((box) => box.scrollHeight > box.clientHeight + 1);
    return [...cut.map((box) => box.className), ...(lost ? [`${lost} names`] : [])];
}"""


def test_fitted_rows_and_the_key_can_be_read_in_each_view_and_at_each_size(own_site):
    site, trees = own_site, large_pair(200, 60)
    lines = (
        f"t{n},Genus {'abcdefghijklmnopqrstuvwxyz'[n % 26]}{'aeioubcd'[n // 26]}us,A long group {n % 18}"
        for n in range(200)
    )
    table = "taxon,Species,group\n" + "\n".join(lines)
    site.load(**trees, three=trees["one"].replace("t1,", "T1,").replace("t1)", "T1)"), table=table).answered()
    expect(site.page.locator("#warnings .warning").first).to_be_visible()
    site.says("Names from “Species”")

    def readable():
        site.answered().page.wait_for_function(f"!({UNREAD})().length")
        return len(site.settled().rows())

    for view in ("Concordance", "Supports", "Tanglegram", "Overlay"):
        site.click(view)
        rows = readable()
    site.click("All taxa")
    assert site.settled().page.evaluate(UNREAD)
    site.click("Fitted")
    assert readable() == rows
    site.page.set_viewport_size({"width": 1100, "height": 620})
    assert readable() < rows
    site.page.set_viewport_size({"width": 1280, "height": 900})
    site.page.wait_for_function(f"phylolayers.picture.scene.rows > {rows}")
    readable()
    site.click("Show the codes")
    expect(site.summary).not_to_contain_text("Names from")


# A server that counts until it has been asked twice how far it is.
SLOW = """
import threading
from phylolayers._cli import main
from phylolayers._system.progress import tell
from phylolayers._views.supports import SupportsView
from phylolayers._web import working
asked, report, prepare = threading.Semaphore(0), working.report, SupportsView.prepare
working._EVERY = 1e-9
def counted(*given):
    for done in (1, 3):
        tell("Counting trees", done, 4)
        for _ in range(2):
            asked.acquire()
    return prepare(*given)
def reported(*given):
    said = report(*given)
    if said.startswith(b"Counting"):
        asked.release()
    return said
working.report, SupportsView.prepare = reported, counted
main(["--no-browser", "--port", "0"])
"""


def test_long_work_shows_progress_that_moves(visit):
    with serving([sys.executable, "-c", SLOW]) as (_, address):
        site = visit(address)
        site.settled().click("Supports")
        for share in (25, 75):
            site.page.wait_for_function(f"working.textContent.includes('Counting trees: {share}%')")
        site.says("analyses")
        expect(site.page.locator("#working")).to_be_hidden()
