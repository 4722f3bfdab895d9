"""The tracks in a browser."""

from pathlib import Path

from playwright.sync_api import expect

from ..windows.test_counts import EXAMPLE

_PIXEL = """([row, place]) => {
    const { view, frame } = phylolayers.picture, box = frame.getBoundingClientRect();
    const x = box.left + view.margin.l + view.along.at(place);
    return [x, box.top + view.margin.t + (row + 0.5) * view.pitch];
}"""
_COLOUR = """([x, y]) => {
    const { canvas } = phylolayers.picture, box = canvas.getBoundingClientRect();
    return [...canvas.getContext("2d").getImageData(x - box.left, y - box.top, 1, 1).data];
}"""


def test_from_the_files_to_a_window_and_back(site):
    page = site.page
    page.set_input_files("#upload input[type=file]", EXAMPLE)
    site.says("Coast + Forest has a long run at chr2 1.2–1.6 Mb")
    point, gap = (page.evaluate(_PIXEL, own) for own in ([1, 1_310_000], [0, 2_050_000]))
    assert [page.evaluate(_COLOUR, own) for own in (point, gap)] == [[230, 159, 0, 255], [0, 0, 0, 0]]
    expect(site.tip(gap)).to_contain_text("No tree")
    page.mouse.move(*point)
    page.mouse.wheel(0, -300)
    assert site.settled().page.evaluate(_PIXEL, [0, 2_050_000])[0] > gap[0] + 100
    expect(site.tip([point[0] + 1, point[1]])).to_contain_text("chr2 1,300,001–1,320,000Coast + Forest: 100%")
    page.mouse.click(*point)
    site.says("They differ")
    site.click("Whole genome")
    site.says("375 windows")
    site.says("5 gaps")
    site.click("chr2 1.2–1.6 Mb (400 kb, 20 windows)")
    page.wait_for_function("phylolayers.picture.scene.rows === 1")
    site.settled().click("Smoothed")
    expect(page.locator("#figure")).to_contain_text("running mean")
    with page.expect_download() as waiting:
        site.settled().click("Save all runs as BED")
    assert Path(waiting.value.path()).read_text().startswith("chr2\t1200000\t1600000\t")
    site.click("Concordance")
    page.wait_for_function("phylolayers.picture.scene.pies.length > 0")
    expect(page.locator(".trail")).to_have_count(0)
