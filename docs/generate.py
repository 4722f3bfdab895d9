"""Make the manual's pictures and its table of options: `python -m docs.generate`, with Chromium at hand."""

import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

import phylolayers
from phylolayers._options.flags import manual_table
from tests.web.site import ROOT, Site, serving, window

from . import keywords

FOLDER = Path(__file__).parent / "pictures"
PICTURED = {
    "fitted": "two large trees",
    "moves": "Does the model",
    "supports": "hold in every analysis",
    "ages": "Which ages",
    "chain": "Which segments",
    "genes": "the genes dispute",
    "windows": "Where in the genome",
}
OPTIONS = """# Options

Every option of `phylolayers draw`, and its keyword in Python. The other commands take those that
choose and prepare trees. A switch is turned off by `--no-`, as in `--no-fold`. Flags of the form `N=…` can be
repeated. `python -m docs.generate` writes this page.

{}
"""


def options_page() -> str:
    return OPTIONS.format(manual_table())


def main() -> None:
    keywords.write()
    (FOLDER.parent / "options.md").write_text(options_page(), encoding="utf-8")
    tiny = phylolayers.draw(sorted((ROOT / "data" / "tiny").iterdir()))
    tiny.save(FOLDER / "tiny.png", width_mm=130, dpi=150)
    command = [sys.executable, "-m", "phylolayers", "--no-browser", "--port", "0"]
    with sync_playwright() as playwright, serving(command) as (_, address):
        site = Site(window(playwright), address)
        site.answered().page.screenshot(path=FOLDER / "page.png")
        for name, title in PICTURED.items():
            site.click("Examples")
            site.page.locator(".card").filter(has_text=title).first.click()
            site.answered().page.mouse.move(0, 0)
            site.settled().page.screenshot(path=FOLDER / f"{name}.png")


if __name__ == "__main__":
    main()
