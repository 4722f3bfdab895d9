"""Incompatible clades of the drawn trees. A drag keeps those trees, and need not compare them again."""

from collections.abc import Hashable

from .._trees.tree import Bools, Tree
from .clades import incompatible
from .memory import known_of


def clashes(tree: Tree, other: Tree) -> Bools:
    """Return `incompatible(tree, other)`, which is kept while both trees live. It must not be changed."""
    known: dict[Hashable, Bools] = known_of((tree, other))
    if "clashes" not in known:
        known["clashes"] = incompatible(tree, other)
    return known["clashes"]
