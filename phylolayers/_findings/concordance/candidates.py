"""From one gene's split to splits of all the reference's taxa, made of groups of the reference."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._tree import Tree
from .shortlists import Split
from .splits import Packed


class Candidate(NamedTuple):
    sides: tuple[int, ...]  # of the frame; together they are the side of the split with fewer groups
    nodes: tuple[int, ...]  # the side without the root


class Completer:
    def __init__(self, tree: Tree, before: Packed) -> None:
        """`before` has, for each gene, how many of the first 0, 1, 2, ... taxa it has."""
        self.children, self.before = tree.children, before
        self.start, self.stop = (ends.tolist() for ends in tree.spans)

    def candidates(self, split: Split) -> Iterator[Candidate]:
        """Yield the split with the largest groups, and with the smallest that hold the gene's own taxa."""
        before = self.before[split.gene]
        groups = self._groups(split)
        taxa = [sum(self._present(before, node) for node in groups[side]) for side in (0, 1)]
        above = None
        if outside := int(before[-1]) - sum(taxa):
            above = 0 if before[self.start[split.top]] else len(split.left) % 2
            taxa[above] += outside
        simpler = min((0, 1), key=lambda side: (len(groups[side]) + (above == side), taxa[side]))
        nodes = tuple(sorted(groups[simpler]))
        if above == simpler:
            yield Candidate(
                (*nodes, split.top + len(self.start)), tuple(sorted(groups[1 - simpler] + groups[None]))
            )
            return
        yield Candidate(nodes, nodes)
        if (
            before[-1] < self.stop[0]
            and (tight := tuple(self._tight(before, node) for node in nodes)) != nodes
        ):
            yield Candidate(tight, tight)

    def _groups(self, split: Split) -> dict[int | None, list[int]]:
        """Return the largest clades below the top that lie on side 0, on side 1, or in neither."""
        groups: dict[int | None, list[int]] = {0: [], 1: [], None: []}
        before, waiting = self.before[split.gene], [split.top]
        while waiting:
            for child in self.children[waiting.pop()]:
                cut = bisect_left(split.left, self.start[child])
                if cut < len(split.right) and split.right[cut] < self.stop[child]:
                    waiting.append(child)
                else:
                    groups[cut % 2 if self._present(before, child) else None].append(child)
        return groups

    def _tight(self, before: np.ndarray, node: int) -> int:
        while len(own := [child for child in self.children[node] if self._present(before, child)]) == 1:
            node = own[0]
        return node

    def _present(self, before: np.ndarray, node: int) -> int:
        return int(before.item(self.stop[node]) - before.item(self.start[node]))
