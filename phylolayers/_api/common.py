"""What the public functions share."""

from collections.abc import Callable, Iterable
from typing import Any

from .._exchange.sources import gathered_with_tables, settled
from .._messages.notes import Note
from .._options import Options, Style
from .._reading.trees import Reading
from .._solvers.problem import Solution
from .._study import Improvement, Study

OnImprovement = Callable[[int, int], None]


class Noted:
    """An answer, with what was said on the way to it."""

    _notes: tuple[str, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        """All that was assumed or changed on the way from the files to the answer."""
        return self._notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the notes that could change a conclusion."""
        return tuple(note for note in self._notes if Note.of(note).warning)


def telling(progress: OnImprovement | None) -> Callable[[Improvement | Solution], None]:
    return lambda best: progress(best.crossings, best.lower_bound) if progress else None


def inputs_of(found: Reading | Study) -> Reading:
    return found.inputs if isinstance(found, Study) else found


def read_with(sources: Iterable[object], changes: dict[str, Any]) -> tuple[Reading, Options, Style]:
    """Return the trees and their options. A saved comparison brings its own, which keywords change."""
    found, changes = gathered_with_tables(sources, changes)
    options, style = (found.options, found.style) if isinstance(found, Study) else (Options(), Style())
    return settled(inputs_of(found), options, style, changes, amends=True)
