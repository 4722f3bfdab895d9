"""From one gene's split to splits of all the reference's taxa, made of groups of the reference."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._trees.tree import Tree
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
        outside = int(before[-1]) - self._present(before, split.top)
        above = None if not outside else 0 if before[self.start[split.top]] else len(split.left) % 2
        # The side of fewer groups, or else of fewer taxa.
        size = [len(groups[side]) + (above == side) for side in (0, 1)]
        if size[0] == size[1]:
            size = [
                sum(self._present(before, node) for node in groups[side]) + outside * (above == side)
                for side in (0, 1)
            ]
        for side in (side for side in (0, 1) if size[side] == min(size)):
            nodes = tuple(sorted(groups[side]))
            if above == side:
                rest = tuple(sorted(groups[1 - side] + groups[None]))
                yield Candidate((*nodes, split.top + len(self.start)), rest)
                continue
            yield Candidate(nodes, nodes)
            if before[-1] < self.stop[0]:
                tight = tuple(self._tight(before, node) for node in nodes)
                yield Candidate(tight, tight)

    def _groups(self, split: Split) -> dict[int | None, list[int]]:
        """Return the largest clades below the top that lie on side 0, on side 1, or in neither."""
        groups: dict[int | None, list[int]] = {0: [], 1: [], None: []}
        (_, top, left, right), has = split, self.before[split.gene].item
        waiting = [top]
        while waiting:
            for child in self.children[waiting.pop()]:
                start, stop = self.start[child], self.stop[child]
                cut = bisect_left(left, start)
                if cut < len(right) and right[cut] < stop:
                    waiting.append(child)
                else:
                    groups[cut % 2 if has(stop) > has(start) else None].append(child)
        return groups

    def _tight(self, before: np.ndarray, node: int) -> int:
        while len(own := [child for child in self.children[node] if self._present(before, child)]) == 1:
            node = own[0]
        return node

    def _present(self, before: np.ndarray, node: int) -> int:
        return int(before.item(self.stop[node]) - before.item(self.start[node]))
