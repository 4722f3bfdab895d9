"""Time the whole command `phylolayers concordance` beside `iqtree2 --gcf`, on simulated genes.

    python -m benchmarks.concordance [--genes 2000] [--taxa 500] [--tenfold]
    python -m benchmarks.concordance --ladders

It prints a Markdown table, and stops if the two programs' counts differ.
"""

import argparse
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

MEAN_BRANCH = 1.5  # in coalescent units; about half of the genes then have a typical branch


class Run(NamedTuple):
    seconds: float
    processor: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.1f} s ({self.processor:.1f}) | {self.megabytes:,.0f} MB"


def species_tree(rng, taxa):
    """Return the forks as pairs of nodes, from the taxa up, and the length above each node."""
    tops, forks = list(range(taxa)), []
    while len(tops) > 1:
        forks.append([tops.pop(rng.randrange(len(tops))) for _ in range(2)])
        tops.append(taxa + len(forks) - 1)
    return forks, [rng.expovariate(1 / MEAN_BRANCH) for _ in range(2 * taxa - 2)] + [float("inf")]


def species_newick(forks):
    texts = [f"taxon{number}" for number in range(len(forks) + 1)]
    for one, other in forks:
        texts.append(f"({texts[one]},{texts[other]})")
    return unrooted(texts[-1])


def unrooted(text):
    """Dissolve a fork below the root, as programs write trees. IQ-TREE would count a root as a taxon."""
    start = text.index("(", 1)
    depths = accumulate((letter == "(") - (letter == ")") for letter in text[start:])
    end = start + next(at for at, depth in enumerate(depths) if not depth)
    return text[:start] + text[start + 1 : end] + text[end + 1 :].lstrip("0123456789.:") + ";\n"


def gene_newick(rng, forks, lengths, missing):
    """Draw a gene from the multispecies coalescent, with made-up lengths and supports."""
    lineages = [[f"taxon{number}"] if rng.random() >= missing else [] for number in range(len(forks) + 1)]
    for one, other in forks:
        own, left = lineages[one] + lineages[other], lengths[len(lineages)]
        while len(own) > 1 and (left := left - rng.expovariate(len(own) * (len(own) - 1) / 2)) > 0:
            pair = (f"{own.pop(rng.randrange(len(own)))}:{rng.uniform(0.001, 0.1):.6f}" for _ in range(2))
            own.append(f"({','.join(pair)}){rng.randint(20, 100)}")
        lineages.append(own)
    return unrooted(lineages[-1][0].rstrip("0123456789"))


def simulate(folder, genes, taxa, missing, names=("genes.nwk",)):
    rng = random.Random(1)
    forks, lengths = species_tree(rng, taxa)
    (folder / "species.nwk").write_text(species_newick(forks))
    for name in names:
        with (folder / name).open("w") as file:
            file.writelines(gene_newick(rng, forks, lengths, missing) for _ in range(genes))


def measured(folder, *command):
    """Run a command, with its output in the file `out`."""
    started = time.perf_counter()
    with (folder / "out").open("w") as out, (folder / "errors").open("w") as errors:
        process = subprocess.Popen(command, stdout=out, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed: {(folder / 'errors').read_text()}")
    return Run(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def ours(folder, *flags, files=("species.nwk", "genes.nwk")):
    paths = [folder / name for name in files]
    return measured(folder, sys.executable, "-m", "phylolayers", "concordance", *paths, "--json", *flags)


def iqtree(folder):
    """Run IQ-TREE, and check its counts against those of our last run."""
    branches = json.loads((folder / "out").read_text())["branches"]
    counts = sorted((own["decisive"], own["concordant"], *own["alternatives"]) for own in branches)
    files = ("-t", folder / "species.nwk", "--gcf", folder / "genes.nwk", "--prefix", folder / "iqtree")
    run = measured(folder, "iqtree2", *files, "-T", "1", "--redo")
    table = (folder / "iqtree.cf.stat").read_text().splitlines()
    head, *lines = (line.split("\t") for line in table if not line.startswith("#"))
    columns = [head.index(name) for name in ("gN", "gCF_N", "gDF1_N", "gDF2_N")]
    cells = ([int(line[column]) for column in columns] for line in lines if re.match(r"\d", line[columns[0]]))
    if counts != sorted((decisive, same, *sorted(rest, reverse=True)) for decisive, same, *rest in cells):
        sys.exit("The counts differ from IQ-TREE's.")
    return run


def ladders(folder):
    """Time 10 genes against a ladder, as text: JSON lists the taxa of every clade, which is quadratic."""

    def newick(names):
        return "(" * (len(names) - 1) + names[0] + "".join(f",{name})" for name in names[1:]) + ";\n"

    def moved(rng, names, moves, far):
        names = list(names)
        for _ in range(moves):
            at = rng.randrange(len(names) - 1)
            names.insert(rng.randrange(len(names)) if far else at + 1, names.pop(at))
        return names

    kinds = {
        "Unrelated": lambda rng, names: rng.sample(names, len(names)),
        "One in ten neighbours swapped": lambda rng, names: moved(rng, names, len(names) // 10, False),
        "Five taxa moved anywhere": lambda rng, names: moved(rng, names, 5, True),
        "The same, with a fifth missing": lambda rng, names: [
            n for n in moved(rng, names, 5, True) if rng.random() > 0.2
        ],
    }
    print("| 10 ladders | 2,500 taxa, s | 25,000, s | Ratio |\n|---|---|---|---|")
    for title, gene in kinds.items():
        seconds, files = [], [folder / "species.nwk", folder / "genes.nwk"]
        for size in (2500, 25_000):
            rng, names = random.Random(1), [f"taxon{number}" for number in range(size)]
            files[0].write_text(newick(names))
            files[1].write_text("".join(newick(gene(rng, names)) for _ in range(10)))
            seconds.append(
                measured(folder, sys.executable, "-m", "phylolayers", "concordance", *files).seconds
            )
        print(
            f"| {title} | {seconds[0]:.1f} | {seconds[1]:.1f} | {seconds[1] / seconds[0]:.1f} |", flush=True
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--genes", type=int, default=2000)
    parser.add_argument("--taxa", type=int, default=500)
    parser.add_argument("--tenfold", action="store_true", help="add ten times the genes, which takes minutes")
    parser.add_argument("--ladders", action="store_true", help="time deep trees instead")
    given = parser.parse_args()
    if given.ladders:
        with tempfile.TemporaryDirectory() as name:
            ladders(Path(name))
        return
    if not shutil.which("iqtree2"):
        sys.exit("iqtree2 is needed: Debian has it in the package iqtree.")

    def line(*cells):
        print("|", " | ".join(map(str, cells)), "|", flush=True)

    line(f"{given.genes:,} genes, {given.taxa:,} taxa", "Time (processor)", "Memory", "Compared")
    print("|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, missing in (("Complete", 0), ("A fifth missing", 0.2)):
            simulate(folder, given.genes, given.taxa, missing)
            own = ours(folder)
            other = iqtree(folder)
            line(f"{title}: IQ-TREE", other, "")
            line(f"{title}: phylolayers", own, f"{other.seconds / own.seconds:.1f} times as fast")
            line(f"{title}: with quartets", ours(folder, "--quartets"), "")
            line(f"{title}: against the consensus", ours(folder, files=["genes.nwk"]), "")
        if given.tenfold:
            # In ten files, since one would be past the limit on a file's size.
            names = [f"genes{number}.nwk" for number in range(10)]
            simulate(folder, given.genes, given.taxa, 0, names)
            once = ours(folder, files=["species.nwk", names[0]])
            own = ours(folder, files=["species.nwk", *names])
            line("Complete: the first tenth of them", once, "")
            line("Complete: ten times the genes", own, f"{own.seconds / once.seconds:.1f} times the time")


if __name__ == "__main__":
    main()
