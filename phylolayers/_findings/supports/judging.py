"""Judging splits against a tree or a sample, on the taxa that both have. Roots play no part."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..._clades.clades import taxon_key
from ..._clades.pairs import Pair, Spans, running
from ..._clades.rivals import strongest
from ..._solvers.arrays import find
from ..._system.progress import told
from ..._trees.tree import Bools, Floats, Ints, Tree
from ..concordance.names import BranchNamer
from .rivals import Cut
from .values import Judged, JudgedSplit, NamedClade, Opinion, State, Witness, supports_of


@dataclass(frozen=True, eq=False)
class _Splits:
    """One side of each split, as a run of `taxa`. The other is the rest of the reference, or of any tree."""

    taxa: Sequence[str]
    spans: Spans
    reference: Tree | None = None
    nodes: Ints | None = None


class _Hashes:
    """A split is known by the sum of its taxa's hashes, on whichever side that is less."""

    def __init__(self, splits: _Splits) -> None:
        within = splits.reference and splits.reference.leaf_of
        self.splits = splits
        self.weight = cache(lambda taxon: taxon_key(taxon, 8) if not within or taxon in within else 0)

    def of(self, taxa: Sequence[str], spans: Spans) -> Ints:
        sums = self._sums(map(self.weight, taxa))
        return self._lesser(sums, spans, sums[-1:])

    def wanted(self, taxa: frozenset[str]) -> tuple[Ints, Bools]:
        """Return the splits on the taxa of a tree, and whether two taxa are left on each side."""
        weights = [self.weight(taxon) if taxon in taxa else 0 for taxon in self.splits.taxa]
        every = list(filter(None, map(self.weight, taxa)))
        before, (start, stop) = running(np.array([own > 0 for own in weights], bool)), self.splits.spans
        size = before[stop] - before[start]
        keys = self._lesser(self._sums(weights), self.splits.spans, self._sums(every)[-1:])
        return keys, np.minimum(size, len(every) - size) > 1

    @staticmethod
    def _sums(weights: Iterable[int]) -> Ints:
        return np.array([0, *weights], dtype=np.uint64).cumsum().view(np.int64)

    @staticmethod
    def _lesser(sums: Ints, spans: Spans, total: Ints) -> Ints:
        keys: Ints = sums[spans[1]] - sums[spans[0]]
        np.minimum(keys, total - keys, out=keys)
        return keys


def _opinions(hashes: _Hashes, tree: Tree, top: float) -> list[Opinion]:
    wanted, present = hashes.wanted(frozenset(tree.taxa))
    support = supports_of(tree)
    keys, split = np.unique(hashes.of(tree.taxa, tree.spans), return_inverse=True)
    best = np.full(len(keys), -np.inf)
    np.maximum.at(best, split, support)  # pruning may join several branches
    at, has = find(keys, wanted)
    value, contradicts = np.where(has, best[at], -np.inf), np.zeros(len(has), dtype=bool)
    if len(rest := np.flatnonzero(present & ~has)):
        contradicts[rest], value[rest] = _against(hashes.splits, rest, tree, support)
    states = np.select(
        [~present, has, contradicts], [State.ABSENT, State.HAS, State.CONTRADICTS], State.UNRESOLVED
    )
    shares = np.where(present & np.isfinite(value), np.minimum(value / (top or 1), 1), -1).round(9)
    return [
        Opinion(State(state), None if share < 0 else share)
        for state, share in zip(states.tolist(), shares.tolist(), strict=True)
    ]


def _against(splits: _Splits, asked: Ints, tree: Tree, support: Floats) -> tuple[Bools, Floats]:
    """Say whether a branch of the tree contradicts each split, and the best support among those."""
    if splits.reference is None or splits.nodes is None:
        start, stop = splits.spans
        nodes = [Cut(tree, splits.taxa[start[at] : stop[at]]).strongest(support) for at in asked.tolist()]
        best = [-np.inf if node is None else support[node] for node in nodes]
        return np.array([node is not None for node in nodes]), np.array(best)
    # Branches are nested, so all can be judged at once.
    pair, own = Pair.of(splits.reference, tree).splits, splits.nodes[asked]
    return pair.incompatible[own], strongest(pair, own, support)


def _shares(hashes: _Hashes, sample: Sequence[Tree], of_consensus: Sequence[Opinion]) -> list[Opinion]:
    """A tree that lacks the taxa to tell counts neither for a split nor against it."""
    on_taxa = defaultdict(list)
    for tree in told("Judging a sample", sample):
        on_taxa[frozenset(tree.taxa)].append(np.unique(hashes.of(tree.taxa, tree.spans)))
    having, able = np.zeros((2, len(of_consensus)), dtype=np.int64)
    for taxa, own in on_taxa.items():
        wanted, present = hashes.wanted(taxa)
        keys, votes = np.unique(np.concatenate(own), return_counts=True)
        at, has = find(keys, wanted)
        having += np.where(has & present, votes[at], 0)
        able += present * len(own)
    return [
        Opinion(State.SAMPLE, n / of, said.opposition if said.contradicts else None)
        if of
        else Opinion(State.ABSENT)
        for n, of, said in zip(having.tolist(), able.tolist(), of_consensus, strict=True)
    ]


def _judge(splits: _Splits, analyses: Sequence[tuple[Witness, Sequence[Tree]]]) -> list[tuple[Opinion, ...]]:
    hashes, columns = _Hashes(splits), []
    for own, sample in told("Judging analyses", analyses) if len(splits.spans[0]) else ():
        opinions = _opinions(hashes, own.tree, 100 if sample else own.top)
        columns.append(_shares(hashes, sample, opinions) if sample else opinions)
    return list(zip(*columns, strict=True))


def _inner_nodes(tree: Tree) -> Ints:
    """Of the two branches at a root, which are one split, take that to the larger clade."""
    size = tree.spans[1] - tree.spans[0]
    inner = np.minimum(size, size[0] - size) > 1
    if len(pair := np.flatnonzero(tree.above == 0)) == 2:
        inner[pair[size[pair].argmin()]] = False
    return np.flatnonzero(inner)


def _doubt(opinions: Sequence[Opinion]) -> tuple[float, ...]:
    """Order branches by the strongest conflict, by the number of conflicts, and then by their weakness."""
    against = [own.opposition for own in opinions if own.contradicts]
    held = [own.support or 0 for own in opinions if own.state != State.ABSENT and not own.contradicts]
    return -max(against, default=-1), -len(against), sum(held) / max(len(held), 1)


def judged(
    reference: Tree,
    number: int,
    analyses: Sequence[tuple[Witness, Sequence[Tree]]],
    clades: Sequence[NamedClade] = (),
) -> Judged:
    """Judge every inner branch of the reference, and the named clades. A sample comes with its trees."""
    nodes, (start, stop) = _inner_nodes(reference), reference.spans
    said = _judge(_Splits(reference.taxa, (start[nodes], stop[nodes]), reference, nodes), analyses)
    ranked = sorted(zip(nodes.tolist(), said, strict=True), key=lambda each: _doubt(each[1]))
    namer = BranchNamer(reference, np.ones((1, 1), dtype=bool))
    branches = [JudgedSplit(at, namer.branch(node), own, node) for at, (node, own) in enumerate(ranked, 1)]

    ends = running(np.array([len(own.taxa) for own in clades], dtype=np.int64))
    said = _judge(_Splits([taxon for own in clades for taxon in own.taxa], (ends[:-1], ends[1:])), analyses)
    named = [
        JudgedSplit(at, clade.name, own, taxa=clade.taxa, shown=clade.shown)
        for at, (clade, own) in enumerate(zip(clades, said, strict=True), 1)
    ]
    called = {frozenset(reference.leaf_of.keys() & own.taxa): own.name for own in reversed(named)}
    sizes = set(map(len, called))
    for at, own in enumerate(branches):
        if stop[own.node] - start[own.node] in sizes:
            branches[at] = replace(own, name=called.get(frozenset(reference.clade(own.node)), own.name))
    return Judged(reference, number, tuple(own for own, _ in analyses), tuple(branches), tuple(named))
