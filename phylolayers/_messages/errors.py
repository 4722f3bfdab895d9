"""The one exception that users see."""

from collections.abc import Iterable

from .notes import Note, Remedy

OUR_FAULT = "our-fault"  # the kind of error that is no fault of the input: an answer failed its check


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the tree, the cause and a remedy."""

    def __init__(self, message: str = "", _kind: str = "", _remedies: Iterable[Remedy] = ()) -> None:
        self._note = Note(message, _kind, _remedies)
        super().__init__(str(self._note))


def note_of(error: InputError) -> Note:
    """Return an error's cause, kind and remedies."""
    return error._note
