"""The files of a zip or tar archive, unpacked in memory, and which files of an archive or folder to read."""

import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from .._messages.notes import InputError
from .._system import limits
from .._system.files import read_file
from .tree_names import TREE_ENDINGS
from .workbook import is_workbook

Members = Mapping[str, Callable[[], bytes]]  # by path

MOST_MEMBERS = 100_000
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.(?!\.?/)|Thumbs\.db$|desktop\.ini$)")
_TREE_FILE = re.compile(rf"\.({TREE_ENDINGS})(\.(gz|bz2|xz))?$|(^|/)RAxML_", re.IGNORECASE)
# Reports quote trees, and starting trees are no results.
_NOT_RESULTS = re.compile(
    r"\.(log|iqtree|mldist|ckp\.gz|model\.gz|splits\.nex|cf\.branch|cf\.stat|startTree|rba|bestModel|md|py|R|sh"
    r"|fa|fas|fasta|fna|faa|aln|fastq|bam|vcf|pdf|png|jpe?g|svg|html?|docx|zip|tar|tgz|tar\.\w+)(\.gz)?$|(^|/)(RAxML_(info|log|parsimonyTree)\.|readme[^/]*$)",
    re.IGNORECASE,
)
# The several trees that one run of a program writes, the most telling first. What is left names the run.
_OF_ONE_RUN = [
    re.compile(pattern)
    for pattern in (
        r"\.treefile$|\.raxml\.support$|RAxML_bipartitions\.|\.con\.tre$",
        r"\.contree$|\.raxml\.bestTree$|RAxML_bipartitionsBranchLabels\.",
        r"\.raxml\.bestTreeCollapsed$|RAxML_bestTree\.",
        r"\.ufboot$|\.boottrees$|\.raxml\.bootstraps$|RAxML_bootstrap\.|\.run\d+\.t$",
        r"\.bionj$|\.parstree$|\.raxml\.mlTrees$|RAxML_result\.",
    )
]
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

    return {member.filename.replace("\\", "/"): reader(member) for member in members}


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
                members[member.name.removeprefix("./")] = part.tobytes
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
                members[path.relative_to(folder).as_posix()] = partial(read_file, path)
        if len(members) > MOST_MEMBERS:
            raise over_the_limit(str(folder))
    return members


def is_tree_file(path: str) -> bool:
    """Say whether a file's name promises trees."""
    return bool(_TREE_FILE.search(path))


def sorted_out(paths: Sequence[str]) -> tuple[list[str], list[str], list[str]]:
    """Return the paths to try, in natural order; reports and the like; and lesser trees of the same runs."""
    seen = sorted((path for path in paths if not _HIDDEN.search(path)), key=_natural)
    reports = [path for path in seen if _NOT_RESULTS.search(path)]
    runs = defaultdict(list)
    for path in seen:
        for rank, pattern in enumerate(_OF_ONE_RUN):
            if pattern.search(path):
                runs[pattern.sub("", path)].append((rank, path))
    # The trees of a single run are there to be compared. With many runs, each gene must count once.
    lesser = {path for run in runs.values() if len(runs) > 1 for rank, path in run if rank > min(run)[0]}
    left_out = lesser.union(reports)
    return [path for path in seen if path not in left_out], reports, sorted(lesser, key=_natural)


def _natural(path: str) -> tuple[str, str]:
    """Put gene2 before gene10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.casefold()), path
