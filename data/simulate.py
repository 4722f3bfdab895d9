"""Make the trees and the table in `large/`. From the top of the project: `python -m data.simulate`."""

import random
from dataclasses import replace
from pathlib import Path

from phylolayers._reading.writing import to_newick
from tests.trees import from_nested, regrafted

FOLDER = Path(__file__).parent / "large"
ORDERS, SWAPS = 24, 36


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


def main():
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
