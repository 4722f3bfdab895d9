import csv
import json
import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from phylolayers import InputError
from phylolayers._api.concordance import concordance
from phylolayers._cli import main
from phylolayers._findings.concordance import consensus, rivals, shortlists, splits
from phylolayers._findings.concordance.cuts import Cutter
from phylolayers._web.state import State
from phylolayers._web.studies import Studies

from ..trees import clades
from . import naive

SPECIES = "(((a,b),c),(d,e),f);"
KINDS = [(0, False), (0, True), (0.25, False), (0.25, True)]


@pytest.fixture(autouse=True)
def _small_batches(monkeypatch):
    monkeypatch.setattr(splits, "_BATCH_CELLS", 50)
    monkeypatch.setattr(consensus, "_STEP_CELLS", 100)
    monkeypatch.setattr(shortlists, "_FIRST_STEP", 3)


def cases(missing, polytomies, count=8):
    for seed in range(count):
        reference, genes = naive.case(random.Random(seed), missing, polytomies)
        yield reference, genes, concordance(*naive.texts(reference, genes), quartets=True)


def counts(found, *taxa):
    (own,) = (branch for branch in found.branches if branch.taxa == taxa)
    return own.concordant, own.alternatives, own.other, own.unresolved, own.lacking


@pytest.mark.parametrize(("missing", "polytomies"), KINDS)
def test_counts_and_quartets_are_those_of_the_definition(missing, polytomies):
    for reference, genes, found in cases(missing, polytomies):
        every, by_gene = frozenset(reference.taxa), Counter()
        inner = {side for side in naive.sides(reference, every)[1] if 1 < len(side) < len(every) - 1}
        assert 2 * len(found.branches) == len(inner)
        for branch in found.branches:
            said = [naive.verdict(reference, frozenset(branch.taxa), gene) for gene in genes]
            by_gene.update(enumerate(said, 2))
            votes = Counter(said)
            for word in ("concordant", "other", "unresolved", "lacking"):
                assert getattr(branch, word) == votes.pop(word, 0)
            assert list(branch.alternatives) == sorted([*votes.values(), 0, 0], reverse=True)[:2]
            shares = branch.quartets and [branch.quartets[0], *sorted(branch.quartets[1:])]
            assert shares == pytest.approx(naive.quartets(reference, frozenset(branch.taxa), genes))
        for gene in found.genes:
            assert gene.concordant == by_gene[gene.number, "concordant"]
            assert gene.lacking == by_gene[gene.number, "lacking"]
        disputes = [(sum(b.alternatives) + b.other) / max(b.decisive, 1) for b in found.branches]
        assert disputes == sorted(disputes, reverse=True)


@pytest.mark.parametrize(("missing", "polytomies"), KINDS)
def test_every_gene_behind_a_rival_has_it_and_contradicts_the_branch(missing, polytomies):
    for reference, genes, found in cases(missing, polytomies):
        every = frozenset(reference.taxa)
        for branch in found.branches:
            near = frozenset(branch.taxa)
            assert bool(branch.rivals) == bool(sum(branch.alternatives) + branch.other)
            for rival in branch.rivals:
                for number in rival.genes:
                    own, has = naive.sides(genes[number - 2], every)
                    side = own.intersection(rival.taxa)
                    assert side in has and naive.contradicts(side, near & own, own - near)
            if not missing:
                uses = Counter(
                    side
                    for gene in genes
                    for side in naive.sides(gene, every)[1]
                    if "t0" in side and naive.contradicts(side, near, every - near)
                )
                assert [len(r.genes) for r in branch.rivals[:5]] == [n for _, n in uses.most_common(5)]


@pytest.mark.parametrize("polytomies", [False, True])
def test_the_consensus_lacks_only_splits_that_one_as_common_contradicts(polytomies):
    for seed in range(8):
        reference, genes = naive.case(random.Random(seed), polytomies=polytomies)
        found, every = concordance(naive.texts(reference, genes)[1]), frozenset(reference.taxa)
        assert (found.reference, len(found.genes)) == (13, 12) and "greedy consensus" in " ".join(found.notes)
        uses = Counter(side for gene in genes for side in naive.sides(gene, every)[1])
        taken = {frozenset(branch.taxa) for branch in found.branches}
        assert all(uses[side] for side in taken)
        for side, count in uses.items():
            if 1 < len(side) < len(every) - 1 and not {side, every - side} & taken:
                assert any(naive.contradicts(own, side, every - side) and uses[own] >= count for own in taken)


def test_the_consensus_of_genes_that_each_lack_a_taxon_is_their_common_tree():
    rng = random.Random(3)
    tree = naive.random_tree(rng, naive.taxa(20))
    genes = [naive.pruned(tree, rng.sample(tree.taxa, 15)) for _ in range(40)]
    found, every = concordance(naive.texts(tree, genes)[1]), frozenset(tree.taxa)
    assert len(found.branches) == 17
    assert all({frozenset(b.taxa), every.difference(b.taxa)} & set(clades(tree)) for b in found.branches)


def test_thresholds_and_zero_lengths_contract_the_genes_and_no_threshold_the_reference():
    reference = "(((a:1,b:1)10:1,c:1)10:1,(d:1,e:1)10:1,f:1);"
    genes = "(((a:1,c:1)40:1,b:1)99:1,(d:1,e:1)99:1,f:1); (((a:1,b:1)80:0,c:1)99:1,(d:1,e:1)99:1,f:1);"
    assert counts(concordance(reference, genes, contract_zero=False), "a", "b") == (1, (1, 0), 0, 0, 0)
    assert counts(concordance(reference, genes), "a", "b") == (0, (1, 0), 0, 1, 0)
    assert counts(concordance(reference, genes, min_support=50), "a", "b") == (0, (0, 0), 0, 2, 0)


def test_options_choose_the_reference_the_genes_and_the_taxa():
    genes = "(((a,c),b),(d,e),f);" * 10 + SPECIES * 9 + "((a,b),(d,e),f);"
    assert counts(concordance(SPECIES, genes), "a", "b") == (9, (10, 0), 0, 0, 1)
    assert counts(concordance(SPECIES, genes, burn_in=0.5), "a", "b") == (9, (0, 0), 0, 0, 1)
    assert counts(concordance(SPECIES, genes, trees=range(2, 16)), "a", "b") == (4, (10, 0), 0, 0, 0)
    assert counts(concordance(SPECIES, genes, taxa="common"), "a", "b") == (20, (0, 0), 0, 0, 0)
    assert counts(concordance(SPECIES, genes, drop=["c"], outgroup=["c"]), "a", "b")[0] == 20
    assert counts(concordance(SPECIES, genes, reference=2), "a", "c") == (9, (10, 0), 0, 0, 1)
    assert concordance(SPECIES, genes, reference=22).is_consensus
    assert counts(concordance(SPECIES.replace("a", "x"), genes, rename={"x": "a"}), "a", "b")[0] == 9
    assert concordance(genes, SPECIES).reference == 21


@pytest.mark.parametrize(
    ("sources", "options", "words"),
    [
        ([SPECIES], {}, "at least two trees"),
        ([SPECIES, SPECIES], {"reference": 4}, "no tree 4"),
        ([SPECIES, SPECIES], {"trees": [1]}, "no tree .* is left"),
        ([SPECIES, "((p,q),(r,s));"], {}, "Too few taxa in common"),
        ([SPECIES, SPECIES], {"drop": list("abc")}, "left with 3"),
        ([SPECIES, SPECIES], {"outgroup": ["z"]}, "as the outgroup"),
    ],
)
def test_what_cannot_be_counted_is_refused(sources, options, words):
    with pytest.raises(InputError, match=words):
        concordance(*sources, **options)


def test_the_command_prints_and_writes_the_counts(tmp_path, capsys):
    files = [tmp_path / "species.nwk", tmp_path / "genes.nwk"]
    files[0].write_text(SPECIES)
    files[1].write_text(SPECIES + "(((a,c),b),(d,e),f);" * 2)
    command = ["concordance", *map(str, files)]
    outputs = [tmp_path / name for name in ("x.csv", "x.genes.csv", "x.nex")]
    assert main([*command, "--json", "--quartets", *(f"--output={path}" for path in outputs)]) == 0
    answer = json.loads(capsys.readouterr().out)
    first = answer["branches"][0]
    assert (answer["reference"], answer["genes"], first["taxa"], first["beaten"]) == (1, 3, ["a", "b"], True)
    assert first["quartets"] == pytest.approx([1 / 3, 2 / 3, 0])
    branches, genes = (list(csv.DictReader(p.read_text("utf-8-sig").splitlines())) for p in outputs[:2])
    assert (branches[0]["rival 1"], branches[0]["rival 1 trees"]) == ("a + c", "3; 4")
    assert [line["tree"] for line in genes] == ["3", "4", "2"]
    assert "(1:1,2:1)[&branch=1,decisive=3,concordant=1,alternative1=2," in outputs[2].read_text()
    assert main([*command, "--branch", "1"]) == 0 and "a + c: 2 of 3 genes" in capsys.readouterr().out
    assert main([*command, "--branch", "9"]) == main([*command, "-o", str(tmp_path / "x.pdf")]) == 2


@pytest.mark.parametrize(
    ("name", "folder"), [("song", "song_mammals_genes"), ("onekp", "onekp_genes_collapsed")]
)
def test_real_counts_equal_those_of_iqtree_and_astral(reference, monkeypatch, name, folder):
    monkeypatch.undo()
    cases = reference / "cases/concordance"
    genes = list((reference / "trees/sets" / folder).iterdir())
    found = concordance(cases / f"{name}.species.nwk", genes, quartets=True, contract_zero=False)
    by_taxa = {branch.taxa: branch for branch in found.branches}
    for line in (cases / f"{name}.tsv").read_text().splitlines()[1:]:
        taxa, *cells = line.split("\t")
        own = by_taxa[tuple(sorted(taxa.split(",")))]
        ours = [own.decisive, own.concordant, *own.alternatives, own.other + own.unresolved]
        ours += [own.quartets[0], *sorted(own.quartets[1:], reverse=True)]
        assert ours == pytest.approx(list(map(float, cells)), abs=0.001)


def test_no_split_that_genes_on_the_same_taxa_share_is_commoner_than_the_first_rival(monkeypatch):
    monkeypatch.setattr(rivals, "_LOOKUPS", 0)  # as with thousands of genes
    for seed in range(25):
        reference, genes = naive.case(random.Random(seed), 0.12, seed % 2, genes=30)
        every = frozenset(reference.taxa)
        for branch in concordance(*naive.texts(reference, genes)).branches:
            near, uses = frozenset(branch.taxa), Counter()
            for gene in genes:
                own, has = naive.sides(gene, every)
                if naive.verdict(reference, near, gene) != "lacking":
                    uses.update((own, s) for s in has if naive.contradicts(s, near & own, own - near))
            assert (len(branch.rivals[0].genes) if branch.rivals else 0) >= max(uses.values(), default=0)


def test_no_rival_is_listed_twice():
    species = "(((a,b),(c,d)),(e,f),g);"
    branches = concordance(species, "((a,c),(b,d),((e,f),g));", "((a,c),b,((e,f),g));").branches
    rivals = next(own.rivals for own in branches if own.taxa == ("a", "b"))
    assert [rival.genes for rival in rivals if rival.taxa == ("a", "c")] == [(2, 3)]


def test_a_rival_is_not_named_like_its_branch():
    species, gene = "((a,b,c,d),(e,f),g,h,i,j,k);", "((a,b,c,g),d,(e,f),h,i,j,k);"
    (branch,) = (own for own in concordance(species, gene).branches if own.rivals)
    assert (branch.name, branch.rivals[0].name) == ("a + b + 2 more taxa", "a + b + 2 more taxa, including g")


def test_a_rival_gathers_genes_that_each_lack_another_taxon():
    species = "(((a,x),b),((c,y),d),e);"
    (rival, *_) = next(
        own.rivals
        for own in concordance(species, "((a,c),(b,d),(x,e));", "((a,c),(b,d),(y,e));").branches
        if own.taxa == ("a", "b", "x")
    )
    assert rival.genes == (2, 3)


def test_the_cuts_are_the_neighbours_that_a_split_parts():
    for seed in range(10):
        reference, genes = naive.case(random.Random(seed), 0.25, True)
        place = {taxon: at for at, taxon in enumerate(reference.taxa)}
        arrays = [(np.array([place.get(taxon, -1) for taxon in gene.taxa]), gene.spans) for gene in genes]
        for batch in splits.Splits.of(reference.taxa, arrays).batches:
            found = zip(*map(list, Cutter(batch, len(place))(np.arange(len(batch.start)))), strict=True)
            expected = []
            for split, gene in enumerate(batch.split_genes):
                side = set(batch.taxon[batch.start[split] : batch.stop[split]])
                own = sorted(batch.taxon[batch.first[gene] : batch.first[gene + 1]])
                expected += [(split, a, b) for a, b in pairwise(own) if (a in side) != (b in side)]
            assert sorted(found) == expected


@pytest.mark.parametrize(
    ("files", "reference"),
    [
        ({"ml": 1, "genes": 20}, 1),
        ({"genes": 20, "ml": 1}, 21),
        ({"genes": 20}, 21),
        ({"some": 20, "more": 20}, 41),
        ({"ml": 1, "astral": 1, "genes": 20}, 1),
        ({"genes": 20, "ml": 1, "astral": 1}, 22),
        ({f"gene{n}": 1 for n in range(3)}, 1),
        ({f"gene{n}": 1 for n in range(20)}, 21),
        ({"ml": 1} | {f"gene{n}": 1 for n in range(20)}, 1),
        ({f"gene{n}": 1 for n in range(20)} | {"species": 1}, 21),
    ],
)
def test_the_page_and_the_library_choose_one_reference(files, reference, tmp_path):
    paths = [tmp_path / f"{name}.nwk" for name in files]
    for path, count in zip(paths, files.values(), strict=True):
        path.write_text(SPECIES * count)
    assert concordance(paths).reference == reference
    studies = Studies()
    sent = studies.uploads.start(paths) | {"visitor": "0" * 32, "options": {"view": "concordance"}}
    assert studies.shown(State.of(sent)).study.roles.reference == reference
