"""The marks stand at their own branches, and the rivals are those that were found."""

from collections.abc import Sequence

from ..._checks.mistake import require
from ..._checks.trees import check_part, has_clade, rows_of, runs
from ..._trees.comparison import Comparison
from ..._trees.marked import Found
from ..._trees.tree import Tree


def check_marks(found: Found, comparison: Comparison, drawn: Tree, numbers: Sequence[int]) -> None:
    """`numbers` has the branch whose mark stands above each drawn node, or 0."""
    check_part(comparison.trees[0], found.reference)
    whole = runs(drawn, found.reference, dict(rows_of(comparison, drawn)))
    for run, number in zip(runs(drawn, drawn), numbers, strict=True):
        require(not number or whole[found.branches[number - 1].node] == run, "a mark is on the wrong branch")


def check_rivals(found: Found, clades: Sequence[Sequence[str]], trees: Sequence[Tree]) -> None:
    """The first tree is a simpler reference, and each tree has its clade: the branch, or a rival."""
    check_part(trees[0], found.reference, may_contract=True)
    shown = len(clades) == len(trees) and all(map(has_clade, trees, clades))
    require(shown, "a tree lacks the clade that it is named for")
