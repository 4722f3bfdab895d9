"""Time kept back from the searches for the steps that cannot be cut short, so that a run ends by its limit.

The rates are seconds on a fast processor, rounded up. They matter only to a search that meets the limit.
"""

from collections.abc import Sequence

from .._solvers.budget import Budget
from .._trees.tree import Tree

_ROWS_PER_NODE = 1.5e-5  # from the best sharing to all rows, and to layers
_OUTPUT_PER_NODE = 2e-5  # coordinates, counts and writing
_OUTPUT_PER_VERTEX = 5e-7
_ROUND_PER_ENTRY = 2e-7  # a first drawing, or a round of the proof; an entry is a tree and a vertex


def for_rows(budget: Budget, trees: Sequence[Tree], vertices: int = 0) -> Budget:
    """Return the budget for rotating trees whose drawing will have about so many vertices."""
    return for_solver(budget, trees, vertices).sooner(_ROWS_PER_NODE * _nodes(trees))


def for_solver(budget: Budget, trees: Sequence[Tree], vertices: int) -> Budget:
    entries = vertices * len(trees) if len(trees) > 2 else 0
    return budget.sooner(
        _OUTPUT_PER_NODE * _nodes(trees) + _OUTPUT_PER_VERTEX * vertices + _ROUND_PER_ENTRY * entries
    )


def _nodes(trees: Sequence[Tree]) -> int:
    return sum(len(tree.parent) for tree in trees)
