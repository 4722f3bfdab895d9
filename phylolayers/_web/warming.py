"""Work that fills a worker's memory ahead of need, while no request waits for the processor."""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator

from .._errors import InputError
from .store import Store

Job = Callable[[], object]
_QUIET = 0.1  # seconds without a request before a job starts; a redrawn page sends several in a row
_KEPT = 300  # seconds after which the jobs that have not had their turn are dropped


class Warming:
    """Runs one job at a time, from each visitor in turn. A job that has begun runs to its end."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: dict[str, tuple[str, Iterator[Job]]] = {}
        self._changed = threading.Condition()
        self._requests = 0
        self._working = False

    def offer(self, visitor: str, key: str, jobs: Iterable[Job]) -> None:
        """Replace the visitor's jobs, in every worker. `key` names what the visitor now sees."""
        self._store.put(f"warming:{visitor}", key.encode(), _KEPT)
        with self._changed:
            self._waiting[visitor] = key, iter(jobs)
            if not self._working:
                self._working = True
                threading.Thread(target=self._work, daemon=True).start()

    def drop(self, visitor: str) -> None:
        self._store.remove(f"warming:{visitor}")

    def request_began(self) -> None:
        with self._changed:
            self._requests += 1
            self._changed.notify()

    def request_ended(self) -> None:
        with self._changed:
            self._requests -= 1
            self._changed.notify()

    def _work(self) -> None:
        while True:
            with self._changed:
                while self._changed.wait(_QUIET) or self._requests:
                    pass
                if not self._waiting:
                    self._working = False
                    return
                visitor = next(iter(self._waiting))
                key, jobs = self._waiting.pop(visitor)
            if self._store.get(f"warming:{visitor}") == key.encode() and _ran_one(jobs):
                with self._changed:
                    self._waiting.setdefault(visitor, (key, jobs))


def _ran_one(jobs: Iterator[Job]) -> bool:
    try:
        if (job := next(jobs, None)) is not None:
            job()
            return True
    except InputError:
        pass  # the visitor is told if they ever ask for it
    except Exception:
        logging.getLogger(__name__).exception("Work ahead of need failed")
    return False
