"""Gene families, whose tips are named by their species: roots, duplications and single-copy pieces.

A fork is a duplication if its children share a species. Roots follow ASTRAL-Pro's score (Zhang et al., Mol.
Biol. Evol. 37, 2020), and pieces follow DISCO (Willson et al., Syst. Biol. 71, 2022). No species tree plays a
part, or it would confirm itself.
"""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple
from zlib import crc32

import numpy as np

from .._trees.tree import Bools, Tree

_PRIME = 2**61 - 1


class _Side(NamedTuple):
    """What lies on one side of a branch."""

    species: int  # as bits
    cost: int
    key: int  # of its names and its shape. It settles ties, so that how the file wrote the tree settles none
    duplicated: bool = False


def _joined(sides: Sequence[_Side]) -> _Side:
    """A duplication costs 1, and 1 more for each child that lacks some of its species."""
    if len(sides) == 1:
        return sides[0]._replace(duplicated=False)
    species = shared = cost = key = 0
    for own, own_cost, own_key, _ in sides:
        shared |= species & own
        species, cost, key = species | own, cost + own_cost, key + own_key
    if shared:
        cost += 1 + sum(side.species != species for side in sides)
    return _Side(species, cost, (key * key * key + 1) % _PRIME, shared > 0)


class Family:
    """Its nodes are the tree's, and one more for a root that is new.

    Of roots that cost the same, the one that comes closest to setting the `outgroup` apart is taken.
    """

    def __init__(self, tree: Tree, keeps_root: bool, outgroup: Container[str] = ()) -> None:
        self.tree, self.names = tree, sorted(set(tree.taxa))
        self.children: list[list[int]] = [[] for _ in tree.parent]
        for node in range(1, len(tree.parent)):
            self.children[tree.parent[node]].append(node)
        leaves = {
            name: _Side(1 << at, 0, crc32(name.encode(errors="replace")))
            for at, name in enumerate(self.names)
        }
        self.sides = [leaves.get(taxon or "", _Side(0, 0, 0)) for taxon in tree.taxon]
        for node in reversed(range(len(self.sides))):
            if below := self.children[node]:
                self.sides[node] = _joined([self.sides[child] for child in below])
        self.top = 0
        self.branch = list(range(len(self.sides)))  # above each node, as a node of the tree
        apart = sum(side.species for name, side in leaves.items() if name in outgroup)
        self.rooted_above = 0 if keeps_root else self._reroot(apart)

    def _reroot(self, outgroup: int) -> int:
        """Move the root to the branch where the family costs least, and return the node below that."""
        sides, children, parent = self.sides, self.children, self.tree.parent
        above: dict[int, _Side] = {}
        for node, below in enumerate(children):
            for child in below:
                rest = [sides[own] for own in below if own != child]
                if rest := [*rest, above[node]] if node in above else rest:
                    above[child] = _joined(rest)
        if not above:
            return 0
        roots = {node: _joined([sides[node], rest]) for node, rest in above.items()}

        def rank(node: int) -> tuple[int, int, int]:
            misfit = (
                min((own.species ^ outgroup).bit_count() for own in (sides[node], above[node]))
                if outgroup
                else 0
            )
            return roots[node].cost, misfit, roots[node].key

        best = min(roots, key=rank)
        self.top = len(sides)
        sides.append(roots[best])
        children.append([best])
        self.branch.append(0)
        # The branches from there up to the old root turn round.
        node, last = best, self.top
        while node in above:
            fork = parent[node]
            children[fork].remove(node)
            children[last].append(fork)
            sides[fork], self.branch[fork] = above[node], node
            node = last = fork
        return best

    def duplications(self) -> Iterator[list[list[str]]]:
        """Yield the species of the children of each duplication."""
        for node, side in enumerate(self.sides):
            if side.duplicated:
                yield [self._named(self.sides[child].species) for child in self.children[node]]

    def _named(self, species: int) -> list[str]:
        return [name for name, bit in zip(self.names, reversed(f"{species:b}"), strict=False) if bit == "1"]

    def pieces(self, weak: Bools, fewest: int) -> Iterator[tuple[Tree, Bools]]:
        """Cut off the child with fewer species at each duplication. Yield the pieces and their weak branches.

        What stays with the root comes first. The others need the `fewest` species.
        """
        sides, taxon, tops = self.sides, (*self.tree.taxon, None), [self.top]
        for top in tops:
            nodes: list[int] = []
            parent: list[int] = []
            waiting = [(top, -1)]
            while waiting:
                node, above = waiting.pop()
                below = self.children[node]
                if sides[node].duplicated:
                    below, held = [], 0
                    for child in sorted(self.children[node], key=self._rank):
                        if not held & sides[child].species:
                            held |= sides[child].species
                            below.append(child)
                        elif sides[child].species.bit_count() >= fewest:
                            tops.append(child)
                waiting += [(child, len(nodes)) for child in below]
                nodes.append(node)
                parent.append(above)
            piece = Tree.bare(parent, [taxon[node] for node in nodes])
            if top == self.top or len(piece.taxa) >= fewest:
                yield piece, weak[np.array([self.branch[node] for node in nodes])]

    def _rank(self, node: int) -> tuple[int, int]:
        return -self.sides[node].species.bit_count(), self.sides[node].key
