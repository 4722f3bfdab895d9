"""A private folder of values that expire, which any number of processes share.

A value is one file, named by the hash of its key, whose modification time is when it expires. Nothing is
held open and there is no index, so the folder can be deleted at any moment.
"""

import hashlib
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")
BLOCK = 4096  # bytes that even the smallest file takes
_VALUE, _DRAFT, _EVICTED = ".val", ".draft", ".evicted"
_DRAFT_SECONDS = 3600  # after which its writer has surely died


class Entry(NamedTuple):
    expires: float
    size: int
    path: Path


class Folder:
    """Only `open`, `write` and `age` raise OSError. To all else, what cannot be read is not there."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def open(self) -> None:
        """Make the folder, unless it is there, and let nobody else in."""
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.path.mkdir(mode=0o700, exist_ok=True)
        self.path.chmod(0o700)
        with suppress(FileExistsError):
            (self.path / "since").touch(0o600, exist_ok=False)

    def age(self) -> float:
        """Return the seconds since the folder was made or emptied."""
        return time.time() - (self.path / "since").stat().st_mtime

    def write(self, key: str, data: bytes, seconds: float, replace: bool = True) -> bool:
        """Write all of a value or nothing. Returns False if the key has one that is not to be replaced."""
        self.open()
        path, expires = self._file(key), time.time() + seconds
        handle, name = tempfile.mkstemp(_DRAFT, dir=self.path)
        draft = Path(name)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(data)
            os.utime(draft, (expires, expires))
            if not replace:
                with suppress(OSError):  # the name is taken, or the file system has no links
                    os.link(draft, path)
                    return True
                if self.read(key) is not None:
                    return False
            _patiently(lambda: draft.replace(path))
            return True
        finally:
            _remove(draft)

    def read(self, key: str) -> bytes | None:
        try:
            with _patiently(lambda: self._file(key).open("rb")) as file:
                return file.read() if os.fstat(file.fileno()).st_mtime > time.time() else None
        except OSError:
            return None

    def renew(self, key: str, seconds: float) -> None:
        with suppress(OSError):
            os.utime(self._file(key), (time.time() + seconds,) * 2)

    def remove(self, key: str) -> None:
        _remove(self._file(key))

    def evict(self, entry: Entry) -> bool:
        """Remove a value, unless it was renewed since it was listed, and leave word of that."""
        try:
            if entry.path.stat().st_mtime != entry.expires:
                return False
            word = entry.path.replace(entry.path.with_suffix(_EVICTED))
            os.truncate(word, 0)
            os.utime(word, (entry.expires, entry.expires))
        except OSError:
            return False
        return True

    def was_evicted(self, key: str) -> bool:
        return self._file(key).with_suffix(_EVICTED).exists()

    def swept(self) -> list[Entry]:
        """Delete what has expired, and return the other values, the first to expire first."""
        kept, now = [], time.time()
        for entry in self._entries("*.*"):
            ending = entry.path.suffix
            if ending in (_VALUE, _EVICTED, _DRAFT):
                if entry.expires + (_DRAFT_SECONDS if ending == _DRAFT else 0) <= now:
                    _remove(entry.path)
                elif ending == _VALUE:
                    kept.append(entry)
        return sorted(kept)

    def sweep_database(self, seconds: float) -> None:
        """Earlier versions kept uploads here with diskcache. They too must go when their time is up."""
        for pattern in ("cache.db*", "??/??/*.val"):
            for entry in self._entries(pattern):
                if entry.expires + seconds <= time.time():
                    _remove(entry.path)

    def _entries(self, pattern: str) -> Iterator[Entry]:
        with suppress(OSError):
            for path in self.path.glob(pattern):
                with suppress(OSError):
                    about = path.stat()
                    yield Entry(about.st_mtime, max(about.st_size, BLOCK), path)

    def _file(self, key: str) -> Path:
        return self.path / (hashlib.sha256(key.encode(errors="replace")).hexdigest() + _VALUE)


def _remove(path: Path) -> None:
    with suppress(OSError):
        _patiently(path.unlink)


def _patiently(act: Callable[[], _T]) -> _T:
    """Windows refuses a file for the moment that another thread reads or replaces it."""
    for pause in (0.002, 0.02, 0.2) if os.name == "nt" else ():
        with suppress(PermissionError):
            return act()
        time.sleep(pause)
    return act()
