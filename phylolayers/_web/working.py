"""How far a tab's long request is. It goes through the store, since another worker may be asked."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from .._system.progress import watched
from .store import Store

_EVERY = 0.3  # seconds, so that short work writes nothing
_KEPT = 600  # seconds


@contextmanager
def reporting(store: Store, visitor: str) -> Iterator[None]:
    start = last = time.monotonic()

    def tell(step: str, done: int, total: int) -> None:
        nonlocal last
        if (now := time.monotonic()) - last >= _EVERY or (not done and now - start >= _EVERY):
            last, text = now, f"{step}: {done / total:.0%}" if done else step
            store.put(f"{visitor}:working", text.encode(errors="replace"), _KEPT)

    try:
        with watched(tell):
            yield
    finally:
        if last > start:
            store.remove(f"{visitor}:working")


def report(store: Store, visitor: str) -> bytes:
    return store.get(f"{visitor}:working") or b""
