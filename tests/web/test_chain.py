"""The chain in the page."""

from playwright.sync_api import expect

from phylolayers._reading.writing import to_newick

from ..layout.test_chain import segments


def test_segments_open_as_a_chain_that_is_followed_dragged_coloured_and_paired(site):
    site.load(**{name: to_newick(tree) for name, tree in zip("abcde", segments(), strict=True)})
    site.says("are most alike")
    page, order = site.page, site.settled().order()
    assert set(order[:3]) == {1, 3, 5} and len(site.rows()) == 40

    # The first two trees have one topology, so their links are level.
    taxon, gap = site.rows()[7], page.evaluate("phylolayers.picture.scene.gaps[0]")
    expect(site.tip(site.pixel(gap + 0.5, 7)).locator(".title")).to_have_text(taxon)
    assert page.locator(".picture-lit .tips").get_attribute("d").count("M") == 5

    site.drag(order[0], onto=order[3])
    site.has_order([*order[1:4], order[0], order[4]])

    tree = segments()[1]
    page.mouse.click(
        *site.settled().branch(2, *tree.clade(max(tree.children[0], key=lambda n: len(tree.clade(n)))))
    )
    site.click("Colour this clade")
    expect(page.locator(".picture-keys")).to_contain_text("Clades of:")

    site.click("Matrix")
    expect(page.locator(".picture-keys")).to_contain_text("Correlation of path lengths")
    titles = page.evaluate("phylolayers.picture.scene.grid.titles")
    page.mouse.click(*site.settled().pixel(2.9, 1))
    site.says("2 trees")
    assert {"abcde"[number - 1] for number in site.order()} == {titles[1], titles[4]}
    site.click("Whole trees")
    expect(page.locator(".picture-keys")).to_contain_text("Correlation of path lengths")
