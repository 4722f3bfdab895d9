"""The files of a zip or tar archive, unpacked in memory, and those of a folder."""

import io
import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .._messages.notes import InputError
from .._system import limits
from .._system.files import read_file
from .workbook import is_workbook


@dataclass(frozen=True)
class Member:
    size: int  # as it is listed
    read: Callable[[], bytes]


Members = Mapping[str, Member]  # by path

MOST_MEMBERS = 100_000
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, OSError, EOFError, ValueError)


def over_the_limit(file: str) -> InputError:
    return InputError(
        f"{file} is over the limit of {limits.FILE_BYTES / 1024**2:g} MB, counted after unpacking, or of "
        f"{MOST_MEMBERS:,} files. Split it, or keep a sample of its trees."
    )


def archive_members(data: bytes, file: str) -> Members | None:
    """Return the plain files of an archive, or None if the data is no archive. Links are never followed."""
    try:
        if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_workbook(data):
            return _zip_members(data, file)
        return _tar_members(data, file) if data[257:262] == b"ustar" else None
    except InputError:
        raise
    except (*_DAMAGE, NotImplementedError, RecursionError):
        raise _damaged(file) from None


def _damaged(file: str) -> InputError:
    return InputError(f"{file} is a zip or tar archive that is damaged or cut short. Copy it again.")


def _zip_members(data: bytes, file: str) -> Members:
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = [member for member in archive.infolist() if not member.filename.endswith("/")]
    if {"[Content_Types].xml", "mimetype"}.intersection(archive.namelist()):
        raise InputError(f"{file} is an Office document. Save it as plain text, or a table as .xlsx.")
    if len(members) > MOST_MEMBERS:
        raise over_the_limit(file)

    def reader(member: zipfile.ZipInfo) -> Callable[[], bytes]:
        def read() -> bytes:
            if member.file_size > limits.FILE_BYTES:
                raise over_the_limit(file)
            # zipfile puts no bound on what other methods unpack to.
            if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"{file} has a password, or is packed in an unusual way. Unpack it first.")
            try:
                with archive.open(member) as stream:
                    return stream.read(member.file_size + 1)
            except (*_DAMAGE, RuntimeError, OverflowError):
                raise _damaged(file) from None

        return read

    return {
        member.filename.replace("\\", "/"): Member(member.file_size, reader(member)) for member in members
    }


def _tar_members(data: bytes, file: str) -> Members:
    members = {}
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:", errors="replace") as archive:
        for count, member in enumerate(archive):
            if count > MOST_MEMBERS:
                raise over_the_limit(file)
            if member.size < 0 or member.offset_data + member.size > len(data):
                raise _damaged(file)
            if member.isfile() and not member.issparse():
                part = memoryview(data)[member.offset_data : member.offset_data + member.size]
                members[member.name.removeprefix("./")] = Member(member.size, part.tobytes)
        # tarfile stops without a word at a header that is cut or spoilt.
        if not data.startswith(bytes(tarfile.BLOCKSIZE), archive.offset):
            raise _damaged(file)
    return members


def folder_members(folder: Path) -> Members:
    """Return the plain files in a folder and below it. Links to other folders are not followed."""
    members = {}
    for above, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for path in (Path(above, name) for name in files):
            if path.is_file():
                members[path.relative_to(folder).as_posix()] = Member(
                    path.stat().st_size, partial(read_file, path)
                )
        if len(members) > MOST_MEMBERS:
            raise over_the_limit(str(folder))
    return members
