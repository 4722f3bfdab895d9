"""Searches that improve an answer in the background.

All that a search tells or is told goes through the store, so any worker can report on it or stop it, and take
over where its worker died. A result is kept under the key of its options, so it can never replace another's.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

from .._exchange import saved
from .._layout.result import Layout
from .._solvers.budget import Budget
from .._study import Improvement, Solving
from .._system import limits
from .state import Json
from .store import Store

_SILENCE = 10.0  # seconds without a sign of life after which a search's worker counts as dead
# Seconds that a search goes on with nobody asking for it, at its first, second and last start. A page that
# comes back was only slow or hidden, so it gets more. A search that kills its worker must not start forever.
_PATIENCE: tuple[float, ...] = (10, 90, limits.PAGE_SECONDS)
_GLANCE = 0.2  # seconds between two looks at the store
_REDRAW = 2.0  # seconds between two improved results
_LEFT = b"left"


@dataclass(frozen=True)
class Found:
    """The best answer so far. It improves on another by a lower cost, or else by a higher bound."""

    cost: int
    lower_bound: int
    as_json: Callable[[], Json]  # called only for answers that are kept
    cut_short: bool = False  # the budget ended the search


Work = Callable[[Budget, Callable[[Found], None]], Found]


@dataclass(frozen=True)
class Progress:
    revision: int = 0  # how many results have been kept
    done: bool = False
    started: float | None = None  # none while it waits its turn
    cost: int | None = None
    lower_bound: int | None = None
    starts: int = 0  # but for those that the visitor left on purpose
    failed: bool = False  # it raised an error, or its worker died at every start


class Searches:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.slots = threading.BoundedSemaphore(limits.SEARCHES_AT_ONCE)
        self.running: dict[str, _Search] = {}  # in this worker, which needs no sign of life to know it

    def progress(self, key: str) -> Progress:
        return Progress(**self.store.json(f"search:{key}") or {})

    def result(self, key: str) -> Json | None:
        self.store.renew(f"result:{key}")
        found: Json | None = self.store.json(f"result:{key}")
        return found

    def stop(self, key: str) -> None:
        """End a search for good. It keeps what it has found."""
        self.store.put(f"stop:{key}", b"stop", limits.PAGE_SECONDS)

    def pursue(self, visitor: str, topic: str, key: str, work: Work, seconds: float) -> Progress:
        """Start the visitor's one search on this topic, unless it runs. It goes on while this is called."""
        self.leave(visitor, topic, but=key)
        progress = self.progress(key)
        if progress.done:
            return progress
        self.store.put(f"latest:{topic}:{visitor}", key.encode(), limits.PAGE_SECONDS)
        self.store.put(f"wanted:{key}", str(time.time()).encode(), limits.PAGE_SECONDS)
        search = _Search(self, key, work, seconds)
        if self.running.setdefault(key, search) is search:
            if self.store.claim(f"alive:{key}", _SILENCE, search.token):
                threading.Thread(target=search.run, daemon=True).start()
            else:
                del self.running[key]
        return progress

    def leave(self, visitor: str, topic: str, but: str = "") -> None:
        """Let go of the visitor's search on this topic. It starts again when it is next pursued."""
        before = self.store.get(f"latest:{topic}:{visitor}")
        if before and before.decode() != but:
            self.store.put(f"wanted:{before.decode()}", _LEFT, limits.PAGE_SECONDS)
            self.store.remove(f"latest:{topic}:{visitor}")

    def want(
        self,
        visitor: str,
        key: str,
        solve: Callable[[Solving], Layout],
        as_json: Callable[[Layout], Json],
        seconds: float,
    ) -> Progress:
        """Pursue a better layout."""

        def work(budget: Budget, report: Callable[[Found], None]) -> Found:
            def improved(found: Improvement) -> None:
                report(Found(found.crossings, found.lower_bound, lambda: as_json(found.layout())))

            best = solve(Solving(budget, improved))
            return Found(best.crossings, best.lower_bound, lambda: as_json(best), best.cut_short)

        return self.pursue(visitor, "layout", key, work, seconds)


class _Search:
    def __init__(self, searches: Searches, key: str, work: Work, seconds: float) -> None:
        self.searches, self.store, self.key = searches, searches.store, key
        self.work, self.seconds = work, seconds
        self.token = secrets.token_bytes(8)
        self.over = threading.Event()
        self.patience = _PATIENCE[0]
        self.kept_at = 0.0
        self.stopped = self.left = self.unasked = self.replaced = False

    def run(self) -> None:
        # The signs of life have a thread of their own, since a stage may take long and never ask the budget.
        watch = threading.Thread(target=self._watch, daemon=True)
        watch.start()
        try:
            self._take_turn()
        except Exception:
            # The last result stands, with its honest bound.
            logging.getLogger(__name__).exception("A search failed")
            self._tell(done=True, failed=True)
        finally:
            self.over.set()
            watch.join()
            del self.searches.running[self.key]
            if self.store.get(f"alive:{self.key}") == self.token:
                self.store.remove(f"alive:{self.key}")

    def _watch(self) -> None:
        while not self.over.wait(_GLANCE):
            if self.store.get(f"alive:{self.key}") not in (self.token, None):
                self.replaced = True
                return
            self.store.put(f"alive:{self.key}", self.token, _SILENCE)
            if not self._ended():
                asked = self.store.get(f"wanted:{self.key}")
                self.stopped = bool(self.store.get(f"stop:{self.key}"))
                self.left = asked == _LEFT
                self.unasked = not self.left and time.time() - float(asked or 0) > self.patience

    def _ended(self) -> bool:
        return self.stopped or self.left or self.unasked or self.replaced

    def _take_turn(self) -> None:
        while not self.searches.slots.acquire(timeout=_GLANCE):
            if self._ended():
                if self.stopped:
                    self._tell(done=True)
                return
        try:
            before = self.searches.progress(self.key)
            if before.done:
                return
            if before.starts >= len(_PATIENCE):
                self._tell(done=True, failed=True)
            else:
                self._search(before.starts)
        finally:
            self.searches.slots.release()

    def _search(self, starts: int) -> None:
        self.patience = _PATIENCE[starts]
        self._tell(started=time.time(), starts=starts + 1)
        self.kept_at = time.monotonic()
        best = self.work(Budget.of(self.seconds, self._ended), self._improved)
        if self.stopped or not (self._ended() and best.cut_short):
            self._keep(best, done=True)
        elif not self.replaced:
            self._keep(best, done=False)
            self._tell(started=None, starts=starts if self.left else starts + 1)

    def _improved(self, found: Found) -> None:
        if time.monotonic() - self.kept_at > _REDRAW and not self.replaced:
            self._keep(found, done=False)

    def _keep(self, found: Found, done: bool) -> None:
        kept = self.searches.progress(self.key)
        # A search that starts again must not take back what an earlier one found.
        rank, kept_rank = (found.cost, -found.lower_bound), (kept.cost, -(kept.lower_bound or 0))
        if kept.cost is None or rank < kept_rank or (done and rank == kept_rank):
            self.store.put(f"result:{self.key}", saved.encoded(found.as_json()))
            self._tell(revision=kept.revision + 1, cost=found.cost, lower_bound=found.lower_bound, done=done)
        elif done:
            self._tell(done=True)
        self.kept_at = time.monotonic()

    def _tell(self, **changes: Any) -> None:
        before = self.searches.progress(self.key)
        after = replace(before, **{**changes, "done": before.done or changes.get("done", False)})
        self.store.put(f"search:{self.key}", saved.encoded(asdict(after)))
