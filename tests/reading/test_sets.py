"""What files and folders hold: analyses, samples, genes or windows, with each gene counted once."""

import json
import random
import statistics
from collections import Counter
from dataclasses import replace

import pytest

import phylolayers
from phylolayers import InputError
from phylolayers._exchange.sources import gathered
from phylolayers._messages.notes import Note
from phylolayers._reading.trees import joined
from phylolayers._stored.trees import inputs_from, inputs_json
from phylolayers._trees.sets import described, sets_of

from .test_ordinary_input import tarred, zipped
from .views import only, read

SPECIES = "(((a,b),(c,d)),((e,f),(g,h)));\n"
RIVAL = "(((a,c),(b,d)),((e,f),(g,h)));\n"
GENES = {"g1": SPECIES, "g2": RIVAL, "g3": RIVAL}
JOINED = "".join(GENES.values())


def each(*names, times=1):
    return {name.format(gene): tree * times for gene, tree in GENES.items() for name in names}


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def what(*sources):
    return described(sets_of(gathered(sources).trees))


def warned(notes):
    return [note.kind for note in map(Note.of, notes) if note.warning]


def random_tree(rng, taxa="abcdefgh", length=lambda rng: rng.expovariate(10)):
    parts = list(taxa)
    while len(parts) > 3:
        one, other = (parts.pop(rng.randrange(len(parts))) for _ in range(2))
        parts.append(f"({one}:{length(rng):.5f},{other}:{length(rng):.5f})")
    return "(" + ",".join(f"{part}:{length(rng):.5f}" for part in parts) + ");\n"


def chain(trees, name="gen.{}", first=0):
    lines = (f"tree {name.format(first + 100 * at)} = [&U] {tree}" for at, tree in enumerate(trees))
    return f"#NEXUS\nbegin trees;\n{''.join(lines)}end;\n"


def named(*names):
    return "#NEXUS\nbegin trees;\n" + "".join(f"tree '{name}' = {SPECIES}" for name in names) + "end;"


FOLDERS = {
    "plain": each("{}.treefile"),
    "IQ-TREE": each("{}.fa.treefile", "{}.fa.contree", "{}.fa.bionj") | each("{}.fa.ufboot", times=4),
    "RAxML": each("RAxML_bestTree.{}", "RAxML_bipartitions.{}") | each("RAxML_bootstrap.{}", times=4),
    "RAxML in steps": each(
        "RAxML_bestTree.{}_best", "RAxML_result.{}_best.RUN.1", "RAxML_bipartitions.{}.final"
    )
    | each("RAxML_bootstrap.{}.boot", times=4),
    "a folder a gene": each("{}/RAxML_bipartitions.final", "{}/RAxML_bestTree.best")
    | each("{}/RAxML_bootstrap.all", times=4),
    "replicates apart": {"besttrees.tre": JOINED} | each("bootstrap/RAxML_bootstrap.{}", times=4),
    "unnamed replicates": each("{}.tre") | each("reps/{}.txt", times=8),
    "RAxML-NG": each("{}.raxml.bestTree", "{}.raxml.supportFBP", "{}.raxml.supportTBE")
    | each("{}.raxml.mlTrees", "{}.raxml.bootstraps", times=4),
    "PhyML": each("{}.phy_phyml_tree.txt") | each("{}.phy_phyml_boot_trees.txt", times=4),
    "MrBayes": each("{}.con.tre") | each("{}.trprobs", "{}.run1.t", "{}.run2.t", times=4),
    "BEAST": each("{}.mcc.tre") | each("{}.trees", times=4),
    "RevBayes": each("{}_MAP.tre") | each("{}_run_1.trees", "{}_run_2.trees", times=4),
    "PhyloBayes": each("{}.con.tre") | each("{}_1.treelist", "{}_2.treelist", times=4),
    "OrthoFinder": each(
        "Gene_Trees/O{}_tree.txt", "Resolved_Gene_Trees/O{}_tree.txt", "WorkingDirectory/{}.txt"
    ),
    "joined": each("{}.treefile") | {"all.tre": JOINED},
    "joined and collapsed": each("{}.treefile")
    | {"in.tre": JOINED, "in10.tre": JOINED.replace("(e,f)", "e,f")},
    "only joined": {"genes.tre": JOINED, "genes-BS10.tre": JOINED.replace("(e,f)", "e,f")},
    "some of the joined": {"g1.tre": SPECIES, "g2.tre": RIVAL, "genes.tre": JOINED},
    "duplicated": each("{}.tre", "{} copy.tre", "{} - Copy (2).tre") | {"g1 (1).tre": SPECIES},
    "rerooted": each("raw/{}.tre", "rooted/{}.rooted.tre"),
}


@pytest.mark.parametrize("program", FOLDERS)
def test_each_gene_of_a_folder_counts_once(program, tmp_path):
    folder = written(tmp_path / "out", FOLDERS[program])
    counts = phylolayers.concordance(SPECIES, folder)
    assert (counts.reference, len(counts.genes)) == (1, 3)
    assert sorted(branch.concordant for branch in counts.branches) == [1, 1, 3, 3, 3]
    found = phylolayers.info(folder)
    assert [own["kind"] for own in found["sets"]] == ["genes"]
    assert any("passed over" in note for note in found["notes"]) == (program != "plain")
    assert not found["warnings"]
    for pack in (zipped, tarred):
        assert [own["kind"] for own in phylolayers.info(pack(FOLDERS[program]))["sets"]] == ["genes"]


def test_genes_that_only_share_topologies_are_no_copies(tmp_path):
    rng = random.Random(1)
    files = {f"chr{n}_genes.tre": "".join(random_tree(rng, "abcd") for _ in range(30)) for n in range(3)}
    files["short_genes.tre"] = random_tree(rng, "abcd") + random_tree(rng, "abcd")
    assert what(written(tmp_path, files)) == "92 genes"


def test_what_may_be_another_version_of_the_genes_is_a_warning(tmp_path):
    for title, files in {
        "a": each("{}.raw.tre", "{}.shrunk.tre"),
        "b": each("{}.tre") | {"x.tre": SPECIES * 5},
        "d": each("{}.aa.tre", "{}.nt.tre"),
        "e": each("{}.tre", "backup/{}.tre"),
        "c": each("{}.tre") | {"g1 copy.tre": RIVAL},
    }.items():
        assert warned(gathered([written(tmp_path / title, files)]).notes) == ["counted-twice"]


def test_a_tree_with_concordance_factors_is_the_species_tree_once_more(tmp_path):
    tree = random_tree(random.Random(1))
    files = {"concat.treefile": tree, "concord.cf.tree": tree, "loci.treefile": JOINED}
    assert what(written(tmp_path, files)) == "a species tree and 3 genes"


def test_a_file_that_repeats_some_genes_is_a_warning(tmp_path):
    rng = random.Random(1)
    trees = [random_tree(rng) for _ in range(8)]
    files = {f"g{n}.tre": trees[n] for n in range(5)} | {"chosen.tre": "".join(trees[1:])}
    assert warned(gathered([written(tmp_path, files)]).notes) == ["counted-twice"]


@pytest.mark.parametrize(
    ("more", "reference", "warnings"),
    [
        ({}, 4, []),
        ({"species.tre": SPECIES}, 4, []),
        ({"genes/astral.tre": SPECIES}, 1, []),
        ({"ours.tre": SPECIES}, 4, []),
        (
            {
                "Species_Tree/SpeciesTree_rooted.txt": SPECIES,
                "Species_Tree/SpeciesTree_rooted_node_labels.txt": SPECIES,
            },
            4,
            [],
        ),
        ({"genes/ours.tre": SPECIES}, 4, ["default-reference"]),
        ({"concat.tre": SPECIES, "astral.tre": SPECIES}, 1, ["lone-gene"]),
    ],
)
def test_a_tree_that_stands_apart_is_the_reference(more, reference, warnings, tmp_path):
    found = phylolayers.concordance(written(tmp_path / "study", each("genes/{}.treefile") | more))
    assert found.reference == reference
    assert len(found.genes) == 3 + ("concat.tre" in more)
    assert warned(found.notes) == warnings


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (["ml.tre", "bayes.tre", "astral.tre"], "3 analyses"),
        (["x.treefile", "x.con.tre", "x.raxml.support"], "3 analyses"),
        (
            [f"{model}_{n}/species.tre" for model in ("a", "b") for n in ("50genes", "all", "x", "y")],
            "8 analyses",
        ),
        (["raxml/out.tre", "iqtree/out.tre", "mrbayes/out.tre"], "3 analyses"),
        (["COI.tre", "cytb.tre", "16S.tre", "combined.tre"], "a species tree and 3 genes"),
        (["4471.tre", "4527.tre", "4691.tre"], "3 genes"),
        ([f"chr{c}/window_{n}.tre" for c in (1, 2) for n in (1, 2)], "4 windows"),
        ([f"scaffold7_{n}00001_{n + 1}00000.treefile" for n in (1, 2, 3)], "3 windows"),
        (["x.treefile", "x.contree", "x.bionj"], "2 analyses"),
        (["x.treefile", "x.contree", "x.ufboot*"], "a tree and a bootstrap sample of 4 trees"),
        (
            ["x.con.tre", "x.trprobs*", "x.run1.t*", "x.run2.t*"],
            "a tree and a posterior sample of 8 trees in 2 runs",
        ),
        (
            ["x_MAP.tre", "x.trees*", "x_run_1.trees*", "x_run_2.trees*"],
            "a tree and a posterior sample of 8 trees in 2 runs",
        ),
        (
            ["bpcomp.con.tre", "cat1.treelist*", "cat2.treelist*"],
            "a tree and a posterior sample of 8 trees in 2 runs",
        ),
        (["ml.treefile", "ml.ufboot*", "mb.con.tre", "mb.run1.t*"], "2 analyses"),
        (["x.trees*", "x.data.tsv"], "4 windows"),
    ],
)
def test_what_a_folder_holds(files, words, tmp_path):
    texts = {name.rstrip("*"): SPECIES * (4 if "*" in name else 1) for name in files}
    texts |= {name: "scaffold\tstart\n1\t4\n" for name in files if name.endswith(".tsv")}
    assert what(written(tmp_path / "out", texts)) == words


REVBAYES = "Iteration\tPosterior\tLikelihood\tPrior\tpsi\n" + "".join(
    f"{n}\t-9.{n}\t-7\t-2\t{RIVAL}" for n in range(3)
)


@pytest.mark.parametrize(
    ("file", "text", "kind", "method"),
    [
        ("x.nex", chain([SPECIES] * 2), "sample", "mcmc"),
        ("genes.trees", chain([SPECIES] * 3, "STATE_{}"), "sample", "mcmc"),
        ("x.trees", REVBAYES, "sample", "mcmc"),
        ("x.treelist", JOINED, "sample", "mcmc"),
        ("gene1.ufboot", JOINED, "sample", "bootstrap"),
        ("bootstraps.nwk", JOINED, "sample", "bootstrap"),
        ("x.raxml.mlTrees", JOINED, "sample", ""),
        ("genetrees-BS10.tre", JOINED, "genes", ""),
        ("x.nex", named("rbcL", "matK"), "genes", ""),
        ("x.nwk", JOINED + "((a,b),c,d);", "genes", ""),
        ("x.nwk", SPECIES + RIVAL, "analysis", ""),
        ("x.nex", named(*(f"ML {n}" for n in "abcd"), *(f"ASTRAL {n}" for n in "abcd")), "analysis", ""),
        ("x.nex", named("2L:1-5000", "2L:5001-9000"), "windows", ""),
        ("x.tsv", f"A1\t100000\t{SPECIES}A1\t200000\t{RIVAL}", "windows", ""),
        ("x.tsv", f"Chromosome\tWindow\tTree\nA1\t1e+05\t{SPECIES}A1\t2e+05\t{RIVAL}", "windows", ""),
        ("ms.out", f"//\n[12]{SPECIES}[30]{RIVAL}", "windows", ""),
    ],
)
def test_what_a_file_holds(file, text, kind, method):
    trees = read(text, file).trees
    assert [(own.kind, own.method) for own in sets_of(trees)] == [(kind, method)]
    assert [own.kind for own in sets_of([*trees, only(SPECIES)], "genes")] == ["genes", "analysis"]


def test_a_renamed_sample_shows_by_its_start_or_is_doubted():
    rng = random.Random(2)
    steady = "".join(random_tree(rng, length=lambda rng: rng.gauss(1, 0.1)) for _ in range(30))
    start = random_tree(rng, length=lambda _: 0.02)
    assert phylolayers.info(start + steady)["sets"][0]["method"] == "mcmc"
    assert warned(phylolayers.concordance(steady).notes) == ["doubtful-kind"]
    assert not warned(phylolayers.concordance(steady, kind="genes").notes)
    assert not phylolayers.info("".join(random_tree(rng) for _ in range(30)))["warnings"]


def test_many_loose_genes_are_one_set_and_a_few_files_are_not():
    genes = [read(RIVAL, f"uce-{n}.tre") for n in range(20)]
    assert (
        described(sets_of(joined([read(SPECIES, "ours.tre"), *genes]).trees)) == "a species tree and 20 genes"
    )
    assert described(sets_of(joined(genes[:3]).trees)) == "3 analyses"
    assert len(sets_of(joined([read(RIVAL, "tree.nwk")] * 2).trees)) == 2


def test_runs_are_pooled_but_not_other_analyses():
    files = [
        "x.run1.t",
        "y.run1.t",
        "x.run2.t",
        "strict/z.trees",
        "relaxed/z.trees",
        "run1/w.trees",
        "run2/w.trees",
    ]
    sets = sets_of(joined([read(chain([SPECIES] * 2), file) for file in files]).trees)
    assert [own.numbers for own in sets] == [(1, 2, 5, 6), (3, 4), (7, 8), (9, 10), (11, 12, 13, 14)]
    assert [own.name for own in sets] == ["x", "y.run1", "strict z", "relaxed z", "w"]


def test_sets_survive_saving_and_removal(tmp_path):
    inputs = gathered([written(tmp_path, each("genes/{}.treefile") | {"ours.tre": SPECIES})])
    saved = json.loads(json.dumps(inputs_json(inputs)))
    assert sets_of(inputs_from(saved).trees) == sets_of(inputs.trees)
    fewer = joined([replace(inputs, trees=inputs.trees[1:])])
    assert described(sets_of(fewer.trees)) == "a species tree and 2 genes"
    for tree in saved["trees"]:  # as earlier releases wrote it
        del tree["origin"]
    assert all(own.alone for own in sets_of(inputs_from(saved).trees))


def test_analyses_are_named_by_what_tells_their_folders_apart(tmp_path):
    folders = [
        "604genes.trimExtensively.all.ml.final",
        "604genes.trimExtensively.no3rd.ml.final",
        "astral.all.final",
    ]
    files = {
        f"{folder}.v2/estimated_species_tree.tree": SPECIES for folder in [*folders, "raw.no3rd.ml.final"]
    }
    names = [tree.name for tree in gathered([written(tmp_path, files)]).trees]
    assert names == ["604genes.all.ml", "604genes.no3rd.ml", "astral.all", "raw.no3rd.ml"]


def test_burn_in_is_asked_for_and_taken_run_by_run(tmp_path):
    run = chain([RIVAL] * 2 + [SPECIES] * 6)
    runs = written(tmp_path / "mb", {"x.run1.t": run, "x.run2.t": run})
    for command in (phylolayers.draw, phylolayers.concordance):
        assert "no-burn-in" in warned(command(runs).notes)
    assert warned(phylolayers.topologies(runs)["notes"]) == ["no-burn-in"]
    assert len(phylolayers.concordance(runs).genes) == 16
    replicates = written(tmp_path, {"x.ufboot": SPECIES * 20}) / "x.ufboot"
    found = phylolayers.topologies(runs, replicates, burn_in=0.25)
    assert sorted(number for group in found["groups"] for number in group) == [*range(3, 9), *range(11, 37)]
    assert not warned(found["notes"])
    assert not phylolayers.info(chain([SPECIES] * 8, first=5000))["warnings"]

    asked = phylolayers.topologies(replicates, burn_in=0.25)
    assert (asked["groups"], warned(asked["notes"])) == ([list(range(6, 21))], ["odd-burn-in"])


def test_a_sample_among_genes_is_a_warning():
    found = phylolayers.concordance(SPECIES, named("rbcL", "matK"), chain([RIVAL] * 3, first=5000))
    (note,) = (note for note in map(Note.of, found.notes) if note.warning)
    assert note.remedies[0].changes == {"trees": (1, 2, 3)}


@pytest.mark.parametrize("seed", range(5))
def test_runs_are_compared_as_mrbayes_defines_it(seed, tmp_path):
    rng = random.Random(seed)
    usual = [random_tree(rng) for _ in range(6)]
    runs = [rng.choices(usual, [rng.random() ** 3 for _ in usual], k=size) for size in (20, 28, 40)]
    shares = []
    for run in runs:
        trees, splits = read("".join(run[len(run) // 4 :])).trees, Counter()
        for tree in trees:
            sides = [set(tree.clade(node)) for node in range(len(tree.parent))]
            splits.update({frozenset(s if "a" in s else set(tree.taxa) - s) for s in sides if 1 < len(s) < 7})
        shares.append(Counter({split: count / len(trees) for split, count in splits.items()}))
    common = {split for own in shares for split in own if own[split] >= 0.1}
    deviations = {split: statistics.stdev(float(own[split]) for own in shares) for split in common}

    folder = written(tmp_path, {f"x.run{n}.t": chain(run) for n, run in enumerate(runs, 1)})
    (note,) = (note for note in phylolayers.info(folder, burn_in=0.25)["notes"] if "deviation" in note)
    assert f"is {statistics.mean(deviations.values()):.4f}." in note
    side = set(note.split("branch to ")[1].split(":")[0].replace(" and", ",").split(", "))
    worst = frozenset(side if "a" in side else set("abcdefgh") - side)
    assert deviations[worst] == pytest.approx(max(deviations.values()))


def test_an_archive_is_refused_before_any_parsing(monkeypatch):
    monkeypatch.setattr("phylolayers._system.limits.FILE_BYTES", 20_000)
    with pytest.raises(InputError, match="limit"):
        read(zipped({"a.tre": "((cut short"} | {f"g{n}.tre": SPECIES + " " * 9000 for n in range(3)}))
    assert len(read(zipped(each("{}.treefile") | each("{}.ufboot", times=1000))).trees) == 3


def test_a_backslash_does_not_cut_a_name():
    assert read(SPECIES, "runs/ML\\BI.nwk").trees[0].name == "ML\\BI"


def test_hyphy_tags_are_no_part_of_names():
    tree = only("((a{Test}:1,b:1)95{Test}:1,(c,'d{x}'){Reference},e);")
    assert (tree.taxa, tree.support[1]) == (("a", "b", "c", "d{x}", "e"), 95)
    assert tree.about_node(2) == {"tag": "Test"}
    assert only("(a{1},a{2},b);").taxa == ("a{1}", "a{2}", "b")


def test_phyparts_counts_are_no_supports():
    text = "(((A,B)478,(C,D)231)626,((E,F)638,G)132);\n(((A,B)0.97,(C,D)0.79)0.96,((E,F)1.0,G)-0.34);"
    reading = read(text, "out.concon.tre")
    assert ({tree.reading for tree in reading.trees}, warned(reading.notes)) == ({"none"}, [])
    assert "counts of 638 replicates" in " ".join(read(text).notes)


def test_a_network_beside_other_files_is_skipped():
    network = "((A,(B)#H1:::0.8),((#H1:::0.2,C),D),E);"
    found = phylolayers.info(SPECIES, network, RIVAL)
    assert len(found["trees"]) == 2
    assert "was skipped, since it is a network" in found["warnings"][0]
    with pytest.raises(InputError, match="it is a network"):
        phylolayers.draw(SPECIES, network)


def test_loose_files_that_repeat_genes_are_a_warning():
    files = [read(RIVAL, f"g{n}.{ending}") for n in range(8) for ending in ("treefile", "contree")]
    assert warned(joined(files).notes) == ["counted-twice"]
    assert len(joined(files).trees) == 16


def test_a_folder_brings_its_table_in_every_form(tmp_path):
    files = {"a.nwk": SPECIES, "b.nwk": RIVAL, "times.csv": "step,seconds\nalign,3\n"}
    files["samples.csv"] = "taxon,host\n" + "".join(
        f"{t},{'cat' if t < 'd' else 'dog'}\n" for t in "abcdefgh"
    )
    packed = zipped({f"ml_study/{name}": text for name, text in files.items()})
    for source in (written(tmp_path / "ml_study", files), packed):
        assert "samples.csv was taken for a table of traits" in " ".join(phylolayers.draw(source).notes)
        assert [own["name"] for own in phylolayers.info(source)["sets"]] == ["ml_study"]


def test_genes_that_a_desktop_numbered_are_no_copies(tmp_path):
    assert what(written(tmp_path, {f"gene ({n}).tre": SPECIES for n in range(1, 9)})) == "8 genes"


def test_replicates_with_supports_are_doubted(tmp_path):
    supported = SPECIES.replace("(a,b)", "(a,b)0.9")
    files = {
        "out.tre": SPECIES * 100 + supported * 2,
        "bootstraps.tre": supported * 30,
        "x.tre": supported * 102,
    }
    written(tmp_path, files)
    doubts = [warned(phylolayers.info(tmp_path / name)["notes"]) for name in files]
    assert doubts == [["doubtful-kind"], ["doubtful-kind"], []]


def test_samples_of_several_genes_are_not_pooled_in_silence(tmp_path):
    files = {
        f"{gene}.run{n}.t": chain([tree] * 4, first=5000) for gene, tree in GENES.items() for n in (1, 2)
    }
    folder = written(tmp_path, files)
    assert warned(phylolayers.concordance(SPECIES, folder).notes) == ["pooled-samples"]
    assert not warned(phylolayers.concordance(SPECIES, *sorted(folder.glob("g1*"))).notes)


def test_chosen_trees_of_a_sample_are_no_genes():
    found = phylolayers.concordance(SPECIES, chain([RIVAL] * 4, first=5000), trees=[2, 3])
    assert "Only 2 of 4 trees were chosen to be counted." in found.notes


def test_info_takes_a_table_among_the_trees(tmp_path):
    written(tmp_path, {"diet.csv": "taxon,diet\n" + "".join(f"{taxon},fish\n" for taxon in "abcdefgh")})
    notes = phylolayers.info(SPECIES, tmp_path / "diet.csv")["notes"]
    assert notes[0].endswith("diet.csv was taken for a table of traits.")
    with pytest.raises(InputError, match=r"diet\.csv is a table.*Leave it out here"):
        phylolayers.info(tmp_path / "diet.csv")


@pytest.mark.parametrize("more", [{"g12.run1.t": chain([RIVAL] * 3)}, {"g12.bionj": RIVAL}])
def test_a_gene_whose_run_has_no_result_is_a_warning(more, tmp_path):
    notes = gathered([written(tmp_path, each("{}.con.tre") | more)]).notes
    assert warned(notes) == ["unfinished"]
    assert next(iter(more)) in notes[0]


def test_genes_that_are_numbered_anew_on_each_chromosome_are_no_versions(tmp_path):
    assert not warned(gathered([written(tmp_path, each("part1/{}.tre", "part2/{}.tre"))]).notes)


def test_many_files_named_after_their_number_of_genes_are_analyses(tmp_path):
    files = {
        f"trim{count}genes.{sites}.tre": SPECIES for count in range(50, 57) for sites in ("allPos", "no3rd")
    }
    assert what(*sorted(written(tmp_path, files).iterdir())) == "14 analyses"
