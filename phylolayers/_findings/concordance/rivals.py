"""The commonest clades that contradict each branch, and the genes behind each.

Where genes lack taxa, a rival is still a split of all the reference's taxa, made of groups of the reference.
A gene is behind it if it has a taxon of each of those groups, has the split on its own taxa, and so
contradicts the branch. One split of a gene may then fit several rivals: it counts only for the commonest, and
for an alternative that it is.

The genes' own splits are the candidates. They are taken in the order of two tallies: one that puts each
missing taxon beside its kin, and one of splits that are just the same, so that none of those is passed over.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._clades.collection import Keys
from ..._clades.pairs import Nest, running
from ..._trees.tree import Bools, Ints
from .candidates import Candidate, Completer
from .frame import BranchSides, Lookup
from .shortlists import Shortlists
from .splits import Batch, Packed, Splits
from .tally import tallied
from .values import Verdict, Verdicts, contradicting

MOST_RIVALS = 5  # of one branch; both alternatives are listed even where they are rarer
# Where genes lack taxa, a branch gets as many candidates as this many lookups in genes allow.
_LOOKUPS, _LOOKUPS_TO_MAKE_ONE = 2_000_000, 100
_FEWEST_ALIKE, _FEWEST_SAME = 8, 2  # from the two tallies


class UnnamedRival(NamedTuple):
    nodes: tuple[int, ...]
    genes: Ints  # as columns of the verdicts
    kind: Verdict


class _Offer(NamedTuple):
    """A rival of one branch. Offers sort from the best down."""

    lack: int  # minus its genes
    kind: Verdict
    rank: tuple[int, int]  # its groups, and its number among the candidates
    nodes: tuple[int, ...]
    splits: Packed  # of the genes behind it


def rivals(frame: BranchSides, genes: Splits, verdicts: Verdicts, has: Bools) -> list[list[UnnamedRival]]:
    """Return the rivals of each branch, the commonest first."""
    against = contradicting(verdicts)
    if not against.any():
        return [[] for _ in verdicts]
    before = np.zeros((len(genes), len(has) + 1), dtype=np.min_scalar_type(-len(has) - 1))
    np.cumsum(has.T, axis=1, out=before[:, 1:])
    lines_of = _candidates(frame, genes, against, has, before)
    alternatives = [(line, *own) for line in range(len(verdicts)) for own in _alternatives(frame, line)]
    wanted = [*(sides for _, _, sides in alternatives), *(candidate.sides for candidate in lines_of)]
    finds = iter(_finds(frame, genes, has, wanted))

    offers: list[list[_Offer]] = [[] for _ in verdicts]
    for (line, kind, nodes), splits in zip(alternatives, finds, strict=False):
        splits = splits[verdicts[line, genes.gene_of(splits)] == kind.value]
        offers[line].append(_Offer(-len(splits), kind, (0, 0), nodes, splits))
    for number, ((candidate, lines), splits) in enumerate(zip(lines_of.items(), finds, strict=True)):
        behind = _behind(frame, candidate.sides, lines, genes.gene_of(splits), against, before)
        for line, own in zip(lines, behind, strict=True):
            own = splits[own]
            offers[line].append(
                _Offer(-len(own), Verdict.OTHER, (len(candidate.sides), number), candidate.nodes, own)
            )
    taken = np.zeros(genes.first_of_batch[-1], dtype=bool)
    return [
        [UnnamedRival(own.nodes, genes.gene_of(own.splits), own.kind) for own in _best(each, taken)]
        for each in offers
    ]


def _candidates(
    frame: BranchSides, genes: Splits, against: Bools, has: Bools, before: Packed
) -> dict[Candidate, list[int]]:
    """Return the candidates, each with the branches that it may be a rival of."""
    shortlists, lines_of = Shortlists(frame, genes, against, has), defaultdict(set)
    for tally, most in _tallies(frame, genes, has):
        for line, splits in enumerate(shortlists.commonest(tally, most)):
            for split in splits:
                lines_of[split].add(line)
    completer = Completer(frame.tree, before)
    made: dict[Candidate, set[int]] = defaultdict(set)
    for split, lines in lines_of.items():
        for candidate in completer.candidates(shortlists.splits[split]):
            made[candidate] |= lines
    return {candidate: sorted(lines) for candidate, lines in made.items()}


def _tallies(frame: BranchSides, genes: Splits, has: Bools) -> Iterator[tuple[Ints, int]]:
    """Yield tallies of the splits that the reference lacks, each with how many a branch takes from it."""
    weights, new = genes.weights, {}
    for batch in genes.batches:
        find = Lookup(frame, batch, has[:, batch.columns], weights)
        new[batch] = np.ones(len(batch.start), dtype=bool)
        new[batch][find(find.sides[frame.node])[2]] = False

    def same(batch: Batch) -> Keys:
        """Genes on other taxa get other keys."""
        taxa = (has[:, batch.columns] * weights[:, None]).sum(axis=0)
        keys: Keys = batch.keys(weights[batch.taxon]) + 3 * taxa[batch.split_genes]
        return keys

    if has.all():
        yield tallied(genes, same, new), MOST_RIVALS
        return
    most = _LOOKUPS // (len(frame.node) * (len(genes) + _LOOKUPS_TO_MAKE_ONE))
    reference = Nest(frame.tree.spans, len(has))

    def alike(batch: Batch) -> Keys:
        return batch.keys(_with_missing(batch, has, weights, reference))

    yield tallied(genes, alike, new), max(most, _FEWEST_ALIKE)
    yield tallied(genes, same, new), max(most, _FEWEST_SAME)


def _alternatives(frame: BranchSides, line: int) -> list[tuple[Verdict, tuple[int, ...]]]:
    a, b, c = frame.groups[line].tolist()
    return [] if a < 0 else [(Verdict.FIRST, tuple(sorted([a, c]))), (Verdict.SECOND, tuple(sorted([b, c])))]


def _with_missing(batch: Batch, has: Bools, weights: Keys, reference: Nest) -> Keys:
    """Return the leaves' weights, with each taxon that a gene lacks added to its nearest in the reference."""
    has = has[:, batch.columns]
    if has.all():
        return weights[batch.taxon]
    count, places = len(has), np.arange(len(has))[:, None]
    taxon, gene = np.nonzero(~has & has.any(axis=0))
    left = np.maximum.accumulate(np.where(has, places, -1))[taxon, gene]
    right = np.minimum.accumulate(np.where(has, places, count)[::-1])[::-1][taxon, gene]
    depth = reference.depth[reference.meeting(np.clip([left, right], 0, count - 1), taxon)]
    to_left, to_right = np.where([left < 0, right == count], -1, depth)
    total = has * weights[:, None]
    np.add.at(total, (np.where(to_left > to_right, left, right), gene), weights[taxon])
    return np.asarray(total[batch.taxon, batch.leaf_genes])


def _finds(
    frame: BranchSides,
    genes: Splits,
    has: Bools,
    wanted: Sequence[tuple[int, ...]],
) -> list[Packed]:
    """Return the splits of the genes that are, on their own taxa, each of these unions of sides."""
    from scipy.sparse import csr_array

    first = running(np.array([len(sides) for sides in wanted]))
    sides = np.fromiter((side for own in wanted for side in own), np.int64, first[-1])
    shape = (len(wanted), 2 * len(frame.tree.parent))
    union = csr_array((np.ones(len(sides), dtype=np.uint64), sides, first), shape=shape)
    lines, splits = [], []
    for index, batch in enumerate(genes.each("Finding rivals")):
        find = Lookup(frame, batch, has[:, batch.columns], genes.weights)
        line, _, split = find(union @ find.sides)
        lines.append(line.astype(np.int32))
        splits.append((split + genes.first_of_batch[index]).astype(np.int32))
    owner = np.concatenate(lines)
    ends = np.bincount(owner, minlength=len(wanted)).cumsum()[:-1]
    return np.split(np.concatenate(splits)[np.argsort(owner, kind="stable")], ends)


def _behind(
    frame: BranchSides,
    sides: tuple[int, ...],
    lines: Sequence[int],
    genes: Ints,
    against: Bools,
    before: Packed,
) -> Bools:
    """Say which of the genes that have a split have the taxa to set it against each of these branches."""
    tree, behind = frame.tree, against[np.ix_(np.array(lines), genes)]
    total = before[genes, -1].astype(np.int64)
    if (total == len(tree.taxa)).all():
        return np.asarray(behind)

    def present(nodes: Ints) -> Ints:
        start, stop = (before[genes, ends[nodes, None]].astype(np.int64) for ends in tree.spans)
        return np.asarray(stop - start)

    is_above, nodes = np.divmod(sides, len(tree.parent))
    groups = present(nodes)
    groups[is_above > 0] = total - groups[is_above > 0]
    sums, branches = np.vstack([0 * total, groups.cumsum(axis=0)]), frame.node[lines]
    near = present(branches)
    on_near = sums[np.searchsorted(sides, tree.end[branches])] - sums[np.searchsorted(sides, branches)]
    return np.asarray(behind & groups.all(axis=0) & (on_near < near) & (sums[-1] - on_near < total - near))


def _best(offers: list[_Offer], taken: Bools) -> list[_Offer]:
    """Take the commonest, count the others anew without its splits, and repeat. `taken` is left blank."""
    chosen: list[_Offer] = []
    heapq.heapify(offers)
    while offers and (best := heapq.heappop(offers)).lack:
        if best.kind == Verdict.OTHER:
            if len(chosen) >= MOST_RIVALS or any(best.nodes == own.nodes for own in chosen):
                continue
            if len(free := best.splits[~taken[best.splits]]) < len(best.splits):
                heapq.heappush(offers, best._replace(lack=-len(free), splits=free))
                continue
        chosen.append(best)
        taken[best.splits] = True
    for own in chosen:
        taken[own.splits] = False
    return chosen
