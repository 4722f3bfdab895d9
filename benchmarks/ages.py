"""Time `ages` against `info --json` on the same files.

python -m benchmarks.ages [FILE...]
"""

import random
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from phylolayers._trees.tree import Tree
from tests.trees import random_tree, taxa

from .run import timed


def dated(tree: Tree, rng: random.Random) -> str:
    """Return the topology with random ages, and intervals as MCMCtree writes them."""
    age, text = [0.0] * len(tree.parent), [taxon or "" for taxon in tree.taxon]
    for node in reversed(range(len(age))):
        if children := tree.children[node]:
            age[node] = max(age[child] for child in children) + rng.uniform(0.5, 1.5)
            inside = ",".join(f"{text[child]}:{age[node] - age[child]:.6f}" for child in children)
            text[node] = f"({inside})[&95%HPD={{{0.9 * age[node]:.4f},{1.1 * age[node]:.4f}}}]"
    return f"{text[0]};\n"


def report(name: str, words: Sequence[object]) -> None:
    info, ages = (
        min(timed([sys.executable, "-m", "phylolayers", command, "--json", *words])[0] for _ in range(3))
        for command in ("info", "ages")
    )
    print(f"| {name} | {info:.2f} s | {ages:.2f} s | {ages / info:.1f} |", flush=True)


def main() -> None:
    print("| Trees | `info --json` | `ages --json` | Ratio |\n|---|---|---|---|")
    if files := sys.argv[1:]:
        report(", ".join(Path(file).name for file in files), files)
        return
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        for name, size, count in (
            ("2 of 10,000 taxa", 10_000, 1),
            ("2 samples of 1,000, 100 taxa", 100, 1000),
        ):
            tree, paths = random_tree(rng, taxa(size)), [Path(folder, f"{own}.nwk") for own in "ab"]
            for path in paths:
                path.write_text("".join(dated(tree, rng) for _ in range(count)))
            report(name, [*paths, "--kind", "sample"])


if __name__ == "__main__":
    main()
