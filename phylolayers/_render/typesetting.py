"""Text on paper: wrapped, shortened, and flowed into a legend. Lengths are in em."""

import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from .scene import Key, Piece

LINE = 1.16  # the least distance between two lines of text
SIGN = 2.6  # the room for a legend's sign
TAG_GAP = 0.4  # before each tag of a name
_BETWEEN_KEYS = 1.3
_BETWEEN_LINES = 0.25  # of a legend
_ABOVE_LEGEND = 0.6

_COUNT = re.compile(r" (\([\d,]+) (\w+\))$")  # a folded row's size

Width = Callable[[str], float]


@dataclass(frozen=True)
class Legend:
    keys: list[tuple[float, float, Key, list[str]]]  # where each key starts, and its lines
    height: float
    abridged: bool = False


def tags_width(tags: Sequence[Piece], width: Width) -> float:
    return sum(TAG_GAP + width(text) for text, _ in tags)


def wrapped(text: str, most: float, width: Width) -> list[str]:
    """Break a text into lines of at most that width, at blanks and underscores where it has any."""
    if width(text) <= most + 1e-6:
        return [text]
    characters = int(len(text) * most / width(text)) + 2
    # textwrap breaks after hyphens and at blanks only, so a blank marker follows each other separator.
    # Another marker keeps a size in one piece.
    marked = _COUNT.sub(r" \1\0\2", text).translate({ord(mark): mark + "\v" for mark in "_/|"})
    while True:
        lines = [
            line.replace("\v", "").replace("\0", " ")
            for line in textwrap.wrap(marked, max(characters, 1), expand_tabs=False, replace_whitespace=False)
        ]
        if characters <= 1 or all(width(line) <= most for line in lines):
            return lines or [""]
        characters -= 1


def shortened(text: str, most: float, width: Width) -> str:
    """Cut out a text's middle, since names differ as often at the end as at the start."""
    if width(text) <= most + 1e-6:
        return text
    for kept in range(min(int(len(text) * most / width(text)) + 3, len(text) - 1), 0, -1):
        short = f"{text[: kept // 2]}…{text[kept // 2 - kept :]}"
        if width(short) <= most:
            return short
    return ""


def in_lines(text: str, most: float, lines: int, width: Width) -> list[str]:
    """Fit a name into so many lines. A folded row's size goes before any letter does."""
    for own in (text, _COUNT.sub("", text)):
        if len(found := wrapped(own, most, width)) <= lines:
            return found
    rest = own
    for line in found[: lines - 1]:
        rest = rest.partition(line)[2].lstrip()
    return [*found[: lines - 1], shortened(rest, most, width)]


def slanted(
    text: str, spans: Sequence[tuple[int, int]], lines: Sequence[str]
) -> list[list[tuple[str, bool]]]:
    """Part each line of a wrapped or shortened text into runs, each with whether it lies in a span."""
    if not spans:
        return [[(line, False)] for line in lines]
    italic, end, found = [any(a <= at < b for a, b in spans) for at in range(len(text))], 0, []
    for line in lines:
        if (start := text.find(line, end)) >= 0:
            own = italic[start : (end := start + len(line))]
        else:
            head, tail = line[: (len(line) - 1) // 2], line[(len(line) + 1) // 2 :]
            start = text.find(head, end)
            own = [*italic[start : start + len(head)], False, *italic[text.rfind(tail) :]]
        runs = groupby(zip(line, own, strict=False), key=lambda pair: pair[1])
        found.append([("".join(letter for letter, _ in run), slant) for slant, run in runs])
    return found


def flowed(lines: Sequence[Sequence[Key]], room: float, width: Width) -> Legend:
    """Flow the keys into a width. Each list of keys starts a line."""
    placed, y = [], 0.0
    for keys in filter(None, lines):
        x, depth = 0.0, 1
        for key in keys:
            sign = SIGN if key.sign else 0
            text = wrapped(key.text, room - sign, width)
            needed = sign + max(map(width, text))
            if x and x + needed > room:
                x, y, depth = 0.0, y + LINE * depth + _BETWEEN_LINES, 1
            placed.append((x, y, key, text))
            x, depth = x + needed + _BETWEEN_KEYS, max(depth, len(text))
        y += LINE * depth + _BETWEEN_LINES
    return Legend(placed, y + _ABOVE_LEGEND if placed else 0)


def abridged(
    lines: Sequence[Sequence[Key]], remarks: Sequence[Key], room: float, tallest: float, width: Width
) -> Legend:
    """Flow the keys into a height too. Lists of colours lose their ends first; remarks stay whole."""
    legend = flowed([*lines, remarks], room, width)
    most = max(map(len, lines), default=0)
    while legend.height > tallest and most > 1:
        short = [
            [replace(key, text=shortened(key.text, room - SIGN, width)) for key in _first_keys(keys, most)]
            for keys in lines
        ]
        legend = replace(flowed([*short, remarks], room, width), abridged=True)
        most = most * 3 // 4
    return legend


def _first_keys(keys: Sequence[Key], most: int) -> Sequence[Key]:
    """Only a list with a title, such as a strip's, may lose keys."""
    if len(keys) <= most + 1 or keys[0].sign:
        return keys
    return [*keys[:most], Key(f"and {len(keys) - most} more")]
