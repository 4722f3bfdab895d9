"""A proven lower bound on a glass's energy."""

from heapq import heapify, heappop, heappush

import numpy as np

from ..._solvers.budget import Budget
from ..._trees.tree import Ints
from .spins import Glass, kernel

_WIDEST = 14  # spins in one table
_MOST_PAIRS = 6_000

# Some spins in rising order, and an energy with one axis for each.
_Table = tuple[tuple[int, ...], Ints]


def least_energy(glass: Glass, budget: Budget) -> int:
    """Eliminate one spin after another, which is exact until a table grows too wide and is cut in parts.

    These are the mini-buckets of Dechter and Rish (2003).
    """
    core = kernel(glass)
    least, small = glass.energy(core.opposite), core.glass
    plain = least + int(np.minimum(small.weight, 0).sum())
    if len(small.weight) > _MOST_PAIRS:
        return plain
    tables: list[dict[int, _Table]] = [{} for _ in range(small.spins)]  # by spin, then by serial number
    pairs = np.stack([small.one, small.other, small.weight]).T.tolist()
    for serial, (one, other, weight) in enumerate(pairs):
        tables[one][serial] = tables[other][serial] = (one, other), np.array([[0, weight], [weight, 0]])

    def width(spin: int) -> int:
        return len({near for spins, _ in tables[spin].values() for near in spins})

    serial = len(small.weight)
    queue = [(width(spin), spin) for spin in range(small.spins)]
    heapify(queue)
    while queue:
        if budget.spent():
            return plain
        queued, spin = heappop(queue)
        if queued != width(spin):
            continue
        bucket = dict(tables[spin])
        neighbours = {near for spins, _ in bucket.values() for near in spins} - {spin}
        for number, (spins, _) in bucket.items():
            for near in spins:
                del tables[near][number]
        for part in _parts(list(bucket.values())):
            spins, energy = _without(spin, part)
            serial += 1
            for near in spins:
                tables[near][serial] = spins, energy
            least += 0 if spins else int(energy)
        for near in sorted(neighbours):
            heappush(queue, (width(near), near))
    return least


def _parts(bucket: list[_Table]) -> list[list[_Table]]:
    """Group tables so that no group is too wide, and those that matter most are together."""
    parts: list[tuple[set[int], list[_Table]]] = []
    for table in sorted(bucket, key=lambda table: -np.ptp(table[1])):
        for spins, part in parts:
            if len(spins.union(table[0])) <= _WIDEST:
                spins.update(table[0])
                part.append(table)
                break
        else:
            parts.append((set(table[0]), [table]))
    return [part for _, part in parts]


def _without(spin: int, tables: list[_Table]) -> _Table:
    """Add the tables up, and keep the better state of one spin."""
    axes = sorted({near for spins, _ in tables for near in spins})
    total = np.zeros((2,) * len(axes), dtype=np.int64)
    for spins, energy in tables:
        total += energy.reshape([2 if axis in spins else 1 for axis in axes])
    return tuple(axis for axis in axes if axis != spin), total.min(axis=axes.index(spin))
