import csv
import io
import subprocess

from playwright.sync_api import expect

from .site import ONE, THREE, TWO

DEFINITIONS = "Clade Name\tClade Definition\nsmall\tant+bee\nland\tsmall+cat+dog\nodd\tland-ant-dog\n"


def test_analyses_go_onto_one_tree_and_into_a_grid_of_named_clades(site, tmp_path):
    site.load().click("Supports")
    site.says("3 of 5 branches hold in all 3 analyses; 2 are contradicted, 1 strongly")
    expect(site.cards().first).to_contain_text("contradicts it with 91")
    (tmp_path / "a.pdf").write_bytes(site.download("PDF fitted to a Nature page"))
    assert "518.7" in subprocess.check_output(["pdfinfo", tmp_path / "a.pdf"], text=True)  # 183 mm
    site.page.keyboard.press("Escape")

    site.settled().cards().first.locator(".head").click()
    site.says("In place of ant + bee, two has")
    order = site.order()
    site.drag(order[0], order[1])
    site.has_order(order[::-1])
    site.click("Whole trees")

    site.settled().page.mouse.click(*site.branch(1, "elk", "fox", "gnu", "hen"))
    site.click("Look for it in every analysis…")
    site.page.locator("#rename-dialog input").fill("<b>large</b>")
    site.click("Set the name")
    site.says("<b>large</b> is found by 3 of 3 analyses")
    site.upload(clades=DEFINITIONS)
    site.says("Of 4 named clades, 2 are found by every analysis, 1 by some and 1 by none")
    expect(site.cards().first).to_contain_text("In two: bee strays")
    lines = list(csv.DictReader(io.StringIO(site.download("Clades CSV").decode("utf-8-sig"))))
    assert [line["two: grade"] for line in lines[:2]] == ["strong rejection", "strong support"]


def test_a_sample_opens_as_supports_and_has_no_genes(site):
    trees = "".join(f"tree STATE_{n}000 = {text}\n" for n, text in enumerate([ONE, ONE, TWO, THREE] * 5))
    site.load(ml=ONE, run=f"#NEXUS\nbegin trees;\n{trees}end;\n")
    site.says("both analyses")
    site.click("Concordance")
    site.says("found in most trees")
    expect(site.page.locator("main")).not_to_contain_text("gene", use_inner_text=True)
