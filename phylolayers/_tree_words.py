"""How notes speak of trees."""

from collections.abc import Collection, Iterable

from ._tree import Tree
from ._words import listed


def trees_called(numbers: Collection[int]) -> str:
    """Return "tree 2" or "trees 1, 2 and 5"."""
    return f"{'tree' if len(numbers) == 1 else 'trees'} {listed(numbers, 12)}"


def trees_doing(numbers: Collection[int], singular: str, plural: str) -> str:
    """Start a sentence: "Tree 2 is" or "Trees 1 and 2 are"."""
    return f"{trees_called(numbers).capitalize()} {singular if len(numbers) == 1 else plural}"


def sources(trees: Iterable[Tree]) -> str:
    """Return the trees' files in brackets, for an error."""
    files = listed(dict.fromkeys(tree.file for tree in trees if tree.file), 3)
    return f" ({files})" if files else ""
