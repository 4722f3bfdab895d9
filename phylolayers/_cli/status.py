"""How far the work is: one line that a terminal keeps up to date, or a line now and then in a log."""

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
_LOG_GAP = 5.0  # seconds of work before a log's first line, and the least time between its lines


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
        started, worked, due = time.monotonic(), time.process_time(), 0.0
        while not over.wait(_TICK):
            (step, done, total), seconds = self.work, time.monotonic() - started
            text = f"{seconds:.0f} s  {printable(step)}" + (f": {done / total:.0%}" if done else "")
            if sys.stderr.isatty():
                self.draw(text if seconds > _QUIET else "")
            # By the processor's time, so that a small run has the same log on a busy machine.
            elif seconds >= due and time.process_time() - worked >= _LOG_GAP:
                due = seconds + max(_LOG_GAP, seconds / 10)
                with self.lock, suppress(OSError):
                    print(text, file=sys.stderr, flush=True)


_line = _Line()


@contextmanager
def status_line() -> Iterator[None]:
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
