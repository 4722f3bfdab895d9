"""Findings that are kept for as long as their trees live, so that a fold or a drag never pays again."""

from collections.abc import Hashable, Sequence
from typing import Any, cast
from weakref import WeakKeyDictionary

# By a first owner: what is known of it, and a table like this one for the next owner.
_KEPT: WeakKeyDictionary[object, Any] = WeakKeyDictionary()


def known_of(owners: Sequence[object]) -> dict[Hashable, Any]:
    """Return the findings on these trees or other owners, to add to. One that held its owner would leak."""
    table = _KEPT
    for owner in owners:
        known, table = table.setdefault(owner, ({}, WeakKeyDictionary()))
    return cast(dict[Hashable, Any], known)
