"""Contract what all the trees share, so that the search sees only their differences."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._trees.tree import Bools, Ints
from ..untangle.shape import Shape


@dataclass(frozen=True)
class Contracted:
    """Trees whose leaves are groups of taxa, each named by its first taxon."""

    shapes: dict[int, Shape]  # by index of the tree; absent where nothing is left of it
    members: list[list[int]]  # by taxon: its group, in an order that suits every tree

    @property
    def weight(self) -> Ints:
        return np.array([len(group) for group in self.members], dtype=np.int64)


def contract(shapes: Sequence[Shape], listed: Bools) -> Contracted:
    """Drop the taxa of one tree alone, and merge those that have the same parent in every tree.

    Neither can cost a row. Taxa `listed` in the user's order are left as they are.
    """
    uses = np.bincount(np.concatenate([shape.taxa for shape in shapes]), minlength=len(listed))
    kept = (uses > 1) | listed
    trees = {i: _Pruned(shape, kept) for i, shape in enumerate(shapes) if kept[shape.taxa].any()}
    members = [[taxon] for taxon in range(len(listed))]
    with_parents: dict[tuple[int, ...], int] = {}
    for taxon in np.flatnonzero(kept & ~listed).tolist():
        while True:
            parents = tuple([tree.parent[tree.leaf[taxon]] for tree in trees.values()])
            sibling = with_parents.pop(parents, None)
            if sibling is None:
                with_parents[parents] = taxon
                break
            if len(members[sibling]) > len(members[taxon]):
                taxon, sibling = sibling, taxon
            members[taxon] += members[sibling]
            members[sibling] = []
            for tree in trees.values():
                tree.merge(taxon, sibling)
    return Contracted({index: tree.shape() for index, tree in trees.items()}, members)


class _Pruned:
    """A tree that loses leaves, and with them the forks that are left with one child."""

    _TOP, _ABSENT = -2, -1

    def __init__(self, shape: Shape, kept: Bools) -> None:
        count = shape.total(kept[shape.taxa])
        alive = count > 0
        degree = np.bincount(shape.parent[1:][alive[1:]], minlength=len(count))
        alive &= degree != 1
        parent: list[int] = [self._TOP, *shape.parent[1:].tolist()]
        for node in np.flatnonzero(~alive[shape.parent[1:]]).tolist():
            parent[node + 1] = parent[parent[node + 1]]
        leaf = np.full(len(kept), self._ABSENT)
        leaf[shape.taxa] = shape.leaves
        self.leaf: list[int] = leaf.tolist()
        self.parent = [*parent, self._ABSENT]  # the last entry is the parent of an absent leaf
        self.alive: list[bool] = alive.tolist()
        self.degree: list[int] = degree.tolist()

    def merge(self, taxon: int, sibling: int) -> None:
        leaf = self.leaf[taxon]
        if leaf == self._ABSENT:
            return
        fork = self.parent[leaf]
        self.alive[self.leaf[sibling]] = False
        self.degree[fork] -= 1
        if self.degree[fork] == 1:
            self.alive[fork] = False
            self.parent[leaf] = self.parent[fork]

    def shape(self) -> Shape:
        children: list[list[int]] = [[] for _ in range(len(self.parent) + 1)]
        for node in np.flatnonzero(self.alive).tolist():
            children[self.parent[node]].append(node)
        taxon = [0] * len(self.parent)
        for number, leaf in enumerate(self.leaf):
            taxon[leaf] = number
        return Shape.grown(children[self._TOP][0], children, taxon)
