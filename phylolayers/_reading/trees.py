"""From the bytes of a file to its trees. The content tells the format, never the file's name."""

import re
from collections.abc import Iterator
from itertools import islice

from .._messages.notes import InputError
from .._system import limits
from .archives import archive_members
from .assembly import assemble
from .bundles import read_bundle
from .draft import Draft
from .newick import NewickReader, newick_reader
from .nextstrain import json_trees
from .nexus import nexus_start, nexus_trees
from .objects import from_tskit_file
from .plain import plain_trees
from .position_columns import with_positions_first
from .reading import Reading, joined
from .text import decode, is_packed, unpacked
from .tnt import is_tnt, tnt_trees
from .xml_trees import xml_trees

__all__ = ["Reading", "joined", "read_bytes"]

_XML = re.compile(r"\s*+<[?!\w]")
_HTML = re.compile(r"\s*+<(?:!doctype )?html", re.IGNORECASE)
_JSON = re.compile(r"""\s*+(?:\[\s*+)?\{\s*+["}]""")
_ALIGNMENTS = {
    "FASTA": r">.*+\s*+[A-Za-z*?.~-]++[ \t]*+$",
    "PHYLIP": r"\d++[ \t]++\d++[ \tA-Za-z]*+\n\s*+[^\s(]++\s*+[A-Za-z\d*?. -]{4,}+$",
    "Clustal": r"CLUSTAL",
    "Stockholm": r"# STOCKHOLM",
    "MEGA": r"#[Mm][Ee][Gg][Aa]\s*+$",
}
_BETWEEN_TREES = re.compile(r"\)[^(),;\[\n]*+(?:;|\n\s*+\()")
_HEAD = 100_000
_COUNTED = 2_000_000  # letters, which stand for the rest


def read_bytes(data: bytes, file: str, first_number: int = 1, later: int = 0) -> Reading:
    """Read every tree of a file or archive called `file`. Messages number them from `first_number`.

    `later` is the size of the files that will be read after it.
    """
    data = unpacked(data, file)
    if (members := archive_members(data, file)) is not None:
        return read_bundle(members, file, first_number, read_one)
    return read_one(data, file, first_number, 1 + later // max(1, len(data)))


def read_one(data: bytes, file: str, first_number: int, files: int = 1) -> Reading:
    """Read a file that is no archive. `files` counts it and those of its folder that are still to come."""
    if is_packed(data):  # once more, which would get round the limit on an archive's size
        raise InputError(f"{file} is packed twice. Unpack it first.", "no-tree")
    if data.startswith(b"\x89KAS"):
        return from_tskit_file(data, file, first_number)
    text, notes = decode(data, file)
    text = with_positions_first(text)
    _refuse_too_many(text, file)
    read_newick = newick_reader(_leaves_of_upload(text, files, first_number - 1))
    reading = assemble(_drafts(text, read_newick), file, first_number, text)
    if not reading.trees:
        raise InputError(f"{file} {_why_no_tree(text)}", "no-tree")
    return Reading(reading.trees, notes + reading.notes)


def _leaves_of_upload(text: str, files: int, earlier_trees: int) -> int:
    """Guess that the other files, and the trees that were read before, are like those in this text."""
    trees = max(1, text.count(";", 0, _COUNTED))
    leaves = text.count(",", 0, _COUNTED) + trees
    return leaves * files * (1 + len(text) // _COUNTED) + earlier_trees * leaves // trees


def _drafts(text: str, read_newick: NewickReader) -> Iterator[Draft]:
    if _XML.match(text):
        return iter(()) if _HTML.match(text) else xml_trees(text)
    if _JSON.match(text):
        return json_trees(text, read_newick)
    if (start := nexus_start(text)) is not None:
        return nexus_trees(text, start, read_newick)
    if is_tnt(text):
        return tnt_trees(text)
    # The names in an alignment can hold brackets. Only a PHYLIP one may have trees after it.
    kind = alignment_kind(text)
    return iter(()) if kind and not (kind == "PHYLIP" and ";" in text) else plain_trees(text, read_newick)


def _refuse_too_many(text: str, file: str) -> None:
    """Count the trees beforehand, since reading that many would take minutes."""
    possible = text.count(";") + text.count("\n") > limits.TREES_PER_FILE
    if possible and next(islice(_BETWEEN_TREES.finditer(text), limits.TREES_PER_FILE, None), None):
        raise InputError(
            f"{file} is over the limit of {limits.TREES_PER_FILE:,} trees a file. Keep a sample of them."
        )


def alignment_kind(text: str) -> str:
    head = text[:_HEAD].lstrip()
    return next((kind for kind, start in _ALIGNMENTS.items() if re.match(start, head, re.MULTILINE)), "")


def _why_no_tree(text: str) -> str:
    infer = "Infer a tree from it first, for instance with IQ-TREE."
    if kind := alignment_kind(text):
        return f"is a {kind} alignment, not a tree. {infer}"
    if nexus_start(text) is not None:
        if re.search(r"begin\s++(?:st_)?(?:splits|network)", text, re.IGNORECASE):
            return "holds a network of splits, not a tree. Give the trees that it was made from."
        if re.search(r"begin\s++(?:data|characters)", text, re.IGNORECASE):
            return f"is a NEXUS alignment with no tree. {infer}"
        return (
            "is a NEXUS file with no tree. It may be cut short; else give the file that has the TREES block."
        )
    if _HTML.match(text):
        return "is a web page, not a tree. Download the raw file."
    return "holds no tree. Give Newick, NHX, NEXUS, phyloXML, NeXML, TNT or Nextstrain JSON."
