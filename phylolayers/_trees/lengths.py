"""A column of lengths that stays an array until someone looks at its entries."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Lengths(Sequence[float | None]):
    """It reads like a tuple, at a fifth of the memory. To NumPy it gives NaN where the tuple has None."""

    def __init__(self, array: NDArray[np.float64]) -> None:
        self._array = array

    @cached_property
    def _entries(self) -> tuple[float | None, ...]:
        return tuple([None if own != own else own for own in self._array.tolist()])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._array, dtype)

    def __len__(self) -> int:
        return len(self._array)

    def __getitem__(self, at: Any) -> Any:
        if at == -1:  # every tree that is read is asked for this one
            return None if (last := self._array.item(-1)) != last else last
        return self._entries[at]

    def __iter__(self) -> Iterator[float | None]:
        return iter(self._entries)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._entries == tuple(other)

    def __hash__(self) -> int:
        return hash(self._entries)
