"""Findings that are kept for as long as their trees live, so that a fold or a drag never pays again."""

from collections.abc import Hashable, Sequence
from typing import Any, cast
from weakref import WeakKeyDictionary

from .._trees.tree import Tree

# By a first tree: what is known of it, and a table like this one for the next tree.
_KEPT: WeakKeyDictionary[Tree, Any] = WeakKeyDictionary()


def known_of(trees: Sequence[Tree]) -> dict[Hashable, Any]:
    """Return the findings on these trees, to add to. None may hold a tree, or it would never be freed."""
    table = _KEPT
    for tree in trees:
        known, table = table.setdefault(tree, ({}, WeakKeyDictionary()))
    return cast(dict[Hashable, Any], known)
