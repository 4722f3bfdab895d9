"""The user's lists and tables: an order of taxa, names to change, links between two trees, and traits."""

import re
from collections.abc import Sequence
from dataclasses import replace

from .._messages.notes import InputError
from .draft import number, shown
from .grid import MISSING, Grid, is_index, is_title, read_grid
from .itol import is_itol, itol_table
from .text import decode
from .tokens import BLANK, comments, unquoted

NamePairs = tuple[tuple[str, str], ...]

_LIST_TITLE = re.compile(r"taxon|taxa|tips?|lea(f|ves)|names?|labels?|species|(leaf.)?order", re.IGNORECASE)
_R_LINE = re.compile(r'"\d+" "(.*)"')
_YES = ("x", "+", "y", "yes", "t", "true")
_NO = (*MISSING, "n", "no", "f", "false")
_GAP = "[ \u00a0\u202f'’]"  # between thousands
_COMMA_NUMBER = re.compile(rf"[-+]?(\d+|[1-9]\d{{0,2}}((\.|{_GAP})\d{{3}})+)(,\d+)?([eE][-+]?\d+)?")
_POINT_NUMBER = re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}((,|{_GAP})\d{{3}})+)(\.\d+)?([eE][-+]?\d+)?")
_JANE_RANGE = re.compile(rf"begin\s++distribution\s*+;{BLANK}range\s([^;]*)", re.IGNORECASE)


def read_names(data: bytes, file: str) -> tuple[str, ...]:
    """Read one taxon a line. Of a table it takes the first column."""
    text = decode(data, file)[0]
    whole = [
        line
        for line in text.split("\n")
        if line.strip(" \t,;") and not line.startswith(("# ", "sep=", "```"))
    ]
    lines = [line.strip(" \t,;") for line in whole if line.strip()]
    names = [unquoted(line) for line in lines]
    if len(lines) > 1 and all(numbered := [_R_LINE.fullmatch(line) for line in lines[1:]]):
        names[1:] = [line[1] for line in numbered if line]
    # A comma in only some of the lines belongs to their names.
    elif lines and any(
        all(mark in line for line in lines[1:][-3:] or lines) and (len(lines) > 3 or mark in whole[0])
        for mark in "\t;,"
    ):
        grid = read_grid(text, file)
        names = [unquoted(cell) for cell in (grid.lines[0] if len(lines) == 1 else _column(grid, 0))]
        if is_index(list(zip(*grid.lines, strict=True))):
            names = [unquoted(cell) for cell in _column(grid, 1)[1:]]
    vector = whole and whole[0].startswith(('"x"', '"","x"', ",x")) and names[:1] == ["x"]  # R's title
    if vector or (names and _LIST_TITLE.fullmatch(names[0])):
        del names[0]
    if not any(names):
        raise InputError(f"{file} has no names. Write one taxon a line.")
    return tuple(filter(None, names))


def read_pairs(data: bytes, file: str) -> NamePairs:
    """Read a name and its replacement from each line. The header is optional."""
    grid = read_grid(decode(data, file)[0], file)
    pairs = _pairs(grid, file, "a name and its replacement")
    if re.fullmatch(r"to\tfrom|new\b.*\t(old|original)\b.*", "\t".join(grid.lines[0]), re.IGNORECASE):
        pairs = tuple((name, replacement) for replacement, name in pairs)
    if not pairs:
        raise InputError(f"{file} renames nothing. Write a name and its replacement on each line.")
    new: dict[str, str] = {}
    for name, replacement in pairs:
        if new.setdefault(name, replacement) != replacement:
            raise InputError(
                f"{file} renames {shown(name)} to both {shown(new[name])} and {shown(replacement)}. Keep one."
            )
    return pairs


def read_links(data: bytes, file: str) -> NamePairs:
    """Read associations from a list of pairs, from a matrix as (line, column), or from a Jane file."""
    text = decode(data, file)[0]
    if jane := _JANE_RANGE.search(text):
        entries = [entry.partition(":") for entry in comments.sub("", jane[1]).split(",")]
        links = [(host, parasite) for parasite, _, hosts in entries for host in _jane_names(hosts)]
        links = [(unquoted(host), unquoted(parasite)) for host, parasite in links]
    else:
        grid = read_grid(text, file)
        links = (
            _matrix(grid, file) if _is_matrix(grid) else list(_pairs(_linked(grid), file, "two linked taxa"))
        )
    if not links:
        raise InputError(f"{file} has no links. Give two taxa a line, or a matrix of 0 and 1 with names.")
    return tuple(dict.fromkeys(links))


def read_table(data: bytes, file: str) -> tuple[tuple[str, ...], ...]:
    """Read a header and a line for each taxon, its name first. Numbers come out with decimal points."""
    text = decode(data, file)[0]
    if is_itol(text):
        rows = itol_table(text, file)
        grid = Grid(rows, range(len(rows)), "\t")
    else:
        grid = _taxa_first(read_grid(text, file))
    header = grid.lines[0]
    if len(header) < 2 or len(grid.lines) < 2:
        raise InputError(f"{file} needs a header, and below it a taxon and at least one value on each line.")
    titles, *below = zip(*(_with_points(grid, index, file) for index in range(1, len(header))), strict=True)
    lines: dict[str, tuple[str, ...]] = {}
    for line_number, name, values in zip(grid.numbers[1:], _column(grid, 0)[1:], below, strict=True):
        line = (unquoted(name), *values)
        if name and lines.setdefault(line[0], line) != line:
            raise InputError(
                f"{file}, line {line_number}: {shown(name)} has a line already. Keep one of them."
            )
    if not lines:
        raise InputError(f"{file} has no names in its first column. Put the taxa there.")
    return ((header[0], *titles), *lines.values())


def _taxa_first(grid: Grid) -> Grid:
    """Move a column that is titled "taxon" to the front, unless the first one holds the names."""
    titles = [title.lower() for title in grid.lines[0]]
    if "taxon" not in titles or not titles[0] or is_title(titles[0]):
        return grid
    at = titles.index("taxon")
    if len(set(_column(grid, at))) < len(grid.lines):
        return grid
    return replace(grid, lines=[[line[at], *line[:at], *line[at + 1 :]] for line in grid.lines])


def _column(grid: Grid, index: int) -> list[str]:
    return [line[index] for line in grid.lines]


def _jane_names(text: str) -> list[str]:
    return re.findall(r"'[^']*'|\S+", text)


def _pairs(grid: Grid, file: str, what: str) -> NamePairs:
    lines = grid.lines
    titled = [all(map(is_title, line[:2])) for line in lines[:2]]
    header = titled[0] and (titled[1:] != [True] or not re.search(r"\d|_\w$", "".join(lines[0][:2])))
    # Names such as host_3 look like titles. Such a line is kept, and reported if it matches nothing.
    header = header and (
        len(lines[0]) > 2 or not re.search(r"\d", re.sub(r"(?i)tree ?_?[12]", "", "".join(lines[0])))
    )
    # Further columns, such as remarks, are safe to leave out only under a header.
    if len(lines[0]) < 2 or (len(lines[0]) > 2 and not header):
        raise InputError(f"{file} must have two columns, with {what} on each line, but has {len(lines[0])}.")
    return tuple(dict.fromkeys((unquoted(a), unquoted(b)) for a, b, *_ in lines[header:] if a and b))


def _flag(cell: str) -> bool | None:
    """Say whether a cell marks a link. Return None if it is neither a mark nor a number."""
    value = number(cell.replace(",", "."))
    if value is not None:
        return value > 0
    return True if cell.lower() in _YES else False if cell.lower() in _NO else None


def _linked(grid: Grid) -> Grid:
    """Where a third column weighs the pairs, keep those with a weight above zero."""
    if len(grid.lines[0]) != 3 or any(_flag(line[2]) is None for line in grid.lines[1:]):
        return grid
    kept = [index for index, line in enumerate(grid.lines) if not line[2] or _flag(line[2]) is not False]
    lines = [grid.lines[index][:2] for index in kept]
    return Grid(lines, [grid.numbers[index] for index in kept], grid.separator) if kept else grid


def _is_matrix(grid: Grid) -> bool:
    header, *body = grid.lines
    if len(header) < 2 or not body or (len(header) == 2 and header[0]):
        return False
    return 2 * sum(_flag(line[1]) is not None for line in body) > len(body)


def _matrix(grid: Grid, file: str) -> list[tuple[str, str]]:
    header, *body = grid.lines
    links = []
    for line_number, (name, *cells) in zip(grid.numbers[1:], body, strict=True):
        for other, cell in zip(header[1:], cells, strict=True):
            flag = _flag(cell)
            if flag is None or (flag and not (name and other)):
                cause = "is no number or mark" if flag is None else "lacks a name for its line or column"
                raise InputError(
                    f"{file}, line {line_number}: the cell {shown(cell)} {cause}. Mend the matrix."
                )
            if flag and other.lower() != "total":
                links.append((unquoted(name), unquoted(other)))
    return links


def _with_points(grid: Grid, index: int, file: str) -> Sequence[str]:
    """Return a column, with decimal points and no marks between thousands if all its values are numbers."""
    title, *cells = column = _column(grid, index)
    if re.search(r"\d", title) and _COMMA_NUMBER.fullmatch(title):  # there may be no header
        cells = column
    values = [cell.replace("−", "-") for cell in cells if cell.lower() not in MISSING]
    if all(number(cell) is not None for cell in cells if cell.lower() not in MISSING):
        return column
    commas, points = (all(map(spelling.fullmatch, values)) for spelling in (_COMMA_NUMBER, _POINT_NUMBER))
    if commas and points and (unclear := next((value for value in values if "," in value), None)):
        # "1,234" reads both ways. Where commas mark decimals, spreadsheets separate cells by semicolons.
        if grid.separator not in ";,":
            raise InputError(
                f"{file}, column {shown(title)}: the comma in {shown(unclear)} could mark decimals "
                "or thousands. Write the numbers with decimal points."
            )
        points = grid.separator == ","
    if not (commas or points):
        return column

    def plain(cell: str) -> str:
        cell = re.sub(_GAP, "", cell).replace("−", "-")
        return cell.replace(",", "") if points else cell.replace(".", "").replace(",", ".")

    return column[: -len(cells)] + [cell if cell.lower() in MISSING else plain(cell) for cell in cells]
