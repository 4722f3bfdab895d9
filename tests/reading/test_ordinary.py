"""The quick pass gives what Biopython's route gives, or leaves the tree to it."""

import random

import pytest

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


def outcome(reader, text):
    try:
        return reader(text, 0)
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
