"""Whether a file that came with the trees is a table, and what for."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

from .._messages.notes import InputError
from .._reading.grid import grids, table_text
from .._reading.itol import is_itol
from .._reading.jane import jane_links
from .._reading.trees import alignment_kind
from .._reading.workbook import is_workbook
from .._system.limits import TREES_DRAWN
from .._trees.sets import GENES, WINDOWS, sets_of
from .clade_tables import definitions_in
from .known import Known
from .locating import located
from .positions import is_positions
from .species_tables import listed_tips
from .tables import READERS

UNCLEAR = "unclear"
_HEAD = 200_000
_JANE_BYTES = 10_000_000  # two trees
_NO_TABLE = re.compile(
    r"\A\s*+[(\[<{]|^\s*+(?:#nexus|begin\s++\w++\s*+;|tread\b)|\(\s*+\(|\)\s*+,\s*+\("
    r"|\([^()\n]*+\([^()\n,]*+,|\([^()\n,]*+,[^()\n]*+\)[^\s(),;]*+(?:;\W*?$|;\"|;\t|\))|:\d[\d.eE-]*+\)"
    r"|\t\([^()\n\t ]++\)$",
    re.IGNORECASE | re.MULTILINE,
)
_MAP_LINE = r"(?:[^\s:]++ ?: ?\S++(?: \S++)*+|\S++ ++(?:\d++(?: ++\S++)++|\S++))[ \t]*+"
_MAP = re.compile(rf"{_MAP_LINE}(?:\n++{_MAP_LINE})++")  # as ASTRAL and ASTER take them


def is_table(data: bytes, file: str) -> bool:
    """Say whether a file holds lines of cells and no tree. It is quick on a large file of trees."""
    if data[:100].lstrip().startswith((b"(", b"#NEXUS")):
        return False
    try:
        text = table_text(data, file)
        if is_itol(text):
            return True
        if _NO_TABLE.search(text, 0, _HEAD) or alignment_kind(text):
            return False
        if _MAP.fullmatch(text[:_HEAD].rpartition("\n")[0] if len(text) > _HEAD else text.strip()):
            return True
        found = list(grids(data, file) if is_workbook(data) else islice(grids(data, file), 1))
    except InputError:
        return False
    return any(
        grid.separator not in (" ", ":") and sum(len(line) > 1 for line in grid.lines.values()) > 1
        for grid in found
    )


def table_kind(data: bytes, file: str, known: Known) -> str:
    """Return the option that a table is for, such as "table" for traits or "links"; or else UNCLEAR."""

    def read(key: str) -> Sequence[Any]:
        try:
            return READERS[key](data, file, known)[0]
        except InputError:
            return ()

    if has_links(data):
        return "links"
    if is_itol(table_text(data, file)):
        return "table"
    if definitions_in(data, file):
        return "clades"
    if is_positions(data, file, known):
        return "positions"
    if listed_tips(data, file, known) or _is_map(read("species"), data, file, known):
        return "species"
    sets, table = known.sets, read("table")
    apart = len(sets) > 1 and 2 * len(sets[0] & sets[1]) < min(map(len, sets))
    links = [(known.find(one), known.find(other)) for one, other in read("links")]
    joining = [link for link in links if link[0] != link[1] and all(link)]
    if joining and 2 * len(joining) >= len(links):
        if apart and len(sets) == 2:
            return "links"
        if not table or len(table[0]) == 2:
            return UNCLEAR  # names of trees that mostly match are more likely being renamed
    if apart:
        renames = {known.find(old): known.find(new) or new for old, new in read("rename")}
        one, other = ({renames.get(taxon, taxon) for taxon in taxa} for taxa in sets[:2])
        if 2 * len(one & other) > min(map(len, sets[:2])) and (len(one), len(other)) == tuple(
            map(len, sets[:2])
        ):
            return "rename"
    matched = sum(bool(known.find(line[0])) for line in table)
    if not matched or 2 * matched < min(len(table) - 1, *map(len, sets)):
        return UNCLEAR
    # Two columns of names that never repeat could as well be new names, or links to a tree yet to come.
    values = [line[1] for line in table[1:]]
    names = len(table[0]) == 2 and len(set(values)) == len(values) > 3
    return UNCLEAR if names and all(re.match(r"[^\W\d]\w*[ _]\w", value) for value in values) else "table"


def _is_map(pairs: Sequence[tuple[str, str]], data: bytes, file: str, known: Known) -> bool:
    """Two columns that gather the genes' tips under a species tree's names or, as Twisst's, no header."""
    groups = {species for tip, species in pairs if known.find(tip)}
    if len(known.trees) < 3 or not 0 < len(groups) < sum(bool(known.find(tip)) for tip, _ in pairs):
        return False
    table = located(grids(data, file), known, file, turns=False)
    if 2 * sum(bool(known.find(name)) for name in groups) > len(groups):
        return len(table.columns) == 2
    loci = all(own.kind in (GENES, WINDOWS) for own in sets_of(known.trees))
    return (
        loci
        and len(known.trees) > TREES_DRAWN
        and len(groups) > 3
        and len(table.columns) == 2
        and not table.header
    )


def has_links(data: bytes) -> bool:
    """Say whether a file of trees brings its own links, as Jane's do."""
    encoding = "utf-16" if b"\0" in data[:10] else "utf-8"
    return (
        b"#" in data[:10] and len(data) < _JANE_BYTES and bool(jane_links(data.decode(encoding, "replace")))
    )
