"""One split against every branch of one tree: the best branch against it, and the taxa that break it."""

from collections import defaultdict
from collections.abc import Collection, Container
from typing import NamedTuple

import numpy as np

from ..._clades.pairs import running
from ..._trees.tree import Bools, Floats, Ints, Tree
from ..parts import meeting
from .values import Judged, JudgedSplit


class Breach(NamedTuple):
    """The fewest taxa without which one branch of a tree would set a group apart."""

    strays: tuple[str, ...]  # of the group, which lie elsewhere
    intruders: tuple[str, ...]


class Cut:
    """How each branch of a tree divides a group and the rest, on the taxa `within`, or on all the tree's."""

    def __init__(self, tree: Tree, group: Collection[str], within: Container[str] | None = None) -> None:
        self.tree, members = tree, set(group)
        self.counts = np.array([within is None or taxon in within for taxon in tree.taxa])
        self.member = self.counts & np.array([taxon in members for taxon in tree.taxa])
        self.inside, self.outside = self._below(self.member), self._below(self.counts & ~self.member)

    def _below(self, taxa: Bools) -> Ints:
        before, (start, stop) = running(taxa), self.tree.spans
        below: Ints = before[stop] - before[start]
        return below

    def _clade(self, node: int) -> Bools:
        places, (start, stop) = np.arange(len(self.member)), self.tree.spans
        clade: Bools = (start[node] <= places) & (places < stop[node])
        return clade

    def _named(self, taxa: Bools) -> tuple[str, ...]:
        return tuple(sorted(self.tree.taxa[at] for at in np.flatnonzero(taxa & self.counts).tolist()))

    def strongest(self) -> int | None:
        """Return the best supported node that contradicts the split, and among equals the most like it."""
        inside, outside = self.inside, self.outside
        nodes = np.flatnonzero((inside > 0) & (inside < inside[0]) & (outside > 0) & (outside < outside[0]))
        apart = inside[0] - inside[nodes] + outside[nodes]
        apart = np.minimum(apart, inside[0] + outside[0] - apart)
        return int(nodes[np.lexsort((apart, -supports_of(self.tree)[nodes]))[0]]) if len(nodes) else None

    def sides(self, node: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return self._named(self._clade(node)), self._named(~self._clade(node))

    def breach(self) -> Breach:
        inside, outside = self.inside, self.outside
        # A branch's other side may be the one that is like the group. Strays are the plainer story.
        strays, intruders = np.append(inside[0] - inside, inside), np.append(outside, outside[0] - outside)
        turned, node = divmod(int(np.lexsort((intruders, strays + intruders))[0]), len(inside))
        clade = self._clade(node) ^ bool(turned)
        return Breach(self._named(self.member & ~clade), self._named(~self.member & clade))


class RivalSplit(NamedTuple):
    """A group that contradicts a branch, and the analyses in which it is the best supported such group."""

    taxa: tuple[str, ...]
    columns: tuple[int, ...]


def rivals_of(found: Judged, branch: JudgedSplit) -> list[RivalSplit]:
    """Return them with the best supported first, and among equals the commonest."""
    tree, columns = found.reference, defaultdict(list)

    def reach(taxa: tuple[str, ...]) -> tuple[int, int]:
        """Of a split's two sides, the one that lies lower in the reference is taken for the clade."""
        return -int(meeting(tree, [tree.leaf_of[taxon] for taxon in taxa]) > 0), len(taxa)

    for column, (analysis, said) in enumerate(zip(found.analyses, branch.opinions, strict=True)):
        if said.contradicts:
            cut = Cut(analysis.tree, tree.clade(branch.node), tree.leaf_of)
            columns[min(cut.sides(cut.strongest() or 0), key=reach)].append(column)
    rivals = [RivalSplit(taxa, tuple(own)) for taxa, own in columns.items()]
    return sorted(rivals, key=lambda own: (-opposition(branch, own), -len(own.columns)))


def opposition(branch: JudgedSplit, rival: RivalSplit) -> float:
    return max(branch.opinions[column].opposition for column in rival.columns)


def supports_of(tree: Tree) -> Floats:
    """Return the tree's supports, with -inf where it has none."""
    return np.nan_to_num(np.array(tree.support, dtype=np.float64), nan=-np.inf)
