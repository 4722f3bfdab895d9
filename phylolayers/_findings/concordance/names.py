"""Short names for branches and rivals, made from the reference's groups."""

from collections.abc import Sequence

import numpy as np

from ..._clades.pairs import running
from ..._tree import Bools, Ints, Tree

_MOST_GROUPS = 3  # that a name spells out


class Namer:
    def __init__(self, tree: Tree) -> None:
        self.tree, self.alphabet = tree, sorted(tree.taxa)
        rank = {taxon: at for at, taxon in enumerate(self.alphabet)}
        self.rank = np.array([rank[taxon] for taxon in tree.taxa])

    def branch(self, node: int) -> str:
        """Name a branch by the groups that it joins."""
        start, stop = self.tree.spans
        return self._joined([self.rank[start[child] : stop[child]] for child in self.tree.children[node]])

    def rival(self, nodes: Sequence[int], has: Bools, genes: Ints) -> str:
        """Name a union of clades by those of its taxa that any of the genes has."""
        tree, (start, stop) = self.tree, self.tree.spans
        hull = nodes[0]
        while tree.end[hull] <= nodes[-1]:
            hull = tree.parent[hull]
        # One gene mostly has nearly all, so only the rest are looked for in the others.
        shown = has[:, genes[0]].copy()
        rest = np.flatnonzero(~shown[start[hull] : stop[hull]]) + start[hull]
        shown[rest] = has[np.ix_(rest, genes)].any(axis=1)

        def groups(some: Sequence[int]) -> list[Ints]:
            own = (self.rank[start[node] : stop[node]][shown[start[node] : stop[node]]] for node in some)
            return [group for group in own if len(group)]

        inside = groups(nodes)
        if len(inside) > _MOST_GROUPS and 0 < len(without := groups(self._rest(hull, nodes))) < _MOST_GROUPS:
            return f"{self._joined(groups([hull]))} without {self._joined(without)}"
        return self._joined(inside)

    def _rest(self, hull: int, nodes: Sequence[int]) -> list[int]:
        """Return the largest clades below `hull` that hold none of the nodes."""
        tree = self.tree
        marks = running(np.bincount(np.array(nodes) - hull, minlength=tree.end[hull] - hull))
        rest, node = [], hull + 1
        while node < tree.end[hull]:
            holds = marks[tree.end[node] - hull] > marks[node - hull]
            if not holds:
                rest.append(node)
            node = node + 1 if holds and node not in nodes else int(tree.end[node])
        return rest

    def _joined(self, groups: Sequence[Ints]) -> str:
        ends = sorted((len(group), int(group.min()), int(group.max())) for group in groups)
        names = [self._group(*own) for own in ends]
        if len(names) > _MOST_GROUPS:
            kept = _MOST_GROUPS - 1
            names[kept:] = [f"{sum(size for size, _, _ in ends[kept:]):,} more taxa"]
        return " + ".join(names)

    def _group(self, size: int, first: int, last: int) -> str:
        if size > 2:
            return f"({self.alphabet[first]} and {size - 1:,} more)"
        return self.alphabet[first] if size == 1 else f"({self.alphabet[first]}, {self.alphabet[last]})"
