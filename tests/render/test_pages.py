"""Figures that are fitted to their page, and refusals that have a way on."""

import random
from functools import cache

import pytest

from phylolayers import InputError
from phylolayers._messages.notes import note_of
from phylolayers._options import PRESETS
from phylolayers._pipeline import as_shown
from phylolayers._render.fitting import fit
from phylolayers._render.fonts import typeface
from phylolayers._render.presets import page_of
from phylolayers._render.sheet import rows_on_page

from ..drawings import drawn
from ..trees import random_tree, regrafted, taxa


@cache
def trees(count, size, prefix=""):
    rng = random.Random(size)
    tree = random_tree(rng, [prefix + taxon for taxon in taxa(size)])
    return [tree, *[regrafted(rng, tree, size // 6)] * (count - 1)]


def sheet_of(study):
    scene = study.scene()
    return scene, fit(scene, study.style, typeface(scene.texts()))


def test_natures_page_holds_75_rows_and_is_the_page_of_the_preset_auto():
    study = drawn(*trees(2, 160), fit="page", time_limit=0)._study
    assert rows_on_page(study.style, study.options, study.comparison) == 75
    scene, sheet = sheet_of(study)
    assert 68 <= scene.rows <= 75
    assert (sheet.notes, sheet.text >= 5, sheet.height <= 170 / 25.4 * 72 + 1e-6) == ((), True, True)


@pytest.mark.parametrize("view", ["overlay", "tanglegram", "concordance"])
@pytest.mark.parametrize(("count", "preset"), [*((2, name) for name in PRESETS[2:]), (12, "nature-single")])
def test_a_fitted_figure_is_never_refused(count, preset, view):
    """The page is as full as it may be, with all that takes room on it."""
    prefix = "Influenza_A_virus/a_long_name_of_a_host/and_a_longer_one_of_a_place/"
    names = {number: f"Tree {number} of the analysis with every partition" for number in range(1, count + 1)}
    table = [("taxon", "a", "b", "c")]
    table += [(prefix + t, *(f"Value {k % m}" for m in (5, 12, 20))) for k, t in enumerate(taxa(90))]
    settings = {"preset": preset, "view": view, "tree_names": names, "table": table, "moves": False}
    study = drawn(*trees(count, 90, prefix), fit="page", time_limit=0, **settings)._study
    page, (scene, sheet) = page_of(study.options, study.style), sheet_of(as_shown(study))
    assert len(sheet.pages) == 1 and sheet.height <= page.tallest + 1e-6
    assert sheet.text >= page.least_text
    assert sheet.edges[-1] <= page.width
    written = {name.y for name, lines in sheet.names if "".join(lines)}
    assert len(written) >= scene.rows
    cut = [
        name for name, lines in sheet.names if "".join(lines).replace(" ", "") != name.text.replace(" ", "")
    ]
    assert bool(cut) == any("names were shortened" in note for note in sheet.notes)


@pytest.mark.parametrize(
    ("settings", "offered"),
    [
        ({}, ["fit", "fold", "height_mm", "pages"]),
        ({"fold": True}, ["fit", "height_mm", "pages"]),
        ({"fit": 90, "pages": True}, ["fit", "height_mm"]),
    ],
)
def test_a_refusal_offers_to_fit_first_and_nothing_that_is_in_use(settings, offered):
    with pytest.raises(InputError, match="limit") as error:
        sheet_of(drawn(*trees(2, 160), preset="plos", time_limit=0, **settings)._study)
    remedies = note_of(error.value).remedies
    assert [name for remedy in remedies for name in remedy.changes] == offered
    assert remedies[0].changes == {"fit": "page"}


def test_what_is_set_aside_is_said_even_without_a_legend():
    study = drawn(*trees(3, 120), trees=[1, 3], fit=12, legend=False)._study
    aside, lost = len(study.comparison.set_aside), study.comparison.aside_conflicts
    ((*_, lines),) = sheet_of(study)[1].legend
    said = " ".join(lines)
    assert said.startswith(f"{aside} of 120 taxa are set aside, and with them {lost} incompatible clades. ")
    assert said.endswith("2 of the 3 trees are drawn.")
