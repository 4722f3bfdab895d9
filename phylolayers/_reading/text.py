"""From bytes to text: unpacking, encodings and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from typing import Any

from .._messages.notes import InputError
from .._system import limits
from .workbook import is_workbook, workbook_text

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an Office document. Unpack it, or save it as plain text",
    b"\xd0\xcf\x11\xe0": "an old Office document. Save it as plain text, or a table as .xlsx",
    b"{\\rtf": "rich text (RTF). Save it as plain text",
    b"%PDF": "a PDF. Give the text file that it was made from",
    b"(\xb5/\xfd": "packed with Zstandard. Unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it first",
    b"Rar!": "a RAR archive. Unpack it first",
}
_PACKED = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9]1AY)|(?P<xz>\xfd7zXZ)")
_OPENERS: dict[str, Callable[[io.BytesIO], Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x1a\x1c-\x1f]")
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w-]{1,30})""")
_SAMPLE = 4096


def decode(data: bytes, file: str) -> tuple[str, tuple[str, ...]]:
    """Return a file's text with plain line ends, and a note if its encoding had to be assumed."""
    data = unpacked(data, file)
    if is_workbook(data):
        data = workbook_text(data, file).encode(errors="replace")
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"{file} is {kind}.", "no-tree")
    text = _decoded(data, file)
    # Files that were joined have marks inside, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text or len(_CONTROL.findall(text, 0, _SAMPLE)) > 2 + min(len(text), _SAMPLE) / 20:
        raise InputError(f"{file} is a binary file. Give a plain text file, gzipped or not.", "no-tree")
    if not text or text.isspace():
        raise InputError(f"{file} is empty. Check that the program that wrote it had finished.", "empty")
    for line_end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        if line_end[0] in text:
            text = text.replace(line_end, "\n")
    if text.isascii() or not _NOT_UTF8.search(text):
        return text, ()
    # Western names have an accent here and there; other scripts fill whole words with such bytes.
    if word := re.search(_NOT_UTF8.pattern + "{4}", text):
        where = place(text, word.start())
        raise InputError(f"{file}, {where}: the text is neither UTF-8 nor Windows-1252. Save it as UTF-8.")
    note = f"{file} is not all UTF-8 and was read as Windows-1252. If accents look wrong, save it as UTF-8."
    for byte in range(128, 256):
        text = text.replace(chr(0xDC00 + byte), bytes([byte]).decode("cp1252", "ignore") or chr(byte))
    return text, (note,)


def place(text: str, offset: int) -> str:
    """Return "line 3, column 17"."""
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"


def is_packed(data: bytes) -> bool:
    return bool(_PACKED.match(data))


def unpacked(data: bytes, file: str) -> bytes:
    """Undo gzip, bzip2 or xz, and refuse what is too large."""
    if found := _PACKED.match(data):
        kind = str(found.lastgroup)
        try:
            with _OPENERS[kind](io.BytesIO(data)) as stream:
                data = stream.read(limits.FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error, lzma.LZMAError):
            raise InputError(
                f"{file} is a {kind} file that is damaged or cut short. Copy it again."
            ) from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(
            f"{file} is over the limit of {limits.FILE_BYTES / 1024**2:g} MB, counted after unpacking. "
            "Split it, or keep a sample of its trees.",
            "limit",
        )
    return data


def _decoded(data: bytes, file: str) -> str:
    """Bytes that fit no encoding that the file points to come out as lone surrogates."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                return data.decode(encoding)
            except UnicodeError:
                raise InputError(
                    f"{file} is {encoding.upper()} text that is damaged or cut short. Save it again as UTF-8."
                ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in _likely_encodings(data):
        try:
            return data.decode(encoding)
        except (ValueError, LookupError):
            continue
    return data.decode("utf-8", "surrogateescape")


def _likely_encodings(data: bytes) -> list[str]:
    # Unmarked UTF-16 shows in the zero byte beside each ASCII character.
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) / 10, 4 * min(even, odd)):
        return ["utf-16-be" if even > odd else "utf-16-le"]
    declared = _DECLARED.match(data)
    return ["utf-8", declared[1].decode()] if declared else ["utf-8"]
