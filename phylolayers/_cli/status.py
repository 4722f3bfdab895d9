"""One line of a terminal that says how far the work is. A log or a pipe gets none of it."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from .._messages.words import printable
from .._system.progress import watched

_TICK = 0.25  # seconds
_QUIET = 0.7  # a run that is over by then shows nothing


class _Line:
    """A thread draws it, so that its clock also runs through a step that cannot tell how far it is."""

    def __init__(self) -> None:
        self.work, self.width, self.lock = ("Starting", 0, 1), 0, threading.RLock()

    def tell(self, step: str, done: int, total: int) -> None:
        self.work = step, done, total

    def draw(self, text: str) -> None:
        with self.lock, suppress(OSError):
            if text or self.width:
                # A line that wraps could not be wiped.
                text = text[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1]
                print(f"\r{text:{self.width}}", end="" if text else "\r", file=sys.stderr, flush=True)
                self.width = len(text)

    def run(self, over: threading.Event) -> None:
        started = time.monotonic()
        while not over.wait(_TICK):
            (step, done, total), seconds = self.work, time.monotonic() - started
            if seconds > _QUIET:
                share = f": {done / total:.0%}" if done else ""
                self.draw(f"{seconds:.0f} s  {printable(step)}{share}")


_line = _Line()


@contextmanager
def status_line() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    over = threading.Event()
    thread = threading.Thread(target=_line.run, args=(over,), daemon=True)
    thread.start()
    try:
        with watched(_line.tell):
            yield
    finally:
        over.set()
        thread.join()
        _line.draw("")


@contextmanager
def line_wiped() -> Iterator[None]:
    """Make room for a message."""
    with _line.lock:
        _line.draw("")
        yield
