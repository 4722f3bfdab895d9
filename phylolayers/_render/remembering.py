"""What a scene needs from the whole trees is worked out once, so that a drag costs only its rows."""

from collections.abc import Callable
from typing import TypeVar

from .._clades.memory import known_of

_T = TypeVar("_T")


def remembered(owner: object, name: object, given: object, make: Callable[[], _T]) -> _T:
    """Keep one value of each name while `owner` lives and `given` stays equal. Neither may hold the owner."""
    kept = known_of([owner])
    last = kept.get(name)
    if last is None or last[0] != given:
        last = kept[name] = (given, make())
    value: _T = last[1]
    return value
