from dataclasses import replace

import pytest

from tests.compare.naive import said
from tests.folding.naive import rowed
from tests.trees import from_nested

APES = ["Pan_paniscus", "Pan_troglodytes", "Pan_x"]


def label(group, clade_name=None, **changes):
    """The label of a group that lies beside one other taxon."""
    source = from_nested([list(group), "Other_one"])
    named = replace(source, clade_name=(None, clade_name, *source.clade_name[2:]))
    return next(iter(rowed([source, named], fold=True, **changes).folds))


def test_a_label_is_the_first_that_there_is_of_clade_name_value_genus_and_taxon():
    table = [["taxon", "mass", "class", "family"], *([ape, "3", "Mammalia", "Hominidae"] for ape in APES)]
    table.append(["Other_one", "4", "Mammalia", "Muridae"])
    assert label(APES, "Chimps", table=table) == "Chimps (3 taxa)"
    assert label(APES, "NODE_0012", table=table) == "Hominidae (3 taxa)"
    assert label(APES, table=[line[:2] for line in table]) == "Pan (3 taxa)"
    assert label([*APES, "Homo_sapiens"]) == "Homo_sapiens etc. (4 taxa)"
    assert label([*APES, "Homo_sapiens"], follow=["Pan_x"]) == "Pan_x etc. (4 taxa)"


@pytest.mark.parametrize(
    ("values", "name"),
    [("AAAAB", "A + B"), ("AAAA ", "mostly A"), ("AABCD", "A etc."), ("     ", "t0 etc.")],
)
def test_a_value_is_never_given_to_taxa_that_lack_it_in_silence(values, name):
    group = [f"t{number}" for number in range(5)]
    table = [["taxon", "kind"], *([taxon, value.strip()] for taxon, value in zip(group, values, strict=True))]
    assert label(group, table=table) == f"{name} (5 taxa)"


def test_a_clades_name_is_not_given_to_a_part_of_it():
    named = replace(from_nested([["a", "b", "c", "d"], "o"]), clade_name=(None, "Apes", *[None] * 5))
    result = rowed([named, from_nested([["a", "b", "c"], ["d", "o"]])], fold=True)
    assert list(result.folds) == ["a etc. (3 taxa)"]


def names_of(rows, **changes):
    """The labels of these groups, each given as its lines of a table of species, clade and order."""
    lines = [[f"T{at}{own}", *line] for at, row in enumerate(rows) for own, line in enumerate(row)]
    groups = [[f"T{at}{own}" for own in range(len(row))] for at, row in enumerate(rows)]
    table = [["code", "species", "clade", "order"], *lines]
    return list(rowed([from_nested([*groups, "o"])] * 2, table=table, fold_clades=groups, **changes).folds)


def members(genus, clade, order=""):
    return [[f"{genus} {epithet}", clade, order] for epithet in ("alba", "nigra", "rubra")]


@pytest.mark.parametrize("changes", [{}, {"group_by": "clade"}])
def test_a_label_does_not_stutter(changes):
    rows = members("Cycas", "Cycadales Cycadales"), members("Pinus", "Pago Pago")
    assert names_of(rows, **changes) == ["Cycadales (3 taxa)", "Pago Pago (3 taxa)"]


def test_of_values_that_run_through_the_ranks_the_lowest_is_enough():
    rows = [
        members(order[:3], "Monocots", f"Monocots {order}") for order in ("Poales", "Liliales", "Arecales")
    ]
    assert names_of(rows) == ["Poales (3 taxa)", "Liliales (3 taxa)", "Arecales (3 taxa)"]


@pytest.mark.parametrize("changes", [{}, {"group_by": "clade"}])
def test_rows_that_share_a_value_say_what_is_in_them(changes):
    rows = [members("Pinus", "Conifers") + members("Picea", "Conifers")[:1], members("Taxus", "Conifers")]
    assert names_of(rows, **changes) == ["Conifers: Pinus etc. (4 taxa)", "Conifers: Taxus (3 taxa)"]


def test_tips_of_one_species_are_not_called_taxa():
    assert label(["Galax_urceolata_1", "Galax_urceolata_2"]) == "Galax_urceolata (2 tips)"
    assert label(APES, row_names={"Pan": "Great apes"}) == "Great apes (3 taxa)"


def test_labels_are_unique_and_short():
    twice = from_nested([["Pan_a", "Pan_b"], ["Pan_c", "Pan_d", "Pan_e"], list("uvwxyz")])
    assert set(rowed([twice] * 2, fold_clades=[["Pan_a", "Pan_b"], ["Pan_c", "Pan_d"]]).folds) == {
        "Pan, part 1 (3 taxa)",
        "Pan, part 2 (2 taxa)",
    }
    assert len(set(rowed([from_nested([["a", "b"], "a, b (2 taxa)"])] * 2, fold=True).folded[0].taxa)) == 2
    assert len(label([letter * 200 for letter in "abc"])) < 80


@pytest.mark.parametrize("old", ["Pan (3 taxa)", "Pan", "Pan paniscus"])
def test_a_row_is_renamed_by_its_label_its_name_or_a_taxon(old):
    assert label(APES, row_names={old: "Chimps"}) == "Chimps (3 taxa)"


def test_renaming_a_row_that_is_not_there_says_so():
    result = rowed([from_nested([APES, "o"])] * 2, fold=True, row_names={"Gorilla": "x"})
    assert "No row is called “Gorilla”" in said(result)
