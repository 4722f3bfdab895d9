"""What the server keeps: uploads and search results on disk, and recent stages in memory. Both expire."""

import errno
import json
import logging
import os
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

import platformdirs
from cachetools import TLRUCache, TTLCache

from .._messages.notes import InputError
from .._system import limits
from .folder import BLOCK, Folder

_T = TypeVar("_T")
_MEMORY_SECONDS = 1800
_SWEEP_SECONDS = 300
_RENEW_SECONDS = 60  # a file that is used more often is renewed on disk only this often
_COUNT_SECONDS = 2  # for which a worker trusts its count of the bytes on disk, to which others add
_ENTRY_NODES = 100  # the memory that even an empty result takes
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


class Store:
    """Shared by all workers of one user. Keys are text and values are bytes, so nothing is ever pickled."""

    def __init__(self) -> None:
        home = os.environ.get("PHYLOLAYERS_STORE") or platformdirs.user_cache_path("phylolayers")
        self._folder = Folder(Path(home) / "store")
        try:
            self._folder.open()
        except OSError as error:
            cause = f"{self._folder.path}: uploads cannot be kept here: {error.strerror}."
            if error.errno not in _DISK_FULL:
                raise InputError(f"{cause} Set PHYLOLAYERS_STORE to a folder of yours.") from None
            logging.getLogger(__name__).warning("%s Free some space, or set PHYLOLAYERS_STORE.", cause)
        # What `put` could not write, with its seconds. This worker then carries on by itself.
        self._unwritten: TLRUCache[str, tuple[bytes, float]] = TLRUCache(
            limits.FILE_BYTES,
            lambda _, held, now: now + held[1],
            getsizeof=lambda held: len(held[0]) + BLOCK,
        )
        self._memory: TTLCache[Hashable, tuple[Any, int]] = TTLCache(
            limits.MEMORY_NODES, _MEMORY_SECONDS, getsizeof=lambda entry: entry[1]
        )
        self._making: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        self._renewed: set[str] = set()
        self._used, self._counted_at, self._renewed_at = 0, 0.0, 0.0
        self._lock, self._room_lock = threading.Lock(), threading.Lock()
        threading.Thread(target=self._sweep, daemon=True).start()

    def _sweep(self) -> None:
        while True:
            self._folder.swept()
            self._folder.sweep_database(limits.STORE_SECONDS)
            with self._lock:
                self._memory.expire()
                self._unwritten.expire()
            time.sleep(_SWEEP_SECONDS)

    def keep(self, key: str, data: bytes, name: str) -> None:
        """Keep a visitor's file for every worker, or raise InputError that says why not."""
        if not self._made_room(len(data)):
            raise InputError(
                f"{name}: the server cannot keep this file: its store is at the limit of "
                f"{limits.STORE_BYTES / 1024**3:.3g} GB, with files that are in use. Try again in an hour.",
                "limit",
            )
        try:
            self._folder.write(key, data, limits.STORE_SECONDS)
        except OSError as error:
            full = error.errno in _DISK_FULL
            cause = "its disk is full" if full else f"its store cannot be written ({error.strerror})"
            raise InputError(
                f"{name}: the server cannot keep this file: {cause}. Add it again once that is mended."
            ) from None

    def gone(self, key: str, name: str) -> InputError:
        """Return the error for a file that was kept and is there no more."""
        try:
            cleared = self._folder.age() < limits.STORE_SECONDS
        except OSError:
            cleared = True
        if self._folder.was_evicted(key):
            cause = "Its store was full, and this file had not been used for over an hour."
        elif cleared:
            cause = "Its store was cleared."
        else:
            cause = (
                f"It keeps uploads for a limit of {limits.STORE_SECONDS // 86400} days after their last use."
            )
        return InputError(
            f"{name}: the server no longer has this file. {cause} Remove it here and add it again."
        )

    def _made_room(self, size: int) -> bool:
        """Evict what has gone unused for longest, if that is enough. What is in use stays."""
        size, now = max(size, BLOCK), time.time()
        with self._room_lock:
            if self._used + size > limits.STORE_BYTES or now - self._counted_at > _COUNT_SECONDS:
                entries = self._folder.swept()
                self._used, self._counted_at = sum(entry.size for entry in entries), time.time()
                # Those that expire soonest are the signs of running searches.
                first, last = limits.PAGE_SECONDS, limits.STORE_SECONDS - limits.IN_USE_SECONDS
                unused = [entry for entry in entries if first < entry.expires - self._counted_at < last]
                if self._used + size - sum(entry.size for entry in unused) > limits.STORE_BYTES:
                    return False
                for entry in unused:
                    if self._used + size > limits.STORE_BYTES and self._folder.evict(entry):
                        self._used -= entry.size
            if self._used + size > limits.STORE_BYTES:
                return False
            self._used += size
            return True

    def put(self, key: str, data: bytes, seconds: float = limits.STORE_SECONDS) -> None:
        """Keep what the server can make again. Where the disk has no room, only this worker has it."""
        with suppress(OSError):
            if len(data) <= BLOCK or self._made_room(len(data)):
                self._folder.write(key, data, seconds)
                with self._lock:
                    self._unwritten.pop(key, None)
                return
        with self._lock, suppress(ValueError):  # too large even for memory
            self._unwritten[key] = data, seconds
        self._folder.remove(key)

    def claim(self, key: str, seconds: float, data: bytes = b"") -> bool:
        """Set a key unless it is set, and say whether it was not."""
        if self.get(key) is not None:
            return False
        try:
            return self._folder.write(key, data, seconds, replace=False)
        except OSError:
            self.put(key, data, seconds)
            return True

    def get(self, key: str) -> bytes | None:
        if (data := self._folder.read(key)) is not None:
            return data
        with self._lock:
            return self._unwritten.get(key, (None, 0))[0]

    def json(self, key: str) -> Any:
        data = self.get(key)
        return json.loads(data) if data else None

    def renew(self, key: str) -> None:
        """Say that a value is in use. It is cheap enough for every file at every request."""
        if time.time() - self._renewed_at > _RENEW_SECONDS:
            self._renewed, self._renewed_at = set(), time.time()
        if key not in self._renewed:
            self._renewed.add(key)
            self._folder.renew(key, limits.STORE_SECONDS)

    def remove(self, key: str) -> None:
        self._folder.remove(key)
        with self._lock:
            self._unwritten.pop(key, None)

    def remembered(self, key: Hashable, make: Callable[[], _T], nodes: Callable[[_T], int]) -> _T:
        """Return what `make` gives, from memory if it can. Requests for the same thing share one making."""
        with self._lock:
            making = self._making.setdefault(key, threading.RLock())
        with making:
            with self._lock:
                entry = self._memory.get(key)
            if entry is None:
                value = make()
                # However large, the few stages of one picture must fit together.
                entry = value, min(nodes(value) + _ENTRY_NODES, limits.MEMORY_NODES // 6)
            with self._lock:
                self._memory[key] = entry  # its time starts afresh
            return cast(_T, entry[0])
