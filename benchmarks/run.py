"""Time the layouts of whole trees, and print tables for docs/benchmarks.md.

    python -m benchmarks.run SETS PROBLEMS.jsonl [PART...]

SETS has a folder of files for each real set named below. A peer that is not installed is left out.
"""

import argparse
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from phylolayers import Options
from phylolayers._layout.plan import plan
from phylolayers._prepare.steps import compare
from phylolayers._reading.trees import read_bytes
from phylolayers._reading.writing import to_newick
from phylolayers._solvers.root_order import problem_of
from phylolayers._trees.tree import Tree
from tests.trees import ladder, random_tree, regrafted, taxa

from . import solvers

Results = Iterator[tuple[str, str]]
_COPHYLO = """suppressMessages(library(phytools)); f <- commandArgs(TRUE)
a <- read.tree(f[1]); b <- read.tree(f[2]); invisible(capture.output(cophylo(a, b)))"""


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    layout: dict[str, Any]

    def __str__(self) -> str:
        layout, cost = self.layout, f"{self.seconds:.1f} s, {self.megabytes:,.0f} MB"
        if "link_crossings" in layout:
            proof = ", optimal" if layout["optimal"] else ""
            return f"{cost}; {layout['link_crossings']:,} link crossings{proof}"
        moved = sum(count > 1 for count in Counter(layout["rows"]).values())
        proof = "optimal" if layout["optimal"] else f"bound {layout['lower_bound']:,}"
        order = "" if layout["root_order_is"] == "best" else ", order not proven best"
        return f"{cost}; {moved:,} with extra rows; {layout['crossings']:,} crossings, {proof}{order}"


def timed(command: Sequence[Any]) -> tuple[float, float]:
    """Return the seconds and the peak megabytes of a command."""
    start = time.perf_counter()
    # A child inherits its parent's peak, so a small process stands between.
    probe = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = subprocess.check_output([sys.executable, "-S", "-c", probe, *command])
    return time.perf_counter() - start, int(peak) / 1024


class Bench:
    def __init__(self, sets: Path, problems: Path, scratch: Path) -> None:
        self.sets, self.problems, self.scratch = sets, problems, scratch
        self.genes = self.files("song_mammals_genes")
        self.flu = self.files("h3n2_newyork_ha_na")
        self.thousand = self.files("wol_1k_models")[:2]
        self.ten_thousand = self.files("wol_10k_astral_vs_concat")[:2]
        self.pairs = {
            "Mammal genes 1 and 2, 37 taxa": [*self.genes, "--trees=1,2"],
            "Flu HA and NA, 154 taxa": self.flu,
            "Web of Life, 1,000 taxa": self.thousand,
        }

    def files(self, name: str) -> list[Path]:
        return sorted((self.sets / name).iterdir())

    def draw(self, *words: Any, rooting: str = "as-written") -> Run:
        out = self.scratch / "out.json"
        words = (*words, "--no-contract-zero")
        cost = timed([sys.executable, "-m", "phylolayers", "draw", *words, "--rooting", rooting, "-o", out])
        return Run(*cost, json.loads(out.read_bytes()))

    def written(self, trees: Sequence[Tree]) -> Path:
        path = self.scratch / "simulated.nwk"
        path.write_text("\n".join(map(to_newick, trees)))
        return path

    def simulated(self, count: int, size: int) -> Path:
        """Relatives of one random tree, each after one swap of nearby subtrees for every ten taxa."""
        rng = random.Random(size)
        base = random_tree(rng, taxa(size))
        return self.written([regrafted(rng, base, size // 10) for _ in range(count)])

    def real(self) -> Results:
        for work, words in self.pairs.items():
            yield work, str(self.draw(*words))
        yield "Web of Life, 10,575 taxa", str(self.draw(*self.ten_thousand))
        yield "Four bear partitions, 8 taxa", str(self.draw(*self.files("phangorn_4_partitions")))
        yield "Mammal genes 1 to 5", str(self.draw(*self.genes, "--trees=1-5"))
        yield "Mammal genes 1 to 8", str(self.draw(*self.genes, "--trees=1-8"))
        yield (
            "Plant genes 1 to 4, about 80 taxa",
            str(self.draw(*self.files("onekp_genes_collapsed"), "--trees=1-4")),
        )
        yield "Web of Life, four trees of 1,000", str(self.draw(*self.files("wol_1k_models")))
        yield "All 424 mammal genes, default options", str(self.draw(*self.genes, rooting="auto"))

    def tanglegrams(self) -> Results:
        for work, words in self.pairs.items():
            yield work, str(self.draw(*words, "--view=tanglegram"))

    def scaling(self) -> Results:
        for count, size in ((6, 50), (4, 80), (2, 200), (12, 200), (2, 2000), (2, 20_000), (2, 100_000)):
            yield f"{count} trees of {size:,} taxa", str(self.draw(self.simulated(count, size)))
        for count in (424, 4240):
            yield f"A file of {count:,} trees of 37 taxa", str(self.draw(self.simulated(count, 37)))
        rng = random.Random(0)
        yield (
            "2 unrelated trees of 2,000",
            str(self.draw(self.written([random_tree(rng, taxa(2000)) for _ in "ab"]))),
        )
        for size in (200, 2000):
            ladders = [ladder(taxa(size)), ladder(rng.sample(taxa(size), size))]
            yield f"2 unrelated ladders of {size:,}", str(self.draw(self.written(ladders)))

    def hard(self) -> Results:
        rng = random.Random(1)
        unrelated = self.written([random_tree(rng, taxa(200)) for _ in range(12)])
        yield "12 unrelated trees of 200", str(self.draw(unrelated))
        plants = self.files("onekp_genes_collapsed")
        yield "Plant genes 1 to 12", str(self.draw(*plants, "--trees=1-12"))

    def limits(self) -> Results:
        def within(work: str, files: Sequence[Path], *limits: int) -> Results:
            for limit in (0, *limits):
                yield f"{work}, `--time-limit {limit}`", str(self.draw(*files, f"--time-limit={limit}"))

        rng = random.Random(1)
        for size in (200, 1000):
            unrelated = self.written([random_tree(rng, taxa(size)) for _ in range(12)])
            yield from within(f"12 unrelated trees of {size:,}", [unrelated], 3, 10)
        yield from within("Three trees of 10,575", self.files("wol_10k_astral_vs_concat"), 3, 10)
        ladders = self.written([ladder(rng.sample(taxa(2000), 2000)) for _ in range(3)])
        yield from within("3 unrelated ladders of 2,000", [ladders], 10, 30)
        yield from within("2 trees of 100,000", [self.simulated(2, 100_000)], 10, 30)

    def solvers(self) -> Results:
        yield from solvers.measure(self.problems)

    def peers(self) -> Results:
        if shutil.which("dot"):
            options = Options(rooting="as-written")
            trees = [read_bytes(path.read_bytes(), path.name).trees[0] for path in self.thousand]
            planned = plan(compare(trees, options), options)
            graphs, rows = [tree.graph for tree in planned.trees], [tree.leaf_rows for tree in planned.trees]
            yield solvers.against_dot(problem_of(graphs, rows, [0, 1]))
        probe = ["Rscript", "-e", "library(phytools)"]
        if shutil.which("Rscript") and not subprocess.run(probe, capture_output=True).returncode:
            theirs, ours = (
                timed(["Rscript", "-e", _COPHYLO, *self.thousand])[0],
                self.draw(*self.thousand).seconds,
            )
            yield (
                "That pair against phytools `cophylo`",
                f"{ours:.1f} s against {theirs:.0f} s: {theirs / ours:.0f} times as fast",
            )


def main() -> None:
    parts = ["real", "tanglegrams", "scaling", "hard", "limits", "solvers", "peers"]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", type=Path)
    parser.add_argument("problems", type=Path)
    parser.add_argument("parts", nargs="*", default=parts, help=", ".join(parts))
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(given.sets, given.problems, Path(scratch))
        for part in given.parts:
            print(f"\n| {part.capitalize()} | Result |\n|---|---|")
            for work, result in getattr(bench, part)():
                print(f"| {work} | {result} |", flush=True)


if __name__ == "__main__":
    main()
