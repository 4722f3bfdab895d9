"""From the files to the finished scene. `benchmarks.fuzz_pictures` goes on from here."""

from collections import Counter
from dataclasses import replace

import pytest

import phylolayers
from phylolayers._exchange.sources import gathered

from ..folding.naive import awkward_trees
from ..pictures import check_picture, study_of, try_case


@pytest.mark.parametrize("start", range(0, 120, 40))
def test_random_trees_under_random_options_give_true_pictures_however_they_are_rotated(start):
    views = Counter(try_case(seed) for seed in range(start, start + 40))
    assert views.keys() >= {"Overlay", "Tanglegram", "Concordance", "Rivals"} and views[None] < 10


def test_a_fit_that_sets_whole_rows_aside_keeps_the_places_of_the_others():
    trees = awkward_trees(190, 16)
    for fit in range(5, 13):
        check_picture(study_of(trees, {"fit": fit, "rooting": "as-written"}), trees)


@pytest.mark.parametrize(
    ("pattern", "fit"),
    [("wrong/fit_false_two_trees.nwk", 9), ("wrong/fit_crash.nwk", 17), ("plants/*.tree", 40)],
)
def test_real_fits_that_were_false(pattern, fit, reference):
    files = sorted((reference / "cases").glob(pattern))
    trees = [replace(tree, rooted=False) for tree in gathered(files).trees]
    check_picture(phylolayers.draw(files, fit=fit)._study, trees)
