"""The commonest clades that contradict each branch, and the genes behind each.

Where genes lack taxa, a rival is still a split of all the reference's taxa, made of groups of the reference.
A gene is behind it if it has a taxon of each of those groups, has the split on its own taxa, and so
contradicts the branch. One split of a gene may then fit several rivals: it counts only for the commonest.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._clades.collection import Keys
from ..._clades.pairs import Least, Nest, running
from ..._tree import Bools, Ints, Tree
from .frame import Frame, Lookup
from .splits import Batch, Packed, Progress, Splits
from .tally import Tally, clashes
from .values import Verdict, Verdicts, contradicting

MOST_RIVALS = 5  # of one branch; both alternatives are listed even where they are rarer
_SPARE = 3  # further candidates, where missing taxa leave their first counts uncertain


class Found(NamedTuple):
    nodes: tuple[int, ...]
    genes: Ints  # as columns of the verdicts
    kind: Verdict


class _Candidate(NamedTuple):
    sides: tuple[int, ...]  # of the frame; together they are the side of the split with fewer groups
    nodes: tuple[int, ...]  # the side without the root


def rivals(
    frame: Frame, genes: Splits, verdicts: Verdicts, has: Bools, progress: Progress | None
) -> list[list[Found]]:
    """Return the rivals of each branch, the commonest first."""
    against = contradicting(verdicts)
    if not against.any():
        return [[] for _ in verdicts]
    complete = bool(has.all())
    # For each gene, how many of the first 0, 1, 2, ... taxa it has.
    before = np.zeros((len(genes), len(has) + 1), dtype=np.min_scalar_type(-len(has) - 1))
    np.cumsum(has.T, axis=1, out=before[:, 1:])
    gaps = Nest(frame.tree.spans, len(has))
    depth_between = Least(gaps.depth[gaps.gap])
    tally = Tally.of(genes, lambda batch: _with_missing(batch, has, genes.weights, depth_between))
    shortlists = _shortlists(frame, tally, against, before, MOST_RIVALS + (0 if complete else _SPARE))

    walk = _Walk(frame.tree)
    made = {split: walk.candidate(*tally.sides(split)) for split in {s for own in shortlists for s in own}}
    lists = [[made[split] for split in own] for own in shortlists]
    alternatives = {pair for line in range(len(lists)) for pair in _alternatives(frame, line).values()}
    finds = _finds(frame, tally, has, sorted(alternatives | {own.sides for own in made.values()}), progress)
    chooser = _Chooser(frame, tally, None if complete else before, finds)
    return [chooser.chosen(line, own, verdicts[line]) for line, own in enumerate(lists)]


def _alternatives(frame: Frame, line: int) -> dict[Verdict, tuple[int, ...]]:
    a, b, c = frame.groups[line].tolist()
    return {} if a < 0 else {Verdict.FIRST: tuple(sorted([a, c])), Verdict.SECOND: tuple(sorted([b, c]))}


def _with_missing(batch: Batch, has: Bools, weights: Keys, depth_between: Least) -> Keys:
    """Return the leaves' weights, with each taxon that a gene lacks added to its nearest in the reference."""
    has = has[:, batch.columns]
    if has.all():
        return weights[batch.taxon]
    count, places = len(has), np.arange(len(has))[:, None]
    taxon, gene = np.nonzero(~has & has.any(axis=0))
    left = np.maximum.accumulate(np.where(has, places, -1))[taxon, gene]
    right = np.minimum.accumulate(np.where(has, places, count)[::-1])[::-1][taxon, gene]
    to_left = np.where(left < 0, -1, depth_between(left + 1, taxon + 1))
    to_right = np.where(right == count, -1, depth_between(taxon + 1, right + 1))
    total = has * weights[:, None]
    np.add.at(total, (np.where(to_left > to_right, left, right), gene), weights[taxon])
    return np.asarray(total[batch.taxon, batch.leaf_genes])


def _shortlists(frame: Frame, tally: Tally, against: Bools, before: Packed, most: int) -> list[list[int]]:
    """Return the `most` commonest splits that contradict each branch."""
    found: list[list[int]] = [[] for _ in against]
    wanted = np.flatnonzero(against.any(axis=1))
    for _, splits in tally.steps():
        if not len(wanted):
            break
        gene = tally.gene_of(splits)
        disputes = against[np.ix_(wanted, gene)].T
        useful = disputes.any(axis=1)
        if not useful.any():
            continue
        splits, gene = splits[useful], gene[useful]
        start, stop = (ends[frame.node[wanted]] for ends in frame.tree.spans)
        sizes = before[np.ix_(gene, stop)] - before[np.ix_(gene, start)]
        clash = clashes(*tally.members(splits), (start, stop), sizes, before[gene, -1]) & disputes[useful]
        for column in np.flatnonzero(clash.any(axis=0)).tolist():
            own = found[wanted[column]]
            own += splits[clash[:, column]][: most - len(own)].tolist()
        wanted = wanted[[len(found[line]) < most for line in wanted.tolist()]]
    return found


class _Walk:
    """Cuts the reference into the largest groups that lie on one side of a gene's split."""

    def __init__(self, tree: Tree) -> None:
        self.children = tree.children
        self.start, self.stop = (ends.tolist() for ends in tree.spans)

    def candidate(self, side: Packed, taxa: Packed) -> _Candidate:
        inside, present = np.sort(side).tolist(), np.sort(taxa).tolist()
        groups: dict[bool | None, list[int]] = {True: [], False: [], None: []}  # None: the gene lacks it
        top, above, waiting = 0, None, [0]  # all that is not below `top` is on side `above`
        while waiting:
            fork, mixed = waiting.pop(), []
            for child in self.children[fork]:
                start, stop = self.start[child], self.stop[child]
                within = bisect_left(inside, stop) - bisect_left(inside, start)
                size = bisect_left(present, stop) - bisect_left(present, start)
                if 0 < within < size:
                    mixed.append(child)
                else:
                    groups[within > 0 if size else None].append(child)
            if fork == top and len(mixed) == 1:
                sides = {key for key in (True, False) if groups[key] or above == key}
                if len(sides) < 2:
                    top, above = mixed[0], next(iter(sides), None)
                    groups = {True: [], False: [], None: []}
            waiting += mixed
        size_of = {True: len(inside), False: len(present) - len(inside)}
        simpler = min((True, False), key=lambda key: (len(groups[key]) + (above == key), size_of[key]))
        nodes = tuple(sorted(groups[simpler]))
        if above != simpler:
            return _Candidate(nodes, nodes)
        return _Candidate((*nodes, top + len(self.start)), tuple(sorted(groups[not simpler] + groups[None])))


def _finds(
    frame: Frame, tally: Tally, has: Bools, wanted: Sequence[tuple[int, ...]], progress: Progress | None
) -> dict[tuple[int, ...], Packed]:
    """Return the splits of the genes that are, on their own taxa, each of these unions of sides."""
    from scipy.sparse import csr_array

    first = running(np.array([len(sides) for sides in wanted]))
    sides = np.concatenate([np.array(own) for own in wanted])
    shape = (len(wanted), 2 * len(frame.tree.parent))
    union = csr_array((np.ones(len(sides), dtype=np.uint64), sides, first), shape=shape)
    lines, splits = [], []
    for index, batch in enumerate(tally.genes.each("Finding rivals", progress)):
        find = Lookup(frame, batch, has[:, batch.columns], tally.genes.weights)
        line, _, split = find(union @ find.sides)
        lines.append(line.astype(np.int32))
        splits.append((split + tally.first_of_batch[index]).astype(np.int32))
    owner = np.concatenate(lines)
    ends = np.bincount(owner, minlength=len(wanted)).cumsum()[:-1]
    return dict(
        zip(wanted, np.split(np.concatenate(splits)[np.argsort(owner, kind="stable")], ends), strict=True)
    )


class _Chooser:
    """Shares the genes' splits out among the candidates of a branch."""

    def __init__(
        self, frame: Frame, tally: Tally, before: Packed | None, finds: dict[tuple[int, ...], Packed]
    ) -> None:
        self.frame, self.tally, self.before, self.finds = frame, tally, before, finds
        self.taken = np.zeros(tally.first_of_batch[-1], dtype=bool)

    def chosen(self, line: int, candidates: Sequence[_Candidate], said: Verdicts) -> list[Found]:
        found: list[Found] = []
        used: list[Packed] = []

        def take(nodes: tuple[int, ...], splits: Packed, kind: Verdict) -> None:
            if len(splits):
                found.append(Found(nodes, self.tally.gene_of(splits), kind))
                used.append(splits)
                self.taken[splits] = True

        # The alternatives come first, so that each has just the genes with that verdict.
        for kind, nodes in _alternatives(self.frame, line).items():
            take(nodes, self.finds[nodes][said[self.tally.gene_of(self.finds[nodes])] == kind.value], kind)
        left = {own: self._behind(line, own.sides, said) for own in candidates}
        while left := {own: free for own, all_ in left.items() if len(free := all_[~self.taken[all_]])}:
            best = max(left, key=lambda own: len(left[own]))
            take(best.nodes, left.pop(best), Verdict.OTHER)
        for splits in used:
            self.taken[splits] = False
        found.sort(key=lambda own: -len(own.genes))
        return [own for at, own in enumerate(found) if at < MOST_RIVALS or own.kind != Verdict.OTHER]

    def _behind(self, line: int, sides: tuple[int, ...], said: Verdicts) -> Packed:
        """Return those finds of a candidate whose genes have the taxa to set it against the branch."""
        splits, tree = self.finds[sides], self.frame.tree
        if self.before is None:
            return splits
        gene, node = self.tally.gene_of(splits), int(self.frame.node[line])
        above, nodes = np.divmod([*sides, node, node + len(tree.parent)], len(tree.parent))
        start, stop = (self.before[gene[:, None], ends[nodes]] for ends in tree.spans)
        present = np.where(above, self.before[gene, -1:] - (stop - start), stop - start)
        groups, (near, far) = present[:, :-2], present[:, -2:].T
        on_near = groups[:, [node <= side < tree.end[node] for side in sides]].sum(axis=1)
        on_far = groups.sum(axis=1) - on_near
        keep: Bools = contradicting(said[gene]) & groups.all(axis=1) & (on_near < near) & (on_far < far)
        return splits[keep]
