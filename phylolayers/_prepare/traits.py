"""A table of traits as pictures and folds use it: with a header, plain blanks and its own colours."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .._reading.draft import number
from .._reading.grid import MISSING, is_title

_COLOURS_OF = re.compile(r"(.+)__colou?r", re.IGNORECASE)  # as Microreact has it
_NO_CATEGORY = {"na", "n/a", "nan", "#n/a", "<na>", "null", "?", "-"}


@dataclass(frozen=True)
class Traits:
    table: tuple[tuple[str, ...], ...]  # a header, and lines as long as it
    colours: Mapping[
        str, Mapping[str, str]
    ]  # by a column's title, the colours that the file gives its values
    notes: tuple[str, ...]


def traits_of(table: Sequence[Sequence[str]], is_taxon: Callable[[str], object]) -> Traits:
    """Make sense of a table, now that the taxa are known."""
    lines = [line for line in table if line]
    if not lines:
        return Traits((), {}, ())
    if not lines[0][0] and lines[0][1:] and is_taxon(lines[0][1]) and not any(map(is_taxon, lines[0][2:])):
        lines[0] = [*lines[0][1:], ""]  # it lacked its last value, and was taken for R's short header
    width, notes = len(lines[0]), []
    if is_taxon(lines[0][0]) and not (width > 1 and all(map(is_title, lines[0][:2]))):
        notes.append(f"The table has no header, since its first line is that of the taxon {lines[0][0]}.")
        lines.insert(0, ["taxon", *(f"column {place}" for place in range(2, width + 1))])
    names, *columns = zip(*([*line, *[""] * width][:width] for line in lines), strict=True)
    columns = [(title, *_with_blanks(cells)) for title, *cells in columns]
    by_title = {column[0]: column for column in columns}
    colours, kept = {}, [names]
    for column in columns:
        found = _COLOURS_OF.fullmatch(column[0])
        if found and found[1] in by_title:
            pairs = zip(by_title[found[1]][1:], column[1:], strict=True)
            colours[found[1]] = {
                v: colour for v, colour in pairs if v and re.fullmatch("#[0-9a-fA-F]{6}", colour)
            }
        else:
            kept.append(column)
    return Traits(tuple(zip(*kept, strict=True)), colours, tuple(notes))


def _with_blanks(cells: Sequence[str]) -> list[str]:
    """Among numbers any word for "missing" is a blank. Among categories, "none" or "unknown" may be meant."""
    others = [cell for cell in cells if cell.lower() not in MISSING]
    blanks = MISSING if others and all(number(cell) is not None for cell in others) else _NO_CATEGORY
    return ["" if cell.lower() in blanks else cell for cell in cells]
