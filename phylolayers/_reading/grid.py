"""The cells of a table, as a spreadsheet, R or a text editor saved it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from .._messages.notes import InputError
from .draft import number

# Words that column titles are made of, and taxon names rarely.
_TITLE_WORD = re.compile(
    r"(?<![a-z])(taxon|taxa|tip|leaf|name|label|id|otu|species|sample|strain|from|to|old|new|original|"
    r"replacement|suggestion|host|parasite|symbiont|associate|left|right|tree|source|target)s?(?![a-z])",
    re.IGNORECASE,
)
MISSING = frozenset(
    {
        "",
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "nan",
        "#n/a",
        "<na>",
        "#na",
        "null",
        "none",
        "nil",
        "missing",
        "unknown",
        "unk",
    }
    | {"nd", "n.d.", "n/d", "no data", "not available", "not applicable", "not collected", "not determined"}
    | {"-", "--", "---", "–", "—", "?", ".", "#div/0!", "#value!", "#num!", "#null!"}
)
_FOOTER = re.compile(r"(grand )?totals?:?|sum|`{3}", re.IGNORECASE)
_SEPARATORS = "\t;,|"  # a tie goes to the one that is rarer inside cells
_SAMPLE = 100_000


@dataclass(frozen=True)
class Grid:
    """Lines of equally many cells, without titles, blank lines and blank columns."""

    lines: Sequence[Sequence[str]]
    numbers: Sequence[int]  # each line's number in the file
    separator: str


def is_title(cell: str) -> bool:
    """Say whether a cell has a word of a column's title."""
    return bool(_TITLE_WORD.search(cell))


def read_grid(text: str, file: str) -> Grid:
    """Find the separator and the first line of the table. Cells are trimmed."""
    declared = re.match(r'"?sep=(.)"?\n', text)  # Excel's hint
    if declared:
        text = text[declared.end() - 1 :]
    try:
        separator = declared[1] if declared else _separator(text[:_SAMPLE])
        found = _cells(text, separator)
    except (csv.Error, ValueError):
        raise InputError(f"{file} cannot be read as a table. Look for a quote that never closes.") from None
    if not any(cell.strip(_SEPARATORS) for cells in found.values() for cell in cells):
        raise InputError(f"{file} has only blank cells. Fill it in, and save it again.")
    for line_number, cells in found.items():
        if any("\n" in cell and separator in cell for cell in cells) and text.count('"') % 2:
            raise InputError(f"{file}, line {line_number}: a quote opens and never closes. Remove it.")
    lines = list(found.values())
    from_r = not re.search(r'(?m)^[^"\n]', text)  # R quotes every name
    start = 0 if from_r and _lacks_corner(lines, from_r) else _first_line(lines)
    lines, numbers = lines[start:], list(found)[start:]
    if _lacks_corner(lines, from_r):
        lines[0] = ["", *lines[0]]
    width = len(lines[0])
    if len(lines) > 2 and len(set(map(len, lines[1:]))) == 1 and not _is_header(lines[0]) and width > 1:
        width = max(width, len(lines[1]))  # the first line lacks its last values
    for line_number, cells in zip(numbers, lines, strict=True):
        if any(cells[width:]):
            raise InputError(
                f"{file}, line {line_number} has more cells than the {width} of line {numbers[0]}. "
                "Put quotes around a cell that holds the separator."
            )
    columns = zip(*([*cells, *[""] * width][:width] for cells in lines), strict=True)
    kept = [[" ".join(cell.split("\n")) for cell in column] for column in columns if any(column)]
    if len(kept) > 2 and is_index(kept):
        del kept[0]
    table = list(zip(*kept, strict=True))
    if len(table) > 2 and _FOOTER.fullmatch(table[-1][0]):
        del table[-1], numbers[-1]
    return Grid(table, numbers, separator)


def _cells(text: str, separator: str) -> dict[int, list[str]]:
    """Return the lines that are not blank, by the number of the line where each starts."""
    if separator == " ":
        # Columns that are lined up with blanks may have single blanks in their names.
        wide = 2 * len(re.findall(r"(?m)^ *\S.*?  \S", text)) > text.strip().count("\n") + 1
        separator, text = ("\t", re.sub(r"(?<=\S)  +", "\t", text)) if wide else (" ", text)
        text = "\n".join(map(str.strip, text.split("\n")))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    found, start = {}, 1
    for line in reader:
        if any(cells := [cell.strip() for cell in line]):
            found[start] = cells
        start = reader.line_num + 1
    return found


def _separator(text: str) -> str:
    def fit(separator: str) -> tuple[bool, int]:
        widths = Counter(len(line) for line in _cells(text, separator).values())
        split = widths.total() - widths[1]
        usual = max((count for width, count in widths.items() if width > 1), default=0)
        return 2 * split >= widths.total() > 0, split + usual

    best = max(_SEPARATORS, key=fit)
    # Tabs are never part of a cell, so they win even where they leave the lines ragged.
    return next((separator for separator in ("\t", best, ":", " ") if fit(separator)[0]), best)


def _first_line(lines: Sequence[Sequence[str]]) -> int:
    """Return how many lines of titles stand above the table."""
    usual = Counter(map(len, lines[::-1])).most_common(1)[0][0]
    if usual == 1 and all(len(line) == 1 for line in lines):
        return 0
    margin = min(next(index for index, cell in enumerate(line) if cell) for line in lines)
    for index, line in enumerate(lines):
        alone = not any(line[margin + 1 :])
        # A title that holds the separator is told from a header by the header below it.
        below = lines[index + 1 : index + 3]
        above_header = len(below) == 2 and _is_header(below[0]) and not any(map(_is_header, [line, below[1]]))
        short = len(line) < usual and not (_is_header(line) or _lacks_corner(lines[index : index + 50]))
        # With no header below, a short line of several cells may be a taxon's, and must not vanish.
        short = short and (
            alone or any(any(map(is_title, own)) or not own[0] for own in lines[index + 1 : index + 4])
        )
        if not (alone or short or above_header):
            return index
    return 0


def _is_header(line: Sequence[str]) -> bool:
    return len(line) > 1 and all(line[1:2]) and bool(_TITLE_WORD.fullmatch(line[0]))


def _lacks_corner(lines: Sequence[Sequence[str]], from_r: bool = False) -> bool:
    """R writes no title over the names of the lines, so its header is one cell short."""
    header, *body = lines
    if not body or any(len(line) != len(header) + 1 for line in body) or not any(line[-1] for line in body):
        return False
    values_below = from_r or any(number(cell) is not None for cell in body[0])
    return values_below and not (_is_header(header) or _is_header(body[0]))


def is_index(columns: Sequence[Sequence[str]]) -> bool:
    """R and pandas number the lines in a first column that has no title. Sorting shuffles the numbers."""
    if len(columns) < 2 or columns[0][0] or len(columns[0]) < 2:
        return False
    numbers, names = columns[0][1:], columns[1][1:]
    if (
        any(number(cell) is None for cell in numbers)
        or len(set(numbers)) < len(numbers)
        or number(names[0]) is not None
    ):
        return False
    in_order = any(list(numbers) == [str(n + first) for n in range(len(numbers))] for first in (0, 1))
    return in_order or len(set(names)) == len(names)
