"""Time a chain of trees to PDF against `info --json` on the same files, in processor time.

python -m benchmarks.chain [FILE...]
"""

import random
import resource
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from phylolayers._reading.writing import to_newick
from tests.trees import random_tree, regrafted, taxa


def seconds(*words: object) -> float:
    """Return the least of three runs."""
    times = []
    for _ in range(3):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(
            [sys.executable, "-m", "phylolayers", *map(str, words)], check=True, capture_output=True
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def simulated(folder: str) -> list[Path]:
    rng = random.Random(0)
    base, paths = random_tree(rng, taxa(1605), widest=4), [Path(folder, f"{n}.nwk") for n in range(1, 9)]
    for path in paths:
        tree = regrafted(rng, base, 400)
        path.write_text(to_newick(replace(tree, length=tuple(rng.expovariate(500) for _ in tree.parent))))
    return paths


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = sys.argv[1:] or simulated(folder)
        info = seconds("info", "--json", *files)
        options = "--view=tanglegram", "--no-names", "--preset=nature-double"
        chain = seconds("draw", *files, *options, "-o", Path(folder, "chain.pdf"))
    print("| `info --json` | The chain, to PDF | Ratio |\n|---|---|---|")
    print(f"| {info:.2f} s | {chain:.2f} s | {chain / info:.1f} |")


if __name__ == "__main__":
    main()
