"""Gene families on the page."""

from tests.concordance.test_species import FAMILY, SPECIES


def test_families_lead_from_their_duplications_to_a_tanglegram(site):
    site.load(species=SPECIES, families=FAMILY * 2)
    site.says("2 families")
    site.click("Duplications")
    site.says("4 duplications in 2 families")
    site.page.locator(".finding .head").first.click()
    site.click("families 2")
    site.says("11 tips beside 8 species, with 2 duplications")
