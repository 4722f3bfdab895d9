"""Time the layouts of whole trees, and print tables for docs/benchmarks.md.

    python -m benchmarks.run SETS [real] [large] [limits] [peers]

SETS has a folder of files for each real set named below. A peer that is not installed is left out.
"""

import argparse
import json
import random
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from phylolayers import Options
from phylolayers._layout.plan import plan
from phylolayers._prepare.steps import compare
from phylolayers._reading.trees import read_bytes
from phylolayers._reading.writing import to_newick
from phylolayers._solvers.root_order import problem_of
from tests.trees import ladder, random_tree, regrafted, taxa

from . import solvers
from .measuring import head, measured, ours, row

_COPHYLO = """suppressMessages(library(phytools)); f <- commandArgs(TRUE)
a <- read.tree(f[1]); b <- read.tree(f[2]); invisible(capture.output(cophylo(a, b)))"""


class Bench:
    def __init__(self, sets, scratch):
        self.sets, self.scratch = sets, scratch
        self.thousand = self.files("wol_1k_models")[:2]

    def files(self, name):
        return sorted((self.sets / name).iterdir())

    def draw(self, *words, ending="json"):
        out = self.scratch / f"out.{ending}"
        return ours("draw", *words, "--no-contract-zero", "--rooting=as-written", "-o", out)

    def written(self, trees):
        path = self.scratch / "simulated.nwk"
        path.write_text("\n".join(map(to_newick, trees)))
        return path

    def related(self, count, size):
        """Relatives of one random tree, each after one swap of nearby subtrees for every ten taxa."""
        rng = random.Random(size)
        base = random_tree(rng, taxa(size))
        return self.written([regrafted(rng, base, size // 10) for _ in range(count)])

    def unrelated(self, count, size):
        rng = random.Random(1)
        return self.written([random_tree(rng, taxa(size)) for _ in range(count)])

    def cells(self, *words):
        cost, layout = self.draw(*words), json.loads((self.scratch / "out.json").read_bytes())
        moved = sum(count > 1 for count in Counter(layout["rows"]).values())
        proof = "" if layout["optimal"] else f", bound {layout['lower_bound']:,}"
        order = "" if layout["root_order_is"] == "best" else ", root order unproven"
        crossings = f"{layout['crossings']:,}{proof}{order}"
        return f"{moved:,}", crossings, f"{cost.processor:.1f}", f"{cost.megabytes:,.0f}"

    def real(self):
        genes = self.files("song_mammals_genes")
        head("Trees", "Taxa with extra rows", "Crossings", "s", "MB", "To PDF, s")
        for work, words in {
            "Four bear partitions, 8 taxa": self.files("phangorn_4_partitions"),
            "Mammal genes 1 and 2, 37 taxa": [*genes, "--trees=1,2"],
            "Mammal genes 1 to 8": [*genes, "--trees=1-8"],
            "Flu HA and NA, 154 taxa": self.files("h3n2_newyork_ha_na"),
            "Web of Life, two models of 1,000": self.thousand,
            "Web of Life, four models": self.files("wol_1k_models"),
            "Web of Life, ASTRAL and concatenation, 10,575": self.files("wol_10k_astral_vs_concat")[:2],
        }.items():
            row(work, *self.cells(*words), f"{self.draw(*words, ending='pdf').processor:.1f}")

    def large(self):
        head("Simulated trees", "Taxa with extra rows", "Crossings", "s", "MB")
        row("2 related, of 100,000 taxa", *self.cells(self.related(2, 100_000), "--time-limit=600"))
        row("12 related, of 200", *self.cells(self.related(12, 200), "--time-limit=600"))
        ladders = [ladder(taxa(2000)), ladder(random.Random(0).sample(taxa(2000), 2000))]
        row("2 unrelated ladders of 2,000", *self.cells(self.written(ladders), "--time-limit=600"))

    def limits(self):
        head("Seconds on the clock, for a limit of", "0", "3", "10")
        for work, files in {
            "12 unrelated trees of 1,000 taxa": [self.unrelated(12, 1000)],
            "Web of Life, three of 10,575": self.files("wol_10k_astral_vs_concat"),
        }.items():
            row(work, *(f"{self.draw(*files, f'--time-limit={limit}').wall:.1f}" for limit in (0, 3, 10)))

    def peers(self):
        head("Work", "Result")
        if shutil.which("dot"):
            options = Options(rooting="as-written")
            trees = [read_bytes(path.read_bytes(), path.name).trees[0] for path in self.thousand]
            planned = plan(compare(trees, options), options)
            graphs, rows = [tree.graph for tree in planned.trees], [tree.leaf_rows for tree in planned.trees]
            row(*solvers.against_dot(problem_of(graphs, rows, [0, 1])))
        probe = ["Rscript", "-e", "library(phytools)"]
        if shutil.which("Rscript") and not subprocess.run(probe, capture_output=True).returncode:
            theirs = measured("Rscript", "-e", _COPHYLO, *self.thousand).processor
            own = self.draw(*self.thousand, "--view=tanglegram").processor
            row("A tanglegram against phytools `cophylo`", f"{own:.1f} s against {theirs:.0f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sets", type=Path)
    parser.add_argument("parts", nargs="*", default=["real", "large", "limits", "peers"])
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for part in given.parts:
            getattr(Bench(given.sets, Path(scratch)), part)()


if __name__ == "__main__":
    main()
