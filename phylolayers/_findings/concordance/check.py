"""The counts add up, and hold for some genes that are counted again."""

import random
from bisect import bisect_left
from collections.abc import Mapping, Sequence

import numpy as np

from ..._checks.mistake import require
from ..._trees.tree import Bools, Tree
from .values import Concordance, Verdict

_GENES_PER_CHECK, _MOST_CHECKED = 100, 8


def check_counts(found: Concordance) -> None:
    tallies = np.column_stack([(found.verdicts == verdict.value).sum(axis=1) for verdict in Verdict])
    for number, (branch, tally) in enumerate(zip(found.branches, tallies.tolist(), strict=True), 1):
        adds_up = list(branch.counts) == tally and sum(tally) == len(found.numbers)
        require(adds_up and branch.number == number, "the genes at a branch do not add up")
        sizes = [len(rival.genes) for rival in branch.rivals]
        require(bool(sizes) == bool(branch.disagreeing), "a branch and its rivals do not fit together")
        require(sizes == sorted(sizes, reverse=True), "the commonest rival is not the first")


def check_genes(found: Concordance, genes: Sequence[Tree], weak: Sequence[Bools]) -> None:
    """Look up the branches and rivals in a few genes. Sums of random numbers stand for sets of taxa."""
    rng, reference = random.Random(0), found.reference
    count = min(1 + len(genes) // _GENES_PER_CHECK, _MOST_CHECKED)
    for column in rng.sample(range(len(genes)), count):
        gene, number = genes[column], found.numbers[column]
        shared = set(reference.taxon)
        weight = {taxon: rng.getrandbits(64) for taxon in gene.taxon if taxon and taxon in shared}
        own, theirs = _sums(gene, weight), _sums(reference, weight)
        firm = [key for key, is_weak in zip(own, weak[column], strict=True) if not is_weak]
        splits = {*firm, *(own[0] - key for key in firm)}
        wrong = f"tree {number} is counted for a branch or rival that it does not have, or not for one it has"
        has: dict[int, bool] = {}  # many branches share a rival's nodes
        for branch, said in zip(found.branches, found.verdicts[:, column].tolist(), strict=True):
            if said != Verdict.LACKING:
                require((theirs[branch.node] in splits) == (said == Verdict.CONCORDANT), wrong)
            for rival in branch.rivals:
                at = bisect_left(rival.genes, number)
                if rival.genes[at : at + 1] == (number,):
                    if id(rival.nodes) not in has:
                        has[id(rival.nodes)] = sum(theirs[node] for node in rival.nodes) in splits
                    require(has[id(rival.nodes)] and Verdict.FIRST <= said <= Verdict.OTHER, wrong)


def _sums(tree: Tree, weight: Mapping[str, int]) -> list[int]:
    sums = [weight.get(taxon or "", 0) for taxon in tree.taxon]
    for node in range(len(sums) - 1, 0, -1):
        sums[tree.parent[node]] += sums[node]
    return sums
