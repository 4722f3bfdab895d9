"""Findings that are kept for as long as their trees live, so that a fold or a drag never pays again."""

from collections.abc import Hashable, Sequence
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary, ref

from .._trees.tree import Tree

_T = TypeVar("_T")


class Memory(Generic[_T]):
    """Values by some trees and a key. A value must not hold the trees, or they would never be freed."""

    def __init__(self) -> None:
        self._kept: WeakKeyDictionary[Tree, dict[tuple[tuple[ref[Tree], ...], Hashable], _T]]
        self._kept = WeakKeyDictionary()

    def get(self, trees: Sequence[Tree], key: Hashable = None) -> _T | None:
        return self._kept.get(trees[0], {}).get((tuple(map(ref, trees)), key))

    def keep(self, trees: Sequence[Tree], value: _T, key: Hashable = None) -> _T:
        older = self._kept.get(trees[0], {})
        kept = {at: old for at, old in older.items() if all(tree() is not None for tree in at[0])}
        self._kept[trees[0]] = {**kept, (tuple(map(ref, trees)), key): value}
        return value
