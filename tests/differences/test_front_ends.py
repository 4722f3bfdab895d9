import doctest
import json

import pytest

import phylolayers
from phylolayers._api import differences as library
from phylolayers._cli import main
from phylolayers._reading.writing import to_newick
from tests.differences.naive import random_pair
from tests.differences.test_cards import HA, NA


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def ran(*words, trees=(HA, NA), status=0):
        (tmp_path / "trees.nwk").write_text("\n".join(trees))
        assert main(["differences", "trees.nwk", *words]) == status
        return capsys.readouterr()

    return ran


def test_the_examples_in_the_docstrings_run():
    failed, attempted = doctest.testmod(library, extraglobs={"phylolayers": phylolayers})
    assert not failed and attempted >= 6


def test_the_library_prepares_the_trees_and_reports_progress():
    assert [each.strength for each in library.differences(HA, NA)] == [100, 60]
    assert len(library.differences(HA, NA, min_support=65)) == 1
    seen = []
    hard = map(to_newick, random_pair(4, 25, 25))
    (found,) = library.moves(
        *hard, reference=2, rooting="as-written", progress=lambda *both: seen.append(both)
    )
    assert found.trees == (2, 1)
    assert seen[0][1] < found.count <= seen[0][0]


def test_json_and_tables(run, tmp_path):
    answer = json.loads(run("--json", "-o", "a-moves.csv", "-o", "groups.csv", "-o", "list.csv").out)
    assert [(each["number"], each["incompatible_clades"]) for each in answer["differences"]] == [
        (1, 4),
        (2, 2),
    ]
    (found,) = answer["moves"]
    assert [found[key] for key in ("trees", "count", "lower_bound", "optimal")] == [[1, 2], 2, 2, True]
    texts = [(tmp_path / f"{name}.csv").read_text("utf-8-sig") for name in ("a-moves", "groups", "list")]
    assert [text.split(",")[0] for text in texts] == ['"group"', '"taxon"', '"difference"']


def test_text(run):
    assert run().out.startswith("They differ in 2 places; 2 moves explain it.\n")
    assert run(trees=(HA, HA)).out == "Same topology; the trees have no branch lengths.\n"


def test_a_search_without_time_warns_and_claims_no_proof(run):
    said = run("--time-limit", "0", "--rooting", "as-written", trees=map(to_newick, random_pair(4, 25, 25)))
    assert "proven" not in said.out
    assert any(line.startswith("Warning:") and "--time-limit 60" in line for line in said.err.splitlines())


@pytest.mark.parametrize(
    ("words", "message"),
    [(["-o", "a.pdf"], "end in .csv"), (["-o", "no/a.csv"], "no folder"), (["--reference", "3"], "tree 3")],
)
def test_bad_input_writes_nothing(run, tmp_path, words, message):
    assert message in run("-o", "first.csv", *words, status=2).err
    assert [path.name for path in tmp_path.iterdir()] == ["trees.nwk"]
