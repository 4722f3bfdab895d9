"""The list beside a picture, as plain values. The page and the command line each render it in one way."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

Shape: TypeAlias = "int | tuple[Shape, ...]"  # the index of a part, or a fork


def letter(part: int) -> str:
    return chr(ord("A") + part)


@dataclass(frozen=True)
class Asked:
    """Which part of a list is wanted."""

    pages: int | None = 1  # None for all
    taxa: Collection[str] | None = None  # only entries with one of these
    how: Mapping[str, Any] = field(default_factory=dict)  # as the list's own `Relist` buttons set it

    def first(self, entries: Sequence[Any], page: int) -> list[Any]:
        return list(entries[: self.pages and self.pages * page])


class Change(NamedTuple):
    """Other values of options. With a `step`, the user can go back; it replaces a step of its `kind`."""

    changes: Mapping[str, Any]
    step: str = ""
    kind: str = ""


class Download(NamedTuple):
    kind: str  # a table's name
    of: Mapping[str, int] = {}  # a part of it


class Relist(NamedTuple):
    how: Mapping[str, Any]


class Ask(NamedTuple):
    option: str  # whose value only the user can give


class Where(NamedTuple):
    """What an entry or a button is about, so that a report can light it in the picture."""

    taxa: Sequence[str] = ()
    row: str = ""  # one that holds no taxa, such as a chromosome
    span: tuple[float, ...] = ()  # the ends of a stretch of that row


NOWHERE = Where()


class Button(NamedTuple):
    text: str
    does: Change | Download | Relist | Ask
    on: bool = False
    where: Where = NOWHERE


class Bar(NamedTuple):
    slices: Sequence[tuple[float, str, str]]  # size, colour and words


class Count(NamedTuple):
    name: str
    value: str
    hot: bool = False


class Side(NamedTuple):
    shape: tuple[Shape, ...]
    text: str  # the shape with the parts' letters
    trees: Sequence[tuple[str, str, str]]  # name, colour and support


class Sides(NamedTuple):
    """Rival ways to arrange some parts."""

    parts: Sequence[tuple[str, str]]  # a label, and some of its taxa
    sides: Sequence[Side]


class Ways(NamedTuple):
    buttons: Sequence[Button]
    names: Sequence[str] = ()  # to unfold


class Move(NamedTuple):
    tag: str
    colour: str
    group: str
    where: str
    lights: Change


Line = str | Bar | Count | Sides | Ways


@dataclass(frozen=True)
class Finding:
    """One entry of a list."""

    title: str
    number: int | None = None
    aside: str = ""  # follows the title where there is no picture to say it
    lead: str = ""  # introduces the lines
    lines: Sequence[Line] = ()
    opens: Change | None = None
    hint: str = ""  # what opening it does
    parts: Sequence[Sequence[Line]] = ()  # below the lines, each with buttons of its own
    moves: Sequence[Move] = ()
    note: str = ""
    cells: Sequence[str] = ()  # under the list's columns
    hot: bool = False  # its number is a conflict's
    selected: bool = False
    where: Where = NOWHERE


@dataclass(frozen=True)
class Findings:
    entries: Sequence[Finding] = ()
    noun: str = ""  # what a numbered entry is: "difference" or "branch"
    total: int = 0  # before any filter
    left: int = 0  # on further pages
    caution: str = ""
    instead: str = ""  # why there is nothing to list
    order: str = ""
    lists: Sequence[Button] = ()  # that lead to the view's other lists
    filters: Sequence[Button] = ()
    table: str = ""  # the name of the table that has all entries
    note: str = ""  # after the entries
    columns: Sequence[str] = ()  # with them, text is set as a table; the last is for the titles
