import csv
import io
from collections import Counter
from dataclasses import replace

import pytest

from phylolayers import Style
from phylolayers._cli.findings import as_text
from phylolayers._findings.differences import differences
from phylolayers._findings.moves import moves
from phylolayers._findings.parts import unbroken_parts
from phylolayers._messages.findings import Asked
from phylolayers._options import Options
from phylolayers._prepare.known import Known
from phylolayers._prepare.tables import read_table
from phylolayers._prepare.traits import traits_in
from phylolayers._report.cards import Cards
from phylolayers._report.difference_list import difference_list
from phylolayers._report.difference_tables import TABLES
from phylolayers._report.differences import caption_sentences, headline
from phylolayers._solvers.budget import UNLIMITED
from tests.compare.naive import compared, read
from tests.compare.test_conflicts import as_they_are
from tests.differences.test_differences import random_forest
from tests.trees import clades

HA = "((((a,b)90,c)100,d)100,((e,f)70,g)100);"
NA = "((((b,c)1,d)1,a)1,((e,g)0.6,f)1);"


def solved(*texts):
    trees = [replace(read(text)[0], name=name) for text, name in zip(texts, ("HA", "NA", "PB"), strict=False)]
    comparison = compared(trees)
    return comparison, moves(comparison, None, UNLIMITED)


def test_the_headline_claims_no_more_than_is_known():
    comparison, found = solved(HA, NA)
    assert headline(comparison, None) == "They differ in 2 places"
    assert headline(comparison, found) == "They differ in 2 places; 2 moves explain it"
    unproven = [replace(found[0], lower_bound=1, optimal=False)]
    assert headline(comparison, unproven).endswith("2 moves explain it, and it takes at least 1")
    assert "proven fewest" in " ".join(caption_sentences(comparison, found))
    assert "fewest" not in " ".join(caption_sentences(comparison, unproven))
    assert (
        headline(*solved(HA, "((a,b,c,d),(e,f,g));")) == "The trees do not conflict, but differ in resolution"
    )
    assert headline(*solved(HA, NA, HA)) == "They differ in 2 places; NA is 2 moves from HA"


def test_a_card_has_the_groupings_with_supports_as_written_and_a_line_for_each_group():
    comparison, found = solved(HA, NA, NA)
    cards = Cards(comparison, Style(), found)
    _, *lines = as_text(difference_list(comparison, Style(), found, Asked()))
    assert lines[:8] == [
        "Difference 1: Conflict among 4 taxa (4 clades), weaker support 100",
        *("  A  a", "  B  b", "  C  c", "  D  d"),
        "  (((A, B), C), D) in HA (100)",
        "  (((B, C), D), A) in NA (1) and PB (1)",
        "  M1  a is beside b in HA; beside c etc. (3 taxa) in NA and PB, support 100%",
    ]
    assert [own.trees for own in cards.card(2).groupings] == [((1, "70"),), ((2, "0.6"), (3, "0.6"))]
    assert lines[9].endswith("weaker support 0.6")


def test_cards_are_filtered_by_tree_and_by_taxon():
    comparison, found = solved("((a,b,c,d),((e,f),g));", HA, NA)
    cards = Cards(comparison, Style(), found)
    assert (cards.numbers(), cards.numbers(tree=1), cards.numbers(taxa=["d"])) == ([1, 2], [2], [1])
    assert cards.numbers(tree=1, taxa=["d"]) == cards.numbers(taxa=[]) == []
    assert {tree for own in cards.card(1).groupings for tree, _ in own.trees} == {2, 3}
    assert cards.card(1).moves == ()
    assert "takes no side" in cards.card(1).note


def forks(shape):
    if isinstance(shape, int):
        return [{shape}]
    below = [forks(child) for child in shape]
    return [set().union(*(own[0] for own in below)), *(fork for own in below for fork in own)]


def test_each_tree_has_the_grouping_that_its_card_says():
    for seed in range(24):
        comparison = as_they_are(*random_forest(seed))
        cards = Cards(comparison, Style(), moves(comparison, None, UNLIMITED) if seed % 4 else None)
        for card, difference in zip(map(cards.card, cards.numbers()), differences(comparison), strict=True):
            held = [set(comparison.trees[index].clade(node)) for index, node in difference.clades]
            assert set(card.taxa) == set().union(*held)
            for index, node in difference.clades:
                tree = comparison.trees[index]
                for part in unbroken_parts(comparison.trees, difference):
                    assert len({taxon in tree.clade(node) for taxon in part}) == 1
            assert 2 <= len(card.groupings) <= 4
            shown = {taxon for part in card.parts for taxon in part.taxa}
            for grouping in card.groupings:
                for tree in (comparison.trees[number - 1] for number, _ in grouping.trees):
                    own = [shown.intersection(tree.clade(node)) for node in range(len(tree.parent))]
                    for fork in (fork for fork in forks(grouping.shape) if len(fork) > 1):
                        assert {t for at in fork for t in card.parts[at].taxa} & set(tree.taxa) in own


@pytest.mark.parametrize(
    ("kind", "line"),
    [
        ("differences", ["1", "4", "100", "1", "HA; NA"]),
        ("moves", ["M1", "a", "1", "1", "HA", "b", "NA", "c etc. (3 taxa)", "yes", "a", "100", ""]),
        ("groups", ["a", "M1"]),
    ],
)
def test_tables(kind, line):
    comparison, found = solved(HA, NA)
    header, first, *_ = csv.reader(io.StringIO(TABLES[kind](comparison, Style(), found).decode("utf-8-sig")))
    assert (len(first), first[: len(line)]) == (len(header), line)


def test_the_table_of_groups_reads_as_traits():
    comparison, found = solved(HA, NA, "(((a,b),c),d);")
    written = TABLES["groups"](comparison, Style(), found)
    table, _ = read_table(written, "groups.csv", Known(comparison.trees, Options()))
    columns = traits_in(comparison, Style(table=table)).columns
    assert (columns["move to NA"]["a"], columns["move to PB"]) == ("M1", dict.fromkeys("abcd", "stays"))


def test_groups_with_one_name_are_told_apart_by_a_taxon():
    comparison, found = solved("(((((a,b),(c,d)),(e,f)),g),h);", "(((((a,b),(e,f)),(c,d)),g),h);")
    table = [["taxon", "order"], *([taxon, "Poales"] for taxon in "abcdef")]
    (line,) = Cards(comparison, Style(table=table), found).card(1).moves
    parts = [line.group, *(place.beside for place in line.places)]
    assert len({part.name for part in parts}) == 3
    assert all(part.name.removeprefix("Poales with ") in part.taxa for part in parts)


def test_a_group_in_a_polytomy_is_beside_nothing():
    comparison, found = solved("((((a,b),c),d),(e,f,g));", "(((b,c),d),(a,e,f,g));")
    (line,) = Cards(comparison, Style(), found).card(1).moves
    assert (
        f"{line.group.label} {line.where}"
        == "a is beside b in HA and in a polytomy with e etc. (3 taxa) in NA"
    )
    assert "in a polytomy with e etc." in TABLES["moves"](comparison, Style(), found).decode()


def test_a_third_tree_that_lacks_a_taxon_changes_nothing_that_is_said_of_two():
    texts = "((((x,z),a),(b,c)),o);", "(((z,a),((b,x),c)),o);", "((a,(b,(c,x))),o);"
    comparison, found = solved(*texts)
    assert [
        f"{line.group.label} {line.where}" for line in Cards(comparison, Style(), found).card(1).moves
    ] == [
        "x is beside z in HA and beside b in NA",
        "x is beside a in HA and beside c in PB, on the taxa that they share",
    ]


def test_beside_is_said_only_of_two_sister_clades():
    said = Counter()
    for seed in range(40):
        comparison = as_they_are(*random_forest(seed))
        cards = Cards(comparison, Style(), moves(comparison, None, UNLIMITED))
        for line in (line for number in cards.numbers() for line in cards.move_lines(number)):
            trees = {n: comparison.trees[n - 1] for place in line.places for n in place.trees}
            common = set.intersection(*(set(tree.taxa) for tree in trees.values()))
            for place, number in ((own, n) for own in line.places for n in own.trees):
                own = {clade & common for clade in clades(trees[number])}
                group, other = frozenset(line.group.taxa), frozenset(place.beside.taxa)
                said[place.relation] += 1
                if place.relation == "beside":
                    assert {group, other, group | other} <= own
                elif place.relation == "in a polytomy with":
                    assert group | other in own and not {group, other} <= own
    assert min(said["beside"], said["in a polytomy with"], said["near"]) > 0
