"""Whatever a caller passes as trees or tables, read."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from . import _saved
from ._errors import InputError
from ._files import read_file
from ._options import Options, Style, with_changes
from ._reading import tables
from ._reading.objects import from_object
from ._reading.trees import Reading, read_bytes
from ._study import Study
from ._tree import Tree
from ._views import LINKED_VIEW

TABLE_READERS = {
    "leaf_order": tables.read_names,
    "rename": tables.read_pairs,
    "links": tables.read_links,
    "table": tables.read_table,
}


def gathered(sources: Iterable[object]) -> Reading | Study:
    """Read the trees of all sources in order, or reopen the one source that is a saved comparison."""
    trees: list[Tree] = []
    notes: list[str] = []
    pending = list(sources)[::-1]
    while pending:
        source = pending.pop()
        name = f"tree {len(trees) + 1}"
        if isinstance(source, str | bytes | os.PathLike):
            data, name = _content(source, name)
            if _saved.is_saved(data):
                if trees or pending:
                    raise InputError(f"{name}: a saved comparison opens alone. Leave out the other files.")
                return _saved.loads(data, name)
            reading = read_bytes(data, name, len(trees) + 1)
        elif found := from_object(source, name):
            reading = found
        elif isinstance(source, list | tuple | Iterator):
            pending += list(source)[::-1]
            continue
        else:
            raise InputError(
                f"{name}: this {type(source).__name__} is no path, text, Biopython tree or ETE tree."
            )
        trees += reading.trees
        notes += reading.notes
    return Reading(tuple(trees), tuple(notes))


def _content(source: str | bytes | os.PathLike[str], name: str) -> tuple[bytes, str]:
    if isinstance(source, bytes):
        return source, name
    # os.path.exists, unlike Path.exists, takes a text that is too long for a path.
    if isinstance(source, str) and re.search(r"^\s*[(\[#<{]|[;\n]", source) and not os.path.exists(source):  # noqa: PTH110
        return source.encode(errors="replace"), name
    return read_file(source), os.fspath(source).encode(errors="replace").decode()


def changed(options: Options, style: Style, changes: dict[str, Any]) -> tuple[Options, Style]:
    """Apply keywords to whichever of the two has them. A table may be given as the path of its file."""
    changes = {
        key: TABLE_READERS[key](read_file(value), Path(value).name)
        if key in TABLE_READERS and isinstance(value, str | os.PathLike)
        else value
        for key, value in changes.items()
    }
    if changes.get("links"):
        changes.setdefault("view", LINKED_VIEW)
    return with_changes(options, style, changes)
