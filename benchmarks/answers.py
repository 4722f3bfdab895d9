"""Time the answers on sets of trees, and print tables for docs/benchmarks.md.

    python -m benchmarks.answers [--supports TREES CLADES] [--ages FILE...] [--windows FILE...]
                                 [--families SPECIES FAMILIES] [--iqtree]
    python -m benchmarks.answers --peers FOLDER [--supports TREES CLADES] [--genes SPECIES GENES]
    python -m benchmarks.answers --tenfold

The first gives ratios to `info --json` and to `iqtree2 --gcf`; --ages and --windows may be repeated. The
second takes the FOLDER that holds `discoVista` and `phykit`, and TREES in DiscoVista's folders. A run stops
if IQ-TREE's counts differ from ours, and says how many of the other peers' answers are the same.
"""

import argparse
import csv
import json
import shutil
import sys
import tempfile
from pathlib import Path

from . import simulated
from .measuring import head, measured, ours, row

RUNS = 3
CAP = 2 * 1024**3


def against_info(work, command, files, *flags):
    info, own = ours("info", *files, "--json", runs=RUNS), ours(command, *files, *flags, "--json", runs=RUNS)
    trees = json.loads(info.output)["trees"]
    size = f"{len(trees):,} of {len({taxon for tree in trees for taxon in tree['taxa']}):,}"
    row(work, size, info, own, own.times(info))


def ratios(given, folder):
    head("Work", "Trees, of taxa", "`info`, s", "The work, s", "Ratio")
    if given.supports:
        against_info(
            "`supports` with named clades", "supports", given.supports[:1], "--clades", given.supports[1]
        )
    for files in given.ages:
        against_info("`ages`", "ages", files)
    if given.ages:
        against_info(
            "`ages` of two simulated samples", "ages", [*simulated.dated(folder, 1000, 100), "--kind=sample"]
        )
    for files in given.windows:
        against_info("`windows`", "windows", files)
    if given.families:
        against_info("`concordance` with paralogues", "concordance", given.families)


def iqtree(folder):
    head("2,000 genes of 500 taxa", "`iqtree2 --gcf`, s", "`concordance`, s", "Times as fast", "MB")
    for title, missing in (("Complete", 0), ("A fifth of the taxa missing", 0.2)):
        species, genes = simulated.genes(folder, 2000, 500, missing)
        own = ours("concordance", species, genes, "--json", runs=2)
        flags = ("--prefix", folder / "iqtree", "-T", 1, "--redo")
        other = measured("iqtree2", "-t", species, "--gcf", genes, *flags, runs=2)
        lines = (line for line in (folder / "iqtree.cf.stat").read_text().splitlines() if line[0] != "#")
        theirs = (
            [int(line[key]) for key in ("gN", "gCF_N", "gDF1_N", "gDF2_N")]
            for line in csv.DictReader(lines, delimiter="\t")
            if line["gN"].isdigit()
        )
        counts = [
            [b["decisive"], b["concordant"], *b["alternatives"]] for b in json.loads(own.output)["branches"]
        ]
        if sorted(counts) != sorted([*line[:2], max(line[2:]), min(line[2:])] for line in theirs):
            sys.exit("The counts differ from IQ-TREE's.")
        row(title, other, own, other.times(own), f"{own.megabytes:,.0f}")


def discovista(program, trees, clades, folder):
    """It writes beside its input, and always draws. So we draw too."""
    copy = shutil.copytree(trees, folder / "trees", copy_function=shutil.copyfile)
    for own in (copy, *copy.iterdir()):
        own.chmod(0o755)
    other = measured(program, "-m", 0, "-c", clades, "-p", copy, "-t", 95, "-o", folder / "out")
    figures = ("-o", folder / "grid.pdf", "-o", folder / "grid.png")
    own = ours("draw", trees, "--clades", clades, "--view=supports", *figures, runs=RUNS)
    found = json.loads(ours("supports", trees, "--clades", clades, "--no-contract-zero", "--json").output)
    names = [
        Path(tree["file"]).parent.name for tree in json.loads(ours("info", trees, "--json").output)["trees"]
    ]
    state = {
        (names[analysis["trees"][0] - 1], clade["name"]): verdict["state"]
        for clade in found["clades"]
        for analysis, verdict in zip(found["analyses"], clade["verdicts"], strict=True)
    }
    means = {"IS_MONO": "has", "NOT_MONO": "contradicts", "CAN_MONO": "unresolved", "NO_CLADE": "absent"}
    cells = list(csv.DictReader((folder / "out/clades.txt.res").read_text().splitlines(), delimiter="\t"))
    same = sum(
        state[cell["ID"], cell["CLADE"]] == means[cell["MONO"].removesuffix("_INCOMPLETE")] for cell in cells
    )
    row(
        "A grid of named clades, as PDF and PNG",
        "DiscoVista",
        other,
        own,
        other.times(own),
        f"{same} of {len(cells)} cells",
    )


def phykit(program, title, species, genes):
    other = measured(program, "discordance_asymmetry", "-t", species, "-g", genes, "--json", runs=2)
    own = ours("concordance", species, genes, "--no-contract-zero", "--json", runs=2)
    taxa = frozenset(json.loads(ours("info", species, "--json").output)["trees"][0]["taxa"])

    def split(side):
        return frozenset([frozenset(side), taxa.difference(side)])

    theirs = {
        split(b["split"]): [b["n_concordant"], *sorted([b["n_alt1"], b["n_alt2"]], reverse=True)]
        for b in json.loads(other.output)["branches"]
    }
    branches = json.loads(own.output)["branches"]
    same = sum(theirs.get(split(b["taxa"])) == [b["concordant"], *b["alternatives"]] for b in branches)
    row(title, "PhyKIT", other, own, other.times(own), f"{same} of {len(branches)} branches")


def peers(given, folder):
    head("Work", "Peer", "Its s", "Ours, s", "Times as fast", "Same answers")
    if given.supports:
        discovista(given.peers / "discoVista", *given.supports, folder)
    program = given.peers / "phykit"
    if given.genes:
        phykit(program, "Counts and their test, real genes", *given.genes)
    for title, missing in (
        ("The same, 1,000 simulated genes of 100 taxa", 0),
        ("With a fifth of the taxa missing", 0.2),
    ):
        phykit(program, title, *simulated.genes(folder, 1000, 100, missing))


def tenfold(folder):
    def analyses(scale):
        clades = folder / "clades.csv"
        clades.write_text("taxon,clade\n" + "".join(f"taxon{n},c{n % 50}\n" for n in range(100 * scale)))
        return ["supports", *simulated.genes(folder, 99, 100 * scale), "--kind=analysis", "--clades", clades]

    def windows(count, size, individuals):
        _, trees = simulated.genes(folder, count, size, individuals=individuals)
        flags = ["--species", simulated.species_map(folder, size, individuals)] if individuals > 1 else []
        return ["windows", trees, "--positions", simulated.positions(folder, count), *flags]

    def individuals(scale):
        files = simulated.genes(folder, 1000 * scale, 50, individuals=4)
        return ["concordance", *files, "--species", simulated.species_map(folder, 50, 4)]

    works = {
        "`supports`: 100 analyses of 100 taxa; tenfold taxa": analyses,
        "`supports`: 2 samples of 1,000 trees of 100 taxa": lambda n: [
            "supports",
            *simulated.genes(folder, 1000 * n, 100, files=2),
            "--kind=sample",
        ],
        "`ages`: 2 trees of 10,000 taxa; tenfold taxa": lambda n: [
            "ages",
            *simulated.dated(folder, 1, 10_000 * n),
        ],
        "`ages`: 2 samples of 1,000 trees of 100 taxa": lambda n: [
            "ages",
            *simulated.dated(folder, 1000 * n, 100),
            "--kind=sample",
        ],
        "`windows`: 2,500 of 4 groups of 10": lambda n: windows(2500 * n, 4, 10),
        "`windows`: 25,000 of 5 taxa": lambda n: windows(25_000 * n, 5, 1),
        "`concordance`: 2,000 genes of 500 taxa, a fifth missing": lambda n: [
            "concordance",
            *simulated.genes(folder, 2000, 500, 0.2, files=n),
        ],
        "`concordance`: 1,000 genes of 50 species with 4 individuals": individuals,
        "`concordance`: 7,000 families of 16 species, 30% with paralogues": lambda n: [
            "concordance",
            *simulated.genes(folder, 7000 * n, 16, paralogues=0.3),
        ],
        "`concordance`: 10 ladders of 2,500 taxa; tenfold taxa": lambda n: [
            "concordance",
            *simulated.ladders(folder, 2500 * n),
        ],
    }
    head("Usual size", "s", "MB", "Tenfold, s", "MB")
    for title, words in works.items():
        costs = (ours(*words(scale), cap=CAP) for scale in (1, 10))
        row(title, *(cell for cost in costs for cell in (f"{cost.processor:.1f}", f"{cost.megabytes:,.0f}")))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("--supports", "--families", "--genes"):
        parser.add_argument(name, nargs=2, type=Path)
    for name in ("--ages", "--windows"):
        parser.add_argument(name, nargs="+", type=Path, action="append", default=[])
    parser.add_argument("--peers", type=Path)
    parser.add_argument("--iqtree", action="store_true", help="Debian has it in the package iqtree")
    parser.add_argument("--tenfold", action="store_true", help="simulated sets under a cap of 2 GB")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if given.peers:
            peers(given, folder)
        elif given.supports or given.ages or given.windows or given.families:
            ratios(given, folder)
        if given.iqtree:
            iqtree(folder)
        if given.tenfold:
            tenfold(folder)


if __name__ == "__main__":
    main()
