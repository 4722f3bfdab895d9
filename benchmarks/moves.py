"""Time the search for moves beside TreeKnit, and print a table.

    python -m benchmarks.moves SETS [--treeknit PROGRAM] [--large]

SETS has a folder of files for each real set named below. TreeKnit (`pip install treeknit`) is left out where
it is not found. It gets the same rooted trees, and its moves are its compatible clades less one. The exit
status is 1 if it ever has fewer. `--large` times made-up trees of 100,000 taxa instead.
"""

import argparse
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from phylolayers._api.differences import subject
from phylolayers._findings.differences import differences
from phylolayers._reading.writing import to_newick
from phylolayers._trees.tree import Tree, preorder
from tests.trees import from_nested, ladder, less_resolved, random_tree, regrafted, taxa

TIME_LIMIT = 30
TREEKNIT_TIME_LIMIT = 15
Case = tuple[str, Sequence[Path | str], dict[str, Any]]


def flu_like(rng: random.Random, count: int) -> Tree:
    """Return the genealogy of samples taken one after another, with some eight lineages alive at a time."""
    alive: list[Any] = []
    for taxon in taxa(count):
        alive.append(taxon)
        while len(alive) > 1 and rng.random() < len(alive) ** 2 / (len(alive) ** 2 + 8**2):
            alive.append([alive.pop(rng.randrange(len(alive))) for _ in range(2)])
    while len(alive) > 1:
        alive.append([alive.pop(), alive.pop()])
    return from_nested(alive[0])


def reassorted(rng: random.Random, tree: Tree, moves: int) -> Tree:
    """Move clades of a binary tree to anywhere, which makes one large difference of them."""
    parent, children = list(tree.parent), [list(own) for own in tree.children]

    def put(old: int, new: int) -> None:
        siblings = children[parent[old]]
        siblings[siblings.index(old)], parent[new] = new, parent[old]

    while moves:
        clade, target = rng.sample(range(1, len(parent)), 2)
        fork, above = parent[clade], target
        while above not in (0, clade):
            above = parent[above]
        if fork and not above and fork not in (target, parent[target]):
            put(fork, sum(children[fork]) - clade)
            put(target, fork)
            children[fork], parent[target] = [clade, target], fork
            moves -= 1
    return tree.taken(*preorder(0, children.__getitem__))


def usual_cases(sets: Path) -> Iterator[Case]:
    wol = [sets / "wol_1k_models" / name for name in ("concat.al1k.xboot.nwk", "pmsf.cons.ufboot.nwk")]
    yield "Two mammal genes", list((sets / "song_mammals_genes").iterdir()), {"trees": [1, 2]}
    yield "H3N2, HA and NA", sorted((sets / "h3n2_newyork_ha_na").iterdir()), {}
    yield "Web of Life, two models", wol, {}
    yield "The same, least support 95", wol, {"min_support": 95}
    for seed, (moves, share) in enumerate([(15, 0.6), (30, 0.6), (30, 0.3)]):
        rng = random.Random(seed)
        first = flu_like(rng, 500)
        trees = [less_resolved(rng, tree, share) for tree in (first, reassorted(rng, first, moves))]
        yield (
            f"Made up: {moves} reassortments, {share:.0%} of branches contracted",
            list(map(to_newick, trees)),
            {},
        )
    large = [sets / "wol_10k_astral_vs_concat" / name for name in ("astral.nwk", "concat.cons.nwk")]
    yield "Web of Life, ASTRAL and concatenation", large, {}


def large_cases() -> Iterator[Case]:
    rng, names = random.Random(0), taxa(100_000)
    first = random_tree(rng, names)
    yield "10,000 nearby swaps", [to_newick(first), to_newick(regrafted(rng, first, 10_000))], {}
    yield "1,000 moves to anywhere", [to_newick(first), to_newick(reassorted(rng, first, 1000))], {}
    yield "Unrelated trees", [to_newick(first), to_newick(random_tree(rng, names))], {}
    yield "Opposite ladders", [to_newick(ladder(names)), to_newick(ladder(names[::-1]))], {}


def treeknit(program: str, trees: Sequence[Tree]) -> tuple[int | None, str]:
    """Return its moves, if it finished, and its time."""
    with tempfile.TemporaryDirectory() as folder:
        for name, tree in zip(("one", "two"), trees, strict=True):
            text = to_newick(Tree.bare(tree.parent, tree.taxon))
            Path(folder, f"{name}.nwk").write_text(text[text.index("(") :], encoding="utf-8")
        start = time.perf_counter()
        try:
            command = [program, "one.nwk", "two.nwk", "-o", "out"]
            subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=TREEKNIT_TIME_LIMIT)
        except subprocess.TimeoutExpired:
            return None, f"over {TREEKNIT_TIME_LIMIT} s"
        seconds = time.perf_counter() - start
        clades = json.loads(Path(folder, "out/MCCs.json").read_bytes())["MCC_dict"]["1"]["mccs"]
        return len(clades) - 1, f"{seconds:.2f} s"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path)
    parser.add_argument("--treeknit", default="treeknit")
    parser.add_argument("--large", action="store_true")
    given = parser.parse_args()
    peer, beaten = None if given.large else shutil.which(given.treeknit), False
    titles = ["Trees", "Taxa", "Differences", "Moves", "Lower bound", "Taxa that stay", "Time", "CPU"]
    titles += ["TreeKnit's moves", "Its time"] if peer else []
    print(f"| {' | '.join(titles)} |\n|{'---|' * len(titles)}")
    for title, sources, options in large_cases() if given.large else usual_cases(given.sets):
        start, cpu = time.perf_counter(), time.process_time()
        trees = subject(
            sources, {"rooting": "as-written", "contract_zero": False, "time_limit": TIME_LIMIT, **options}
        )
        (found,) = trees.moves()
        times = [f"{time.perf_counter() - start:.2f} s", f"{time.process_time() - cpu:.2f} s"]
        pair = trees.comparison.trees
        counts = (
            len(pair[0].taxa),
            len(differences(trees.comparison)),
            found.count,
            found.lower_bound,
            len(found.stay),
        )
        cells = [title, *(f"{count:,}" for count in counts), *times]
        if peer:
            count, seconds = treeknit(str(Path(peer).resolve()), pair)
            cells += ["" if count is None else f"{count:,}", seconds]
            beaten |= count is not None and count < found.count
        print(f"| {' | '.join(cells)} |", flush=True)
    return int(beaten)


if __name__ == "__main__":
    sys.exit(main())
