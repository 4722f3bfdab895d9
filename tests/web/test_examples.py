"""What the page makes of the examples, without a browser."""

import shlex
from dataclasses import replace

import pytest

from phylolayers._cli import main
from phylolayers._web import export_dialog, search
from phylolayers._web.state import State
from phylolayers._web.studies import Studies


@pytest.fixture(scope="module")
def by_order():
    studies = Studies()
    example = next(each for each in studies.uploads.examples if "large/orders.csv" in each["files"])
    state = State.of({**studies.uploads.example(example), "visitor": "c" * 32})
    state = replace(state, options={"group_by": "order", "fit": 14})
    return state, studies.shown(state).study, studies.uploads


def test_the_command_for_an_example_with_a_table_runs_anywhere(by_order, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(export_dialog.texts(*by_order)[2])[1:]) == 0
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")


def test_the_search_finds_rows_and_taxa_by_a_value_of_the_table(by_order):
    study = by_order[1]
    label, fold = next(iter(study.comparison.folds.items()))
    with_it = {line[0]: fold.value for line in study.style.table if fold.value in line}
    assert with_it and search.matching(study, fold.value.upper()) == with_it
    assert label in str(search.found(study, fold.value))
    assert search.matching(study, " ") is None and search.matching(study, "no such") == {}


def test_the_values_that_have_no_row_are_named(by_order):
    study = by_order[1]
    drawn = {fold.value for fold in study.comparison.folds.values()}
    lost = {line[1] for line in study.style.table[1:]} - drawn
    (note,) = (note for note in study.comparison.notes if "There is no row for" in note)
    assert f"for {len(lost)} values of order" in note and any(f"{value} (" in note for value in lost)
    assert not any(f"{value} (" in note for value in drawn)


ANSWERS = {
    "ml-and-bayes": "20 of 22 branches hold in all 3 analyses; 2 are contradicted",
    "large": "They differ at 77 of the 609 branches",
    "yeasts": "They differ in 2 places",
    "yeast-genes": "4 of the 5 branches are found in most genes",
    "genome": "a long run at chr2",
    "segments": "PB1",
}


def test_each_example_asks_a_question_and_its_headline_answers():
    studies = Studies()
    for example in studies.uploads.examples:
        assert example["title"].endswith("?")
        state = State.of({**studies.uploads.example(example), "visitor": "c" * 32, "room": 45})
        assert ANSWERS.get(example["id"], "") in studies.shown(state).study.headline
