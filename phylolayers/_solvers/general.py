"""Any number of trees on any number of layers."""

from .budget import Budget
from .forest import Forest
from .pairs import Pairs
from .problem import Problem, Report, Solution

NAME = "general"


def solve(problem: Problem, budget: Budget, report: Report, quick: bool) -> Solution:
    forest = Forest.of(problem.graphs)
    pairs = Pairs.of(forest, problem.leaves, problem.top)
    drawing = pairs.merged()
    return Solution(forest.orders(drawing), forest.crossings(drawing), pairs.bound, NAME)
