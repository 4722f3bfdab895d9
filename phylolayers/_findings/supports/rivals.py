"""One split against every branch of one tree: the best branch against it, and the taxa that break it."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..._clades.pairs import running
from ..._system.progress import tell
from ..._trees.tree import Bools, Floats, Ints, Tree
from .values import Judged, JudgedSplit


class Breach(NamedTuple):
    """The fewest taxa without which one branch of a tree would set a group apart."""

    strays: tuple[str, ...]  # of the group, which lie elsewhere
    intruders: tuple[str, ...]


class Cut:
    """How each branch of a tree divides a group and the rest, on the taxa that count: by default, all."""

    def __init__(self, tree: Tree, group: Collection[str] | Bools, counts: Bools | None = None) -> None:
        if not isinstance(group, np.ndarray):
            group = np.fromiter(map(set(group).__contains__, tree.taxa), np.bool_, len(tree.taxa))
        self.tree, self.member = tree, group
        self.counts = np.ones_like(group) if counts is None else counts
        self.inside, self.outside = self._below(group), self._below(self.counts & ~group)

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

    def strongest(self, support: Floats) -> int | None:
        """Return the best supported node that contradicts the split, and among equals the most like it."""
        inside, outside = self.inside, self.outside
        nodes = np.flatnonzero((inside > 0) & (inside < inside[0]) & (outside > 0) & (outside < outside[0]))
        apart = inside[0] - inside[nodes] + outside[nodes]
        apart = np.minimum(apart, inside[0] + outside[0] - apart)
        return int(nodes[np.lexsort((apart, -support[nodes]))[0]]) if len(nodes) else None

    def sides(self, node: int) -> tuple[Bools, Bools]:
        clade = self._clade(node)
        return clade & self.counts, ~clade & self.counts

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
    tell("Listing rivals", branch.number, len(found.branches))
    tree, columns = found.reference, defaultdict(list)
    start, stop = (ends[branch.node] for ends in tree.spans)
    below_root = tree.spans[1][tree.children[0]]

    def reach(places: Ints) -> tuple[int, int]:
        """Of a split's two sides, the one that lies lower in the reference is taken for the clade."""
        first, last = below_root.searchsorted(places[[0, -1]], side="right").tolist()
        return first != last, len(places)

    for column, (analysis, said) in enumerate(zip(found.analyses, branch.opinions, strict=True)):
        if said.contradicts:
            place, support = found.arrays[column]
            cut = Cut(analysis.tree, (start <= place) & (place < stop), place >= 0)
            sides = (np.sort(place[side]) for side in cut.sides(cut.strongest(support) or 0))
            columns[min(sides, key=reach).tobytes()].append(column)
    rivals = [
        RivalSplit(
            tuple(sorted(tree.taxa[at] for at in np.frombuffer(places, np.int64).tolist())), tuple(own)
        )
        for places, own in columns.items()
    ]
    return sorted(rivals, key=lambda own: (-opposition(branch, own), -len(own.columns)))


def opposition(branch: JudgedSplit, rival: RivalSplit) -> float:
    return max(branch.opinions[column].opposition for column in rival.columns)
