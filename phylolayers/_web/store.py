"""What the server keeps: uploads and search results on disk, and recent stages in memory. Both expire."""

import json
import os
import threading
import time
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

import diskcache
import platformdirs
from cachetools import TTLCache

from .. import _limits
from .._errors import InputError

_T = TypeVar("_T")
_MEMORY_SECONDS = 1800
_SWEEP_SECONDS = 300


class Store:
    """Shared by all workers of one user. Keys are text and values are bytes, so nothing is ever pickled."""

    def __init__(self) -> None:
        folder = (
            Path(os.environ.get("PHYLOLAYERS_STORE") or platformdirs.user_cache_path("phylolayers")) / "store"
        )
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.chmod(0o700)
        except OSError as error:
            raise InputError(
                f"{folder}: uploads cannot be kept here: {error.strerror}. "
                "Set PHYLOLAYERS_STORE to a folder of yours."
            ) from None
        self._disk = diskcache.Cache(
            folder, size_limit=_limits.STORE_BYTES, eviction_policy="least-recently-used"
        )
        self._memory: TTLCache[Hashable, tuple[Any, int]] = TTLCache(
            _limits.MEMORY_NODES, _MEMORY_SECONDS, getsizeof=lambda entry: entry[1]
        )
        self._making: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        self._lock = threading.Lock()
        threading.Thread(target=self._sweep, daemon=True).start()

    def _sweep(self) -> None:
        while True:
            self._disk.expire()
            with self._lock:
                self._memory.expire()
            time.sleep(_SWEEP_SECONDS)

    def put(self, key: str, data: bytes, seconds: float = _limits.STORE_SECONDS) -> None:
        self._disk.set(key, data, expire=seconds)

    def claim(self, key: str, seconds: float, data: bytes = b"") -> bool:
        """Set a key unless it is set, and say whether it was not."""
        return bool(self._disk.add(key, data, expire=seconds))

    def get(self, key: str) -> bytes | None:
        return cast(bytes | None, self._disk.get(key))

    def json(self, key: str) -> Any:
        data = self.get(key)
        return json.loads(data) if data else None

    def renew(self, key: str) -> None:
        self._disk.touch(key, _limits.STORE_SECONDS)

    def remove(self, key: str) -> None:
        self._disk.delete(key)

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
                entry = value, min(nodes(value) + 1000, _limits.MEMORY_NODES // 6)
            with self._lock:
                self._memory[key] = entry
            return cast(_T, entry[0])
