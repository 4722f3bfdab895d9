"""Whatever a caller passes as trees or tables, read."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._messages.notes import InputError, Note, Remedy, note_of
from .._options import Options, Style, value_of, with_changes
from .._prepare.known import Known
from .._prepare.names import naming_of
from .._prepare.table_kinds import UNCLEAR, has_links, is_table, table_kind
from .._reading.archives import folder_members
from .._reading.bundles import read_bundle
from .._reading.objects import from_object
from .._reading.trees import Reading, joined, read_bytes, read_one
from .._study import Study
from .._system.files import read_file, read_stream
from .._views import ANALYSES_VIEW, GENES_VIEW, view_for
from .saved import is_saved, loads
from .tables import TableFile, Tables

_USES = {
    "table": "traits",
    "links": "links",
    "rename": "new names",
    "clades": "named clades",
    "species": "species",
    "positions": "positions",
}
_LOOKED_AHEAD = 2  # files, whose sizes help to choose the reader
_ONE_BY_ONE = ("colours", "tree_names", "row_names", "support_from", "support_scale")


def gathered(sources: Iterable[object]) -> Reading | Study:
    """Read the trees of all sources in order, or reopen the one source that is a saved comparison."""
    found, loose, _ = _gathered(sources)
    if loose:
        raise InputError(f"{loose[0].name} is a table, and holds no tree. Leave it out here.", "no-tree")
    return found


def gathered_with_tables(
    sources: Iterable[object], changes: dict[str, Any]
) -> tuple[Reading | Study, dict[str, Any]]:
    """Do the same, and add to the changes of options each table that stands among the sources."""
    found, loose, brought = _gathered(sources)
    inputs = found.inputs if isinstance(found, Study) else found
    changes, notes = dict(changes), []
    for file in loose:
        known = Known(inputs.trees, Options(name_rule=changes.get("name_rule", "")))
        kind = table_kind(file.data, file.name, known) if inputs.trees else UNCLEAR
        if kind == UNCLEAR or kind in changes:
            ways = [Remedy(f"Give it as {use}", asks=key) for key, use in _USES.items()]
            raise InputError(
                f"{file.name} is a table with no tree, and its use is not clear.", "unclear-table", ways
            )
        changes[kind] = file
        notes.append(f"{file.name} was taken for a table of {_USES[kind]}.")
    for kind, file in brought.items():
        if kind not in changes and (kind != "links" or len(inputs.trees) == 2):
            changes[kind] = file
            if file.name not in {tree.file for tree in inputs.trees}:
                notes.append(f"{file.name} was taken for a table of {_USES[kind]}.")
    return found if isinstance(found, Study) else replace(found, notes=(*found.notes, *notes)), changes


def own_tables(reading: Reading) -> dict[str, TableFile]:
    """Return a folder's table of traits and that of links, where just one of each plainly fits its trees."""
    tables = [TableFile(data, name) for name, data in reading.tables if is_table(data, name)]
    kinds = [table_kind(file.data, file.name, Known(reading.trees, Options())) for file in tables]
    uses = ("table", "links") if len(reading.trees) == 2 else ("table",)
    return {kind: tables[kinds.index(kind)] for kind in uses if kinds.count(kind) == 1}


def reopened(data: bytes, name: str) -> Study:
    """Open a saved comparison, whose table may still have names from before a renaming."""
    study = loads(data, name)
    if not (study.options.rename or study.options.name_rule):
        return study
    renamed = naming_of(study.inputs.trees, study.options).renamed
    return replace(study, comparison=replace(study.comparison, renamed=renamed))


def _gathered(sources: Iterable[object]) -> tuple[Reading | Study, list[TableFile], dict[str, TableFile]]:
    """Return the trees, the tables among them, and by their use those that came inside files or folders."""
    readings: list[Reading] = []
    loose: list[TableFile] = []
    saved: list[TableFile] = []
    brought: dict[str, TableFile] = {}
    skipped: list[InputError] = []
    count = 0
    pending = list(sources)[::-1]
    while pending:
        source, name = pending.pop(), f"tree {count + 1}"
        if isinstance(source, str | os.PathLike) and os.path.isdir(source):  # noqa: PTH112
            name, title = _name_of(source).rstrip("/" + os.sep), _name_of(Path(source).resolve().name)
            readings.append(read_bundle(folder_members(Path(source)), name, count + 1, read_one, title))
        elif found := from_object(source, name):
            readings.append(found)
        elif isinstance(source, str | bytes | os.PathLike) or hasattr(source, "read"):
            data, name = _content(source, name)
            if is_saved(data) or is_table(data, name):
                (saved if is_saved(data) else loose).append(TableFile(data, name))
                continue
            brought |= {"links": TableFile(data, name)} if has_links(data) else {}
            try:
                readings.append(read_bytes(data, name, count + 1, _size_of(pending[-_LOOKED_AHEAD:])))
            except InputError as error:
                if note_of(error).kind != "skipped-tree":
                    raise
                skipped.append(error)
                readings.append(Reading((), (_skipped_file(error),)))
        elif isinstance(source, list | tuple | Iterator):
            pending += list(source)[::-1]
            continue
        else:
            raise InputError(
                f"{name}: this {type(source).__name__} is no path, text, open file or tree. "
                "Trees may come from Biopython, ETE, DendroPy, toytree or tskit."
            )
        count += len(readings[-1].trees)
        brought |= own_tables(readings[-1])
    if skipped and count < 2:
        raise skipped[0]
    if saved and (readings or saved[1:]):
        raise InputError(f"{saved[0].name}: a saved comparison opens alone. Leave out the other files.")
    return reopened(saved[0].data, saved[0].name) if saved else joined(readings), loose, brought


def _size_of(sources: Iterable[object]) -> int:
    paths = (own for own in sources if isinstance(own, str | os.PathLike))
    return sum(Path(own).stat().st_size for own in paths if os.path.isfile(own))  # noqa: PTH113


def _skipped_file(error: InputError) -> Note:
    """A file's only tree is skipped like one among others, if it is a network or repeats a taxon."""
    cause = re.sub(
        r", tree \d+(, line \d+, column \d+)?: ", " was skipped, since ", note_of(error).cause, count=1
    )
    return Note(cause, "skipped-tree", warning=True)


def _name_of(path: str | os.PathLike[str]) -> str:
    return os.fspath(path).encode(errors="replace").decode()


def _content(source: Any, name: str) -> tuple[bytes, str]:
    if isinstance(source, bytes):
        return source, name
    if not isinstance(source, str | os.PathLike):
        own = getattr(source, "name", None)
        name = _name_of(own) if own and isinstance(own, str) else name
        return read_stream(source, name), name
    # os.path.exists, unlike Path.exists, takes a text that is too long for a path.
    if isinstance(source, str) and re.search(r"^\s*[(\[#<{]|[;\n]", source) and not os.path.exists(source):  # noqa: PTH110
        return source.encode(errors="replace"), name
    return read_file(source), _name_of(source)


def settled(
    inputs: Reading, options: Options, style: Style, changes: dict[str, Any], amends: bool = False
) -> tuple[Reading, Options, Style]:
    """Apply keywords to whichever of the two has them, and read the tables among them against the trees.

    Where it `amends` saved values, one tree's new colour or name leaves those of the others.
    """
    tables = Tables(inputs, options, style, changes)
    if changes.get("quartets") or changes.get("duplications"):
        changes = {"view": GENES_VIEW} | changes
    changes = view_for([key for key, value in tables.values.items() if value]) | changes
    if changes.get("layers") == "clades" and changes.get("view", options.view) == ANALYSES_VIEW:
        changes.setdefault("cladogram", True)  # elsewhere that is the default, so only here can it be a wish
    inputs, new_options, new_style = tables.applied(inputs, options, style, changes)
    merged = {}
    for key in changes.keys() & _ONE_BY_ONE if amends else ():
        # An empty value clears them all, and one for tree 0 is for every tree.
        if (given := dict(value_of(key, new_options, new_style))) and 0 not in given:
            merged[key] = dict(value_of(key, options, style)) | given
    return inputs, *with_changes(new_options, new_style, merged)
