"""Time `draw --fit page` from files to a PDF, and going into a row. Prints a Markdown table.

    python -m benchmarks.fitting [--pair ONE OTHER]...

Without pairs of files it uses simulated trees of 1,000, 10,575 and 100,000 taxa.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from phylolayers._folding.steps import in_rows
from phylolayers._options import Options, Style
from phylolayers._prepare.steps import compare
from phylolayers._reading.trees import read_bytes
from phylolayers._reading.writing import to_newick
from phylolayers._render.sheet import rows_on_page
from tests.trees import random_tree, regrafted, taxa

SIZES = (1_000, 10_575, 100_000)
TAXA_PER_SWAP = 10


def simulated(folder: Path) -> Iterator[list[Path]]:
    for size in SIZES:
        rng = random.Random(size)
        base = random_tree(rng, taxa(size))
        files = [folder / f"simulated-{size}-{side}.nwk" for side in "ab"]
        for file in files:
            file.write_text(to_newick(regrafted(rng, base, size // TAXA_PER_SWAP)))
        yield files


def to_pdf(files: list[Path], out: Path) -> tuple[float, float, float]:
    """Return the command's seconds, its seconds of CPU, and its peak memory in MB."""
    command = [sys.executable, "-m", "phylolayers", "draw", *map(str, files), "--fit", "page", "-o", str(out)]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def shares(files: list[Path]) -> str:
    """Return the cells on the rows, and the time to choose those of the largest group."""
    options, style = Options(fit="page"), Style()
    trees = [tree for file in files for tree in read_bytes(file.read_bytes(), file.name).trees]
    whole = compare(trees, options)
    limit = rows_on_page(style, options, whole)
    fitted = in_rows(whole, options, style, limit)
    total = len({taxon for tree in whole.trees for taxon in tree.taxa})
    largest = max((fold.taxa for fold in fitted.folds.values()), key=len)
    start = time.perf_counter()
    in_rows(whole, replace(options, only=largest), style, limit)
    entering = time.perf_counter() - start
    shown = 1 - len(fitted.set_aside) / total
    return f"{total:,} | {limit} | {shown:.1%} | {len(largest) / total:.1%} | {entering:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pair", nargs=2, action="append", type=Path, metavar="FILE")
    given = parser.parse_args().pair
    print("| Trees | Taxa | Rows | Shown | Largest row | Fitting that row, s | To PDF, s | CPU, s | MB |")
    print("|---" * 9 + "|")
    with tempfile.TemporaryDirectory() as folder:
        # A child starts with its parent's peak memory, so the commands run before trees are compared here.
        runs = [(files, to_pdf(files, Path(folder, "out.pdf"))) for files in given or simulated(Path(folder))]
        for files, (seconds, cpu, memory) in runs:
            cells = f"{files[0].stem} | {shares(files)} | {seconds:.1f} | {cpu:.1f} | {memory:.0f}"
            print(f"| {cells} |", flush=True)


if __name__ == "__main__":
    main()
