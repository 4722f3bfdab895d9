"""Layers from the heights of clades, taken over all trees together."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .._clades.clades import clade_keys
from .._trees.tree import Ints, Tree
from .matching import matching_forks


def joint_heights(trees: Sequence[Tree], keys: Sequence[Ints] | None = None) -> list[Ints]:
    """Return each node's layer. Leaves are on 0, and a clade is on the same layer in every tree that has it.

    With the `keys` of `match_keys`, matching forks share a layer too, unless that would make a cycle.
    """
    hashes = [clade_keys(tree) for tree in trees]
    # Where matches compete the first wins, so the trees go by their clades and not by the files' order.
    order = sorted(range(len(trees)), key=hashes.__getitem__)
    ids: dict[int, int] = {}
    for index in order:
        for key in hashes[index]:
            ids.setdefault(key, len(ids))
    clade_of = [np.array([ids[key] for key in own]) for own in hashes]
    above: list[list[int]] = [[] for _ in ids]
    size = np.zeros(len(ids), dtype=np.int64)
    for tree, clades in zip(trees, clade_of, strict=True):
        size[clades] = tree.spans[1] - tree.spans[0]
        for child, parent in zip(clades[1:].tolist(), clades[list(tree.parent[1:])].tolist(), strict=True):
            above[child].append(parent)
    group = list(range(len(ids))) if keys is None else _groups(trees, keys, clade_of, order, len(ids))
    height = np.array(_heights(above, group, size.tolist()))
    return [height[clades] for clades in clade_of]


def _groups(
    trees: Sequence[Tree], keys: Sequence[Ints], clade_of: list[Ints], order: list[int], count: int
) -> list[int]:
    """Join matching clades into groups that hold at most one fork of each tree."""
    held = np.zeros(count, dtype=np.int64)
    for index, clades in enumerate(clade_of):
        held[clades] |= 1 << index
    holders = held.tolist()
    leader = list(range(count))

    def find(clade: int) -> int:
        while leader[clade] != clade:
            clade = leader[clade]
        return clade

    for a, b in combinations(order, 2):
        forks_a, forks_b = matching_forks(trees, keys, a, b)
        for one, other in zip(clade_of[a][forks_a].tolist(), clade_of[b][forks_b].tolist(), strict=True):
            one, other = find(one), find(other)
            if not holders[one] & holders[other]:
                leader[other] = one
                holders[one] |= holders[other]
    return [find(clade) for clade in range(count)]


def _heights(above: list[list[int]], group: list[int], size: list[int]) -> list[int]:
    """Place each clade just above all that it holds; a group waits for its last member."""
    height = [0] * len(above)
    waiting = [0] * len(above)
    for parents in above:
        for parent in parents:
            waiting[parent] += 1
    absent = np.bincount(group, minlength=len(above)).tolist()
    ready: dict[int, list[int]] = defaultdict(list)
    complete: list[int] = []
    incomplete: list[tuple[int, int]] = []

    def arrive(clade: int) -> None:
        own = group[clade]
        ready[own].append(clade)
        absent[own] -= 1
        if absent[own]:
            heapq.heappush(incomplete, (size[clade], own))
        else:
            complete.append(own)

    for clade in [clade for clade, count in enumerate(waiting) if count == 0]:
        arrive(clade)
    while complete or incomplete:
        # With no complete group left, groups wait for each other: the smallest goes ahead in part.
        members = ready.pop(complete.pop() if complete else heapq.heappop(incomplete)[1], [])
        level = max((height[clade] for clade in members), default=0)
        for clade in members:
            height[clade] = level
            for parent in above[clade]:
                height[parent] = max(height[parent], level + 1)
                waiting[parent] -= 1
                if waiting[parent] == 0:
                    arrive(parent)
    return height
