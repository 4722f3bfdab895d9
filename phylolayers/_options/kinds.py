"""The kinds of value that an option can have: how each is checked, read from a flag and spelled as one."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from .._messages.notes import InputError

_MOST_NUMBERS = 100_000
Check = Callable[[str, Any], Any]  # takes the option's name and a value; returns the value to keep


@dataclass(frozen=True)
class Kind:
    default: Any
    check: Check
    metavar: str = ""  # none for a switch
    read: Callable[[str], Any] = str  # raises ValueError
    spell: Callable[[Any], str] = str
    example: str = ""  # of what `read` takes
    choices: Sequence[str] | None = None
    repeats: bool = False  # the flag is given once for each item
    numbered: bool = False  # it is a tree's number, or each item is or starts with one

    @property
    def from_file(self) -> bool:
        return self.read is Path


def _frozen(value: Any, shape: Any) -> Any:
    """Return `value` as nested tuples. A shape is a type, [shape] for any number, or a tuple of shapes."""
    if isinstance(shape, type):
        kind: Any = {int: Integral, float: Real}.get(shape, shape)
        if not isinstance(value, kind) or (shape is float and not math.isfinite(value)):
            raise TypeError
        return shape(value)
    if shape == [str] and type(value) is tuple and set(map(type, value)) == {str}:
        return value  # a line of a long table, which is checked again at each change of the style
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise TypeError
    items = list(value.items() if isinstance(value, Mapping) else value)
    shapes = shape * len(items) if isinstance(shape, list) else shape
    return tuple(_frozen(item, inner) for item, inner in zip(items, shapes, strict=True))


def _spelled(shape: Any) -> str:
    if isinstance(shape, type):
        return {int: "tree number", float: "number", str: "text"}[shape]
    inner = ", ".join(map(_spelled, shape))
    return f"[{inner}, ...]" if isinstance(shape, list) else f"({inner})"


def _shaped(shape: Any) -> Check:
    def check(name: str, value: Any) -> Any:
        try:
            return _frozen(value, shape)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be like {_spelled(shape)}, not {value!r:.60}.") from None

    return check


def _allowing(allowed: Callable[[Any], bool], expected: str) -> Check:
    def check(name: str, value: Any) -> Any:
        if not allowed(value):
            raise InputError(f"{name} must be {expected}, not {value!r:.60}.")
        return value

    return check


def _numbers(text: str) -> list[int]:
    numbers: list[int] = []
    for part in text.split(","):
        first, last = map(int, part.split("-") if "-" in part else (part, part))
        if not 0 <= last - first < _MOST_NUMBERS:
            raise ValueError
        numbers += range(first, last + 1)
    return numbers


def spell_numbers(numbers: Iterable[int]) -> str:
    """Return "1,2,5-7"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else _commas(run) for run in runs)


def split_names(text: str) -> list[str]:
    """Split at commas; a name that has one goes in double quotes."""
    try:
        lines = list(csv.reader(text.splitlines(), skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(str(error)) from None
    return [name.strip() for line in lines for name in line if name.strip()]


def _commas(items: Iterable[object]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="").writerow(items)
    return out.getvalue()


def _numbered(text: str) -> tuple[int, str]:
    number, value = text.split("=", 1)
    return int(number), value


def _pair(text: str) -> tuple[str, str]:
    one, other = split_names(text)
    return one, other


def _rotation(text: str) -> tuple[int, str, str]:
    number, pair = _numbered(text)
    return number, *_pair(pair)


def switch(default: bool | None = False) -> Kind:
    return Kind(
        default, _allowing(lambda value: isinstance(value, bool) or value is default, "True or False")
    )


def choice(*choices: str) -> Kind:
    """The first is the default."""
    check = _allowing(lambda value: value in choices, f"one of {', '.join(choices)}")
    return Kind(choices[0], check, "|".join(choices), choices=choices)


def text(metavar: str) -> Kind:
    return Kind("", _allowing(lambda value: isinstance(value, str), "a text"), metavar)


def ordinal(numbered: bool = False) -> Kind:
    """The number of a tree, or of an entry in a list."""
    check = _allowing(
        lambda value: value is None or (isinstance(value, Integral) and int(value) > 0),
        "a whole number from 1",
    )
    return Kind(
        None, lambda name, value: check(name, value) and int(value), "N", int, example="2", numbered=numbered
    )


def number(metavar: str, least: float, most: float, default: float | None = None) -> Kind:
    def allowed(value: Any) -> bool:
        return (value is None and default is None) or (
            isinstance(value, Real) and least <= float(value) <= most
        )

    check = _allowing(allowed, f"a number from {least:g} to the limit of {most:g}")
    return Kind(default, check, metavar, float, "{:.10g}".format, "1.5")


def as_share(threshold: float) -> float:
    """As a least support, 0.7 and 70 mean the same."""
    return threshold if threshold <= 1 else threshold / 100


def count_or(words: Sequence[str], least: int, default: str | None) -> Kind:
    """A whole number from `least`, or one of some words."""

    def allowed(value: Any) -> bool:
        return value in (default, *words) or (type(value) is int and value >= least)

    expected = " or ".join(filter(None, [", ".join(words), f"a whole number from {least}"]))
    return Kind(
        default,
        _allowing(allowed, expected),
        "|".join([*words, "N"]),
        lambda text: int(text) if text.isdecimal() else text,
    )


def by_tree(metavar: str, every_tree: bool = False, value: type = str) -> Kind:
    """A value for each of some trees. With `every_tree`, tree 0 stands for all, and needs no "N="."""

    def read(text: str) -> tuple[int, Any]:
        number, given = (0, text) if every_tree and not re.match(r"\d+=", text) else _numbered(text)
        return number, value(given)

    def spell(pair: tuple[int, Any]) -> str:
        given = f"{pair[1]:.10g}" if value is float else pair[1]
        return given if every_tree and not pair[0] else f"{pair[0]}={given}"

    prefix = "[N=]" if every_tree else "N="
    check = _shaped([(int, value)])
    return Kind((), check, prefix + metavar, read, spell, f"2={metavar}", repeats=True, numbered=True)


def table(shape: Any) -> Kind:
    """Values that the command line and the page take from a file."""
    return Kind((), _shaped(shape), "FILE", Path)


def _names(name: str, value: Any) -> Any:
    return _shaped([str])(name, [value] if isinstance(value, str) else value)


def _named_clades(name: str, value: Any) -> Any:
    """Each is a name and its taxa. One from a file also has its column, and the parts that it needs."""
    try:
        lines = [
            (*line, *("", ())[len(line) - 2 :])
            for line in (value.items() if isinstance(value, Mapping) else value)
        ]
        return _frozen(lines, [(str, [str], str, [[str]])])
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a file, or names with their taxa, not {value!r:.60}.") from None


def _species(name: str, value: Any) -> Any:
    """Each tip with its species. A dictionary may also give each species a list of tips."""
    if isinstance(value, Mapping) and all(isinstance(own, list | tuple | set) for own in value.values()):
        value = [(tip, species) for species, tips in value.items() for tip in sorted(tips, key=str)]
    return _shaped([(str, str)])(name, value)


def _positions(name: str, value: Any) -> Any:
    """Each is a chromosome, a start and an end. One from a file also has a name, and whether that is BED."""

    def place(at: Any) -> float | None:
        if at is not None and not 0 <= at < 1e15:
            raise ValueError
        return None if at is None else float(at) if at % 1 else int(at)

    def line(chromosome: Any, start: Any, end: Any, called: Any = "", bed: Any = False) -> tuple[Any, ...]:
        return (
            None if chromosome is None else str(chromosome),
            place(start),
            place(end),
            str(called),
            bool(bed),
        )

    try:
        return value if type(value) is _Checked else _Checked(line(*own) for own in value) or ()
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a file, or like [(chromosome, start, end), ...].") from None


class _Checked(tuple[Any, ...]):
    """A long table, which need not be checked again at each change of another option."""


def _named_clade(text: str) -> tuple[str, list[str]]:
    name, taxa = text.split("=", 1)
    return name, split_names(taxa)


def _colours(name: str, value: Any) -> Any:
    value = _shaped([(int, str)])(name, value)
    for _, colour in value:
        if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
            raise InputError(f"A colour is written like #0072b2, not {colour!r}.")
    return value


def _window(name: str, value: Any) -> Any:
    value = _shaped([float])(name, value)
    if value and not (len(value) == 4 and value[0] < value[1] and value[2] < value[3]):
        raise InputError(f"{name} must be four numbers: left, right, top and bottom, each pair rising.")
    return value


TREES = Kind((), _shaped([int]), "1,2,5-7", _numbers, spell_numbers, "1,2,5-7", numbered=True)
ORDER = replace(
    TREES,
    metavar="best|2,1,3",
    read=lambda text: [] if text == "best" else _numbers(text),
    spell=_commas,
    example="best or 2,1,3",
)
TAXA = Kind((), _names, "A,B", split_names, _commas, "A,B")
COLUMNS = replace(TAXA, metavar="COLUMNS")
CLADES = replace(TAXA, check=_shaped([[str]]), repeats=True)
PAIRS = Kind((), _shaped([(str, str)]), "OLD,NEW", _pair, _commas, "OLD,NEW", repeats=True)
HIDDEN = "(hidden)"  # in place of a column: the clade serves only to define others
NAMED_CLADES = Kind((), _named_clades, "FILE", Path)
SPECIES = Kind((), _species, "FILE", Path)
POSITIONS = Kind((), _positions, "FILE", Path)
NAMED_CLADE = Kind(
    (),
    _named_clades,
    "NAME=A,B",
    _named_clade,
    lambda own: f"{own[0]}={_commas(own[1])}",
    "Apes=A,B",
    repeats=True,
)
ROTATIONS = Kind(
    (),
    _shaped([(int, str, str)]),
    "N=A,B",
    _rotation,
    lambda turn: f"{turn[0]}={_commas(turn[1:])}",
    "2=A,B",
    repeats=True,
    numbered=True,
)
COLOURS = replace(by_tree("#RRGGBB"), check=_colours)
WINDOW = Kind((), _window, "L,R,T,B", lambda text: [*map(float, text.split(","))], _commas, "0,9,10,40")
