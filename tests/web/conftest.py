import os
import shutil
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from ..conftest import needs
from .site import Site, serving


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
        found = [*map(shutil.which, names), playwright.chromium.executable_path]
        path = needs(
            next((path for path in found if path and Path(path).exists()), None),
            "no Chromium: run `playwright install chromium`, or set CHROMIUM to the path of one",
        )
        quiet = [
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-gpu",
            "--disable-quic",
        ]
        expect.set_options(timeout=30_000)
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture(scope="session")
def url(browser):
    with serving([sys.executable, "app.py", "--no-browser", "--port", "0"]) as (_, address):
        yield address


@pytest.fixture
def visit(browser):
    """Open a tab as a new visitor. No tab may log an error or call another host."""
    sites = []

    def visit(address, **context):
        sites.append(Site(browser.new_context(viewport={"width": 1280, "height": 720}, **context), address))
        return sites[-1]

    yield visit
    for site in sites:
        site.page.context.close()
    assert [fault for site in sites for fault in site.faults] == []


@pytest.fixture
def site(visit, url):
    return visit(url)
