"""What a user of the page waits for, timed inside Chromium up to the frame after the picture is drawn.

    python -m benchmarks.page SETS [SEGMENT...]

SETS is as for `benchmarks.run`. The SEGMENT files are drawn as a chain. Every view whose trees can be
reordered is timed.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import BrowserContext, sync_playwright

from tests.web.site import Site, serving, window

from .measuring import head, row

_UNTIL_PAINTED = """(event) => {
    const { picture } = phylolayers, before = picture.scene;
    window.waited = null;
    window.addEventListener(event, ({ timeStamp: start }) => {
        const look = () => {
            const order = picture.scene.trees.map(({ number }) => number).join();
            const isOld = window.wanted ? order !== window.wanted : picture.scene === before;
            if (isOld) requestAnimationFrame(look);
            else setTimeout(() => (window.waited = performance.now() - start));
        };
        requestAnimationFrame(look);
    }, { capture: true, once: true });
}"""
_DROPS = 5
_LOOKING = 1000  # ms for which a user looks at a picture before the next drag
_HOLD = 0.2  # seconds from reaching the new place to letting go


def measured(context: BrowserContext, address: str, name: str, files: Sequence[Path], *views: str) -> None:
    site = Site(context, address).settled()
    site.page.set_default_timeout(120_000)
    first = ""
    if files:
        site.page.evaluate(_UNTIL_PAINTED, "change")
        site.page.set_input_files("#upload input", files)
        first = f"{_waited(site):.1f}"
    for view in views:
        site.page.get_by_role("group", name="View", exact=True).get_by_text(view, exact=True).click()
        site.settled().page.locator("#progress.on").wait_for(state="hidden")
        site.settled().page.wait_for_timeout(_LOOKING)
        drops = [[_drop(site, flick) for _ in range(_DROPS)] for flick in (False, True)]
        row(name, view, first, *(f"{median(own):.2f} ({max(own):.2f})" for own in drops))
        first = ""
    site.page.close()


def _waited(site: Site) -> float:
    seconds = site.page.wait_for_function("window.waited", timeout=120_000).json_value() / 1000
    site.settled().page.wait_for_timeout(_LOOKING)
    return seconds


def _drop(site: Site, flick: bool) -> float:
    """A flick jumps to the new place and lets go at once. It is timed from the jump."""
    first, *rest = site.order()
    target, mouse = site.handle(rest[-1]), site.page.mouse
    site.page.evaluate("(order) => (window.wanted = order.join())", [*rest, first])
    mouse.move(*site.handle(first))
    mouse.down()
    site.settled().page.evaluate(_UNTIL_PAINTED, "pointermove" if flick else "pointerup")
    mouse.move(*target, steps=1 if flick else 4)
    time.sleep(0 if flick else _HOLD)
    mouse.up()
    return _waited(site)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path)
    parser.add_argument("segments", type=Path, nargs="*")
    given = parser.parse_args()
    models, large = (
        sorted((given.sets / own).iterdir()) for own in ("wol_1k_models", "wol_10k_astral_vs_concat")
    )
    head("Trees", "View", "Upload to first picture", "Drop of a root", "Flick of a root")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as store:
        command = [sys.executable, "-m", "phylolayers", "--no-browser", "--port", "0"]
        with serving(command, env={**os.environ, "PHYLOLAYERS_STORE": store}) as (_, address):
            timed = partial(measured, window(playwright), address)
            timed("The example", [], "Overlay", "Tanglegram")
            timed("4 of 1,000 taxa", models, "Overlay", "Tanglegram")
            timed("2 of 10,575", large[:2], "Overlay")
            if given.segments:
                timed(f"A chain of {len(given.segments)} segments", given.segments, "Tanglegram")


if __name__ == "__main__":
    main()
