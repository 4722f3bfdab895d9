"""Named clades from a file: DiscoVista's definitions, or the values of a table of taxa."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from .._messages.notes import InputError
from .._messages.words import counted, listed
from .._options import Style
from .._options.kinds import HIDDEN
from .._reading.grid import Grid, grids
from .known import Known
from .traits import traits_of
from .values import are_amounts

Definition = tuple[str, tuple[str, ...], str, tuple[tuple[str, ...], ...]]  # as in `Options.clades`

_PIECE = re.compile(r'([+-]?)\s*(?:"([^"]*)"|([^"+-]+))\s*')
# In a cell of "a""+""b", the first quote of a name and the last are taken for the cell's own.
_UNOPENED = re.compile(r'^([^"]*\+)?([^"+]*[^"+\s-]")')
_LONGEST_NAME = 8  # in pieces between signs


def definitions_in(data: bytes, file: str) -> Grid | None:
    """Return the lines of DiscoVista's file, if this is one. Our own table of clades is put into its form."""
    for grid in grids(data, file):
        header = next(iter(grid.lines.values()), ())
        if [re.sub(r"[\W_]", "", cell).casefold() for cell in header[:2]] == ["cladename", "cladedefinition"]:
            return grid
        if [*header[:2], *header[-1:]] == ["clade", "name", "taxa"]:
            lines = {
                number: [*line[1:2], "+".join(f'"{taxon}"' for taxon in line[-1].split("; "))]
                for number, line in grid.lines.items()
            }
            return replace(grid, lines=lines)
    return None


def defined(grid: Grid, file: str, known: Known) -> tuple[list[Definition], list[str]]:
    """Each line has a name, taxa and earlier clades joined by + and -, a section, components, and Show."""
    clades: dict[str, Definition] = {}
    for number, cells in list(grid.lines.items())[1:]:
        name, formula, _, components, show = (cell.strip() for cell in [*cells, "", "", "", ""][:5])
        if not (name or formula):
            continue
        if name in clades or not (name and formula):
            why = f"“{name}” is defined twice. Keep one" if name in clades else "give a name and a definition"
            raise InputError(f"{file}, line {number}: {why}.")
        taxa: dict[str, None] = {}
        for sign, own in _terms(formula, clades, known):
            gone = set(own)
            taxa = {t: None for t in taxa if t not in gone} if sign == "-" else taxa | dict.fromkeys(own)
        components = "" if components == "None" else components
        parts = tuple(own for _, own in _terms(components, clades, known))
        clades[name] = (name, tuple(taxa), HIDDEN if show in ("0", "0.0") else "", parts)
    if not clades:
        raise InputError(f"{file} defines no clade. Write a name and its taxa, joined by +, on each line.")
    note = f"{file}: took {counted(len(clades), 'named clade')}"
    if hidden := sum(own[2] == HIDDEN for own in clades.values()):
        note += f", of which Show leaves {hidden:,} out of the grid"
    return list(clades.values()), [f"{note}."]


def _terms(
    formula: str, clades: Mapping[str, Definition], known: Known
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield each sign with its taxa. A hyphen is no sign where it is part of a name that is known."""
    formula = _UNOPENED.sub(r'\1"\2', formula)
    formula += '"' * (formula.count('"') % 2)
    pieces = [
        (sign, quoted or plain)
        for sign, quoted, plain in _PIECE.findall(formula)
        if (quoted or plain).strip()
    ]
    while pieces:
        for count in range(min(len(pieces), _LONGEST_NAME), 0, -1):
            name = "".join([pieces[0][1], *map("".join, pieces[1:count])]).strip()
            if name in clades or known.find(name):
                break
        yield pieces[0][0], clades[name][1] if name in clades else (name,)
        del pieces[:count]


def by_values(table: Sequence[Sequence[str]], file: str, known: Known) -> tuple[list[Definition], list[str]]:
    """Each value that several taxa of the trees have names a clade. Measurements name none."""
    columns = traits_of(Style(table=table), set(known.taxa.values()), known.naming.renamed, {}).columns
    found: list[Definition] = []
    for title, values in columns.items():
        members = defaultdict(list)
        for taxon, value in () if are_amounts(title, set(values.values())) else values.items():
            members[value].append(taxon)
        found += [(value, tuple(taxa), title, ()) for value, taxa in members.items() if len(taxa) > 1]
    if not found:
        raise InputError(f"{file} names no clade: no value in it belongs to two taxa of the trees.")
    uses = Counter(name for name, *_ in found)
    clades = [(f"{own[0]} ({own[2]})", *own[1:]) if uses[own[0]] > 1 else own for own in found]
    titles = listed(dict.fromkeys(f"“{own[2]}”" for own in found))
    return clades, [f"{file}: took {counted(len(clades), 'named clade')} from the values of {titles}."]
