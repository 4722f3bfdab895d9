"""Make the manual's pictures: `python -m docs.pictures`, in a checkout with the test tools and Chromium."""

import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

import phylolayers
from tests.web.site import ROOT, Site, serving, window

FOLDER = Path(__file__).parent / "pictures"


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    phylolayers.draw(sorted((ROOT / "data" / "tiny").iterdir())).save(
        FOLDER / "tiny.png", width_mm=130, dpi=150
    )
    command = [sys.executable, "-m", "phylolayers", "--no-browser", "--port", "0"]
    with sync_playwright() as playwright, serving(command) as (_, address):
        site = Site(window(playwright), address)
        site.choose("Conflicts")
        site.page.locator("button.conflict").first.wait_for()
        site.settled().page.screenshot(path=FOLDER / "page.png")


if __name__ == "__main__":
    main()
