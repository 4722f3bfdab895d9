from playwright.sync_api import expect

from ..ages.test_words import SURE, tree


def test_dated_trees_open_on_their_ages(site):
    page = site.page
    expect(page.get_by_role("button", name="Ages", exact=True)).to_have_count(0)
    site.load(one=SURE, two=tree(1, 3, half=0.2)).says("1 of 3 ages differs beyond its intervals")
    site.click("Give the unit of time…")
    page.get_by_label("A length of 1 is").fill("50 Myr")
    page.keyboard.press("Enter")
    expect(page.locator("#figure")).to_contain_text("Cretaceous")
    page.locator(".findings-title").click()
    first = page.locator('[data-fork="1"]')
    expect(first).to_contain_text("150 Ma (140–160)")
    first.locator(".head").click()
    site.says("Fork 1")
    site.click("Age against age")
    expect(page.locator("#figure .ytitle")).to_have_text("two: millions of years ago")
