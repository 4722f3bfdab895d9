"""What a user of the page waits for, timed inside Chromium up to the frame after the picture is drawn."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from tests.web.site import Site, serving, window

_UNTIL_PAINTED = """([event, method]) => {
    const { picture } = phylolayers;
    window.waited = null;
    window.addEventListener(event, () => {
        const start = performance.now();
        picture[method] = (...given) => {
            delete picture[method];
            picture[method](...given);
            requestAnimationFrame(() => setTimeout(() => (window.waited = performance.now() - start)));
        };
    }, { capture: true, once: true });
}"""


def measure(
    genes: Sequence[Path], small: Sequence[Path], middle: Sequence[Path], large: Sequence[Path]
) -> Iterator[tuple[str, str]]:
    command = [sys.executable, "-m", "phylolayers", "--no-browser", "--port", "0"]
    with sync_playwright() as playwright, serving(command) as (_, address):
        context = window(playwright)
        sets = {"424 mammal genes": genes, "154 taxa": small, "1,000 taxa": middle, "10,575 taxa": large}
        for name, files in sets.items():
            site = Site(context, address).settled()
            site.page.evaluate(_UNTIL_PAINTED, ["change", "show"])
            site.page.set_input_files("#upload input", files)
            results = [f"first picture {_waited(site):.1f} s"]
            if "folded" in site.summary.inner_text():
                site.click("Open all")
                site.settled()
            results += [f"slowest of 3 drops {max(_drop(site) for _ in range(3)):.2f} s"]
            results += [f"zoom step {median(_zoom(site) for _ in range(7)):.2f} s"]
            yield name, ", ".join(results)
            site.page.close()


def _waited(site: Site) -> float:
    seconds = site.page.wait_for_function("window.waited", timeout=120_000).json_value() / 1000
    site.settled()
    return seconds


def _drop(site: Site) -> float:
    site.drag(site.order()[0], onto=site.order()[-1], drop=False)
    site.page.evaluate(_UNTIL_PAINTED, ["pointerup", "show"])
    site.page.mouse.up()
    return _waited(site)


def _zoom(site: Site) -> float:
    site.page.mouse.move(500, 400)
    site.settled().page.evaluate(_UNTIL_PAINTED, ["wheel", "redraw"])
    site.page.mouse.wheel(0, -200)
    return _waited(site)
