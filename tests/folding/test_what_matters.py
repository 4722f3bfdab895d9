"""A fit sets strays aside, keeps lineages and values, and spends its spare rows on strong conflicts."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest

import phylolayers
from phylolayers._findings.differences import differences, drawn_numbers
from phylolayers._findings.parts import three_parts
from phylolayers._folding.folds import Taxa
from phylolayers._folding.strays import Standing
from phylolayers._options import Options, Style
from tests.drawings import drawn
from tests.folding.naive import check_rows, rowed
from tests.trees import clades, from_nested, random_tree, regrafted


def nested(source):
    nodes = [[] if taxon is None else taxon for taxon in source.taxon]
    for node, parent in enumerate(source.parent[1:], 1):
        nodes[parent].append(nodes[node])
    return nodes[0]


def steps(start, names):
    for name in names:
        start = [start, name]
    return start


def flora(seed=0):
    """Two trees of unruly orders. `deep` is sister to two of them, and `stray` moves from club to moss."""
    rng = random.Random(seed)
    orders = [random_tree(rng, [f"{letter}{at}" for at in range(50)]) for letter in "ABCDEF"]
    trees = []
    for name, club, moss in (("nuclear", ["stray", "club"], "moss"), ("plastid", "club", ["stray", "moss"])):
        a, b, c, d, e, f = (nested(regrafted(rng, order, 6)) for order in orders)
        clubs, mosses = (
            steps(club, [f"club{at}" for at in range(9)]),
            steps(moss, [f"moss{at}" for at in range(9)]),
        )
        trees.append(from_nested([[[["deep", [a, b]], [c, d]], clubs], [[e, f], mosses]], name))
    kinds = {taxon: taxon.rstrip("0123456789") for taxon in trees[0].taxa} | {"stray": "club"}
    return trees, [
        ["taxon", "kind", "label"],
        *([t, kind, t.replace("stray", "Wanderer")] for t, kind in kinds.items()),
    ]


def numbers(comparison):
    return set(np.concatenate(drawn_numbers(comparison, comparison.numbers, comparison.folded)).tolist()) - {
        0
    }


def test_a_stray_sits_far_apart_and_a_lineage_deep_in_all_trees():
    taxa = Taxa(rowed(flora()[0]), Options(), Style())
    standing, item = Standing(taxa.forest, 12), taxa.forest.item_of
    assert "stray" in standing.strays() and "deep" not in standing.strays()
    assert standing.distance[item["stray"]] >= 10 and standing.distance[item["club"]] < 3
    assert standing.depth[item["deep"]] > 0 == standing.depth[item["stray"]]


def test_one_step_past_a_large_clade_makes_no_stray():
    few, many = list("abcdefgh"), [f"t{at}" for at in range(200)]
    taxa = Taxa(rowed([from_nested([["x", few], many]), from_nested([few, ["x", many]])]), Options(), Style())
    assert Standing(taxa.forest, 10).strays() == []


@pytest.mark.parametrize("seed", range(3))
def test_a_lone_deep_lineage_is_shown_and_a_stray_is_not(seed):
    result = rowed(flora(seed)[0], fit=24)
    check_rows(result)
    assert "stray" in result.set_aside and "deep" not in result.set_aside


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
def test_a_stray_breaks_up_no_value_and_is_named_on_the_picture(view):
    trees, table = flora()
    study = drawn(*trees, table=table, group_by="kind", fit=16, view=view)._study
    values = [fold.value for fold in study.comparison.folds.values()]
    assert set(values) == {line[1] for line in table[1:]}
    assert values.count("moss") == values.count("club") == 1
    assert "Wanderer is near club in tree 1, but near moss in tree 2" in " ".join(study.scene().remarks)


def test_a_stray_that_is_sister_to_most_rows_is_near_none_of_them():
    def balanced(names):
        return [balanced(names[::2]), balanced(names[1::2])] if names[1:] else names[0]

    names = [f"t{at}" for at in range(256)]
    deep = json.loads(json.dumps(balanced(names)).replace('"t7"', '["t7", "Wanderer"]'))
    study = drawn(from_nested(["Wanderer", balanced(names)]), from_nested(deep), fit=8)._study
    assert "Wanderer is on the backbone in tree 1, but near " in " ".join(study.scene().remarks)


@pytest.mark.parametrize(("support", "size", "rows"), [(100, 1, 3), (90, 1, 1), (90, 2, 3), (40, 2, 1)])
def test_spare_rows_open_a_value_for_a_strong_difference_only(support, size, rows):
    x, y, z = ([letter, letter * 2] if size > 1 else letter for letter in "xyz")
    trees = [from_nested([three, ["o", "p"]]) for three in ([[x, y], z], [x, [y, z]])]
    trees = [replace(own, support=(support,) * len(clades(own))) for own in trees]
    table = [["taxon", "kind"], *([taxon, "B" if taxon in "op" else "A"] for taxon in trees[0].taxa)]
    result = rowed(trees, table=table, group_by="kind", fit=10)
    assert [fold.value for fold in result.folds.values()].count("A") == rows
    assert not result.set_aside
    assert not any(fold.split for fold in result.folds.values()), "an opened value is still a clade"


def plants(reference, files, **options):
    """Return the study, and each taxon's species and value."""
    folder = reference / "cases/plants"
    files = [folder / f"{name}.tree" for name in files.split()]
    study = phylolayers.draw(files, table=folder / "annotations.csv", names_from="Species", **options)._study
    columns = Taxa(study.comparison, Options(), study.style).namer.columns
    return study, columns["Species"], columns["Brief Classification"]


def strongest_drawn(comparison):
    return sum(number <= 10 for number in numbers(comparison))


@pytest.mark.parametrize(
    ("files", "least_support", "group_by", "strongest"),
    [
        ("astral33 plastid", 0, "", 8),
        ("astral33 plastid", 0, "Brief Classification", 4),
        ("concatenation plastid", 0, "", 9),
        ("astral33 concatenation", 0, "", 10),
        ("astral33 concatenation", 0, "Brief Classification", 6),
        ("astral33 concatenation plastid", 0, "", 9),
        ("astral33 concatenation plastid", 0, "Brief Classification", 5),
        ("astral33 concatenation plastid", 95, "", 10),
        ("astral33 concatenation plastid", 95, "Brief Classification", 8),
    ],
)
def test_the_plants_keep_what_a_botanist_looks_for(reference, files, least_support, group_by, strongest):
    study, species, kind = plants(reference, files, min_support=least_support, group_by=group_by, fit=75)
    result = study.comparison
    aside = {species[taxon] for taxon in result.set_aside}
    assert len(aside) < (0.08 if group_by else 0.12) * 1178
    assert aside.isdisjoint({"Ceratophyllum demersum", "Acorus americanus", "Amborella trichopoda"})
    if "plastid" in files:
        assert "Selaginella wallacei" in aside
        assert "Selaginella wallacei is near Lycophytes in " in " ".join(study.scene().remarks)
    gnetales = next(
        own.number
        for own in differences(result)
        if {"Gnetales"} in ({kind[taxon] for taxon in part} for part in three_parts(result.trees, own))
    )
    assert {1, gnetales} <= numbers(result)
    assert strongest_drawn(result) >= strongest
    if group_by:
        values = [fold.value for fold in result.folds.values()]
        assert (len(set(values)), values.count("Mosses")) == (48, 1)


@pytest.mark.parametrize("rows", [27, 37])
def test_few_rows_keep_deep_lineages_inside_larger_ones(reference, rows):
    study, species, _ = plants(reference, "astral33 plastid", fit=rows)
    aside = {species[taxon] for taxon in study.comparison.set_aside}
    assert aside.isdisjoint({"Ceratophyllum demersum", "Acorus americanus", "Ginkgo biloba"})
    assert strongest_drawn(study.comparison) >= 3


@pytest.mark.parametrize(
    ("files", "strongest", "share"),
    [("trees/sets/wol_10k_astral_vs_concat/*", 10, 0.9), ("cases/segments/*", 8, 0.88)],
)
def test_large_trees_show_their_strongest_differences(reference, files, strongest, share):
    pair = sorted(file for file in reference.glob(files) if file.suffix != ".md")[:2]
    result = phylolayers.draw(pair, fit=77)._study.comparison
    assert strongest_drawn(result) >= strongest
    assert len(result.set_aside) < (1 - share) * len(result.trees[0].taxa)


def test_one_tree_spends_no_rows_on_the_way_of_a_stray_while_large_clades_are_closed():
    trees = [replace(own, support=(100,) * len(own.parent)) for own in flora()[0]]
    result = drawn(*trees, view="supports", fit=20)._study.comparison
    assert len(result.folded[0].taxa) == 20
    assert max(len(fold.taxa) for fold in result.folds.values()) < 100
    assert sum(row.startswith(("moss", "club")) for row in result.folded[0].taxa) <= 4


def test_the_supports_of_the_plants_divide_the_eudicots(reference):
    files = sorted((reference / "cases/plants").glob("*.tree"))
    folds = phylolayers.draw(files, view="supports", fit=58)._study.comparison.folds.values()
    assert max(len(fold.taxa) for fold in folds) < 0.15 * 1178
    assert sum(fold.conflicts for fold in folds) < 287
