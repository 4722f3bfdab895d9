"""What is known about each branch of the reference, and about each gene."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._messages.words import counted
from ..._trees.sets import GENES, WINDOWS
from ..._trees.tree import Bools, Tree
from ..._trees.words import noun_of
from .unequal import Balance, binomial_p, block_p, corrected

Verdicts = NDArray[np.int8]


class Verdict(IntEnum):
    """What one gene says about one branch AB|CD."""

    CONCORDANT = 0
    FIRST = 1  # the commoner of AC|BD and AD|BC
    SECOND = 2
    OTHER = 3  # it contradicts the branch in another way
    UNRESOLVED = 4
    LACKING = 5  # it lacks the taxa to say


def contradicting(verdicts: Verdicts) -> Bools:
    return (verdicts >= Verdict.FIRST.value) & (verdicts <= Verdict.OTHER.value)


@dataclass(frozen=True)
class Rival:
    """A clade that contradicts a branch."""

    name: str
    nodes: tuple[int, ...]  # of the reference; their clades together are this one
    genes: tuple[int, ...]  # the numbers of those that have it, each on its own taxa
    kind: Verdict  # FIRST or SECOND for the two alternatives, else OTHER


@dataclass(frozen=True)
class Branch:
    number: int  # 1 is the most disputed
    node: int  # of the reference, below the branch
    name: str
    concordant: int
    alternatives: tuple[int, int]  # the larger first; beside a polytomy there are none, and both are 0
    other: int
    unresolved: int
    lacking: int
    rivals: tuple[Rival, ...]  # the commonest first
    quartets: tuple[float, float, float] | None = None

    @property
    def counts(self) -> tuple[int, ...]:
        """The genes with each verdict, in the order of `Verdict`."""
        return (self.concordant, *self.alternatives, self.other, self.unresolved, self.lacking)

    @property
    def disagreeing(self) -> int:
        return sum(self.alternatives) + self.other

    @property
    def decisive(self) -> int:
        return self.concordant + self.disagreeing + self.unresolved

    @property
    def disputed(self) -> bool:
        return self.disagreeing > 0

    @property
    def beaten(self) -> bool:
        """Whether more genes have a rival than have the branch."""
        return bool(self.rivals) and len(self.rivals[0].genes) > self.concordant

    @property
    def main_rivals(self) -> tuple[Rival, ...]:
        """The two commonest rivals, and a third that is as common as the second or beats the branch.

        One whose genes are mostly behind a commoner one is passed over, since it tells the same story.
        """
        apart: list[Rival] = []
        told: set[int] = set()
        for rival in self.rivals:
            if 2 * len(told.intersection(rival.genes)) <= len(rival.genes):
                apart.append(rival)
                told.update(rival.genes)
        first, third = apart[:2], apart[2:3]
        least = min(len(first[-1].genes), self.concordant + 1) if first else 0
        return (*first, *(rival for rival in third if len(rival.genes) >= least))


@dataclass(frozen=True)
class Gene:
    """One gene, with the numbers of branches on which it has each verdict."""

    number: int
    name: str
    taxa: int  # of the reference's
    concordant: int
    disagreeing: int
    unresolved: int
    lacking: int

    @property
    def decisive(self) -> int:
        return self.concordant + self.disagreeing + self.unresolved

    @property
    def share(self) -> float | None:
        """The share of concordant branches among those that it has the taxa for."""
        return self.concordant / self.decisive if self.decisive else None


@dataclass(frozen=True, eq=False)
class Concordance:
    reference: Tree
    number: int  # of the reference; a consensus has the number after the last tree
    is_consensus: bool
    numbers: tuple[int, ...]  # of the genes, rising
    names: tuple[str, ...]  # of the genes
    branches: tuple[Branch, ...]  # the most disputed first
    verdicts: Verdicts  # a line for each of `branches`, a column for each gene
    has: Bools  # a line for each of the reference's taxa, a column for each gene
    contracted: bool = False  # some branch of a gene or of the reference was too weak to count
    kind: str = "genes"  # of the set that the counted trees are

    @property
    def noun(self) -> str:
        return noun_of(self.kind)

    def counted(self, count: int) -> str:
        return counted(count, self.noun)

    @property
    def size(self) -> int:
        # A verdict and the genes behind rivals take about a tenth of the memory of a node.
        return self.verdicts.size // 10

    @cached_property
    def genes(self) -> tuple[Gene, ...]:
        """The genes, in the order of their numbers."""
        kinds = (
            self.verdicts == Verdict.CONCORDANT.value,
            contradicting(self.verdicts),
            self.verdicts == Verdict.UNRESOLVED.value,
            self.verdicts == Verdict.LACKING.value,
        )
        columns = (matrix.sum(axis=0).tolist() for matrix in (self.has, *kinds))
        return tuple(map(Gene, self.numbers, self.names, *columns))

    @cached_property
    def outliers(self) -> tuple[Gene, ...]:
        """The genes, the least concordant first. Those that can speak on no branch come last."""
        return tuple(sorted(self.genes, key=lambda g: (g.share is None, g.share or 0, -g.disagreeing)))

    @cached_property
    def branch_at(self) -> dict[int, Branch]:
        """The branch above each node that has one. The two branches at a root are one, at one of the two."""
        return {branch.node: branch for branch in self.branches}

    @cached_property
    def _balances(self) -> list[Balance | None]:
        def tested(branch: Branch, said: Verdicts) -> float | None:
            # Trees of a sample, or analyses of one data set, are not independent.
            if self.kind not in (GENES, WINDOWS) or not any(branch.alternatives):
                return None
            if self.kind == WINDOWS:
                return block_p(said == Verdict.FIRST.value, said == Verdict.SECOND.value)
            return binomial_p(*branch.alternatives)

        return corrected(list(map(tested, self.branches, self.verdicts)))

    def balance(self, branch: Branch) -> Balance | None:
        """Return the test of whether a branch's alternatives are equally common, where one applies."""
        return self._balances[branch.number - 1]

    def is_unequal(self, branch: Branch) -> bool:
        return bool((test := self.balance(branch)) and test.unequal)

    def genes_with(self, branch: Branch, verdict: Verdict) -> tuple[int, ...]:
        """Return the numbers of the genes with this verdict on a branch."""
        columns = np.flatnonzero(self.verdicts[branch.number - 1] == verdict.value)
        return tuple(self.numbers[column] for column in columns.tolist())

    def columns(self, rival: Rival) -> NDArray[np.intp]:
        """Return where a rival's genes are in `verdicts` and `has`."""
        return np.searchsorted(self._numbers, rival.genes)

    @cached_property
    def _numbers(self) -> NDArray[np.int64]:
        return np.array(self.numbers)

    def taxa_behind(self, rival: Rival) -> Bools:
        """Say which of the reference's taxa are in at least one of a rival's genes."""
        return np.asarray(self.has[:, self.columns(rival)].any(axis=1))

    def clade(self, rival: Rival) -> tuple[str, ...]:
        """Return a rival's taxa, without any that all of its genes lack."""
        start, stop = self.reference.spans
        places = np.concatenate([np.arange(start[node], stop[node]) for node in rival.nodes])
        kept = places[self.has[np.ix_(places, self.columns(rival))].any(axis=1)]
        return tuple(self.reference.taxa[place] for place in kept.tolist())
