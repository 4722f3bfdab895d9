"""Two forms of a tree of numbered leaves that are cheap to edit, as a `Nest` is not."""

import numpy as np

from .._trees.tree import Ints
from .pairs import Nest, Spans

Clade = list["Clade | int"]  # its children; a leaf is its number
NOWHERE = -1


def flattened(root: Clade) -> tuple[Spans, Ints]:
    """Return the interval of each clade, and the leaves in their order."""
    items: list[int] = []
    start, stop = [], []
    unfinished = [(0, iter(root))]  # where a clade starts, and its children that are still to come
    while unfinished:
        for child in unfinished[-1][1]:
            if isinstance(child, list):
                unfinished.append((len(items), iter(child)))
                break
            items.append(child)
        else:
            start.append(unfinished.pop()[0])
            stop.append(len(items))
    return (np.array(start), np.array(stop)), np.array(items)


class Shrinking:
    """A tree that loses leaves, and with them the forks that are left with one child."""

    def __init__(self, tree: Nest, items: Ints, total: int) -> None:
        self.above: list[int] = tree.parent.tolist()
        self.degree: list[int] = np.bincount(tree.parent[1:], minlength=len(tree.parent)).tolist()
        parent = np.full(total, NOWHERE)
        parent[items] = tree.parent[tree.leaves]
        self.parent: list[int] = parent.tolist()  # by item
        self.leaves_at: dict[int, dict[int, None]] = {}
        for item in items.tolist():
            self.leaves_at.setdefault(self.parent[item], {})[item] = None
        self.count = tree.count

    def merge(self, stays: int, goes: int) -> None:
        fork = self.parent[goes]
        if fork == NOWHERE:
            return
        del self.leaves_at[fork][goes]
        self.count -= 1
        self.degree[fork] -= 1
        if self.degree[fork] == 1:
            del self.leaves_at[fork]
            self.parent[stays] = self.above[fork]
            self.leaves_at.setdefault(self.above[fork], {})[stays] = None
