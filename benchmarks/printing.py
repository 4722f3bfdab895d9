"""Measure what a PDF costs beside a release, and print a table. It takes some minutes.

    python -m benchmarks.printing RELEASE [SETS]

RELEASE is a checkout of the release to compare with. SETS has the folders of the Web of Life trees; without
it, trees of those sizes are simulated. The two checkouts run side by side, so times are those of the
processor, with Python's start and imports.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from phylolayers._reading.writing import to_newick
from phylolayers._trees.tree import Tree
from tests.trees import ladder, random_tree, regrafted, taxa

_HERE = Path(__file__).parent.parent
_REAL = {1000: "wol_1k_models", 10_575: "wol_10k_astral_vs_concat"}
_MOST_SECONDS = 100  # of the processor, for one run
# A child inherits its parent's peak of memory, so a small process stands between.
_PROBE = f"""
import resource, subprocess, sys
resource.setrlimit(resource.RLIMIT_CPU, ({_MOST_SECONDS}, {_MOST_SECONDS}))
ran = subprocess.run(sys.argv[1:], capture_output=True, text=True)
if ran.returncode > 0:
    sys.exit(ran.stderr)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, ran.returncode)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    over: str  # "over " where the run was ended at the limit


def cost(checkout: Path, words: Sequence[object], ending: str) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        draw = ["-m", "phylolayers", "draw", *map(str, words), "--rooting=as-written"]
        command = [sys.executable, "-S", "-c", _PROBE, sys.executable, *draw, "-o", f"{scratch}/out.{ending}"]
        own = {**os.environ, "PYTHONPATH": str(checkout), "OPENBLAS_NUM_THREADS": "1"}
        seconds, megabytes, ended = map(
            float, subprocess.check_output(command, cwd=checkout, env=own).split()
        )
    return Cost(seconds, megabytes, "over " if ended else "")


def against_json(checkout: Path, files: Sequence[Path]) -> str:
    json, pdf = (cost(checkout, files, ending) for ending in ("json", "pdf"))
    ratio = pdf.seconds / json.seconds
    return f"{pdf.over}{pdf.seconds:.1f} s against {json.seconds:.1f} s: {pdf.over}{ratio:.2f} times"


def alone(checkout: Path, words: Sequence[object]) -> str:
    pdf = cost(checkout, words, "pdf")
    return f"{pdf.over}{pdf.seconds:.1f} s, {pdf.megabytes:,.0f} MB"


def written(path: Path, trees: Sequence[Tree]) -> list[Path]:
    path.write_text("\n".join(map(to_newick, trees)))
    return [path]


def pair(size: int, sets: Path | None, scratch: Path) -> tuple[str, list[Path]]:
    if sets and size in _REAL:
        return f"Web of Life, {size:,} taxa", sorted((sets.resolve() / _REAL[size]).iterdir())[:2]
    rng = random.Random(size)
    base = random_tree(rng, taxa(size))
    relatives = [regrafted(rng, base, size // 10) for _ in range(2)]
    return f"simulated, {size:,} taxa", written(scratch / f"{size}.nwk", relatives)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("sets", type=Path, nargs="?")
    given = parser.parse_args()
    checkouts = (given.release.resolve(), _HERE)
    print("| Work | The release | This checkout |\n|---|---|---|")

    def row(work: str, *results: str) -> None:
        print(f"| {work} | {' | '.join(results)} |", flush=True)

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        scratch = Path(folder)
        name, files = pair(1000, given.sets, scratch)
        row(f"A PDF fitted to the page: {name}", "cannot fit", alone(_HERE, [*files, "--fit=page"]))
        for size in (1000, 10_575, 50_000):
            name, files = pair(size, given.sets, scratch)
            row(f"An unfolded PDF against JSON: {name}", *pool.map(against_json, checkouts, [files] * 2))
        ladders = [ladder(taxa(5000)), ladder(random.Random(0).sample(taxa(5000), 5000))]
        files = written(scratch / "ladders.nwk", ladders)
        row("A PDF of two unrelated ladders of 5,000 taxa", *pool.map(alone, checkouts, [files] * 2))


if __name__ == "__main__":
    main()
