"""The fewest moves between two rooted trees: a maximum agreement forest, with polytomies as unresolved.

The trees come in pieces, each of which may lie within a leaf of a later one (Linz and Semple, "A cluster
reduction for computing the subtree distance between phylogenies"). A piece is solved twice: with a group
that stays at its root, and with none. If the second needs no more moves, then it costs nothing to cut off
the leaf that holds the piece. That, and how many taxa stay, is all that the later piece has to know.
"""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

from ..budget import Budget
from .piece import BestForests, Leaves, Piece
from .solving import EFFORTS, WorkCap, better_answer, first_answer

__all__ = ["AgreementForest", "AgreementProblem", "Piece", "agreement_forests"]


class AgreementProblem(NamedTuple):
    taxa: int
    pieces: tuple[Piece, ...]


class AgreementForest(NamedTuple):
    group: list[int]  # of each taxon; group 0 stays with the root
    pieces: list[int]  # for the groups from 1 on, the piece in which each is cut off
    lower_bound: int
    cut_short: bool


def agreement_forests(
    problems: Sequence[AgreementProblem],
    budget: Budget,
    report: Callable[[Sequence[AgreementForest]], None] | None = None,
) -> list[AgreementForest]:
    """Return a forest for each problem, also if the budget is spent. `report` gets them as they improve.

    Every piece of every problem gets a little effort before any gets more, so a hard one starves no other.
    """
    searches = [_ForestSearch(problem, budget) for problem in problems]
    for effort, search in product(EFFORTS, searches):
        if not search.settled and not budget.spent():
            if report:
                report([each.forest(cut_short=True) for each in searches])
            search.run(effort, budget)
    return [search.forest(cut_short=budget.spent()) for search in searches]


class _ForestSearch:
    def __init__(self, problem: AgreementProblem, budget: Budget) -> None:
        self.taxa, self.pieces = problem
        self.inner = {part - self.taxa for piece in self.pieces for parts in piece.parts for part in parts}
        self.answers: list[BestForests] = []
        self.best = self._pass(None, budget)

    @property
    def settled(self) -> bool:
        return all(answer.settled for answer in self.answers)

    def run(self, effort: WorkCap, budget: Budget) -> None:
        found = self._pass(effort, budget)
        shorter = min(found, self.best, key=lambda forest: len(forest.pieces))
        self.best = shorter._replace(lower_bound=max(found.lower_bound, self.best.lower_bound))

    def forest(self, cut_short: bool) -> AgreementForest:
        return self.best._replace(cut_short=cut_short and not self.settled)

    def _pass(self, effort: WorkCap | None, budget: Budget) -> AgreementForest:
        """Go through the pieces once. With no `effort`, none gets a program."""
        costly, weight, answers = [True] * self.taxa, [1] * self.taxa, []
        for index, piece in enumerate(self.pieces):
            leaves = Leaves(
                tuple(any(costly[part] for part in parts) for parts in piece.parts),
                tuple(sum(weight[part] for part in parts) for parts in piece.parts),
            )
            nested = index in self.inner
            answer = self.answers[index] if self.answers else None
            if answer is None or answer.leaves != leaves:
                fresh = first_answer(piece, leaves, nested, budget)
                answer = fresh if answer is None or fresh.settled else answer.merged_into(fresh)
            if effort and not answer.settled and not budget.spent():
                answer = better_answer(piece, answer, nested, effort, budget)
            answers.append(answer)
            costly.append(leaves.moves(answer.loose) > leaves.moves(answer.rooted))
            weight.append(leaves.staying(answer.rooted))
        self.answers = answers
        group, pieces = self._groups(costly)
        # An answer that is some moves too long makes the whole too long by no more than that.
        gap = sum(answer.gap(index in self.inner) for index, answer in enumerate(answers))
        return AgreementForest(group, pieces, max(0, len(pieces) - gap), False)

    def _groups(self, costly: Sequence[bool]) -> tuple[list[int], list[int]]:
        """Hand the groups down from the outer pieces to the taxa."""
        group: list[int | None] = [0] * len(costly)  # None for a piece that keeps no group at its root
        pieces: list[int] = []
        for index in reversed(range(len(self.pieces))):
            piece, answer, above = self.pieces[index], self.answers[index], group[self.taxa + index]
            division = answer.loose if above is None else answer.rooted
            of_leaf: dict[int, int | None] = dict.fromkeys(division.stay, above)
            alone = [(leaf,) for leaf in range(len(piece.parts))]
            for leaves in [*division.groups, *alone]:
                if leaves[0] not in of_leaf and any(answer.leaves.costly[leaf] for leaf in leaves):
                    pieces.append(index)
                    of_leaf.update(dict.fromkeys(leaves, len(pieces)))
            for leaf, parts in enumerate(piece.parts):
                for part in parts:
                    group[part] = of_leaf.get(leaf)
        return [number or 0 for number in group[: self.taxa]], pieces
