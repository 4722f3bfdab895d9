"""Each window's place in the genome: from the user's table, from the trees' names, or from their order."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise
from typing import Any

from .._findings.windows import Genome, Window
from .._messages.notes import InputError, Note, Remedy
from .._messages.words import counted
from .._options import Options
from .._reading.draft import shown
from .._reading.grid import Grid, grids
from .._reading.position_columns import Columns, position_columns
from .._reading.tree_names import stem_of, unpacked_name
from .._trees.positions import Position, certain_position, coordinate, is_tskit, likely_positions
from .._trees.sets import WINDOWS, by_file, sets_of
from .._trees.tree import Tree
from .._trees.words import sources
from .known import Known
from .values import MISSING

Line = tuple[str | None, float | None, float | None, str, bool]  # a position, a name, and whether it is BED
Entry = tuple[int | None, str]  # the number of a file's tree, or None where it has none, and its name

_BED_HEAD = re.compile(r"#|(track|browser)\b")
_SITES = re.compile(r"\[(\d{1,15})\]")  # that a tree of ms holds for


def positions_in(data: bytes, file: str) -> tuple[Grid, Columns, bool] | None:
    """Return the lines of a table of positions, its columns, and whether it is BED."""
    is_bed = unpacked_name(file).lower().endswith(".bed")
    for grid in grids(data, file):
        numbers = list(grid.lines)
        for at, number in enumerate(numbers[:100]):
            line = grid.lines[number]
            if columns := position_columns(line):
                is_bed = is_bed or "chromStart" in line
            elif _BED_HEAD.match(line[0]):
                continue
            elif len(line) > 2 and all(cell.isdecimal() for cell in line[1:3]):
                columns, at = Columns(0, 1, 2, 3), at - 1
            else:
                break
            lines = {n: grid.lines[n] for n in numbers[at + 1 :] if not grid.lines[n][0].startswith("#")}
            return Grid(lines), columns, is_bed
    return None


def is_positions(data: bytes, file: str, known: Known) -> bool:
    """A table of taxa may have such columns too, as for the genes of a family."""
    found = positions_in(data, file)
    if not (found and (lines := list(found[0].lines.values())[:50])):
        return False
    numbers = {found[1].start, found[1].end}
    words = ([cell for at, cell in enumerate(line) if at not in numbers] for line in lines)
    naming = sum(any(known.find(cell) for cell in own if coordinate(cell) is None) for own in words)
    return 2 * naming < len(lines) and (found[2] or len(found[0].lines) > len(known.trees) // 2)


def read_positions(data: bytes, file: str, known: Known) -> tuple[list[Line], list[str]]:
    """Read Twisst's table of windows, BED, or any table with such titles."""
    found = positions_in(data, file)
    if not (found and found[0].lines):
        raise InputError(
            f"{file} has no positions. Give BED, or columns with the titles chromosome, start and end."
        )
    grid, columns, is_bed = found
    lines: list[Line] = []
    for number, line in grid.lines.items():
        chromosome, *ends, name = columns.cells(line)
        start, end = map(coordinate, ends)
        for cell, value in zip(ends, (start, end), strict=True):
            if value is None and cell.lower() not in (*MISSING, "<na>"):
                raise InputError(
                    f"{file}, line {number}: {shown(cell)} is no position. Write a whole number."
                )
        if start is not None and end is not None and end < start:
            raise InputError(f"{file}, line {number}: the window ends before it starts.")
        lines.append((chromosome or None, start, end, name, is_bed))
    return lines, [f"{file}: took the positions of {counted(len(lines), 'window')}."]


def genome_of(trees: Sequence[Tree], numbers: Collection[int], options: Options) -> tuple[Genome, list[str]]:
    """Place the trees with these numbers, and the entries without a tree in their files."""
    wanted, notes = set(numbers), list[str]()
    files = [file for file in by_file(trees) if wanted.intersection(file)]
    entries = [entry for file in files for entry in _entries(trees, file)]
    sites = [_SITES.fullmatch(trees[number - 1].tree_text) if number else None for number, _ in entries]
    places: Sequence[Position | None]
    if options.positions:
        places = _from_table(trees, entries, options.positions, notes)
    elif all(sites):
        ends = accumulate((int(own[1]) for own in sites if own), initial=0)
        places = [Position(None, *own) for own in pairwise(ends)]
    else:
        places = [certain_position(name) for _, name in entries]
        kinds = {own.kind for own in sets_of(trees, options.kind) if wanted.intersection(own.numbers)}
        if not any(places) and WINDOWS in kinds:
            places = likely_positions([name for _, name in entries])
    windows = [
        Window(number, *(place or Position()))
        for (number, _), place in zip(entries, places, strict=True)
        if number is None or number in wanted
    ]
    if _are_ends(windows):
        windows = [own._replace(start=None, end=own.start) for own in windows]
        notes.append("Each window has one position, which was taken for its end.")
    lost = sum(not own.placed for own in windows if own.tree)
    if lost == len(wanted):
        cause = "The trees have no positions, so they stand in the order of their files."
        notes.append(Note(cause, "no-positions", [Remedy("Add a table of positions", asks="positions")]))
    elif lost:
        cause = f"{counted(lost, 'tree has', 'trees have')} no position, and can count only in the means."
        notes.append(Note(cause, "some-positions", warning=True))
    by_length = not options.positions and (all(sites) or all(is_tskit(name) for _, name in entries))
    is_bed = any(line[4] for line in options.positions[:1])
    return Genome(tuple(windows), is_bed or _from_zero(windows), by_length), notes


def along_genome(trees: Sequence[Tree], numbers: Sequence[int], options: Options) -> tuple[int, ...]:
    """Return the places in `numbers` by chromosome and position, or nothing if they have that order."""
    places = {
        own.tree: (not own.placed, len(name := own.chromosome or ""), name, own.start or 0, own.end or 0)
        for own in genome_of(trees, numbers, options)[0].windows
    }
    order = tuple(sorted(range(len(numbers)), key=lambda at: places.get(numbers[at], (True,))))
    return () if order == tuple(range(len(numbers))) else order


def _entries(trees: Sequence[Tree], file: Sequence[int]) -> list[Entry]:
    first = trees[file[0] - 1]
    entries: dict[int, Entry] = {place: (None, name) for place, name in first.gaps}
    for at, number in enumerate(file, 1):
        tree = trees[number - 1]
        entries[tree.place or at] = number, tree.written_name
    if len(entries) == 1 and not certain_position(first.written_name):
        return [(file[0], stem_of(first.file))]
    # A tree that was skipped or removed keeps its place too.
    return [entries.get(place, (None, "")) for place in range(1, max(entries) + 1)]


def _from_table(
    trees: Sequence[Tree], entries: Sequence[Entry], lines: Sequence[Any], notes: list[str]
) -> list[Position | None]:
    """Match by names where those fit, and else line by line."""
    named = {stem_of(line[3]): Position(*line[:3]) for line in lines if line[3]}
    by_name = [named.get(stem_of(name)) if name else None for _, name in entries]
    if len(named) == len(lines) and 2 * sum(map(bool, by_name)) > len(entries):
        return by_name
    places, present = (Position(*line[:3]) for line in lines), [trees[n - 1] for n, _ in entries if n]
    if len(lines) == len(entries):
        if len({tree.file for tree in present}) == len(entries) and (ranks := _by_numbers(entries)):
            cause = (
                "The files came in the order of the alphabet (1, 10, 2), and took the table's lines in "
                "that of their numbers (1, 2, 10). If that is wrong, give their names in a column “name”."
            )
            notes.append(Note(cause, "positions", warning=True))
            return [Position(*lines[rank][:3]) for rank in ranks]
        return list(places)
    if len(lines) == len(present):
        return [next(places) if number else None for number, _ in entries]
    gaps = f", and {len(entries) - len(present):,} without" if len(entries) > len(present) else ""
    raise InputError(
        f"The table of positions has {counted(len(lines), 'line')}, but there are "
        f"{counted(len(present), 'window')} with a tree{sources(present)}{gaps}. Give a line for each in "
        "their order, or the trees' names in a column “name”.",
        "positions",
        [Remedy("Give another table", asks="positions")],
    )


def _by_numbers(entries: Sequence[Entry]) -> list[int]:
    """A shell lists window10 before window2. Return each name's rank by its numbers, if so they came."""
    digits = [re.findall(r"\d{1,18}", name) for _, name in entries]
    is_series = len({re.sub(r"\d+", "0", name) for _, name in entries}) == 1
    # Whether 1 stands before or after 10 depends on what follows it, and on the locale.
    steps = (
        next(((a, b) for a, b in zip(*two, strict=False) if a != b), ("", "")) for two in pairwise(digits)
    )
    if not (is_series and all(a <= b or a.startswith(b) for a, b in steps)):
        return []
    order = sorted(range(len(digits)), key=lambda at: list(map(int, digits[at])))
    return [] if order == sorted(order) else sorted(range(len(order)), key=order.__getitem__)


def _are_ends(windows: Sequence[Window]) -> bool:
    """Tree House Explorer calls the windows of 100 kb 100000, 200000 and so on."""
    lone = sorted({own.start for own in windows if own.start is not None})
    if len(lone) < 2 or any(own.end is not None for own in windows):
        return False
    ((step, _),) = Counter(after - before for before, after in pairwise(lone)).most_common(1)
    whole = sum(own.start is not None and not own.start % step for own in windows)  # not a chromosome's last
    return step > 1 and lone[0] > 0 and 2 * whole > len(windows)


def _from_zero(windows: Sequence[Window]) -> bool:
    """Windows that count from 0 start there, or where others end."""
    starts = {(own.chromosome, own.start) for own in windows if own.start is not None}
    meet = sum((own.chromosome, own.end) in starts for own in windows)
    return any(start == 0 for _, start in starts) or 2 * meet >= len(windows)
