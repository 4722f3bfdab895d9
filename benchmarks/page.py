"""What a user of the page waits for, timed inside Chromium up to the frame after the picture is drawn.

    python -m benchmarks.page RELEASE SETS

RELEASE is a checkout of an earlier release, which is timed in the same run. SETS is as for `benchmarks.run`.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from playwright.sync_api import BrowserContext, sync_playwright

from tests.web.site import ROOT, Site, serving, window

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
_SETS = {
    "2 of 154 taxa": "h3n2_newyork_ha_na",
    "2 of 1,000": "wol_1k_models",
    "2 of 10,575": "wol_10k_astral_vs_concat",
}
_DROPS = 5
_LOOKING = 1000  # ms for which a user looks at a picture before the next drag
_HOLD = 0.2  # seconds from reaching the new place to letting go


def measured(context: BrowserContext, address: str, files: Sequence[Path]) -> list[str]:
    site = Site(context, address).settled()
    first = "–"
    if files:
        site.page.evaluate(_UNTIL_PAINTED, "change")
        site.page.set_input_files("#upload input", files)
        first = f"{_waited(site):.1f}"
    site.page.locator("#progress").get_by_text("fewest moves").wait_for(state="hidden", timeout=120_000)
    drops = [[_drop(site, flick) for _ in range(_DROPS)] for flick in (False, True)]
    site.page.close()
    return [first, *(f"{median(own):.2f}, {max(own):.2f}" for own in drops)]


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
    parser.add_argument("release", type=Path)
    parser.add_argument("sets", type=Path)
    given = parser.parse_args()
    work = {"The example, 3 of 25 taxa": []} | {
        name: sorted((given.sets / folder).iterdir())[:2] for name, folder in _SETS.items()
    }
    work["4 of 1,000"] = sorted((given.sets / "wol_1k_models").iterdir())
    cells: dict[str, list[str]] = {name: [] for name in work}
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as store:
        context = window(playwright)
        for checkout in (ROOT, given.release.resolve()):
            command = [sys.executable, "-P", "-m", "phylolayers", "--no-browser", "--port", "0"]
            own = {**os.environ, "PYTHONPATH": str(checkout), "PHYLOLAYERS_STORE": store}
            with serving(command, env=own) as (_, address):
                for name, files in work.items():
                    cells[name] += measured(context, address, files)
    heads = ["First picture", "Drop: median, slowest", "Flick: median, slowest"]
    print(f"| {' | '.join(['Trees', *heads, *(f'The release. {head}' for head in heads)])} |")
    print("|---" * (1 + 2 * len(heads)) + "|")
    for name, own in cells.items():
        print(f"| {' | '.join([name, *own])} |")


if __name__ == "__main__":
    main()
