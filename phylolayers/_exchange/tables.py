"""The user's tables, read against the trees, as values of options and notes on them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from .._messages.notes import Note
from .._options import SETTINGS, Options, Style, value_of, with_changes
from .._options.kinds import CLADES, TAXA
from .._prepare.known import Known
from .._prepare.names import matcher
from .._prepare.tables import READERS
from .._prepare.tips import tip_columns
from .._prepare.trait_notes import OFFERS_NAMES, ON_TRAITS, taxa_with, trait_notes
from .._prepare.traits import column_title, traits_of
from .._reading.grid import encoding_notes
from .._reading.trees import Reading
from .._system.files import read_file, read_stream

# All that a `Tables` depends on, beside the trees.
READ_WITH = (
    *READERS,
    "name_rule",
    "exact_names",
    "ignore_case",
    "names_from",
    "group_by",
    "strips",
    "species_from",
)
_NAME_TAXA = [name for name, setting in SETTINGS.items() if setting.kind in (TAXA, CLADES)]


@dataclass(frozen=True)
class TableFile:
    data: bytes
    name: str
    more: Sequence[Any] = ()  # single lines that were given beside it


def table_file(key: str, value: Any) -> TableFile | None:
    """Return the file of a table that is given as a path, an open file or a data frame."""
    if isinstance(value, str | os.PathLike):
        return TableFile(read_file(value), Path(value).name.encode(errors="replace").decode())
    if hasattr(value, "columns") or (hasattr(value, "to_frame") and key != "leaf_order"):
        return TableFile(_frame_text(value).encode(errors="replace"), "The data frame")
    if hasattr(value, "read"):
        own = getattr(value, "name", None)
        name = Path(own).name.encode(errors="replace").decode() if isinstance(own, str) else "The table"
        return TableFile(read_stream(value, name), name)
    return value if isinstance(value, TableFile) else None


def _frame_text(frame: Any) -> str:
    """Return a frame of pandas or polars as tab-separated text."""
    frame = frame if hasattr(frame, "columns") else frame.to_frame()
    if not hasattr(frame, "to_csv"):
        return str(frame.write_csv(separator="\t"))
    # An index may hold the taxa, unless it only counts the lines; so may the titles of a frame that got none.
    index = any(frame.index.names) or list(frame.index) != list(range(len(frame)))
    header = list(frame.columns) != list(range(len(frame.columns)))
    return str(frame.to_csv(sep="\t", index=index, header=header))


class Tables:
    """The tables among some changes of options. Which columns they mean depends on the trees."""

    def __init__(self, inputs: Reading, options: Options, style: Style, changes: Mapping[str, Any]) -> None:
        self.values: dict[str, Any] = {}
        self.notes: list[str] = []
        plain = {key: changes[key] for key in READ_WITH if key in changes and key not in READERS}
        options, style = with_changes(options, style, plain)
        self.known = Known(inputs.trees, replace(options, rename=()) if "rename" in changes else options)
        for key in filter(changes.__contains__, READERS):  # new names first, for the others may use them
            value = changes[key]
            if file := table_file(key, value):
                lines, notes = READERS[key](file.data, file.name, self.known)
                value = (*lines, *file.more)
                notes += encoding_notes(file.data, file.name)
                self.notes += [_of_kind(note, key) for note in notes]
            options, style = with_changes(options, style, {key: value})
            self.values[key] = value_of(key, options, style)
            if key == "rename":
                self.known = Known(inputs.trees, options)
        tips = tip_columns(inputs.trees, lambda name: self.known.taxa[name])
        self.traits = traits_of(style, self._taxa if style.table else (), self._renamed, tips)
        if options.species_from and not options.species:
            title = column_title(self.traits.columns, options.species_from, "to take species from", "species")
            self.values["species"] = tuple(self.traits.columns[title].items())
        if style.table or tips:
            self.notes += trait_notes(self.traits, self._taxa, options)

    @property
    def size(self) -> int:
        """The memory that it takes, in nodes of a tree."""
        return sum(map(len, [*self.values.values(), *self.traits.columns.values()]))

    @cached_property
    def _taxa(self) -> set[str]:
        return set(self.known.taxa.values())

    def _renamed(self, name: str) -> str:
        return self.known.naming.renamed(name)

    def applied(
        self, inputs: Reading, options: Options, style: Style, changes: Mapping[str, Any]
    ) -> tuple[Reading, Options, Style]:
        """Apply all changes. A value of the table, where an option names taxa, gives way to its taxa."""
        options, style = with_changes(options, style, {**changes, **self.values})
        columns, notes = self.traits.columns, list(self.notes)
        if style.names_from:
            column_title(columns, style.names_from, "to take names from", OFFERS_NAMES)
        for title in style.strips if tuple(style.strips) != ("none",) else ():
            column_title(columns, title, "to draw as a strip", "strips")
        match = matcher(self.known.taxa if columns else ())

        def taxa(names: Sequence[str], key: str) -> list[str]:
            found = [
                ([name], None) if match(name) else taxa_with(self.traits, name, _kind(key)) for name in names
            ]
            notes.extend(note for _, note in found if note)
            return [taxon for own, _ in found for taxon in own]

        for key in _NAME_TAXA if columns else ():
            if value := value_of(key, options, style):
                value = [taxa(own, key) for own in value] if SETTINGS[key].kind.repeats else taxa(value, key)
                options, style = with_changes(options, style, {key: value})
        if columns and options.clades:
            clades = [
                (name, own if column else taxa(own, "clade"), column, parts)
                for name, own, column, parts in options.clades
            ]
            options, style = with_changes(options, style, {"clades": clades})
        # Notes on a table stand with those on the files, so that they are saved, until the table is replaced.
        stale = {ON_TRAITS, OFFERS_NAMES, *map(_kind, changes), *(Note.of(note).kind for note in notes)}
        kept = (note for note in inputs.notes if Note.of(note).kind not in stale)
        said = (*kept, *dict.fromkeys(notes))
        return inputs if said == inputs.notes else replace(inputs, notes=said), options, style


def _kind(key: str) -> str:
    return f"table-{key}"


def _of_kind(text: str, key: str) -> Note:
    note = Note.of(text)
    return Note(note.cause, _kind(key), note.remedies, note.warning)
