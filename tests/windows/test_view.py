"""What the user gets: the figure, the files, the saved comparison and the command."""

import csv
import io
import json

import numpy as np
import pytest
from PIL import Image

import phylolayers
from phylolayers._cli import main
from phylolayers._report.concordance.colours import COLOURS

from .test_counts import EXAMPLE


@pytest.fixture(scope="module")
def drawing():
    return phylolayers.draw(EXAMPLE)


def colours_across(drawing, path, **style):
    """Return the share of each topology's colour, and of white, along the middle of one track."""
    drawing.save(path, dpi=100, **style)
    pixels = np.array(Image.open(path))
    line = ["#" + bytes(own).hex() for own in pixels[len(pixels) // 2, 100:-100]]
    return [line.count(colour) / len(line) for colour in (*COLOURS[:3], "#ffffff")]


def test_the_figure_has_each_window_at_its_place(drawing, tmp_path):
    path = tmp_path / "part.png"
    assert colours_across(drawing, path, region="chr2:1,200,001-1,600,000") == [0, 1, 0, 0]
    assert colours_across(drawing, path, region="chr1:2000001-2100000") == [0, 0, 0, 1]
    assert colours_across(drawing, path, region="chr2", window=[2.5, 2.6, -1, 1]) == [0, 1, 0, 0]
    assert colours_across(drawing, path, region="chr2")[0] > 0.3
    with pytest.raises(phylolayers.InputError, match="chr1, chr2 and chr3"):
        drawing.save(path, region="chr9")


def test_a_saved_comparison_gives_the_same_figure(drawing, tmp_path):
    drawing.save(tmp_path / "saved.json", tmp_path / "first.pdf", smooth=200_000, preset="nature-single")
    again = phylolayers.draw(tmp_path / "saved.json")
    again.save(tmp_path / "second.pdf")
    assert (tmp_path / "first.pdf").read_bytes() == (tmp_path / "second.pdf").read_bytes()
    assert "a running mean over 200 kb" in again.caption()
    assert phylolayers.windows(tmp_path / "saved.json").windows == phylolayers.windows(EXAMPLE).windows


def test_a_window_is_overlaid_on_the_reference(tmp_path):
    number = next(
        own.tree
        for own in phylolayers.windows(EXAMPLE).windows
        if own.start == 1_300_001 and own.chromosome == "chr2"
    )
    phylolayers.draw(EXAMPLE, open_window=number).save(tmp_path / "saved.json")
    opened = phylolayers.draw(tmp_path / "saved.json")
    assert "chr2 1,300,001–1,320,000" in opened.caption()
    assert any({tip[:-2] for tip in own.clade} == {"Coast", "Forest"} for own in opened.conflicts())


def test_the_command_prints_the_counts_and_writes_the_runs(tmp_path, capsys):
    files = [*map(str, EXAMPLE[:2]), "--positions", str(EXAMPLE[2])]
    assert (
        main(["windows", *files, "--json", "-o", str(tmp_path / "r.bed"), "-o", str(tmp_path / "w.csv")]) == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert (tmp_path / "r.bed").read_text().startswith("chr2\t1200000\t1600000\tCoast+Forest\t1000\n")
    assert list(map(len, found["groups"])) == [3, 3, 6, 3]
    lines = list(csv.DictReader(io.StringIO((tmp_path / "w.csv").read_text(encoding="utf-8-sig"))))
    for line, own in zip(lines, found["windows"], strict=True):
        assert [line[name] for name in found["topologies"]] == list(map(str, own["quartets"] or [""] * 3))
    assert main(["windows", *files, "--branch", "2"]) == 0 and "Branch 2 of" in capsys.readouterr().out
    assert main(["windows", *files, "--branch", "99"]) == 2 and "no branch 99" in capsys.readouterr().err


@pytest.mark.parametrize("count", [1, 60])
def test_any_number_of_chromosomes_fits_a_page(count, tmp_path):
    text = "".join(f"s{n}:{at}-{at + n} ((a,b),c,d);\n" for n in range(count) for at in (1, 101))
    phylolayers.draw(text, view="windows", preset="nature-single").save(tmp_path / "figure.svg")
    assert ("40 longest of 60" in (tmp_path / "figure.svg").read_text()) == (count == 60)


def test_groups_have_the_names_that_are_shown(drawing, tmp_path):
    tips = [tip for own in drawing._study.layout.track.members for tip in own]
    (tmp_path / "names.csv").write_text("tip,name\n" + "".join(f"{tip},{tip.upper()}x\n" for tip in tips))
    named = phylolayers.draw(EXAMPLE, table=tmp_path / "names.csv", names_from="name")
    assert all(f"{tip.upper()}x" in named.caption() for tip in tips)
    assert f"{tips[0].upper()}x" in " ".join(named._study.scene().texts())
