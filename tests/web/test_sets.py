"""Folders on the page, what they were taken for, and a second study."""

from playwright.sync_api import expect

from ..reading.test_sets import SPECIES, each, written


def drop(site, *paths):
    session = site.page.context.new_cdp_session(site.page)
    data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": step, "x": 400, "y": 400, "data": data})


def test_a_folder_is_read_as_on_the_command_line_and_another_study_can_replace_it(site, tmp_path):
    files = each("genes/{}.treefile", "genes/{}.log") | each("genes/{}.ufboot", times=4)
    files["hosts.csv"] = "taxon,host\n" + "".join(
        f"{taxon},{'cat' if taxon < 'd' else 'dog'}\n" for taxon in "abcdefgh"
    )
    drop(site, written(tmp_path / "study", files | {"ours.tre": SPECIES}))
    site.says("Read as a species tree and 3 genes")
    site.tab("Trees")
    expect(site.page.get_by_text("study/hosts.csv: took the taxa")).to_be_visible()

    site.page.locator("#reading summary").click()
    site.click("Analyses of the same data")
    site.says("Read as 4 analyses")

    site.upload(one="((u,v),(w,x));", two="((u,w),(v,x));")
    site.click("Replace the open trees")
    site.says("2 trees, 4 taxa")
    expect(site.summary).not_to_contain_text("Read as")
