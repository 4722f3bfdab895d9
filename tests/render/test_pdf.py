"""The PDF that is written directly, against Matplotlib's of the same scene; and panels saved as SVG."""

import io
import re
import subprocess
import sys
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image, ImageFilter

from phylolayers._render import fonts, printing

from .test_print import ODD_NAMES, named, pair, poppler

TABLE = [("taxon", "host"), ("t1", "duck"), ("t2", "swan")]


def pixels(pdf):
    poppler("pdftoppm", "-r", 100, "-png", "-singlefile", pdf, pdf)
    with Image.open(f"{pdf}.png") as image:
        return np.asarray(image.filter(ImageFilter.BoxBlur(2)), dtype=int)


@pytest.mark.parametrize(
    ("options", "style"),
    [
        ({"fold": True}, {"table": TABLE, "marks": "all", "italic": True}),
        ({"view": "tanglegram"}, {"grey": True, "window": [0.3, 9, 2.6, 14.2]}),
    ],
)
def test_it_looks_and_reads_like_matplotlibs(options, style, tmp_path, monkeypatch):
    ours, theirs = tmp_path / "ours.pdf", tmp_path / "theirs.pdf"
    pair(20, **options).save(ours, **style)
    monkeypatch.setattr(printing, "typeface", lambda texts: replace(fonts.typeface(texts), plain=False))
    pair(20, **options).save(theirs, **style)
    assert b"Matplotlib" in theirs.read_bytes() and b"Matplotlib" not in ours.read_bytes()
    # Kerning moves some letters a little; a line that is missing or misplaced differs by more.
    assert (np.abs(pixels(ours) - pixels(theirs)).max(axis=2) > 50).mean() < 0.001
    assert sorted(poppler("pdftotext", ours, "-").split()) == sorted(
        poppler("pdftotext", theirs, "-").split()
    )


def test_pages_lose_nothing_by_being_painted_from_their_share(tmp_path, monkeypatch):
    style = {"pages": True, "height_mm": 60, "supports": True}
    assert "pages" in pair(60).save(tmp_path / "shared.pdf", **style)[-1]
    monkeypatch.setattr(printing, "paged", lambda sheet: [sheet] * len(sheet.pages))
    pair(60).save(tmp_path / "whole.pdf", **style)
    assert (tmp_path / "shared.pdf").read_bytes() == (tmp_path / "whole.pdf").read_bytes()


def test_every_object_is_where_the_index_says(tmp_path):
    many = "".join(map(chr, range(0x410, 0x450))), "".join(map(chr, range(0x100, 0x140)))
    named([*ODD_NAMES, "(a)", *many]).save(tmp_path / "a.pdf")
    data = (tmp_path / "a.pdf").read_bytes()
    index = data[int(data.split()[-2]) :]
    places = re.findall(rb"(\d{10}) 00000 n \n", index)
    assert index.startswith(b"xref\n0 %d\n" % (len(places) + 1))
    assert all(data.startswith(b"%d 0 obj" % number, int(at)) for number, at in enumerate(places, 1))
    assert all(name in poppler("pdftotext", tmp_path / "a.pdf", "-") for name in many)


@pytest.mark.parametrize(("text", "plain"), [("Åβж", True), ("e\u0301", False), ("עב", False), ("中", False)])
def test_text_that_needs_shaping_is_left_to_matplotlib(text, plain):
    assert fonts.typeface([text]).plain == plain


def test_a_plain_pdf_loads_no_matplotlib(tmp_path):
    program = (
        "import sys, phylolayers; phylolayers.draw('((a,b),c);', '(a,(b,c));').save(sys.argv[1]);"
        "sys.exit('matplotlib' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path / "a.pdf"], check=True)


def test_a_panel_saved_as_svg_names_fonts_that_viewers_have(caplog):
    figure, out = Figure(figsize=(6, 4)), io.StringIO()
    named(["a", "b", "c", "only in DejaVu ☃"]).plot(figure.subplots())
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(out, format="svg")
    styles = {
        text: style for style, text in re.findall(r'<text style="([^"]*)"[^>]*>([^<]*)', out.getvalue())
    }
    assert "'Arial'" in styles["a"] and "'Arimo', 'DejaVu Sans'" in styles["only in DejaVu ☃"]
    assert all("sans-serif" in style and "Phylolayers" not in style for style in styles.values())
    assert "findfont" not in caplog.text
