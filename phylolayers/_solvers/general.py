"""Any number of trees on any number of layers, which the paper leaves open: branch and cut.

The pairs' optima give a bound and, merged, a drawing. Where they contradict each other, three vertices form a
cycle. The relaxation forbids those cycles, its answer has new ones, and so on until none is left.
"""

import math

import numpy as np

from .budget import Budget
from .cycles import cycles, ranked
from .forest import LayeredTrees
from .greedy import descended, swapped
from .pairs import Pairs
from .problem import Bools, Ints, Problem, Report, Solution
from .program import TOLERANCE, LinearOptimum, Unsolved
from .relaxation import Relaxation

NAME = "general"
_CUT_ROUNDS = 30


def solve(problem: Problem, budget: Budget, report: Report, quick: bool) -> Solution:
    search = Search(Pairs.of(LayeredTrees(problem.graphs), problem.leaves, problem.top), budget, report)
    search.improve()
    if not quick:
        search.prove()
    return search.solution


class Search:
    """The best drawing and the best bound so far, and the work of bringing them together."""

    def __init__(self, pairs: Pairs, budget: Budget, report: Report | None = None) -> None:
        self._pairs, self._budget, self._report = pairs, budget, report
        self._drawing = self._merged = pairs.merged()
        self.crossings, self.bound = pairs.forest.crossings(self._drawing), pairs.bound
        self._cut_short = False
        self._rounds = 0
        self._relaxation: Relaxation | None = None
        self._plain: LinearOptimum | None = None  # the last answer before any cut or fixing

    @property
    def solution(self) -> Solution:
        orders = self._pairs.forest.orders(self._drawing)
        return Solution(orders, self.crossings, self.bound, NAME, self._cut_short)

    @property
    def work(self) -> int:
        """A count that is roughly proportional to the time spent, and the same on every run."""
        own = (self._rounds + 1) * (self._pairs.position.size // 8 + 2_000)
        return own + (self._relaxation.program.work if self._relaxation else 0)

    def causes(self) -> list[tuple[Bools, float]]:
        """Return why the bound is above the pairs', as `Relaxation.causes` does."""
        return self._relaxation.causes(self._plain) if self._relaxation and self._plain else []

    def improve(self) -> None:
        """Do what is cheap."""
        if self.bound < self.crossings and not self._budget.spent():
            self._offer(swapped(self._pairs, descended(self._pairs, self._budget), self._budget))
        self._cut_short = self.bound < self.crossings and self._budget.spent()
        self._tell()

    def prove(self, cutoff: float = math.inf) -> None:
        """Go on until the bound meets the drawing or the cutoff, or the budget is spent."""
        if self.bound >= min(self.crossings, cutoff):
            return
        try:
            self._branch(cutoff)
        except Unsolved:
            self._cut_short = self._budget.spent()

    def _branch(self, cutoff: float) -> None:
        pairs = self._pairs
        if self._budget.spent():
            raise Unsolved
        relaxation = self._relaxation = Relaxation(pairs)
        program = relaxation.program
        relaxation.forbid(cycles(pairs, np.zeros(0, dtype=np.int64), np.zeros(0), self._merged))
        cut_rounds = 0
        # Every drawing that could beat the best is in one of these cases: a bound and some fixed variables.
        cases: list[tuple[int, dict[int, int]]] = [(self.bound, {})]
        while self.bound < min(self.crossings, cutoff):
            # Depth first, so that the first descent finds a good drawing.
            at = max(i for i, (bound, _) in enumerate(cases) if bound < min(self.crossings, cutoff))
            bound, fixed = cases[at]
            program.fix(fixed)
            answer = program.solve(self._budget)
            self._rounds += 1
            if not (fixed or cut_rounds):
                self._plain = answer
            bound = max(bound, math.ceil(min(pairs.bound + answer.bound - TOLERANCE, self.crossings)))
            cases[at] = bound, fixed
            if (least := min(self.crossings, *(bound for bound, _ in cases))) > self.bound:
                self.bound = least
                self._tell()
            cases = [case for case in cases if case[0] < self.crossings]
            if bound >= min(self.crossings, cutoff):
                continue
            turned = relaxation.turned(answer)
            drawing = ranked(pairs, *turned)
            self._offer(drawing)
            if bound < self.crossings and cutoff == math.inf:
                self._offer(swapped(pairs, drawing, self._budget))
            if bound >= self.crossings or self._budget.spent():
                continue
            if len(found := cycles(pairs, *turned, drawing)):
                relaxation.forbid(found)
            elif not fixed and cut_rounds < _CUT_ROUNDS and program.add_cuts(answer, self._budget):
                cut_rounds += 1
            elif (column := relaxation.most_doubtful(answer)) is not None:
                cases.remove((bound, fixed))
                cases += [(bound, fixed | {column: value}) for value in (0, 1)]
            else:
                raise Unsolved  # a whole answer with no cycle is a drawing, so its bound was inexact

    def _offer(self, drawing: Ints) -> None:
        if (crossings := self._pairs.forest.crossings(drawing)) < self.crossings:
            self._drawing, self.crossings = drawing, crossings
            self._tell()

    def _tell(self) -> None:
        if self._report:
            self._report(self.solution)
