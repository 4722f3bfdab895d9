"""The quick pass gives what Biopython's route gives, or leaves the tree to it."""

import random
from pathlib import Path

import pytest
from Bio.Phylo import NewickIO

from phylolayers._exchange.sources import gathered
from phylolayers._reading import newick
from phylolayers._reading.draft import Fault
from phylolayers._reading.newick import read_any_newick, read_newick
from phylolayers._reading.ordinary import read_ordinary


def random_newick(rng):
    def length():
        return rng.choice(["", ":1", ":0.25", ":-1e-3", ": 2 ", f":{rng.random()}"])

    parts = [rng.choice(["t", "Bär ", " a b", "x/y|"]) + str(n) + length() for n in range(rng.randint(1, 25))]
    while len(parts) > 1 or not parts[0].startswith("("):
        at, count = rng.randrange(len(parts)), rng.choice([1, 2, 2, 2, 3])
        label = rng.choice(["", "", "95", "0.5/7", "clade"])
        parts[at : at + count] = [f"({','.join(parts[at : at + count])}){label}{length()}"]
    return parts[0] + ";"


def outcome(reader, text, start=0):
    try:
        return reader(text, start)
    except Fault as fault:
        return str(fault), fault.offset


@pytest.mark.parametrize("seed", range(3))
def test_ordinary_trees_equal_biopythons(seed):
    rng = random.Random(seed)
    for _ in range(100):
        text = random_newick(rng) + "\n(a,b);"
        assert read_ordinary(text, 0) == read_any_newick(text, 0), text


@pytest.mark.parametrize("seed", range(3))
def test_damaged_trees_meet_the_same_end(seed):
    rng = random.Random(seed)
    for _ in range(400):
        letters = list(random_newick(rng))
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(1, len(letters))
            letters[at : at + rng.randint(0, 1)] = rng.choice(
                [*"(),:;'[ _#\n\u00a0", "nan", "1e999", "()", "x"]
            )
        text = "".join(letters)
        assert outcome(read_newick, text) == outcome(read_any_newick, text), text


@pytest.mark.parametrize("seed", range(3))
def test_trees_that_are_read_together_are_as_when_read_alone(seed):
    rng = random.Random(seed)
    for _ in range(40):
        trees = [random_newick(rng) for _ in range(6)]
        for at in rng.sample(range(6), rng.choice([0, 0, 1, 2])):
            cut = rng.randrange(1, len(trees[at]))
            damage = rng.choice([*"(),:[", ")(", "),(", "),x,("])
            trees[at] = trees[at][:cut] + damage + trees[at][cut:]
        text, reader, start = "\n".join(trees), newick.newick_reader(10**6), 0
        for tree in trees:
            together = outcome(lambda text, at: reader(text, at, False), text, start)  # noqa: B023
            assert together == outcome(read_any_newick, text, start), text
            start += len(tree) + 1


def test_lengths_are_the_very_numbers_that_python_reads():
    rng = random.Random(0)
    words = [f"{rng.random() * rng.choice([1e-4, 1, 9.99, 300]):.{rng.randint(0, 18)}f}" for _ in range(5000)]
    words += ["1.", ".5", "1.5e-3", "-0.25", "+1.5", "9.99999999999999", "0.0"]
    draft, _ = read_ordinary(f"({','.join(f't{n}:{word}' for n, word in enumerate(words))});", 0)
    assert list(draft.length) == [None, *map(float, words)]


@pytest.fixture
def parsed_by_biopython(monkeypatch):
    """Read sources, and return how many of their trees Biopython parsed and how many there are."""
    calls, parse = [], NewickIO.Parser.parse
    monkeypatch.setattr(
        NewickIO.Parser, "parse", lambda *args, **keys: calls.append(1) or parse(*args, **keys)
    )

    def count(*sources):
        calls.clear()
        trees = gathered(sources).trees
        return len(calls), len(trees)

    return count


def test_biopython_parses_the_examples(parsed_by_biopython):
    data = Path(__file__).parents[2] / "data"
    assert parsed_by_biopython(data / "large") == (2, 2)
    assert parsed_by_biopython(data / "yeast-genes") == (107, 107)


def test_a_small_file_before_a_large_one_takes_the_quick_pass_too(parsed_by_biopython, monkeypatch, tmp_path):
    monkeypatch.setattr(newick, "MOST_FOR_BIOPYTHON", 40)
    (tmp_path / "genes.nwk").write_text("((a,b),(c,d));" * 11)
    assert parsed_by_biopython("((a,b),(c,d));", tmp_path / "genes.nwk") == (0, 12)


def test_the_size_of_the_whole_upload_chooses_the_quick_pass(parsed_by_biopython, monkeypatch, tmp_path):
    monkeypatch.setattr(newick, "MOST_FOR_BIOPYTHON", 40)
    tree = "((a,b),(c,d));"
    assert parsed_by_biopython(tree * 10) == (10, 10)
    assert parsed_by_biopython(tree * 11) == (0, 11)
    assert parsed_by_biopython(*[tree] * 30) == (10, 30)
    for gene in range(11):
        (tmp_path / f"{gene}.nwk").write_text(tree)
    assert parsed_by_biopython(tmp_path) == (0, 11)
