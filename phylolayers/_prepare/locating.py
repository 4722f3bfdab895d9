"""Where a file has its table: the sheet, the column of taxa and the header, found by matching the trees.

The column that names most taxa is the key. The lines that it matches show what data look like, and the header
is the fullest line above the data. Every kind of table starts from here, and then picks its own columns.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

from .._messages.notes import InputError
from .._messages.words import listed
from .._reading.draft import number, shown
from .._reading.grid import WHOLE_LINES, Grid
from .._reading.tokens import unquoted
from .known import Known
from .values import is_lineage

Line = Sequence[str]

# Words that column titles are made of, and taxon names rarely.
_TITLE_WORD = re.compile(
    r"(?<![a-z])(taxon|taxa|tip|leaf|leaves|name|label|id|otu|species|sample|strain|from|to|old|new|original|"
    r"replacement|suggestion|host|parasite|symbiont|associate|left|right|tree|source|target|organism|accession|"
    r"code|genome|isolate|order)s?(?![a-z])",
    re.IGNORECASE,
)
_FOOTER = re.compile(r"(grand )?totals?:?|sum|`{3}|:?-{3,}:?", re.IGNORECASE)
_HEAD = 50  # lines, among which the header must be
_MOST_CELLS = 20_000_000  # once all lines are equally long


def is_title(cell: str) -> bool:
    """Say whether a cell reads like a column's title, and not like host_3 or a sentence."""
    numbered = re.search(r"\d|_\w$", re.sub(r"(?i)tree ?_?[12]", "", cell))
    return bool(_TITLE_WORD.search(cell)) and not numbered and len(cell.split()) < 4


def _is_all_title(cell: str) -> bool:
    """Tell "Species name" from a taxon such as "Unknown sample"."""
    return is_title(cell) and not _TITLE_WORD.sub("", cell).strip(" _.-#")


@dataclass(frozen=True)
class Table:
    """Columns of equal length, one of which names the taxa."""

    grid: Grid
    known: Known
    header: Line  # empty where there is none
    columns: Sequence[Line]
    numbers: Sequence[int]  # of the lines in the file
    key: int
    passed: Sequence[int]  # the lines that are neither header nor data

    @cached_property
    def taxa(self) -> list[set[str]]:
        """The taxa that each column names."""
        return [_taxa(column, self.known) for column in self.columns]

    @cached_property
    def titles(self) -> list[str]:
        titles: list[str] = []
        for at in range(len(self.columns)):
            title = "".join(self.header[at : at + 1]) or ("taxon" if at == self.key else f"column {at + 1}")
            titles.append(f"{title} ({at + 1})" if title in titles else title)
        return titles

    def names(self, column: int) -> list[str]:
        return [self.known.spelled(unquoted(cell)) for cell in self.columns[column]]

    def called(self, column: int) -> str:
        return f"column {shown(self.header[column]) if self.header and self.header[column] else column + 1}"

    def account(self, file: str, taken: str) -> str:
        """Say what was taken from where."""
        sheet = f", sheet {shown(self.grid.sheet)}" if self.grid.sheet else ""
        passed = (
            f" Passed over line{'s' * (len(self.passed) > 1)} {listed(self.passed)}." if self.passed else ""
        )
        return f"{file}{sheet}: took {taken}.{passed}"


def located(grids: Iterable[Grid], known: Known, file: str, turns: bool = True, least: int = 2) -> Table:
    """Return the table that names most taxa in one column, and has at least so many columns if any has.

    With `turns`, the taxa may also stand along a line.
    """
    best: tuple[tuple[int, bool], Grid] | None = None
    for grid in grids:
        width = max(map(len, grid.lines.values()), default=0)
        if best and grid.separator and width < least:
            continue
        if width * len(grid.lines) > _MOST_CELLS:
            raise InputError(f"{file} is over the limit of {_MOST_CELLS:,} cells. Keep those that you need.")
        columns = _turned(grid.lines.values())
        count = max((len(_taxa(column, known)) for column in columns), default=0)
        along = max((len(_taxa(line, known)) for line in list(grid.lines.values())[:_HEAD]), default=0)
        if turns and along > (max(2, 2 * count) if len(grid.lines) > 1 else 1):
            lines = dict(enumerate(map(list, filter(any, columns)), 1))
            grid, count = replace(grid, lines=lines, from_r=False), along
        # A sheet that only lists the taxa gives way to one with values.
        rank = count * (width >= least), width >= least and grid.separator in ("", WHOLE_LINES) and count > 0
        if best is None or rank > best[0]:
            best = rank, grid
        # Names may hold the separator, so a list is tried by whole lines too. Nothing else splits better.
        if grid.separator and count > 1 and (least > 1 or grid.separator == WHOLE_LINES) and width >= least:
            break
    assert best
    return _table(best[1], known, file)


def _turned(lines: Iterable[Line]) -> list[Line]:
    return list(zip_longest(*lines, fillvalue=""))


def _taxa(cells: Line, known: Known) -> set[str]:
    return {taxon for cell in set(cells) if cell and (taxon := known.find(cell))} if known.trees else set()


def _table(grid: Grid, known: Known, file: str) -> Table:
    numbers, lines = list(grid.lines), list(grid.lines.values())
    if _lacks_corner(grid, known):
        lines[0] = ["", *lines[0]]
    columns = _turned(lines)
    rows, key = _turned(columns), _key(columns, known)
    matched = [at for at, row in enumerate(rows) if known.find(row[key])]
    if matched[:1] == [0] and len(columns) > 1 and all(map(is_title, rows[0][:2])):
        del matched[0]  # a taxon is called "species"
    top = _header(rows, key, matched, known, grid.from_r)
    header = list(rows[top]) if top is not None else []
    body: list[int] = []
    passed = []
    for at, row in enumerate(rows):
        name = row[key]
        if at == top or row == tuple(header):
            continue
        if top is not None and abs(at - top) == 1 and not known.find(name) and _continues(row, header, key):
            pairs = zip(row, header, strict=True) if at > top else zip(header, row, strict=True)
            header = [lower or upper for lower, upper in pairs]
        elif not known.find(name) and (
            at < (top or 0)
            or (not name and not body)  # units
            or re.match("# |#q2:", name)
            or _FOOTER.fullmatch(next(filter(None, row)))
            or (len(columns) > 1 and not body and top is None and sum(map(bool, row)) == 1)
        ):
            passed.append(numbers[at])
        else:
            body.append(at)
    for at in body if top is not None and grid.separator else ():
        if any(lines[at][len(lines[top or 0]) :]):
            raise InputError(
                f"{file}, line {numbers[at]} has more cells than the {len(lines[top or 0])} of line "
                f"{numbers[top or 0]}. Put quotes around a cell that holds the separator."
            )
    cells = [[column[at].replace("\n", " ") for at in body] for column in columns]
    kept = [
        at
        for at, own in enumerate(cells)
        if at == key or (header and header[at]) or (any(own) and not (header and at < key and _counts(own)))
    ]
    header = [header[at].replace("\n", " ") for at in kept] if header else []
    numbers = [numbers[at] for at in body]
    return Table(grid, known, header, [cells[at] for at in kept], numbers, kept.index(key), passed)


def _lacks_corner(grid: Grid, known: Known) -> bool:
    """R writes no title over the names of the lines, so its header is one cell short."""
    header, *body = grid.lines.values()
    if not (grid.separator and body) or any(len(line) != len(header) + 1 for line in body):
        return False
    if known.find(header[0]) and not any(known.find(line[1]) for line in body[:_HEAD]):
        return (
            all(map(known.find, header[:2])) and len(header) > 1
        )  # a matrix, or a line without its last value
    titled = not grid.from_r and (is_title(body[0][0]) or (is_title(header[0]) and not body[0][0].isdigit()))
    return any(line[-1] for line in body) and not titled and (grid.from_r or len(header) > 1)


def _counts(cells: Line) -> bool:
    """R and pandas number the lines, and sorting shuffles the numbers."""
    return len(set(cells)) == len(cells) and all(number(cell) is not None for cell in cells)


def _key(columns: Sequence[Line], known: Known) -> int:
    """Return the column that names most taxa; where none does, the first that could."""

    def rank(at: int) -> tuple[float, bool, bool, bool]:
        title, *cells = columns[at]
        count = len(_taxa(columns[at], known))
        index = not title and _counts(cells)  # where the tips are numbers, it matches them by chance
        titled = title.lower() == "taxon", count > 0 and _is_all_title(title)
        return count * (0.6 if index else 1), not index and any(cells), *titled

    return max(range(len(columns)), key=rank)


def _shape(name: str) -> str:
    for run, sign in (("[A-Z]+", "A"), ("[a-z]+", "a"), (r"\d+", "0"), ("[ _]", "_")):
        name = re.sub(run, sign, name)
    return name


def _header(rows: Sequence[Line], key: int, matched: Sequence[int], known: Known, from_r: bool) -> int | None:
    """Lines above the first match may be titles, the header, or the data of taxa that the trees lack."""
    data = matched or range(max(1, len(rows) // 2), len(rows))
    above = range(min(_HEAD, data[0] if data else 1))
    if len(rows[0]) == 1:
        titled = [at for at in above if is_title(name := unquoted(rows[at][0])) or (name == "x" and from_r)]
        return titled[0] if titled else None
    values = [set(column) - {""} for column in _turned(rows[at] for at in data)] or [set() for _ in rows[0]]
    numeric = [
        bool(own) and all(number(cell.replace(",", ".")) is not None for cell in own) for own in values
    ]
    shapes = {_shape(rows[at][key]) for at in data[:1000]}

    def is_data(row: Line) -> bool:
        if not row[key] or _is_all_title(row[key]):
            return False
        if not matched:
            return not any(map(is_title, row))
        alike = _shape(row[key]) in shapes
        return any(
            is_lineage(cell)
            or (known.find(cell) and not numeric[at] and any(map(known.find, values[at])))
            or (cell in values[at] if number(cell.replace(",", ".")) is None else alike and numeric[at])
            for at, cell in enumerate(row)
            if cell and at != key
        )

    best: tuple[tuple[int, int], int] | None = None
    for at in above:
        filled = sum(bool(cell and own) for cell, own in zip(rows[at], values, strict=True))
        filled -= bool(rows[at][key] and values[key])
        if is_data(rows[at]):
            if best or 2 * filled >= sum(map(bool, values)):
                break
        elif any(cell for column, cell in enumerate(rows[at]) if column != key):
            # Of two lines that are equally full and titled, the upper groups the columns of the lower.
            wordy = all(number(cell) is None for cell in rows[at])
            rank = filled, at + 3 if _is_all_title(rows[at][key]) else wordy + is_title(rows[at][key])
            if best is None or rank > best[0]:
                best = rank, at
    return best[1] if best else None


def _continues(row: Line, header: Line, key: int) -> bool:
    """Say whether a line beside the header has titles that it lacks, as where a header has two lines."""
    if row[key] and row[key] != header[key] and (header[key] or not is_title(row[key])):
        return False
    return (
        any(cell and not title for cell, title in zip(row, header, strict=True)) and sum(map(bool, row)) > 1
    )
