import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from ..conftest import needs
from .site import Site, serving, window

# A reload loses the first screen, and a preview may take long to end.
_REUSABLE = "window.first && !(window.asking && document.getElementById('export-dialog').open)"


@pytest.fixture(scope="session")
def browser():
    """One window for all tests, so that its scripts are compiled once. Each tab is a visitor of its own."""
    with sync_playwright() as playwright:
        expect.set_options(timeout=30_000)
        remedy = "no Chromium: run `playwright install chromium`, or set CHROMIUM to the path of one"
        yield needs(window(playwright), remedy)


@pytest.fixture(scope="session")
def url(browser):
    with serving([sys.executable, "app.py", "--no-browser", "--port", "0"]) as (_, address):
        yield address


@pytest.fixture
def visit(browser):
    """Open a tab as a new visitor. No tab may log an error or call another host."""
    sites = []

    def visit(address):
        sites.append(Site(browser, address))
        return sites[-1]

    yield visit
    for site in sites:
        site.page.close()
    assert [fault for site in sites for fault in site.faults] == []


@pytest.fixture
def own_site(visit, url):
    """For a test that changes the tab itself: its network, its speed or its size."""
    return visit(url)


@pytest.fixture(scope="session")
def spare():
    return []


@pytest.fixture
def site(browser, url, spare, request):
    """The first screen, as a new visitor has it. A tab serves the next test too, where it can."""
    site = spare.pop().afresh() if spare else Site(browser, url).remember()
    failed = request.session.testsfailed
    yield site
    if site.faults or request.session.testsfailed > failed or not site.page.evaluate(_REUSABLE):
        site.page.close()
    else:
        spare.append(site)
    assert site.faults == []
