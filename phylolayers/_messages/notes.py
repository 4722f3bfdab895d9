"""Notes and errors, as values: a cause, its kind, and remedies that each front end words its own way."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

OUR_FAULT = "our-fault"  # the kind of error that is no fault of the input: an answer failed its check


@dataclass(frozen=True)
class Remedy:
    """A way on, as a change of options."""

    action: str  # short enough for a button, with no full stop: "Fold what agrees"
    changes: dict[str, Any] = field(default_factory=dict, hash=False)  # fields of Options or Style
    asks: str = ""  # a field whose value only the user can give, such as the outgroup


def as_keywords(remedy: Remedy) -> str:
    """Spell a remedy as a caller of the library would give it."""
    asked = [f"{remedy.asks}=..."] if remedy.asks else []
    return ", ".join([*(f"{name}={value!r:.60}" for name, value in remedy.changes.items()), *asked])


def worded(cause: str, remedies: Sequence[Remedy], spell: Callable[[Remedy], str]) -> str:
    """Return the cause, followed by a sentence that offers the remedies."""
    if not remedies:
        return cause
    first, *others = (f"{remedy.action} ({spell(remedy)})" for remedy in remedies)
    ways = [first, *(way[0].lower() + way[1:] for way in others)]
    return f"{cause} {', '.join(ways[:-1]) + ', or ' if others else ''}{ways[-1]}."


class Note(str):
    """Something that was assumed or changed. As a string it reads as the library words it.

    A plain string serves as a note with no kind and no remedy. `cause` never names a flag or a keyword.
    A warning is a note that could change the user's conclusion.
    """

    cause: str
    kind: str
    remedies: tuple[Remedy, ...]
    warning: bool

    def __new__(
        cls, cause: str, kind: str = "", remedies: Iterable[Remedy] = (), warning: bool = False
    ) -> "Note":
        remedies = tuple(remedies)
        note = super().__new__(cls, worded(cause, remedies, as_keywords))
        note.cause, note.kind, note.remedies, note.warning = cause, kind, remedies, warning
        return note

    @classmethod
    def of(cls, text: str) -> "Note":
        return text if isinstance(text, cls) else cls(text)


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the tree, the cause and a remedy.

    >>> try:
    ...     phylolayers.draw("((a,b),c);", "((a,c),b);", min_support=200)
    ... except phylolayers.InputError as error:
    ...     print(error)
    min_support must be a number from 0 to the limit of 100, not 200.
    """

    def __init__(self, message: str = "", _kind: str = "", _remedies: Iterable[Remedy] = ()) -> None:
        self._note = Note(message, _kind, _remedies)
        super().__init__(str(self._note))


def note_of(error: InputError) -> Note:
    """Return an error's cause, kind and remedies."""
    return error._note
