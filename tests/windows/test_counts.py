"""The quartets, the runs and the running mean against their definitions, and against Twisst."""

import gzip
import random
from itertools import groupby, product

import numpy as np
import pytest

import phylolayers
from data import simulate
from phylolayers import Options
from phylolayers._checks.mistake import Mistake
from phylolayers._exchange.sources import gathered
from phylolayers._findings.concordance.counting import judged
from phylolayers._findings.concordance.frame import BranchSides
from phylolayers._findings.concordance.quartets import quartet_shares
from phylolayers._findings.windows import Genome, Track, Window
from phylolayers._findings.windows.counting import pooled_shares
from phylolayers._findings.windows.patterns import long_run, outlier, runs, smoothed
from phylolayers._prepare import windows as preparing
from phylolayers._prepare.concordance import prepared_genes
from phylolayers._reading.writing import to_newick
from tests.trees import clades, less_resolved, random_tree, taxa

EXAMPLE = [simulate.GENOME / name for name in ("made-up-species.nwk", "made-up-windows.nwk", "positions.tsv")]


def naive_quartets(tree, groups):
    sides, counts = list(clades(tree)), [0, 0, 0]
    for a, *others in product(*([tip for tip in own if tip in tree.taxa] for own in groups)):
        for at, partner in enumerate(others):
            pair, rest = {a, partner}, set(others) - {partner}
            counts[at] += any(set(side) & (pair | rest) in (pair, rest) for side in sides)
    return tuple(counts)


@pytest.mark.parametrize("seed", range(12))
def test_every_choice_of_four_tips_is_counted(seed):
    rng = random.Random(seed)
    names = taxa(rng.randint(5, 12))
    trees = [random_tree(rng, rng.sample(names, rng.randint(2, len(names)))) for _ in range(25)]
    trees = [random_tree(rng, names), *(less_resolved(rng, own, rng.choice([0, 0.3, 1])) for own in trees)]
    reference, text = to_newick(random_tree(rng, names)), "\n".join(map(to_newick, trees))
    branch = rng.choice(phylolayers.concordance(reference, text).branches)
    found = phylolayers.windows(reference, text, branch=branch.number)
    assert set(branch.taxa) in ({*found.groups[0], *found.groups[1]}, {*found.groups[2], *found.groups[3]})
    assert [own.quartets for own in found.windows] == [naive_quartets(own, found.groups) for own in trees]


def test_both_ways_to_the_shares_of_all_branches_agree():
    rng, names = random.Random(1), taxa(9)
    trees = [less_resolved(rng, random_tree(rng, rng.sample(names, 8)), 0.2) for _ in range(30)]
    ready = prepared_genes(gathered(map(to_newick, [random_tree(rng, names), *trees])), Options(reference=1))
    frame = BranchSides.of(ready.reference)
    expected = quartet_shares(frame, ready.splits, judged(frame, ready.splits)[0])
    assert pooled_shares(frame, ready.splits) == pytest.approx(expected)


def test_a_miscount_is_caught(monkeypatch):
    real = preparing.quartet_counts
    monkeypatch.setattr(
        preparing, "quartet_counts", lambda *given: (real(*given)[0][:, ::-1], real(*given)[1])
    )
    with pytest.raises(Mistake, match="miscounted"):
        phylolayers.windows("((a,b),c,d);", "((a,b),c,d);((a,b),c,d);")


def test_branches_count_as_written_however_short_unless_their_support_is_too_low():
    given = "((a,b),c,d);", "((a:1,c:1)40:0,b:1,d:1);((a:1,b:1)99:1,c:1,d:1);"
    found = phylolayers.windows(*given)
    assert [own.quartets for own in found.windows] == [(0, 1, 0), (1, 0, 0)]
    assert "50% of the quartets" in found.warnings[0] and not any("contracted" in own for own in found.notes)
    assert phylolayers.windows(*given, min_support=70).windows[0].quartets == (0, 0, 0)


def test_two_individuals_are_not_two_groups():
    trees = "(((a1,b1),(a2,b2)),(c1,c2),d1);" * 3
    found = phylolayers.windows(
        "((a,b),c,d);", trees, species={own: [own + "1", own + "2"] for own in "abcd"}
    )
    assert found.groups == (("a1", "a2"), ("b1", "b2"), ("c1", "c2"), ("d1",))
    with pytest.raises(phylolayers.InputError, match="four groups"):
        phylolayers.windows(
            "((a,b),c,d);", trees, species={own: [own + "1", own + "2"] for own in "abcd"}, branch=2
        )


def test_the_counts_are_twissts(reference):
    folder = reference / "cases/windows"
    files = folder / "sweep.trees.gz", folder / "sweep.data.tsv.gz"
    found = phylolayers.windows(files, species=folder / "sweep.groups.tsv")
    weights = gzip.decompress((folder / "sweep.twisst_weights.tsv.gz").read_bytes()).splitlines()[4:]
    assert [own.quartets for own in found.windows] == [tuple(map(int, line.split())) for line in weights]


def test_the_introgressed_region_of_the_example_is_found():
    assert [path.read_text().splitlines() for path in EXAMPLE[1:]] == list(simulate.genome())
    found = phylolayers.windows(EXAMPLE)
    run = found.runs[0]
    assert (run.chromosome, run.start, run.end) == simulate.INTROGRESSED
    assert found.topologies[run.topology] == "Coast + Forest" and found.unlike is None
    assert found.summary().endswith("but Coast + Forest has a long run at chr2 1.2–1.6 Mb.")
    assert [own.start for own in found.windows if not own.tree] == list(range(2_000_001, 2_100_000, 20_000))


def track_of(topologies, names=None, starts=None):
    """Windows of 10 bases that each have one topology, or with 3 no tree."""
    starts = range(0, 10 * len(topologies), 10) if starts is None else starts
    windows = tuple(
        Window(1, name, at, at + 10) for name, at in zip(names or "c" * len(starts), starts, strict=True)
    )
    quartets = np.eye(4, dtype=np.int64)[topologies, :3]
    return Track(1, "", 1, (), (), True, Genome(windows, True, False), quartets, quartets.sum(axis=1), (), "")


@pytest.mark.parametrize("seed", range(5))
def test_runs_and_running_means_follow_the_positions_and_stop_at_gaps(seed):
    rng = random.Random(seed)
    along = rng.choices([0, 1, 2, 3, None], [3, 9, 6, 1, 1], k=120)  # None is a window that no line has
    places = [at for at, own in enumerate(along) if own is not None]
    rng.shuffle(places)
    track = track_of([along[at] for at in places], starts=[10 * at for at in places])
    stretches = [(own, [at for at, _ in run]) for own, run in groupby(enumerate(along), lambda pair: pair[1])]
    expected = {(own, 10 * run[0], 10 * run[-1] + 10, len(run)) for own, run in stretches if own in (1, 2)}
    found = runs(track)
    assert {(own.rival, own.start, own.end, own.windows) for own in found} == expected
    assert found[0].windows == max(own[3] for own in expected)

    nearness = np.maximum(1 - np.abs(np.subtract.outer(places, places)) / 3.5, 0) * track.counted
    means = nearness @ track.weights / nearness.sum(axis=1, keepdims=True).clip(1e-9) * track.counted[:, None]
    order = track.genome.chromosomes["c"]
    assert smoothed(track, order, 70) == pytest.approx(means[order], abs=1e-9)


def test_a_chromosome_is_unlike_the_others_only_beyond_chance():
    def unlike(seed, last, linked):
        rng, along = random.Random(seed), []
        for weights in [(6, 2, 2)] * 7 + [last]:
            along += [own for own in rng.choices(range(3), weights, k=200 // linked) for _ in range(linked)]
        track = track_of(along, [name for name in "1234567X" for _ in range(200)])
        return (found := outlier(track, runs(track))) and (found.chromosome, found.topology)

    assert not any(unlike(seed, (6, 2, 2), linked) for seed in range(15) for linked in (1, 10))
    assert {unlike(seed, (2, 2, 6), 1) for seed in range(15)} == {("X", 2)}


@pytest.mark.parametrize("stays", [0, 0.8])
def test_a_run_is_called_long_only_beyond_chance(stays):
    def found(seed, inserted):
        rng, along = random.Random(seed), [0]
        while len(along) < 1000:
            along.append(along[-1] if rng.random() < stays else rng.choice([0, 0, 1, 2]))
        track = track_of([*along[:500], *[2] * inserted, *along[500:]])
        return long_run(track, runs(track))

    assert sum(bool(found(seed, 0)) for seed in range(40)) <= 2
    assert all(found(seed, 100).windows >= 100 for seed in range(5))
