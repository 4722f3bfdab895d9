"""The cells of a table, as a spreadsheet, R or a text editor saved it. What they mean, the trees tell."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from .._messages.notes import InputError
from .archives import archive_members
from .text import decode, unpacked
from .workbook import Cells, is_workbook, workbook_sheets

MEANT_NA = "'NA'"
WHOLE_LINES = "\n"  # as a separator
_SEPARATORS = "\t;,|"  # a tie goes to the one that is rarer inside cells
_SAMPLE = 100_000
_QIIME_TABLE = re.compile(r"[0-9a-f-]{36}/data/[^/]+\.tsv")
_GUARD = re.compile(r"(^|[;\t\n])(\s*)'(?='*[=+\-@＝＋－＠])")  # against formulas, as in our own tables


@dataclass(frozen=True)
class Grid:
    """A sheet of a workbook, or one way to split a text."""

    lines: Cells
    separator: str = ""  # none in a workbook
    sheet: str = ""  # its name, where the workbook has several
    from_r: bool = False  # every line starts with a quote


def grids(data: bytes, file: str) -> Iterator[Grid]:
    """Yield each sheet of a workbook, or the ways to split a text, the likeliest first."""
    data = unpacked(data, file)
    if is_workbook(data) and (sheets := workbook_sheets(data, file)):
        for title, lines in sheets.items():
            yield Grid(_unguarded(lines), sheet=title if len(sheets) > 1 else "")
        return
    text = table_text(data, file)
    declared = re.match(r'"?sep=(.)"?\n', text)  # Excel's hint
    if declared:
        text = text[declared.end() - 1 :]
    from_r = not re.search(r'(?m)^[^"\n]', text)
    if from_r and "NA" in text:
        text = _with_r_na(text)
    try:
        separator = declared[1] if declared else _separator(text[:_SAMPLE])
        lines = _cells(text, separator)
    except (csv.Error, ValueError):
        raise InputError(f"{file} cannot be read as a table. Look for a quote that never closes.") from None
    if not any(cell.strip(_SEPARATORS) for cells in lines.values() for cell in cells):
        raise InputError(f"{file} has only blank cells. Fill it in, and save it again.")
    for number, cells in lines.items() if text.count('"') % 2 else ():
        if any("\n" in cell and separator in cell for cell in cells):
            raise InputError(f"{file}, line {number}: a quote opens and never closes. Remove it.")
    yield Grid(lines, separator, from_r=from_r)
    for other in WHOLE_LINES + _SEPARATORS + " ":
        if other != separator and other in text:
            with suppress(csv.Error, ValueError):
                yield Grid(_cells(text, other), other, from_r=from_r)


def _with_r_na(text: str) -> str:
    """R quotes every text, and no missing value. Keep that difference, unless the file quotes all cells."""
    header, _, body = text.partition("\n")
    if not re.search(r"\w", re.sub('"[^"]*"', "", body)):
        return text
    marked = {'"NA"': f'"{MEANT_NA}"', "NA": "<NA>"}
    return header + "\n" + re.sub(r'(?:"[^"]*")++|\bNA\b', lambda cell: marked.get(cell[0], cell[0]), body)


def table_text(data: bytes, file: str) -> str:
    """Return the text of a file, or that of the table in an artefact of QIIME 2."""
    if data.startswith(b"PK") and b"/metadata.yaml" in data:
        members = archive_members(data, file) or {}
        data = next((own.read() for path, own in members.items() if _QIIME_TABLE.fullmatch(path)), data)
    return decode(data, file)[0]


def encoding_notes(data: bytes, file: str) -> tuple[str, ...]:
    """Say so where the encoding of a table had to be assumed."""
    return () if unpacked(data, file).startswith(b"PK\x03\x04") else decode(data, file)[1]


def _cells(text: str, separator: str) -> Cells:
    """Return the lines that are not blank, by the number of the line where each starts."""
    if separator == WHOLE_LINES:
        whole = (line.strip(" \t,;") for line in text.split("\n"))
        return {number: [line] for number, line in enumerate(whole, 1) if line}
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
    return _unguarded(found) if "'" in text else found


def _unguarded(lines: Cells) -> Cells:
    """A cell that ends in an apostrophe too is a quoted name."""
    return {
        number: [_GUARD.sub(r"\1\2", cell) if "'" in cell and cell[-1] != "'" else cell for cell in line]
        for number, line in lines.items()
    }


def _separator(text: str) -> str:
    def fit(separator: str) -> tuple[bool, int]:
        widths = Counter(len(line) for line in _cells(text, separator).values())
        split = widths.total() - widths[1]
        usual = max((count for width, count in widths.items() if width > 1), default=0)
        return 2 * split >= widths.total() > 0, split + usual

    best = max(_SEPARATORS, key=fit)
    # Tabs are never part of a cell, so they win even where they leave the lines ragged.
    return next((separator for separator in ("\t", best, ":", " ") if fit(separator)[0]), best)
