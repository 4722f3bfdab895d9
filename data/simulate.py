"""Make `large/`, `genome/` and `segments/`. From the top of the project: `python -m data.simulate`."""

import math
import random
from dataclasses import replace
from pathlib import Path

from phylolayers._reading.writing import to_newick
from tests.trees import from_nested, regrafted

FOLDER, GENOME = Path(__file__).parent / "large", Path(__file__).parent / "genome"
ORDERS, SWAPS = 24, 36
# From the present back, in coalescent units: when each species joins its sister.
SPLITS = [
    (1.5, "Coast", "Island"),
    (2.3, "Forest", "Island"),
    (5, "Desert", "Island"),
    (9, "Outgroup", "Island"),
]
SPECIES_TREE = "((((Coast,Island),Forest),Desert),Outgroup);"
CHROMOSOMES, WINDOW = {"chr1": 160, "chr2": 130, "chr3": 90}, 20_000  # in windows, and in bases
INTROGRESSED = "chr2", 1_200_000, 1_600_000  # there, Coast has its genes from Forest
NO_TREE = "chr1", 2_000_000, 2_100_000
SEGMENTS = Path(__file__).parent / "segments"
STRAINS, GROUPS, LINEAGES = 10, 4, 3  # in a group, in a lineage, and in all
# The groups of strains that took a segment from another lineage, and which.
REASSORTED = {
    "PB2": {},
    "PB1": {},
    "PA": {1: 1, 6: 2},
    "HA": {},
    "NP": {1: 1, 6: 2, 11: 0},
    "NA": {2: 2, 4: 0, 9: 1},
}


def joined(rng, parts):
    parts = list(parts)
    while len(parts) > 1:
        rng.shuffle(parts)
        parts.append([parts.pop(), parts.pop()])
    return parts[0]


def with_supports(rng, tree):
    supports = [
        None if taxon or not node else min(100, rng.randint(55, 130)) for node, taxon in enumerate(tree.taxon)
    ]
    return replace(tree, support=tuple(supports))


def coalesced(rng, splits):
    """Return a tree of three individuals of each species, under the multispecies coalescent."""
    species = sorted({name for _, *pair in SPLITS for name in pair})
    lineages, now = {name: [f"{name}_{n}" for n in (1, 2, 3)] for name in species}, 0
    for until, gone, into in [*splits, (math.inf, None, None)]:
        for own in lineages.values():
            time = now
            while len(own) > 1 and (time := time + rng.expovariate(math.comb(len(own), 2))) < until:
                rng.shuffle(own)
                own.append(f"({own.pop()},{own.pop()})")
        if gone:
            lineages[into] += lineages.pop(gone)
        now = until
    return lineages["Island"][0] + ";"


def genome():
    """Return the lines of the trees, and those of their positions."""
    rng, trees, positions = random.Random(1), [], ["chromosome\tstart\tend"]
    for name, count in CHROMOSOMES.items():
        for start in range(0, count * WINDOW, WINDOW):
            introgressed, blank = (
                own == name and low <= start < high for own, low, high in (INTROGRESSED, NO_TREE)
            )
            splits = (
                [(0.2, "Coast", "Forest"), (4, "Forest", "Island"), *SPLITS[2:]] if introgressed else SPLITS
            )
            trees.append("NA" if blank else coalesced(rng, splits))
            positions.append(f"{name}\t{start + 1}\t{start + WINDOW}")
    return trees, positions


def segment(name):
    """Return a segment's tree. Each has the same strains in each group, with noise in its lengths."""
    noise = random.Random(name)

    def clade(parts, stem, seed):
        rng, parts = random.Random(seed), list(parts)
        while len(parts) > 1:
            rng.shuffle(parts)
            pair = (
                f"{parts.pop()}:{stem * rng.uniform(0.3, 1.7) * noise.uniform(0.7, 1.3):.5f}" for _ in "ab"
            )
            parts.append(f"({','.join(pair)})")
        return parts[0]

    lineages = [[] for _ in range(LINEAGES)]
    for group in range(GROUPS * LINEAGES):
        strains = [f"strain_{group * STRAINS + n + 1:03d}" for n in range(STRAINS)]
        lineages[REASSORTED[name].get(group, group // GROUPS)].append(clade(strains, 0.001, group))
    return clade([clade(own, 0.004, at) for at, own in enumerate(lineages)], 0.02, 0) + ";\n"


def main():
    SEGMENTS.mkdir(exist_ok=True)
    for name in REASSORTED:
        (SEGMENTS / f"made-up-{name}.nwk").write_text(segment(name))

    GENOME.mkdir(exist_ok=True)
    names = "made-up-species.nwk", "made-up-windows.nwk", "positions.tsv"
    for name, lines in zip(names, ([SPECIES_TREE], *genome()), strict=True):
        (GENOME / name).write_text("\n".join(lines) + "\n")

    rng, orders, lines = random.Random(1), [], ["taxon,order"]
    for order in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[:ORDERS]:
        genera = [[f"Genus{order}{g}_sp{n + 1}" for n in range(rng.randint(3, 14))] for g in "123"]
        lines += [f"{taxon},Order {order}" for genus in genera for taxon in genus]
        orders.append(joined(rng, [joined(rng, genus) for genus in genera]))
    first = from_nested(joined(rng, orders))
    FOLDER.mkdir(exist_ok=True)
    for name, tree in {"nuclear": first, "plastid": regrafted(rng, first, SWAPS)}.items():
        (FOLDER / f"made-up-{name}.nwk").write_text(to_newick(with_supports(rng, tree)))
    (FOLDER / "orders.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
