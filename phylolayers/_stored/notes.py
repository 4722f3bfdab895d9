"""Notes as JSON: their texts, and beside them their kinds, remedies and whether they warn."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from .._messages.notes import Note, Remedy
from .._trees.tuples import as_tuples


def notes_json(notes: Sequence[str]) -> dict[str, Any]:
    """Return the keys to add to the JSON of whatever has these notes."""
    details = [{**vars(note), "remedies": list(map(asdict, note.remedies))} for note in map(Note.of, notes)]
    return {"notes": list(notes), "note_details": details}


def notes_from(saved: dict[str, Any]) -> tuple[str, ...]:
    """Return the notes. Older files have only their texts."""
    if "note_details" not in saved:
        return tuple(saved["notes"])
    return tuple(
        Note(note["cause"], note["kind"], map(_remedy, note["remedies"]), note["warning"])
        for note in saved["note_details"]
    )


def _remedy(saved: dict[str, Any]) -> Remedy:
    changes = {name: as_tuples(value) for name, value in saved["changes"].items()}
    return Remedy(saved["action"], changes, saved["asks"])
