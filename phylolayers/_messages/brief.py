"""Short reprs for results, which may hold thousands of taxa."""

from collections.abc import Sequence
from dataclasses import MISSING, fields
from typing import Any, TypeVar

_T = TypeVar("_T")
_FIELD, _RESULTS = 60, 500  # characters, after which further items are only counted
_LINE = ",\n "


def brief(kind: type[_T]) -> type[_T]:
    """Give a dataclass a repr that cuts long fields, and leaves out keywords that have their defaults."""

    def spelled(self: Any) -> str:
        values = ((own, getattr(self, own.name)) for own in fields(self))
        shown = (
            f"{own.name}={_short(value)}"
            for own, value in values
            if not own.kw_only or own.default is MISSING or value != own.default
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    kind.__repr__ = spelled  # type: ignore[method-assign]
    return kind


class BriefList(list[_T]):
    def __repr__(self) -> str:
        return f"[{_items(self, _RESULTS, _LINE)}]"


class BriefTuple(tuple[_T, ...]):
    __slots__ = ()

    def __repr__(self) -> str:
        return f"({_items(self, _RESULTS, _LINE)}{',' * (len(self) == 1)})"


def _short(value: object) -> str:
    if not isinstance(value, tuple):
        return repr(value)
    return f"({_items(value, _FIELD, ', ')}{',' * (len(value) == 1)})"


def _items(values: Sequence[object], room: int, between: str) -> str:
    shown: list[str] = []
    for value in values:
        if sum(map(len, shown)) + len(between) * len(shown) >= room:
            return between.join([*shown, f"... {len(values) - len(shown):,} more"])
        shown.append(_short(value))
    return between.join(shown)
