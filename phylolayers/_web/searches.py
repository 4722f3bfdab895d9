"""Searches that improve a drawing in the background.

All that a search tells or is told goes through the store, so any worker can report on it or stop it, and take
over where its worker died. A result is kept under the key of its options, so it can never replace another's.
"""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace

from .. import _limits, _saved
from .._layout.result import Layout
from .._solvers.budget import Budget
from .._study import Improvement, Solving
from .state import Json
from .store import Store

_SILENCE = 10  # seconds after which a search that nobody asks for ends, and one that does not answer is dead
_GLANCE = 0.2  # seconds between two looks at the store
_REDRAW = 2  # seconds between two improved pictures
Solve = Callable[[Solving], Layout]


@dataclass(frozen=True)
class Progress:
    revision: int = 0  # how many drawings have been kept
    done: bool = False
    started: float | None = None  # none while it waits its turn
    crossings: int | None = None
    lower_bound: int | None = None


class Searches:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.slots = threading.BoundedSemaphore(_limits.SEARCHES_AT_ONCE)

    def progress(self, key: str) -> Progress:
        return Progress(**self.store.json(f"progress:{key}") or {})

    def result(self, key: str) -> Json | None:
        found: Json | None = self.store.json(f"result:{key}")
        return found

    def stop(self, key: str) -> None:
        self.store.put(f"stop:{key}", b"stop", _SILENCE)

    def want(
        self, visitor: str, key: str, solve: Solve, as_json: Callable[[Layout], Json], seconds: float
    ) -> Progress:
        """Start the visitor's one search, unless it runs. It goes on for as long as this is called."""
        before = self.store.get(f"latest:{visitor}")
        if before and before.decode() != key:
            self.store.remove(f"wanted:{before.decode()}")
        self.store.put(f"latest:{visitor}", key.encode(), _SILENCE)
        self.store.put(f"wanted:{key}", b"wanted", _SILENCE)
        if self.store.claim(f"alive:{key}", _SILENCE):
            threading.Thread(
                target=_Search(self, key, as_json, seconds).run, args=[solve], daemon=True
            ).start()
        return self.progress(key)


class _Search:
    def __init__(
        self, searches: Searches, key: str, as_json: Callable[[Layout], Json], seconds: float
    ) -> None:
        self.store, self.slots, self.key = searches.store, searches.slots, key
        self.as_json, self.seconds = as_json, seconds
        self.progress = searches.progress(key)
        self.glanced = self.drawn = 0.0
        self.stopped = self.abandoned = False

    def run(self, solve: Solve) -> None:
        try:
            if not self.progress.done:
                self._solve(solve)
        except Exception:
            # The quick drawing stands, with its honest bound.
            logging.getLogger(__name__).exception("A search failed")
            self._tell(done=True)
        finally:
            self.store.remove(f"alive:{self.key}")

    def _solve(self, solve: Solve) -> None:
        while not self.slots.acquire(timeout=_GLANCE):
            if self._ended():
                self._tell(done=self.stopped)
                return
        try:
            self._tell(started=time.time())
            self.drawn = time.monotonic()
            best = solve(Solving(Budget.of(self.seconds, self._ended), self._improved))
            found = Improvement(best.crossings, best.lower_bound, lambda: best)
            self._keep(found, done=self.stopped or not (self.abandoned and best.cut_short))
        finally:
            self.slots.release()

    def _ended(self) -> bool:
        if time.monotonic() - self.glanced > _GLANCE and not (self.stopped or self.abandoned):
            self.glanced = time.monotonic()
            self.store.put(f"alive:{self.key}", b"", _SILENCE)
            self.stopped = bool(self.store.get(f"stop:{self.key}"))
            self.abandoned = not self.store.get(f"wanted:{self.key}")
        return self.stopped or self.abandoned

    def _improved(self, found: Improvement) -> None:
        if time.monotonic() - self.drawn > _REDRAW:
            self._keep(found, done=False)

    def _keep(self, found: Improvement, done: bool) -> None:
        crossings, bound = found.crossings, found.lower_bound
        # A search that starts again must not take back what an earlier one found.
        kept = self.progress
        if kept.crossings is None or (crossings, -bound, not done) < (
            kept.crossings,
            -(kept.lower_bound or 0),
            True,
        ):
            self.store.put(f"result:{self.key}", _saved.encoded(self.as_json(found.layout())))
            self.progress = replace(kept, revision=kept.revision + 1, crossings=crossings, lower_bound=bound)
        self._tell(done=done)
        self.drawn = time.monotonic()

    def _tell(self, **changes: object) -> None:
        self.progress = replace(self.progress, **changes)  # type: ignore[arg-type]
        self.store.put(f"progress:{self.key}", _saved.encoded(asdict(self.progress)))
