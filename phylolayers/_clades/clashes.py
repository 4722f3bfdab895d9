"""Incompatible clades of the drawn trees. A drag keeps those trees, and need not compare them again."""

from weakref import WeakKeyDictionary

from .._trees.tree import Bools, Tree
from .clades import incompatible

_KEPT: WeakKeyDictionary[Tree, WeakKeyDictionary[Tree, Bools]] = WeakKeyDictionary()


def clashes(tree: Tree, other: Tree) -> Bools:
    """Return `incompatible(tree, other)`, which is kept while both trees live. It must not be changed."""
    kept = _KEPT.setdefault(tree, WeakKeyDictionary())
    if other not in kept:
        kept[other] = incompatible(tree, other)
    return kept[other]
