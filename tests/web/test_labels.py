"""Italics and the supports at conflicts, as a browser draws them."""

from ..drawings import drawn

_ITALIC = """() => [...document.querySelectorAll("#figure .textpoint tspan")]
    .filter((own) => getComputedStyle(own).fontStyle === "italic").map((own) => own.textContent)"""


def test_a_browser_has_the_latin_words_in_italics_and_both_supports(browser, tmp_path):
    a, b, c = "Poa_sp._X1", "Zea_mays", "'Oryza sativa <b>7'"
    path = tmp_path / "picture.html"
    drawn(f"((({a},{b})91,{c})100,t9);", f"((({a},{c})72,{b})100,t9);", italic=True).save(path)
    with browser.new_page() as page:
        page.goto(path.as_uri(), timeout=120_000)
        page.wait_for_selector("#figure .textpoint tspan")
        assert sorted(page.evaluate(_ITALIC)) == ["Oryza sativa", "Poa", "Zea mays"]
        texts = page.locator("#figure .textpoint text").all_text_contents()
    assert {"91", "72", "Oryza sativa <b>7", "t9"} <= set(texts) and "100" not in texts
