"""What the user gets: marks at their true ages, files, the command and the overlay's words."""

import csv
import io
import json
import math
import random

import numpy as np
import pytest

import phylolayers
from phylolayers._cli import main
from phylolayers._messages.times import TimeScale
from phylolayers._options.times import year_of, years_in
from phylolayers._report.annotated_tree import with_comments
from tests.trees import clades, taxa

from . import naive
from .test_words import SURE, tree

APART = tree(2, 3, half=0.2)


def written(own):
    return with_comments(own, lambda node: own.about_node(node)).decode()


def draw(*texts, **options):
    return phylolayers.draw(*texts, view="ages", **options)


def reader(ticks):
    """Read a place off an axis, by its labels alone."""
    (a, first), (b, last) = ((at, float(text.replace(",", ""))) for at, text in (ticks[0], ticks[-1]))
    return lambda at: first + (np.asarray(at) - a) * (last - first) / (b - a)


def random_analyses(rng):
    tips = {taxon: rng.choice([0, 0, rng.random()]) for taxon in taxa(rng.randint(6, 14))}
    some = [
        {taxon: age for taxon, age in tips.items() if taxon != gone} for gone in rng.sample(list(tips), 2)
    ]
    return [naive.dated_tree(rng, own) for own in (tips, *some)]


@pytest.mark.parametrize("seed", range(12))
def test_each_fork_has_its_dots_and_bars_at_the_true_ages(seed):
    trees = random_analyses(random.Random(seed))
    options = [{}, {"fit": 5}, {"branch": 2}][seed % 3]
    study = draw(*map(written, trees), **options)._study
    scene, folds, reference = study.scene(), study.comparison.folds, trees[0]
    age_at, (branches,) = reader(scene.rulers[0].ticks), scene.trees
    fork_of = {frozenset(clade): node for node, clade in enumerate(clades(reference))}
    dots, presents = 0, naive.presents(trees)
    for node, first in enumerate(branches.first[:-1]):
        below = (t for row in branches.tree.clade(node) for t in (folds[row].taxa if row in folds else [row]))
        if (fork := fork_of.get(frozenset(below))) is None:
            continue
        assert age_at(branches.x[first]) == pytest.approx(
            presents[0] - naive.depth(reference, fork), abs=1e-6
        )
        for at, other in enumerate(trees if reference.children[fork] else ()):
            near = [s for s in scene.symbols if s.name == f"ages-{at + 1}"]
            near = [s for s in near if abs(s.y - branches.y[first]) < 0.245]
            if not (entry := naive.entry(reference, fork, other, presents[at])):
                assert not near
                continue
            (dot,), (age, low, high, same) = near, entry
            assert age_at(dot.x) == pytest.approx(age) and (dot.sign[0].fill != "#ffffff") == same
            name = f"intervals-{at + 1}" + "-hollow" * (not same)
            boxes = (box for own in scene.areas if own.name == name for box in zip(own.x, own.y, strict=True))
            ends = [end for x, y in boxes if y.min() < dot.y < y.max() for end in age_at(x[:2])]
            assert ends == pytest.approx([] if math.isnan(low) else [high, max(low, 0)], abs=1e-6)
            dots += 1
    assert dots == sum(own.name.startswith("ages-") for own in scene.symbols) > 0


@pytest.mark.parametrize("seed", range(3))
def test_the_plot_has_each_pair_of_ages(seed):
    trees = random_analyses(random.Random(seed))
    scene, presents = draw(*map(written, trees), scatter=True)._study.scene(), naive.presents(trees)
    across, up = reader(scene.rulers[0].ticks), reader(scene.upright.ticks)
    true = [
        (naive.entry(trees[0], fork, trees[0], presents[0])[0], entry[0])
        for fork, children in enumerate(trees[0].children)
        for at in (1, 2)
        if children and (entry := naive.entry(trees[0], fork, trees[at], presents[at]))
    ]
    drawn = [(across(own.x), up(own.y)) for own in scene.symbols]
    assert sorted(np.round(drawn, 6).tolist()) == sorted(np.round(true, 6).tolist())


def test_a_triangle_is_as_long_as_its_clade_is_old_and_rows_go_to_the_differences():
    def dated(age):
        left = "(((a:1,b:1):1,c:2):3,(d:3,e:3):2):5"
        return f"({left},((w:{age},x:{age}):{7 - age},y:7):3);"

    study = draw(dated(2), dated(6), fit=4)._study
    scene, rows = study.scene(), study.layout.rows
    (triangles,) = (own for own in scene.areas if own.name == "folds")
    spans = {
        rows[round(y[0])]: reader(scene.rulers[0].ticks)(x)
        for x, y in zip(triangles.x, triangles.y, strict=True)
    }
    assert spans["w, x (2 taxa)"] == pytest.approx([2, 0, 0])


def test_geological_times_need_a_unit_and_start_at_the_youngest_tip():
    def bands(**options):
        (ruler,) = draw(SURE, APART, **options)._study.scene().rulers
        return {own.names[0]: reader(ruler.ticks)([own.left, own.right]).tolist() for own in ruler.bands}

    assert bands() == bands(unit="years") == {}
    assert bands(unit="50 Myr")["Cretaceous"] == pytest.approx([143.1, 66])
    fossils = bands(unit="50 Myr", youngest_date="70 Ma")
    assert fossils["Cretaceous"] == pytest.approx([143.1, 70]) and "Paleogene" not in fossils


def test_one_old_fork_does_not_squeeze_the_rest_and_the_figure_says_so():
    text = "t0:1"
    for age in range(1, 20):
        text = f"({text},t{age}:{age}):1"
    text = f"({text[:-1]}981,far:1000);"
    scene = draw(text, text)._study.scene()
    ticks = sorted((float(label.replace(",", "")), x) for x, label in scene.rulers[0].ticks)
    dots = sorted(own.x for own in scene.symbols if own.name == "ages-2")
    assert dots[:0:-1] == pytest.approx(np.interp(range(1, 20), *zip(*ticks, strict=True))) and dots[1] < 0.4
    assert scene.remarks == ["The scale changes at 20 (dashed line)."]
    assert not draw(text, text, break_axis=False)._study.scene().remarks


@pytest.mark.parametrize("options", [{}, {"scatter": True}, {"branch": 1, "grey": True}, {"fit": "page"}])
def test_every_format_is_written_and_a_saved_one_gives_the_same_figure(options, tmp_path):
    drawing = draw(SURE, APART, tree(names="acbd"), unit="100 Myr", **options)
    drawing.save(*(tmp_path / f"a.{kind}" for kind in ("pdf", "html", "json", "csv", "nwk", "nex")))
    again = phylolayers.draw(tmp_path / "a.json")
    again.save(tmp_path / "b.pdf", tmp_path / "b.json")
    assert not again.warnings and again.caption() == drawing.caption()
    for kind in ("pdf", "json"):
        assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes()
    first = next(csv.DictReader(io.StringIO(drawing.table("ages"))))
    assert (first["difference (Ma)"], first["beyond the intervals"]) == ("100", "yes")
    assert "_interval={1.8,2.2}" in (tmp_path / "a.nex").read_text()


def test_the_command_gives_each_files_own_unit(tmp_path, capsys):
    files = [tmp_path / "one.tre", tmp_path / "two.tre"]
    for file, text in zip(files, (SURE, tree(100, 300, 400, half=20)), strict=True):
        file.write_text(text)
    assert main(["ages", *map(str, files)]) == 0
    assert "Warning: two is 100 times as deep as one" in capsys.readouterr().err
    assert main(["ages", *map(str, files), "--unit", "100 Myr", "--unit", "2=1 Myr", "--json"]) == 0
    out, err = capsys.readouterr()
    first = json.loads(out)["clades"][0]
    assert not err and first["taxa"] == ["c", "d"] and first["differs"]
    assert [[own["age"], *own["interval"]] for own in first["ages"]] == [
        pytest.approx([2, 1.8, 2.2]),
        pytest.approx([300, 280, 320]),
    ]
    files[1].write_text("((a:1,b:2):1,(c:3,d:4):2);")
    assert main(["ages", *map(str, files)]) == 2
    assert "two.tre) is not dated" in capsys.readouterr().err


def test_a_sample_is_one_analysis():
    sample = "".join(tree(cd=2 + step / 10) for step in range(1, 12))
    found = phylolayers.ages(SURE, sample, kind="sample")
    assert list(map(len, found.analyses.values())) == [1, 11]
    assert found.clades[0].ages[1].age == pytest.approx(2.6)
    alone = draw(sample, kind="sample")
    assert alone.headline() == "One sample, whose root is 4 units old" and alone._study.scene().symbols


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
def test_trees_of_one_topology_never_just_agree(view, tmp_path):
    drawing = phylolayers.draw(SURE, APART, view=view)
    said = "Same topology; 2 of 3 ages differ beyond their intervals"
    assert drawing.headline() == said and said in drawing.caption()
    drawing.save(tmp_path / "saved.json")
    assert phylolayers.draw(tmp_path / "saved.json").headline() == said
    other = phylolayers.draw(SURE, tree(root=6, names="acbd"), view=view).headline()
    assert other.startswith("They differ in") and other.endswith("beyond the intervals of tree 1")
    assert "times as deep" in phylolayers.draw(tree(), tree(100, 200, 400), view=view).warnings[0]
    assert "branch lengths" in phylolayers.draw(SURE, APART, view=view, outgroup="a").headline()


def test_dated_trees_keep_their_roots():
    texts = "((a:1,b:1):2,c:3,(d:2,e:2):1);", "[&U](a:3,(b:2,(c:1.5,(d:1,e:1):0.5):0.5):1);"
    assert phylolayers.draw(*texts).headline().startswith("They differ")
    assert not phylolayers.draw(texts[0].replace("a:", "a:1"), texts[1]).conflicts()


def test_units_and_dates_are_read_as_people_write_them():
    units = {"100 Myr": 1e8, "Ma": 1e6, "1,000 million years": 1e9, "1e3yr": 1e3, "0.5 Ga": 5e8, "years": 1}
    assert {text: years_in(text) for text in units} == units
    assert [year_of(day) for day in ("2019-07-02", "2019.5", "12 ka")] == [2019.5, 2019.5, -10_050]
    for wrong in (
        {"unit": "100"},
        {"unit": "0 Myr"},
        {"youngest_date": "2019-13-01"},
        {"youngest_date": "Ma"},
    ):
        with pytest.raises(phylolayers.InputError, match="is written like"):
            phylolayers.Options(**wrong)


def test_calendar_ticks_stand_at_their_dates():
    assert TimeScale.of(3000, True, 2019).ticks(3000, 4) == [
        (19, "2000 CE"),
        (1019, "1000 CE"),
        (2018, "1 CE"),
    ]
    months = TimeScale.of(0.5, True, 2020.5)
    assert months.ticks(0.5)[-1] == (0.5, "Jan 2020") and months.text(0.5) == "2020-01-01"


def test_the_json_has_an_age_for_each_tree_of_a_sample(tmp_path, capsys):
    files = [tmp_path / "one.tre", tmp_path / "sample.tre"]
    files[0].write_text(tree())
    files[1].write_text(tree(cd=1) + tree(cd=3) + tree(names="acbd"))
    assert main(["ages", *map(str, files), "--kind", "sample", "--json"]) == 0
    (own,) = [own for own in json.loads(capsys.readouterr().out)["clades"] if own["taxa"] == ["c", "d"]]
    assert [(age["age"], age["same_clade"]) for age in own["ages"]] == [(2, 1), (1, 1), (3, 1), (4, 0)]
    assert [age["age"] for age in own["by_analysis"]] == [2, 3]
