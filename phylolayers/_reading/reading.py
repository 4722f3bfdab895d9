"""What was read from one file, or from several."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from .._messages.notes import Note
from .._messages.words import counted
from .._trees.tree import Tree
from .neighbours import judged_together
from .outputs import program_of
from .tree_names import told_apart

_FEW_NOTES = 3


@dataclass(frozen=True)
class Reading:
    """Trees, and whole sentences on what was assumed."""

    trees: tuple[Tree, ...]
    notes: tuple[str, ...]
    tables: tuple[tuple[str, bytes], ...] = ()  # the names and contents of those in a folder or archive


def joined(readings: Sequence[Reading]) -> Reading:
    """Return all trees under short names that tell them apart, and the notes with like ones merged."""
    trees, notes = judged_together([tree for reading in readings for tree in reading.trees])
    return Reading(told_apart(trees, program_of), (*merged_notes(readings), *notes))


def merged_notes(readings: Sequence[Reading]) -> tuple[str, ...]:
    alike: dict[tuple[str, str], list[tuple[str, Note]]] = defaultdict(list)
    for reading in readings:
        file = reading.trees[0].file if reading.trees else ""
        for note in map(Note.of, reading.notes):
            own = file if note.cause.startswith((f"{file}:", f"{file} ")) else ""
            alike[note.kind, note.cause.removeprefix(own)].append((own, note))
    notes: list[Note] = []
    for (_, rest), found in alike.items():
        file, first = found[0]
        if file and len(found) > _FEW_NOTES:
            cause = f"{file} (like {counted(len(found) - 1, 'other file')}){rest}"
            notes.append(Note(cause, first.kind, first.remedies, first.warning))
        else:
            notes += dict.fromkeys(note for _, note in found)
    return tuple(_a_few_of_each_kind(notes))


def _a_few_of_each_kind(notes: Iterable[Note]) -> Iterator[Note]:
    notes = list(notes)
    totals = Counter((note.kind, note.warning) for note in notes)
    seen: Counter[tuple[str, bool]] = Counter()
    for note in notes:
        key = note.kind, note.warning
        seen[key] += 1
        if not note.kind or totals[key] <= 2 * _FEW_NOTES or seen[key] < _FEW_NOTES:
            yield note
        elif seen[key] == _FEW_NOTES:
            more = f"There are {totals[key] - _FEW_NOTES:,} more notes like this one."
            yield Note(f"{note.cause} {more}", note.kind, note.remedies, note.warning)
