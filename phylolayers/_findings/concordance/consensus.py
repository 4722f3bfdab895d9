"""The greedy consensus of many genes (Bryant, DIMACS Series in Discrete Mathematics 61, 2003)."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..._system.progress import tell
from ..._trees.tree import Bools, Ints, Tree, preorder
from .counting import judged
from .frame import BranchSides
from .guide import guide_tree
from .rivals import rivals
from .splits import Splits
from .tally import tallied
from .values import Verdict

_STEP_CELLS = 2**21  # splits times taxa in one step of the scan


def greedy_consensus(genes: Splits) -> Tree:
    """Take splits in order of their frequency, each if it fits those before it. The tree is unrooted.

    Where genes lack taxa, the splits are those of a guide tree and their rivals, and a frequency is the share
    of the genes that can tell.
    """
    count = len(genes.taxa)
    if all(len(batch.taxon) == count * len(batch) for batch in genes.batches):
        return _of_complete(genes)
    guide = guide_tree(genes)
    frame, genes = BranchSides.of(guide), genes.on(guide.taxa)
    verdicts, has = judged(frame, genes)
    concordant = (verdicts == Verdict.CONCORDANT.value).sum(axis=1).tolist()
    decisive = (verdicts != Verdict.LACKING.value).sum(axis=1).tolist()
    found = rivals(frame, genes, verdicts, has)
    splits: list[tuple[int, int, tuple[int, ...]]] = [
        (concordant[at], at, (node,)) for at, node in enumerate(frame.node.tolist()) if concordant[at]
    ]
    splits += [(len(rival.genes), at, rival.nodes) for at, own in enumerate(found) for rival in own]
    splits.sort(key=lambda split: (-split[0] / decisive[split[1]], -split[0]))
    start, stop = (ends.tolist() for ends in guide.spans)
    masks = (sum((1 << stop[node]) - (1 << start[node]) for node in nodes) for _, _, nodes in splits)
    # Like the genes' splits, each stands for its side that lacks the first taxon.
    return _tree(genes.taxa, _fitting(mask ^ ((1 << count) - 1) if mask & 1 else mask for mask in masks))


def _of_complete(genes: Splits) -> Tree:
    count, step = len(genes.taxa), max(1, _STEP_CELLS // len(genes.taxa))
    splits = tallied(genes, lambda batch: batch.keys(genes.weights[batch.taxon]))
    index = {taxon: at for at, taxon in enumerate(genes.taxa)}
    taken: list[int] = []
    tree = _tree(genes.taxa, taken)
    for done in range(0, len(splits), step):
        tell("Building the consensus", done, len(splits))
        if len(taken) == count - 3:
            break
        # Most splits contradict the tree so far, which is seen for all of them at once.
        members = genes.members(splits[done : done + step])
        in_order = members.take([index[name] for name in tree.taxa], axis=1)
        if len(free := members[~_contradict(in_order, tree)]):
            taken += _fitting(map(_mask, free))
            tree = _tree(genes.taxa, taken)
    return tree


def _contradict(members: Bools, tree: Tree) -> Bools:
    """Say which lines of a matrix, with a column for each of the tree's taxa, contradict it as splits."""
    start, stop = (ends[~tree.is_leaf].astype(np.int32) for ends in tree.spans)
    before = np.pad(members, ((0, 0), (1, 0))).cumsum(axis=1, dtype=np.int32)
    both, size, theirs = before.take(stop, axis=1) - before.take(start, axis=1), before[:, -1:], stop - start
    clash = (both > 0) & (both < size) & (both < theirs) & (theirs - both < len(tree.taxa) - size)
    return np.asarray(clash.any(axis=1))


def _mask(members: Bools) -> int:
    return int.from_bytes(np.packbits(members, bitorder="little").tobytes(), "little")


def _members(mask: int, count: int) -> Ints:
    packed = np.frombuffer(mask.to_bytes(-(-count // 8), "little"), dtype=np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little"))


def _fitting(clades: Iterable[int]) -> list[int]:
    """Keep each set of taxa, given as bits, that is nested with or apart from all that were kept before."""
    kept: list[int] = []
    for clade in dict.fromkeys(clades):
        if all(clade & other in (0, clade, other) for other in kept):
            kept.append(clade)
    return kept


def _tree(taxa: Sequence[str], clades: Sequence[int]) -> Tree:
    # Larger clades come first, so each hangs from the last fork that took its taxa.
    root = len(taxa)
    children: list[list[int]] = [[] for _ in range(root + 1 + len(clades))]
    fork_of = np.full(len(taxa), root)
    for fork, clade in enumerate(sorted(clades, key=int.bit_count, reverse=True), root + 1):
        members = _members(clade, len(taxa))
        children[fork_of[members[0]]].append(fork)
        fork_of[members] = fork
    for leaf, fork in enumerate(fork_of.tolist()):
        children[fork].append(leaf)
    nodes, parent = preorder(root, children.__getitem__)
    return Tree.bare(parent, [taxa[node] if node < root else None for node in nodes])
