"""What is known about each branch of the reference, and about each gene."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._clades.surgery import subset
from ..._messages.words import counted
from ..._trees.sets import GENES, WINDOWS
from ..._trees.tree import Bools, Tree
from ..._trees.words import noun_of
from .unequal import Balance, binomial_p, block_p, corrected

FEW_GENES = 16  # which mostly have all taxa between them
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
    pieces: tuple[int, ...] = ()  # where `genes` are families, and may repeat: the columns of their pieces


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
            if 2 * len(told.intersection(rival.pieces or rival.genes)) <= len(rival.genes):
                apart.append(rival)
                told.update(rival.pieces or rival.genes)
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


@dataclass(frozen=True)
class Duplicated:
    """A clade of the reference that duplications belong to."""

    number: int  # 1 has the most
    node: int
    families: tuple[int, ...]  # the number of the family of each duplication


@dataclass(frozen=True, eq=False)
class Concordance:
    reference: Tree
    number: int  # of the reference; a consensus has the number after the last tree
    is_consensus: bool
    numbers: tuple[int, ...]  # of the genes, rising; each piece of a family has that of the family
    names: tuple[str, ...]  # of the genes
    branches: tuple[Branch, ...]  # the most disputed first
    verdicts: Verdicts  # a line for each of `branches`, a column for each gene
    has: Bools  # a line for each of the reference's taxa, a column for each gene
    contracted: bool = False  # some branch of a gene or of the reference was too weak to count
    kind: str = "genes"  # of the set that the counted trees are
    species: Mapping[int, str] = field(default_factory=dict)  # by the forks that hold their individuals
    duplications: tuple[tuple[int, ...], ...] = ()  # of families, by node, as in `Duplicated`
    linked: bool = False  # the genes' tips have other names than their species
    along: tuple[int, ...] = ()  # the columns of windows by their positions, where that is another order

    @property
    def noun(self) -> str:
        return "piece" if self.duplications else noun_of(self.kind)

    def counted(self, count: int) -> str:
        return counted(count, self.noun)

    @property
    def size(self) -> int:
        # A verdict and the genes behind rivals take about a tenth of the memory of a node.
        return self.verdicts.size // 10

    @cached_property
    def genes(self) -> tuple[Gene, ...]:
        """The genes, in the order of their numbers. A family has the sums of its pieces."""
        kinds = (
            self.verdicts == Verdict.CONCORDANT.value,
            contradicting(self.verdicts),
            self.verdicts == Verdict.UNRESOLVED.value,
            self.verdicts == Verdict.LACKING.value,
        )
        numbers, first = np.unique(self._numbers, return_index=True)
        taxa = np.logical_or.reduceat(self.has, first, axis=1).sum(axis=0).tolist()
        columns = (np.add.reduceat(matrix.sum(axis=0), first).tolist() for matrix in kinds)
        return tuple(map(Gene, numbers.tolist(), [self.names[at] for at in first.tolist()], taxa, *columns))

    @cached_property
    def duplicated(self) -> tuple[Duplicated, ...]:
        nodes = sorted(range(len(self.duplications)), key=lambda node: -len(self.duplications[node]))
        found = (Duplicated(number, node, self.duplications[node]) for number, node in enumerate(nodes, 1))
        return tuple(own for own in found if own.families)

    @cached_property
    def on_species(self) -> "Concordance":
        """The species tree with its inner branches, which keep their numbers. Rivals' nodes do not fit it."""
        if not self.species:
            return self
        nodes = [node for node, parent in enumerate(self.reference.parent) if parent not in self.species]
        tree, place = subset(self.reference, nodes), {node: at for at, node in enumerate(nodes)}
        taxon = tuple(self.species.get(node, self.reference.taxon[node]) for node in nodes)
        names = tuple(None if own else name for own, name in zip(taxon, tree.clade_name, strict=True))
        inner = tuple(replace(own, node=place[own.node]) for own in self.branches if not self.species_at(own))
        tree = replace(tree, taxon=taxon, clade_name=names)
        has = np.logical_or.reduceat(self.has, self.reference.spans[0][nodes][tree.is_leaf], axis=0)
        return replace(
            self, reference=tree, branches=inner, verdicts=self.verdicts[: len(inner)], has=has, species={}
        )

    def species_at(self, branch: Branch) -> str:
        """Return the species whose own branch this is, or nothing."""
        return self.species.get(branch.node, "")

    @cached_property
    def species_of(self) -> dict[str, str]:
        """By individual."""
        return {tip: name for node, name in self.species.items() for tip in self.reference.clade(node)}

    def in_species(self, taxa: Collection[str], rivals: Sequence[Rival] = ()) -> tuple[str, ...]:
        """Give individuals the name of their species, unless one of these rivals takes that apart."""
        apart = {self.species.get(self.reference.parent[node]) for rival in rivals for node in rival.nodes}
        names = (own if (own := self.species_of.get(tip, tip)) not in apart else tip for tip in taxa)
        return tuple(dict.fromkeys(names))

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
            if self.kind not in (GENES, WINDOWS) or not any(branch.alternatives) or self.species_at(branch):
                return None
            if self.kind == WINDOWS:
                said = said[list(self.along)] if self.along else said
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
        return np.array(rival.pieces) if rival.pieces else np.searchsorted(self._numbers, rival.genes)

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
        few = replace(rival, genes=rival.genes[:FEW_GENES], pieces=rival.pieces[:FEW_GENES])
        if not self.has[places[:, None], self.columns(few)].any(axis=1).all():
            places = places[self.has[places[:, None], self.columns(rival)].any(axis=1)]
        return tuple(map(self.reference.taxa.__getitem__, places.tolist()))
