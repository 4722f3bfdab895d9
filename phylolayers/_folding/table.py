"""The user's table of taxa, as far as rows need it: values to group by, and words for labels."""

import re
from collections.abc import Callable, Iterable, Sequence

from .._messages.notes import InputError, Remedy
from .._messages.words import listed
from .._prepare.names import matcher
from .._prepare.traits import traits_of

NAME_COLUMN = re.compile(r"(display|new|full|tip)[ _.-]?(name|label)|display|label", re.IGNORECASE)
BLANK = {"", "NA", "N/A", "NaN", "nan", "#N/A", "?", "-"}

Columns = dict[str, dict[str, str]]  # by title, the value of each taxon that has one


def columns_of(
    table: Sequence[Sequence[str]], taxa: Iterable[str], renamed: Callable[[str], str] = str
) -> Columns:
    """Match the table's lines to the taxa. Of several lines for one taxon, the first counts."""
    if not table:
        return {}
    match = matcher(taxa)
    header, *lines = traits_of(table, lambda name: match(name) or match(renamed(name))).table
    found = ((match(line[0]) or match(renamed(line[0])), line) for line in reversed(lines) if line)
    by_taxon = {taxon: line for taxon, line in found if taxon is not None}
    columns: Columns = {}
    for at, title in enumerate(header[1:], 1):
        own = {
            taxon: line[at] for taxon, line in by_taxon.items() if at < len(line) and line[at] not in BLANK
        }
        columns.setdefault(title, own)
    return columns


def column_title(columns: Columns, wanted: str) -> str:
    """Return the title of the column to group by, in whatever case it was asked for."""
    if not columns:
        raise InputError(
            f"Grouping by “{wanted}” needs a table with a line for each taxon and a column of that name.",
            "group-by",
            [Remedy("Add a table", asks="table")],
        )
    for title in (wanted, *columns):
        if title in columns and title.strip().casefold() == wanted.strip().casefold():
            return title
    raise InputError(
        f"The table has no column “{wanted}” to group by. After the taxa, it has "
        f"{listed((f'“{title}”' for title in columns), 12)}.",
        "group-by",
    )
