import csv
import io
import json
import random
from dataclasses import replace

import pytest

import phylolayers
from phylolayers import InputError
from phylolayers._findings.differences import drawn_numbers
from phylolayers._folding.folds import Taxa
from phylolayers._folding.guide import guide
from phylolayers._folding.where import whereabouts
from phylolayers._layout.plan import plan
from phylolayers._options import Options, Style
from phylolayers._report.tables import rows_csv
from tests.compare.naive import said
from tests.drawings import drawn
from tests.folding.naive import awkward_trees, check_rows, incompatible, rowed, rows_of
from tests.trees import clades, from_nested, ladder, random_tree, regrafted, taxa, tree


def related(size, count=2, seed=1):
    rng = random.Random(seed)
    base = random_tree(rng, taxa(size))
    return [regrafted(rng, base, size // 12, f"tree {number}") for number in range(count)]


def shown(comparison):
    return sum(map(len, rows_of(comparison).values()))


@pytest.mark.parametrize("seed", range(37))
def test_fitted_rows_are_true_and_within_the_limit(seed):
    trees, limit = awkward_trees(seed), [6, 10, 16, 25][seed % 4]
    kept = random.Random(seed).choice(trees[-1].taxa)
    result = rowed(trees, fit=limit, keep=[kept])
    check_rows(result)
    assert kept not in result.set_aside
    assert 2 <= len(plan(result, Options()).rows) <= limit


@pytest.mark.parametrize(
    "wish", [{"leaf_order": sorted(taxa(80))}, {"rotate": [(1, "t1", "t2"), (2, "t3", "t4")]}, {"layers": 4}]
)
def test_the_limit_holds_whatever_the_user_wishes(wish):
    trees = related(80, 3)
    planned = plan(rowed(trees, fit=16, **wish), Options(**wish))
    assert len(planned.rows) <= 16
    assert "not followed" not in " ".join(planned.notes)
    # Rows that were fitted before the wish was made do not give way either.
    assert len(plan(rowed(trees, fit=16), Options(**wish)).rows) <= 16


def test_nothing_is_set_aside_where_folding_is_enough():
    for seed in range(1, 6):
        trees = awkward_trees(seed)[:2]
        height = len(plan(rowed(trees, fold=True), Options()).rows)
        result = rowed(trees, fit=max(height, 4))
        assert not result.set_aside
        assert not any(fold.differs for fold in result.folds.values())


def test_most_taxa_are_shown_in_rows_of_fair_size_and_the_same_each_time():
    trees = related(1200)
    result = rowed(trees, fit=77)
    assert shown(result) >= 0.88 * 1200
    assert max(map(len, rows_of(result).values())) <= 0.15 * 1200
    assert rowed(trees, fit=77).row_of == result.row_of
    assert f"{len(result.set_aside)} of the 1,200 taxa" in " ".join(result.methods)


def test_the_strongest_difference_gets_rows_however_small_it_is():
    def supported(source):
        support = [100 if clade <= set("xyz") else 40 for clade in clades(source)]
        return replace(source, support=tuple(support))

    def with_three(source, three):
        nested = [[] if taxon is None else three if taxon == "t7" else taxon for taxon in source.taxon]
        for node, parent in enumerate(source.parent[1:], 1):
            nested[parent].append(nested[node])
        return supported(from_nested(nested[0]))

    one, other = related(600)
    result = rowed([with_three(one, [["x", "y"], "z"]), with_three(other, ["x", ["y", "z"]])], fit=50)
    assert {"x", "y", "z"} <= rows_of(result).keys()
    assert 1 in drawn_numbers(result, result.numbers, result.folded)[0]
    assert shown(result) > 0.85 * 600


def test_the_outgroup_and_followed_taxa_are_never_set_aside():
    trees = related(300)
    lost = rowed(trees, fit=12).set_aside
    for option in ("keep", "follow", "outgroup"):
        assert set(lost[:2]).isdisjoint(rowed(trees, fit=12, **{option: lost[:2]}).set_aside)
    assert "No drawn tree has “nobody”" in said(rowed(trees, fit=12, keep=["nobody"]))


def test_more_kept_taxa_than_can_fit_are_refused():
    trees = [random_tree(random.Random(seed), taxa(30)) for seed in (1, 2)]
    with pytest.raises(InputError, match=r"limit of 8 rows.*30 taxa that may not be set aside.*fit=16"):
        rowed(trees, fit=8, keep=taxa(30))


def test_ladders_and_stars_fit():
    rng = random.Random(0)
    ladders = rowed([regrafted(rng, ladder(taxa(300)), 30) for _ in range(2)], fit=50)
    assert shown(ladders) >= 0.88 * 300
    assert len(rows_of(ladders)) >= 25
    stars = rowed([from_nested(taxa(300))] * 2, fit=50, fold=True)
    assert (shown(stars), max(map(len, rows_of(stars).values())) <= 45) == (300, True)


def test_going_into_a_row_compares_its_taxa_and_opens_what_there_is_room_for():
    trees = related(300)
    fold = max(rowed(trees, fit=12).folds.values(), key=lambda fold: fold.conflicts)
    inside = rowed(trees, fit=12, only=fold.taxa)
    check_rows(inside)
    assert set(inside.trees[0].taxa) == set(fold.taxa)
    assert 0 < len(incompatible(inside.trees)) <= fold.conflicts
    assert f"Only {len(fold.taxa)} taxa of the 300" in said(inside)
    assert not rowed(trees, fit=12, only=trees[0].taxa[:3]).folds
    with pytest.raises(InputError, match="No drawn tree has “nobody”"):
        rowed(trees, only=["nobody"])


def test_a_row_that_some_trees_lack_can_be_entered():
    trees = "((a,b),(c,(x,(y,z))));", "((a,c),b);"
    assert phylolayers.draw(*trees, only=["x", "y", "z"], fit=10).root_order == (1,)
    assert phylolayers.draw(*trees, only=["x", "y", "c"], fit=10).optimal


def test_linked_trees_fit_each_on_its_side():
    hosts, parasites = related(60)
    parasites = replace(parasites, taxon=tuple(taxon and f"p{taxon}" for taxon in parasites.taxon))
    links = [(taxon, f"p{taxon}") for taxon in hosts.taxa]
    result = drawn(hosts, parasites, view="tanglegram", links=links, fit=10)._study.comparison
    assert [len(side.taxa) for side in result.folded] == [10, 10]
    row_of = {taxon: label for label, own in rows_of(result).items() for taxon in own}
    assert sorted(result.links) == sorted({(row_of[a], row_of[b]) for a, b in links})


@pytest.mark.parametrize("seed", range(4))
def test_a_fit_of_linked_trees_never_sets_the_last_link_aside(seed):
    rng = random.Random(seed)
    hosts, parasites = random_tree(rng, taxa(30)), random_tree(rng, [f"p{taxon}" for taxon in taxa(30)])
    table = [["taxon", "kind"], *([taxon, rng.choice("ABCD")] for taxon in hosts.taxa + parasites.taxa)]
    options = {"links": [("t1", "pt2")], "table": table, "group_by": "kind", "fit": 6}
    result = drawn(hosts, parasites, view="tanglegram", **options)._study.comparison
    row_of = {taxon: label for label, own in rows_of(result).items() for taxon in own}
    assert result.set_aside and result.links == ((row_of["t1"], row_of["pt2"]),)


def test_a_taxon_that_is_set_aside_is_found_by_its_nearest_rows():
    result = rowed(related(300), fit=12)
    rows = rows_of(result)
    assert result.set_aside and whereabouts(result, "nobody") == []
    for taxon in result.set_aside[:15]:
        for row, whole in zip(whereabouts(result, taxon), result.trees, strict=True):
            around = (c for c in clades(whole) if taxon in c and c - set(result.set_aside))
            assert rows[row] & min(around, key=len)


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
def test_the_table_and_the_saved_file_account_for_every_taxon(view, tmp_path):
    drawing = drawn(*related(150), fit=10, view=view)
    comparison = drawing._study.comparison
    assert len(drawing.rows) <= 10
    lines = list(csv.DictReader(io.StringIO(rows_csv(drawing._study).decode("utf-8-sig"))))
    row_of = {taxon: label for label, own in rows_of(comparison).items() for taxon in own}
    assert sorted((line["taxon"], line["row"]) for line in lines) == [
        (t, row_of.get(t, "")) for t in sorted(taxa(150))
    ]
    assert all(
        line[f"nearest row in {comparison.trees[0].name}"] for line in lines if line["status"] == "set aside"
    )
    drawing.save(tmp_path / "a.json")
    saved = json.loads((tmp_path / "a.json").read_text())
    assert saved["set_aside"] == list(comparison.set_aside) != []
    assert saved["groups"] == {label: list(fold.taxa) for label, fold in comparison.folds.items()}
    again = phylolayers.draw(tmp_path / "a.json")._study.comparison
    assert (again.folds, again.aside_conflicts) == (comparison.folds, comparison.aside_conflicts)


def test_a_tree_of_few_taxa_keeps_a_row():
    result = rowed([*related(200), tree("((t1,t2),t3)")], fit=8)
    check_rows(result)


@pytest.mark.parametrize("seed", range(12))
def test_a_guide_resolves_its_tree_fully_and_holds_all_taxa(seed):
    trees = awkward_trees(seed)
    everyone = Taxa(rowed(trees), Options(), Style())
    found = guide(everyone.forest, everyone.forest.trees[0])
    names = [everyone.names[item] for item in found.items]
    own = {frozenset(names[start:stop]) for start, stop in zip(found.start, found.stop, strict=True)}
    assert sorted(names) == everyone.names
    assert len(own) == 2 * len(names) - 1
    assert set(clades(trees[0])) <= {clade.intersection(trees[0].taxa) for clade in own}
