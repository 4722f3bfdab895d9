"""The files that a state refers to: uploads, the examples, and those given on the command line."""

import hashlib
import json
import secrets
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from .._exchange.saved import encoded, is_saved
from .._exchange.sources import own_tables, reopened
from .._exchange.tables import READ_WITH, TableFile, Tables
from .._messages.notes import InputError, note_of
from .._messages.words import counted
from .._options import TABLES, Options, Style
from .._prepare.known import Known
from .._prepare.table_kinds import has_links, is_table, table_kind
from .._reading.archives import folder_members, over_the_limit
from .._reading.grid import grids
from .._reading.outputs import by_runs, without_reports
from .._reading.trees import Reading, joined, read_bytes
from .._study import Study
from .._system import limits
from .._system.files import read_file, shipped
from .._trees.tree import Tree
from .._views import view_for
from . import bundles
from .state import DEFAULTS, File, Json, State
from .store import Store

SAVED_ALONE = "a saved comparison opens alone. Add it by itself."
_MOST_SINGLE = 12  # files that are kept one by one
_EVERYONE = "everyone"


def node_count(trees: Sequence[Tree]) -> int:
    return sum(len(tree.parent) for tree in trees)


class Uploads:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.examples: list[Json] = json.loads(
            (shipped("data") / "examples.json").read_text(encoding="utf-8")
        )
        # Every worker must give the examples the same ids, whatever became of the store.
        self._shipped = {
            read_file(shipped("data") / file) for each in self.examples for file in each["files"]
        }
        # These are in the store too, so that an open page outlasts a restart with other files.
        self._public: dict[str, bytes] = {}

    def add(self, visitor: str, kind: str, name: str, data: bytes, before: int = 0) -> Json:
        """Read an upload and keep it. Returns its entry for the state, or raises InputError."""
        if kind in TABLES:
            next(grids(data, name))  # the rest depends on the trees
            return {"id": self._keep(visitor, data, name), "name": name}
        if bundles.is_bundle(data):
            members = bundles.unpacked(data, name)
            if not name.endswith("/"):
                return self._add_many(visitor, members, before)
            name, data = name.rstrip("/"), bundles.zipped(members)  # a folder
        if not is_saved(data) and is_table(data, name):
            return {"id": self._keep(visitor, data, name), "name": name, "table": True}
        found = _read(data, name, before)
        entry = self._entry(visitor, name, data, found, before)
        if has_links(data) and (before, entry["count"]) == (0, 2):
            return {"results": [entry, {"id": entry["id"], "name": name, "table": True}], "count": 2}
        tables = [self.add(visitor, "trees", file.name, file.data) for file in _tables_in(found)]
        return {"results": [entry, *tables], "count": entry["count"]} if tables else entry

    def _entry(self, visitor: str, name: str, data: bytes, found: Reading | Study, before: int) -> Json:
        trees = (found.inputs if isinstance(found, Study) else found).trees
        file = File(self._keep(visitor, data, name), name, len(trees))
        entry = asdict(file)
        if isinstance(found, Study):
            entry["state"] = self._reopened(visitor, file, found)
        self.store.remembered((visitor, file.id, name, before), lambda: found, lambda _: node_count(trees))
        return entry

    def _add_many(self, visitor: str, members: Sequence[bundles.Member], before: int) -> Json:
        """Keep the files of trees as one. Each of the others gets an entry or an error of its own."""
        kept, readings, results, count = [], [], [], before
        for name, data in members:
            try:
                if is_saved(data):
                    raise InputError(f"{name}: {SAVED_ALONE}")
                if is_table(data, name):
                    results.append(self.add(visitor, "trees", name, data))
                    continue
                readings.append(read_bytes(data, name, count + 1))
            except InputError as error:
                results.append({"name": name, "error": note_of(error).cause})
            else:
                kept.append((name, data))
                count += len(readings[-1].trees)
                results += [
                    self.add(visitor, "trees", own.name, own.data) for own in _tables_in(readings[-1])
                ]
        if kept:
            name = counted(len(kept), "file")
            results.insert(0, self._entry(visitor, name, bundles.packed(kept), _together(readings), before))
        return {"results": results, "count": count - before}

    def start(self, paths: Sequence[Path]) -> Json:
        """Return a state with these files, which every visitor may then open."""
        members = [
            ((path.name or path.resolve().name).encode(errors="replace").decode(), _content(path))
            for path in paths
        ]
        entries: list[Json] = []
        if len(members) > _MOST_SINGLE:
            entries = self._add_many(_EVERYONE, members, 0)["results"]
        for name, data in members if len(members) <= _MOST_SINGLE else ():
            before = sum(entry.get("count", 0) for entry in entries)
            added = self.add(_EVERYONE, "trees", name, data, before)
            entries += added.get("results", [added])
        for entry in entries:
            if "error" in entry:
                raise InputError(entry["error"])
            if "state" in entry and len(paths) > 1:
                raise InputError(
                    f"{entry['name']}: a saved comparison opens alone. Leave out the other files."
                )
        if "state" in entries[0]:
            return dict(entries[0]["state"])
        files = [entry for entry in entries if "table" not in entry]
        state = State(_EVERYONE, tuple(File(**file) for file in files), {}, {}, {})
        tables = {self.kind_of(state, entry) or "table": entry for entry in entries if "table" in entry}
        options = view_for(tables)
        return {"files": files, "tables": tables, "options": options, "style": {}}

    def example(self, example: Json) -> Json:
        state = self.start([shipped("data") / file for file in example["files"]])
        return {**state, "options": example.get("options", {}), "example": example["id"]}

    def _keep(self, visitor: str, data: bytes, name: str = "A table") -> str:
        if visitor != _EVERYONE:
            key = secrets.token_hex(16)
            self.store.keep(f"{visitor}:{key}", data, name)
            return key
        salt = b""
        if data not in self._shipped:
            # The salt keeps anyone from testing whether a file that they know was once opened here.
            self.store.claim("salt", limits.STORE_SECONDS, secrets.token_bytes(16))
            self.store.renew("salt")
            salt = self.store.get("salt") or b""
        key = hashlib.sha256(salt + data).hexdigest()
        self._public[key] = data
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
                    "id": self._keep(visitor, encoded(state[part].pop(kind))),
                    "name": "",
                }
        # What the page would otherwise choose for itself.
        state["options"] = {"fold": False, "view": saved.options.view} | state["options"]
        state["style"] = {"names_from": "", "names": True} | state["style"]
        return state

    def _data(self, state: State, key: str, name: str) -> bytes:
        for data in (
            self._public.get(key),
            *(self.store.get(f"{owner}:{key}") for owner in (state.visitor, _EVERYONE)),
        ):
            if data is not None:
                return data
        raise self.store.gone(f"{state.visitor}:{key}", name or "A table")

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
        contents = self.contents(state)

        def made() -> Reading:
            readings = []
            for file, found in zip(state.files, contents, strict=True):
                reading, gone = found.inputs if isinstance(found, Study) else found, set(file.without)
                trees = tuple(tree for index, tree in enumerate(reading.trees) if index not in gone)
                readings.append(replace(reading, trees=trees))
            return saved.inputs if (saved := self.saved(state)) else joined(readings)

        return self.store.remembered(state.key("inputs"), made, lambda found: len(found.trees))

    def saved(self, state: State) -> Study | None:
        """Return the saved comparison that is the state's only file, if it is."""
        whole = len(state.files) == 1 and not state.files[0].without
        found = self.contents(state)[0] if whole else None
        return found if isinstance(found, Study) else None

    def tables(self, state: State) -> Tables:
        """Return the state's tables, as its trees make sense of them."""
        given = {key: v for key, v in {**state.options, **state.style}.items() if key in READ_WITH}
        for entry in state.tables.values():
            self.store.renew(f"{state.visitor}:{entry.get('id')}")

        def read() -> Tables:
            files: Json = {}
            for kind, entry in state.tables.items():
                name, more = str(entry.get("name")), state.listed(kind)
                data = self._data(state, str(entry.get("id")), name)
                # A table without a name came in a saved comparison, and is kept as JSON.
                files[kind] = TableFile(data, name, more) if name else [*json.loads(data), *more]
            return Tables(self.inputs(state), Options(), Style(), given | files)

        return self.store.remembered(state.key("tables", state.tables, given), read, lambda own: own.size)

    def kind_of(self, state: State, table: Json) -> str | None:
        """Say what a table that came among trees is for, if the trees make that clear."""
        data = self._data(state, str(table["id"]), str(table["name"]))
        known = Known(self.inputs(state).trees, Options(name_rule=state.options.get("name_rule", "")))
        kind = table_kind(data, str(table["name"]), known)
        return kind if kind in TABLES else None

    def _example_paths(self, state: State) -> dict[str, str]:
        files = (file for each in self.examples if each["id"] == state.example for file in each["files"])
        return {Path(file).name: str(shipped("data") / file) for file in files}

    def table_paths(self, state: State) -> dict[str, str]:
        """Return the file of each table; one that came in a saved comparison has none."""
        own = self._example_paths(state)
        return {kind: own.get(entry["name"], str(entry["name"])) for kind, entry in state.tables.items()}

    def paths(self, state: State) -> list[str] | None:
        """Return the files from which a command reads these trees, if there are such."""
        contents = self.contents(state)
        if any(file.without for file in state.files) or any(isinstance(found, Study) for found in contents):
            return None
        names, own = [], self._example_paths(state)
        for file in state.files:
            data = self._data(state, file.id, file.name)
            names += (
                [name for name, _ in bundles.unpacked(data, "")] if bundles.is_bundle(data) else [file.name]
            )
        names = [own.get(name, name) for name in names]
        return names if "pasted" not in names and len(set(names)) == len(names) else None


def _content(path: Path) -> bytes:
    if not path.is_dir():
        return read_file(path)
    members = folder_members(path)
    runs = by_runs({name: members[name].size for name in without_reports(list(members))[0]})
    # What will be passed over by its name goes without its content, and so do samples if there is no room.
    for wanted in ({*runs.results, *runs.samples}, set(runs.results)):
        if sum(members[name].size for name in wanted) <= limits.FILE_BYTES:
            return bundles.zipped(
                [(name, members[name].read() if name in wanted else b"") for name in members]
            )
    raise over_the_limit(str(path))


def _tables_in(found: Reading | Study) -> list[TableFile]:
    return [] if isinstance(found, Study) else list(own_tables(found).values())


def _together(readings: Sequence[Reading]) -> Reading:
    trees = tuple(tree for reading in readings for tree in reading.trees)
    return Reading(trees, tuple(note for reading in readings for note in reading.notes))


def _read(data: bytes, name: str, before: int) -> Reading | Study:
    if not bundles.is_bundle(data):
        return reopened(data, name) if is_saved(data) else read_bytes(data, name, before + 1)
    readings = []
    for own, content in bundles.unpacked(data, name):
        readings.append(read_bytes(content, own, before + 1))
        before += len(readings[-1].trees)
    return _together(readings)
