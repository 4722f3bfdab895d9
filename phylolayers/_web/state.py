"""The state that a browser tab sends, and the patches that change it."""

import hashlib
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from .._messages.findings import Ask, Change
from .._messages.notes import InputError, Remedy
from .._options import SETTINGS, TABLES, Options, Style

Json = dict[str, Any]
DEFAULTS = {
    part: {field.name: field.default for field in fields(kind)}
    for part, kind in (("options", Options), ("style", Style))
}


@dataclass(frozen=True)
class File:
    id: str
    name: str
    count: int
    without: tuple[int, ...] = ()  # the trees that were removed, counted from 0 in the file


@dataclass(frozen=True)
class State:
    visitor: str  # a secret of the tab, under which the server keeps its files
    files: tuple[File, ...]
    tables: Mapping[str, Json]  # the id and file name of each
    options: Json
    style: Json
    example: str | None = None
    room: int = 0  # the rows that the tab can show with every name readable; 0 where it has not said
    trail: tuple[str, ...] = ()  # the groups, differences and branches that were gone into
    dismissed: tuple[str, ...] = ()  # the kinds of warning that were closed

    @classmethod
    def of(cls, sent: Any) -> "State":
        try:
            files = tuple(
                File(
                    str(file["id"]),
                    str(file["name"]),
                    int(file["count"]),
                    tuple(map(int, file.get("without", ()))),
                )
                for file in sent["files"]
            )
            parts = {
                part: {key: sent[part][key] for key in known if key in sent[part]}
                for part, known in DEFAULTS.items()
            }
            tables = {kind: dict(sent["tables"][kind]) for kind in TABLES if kind in sent["tables"]}
            return cls(
                checked_token(sent["visitor"]),
                files,
                tables,
                **parts,
                example=sent.get("example"),
                room=int(sent.get("room") or 0),
                trail=tuple(str(step["label"]) for step in sent.get("trail") or ()),
                dismissed=tuple(map(str, sent.get("dismissed") or ())),
            )
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError("This tab's state cannot be read. Open the page in a new tab.") from None

    @property
    def tree_count(self) -> int:
        return sum(file.count - len(file.without) for file in self.files)

    def key(self, *parts: object) -> str:
        """Return a key for something that follows from this visitor's files and `parts`."""
        return hashlib.sha256(repr((self.visitor, self.files, parts)).encode(errors="replace")).hexdigest()

    def listed(self, name: str) -> list[Any]:
        """Return an option or style that is a list."""
        return list(self.options.get(name) or self.style.get(name) or ())

    def renumbered(self, new: Callable[[int], int | None]) -> Json:
        """Return the patch that gives each tree its new number, and forgets those that have none."""
        patch: Json = {"options": {}, "style": {}}
        for name, setting in SETTINGS.items():
            if setting.kind.numbered:
                if setting.kind.repeats:  # tree 0 stands for all
                    entries = [[number and new(number), *rest] for number, *rest in self.listed(name)]
                    kept: list[Any] = [entry for entry in entries if entry[0] is not None]
                elif setting.kind.default is None:
                    patch[part_of(name)][name] = (own := self.options.get(name)) and new(own)
                    continue
                else:
                    kept = [n for number in self.listed(name) if (n := new(number))]
                patch[part_of(name)][name] = kept or None
        return patch


def part_of(name: str) -> str:
    """Return the part of a state that holds an option."""
    return "options" if name in DEFAULTS["options"] else "style"


def checked_token(token: object) -> str:
    if not (isinstance(token, str) and re.fullmatch(r"[0-9a-f]{32}", token)):
        raise ValueError("not a visitor's token")
    return token


def edits(**patch: Any) -> Json:
    """Return the attribute that makes a button apply a patch."""
    return {"data-edit": json.dumps(patch)}


def picks(**what: Any) -> Json:
    """Return the attribute that makes a button ask the server what to do."""
    return {"data-pick": json.dumps(what)}


def applying(remedy: Remedy) -> Json:
    """Return the attributes that make a button apply a remedy, or ask for what it needs."""
    if remedy.asks:
        return {"data-choose" if remedy.asks in TABLES else "data-ask": remedy.asks}
    patch: Json = {"options": {}, "style": {}, "more": {}}
    for name, value in remedy.changes.items():
        kind = SETTINGS[name].kind
        if value and (kind.repeats or name == "rename"):
            patch["more"][name] = kind.check(name, value)
        else:
            patch[part_of(name)][name] = value
    return edits(**patch)


def patch_of(change: Change) -> Json:
    patch: Json = {**entering(change.step, change.kind), "tab": "answer"} if change.step else {}
    for name, value in change.changes.items():
        patch.setdefault(part_of(name), {})[name] = value
    return patch


def doing(does: Change | Ask) -> Json:
    """Return the attributes that make a button do what a view offers."""
    return edits(**patch_of(does)) if isinstance(does, Change) else applying(Remedy("", asks=does.option))


def entering(label: str, kind: str = "", **options: Any) -> Json:
    """Return the patch that goes one step along the breadcrumb. It replaces an earlier step of its `kind`."""
    # Rows are chosen afresh, so that every name can be read there too.
    rows = dict.fromkeys(["fold", "fit", "difference"])
    return {"enter": {"label": label, "kind": kind}, "options": rows | options}
