"""Where in a genome a tree lies, as far as its name tells."""

import re
from typing import NamedTuple

_WHOLE = r"(\d{1,3}(?:,\d{3}){1,4}|\d{1,15})(?:\.0+)?"
_REAL = r"(\d{1,15}(?:\.\d+)?(?:e-\d+)?)"
_OF_TSKIT = re.compile(rf"positions {_REAL}-{_REAL}")
_REGION = re.compile(rf"(?:^|\s)([^\s:]+):{_WHOLE}(?:-|\.\.){_WHOLE}(?![\d])")
# These could be other numbers too. A table's cells come first, then a file's name.
_LIKELY = (
    re.compile(rf"^(\S+?)[\s,;]+{_WHOLE}(?:[\s,;]+{_WHOLE})?(?:[\s,;]|$)"),
    re.compile(r"^(?:(\S+)[_.:-])?(\d{1,15})[_-](\d{1,15})(?:[_.]\D*)?$"),
    re.compile(r"(?:^|\s)(\S+)[_.:-](\d{1,15})()$"),
)


class Position(NamedTuple):
    """As a file has it. A lone number is the `start`, until its neighbours show it to be the end."""

    chromosome: str | None = None
    start: float | None = None
    end: float | None = None


def is_tskit(name: str) -> bool:
    return bool(_OF_TSKIT.fullmatch(name))


def certain_position(name: str) -> Position | None:
    """Read "chr1:1-50000", or the name of a tree in a tree sequence."""
    if found := _OF_TSKIT.fullmatch(name):
        return Position(None, coordinate(found[1]), coordinate(found[2]))
    found = _REGION.search(name)
    return found and Position(found[1], coordinate(found[2]), coordinate(found[3]))


def likely_positions(names: list[str]) -> list[Position | None]:
    """Read such names as "chr1 1 50000", "chr1_1_50000" or "chr1_50000", if most have one such form."""
    for form in _LIKELY:
        matches = [form.search(name) for name in names]
        read = [own and Position(own[1], coordinate(own[2]), coordinate(own[3] or "")) for own in matches]
        fitting = [own if own and (own.end is None or own.end > (own.start or 0)) else None for own in read]
        found = [own for own in fitting if own]
        # Numbers that merely count the windows are no positions.
        if 2 * len(found) > len(names) and max(own.end or own.start or 0 for own in found) > 10 * len(names):
            return fitting
    return [None] * len(names)


def coordinate(text: str) -> float | None:
    """R writes 100000 as 1e+05. A whole number stays one."""
    try:
        value = float(text.replace(",", ""))
    except ValueError:
        return None
    return None if not 0 <= value < 1e15 else int(value) if value.is_integer() else value
