"""What the public functions share."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, Generic, TypeVar

from .._exchange.sources import gathered_with_tables, settled
from .._messages.notes import InputError, Note
from .._options import Options, Style
from .._reading.trees import Reading
from .._solvers.problem import Solution
from .._study import Improvement, Study
from .._system.files import write_file

OnImprovement = Callable[[int, int], None]
_A = TypeVar("_A")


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


@dataclass(frozen=True)
class Files(Generic[_A]):
    """The files that an answer can be saved as, by their endings."""

    writers: Mapping[str, Callable[[_A], bytes]]
    advice: str

    def writer(self, path: str | os.PathLike[str]) -> Callable[[_A], bytes]:
        """The longest ending counts, and may be the whole name, as in genes.csv."""
        endings = [own for own in self.writers if f".{PurePath(path).name.lower()}".endswith(own)]
        if not endings:
            raise InputError(f"{path}: the ending names no format. {self.advice}")
        return self.writers[max(endings, key=len)]

    def save(self, answer: _A, paths: Sequence[str | os.PathLike[str]]) -> None:
        """No file is touched unless all of them can be made."""
        for path, data in [(path, self.writer(path)(answer)) for path in paths]:
            write_file(path, data)


def telling(progress: OnImprovement | None) -> Callable[[Improvement | Solution], None]:
    return lambda best: progress(best.crossings, best.lower_bound) if progress else None


def inputs_of(found: Reading | Study) -> Reading:
    return found.inputs if isinstance(found, Study) else found


def read_with(sources: Iterable[object], keywords: Mapping[str, Any]) -> tuple[Reading, Options, Style]:
    """Return the trees and their options. A saved comparison brings its own, which keywords change."""
    found, changes = gathered_with_tables(sources, dict(keywords))
    options, style = (found.options, found.style) if isinstance(found, Study) else (Options(), Style())
    return settled(inputs_of(found), options, style, changes, amends=True)
