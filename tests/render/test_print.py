"""Figures, read back with other programs."""

import random
import re
import shutil
import subprocess
import sys
import xml.etree.ElementTree as ET
from functools import cache
from itertools import combinations

import pytest
from PIL import Image

from phylolayers import InputError

from ..conftest import needs
from ..drawings import drawn
from ..trees import random_tree, regrafted, taxa

SVG = "{http://www.w3.org/2000/svg}"
ODD_NAMES = ["a$b$_c", "<b>x</b>&amp;", "Åsa é", "β-Δ", "Salix × rubens", "_first", "back\\slash"]


def quoted(names):
    return ["'" + name + "'" for name in names]


@cache
def pair(count, **settings):
    rng = random.Random(count)
    tree = random_tree(rng, taxa(count))
    return drawn(tree, regrafted(rng, tree, count // 5), **settings)


def named(names, **settings):
    a, b, *rest = quoted(names)
    return drawn(f"(({a},{b}),({','.join(rest)}));", f"({a},({b},{','.join(rest)}));", **settings)


def poppler(tool, *arguments):
    needs(shutil.which(tool), "install poppler (Debian: poppler-utils)")
    return subprocess.run([tool, *map(str, arguments)], capture_output=True, check=True).stdout.decode()


def page_mm(pdf):
    return [
        float(side) * 25.4 / 72
        for side in re.search(r"size: +(\S+) x (\S+)", poppler("pdfinfo", pdf)).groups()
    ]


def assert_nothing_collides(pdf):
    for page in ET.fromstring(poppler("pdftotext", "-bbox", pdf, "-")).findall(".//{*}page"):
        boxes = [[float(word.get(key)) for key in ("xMin", "yMin", "xMax", "yMax")] for word in page]
        assert boxes
        for x0, y0, x1, y1 in boxes:
            assert min(x0, y0) >= 0 and x1 <= float(page.get("width")) and y1 <= float(page.get("height"))
        for a, b in combinations(boxes, 2):
            assert min(a[2], b[2]) - max(a[0], b[0]) < 0.1 or min(a[3], b[3]) - max(a[1], b[1]) < 0.1


def svg_texts(path):
    return list(ET.parse(path).iter(f"{SVG}text"))


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
@pytest.mark.parametrize(
    ("preset", "width", "height", "sizes"),
    [
        ("nature-single", 89, 170, (5, 7)),
        ("nature-double", 183, 170, (5, 7)),
        ("plos", 190.5, 222.3, (8, 12)),
        ("slide", 338.67, 190.5, (8, 18)),
    ],
)
def test_presets_keep_to_the_publishers_rules(preset, width, height, sizes, view, tmp_path):
    pdf, svg = tmp_path / "a.pdf", tmp_path / "a.svg"
    pair(30, view=view).save(pdf, svg, preset=preset)
    assert page_mm(pdf)[0] == pytest.approx(width, abs=0.01)
    assert page_mm(pdf)[1] <= height + 0.01
    for text in svg_texts(svg):
        assert sizes[0] <= float(re.search(r"([\d.]+)px", text.get("style"))[1]) <= sizes[1]
    assert_nothing_collides(pdf)


def test_any_size_is_exact_in_every_format(tmp_path):
    paths = {kind: tmp_path / f"a.{kind}" for kind in ("pdf", "svg", "eps", "png", "tiff")}
    pair(8).save(*paths.values(), width_mm=127, height_mm=76.2, dpi=300, text_pt=9)
    assert page_mm(paths["pdf"]) == pytest.approx([127, 76.2], abs=0.01)
    root = ET.parse(paths["svg"]).getroot()
    assert (root.get("width"), root.get("height")) == ("360pt", "216pt")
    assert b"%%BoundingBox: 0 0 360 216\n" in paths["eps"].read_bytes()
    for kind in ("png", "tiff"):
        with Image.open(paths[kind]) as image:
            assert (image.size, image.mode) == ((1500, 900), "RGB")
            assert float(image.info["dpi"][0]) == pytest.approx(300, abs=0.01)
            assert kind == "png" or image.info["compression"] == "tiff_lzw"


def test_text_is_live_in_an_embedded_font_and_just_as_written(tmp_path):
    drawing = named(ODD_NAMES, tree_names={1: "_one $x$", 2: "</text>\x07two"})
    assert drawing.save(tmp_path / "a.pdf", tmp_path / "a.svg") == []
    assert re.findall(r"\+(\S+) +CID TrueType +\S+ +yes", poppler("pdffonts", tmp_path / "a.pdf")) == [
        "Arimo-Regular"
    ]
    texts = svg_texts(tmp_path / "a.svg")
    for name in [*ODD_NAMES, "_one $x$", "</text> two"]:
        assert name in poppler("pdftotext", tmp_path / "a.pdf", "-")
        assert name in [text.text for text in texts]
    assert all("Arial" in text.get("style") for text in texts)
    groups = {group.get("id") for group in ET.parse(tmp_path / "a.svg").iter(f"{SVG}g")}
    assert {"tree-1-_one_x_", "tree-2-_text_two"} <= groups


def test_outlines_need_no_font_and_italics_have_their_own(tmp_path):
    drawing = named(ODD_NAMES)
    drawing.save(tmp_path / "a.pdf", tmp_path / "a.svg", outlines=True)
    assert "Arimo" not in poppler("pdffonts", tmp_path / "a.pdf")
    assert not svg_texts(tmp_path / "a.svg")
    drawing.save(tmp_path / "a.pdf", italic=True)
    assert "Arimo-Italic" in poppler("pdffonts", tmp_path / "a.pdf")


def test_other_scripts_are_drawn_or_named(tmp_path):
    notes = " ".join(named(["中国", "한국", "c", "no\U0010fffdfont"]).save(tmp_path / "a.pdf"))
    assert "(OT)" not in poppler("pdffonts", tmp_path / "a.pdf"), "some readers cannot show such a font"
    missing = notes.partition("No installed font can draw")[2]
    assert "no\U0010fffdfont" in missing
    assert "中国" in missing or "中国" in poppler("pdftotext", tmp_path / "a.pdf", "-")


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
@pytest.mark.parametrize("preset", ["auto", "nature-single", "plos"])
def test_long_names_are_whole_and_clear_of_each_other(preset, view, tmp_path):
    names = ["W" * 80, "A/duck/Guangdong/" + "m_" * 31 + "x", "Long name " * 7 + "the ending", "d"]
    named(names, view=view, tree_names={1: "N" * 80}).save(
        tmp_path / "a.pdf", tmp_path / "a.svg", preset=preset
    )
    assert_nothing_collides(tmp_path / "a.pdf")
    written = "".join(text.text for text in svg_texts(tmp_path / "a.svg")).replace(" ", "")
    assert all(name.replace(" ", "") in written for name in names)


def test_supports_strips_and_an_axis_do_not_collide(tmp_path):
    one = "(((a:1,b:2)91:0.01,c:1)72:0.01,((d:3,e:1)100:0.02,f:1)55:1);"
    other = "(((a:1,c:2)61:0.01,b:1)99:0.01,((d:3,e:1)98:0.02,f:1)50:1);"
    table = [("taxon", "host", "place"), *((taxon, taxon * 9, "here") for taxon in "abcdef")]
    drawn(one, other, layers="lengths").save(
        tmp_path / "a.pdf", supports=True, table=table, preset="nature-single"
    )
    assert_nothing_collides(tmp_path / "a.pdf")
    text = poppler("pdftotext", tmp_path / "a.pdf", "-")
    assert all(part in text for part in ("Distance from the root", "host:", "fffffffff", "91"))


def test_too_many_rows_are_refused_with_how_many_would_fit(tmp_path):
    drawing, pdf = pair(150), tmp_path / "a.pdf"
    with pytest.raises(
        InputError,
        match=r"at 5 pt, the smallest text, \d+ would fit. Fit it to the page.*fold=True.*pages=True",
    ) as error:
        drawing.save(pdf, preset="nature-single")
    assert not pdf.exists()
    drawing.save(
        pdf, preset="nature-single", height_mm=int(re.search(r"height_mm=(\d+)", str(error.value))[1])
    )
    assert_nothing_collides(pdf)
    assert drawing.save(pdf, preset="nature-single", pages=True)[0].startswith("The figure runs over")
    assert re.findall(r"\bt\d+", poppler("pdftotext", "-layout", pdf, "-")) == list(drawing.rows)
    assert_nothing_collides(pdf)


def test_a_window_holds_only_its_rows(tmp_path):
    drawing = pair(30)
    drawing.save(tmp_path / "a.svg", window=[0.5, 9, 4.6, 10.2], legend=False, numbers=False)
    assert [text.text for text in svg_texts(tmp_path / "a.svg")] == list(drawing.rows[5:11])


def test_the_grey_style_has_no_colour_and_dashes(tmp_path):
    table = [("taxon", "kind"), ("t1", "x"), ("t2", "y")]
    pair(30, fold=True).save(
        tmp_path / "a.png", tmp_path / "a.svg", grey=True, dpi=60, table=table, follow=["t3"], marks="all"
    )
    red, green, blue = (band.tobytes() for band in Image.open(tmp_path / "a.png").split())
    assert red == green == blue
    trees = [g for g in ET.parse(tmp_path / "a.svg").iter(f"{SVG}g") if g.get("id", "").startswith("tree-")]
    assert sorted("dasharray" in tree[0].get("style") for tree in trees) == [False, True]


def test_too_many_pixels_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"limit of 150,000,000 pixels.*dpi="):
        pair(30).save(tmp_path / "a.png", dpi=9000)


def test_two_runs_give_the_same_bytes(tmp_path, monkeypatch):
    (tmp_path / "in.nwk").write_text("((a,b),((c,d),e),f);((a,c),(b,(d,f)),e);(a,(e,(b,f)),(d,c));")
    kinds = ("svg", "pdf", "eps", "png", "tiff", "html", "json")
    for run in "12":
        monkeypatch.setenv("PYTHONHASHSEED", run)
        outs = [word for kind in kinds for word in ("-o", f"{run}.{kind}")]
        subprocess.run(
            [sys.executable, "-m", "phylolayers", "draw", "in.nwk", *outs], cwd=tmp_path, check=True
        )
    for kind in kinds:
        assert (tmp_path / f"1.{kind}").read_bytes() == (tmp_path / f"2.{kind}").read_bytes(), kind


def test_a_drawing_is_a_panel_and_shows_itself_in_a_notebook():
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 4))
    left, right = figure.subplots(1, 2)
    drawing = named(ODD_NAMES)
    drawing.plot(right)
    figure.draw_without_rendering()
    assert not left.texts
    assert set(ODD_NAMES) <= {text.get_text() for text in right.texts}
    assert all(right.bbox.contains(*text.get_window_extent().max) for text in right.texts)
    assert ET.fromstring(drawing._repr_svg_()).tag == f"{SVG}svg"
