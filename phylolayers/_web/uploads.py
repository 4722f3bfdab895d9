"""The files that a state refers to: uploads, the examples, and those given on the command line."""

import hashlib
import json
import secrets
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .. import _limits, _saved
from .._errors import InputError
from .._files import read_file, shipped
from .._options import TABLES
from .._reading.trees import Reading, read_bytes
from .._sources import TABLE_READERS
from .._study import Study
from .._tree import Tree
from .state import DEFAULTS, File, Json, State
from .store import Store

FOLDED_FROM = 500  # taxa
_EVERYONE = "everyone"


def node_count(trees: Sequence[Tree]) -> int:
    return sum(len(tree.parent) for tree in trees)


class Uploads:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.examples: list[Json] = json.loads(
            (shipped("data") / "examples.json").read_text(encoding="utf-8")
        )
        # These are in the store too, so that an open page outlasts a restart with other files.
        self._public: dict[str, bytes] = {}

    def add(self, visitor: str, kind: str, name: str, data: bytes, before: int = 0) -> Json:
        """Read an upload and keep it. Returns its entry for the state, or raises InputError."""
        if kind in TABLES:
            return {"id": self._keep(visitor, _saved.encoded(TABLE_READERS[kind](data, name))), "name": name}
        found = _read(data, name, before)
        trees = (found.inputs if isinstance(found, Study) else found).trees
        file = File(self._keep(visitor, data), name, len(trees))
        entry = {**asdict(file), "taxa": max(len(tree.taxa) for tree in trees)}
        if isinstance(found, Study):
            entry["state"] = self._reopened(visitor, file, found)
        self.store.remembered((visitor, file.id, name, before), lambda: found, lambda _: node_count(trees))
        return entry

    def start(self, paths: Sequence[Path]) -> Json:
        """Return a state with these files, which every visitor may then open."""
        entries: list[Json] = []
        for path in paths:
            before = sum(entry["count"] for entry in entries)
            entries.append(
                self.add(
                    _EVERYONE, "trees", path.name.encode(errors="replace").decode(), read_file(path), before
                )
            )
            if "state" in entries[-1] and len(paths) > 1:
                raise InputError(f"{path}: a saved comparison opens alone. Leave out the other files.")
        large = max(entry["taxa"] for entry in entries) >= FOLDED_FROM
        fresh = {"files": entries, "tables": {}, "options": {"fold": True} if large else {}, "style": {}}
        return dict(entries[0].get("state") or {**fresh, "opened_folded": large})

    def example(self, example: Json) -> Json:
        return {**self.start([shipped("data") / file for file in example["files"]]), "example": example["id"]}

    def _keep(self, visitor: str, data: bytes) -> str:
        if visitor == _EVERYONE:
            # The salt keeps anyone from testing whether a file that they know was once opened here.
            self.store.claim("salt", _limits.STORE_SECONDS, secrets.token_bytes(16))
            self.store.renew("salt")
            key = hashlib.sha256((self.store.get("salt") or b"") + data).hexdigest()
            self._public[key] = data
        else:
            key = secrets.token_hex(16)
        self.store.put(f"{visitor}:{key}", data)
        return key

    def _reopened(self, visitor: str, file: File, saved: Study) -> Json:
        state: Json = {"files": [asdict(file)], "tables": {}}
        for part, values in (("options", saved.options), ("style", saved.style)):
            state[part] = {
                key: v for key, default in DEFAULTS[part].items() if (v := getattr(values, key)) != default
            }
            for kind in set(TABLES) & set(state[part]):
                state["tables"][kind] = {
                    "id": self._keep(visitor, _saved.encoded(state[part].pop(kind))),
                    "name": "",
                }
        return state

    def _data(self, state: State, key: str, name: str) -> bytes:
        for data in (
            self._public.get(key),
            *(self.store.get(f"{owner}:{key}") for owner in (state.visitor, _EVERYONE)),
        ):
            if data is not None:
                return data
        raise InputError(
            f"{name or 'A table'}: the server no longer has this file. It keeps uploads for a limit of "
            f"{_limits.STORE_SECONDS // 86400} days after their last use. Remove it here and add it again."
        )

    def contents(self, state: State) -> list[Reading | Study]:
        """Return what each of the state's files holds, removed trees included."""
        found, before = [], 0
        for file in state.files:
            self.store.renew(f"{state.visitor}:{file.id}")
            found.append(self._content(state, file, before))
            before += file.count - len(file.without)
        return found

    def _content(self, state: State, file: File, before: int) -> Reading | Study:
        return self.store.remembered(
            (state.visitor, file.id, file.name, before),
            lambda: _read(self._data(state, file.id, file.name), file.name, before),
            lambda found: node_count((found.inputs if isinstance(found, Study) else found).trees),
        )

    def inputs(self, state: State) -> Reading:
        readings = [found.inputs if isinstance(found, Study) else found for found in self.contents(state)]
        trees = [
            tree
            for file, reading in zip(state.files, readings, strict=True)
            for index, tree in enumerate(reading.trees)
            if index not in file.without
        ]
        return Reading(tuple(trees), tuple(note for reading in readings for note in reading.notes))

    def saved(self, state: State) -> Study | None:
        """Return the saved comparison that is the state's only file, if it is."""
        whole = len(state.files) == 1 and not state.files[0].without
        found = self.contents(state)[0] if whole else None
        return found if isinstance(found, Study) else None

    def table(self, state: State, kind: str) -> list[Any]:
        if not (entry := state.tables.get(kind)):
            return []
        self.store.renew(f"{state.visitor}:{entry.get('id')}")
        return list(json.loads(self._data(state, str(entry.get("id")), str(entry.get("name")))))


def _read(data: bytes, name: str, before: int) -> Reading | Study:
    return _saved.loads(data, name) if _saved.is_saved(data) else read_bytes(data, name, before + 1)
