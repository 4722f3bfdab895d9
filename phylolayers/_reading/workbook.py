"""An Excel workbook as tab-separated text."""

import csv
import datetime
import io
import warnings
import zipfile
from typing import Any

from .._messages.notes import InputError
from .._system import limits

_MOST_CELLS = 20_000_000  # blank ones included, which a small file can have billions of


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data and b"[Content_Types].xml" in data


def workbook_text(data: bytes, file: str) -> str:
    """Return the first visible sheet that has anything on it. Formulas give the values last computed."""
    import openpyxl  # slow to load

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise _too_large(file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = (_sheet_text(sheet, file) for sheet in book.worksheets if sheet.sheet_state == "visible")
            return next((text for text in sheets if text.strip()), "")
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            f"{file} is a workbook that is damaged or cut short. Save it again, or as CSV."
        ) from None


def _too_large(file: str) -> InputError:
    return InputError(f"{file} is a workbook over the limit of size. Keep only the cells that you need.")


def _sheet_text(sheet: Any, file: str) -> str:
    sheet.reset_dimensions()  # some programs declare too few cells
    out, cells = io.StringIO(), 0
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    for row in sheet.iter_rows(values_only=True):
        cells += len(row) + 1
        if cells > _MOST_CELLS or out.tell() > limits.FILE_BYTES:
            raise _too_large(file)
        # A tab at each line's end says what the separator is, however few cells are filled.
        writer.writerow([*map(_cell_text, row), ""] if row else [])
    return out.getvalue()


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)
