"""Whatever a caller passes as trees or tables, read."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from .._messages.notes import InputError, Remedy
from .._options import Options, Style, value_of, with_changes
from .._prepare.table_kinds import UNCLEAR, is_table, table_kind
from .._reading import tables
from .._reading.archives import folder_members
from .._reading.bundles import read_bundle
from .._reading.objects import from_object
from .._reading.trees import Reading, joined, read_bytes, read_one
from .._study import Study
from .._system.files import read_file, read_stream
from .._views import LINKED_VIEW
from .saved import is_saved, loads

TABLE_READERS = {
    "leaf_order": tables.read_names,
    "rename": tables.read_pairs,
    "links": tables.read_links,
    "table": tables.read_table,
}
_USES = {"table": "traits", "links": "links"}
_ONE_BY_ONE = ("colours", "tree_names", "row_names", "support_from", "support_scale")


def gathered(sources: Iterable[object]) -> Reading | Study:
    """Read the trees of all sources in order, or reopen the one source that is a saved comparison."""
    found, loose = _gathered(sources)
    if loose:
        raise InputError(f"{loose[0][1]} is a table, and holds no tree. Leave it out here.", "no-tree")
    return found


def gathered_with_tables(
    sources: Iterable[object], changes: dict[str, Any]
) -> tuple[Reading | Study, dict[str, Any]]:
    """Do the same, and add to the changes of options each table that stands among the sources."""
    found, loose = _gathered(sources)
    inputs = found.inputs if isinstance(found, Study) else found
    changes, notes = dict(changes), []
    for data, name in loose:
        kind = table_kind(data, name, inputs.trees) if inputs.trees else UNCLEAR
        if kind == UNCLEAR or kind in changes:
            ways = [
                Remedy(f"Give it as {use}", asks=key) for key, use in {**_USES, "rename": "new names"}.items()
            ]
            raise InputError(
                f"{name} is a table with no tree, and its use is not clear.", "unclear-table", ways
            )
        changes[kind] = TABLE_READERS[kind](data, name)
        notes.append(f"{name} was taken for a table of {_USES[kind]}.")
    return found if isinstance(found, Study) else Reading(found.trees, (*found.notes, *notes)), changes


def _gathered(sources: Iterable[object]) -> tuple[Reading | Study, list[tuple[bytes, str]]]:
    readings: list[Reading] = []
    loose: list[tuple[bytes, str]] = []
    saved: list[tuple[bytes, str]] = []
    count = 0
    pending = list(sources)[::-1]
    while pending:
        source, name = pending.pop(), f"tree {count + 1}"
        if isinstance(source, str | os.PathLike) and os.path.isdir(source):  # noqa: PTH112
            name = _name_of(source).rstrip("/\\")
            readings.append(read_bundle(folder_members(Path(source)), name, count + 1, read_one))
        elif found := from_object(source, name):
            readings.append(found)
        elif isinstance(source, str | bytes | os.PathLike) or hasattr(source, "read"):
            data, name = _content(source, name)
            if is_saved(data) or is_table(data, name):
                (saved if is_saved(data) else loose).append((data, name))
                continue
            readings.append(read_bytes(data, name, count + 1))
        elif isinstance(source, list | tuple | Iterator):
            pending += list(source)[::-1]
            continue
        else:
            raise InputError(
                f"{name}: this {type(source).__name__} is no path, text, open file or tree. "
                "Trees may come from Biopython, ETE, DendroPy, toytree or tskit."
            )
        count += len(readings[-1].trees)
    if saved and (readings or saved[1:]):
        raise InputError(f"{saved[0][1]}: a saved comparison opens alone. Leave out the other files.")
    return loads(*saved[0]) if saved else joined(readings), loose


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


def _table(key: str, value: Any) -> Any:
    """Read a table that is given as a path, an open file or a data frame."""
    if isinstance(value, str | os.PathLike):
        return TABLE_READERS[key](read_file(value), Path(value).name)
    if hasattr(value, "columns") or (hasattr(value, "to_frame") and key != "leaf_order"):
        return TABLE_READERS[key](_frame_text(value).encode(errors="replace"), "The data frame")
    return TABLE_READERS[key](*_content(value, "The table")) if hasattr(value, "read") else value


def _frame_text(frame: Any) -> str:
    """Return a frame of pandas or polars as tab-separated text."""
    frame = frame if hasattr(frame, "columns") else frame.to_frame()
    if not hasattr(frame, "to_csv"):
        return str(frame.write_csv(separator="\t"))
    # An index holds the taxa, unless it only numbers the lines; so do the titles of a frame that got none.
    index = frame.index.name is not None or frame.index.dtype.kind not in "iu"
    header = list(frame.columns) != list(range(len(frame.columns)))
    return str(frame.to_csv(sep="\t", index=index, header=header))


def changed(options: Options, style: Style, changes: dict[str, Any]) -> tuple[Options, Style]:
    """Apply keywords to whichever of the two has them. A table may be a path, open file or data frame."""
    changes = {key: _table(key, value) if key in TABLE_READERS else value for key, value in changes.items()}
    if changes.get("links"):
        changes.setdefault("view", LINKED_VIEW)
    return with_changes(options, style, changes)


def amended(options: Options, style: Style, changes: dict[str, Any]) -> tuple[Options, Style]:
    """Do the same to saved values, where one tree's new colour or name leaves those of the others."""
    new = changed(options, style, changes)
    merged = {}
    for key in changes.keys() & _ONE_BY_ONE:
        # An empty value clears them all, and one for tree 0 is for every tree.
        if (given := dict(value_of(key, *new))) and 0 not in given:
            merged[key] = dict(value_of(key, options, style)) | given
    return with_changes(*new, merged)
