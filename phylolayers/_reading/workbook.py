"""The cells of an Excel workbook, as its sheets show them."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from .._messages.notes import InputError
from .._system import limits
from .._system.progress import tell

Cells = dict[int, list[str]]  # the lines that are not blank, by their numbers

_MOST_CELLS = 20_000_000  # blank ones included, which a small file can have billions of
_FIRST_PART = re.compile(rb"PK\x03\x04.{26}(\[Content_Types\]|_rels/|docProps/|xl/)", re.DOTALL)
# Formatting whole columns leaves a million of these, and openpyxl would make objects of them all.
_NO_TEXT = rb"(?:<f\b[^<>]*+>[^<]*+|<(?!/?row\b)[^<>]*+>|\s++)*+"  # but for formulas
_EMPTY_ROWS = re.compile(rb"(?:<row\b[^<>]*+(?:(?<=/)>|>" + _NO_TEXT + rb"</row>)\s*+){1,1000}+")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_PADDED = re.compile(r"(0{1,20})(?:\.(0{1,20}))?")


def is_workbook(data: bytes) -> bool:
    """An archive that holds a workbook has the names of its parts too, though not as its own members."""
    if not (data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError):
        return bool(_FIRST_PART.match(data))


def workbook_text(data: bytes, file: str) -> str:
    """Return the first sheet as tab-separated text."""
    out, last = io.StringIO(), 0
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    for number, line in next(iter(workbook_sheets(data, file).values()), {}).items():
        out.write("\n" * (number - last - 1))
        # A tab at each line's end says what the separator is, however few cells are filled.
        writer.writerow([*line, ""])
        last = number
    return out.getvalue()


@lru_cache(maxsize=1)  # a file is asked what it is, what it is for, and then what it holds
def workbook_sheets(data: bytes, file: str) -> dict[str, Cells]:
    """Return the visible sheets that have anything on them. Formulas give the values last computed."""
    import openpyxl  # slow to load

    try:
        lean, merged = _without_empty_rows(data, file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part here
            book = openpyxl.load_workbook(lean, read_only=True, data_only=True, keep_links=False)
            room = _Room(file)
            # Only a full load tells of merged cells, and that makes an object of every cell in their range.
            sheets = {
                sheet.title: _cells(sheet, merged[sheet._worksheet_path], room)
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            }
        return {title: cells for title, cells in sheets.items() if cells}
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            f"{file} is a workbook that is damaged or cut short. Save it again, or as CSV."
        ) from None


class _Room:
    """What a workbook may still unpack to."""

    def __init__(self, file: str) -> None:
        self.file, self.cells, self.size = file, _MOST_CELLS, limits.FILE_BYTES

    def take(self, cells: int, size: int) -> None:
        self.cells, self.size = self.cells - cells, self.size - size
        if min(self.cells, self.size) < 0:
            raise InputError(
                f"{self.file} is a workbook over the limit of size. Keep only the cells that you need."
            )


def _without_empty_rows(data: bytes, file: str) -> tuple[io.BytesIO, dict[str, list[Any]]]:
    """Return the workbook packed anew, and the merged ranges in each of its parts."""
    out, merged = io.BytesIO(), {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(out, "w") as lean:
        _Room(file).take(0, sum(member.file_size for member in archive.infolist()))
        for name in set(archive.namelist()):
            with archive.open(name) as stream:
                part = stream.read(archive.getinfo(name).file_size)
            merged[name] = _MERGED.findall(part)
            if not merged[name] or re.search(rb'<row [^<>]{0,200}\br="', part):  # else merges count the rows
                part = _EMPTY_ROWS.sub(b"", part)
            lean.writestr(name, part)
    return out, merged


def _cells(sheet: Any, merged: Sequence[tuple[bytes, bytes, bytes]], room: _Room) -> Cells:
    from openpyxl.utils import column_index_from_string

    sheet.reset_dimensions()  # some programs declare too few cells
    lines: Cells = {}
    for number, row in enumerate(sheet.iter_rows(), 1):
        tell(f"Reading line {number:,} of a workbook")
        line = ["" if cell.value is None else _shown(cell).strip() for cell in row]
        room.take(len(line) + 1, sum(map(len, line)))
        if any(line):
            lines[number] = line
    numbers = list(lines)
    for letters, top, bottom in merged:  # a merged cell holds for all its rows
        column = column_index_from_string(letters.decode())
        value = "".join(lines.get(int(top), [])[column - 1 : column])
        for number in numbers[bisect_left(numbers, int(top)) : bisect_right(numbers, int(bottom))]:
            lacking = max(0, column - len(lines[number]))
            room.take(1 + lacking, len(value))
            lines[number] += [""] * lacking
            lines[number][column - 1] = value
    return lines


def _shown(cell: Any) -> str:
    """Keep the zeros that a format adds, as in 0101 or 2.10, but never round."""
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if type(value) in (int, float) and (padded := _PADDED.fullmatch(cell.number_format)):
        text = f"{value:0{len(padded[0])}.{len(padded[2] or '')}f}"
        if float(text) == value:
            return text
    return f"{value:.15g}" if isinstance(value, float) else str(value)
