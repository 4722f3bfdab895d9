"""Whether a file that came with the trees is a table, and what for."""

import re
from collections.abc import Sequence

from .._messages.notes import InputError
from .._reading.grid import read_grid
from .._reading.itol import is_itol
from .._reading.tables import read_links, read_table
from .._reading.text import decode
from .._reading.trees import alignment_kind
from .._trees.tree import Tree
from .spelling import plain

UNCLEAR = "unclear"
_HEAD = 200_000
_NO_TABLE = re.compile(
    r"\A\s*+[(\[<{]|^\s*+(?:#nexus|begin\s++\w++\s*+;|tread\b)|\(\s*+\(|\)\s*+,\s*+\("
    r"|\([^()\n]*+\([^()\n,]*+,|\([^()\n,]*+,[^()\n]*+\)[^\s(),;]*+(?:;\W*?$|;\"|;\t|\))|:\d[\d.eE-]*+\)"
    r"|\t\([^()\n\t ]++\)$",
    re.IGNORECASE | re.MULTILINE,
)


def is_table(data: bytes, file: str) -> bool:
    """Say whether a file holds lines of cells and no tree. It is quick on a large file of trees."""
    if data[:100].lstrip().startswith((b"(", b"#NEXUS")):
        return False
    try:
        text = decode(data, file)[0]
        if is_itol(text):
            return True
        if _NO_TABLE.search(text, 0, _HEAD) or alignment_kind(text):
            return False
        grid = read_grid(text, file)
    except InputError:
        return False
    return len(grid.lines) > 1 and len(grid.lines[0]) > 1 and grid.separator not in " :"


def table_kind(data: bytes, file: str, trees: Sequence[Tree]) -> str:
    """Return the option that a table is for: "table" for traits, "links", or UNCLEAR."""
    sets = [set(map(plain, taxa)) for taxa in {frozenset(tree.taxa) for tree in trees}]
    taxa: set[str] = set().union(*sets)
    try:
        links = [(plain(one), plain(other)) for one, other in read_links(data, file)]
    except InputError:
        links = []
    joining = [link for link in links if link[0] != link[1] and taxa.issuperset(link)]
    if joining and 2 * len(joining) >= len(links):
        # Names of trees that mostly match are more likely being renamed.
        apart = len(sets) == 2 and 2 * len(sets[0] & sets[1]) < min(map(len, sets))
        return "links" if apart else UNCLEAR
    try:
        table = read_table(data, file)
    except InputError:
        return UNCLEAR
    known = sum(plain(line[0]) in taxa for line in table)
    if is_itol(decode(data, file)[0]):
        return "table"
    if not known or 2 * known < min(len(table) - 1, *map(len, sets)):
        return UNCLEAR
    # Two columns of names that never repeat could as well be new names, or links to a tree yet to come.
    values = [line[1] for line in table[1:]]
    names = len(table[0]) == 2 and len(set(values)) == len(values) > 3
    return UNCLEAR if names and all(re.match(r"[^\W\d]\w*[ _]\w", value) for value in values) else "table"
