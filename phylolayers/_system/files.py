"""Reading and writing files, and finding those that ship with the package."""

import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from .._messages.notes import InputError
from . import limits


def shipped(folder: str) -> Path:
    """Return `assets` or `data`: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / folder if (package / folder).is_dir() else package.parent / folder


def too_large(file: str) -> InputError:
    return InputError(
        f"{file}: the file is past the limit of {limits.FILE_BYTES // 1024**2} MB. "
        "Thin out its trees, or split it."
    )


def read_file(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            # Memory is reserved for all that is asked for. A pipe does not tell its size.
            size = min(os.fstat(file.fileno()).st_size, limits.FILE_BYTES)
            if len(data := file.read(size + 1)) > size:
                data += file.read(limits.FILE_BYTES - size)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None
    if len(data) > limits.FILE_BYTES:
        raise too_large(str(path))
    return data


def read_stream(stream: IO[Any], name: str) -> bytes:
    """Read the rest of an open file, of text or of bytes."""
    try:
        data = stream.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot be read: {error}.") from None
    if len(data) > limits.FILE_BYTES:
        raise too_large(name)
    return data.encode(errors="replace") if isinstance(data, str) else bytes(data)


def _draft_of(target: Path) -> Path:
    return target.with_name(f".phylolayers-{secrets.token_hex(8)}.part")


def unwritable(path: str | os.PathLike[str], error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written: {error.strerror or error}.")


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a path that `write_file` would fail on, or should not replace. Only trying shows all causes."""
    try:
        if not Path(path).parent.is_dir():
            raise OSError(f"there is no folder {Path(path).parent}")
        target = Path(os.path.realpath(path))
        with suppress(FileNotFoundError):
            if not stat.S_ISREG(target.stat().st_mode):
                raise OSError("it is a folder" if target.is_dir() else "it is no plain file")
            if not os.access(target, os.W_OK):
                raise OSError("it is read-only")
        draft = _draft_of(target)
        try:
            draft.write_bytes(b"\0")
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Write all of a file or, whatever happens, leave the one that was there."""
    target = Path(path).resolve()
    draft = _draft_of(target)
    try:
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None
