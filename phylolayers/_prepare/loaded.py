"""What a user has loaded, at a glance. Each view judges by it whether it suits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from .._findings.ages import Estimate, Timeline, aligned
from .._system.limits import TREES_DRAWN
from .._trees.sets import GENES, SAMPLE, WINDOWS, TreeSet, sets_of
from .._trees.tree import Tree
from .species import has_copies

MOST_OVERLAID = 6  # trees; more are a tangle
_LEAST_COMMON = 3  # taxa, for a comparison


@dataclass(frozen=True, eq=False)
class Loaded:
    """Trees are judged under the names in their files, and each judgement is made once."""

    trees: Sequence[Tree]
    kind: str = "auto"
    picked: tuple[int, ...] = ()  # the trees that the user chose, if they are few enough to draw
    tables: frozenset[str] = frozenset()  # their kinds
    has_time: bool = False  # the user gave a unit or a date

    @cached_property
    def sets(self) -> list[TreeSet]:
        return sets_of(self.trees, self.kind)

    @cached_property
    def loci(self) -> list[TreeSet]:
        return [own for own in self.sets if own.kind in (GENES, WINDOWS)]

    @property
    def has_sample(self) -> bool:
        return any(own.kind == SAMPLE for own in self.sets)

    @cached_property
    def count(self) -> int:
        return sum(not tree.copy for tree in self.trees)

    @property
    def many(self) -> bool:
        return self.count > MOST_OVERLAID

    @property
    def asks_of_loci(self) -> bool:
        """Whether there are too many loci to overlay, or they plainly came with their species tree."""
        beside_species = any(own.alone for own in self.sets) and not all(own.guessed for own in self.loci)
        return bool(self.loci) and (self.many or beside_species)

    @cached_property
    def analyses(self) -> list[tuple[Tree, ...]]:
        """Each tree that stands for itself, and the first and the last of each sample."""
        found: list[tuple[Tree, ...]] = []
        for own in self.sets:
            members = [tree for number in own.numbers if not (tree := self.trees[number - 1]).copy]
            found += [(members[0], members[-1])] if own.kind == SAMPLE and members else zip(members)
        return found

    @cached_property
    def _few(self) -> list[tuple[Tree, ...]]:
        chosen = {id(self.trees[n - 1]) for n in self.picked if n in range(1, len(self.trees) + 1)}
        return ([own for own in self.analyses if id(own[0]) in chosen] or self.analyses)[:TREES_DRAWN]

    @cached_property
    def dated(self) -> bool:
        estimates = [Estimate("", own) for own in self._few]
        return bool(estimates) and isinstance(aligned(estimates, trusted=self.has_time), Timeline)

    @cached_property
    def _repeating(self) -> int:
        return sum(len(set(tree.taxa)) < len(tree.taxa) for tree in self.trees)

    @cached_property
    def _tips_are_no_species(self) -> bool:
        """Whether the species tree's names reach a gene only through a map, or as parts of its names."""
        alone = [self.trees[own.numbers[0] - 1] for own in self.sets if own.alone]
        trees = [own[0] for own in self._few] + ([] if self.picked else alone[:TREES_DRAWN])
        fewest, *_, most = sorted([set(tree.taxa) for tree in trees] * 2, key=len) or [set(), set()]
        return len(fewest & most) < _LEAST_COMMON and ("species" in self.tables or has_copies(fewest, most))

    @property
    def by_species(self) -> bool:
        """Whether a species may have several tips."""
        return "species" in self.tables or bool(self._repeating) or self._tips_are_no_species

    @property
    def tip_for_tip(self) -> bool:
        """Whether the trees can be compared by the names of their tips."""
        linked = "links" in self.tables
        return len(self.trees) - self._repeating > 1 and not (linked or self._tips_are_no_species)
