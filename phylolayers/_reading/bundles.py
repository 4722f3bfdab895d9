"""The trees of a folder or an archive."""

from collections.abc import Callable

from .._messages.notes import InputError, Note, note_of
from .._messages.words import counted, listed, printable
from .._system import limits
from .archives import Members, is_tree_file, over_the_limit, sorted_out
from .reading import Reading, merged_notes
from .text import unpacked


def read_bundle(
    members: Members, name: str, first_number: int, read: Callable[[bytes, str, int, int], Reading]
) -> Reading:
    """Read each member that holds trees. Together they are held to the limits of one file."""
    paths, passed, lesser = sorted_out(list(members))
    readings: list[Reading] = []
    skipped: dict[str, str] = {}
    size = count = 0
    for done, path in enumerate(paths):
        file = f"{name}/{printable(path)}"
        data = unpacked(members[path](), file)
        if (size := size + len(data)) > limits.FILE_BYTES:
            raise over_the_limit(name)
        try:
            readings.append(read(data, file, first_number + count, len(paths) - done))
        except InputError as error:
            kind = note_of(error).kind
            if kind in ("empty", "skipped-tree") and is_tree_file(path):
                skipped[path] = note_of(error).cause
            elif kind in ("empty", "no-tree"):
                passed.append(path)
            elif is_tree_file(path) or kind == "limit":
                raise
            else:
                skipped[path] = note_of(error).cause
            continue
        if (count := count + len(readings[-1].trees)) > limits.TREES_PER_FILE:
            raise InputError(
                f"{name} is over the limit of {limits.TREES_PER_FILE:,} trees. Keep a sample of them."
            )
    if not readings:
        why = next(iter(skipped.values()), "Give Newick, NEXUS, phyloXML or NeXML files.")
        raise InputError(f"{name} holds no tree. {why}", "no-tree")

    notes: list[str] = []
    if skipped:
        cause = f"{name}: {counted(len(skipped), 'file was', 'files were')} skipped ({listed(skipped, 2)})."
        notes.append(Note(f"{cause} {next(iter(skipped.values()))}", "skipped-tree", warning=True))
    for left, why in ((passed, "with no trees to compare"), (lesser, "with further trees of the same runs")):
        if left:
            cause = f"{name}: passed over {counted(len(left), 'file')} {why}: {listed(left, 3)}."
            notes.append(Note(printable(cause), "passed-over"))
    trees = tuple(tree for reading in readings for tree in reading.trees)
    return Reading(trees, (*notes, *merged_notes(readings)))
