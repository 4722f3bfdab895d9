"""Many files as one upload, so that a tab's state stays small however many there are."""

import io
import json
import zipfile
from collections.abc import Sequence

from .._messages.notes import InputError

_MARK = b"phylolayers bundle\n"  # as in assets/batches.js; a line of names and sizes follows, then the files
Member = tuple[str, bytes]


def is_bundle(data: bytes) -> bool:
    return data.startswith(_MARK)


def zipped(members: Sequence[Member]) -> bytes:
    """Return a folder's files as an archive, whose reader knows which of them are not trees."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in members:
            archive.writestr(zipfile.ZipInfo(name), data)
    return out.getvalue()


def packed(members: Sequence[Member]) -> bytes:
    index = json.dumps([(name, len(data)) for name, data in members])
    return b"".join([_MARK, index.encode(), b"\n", *(data for _, data in members)])


def unpacked(bundle: bytes, name: str) -> list[Member]:
    index, _, rest = bundle.removeprefix(_MARK).partition(b"\n")
    members, at = [], 0
    try:
        for own, size in json.loads(index):
            if not (isinstance(own, str) and 0 <= size <= len(rest) - at):
                raise ValueError
            members.append((own.encode(errors="replace").decode(), rest[at : at + size]))
            at += size
    except (ValueError, TypeError, RecursionError):
        raise InputError(f"{name}: they did not arrive whole. Add them again.") from None
    return members
