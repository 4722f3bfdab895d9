"""Values are immutable, so what JSON gives as lists becomes tuples."""

from typing import Any


def as_tuples(value: Any) -> Any:
    return tuple(map(as_tuples, value)) if isinstance(value, list) else value
