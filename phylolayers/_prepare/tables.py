"""The user's lists and tables: an order of taxa, names to change, links between two trees, and traits.

Each reader picks its columns from the table that `located` finds. It returns its option's value, and notes.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from .._messages.notes import InputError, Note, Remedy
from .._messages.words import counted, listed
from .._reading.draft import number, shown
from .._reading.grid import grids, table_text
from .._reading.itol import is_itol, itol_table
from .._reading.jane import jane_links
from .._reading.tokens import unquoted
from .._reading.workbook import is_workbook
from .clade_tables import Definition, by_values, defined, definitions_in
from .known import Known
from .locating import Table, is_title, located
from .positions import read_positions
from .species_tables import listed_tips, read_species
from .values import MISSING, is_lineage, ranks_of, with_points

NamePairs = tuple[tuple[str, str], ...]

_YES = ("x", "+", "y", "yes", "t", "true")
_NO = (*MISSING, "n", "no", "f", "false")
_PLACE = re.compile(r"(.*[ _.-])?(order|rank|position|pos|place|row|sort)", re.IGNORECASE)
_WEIGHT = re.compile(r"n|count|weight|freq\w*|link\w*|presen\w+|assoc\w*|interact\w*|value", re.IGNORECASE)
_OLD = re.compile(r"from$|old|original|current", re.IGNORECASE)
_NEW = re.compile(r"to$|new|replacement|suggestion|accepted", re.IGNORECASE)


def read_names(data: bytes, file: str, known: Known) -> tuple[tuple[str, ...], list[str]]:
    """Read an order of taxa: that of the lines, or of a column that numbers them."""
    table = located(grids(data, file), known, file, least=1)
    names, taken = table.names(table.key), f"the order of the taxa in {table.called(table.key)}"
    for at, title in enumerate(table.header):
        places = [number(cell.replace(",", ".")) for cell in table.columns[at]]
        if at != table.key and _are_places(title, places, names):
            ranked = sorted(zip(places, names, strict=True), key=lambda own: (own[0] is None, own[0] or 0))
            names, taken = [name for _, name in ranked], f"{taken} from the numbers in {table.called(at)}"
            break
    if not any(names):
        raise InputError(f"{file} has no names. Write one taxon a line.")
    plain_list = len(table.columns) == 1 and not (table.grid.sheet or table.passed)
    return tuple(filter(None, names)), [] if plain_list else [table.account(file, taken)]


def _are_places(title: str, places: Sequence[float | None], names: Sequence[str]) -> bool:
    """Under "taxa in the row" or "trophic position" numbers repeat, and our own "row" has the names."""
    titled, given = _PLACE.fullmatch(title), [place for place in places if place is not None]
    if not titled or 2 * len(given) <= len(places):
        return False
    if title == "row" and all(
        place in (None, number(name)) for place, name in zip(places, names, strict=True)
    ):
        return False
    return not titled[1] or len(set(given)) == len(given)


def read_pairs(data: bytes, file: str, known: Known) -> tuple[NamePairs, list[str]]:
    """Read names and their replacements. The new names are the column that makes the trees match best."""
    as_map = [Remedy("Give it as a map of species", asks="species")]
    if listed_tips(data, file, known):
        raise InputError(f"{file} lists several tips for a species, which no renaming can merge.", "", as_map)
    table = _two_columns(data, file, known, "a name and its replacement")
    new = max(range(len(table.columns)), key=lambda at: _as_new_names(table, at))
    olds = _old_names(table, new)
    pairs = [pair for old in olds for pair in _pairs(table, old, new)]
    if not pairs:
        raise InputError(f"{file} renames nothing. Write a name and its replacement on each line.")
    renames: dict[str, str] = {}
    for name, replacement in pairs:
        if renames.setdefault(name, replacement) != replacement and known.find(name):
            raise InputError(
                f"{file} renames {shown(name)} to both {shown(renames[name])} and {shown(replacement)}. "
                "Keep one.",
                "",
                as_map if known.find(replacement) else (),
            )
    taken = f"the old names from {listed(map(table.called, olds))}, and the new from {table.called(new)}"
    return tuple(renames.items()), [table.account(file, taken)]


def _old_names(table: Table, new: int) -> list[int]:
    """Each tree may have its own column, as with an accession for each segment."""
    others = [at for at in range(len(table.columns)) if at != new]
    olds = set()
    for taxa in table.known.sets:
        old = max(others, key=lambda at: len(taxa & table.taxa[at]))
        if taxa & table.taxa[old] and 2 * len(taxa & table.taxa[old]) >= len(taxa & table.taxa[new]):
            olds.add(old)
    return sorted(olds) or [max(others, key=lambda at: bool(_OLD.match(table.titles[at])))]


def _as_new_names(table: Table, new: int) -> tuple[int, ...]:
    """Rank a column by its title, then by the taxa that it gives the trees in common, and does not merge."""
    olds, title, cells = _old_names(table, new), table.titles[new], table.columns[new]
    find, sets = table.known.find, table.known.sets
    renames = {find(name): find(to) or to for old in olds for name, to in _pairs(table, old, new)}
    titled, rightward = bool(_NEW.match(title)) - bool(_OLD.match(title)), new > olds[0]
    if len(table.columns) == 2:
        # A list of old spellings must not be turned round merely because these trees have none of them.
        turned = not table.taxa[new] and 2 * len(table.taxa[olds[0]]) > len(set().union(*sets))
        return titled, 1 if rightward else 2 * turned
    after = [{renames.get(taxon, taxon) for taxon in taxa} for taxa in sets]
    shared = sum(count for count in Counter(name for own in after for name in own).values() if count > 1)
    merged = sum(map(len, sets)) - sum(map(len, after))
    wordy = any(number(cell) is None for cell in cells if cell)
    named = bool(table.header) and is_title(table.header[new])
    return titled, any(renames), wordy, shared - merged, named, not table.taxa[new], rightward


def read_links(data: bytes, file: str, known: Known) -> tuple[NamePairs, list[str]]:
    """Read associations from two columns, from a matrix as (line, column), or from a Jane file."""
    if not is_workbook(data) and (links := jane_links(table_text(data, file))):
        return tuple(dict.fromkeys(links)), [f"{file}: took the links from its block “distribution”."]
    table = _two_columns(data, file, known, "two linked taxa")
    key, others = table.key, [at for at in range(len(table.columns)) if at != table.key]
    # The other tree's column names taxa that the key does not.
    other = max(
        others,
        key=lambda at: (
            len(table.taxa[at] - table.taxa[key]),
            len(table.taxa[at]),
            is_title(table.titles[at]),
        ),
    )
    in_header = {known.find(title) for title in table.header} - table.taxa[key] - {None}
    marks = 2 * sum(_flag(cell) is not None for cell in table.columns[other]) > len(table.numbers)
    wide = len(others) > 1 or not any(table.header[:1])
    if table.header and (
        len(in_header) > len(table.taxa[other]) or (marks and not table.taxa[other] and wide)
    ):
        links, notes = _matrix(table, file), [table.account(file, "the links from a matrix")]
    else:
        links, notes = _listed_links(table, min(key, other), max(key, other), file)
    if not links:
        raise InputError(f"{file} has no links. Give two taxa a line, or a matrix of 0 and 1 with names.")
    return tuple(dict.fromkeys(links)), notes


def _listed_links(table: Table, one: int, other: int, file: str) -> tuple[list[tuple[str, str]], list[str]]:
    stems = [re.sub(r"[\W\d_]+", "", title) for title in table.titles]

    def like(column: int) -> list[int]:
        """Columns such as "parasite 1" and "parasite 2" go together."""
        alike = table.header and stems[one] != stems[other]
        return [
            at for at, stem in enumerate(stems) if stem == stems[column] and table.taxa[at] and alike
        ] or [column]

    sides = like(one), like(other)
    ends = [(table.names(a), table.names(b)) for a in sides[0] for b in sides[1]]
    lines, taken = range(len(table.numbers)), listed(map(table.called, [*sides[0], *sides[1]]))
    kept, notes = list(lines), [table.account(file, f"the links from {taken}")]
    for at in set(range(len(stems))).difference(*sides):
        cells = table.columns[at]
        weighs = _WEIGHT.fullmatch(table.titles[at]) or (at == len(stems) - 1 == 2)
        if weighs and None not in map(_flag, cells) and any(map(_flag, cells)):
            kept = [line for line in lines if not cells[line] or _flag(cells[line])]
            if unlinked := len(lines) - len(kept):
                notes.append(f"{file}: {table.called(at)} gives no link on {counted(unlinked, 'line')}.")
    # A host may have no parasite. A blank before a name is more likely a cell that once was merged.
    if halves := [table.numbers[n] for n in kept if table.columns[other][n] and not table.columns[one][n]]:
        cause = f"{file}: {table.called(one)} is blank on line {listed(halves)}, which gives no link."
        notes.append(Note(f"{cause} Write both names on every line.", warning=True))
    return [(a[line], b[line]) for line in kept for a, b in ends if a[line] and b[line]], notes


def _two_columns(data: bytes, file: str, known: Known, what: str) -> Table:
    table = located(grids(data, file), known, file, turns=False)
    if len(table.columns) < 2:
        raise InputError(f"{file} must have two columns, with {what} on each line, but has 1.")
    if len(table.columns) > 2 and not (any(table.taxa) or any(map(is_title, table.header))):
        raise InputError(f"{file} has no column that names taxa of the trees. Give {what} on each line.")
    return table


def _pairs(table: Table, one: int, other: int) -> list[tuple[str, str]]:
    return [pair for pair in zip(table.names(one), table.names(other), strict=True) if all(pair)]


def _flag(cell: str) -> bool | None:
    """Say whether a cell marks a link. Return None if it is neither a mark nor a number."""
    value = number(cell.replace(",", "."))
    if value is not None:
        return value > 0
    return True if cell.lower() in _YES else False if cell.lower() in _NO else None


def _matrix(table: Table, file: str) -> list[tuple[str, str]]:
    """A column of remarks or totals may stand among those of the taxa."""
    known, links = table.known, []
    columns = [
        (known.spelled(unquoted(title)), cells)
        for at, (title, cells) in enumerate(zip(table.header, table.columns, strict=True))
        if at != table.key
        and title.lower() != "total"
        and (known.find(title) or None not in map(_flag, cells))
    ]
    for line, name in enumerate(table.names(table.key)):
        for other, cells in columns:
            flag = _flag(cells[line])
            if flag is None or (flag and not (name and other)):
                cause = "is no number or mark" if flag is None else "lacks a name for its line or column"
                raise InputError(
                    f"{file}, line {table.numbers[line]}: the cell {shown(cells[line])} {cause}. "
                    "Mend the matrix."
                )
            if flag:
                links.append((name, other))
    return links


def read_table(data: bytes, file: str, known: Known) -> tuple[tuple[tuple[str, ...], ...], list[str]]:
    """Read a header and a line for each taxon, its name first. Numbers come out with decimal points."""
    if not is_workbook(data) and is_itol(text := table_text(data, file)):
        return itol_table(text, file, known.trees, known.find)
    table = located(grids(data, file), known, file)
    names = table.names(table.key)
    if len(table.columns) < 2 or not any(names) or (len(names) == 1 and not known.find(names[0])):
        raise InputError(f"{file} needs a header, and below it a taxon and at least one value on each line.")
    notes = [table.account(file, f"the taxa from {table.called(table.key)}")]
    written = map(unquoted, table.columns[table.key])
    if respelled := next((own for own in zip(written, names, strict=True) if own[0] != own[1]), None):
        notes[0] += f" Matched numbers such as {respelled[0]} to the tip {respelled[1]}."
    if not table.header:
        notes.append(f"{file} has no header, so its columns are called by their numbers.")
    if nameless := [line for line, name in zip(table.numbers, names, strict=True) if not name]:
        notes.append(f"{file}: left out line {listed(nameless)}, with values but no taxon.")
    matched = [at for at, name in enumerate(names) if known.find(name)] or range(len(names))
    columns: dict[str, Sequence[str]] = {table.titles[table.key]: names}
    for at, (title, cells) in enumerate(zip(table.titles, table.columns, strict=True)):
        where = f"{file}, {table.called(at)}"
        if at == table.key:
            continue
        # The table's own columns, and those of its first lineage, go before the ranks of the same names.
        taken = {own.casefold() for own in (*table.titles, *columns)} - {title.casefold()}
        if ranks := {rank: own for rank, own in ranks_of(cells).items() if rank not in taken}:
            columns |= ranks
            notes.append(f"{where}: the lineages give the columns {listed(ranks, 8)}.")
            if odd := {shown(cells[line]) for line in matched if cells[line] and not is_lineage(cells[line])}:
                notes[-1] += f" Took {listed(sorted(odd), 3)} for no lineage."
            continue
        columns[title] = with_points(cells, [cells[line] for line in matched], table.grid.separator, where)
        if changed := next(
            (own for own in zip(cells, columns[title], strict=True) if own[0] != own[1]), None
        ):
            notes.append(
                f"{where}: read {shown(changed[0])} as {changed[1]}, and the other numbers likewise."
            )
    if blank := [shown(title) for title, cells in columns.items() if not any(cells)]:
        formulas = " If a column has formulas, open the workbook and save it again." * (
            not table.grid.separator
        )
        notes.append(f"{file} has no values under {listed(blank)}.{formulas}")
    lines: dict[str, tuple[str, ...]] = {}
    for line_number, line in zip(table.numbers, zip(*columns.values(), strict=True), strict=True):
        if line[0] and lines.setdefault(line[0], line) != line and known.find(line[0]):
            raise InputError(
                f"{file}, line {line_number}: {shown(line[0])} has a line already. Keep one of them."
            )
    return (tuple(columns), *lines.values()), notes


def read_clades(data: bytes, file: str, known: Known) -> tuple[list[Definition], list[str]]:
    """Read DiscoVista's definitions, or take a clade for each value of a table of taxa."""
    if grid := definitions_in(data, file):
        return defined(grid, file, known)
    table, notes = read_table(data, file, known)
    clades, more = by_values(table, file, known)
    return clades, notes + more


READERS: dict[str, Callable[[bytes, str, Known], tuple[Sequence[Any], list[str]]]] = {
    "rename": read_pairs,
    "leaf_order": read_names,
    "links": read_links,
    "table": read_table,
    "clades": read_clades,
    "positions": read_positions,
    "species": read_species,
}
