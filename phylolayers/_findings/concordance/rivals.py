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
from ..._clades.pairs import Nest
from ..._system.progress import tell, told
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
_LOT_CELLS = 2**17  # sides times genes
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
    present = None if has.all() else frame.totals(has.astype(before.dtype))
    for number, ((candidate, lines), splits) in enumerate(
        zip(told("Weighing rivals", lines_of.items()), finds, strict=True)
    ):
        behind = _behind(frame, candidate.sides, lines, genes.gene_of(splits), against, present)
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
        tell("Choosing rivals")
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
    for batch in genes.each("Tallying splits"):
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
    by_size = defaultdict(list)
    for line, sides in enumerate(wanted):
        by_size[len(sides)].append(line)
    lots = []  # of unions with as many sides, and few enough for the processor's cache
    for size, own in by_size.items():
        step = max(1, _LOT_CELLS // (size * len(genes.batches[0])))
        for some in (own[at : at + step] for at in range(0, len(own), step)):
            lots.append(
                (np.array(some, np.min_scalar_type(len(wanted))), np.array([wanted[n] for n in some]).T)
            )
    lines, splits = [], []
    for index, batch in enumerate(genes.each("Finding rivals")):
        find = Lookup(frame, batch, has[:, batch.columns], genes.weights)
        for numbers, table in lots:
            found, _, split = find(find.sides.take(table, axis=0).sum(axis=0))
            lines.append(numbers[found])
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
    present: Packed | None,
) -> Bools:
    """Say which of the genes that have a split have the taxa to set it against each of these branches.

    `present` has each gene's number of taxa on each side, unless all genes are complete.
    """
    behind = against.take(lines, axis=0).take(genes, axis=1)
    if present is None:
        return behind
    branches = frame.node[lines]
    counts = present.take([0, *sides, *branches], axis=0).take(genes, axis=1)
    total, groups, near = counts[0], counts[1 : len(sides) + 1], counts[len(sides) + 1 :]
    sums = np.zeros_like(counts[: len(sides) + 1])
    np.cumsum(groups, axis=0, out=sums[1:])
    first, stop = np.searchsorted(sides, [branches, frame.tree.end[branches]])
    on_near = sums[stop] - sums[first]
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
