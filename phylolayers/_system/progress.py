"""Long work says how far it is. Nobody hears it, unless a front end watches."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_T = TypeVar("_T")
Progress = Callable[[str, int, int], None]  # a step, how much of it is done, and how much there is

_watcher: ContextVar[Progress | None] = ContextVar("watcher", default=None)


@contextmanager
def watched(progress: Progress | None) -> Iterator[None]:
    """Have `progress` told of all work in this thread. With None, whoever watches goes on watching."""
    token = _watcher.set(progress or _watcher.get())
    try:
        yield
    finally:
        _watcher.reset(token)


def tell(step: str, done: int = 0, total: int = 1) -> None:
    if progress := _watcher.get():
        progress(step, done, total)


def told(step: str, items: Collection[_T]) -> Iterator[_T]:
    """Go through the items, and tell of every hundredth part of them."""
    every = max(1, len(items) // 100)
    for done, item in enumerate(items, 1):
        yield item
        if done % every == 0 or done == len(items):
            tell(step, done, len(items))
