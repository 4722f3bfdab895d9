"""Short names for branches and rivals, made from the reference's groups."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

import numpy as np

from ..._trees.tree import Bools, Ints, Tree
from .rivals import UnnamedRival
from .values import FEW_GENES

_MOST_GROUPS = 3  # that a name spells out
Group = tuple[int, int, int]  # its number of taxa, and the ranks of its first and last in the alphabet


class BranchNamer:
    def __init__(self, tree: Tree, has: Bools, species: Mapping[int, str] = {}) -> None:
        """`species` names the forks that hold individuals, which count as one taxon where they are whole."""
        self.tree, self.species, self.alphabet = tree, species, sorted({*tree.taxa, *species.values()})
        rank = {taxon: at for at, taxon in enumerate(self.alphabet)}
        self.rank = np.array([rank[taxon] for taxon in tree.taxa])
        self.end: list[int] = tree.end.tolist()
        self.taxa_of = None if species or has.all() else np.ascontiguousarray(has.T)
        self.whole: list[Group] = [
            (0, len(rank), -1) if t is None else (1, rank[t], rank[t]) for t in tree.taxon
        ]
        for node in range(len(self.whole) - 1, 0, -1):
            if node in species:
                self.whole[node] = 1, rank[species[node]], rank[species[node]]
            own, above = self.whole[node], self.whole[tree.parent[node]]
            self.whole[tree.parent[node]] = own[0] + above[0], min(own[1], above[1]), max(own[2], above[2])
        # Many branches share a rival. Its nodes can be as many as the taxa, so they are known by identity.
        self._named: dict[tuple[int, bytes], str] = {}
        self._hulls: dict[int, tuple[Sequence[int], int, list[int]]] = {}

    def branch(self, node: int) -> str:
        """Name a branch by the groups that it joins."""
        if node in self.species:
            return self.species[node]
        return self._joined([self.whole[child] for child in self.tree.children[node]])

    def rivals(self, node: int, found: Sequence[UnnamedRival]) -> list[tuple[str, UnnamedRival]]:
        """Name a branch's rivals unlike it and each other, without one that only repeats a commoner one."""
        named: list[tuple[str, UnnamedRival]] = []
        seen: dict[str, list[tuple[Sequence[int], Ints | None]]] = {self.branch(node): [([node], None)]}
        for own in found:
            name = self._rival(own.nodes, own.genes)
            if namesakes := seen.setdefault(name, []):
                taxa, others = self._taxa(own.nodes, own.genes), [self._taxa(*each) for each in namesakes]
                if any(np.array_equal(taxa, other) for other in others):
                    continue
                # A taxon of its own, or else the one that fewest of the others have.
                first = np.lexsort((self.rank, np.sum(others, axis=0), ~taxa))[0]
                name += f", including {self.tree.taxa[first]}"
            namesakes.append((own.nodes, own.genes))
            named.append((name, own))
        return named

    def _taxa(self, nodes: Sequence[int], genes: Ints | None) -> Bools:
        inside, (start, stop) = np.zeros(len(self.rank), dtype=bool), self.tree.spans
        for node in nodes:
            inside[start[node] : stop[node]] = True
        shown = None if genes is None else self._shown(genes)
        return inside if shown is None else inside & shown

    def _shown(self, genes: Ints) -> Bools | None:
        """Say which taxa any of the genes has, unless that is all. Mostly, a few genes show that it is."""
        if self.taxa_of is None or self.taxa_of[genes[:FEW_GENES]].any(axis=0).all():
            return None
        return np.asarray(self.taxa_of[genes].any(axis=0))

    def _rival(self, nodes: Sequence[int], genes: Ints) -> str:
        """Name a union of clades by those of its taxa that any of the genes has."""
        key = id(nodes), b"" if self.taxa_of is None else genes.tobytes()
        if key not in self._named:
            _, hull, rest = self._hulls.get(id(nodes)) or self._hulls.setdefault(
                id(nodes), (nodes, *self._hull(nodes))
            )
            shown = self._shown(genes)
            inside = self._groups(nodes, shown)
            name = self._joined(inside)
            if len(inside) > _MOST_GROUPS and 0 < len(without := self._groups(rest, shown)) < _MOST_GROUPS:
                name = f"{self._joined(self._groups([hull], shown))} without {self._joined(without)}"
            self._named[key] = name
        return self._named[key]

    def _hull(self, nodes: Sequence[int]) -> tuple[int, list[int]]:
        """Return the smallest clade around the nodes, and the largest clades in it that hold none of them."""
        hull = self.tree.meeting(nodes)
        rest, node = [], hull + 1
        while len(nodes) > _MOST_GROUPS and node < self.end[hull]:
            at, end = bisect_left(nodes, node), self.end[node]
            if at == len(nodes) or nodes[at] >= end:
                rest.append(node)
            node = node + 1 if at < len(nodes) and node < nodes[at] < end else end
        return hull, rest

    def _groups(self, nodes: Sequence[int], shown: Bools | None) -> list[Group]:
        """Describe these rising clades on the taxa shown, without any that is left empty."""
        if shown is None or not nodes:
            return [self.whole[node] for node in nodes]
        ends = np.column_stack([own[list(nodes)] for own in self.tree.spans]).ravel()
        shown, rank = np.append(shown, False), np.append(self.rank, 0)
        size = np.add.reduceat(shown, ends, dtype=np.int64)[::2]
        first = np.minimum.reduceat(np.where(shown, rank, len(rank)), ends)[::2]
        last = np.maximum.reduceat(rank * shown, ends)[::2]
        return list(zip(*(own[size > 0].tolist() for own in (size, first, last)), strict=True))

    def _joined(self, groups: Sequence[Group]) -> str:
        groups = sorted(groups)
        if len(groups) <= _MOST_GROUPS:
            return " + ".join(map(self._group, groups))
        kept = _MOST_GROUPS - 1
        return " + ".join(
            [*map(self._group, groups[:kept]), f"{sum(g[0] for g in groups[kept:]):,} more taxa"]
        )

    def _group(self, group: Group) -> str:
        size, first, last = group
        if size > 2:
            return f"({self.alphabet[first]} and {size - 1:,} more)"
        return self.alphabet[first] if size == 1 else f"({self.alphabet[first]}, {self.alphabet[last]})"
