"""A map of tips to species: ASTRAL's lists, or two columns of any table, whichever way round."""

import re
from collections import Counter
from collections.abc import Sequence

from .._messages.notes import InputError
from .._messages.words import listed
from .._reading.draft import shown
from .._reading.grid import grids, table_text
from .._reading.tokens import unquoted
from .._reading.workbook import is_workbook
from .known import Known
from .locating import Table, located
from .values import MISSING

Pairs = list[tuple[str, str]]

_TITLE = re.compile(r"(species|group|pop(ulation)?|taxon)s?([ _.-]?(name|id))?", re.IGNORECASE)


def read_species(data: bytes, file: str, known: Known) -> tuple[Pairs, list[str]]:
    """Return each tip with its species."""
    if pairs := listed_tips(data, file, known):
        note = f"{file}: took a species and its tips from each line."
    else:
        table = located(grids(data, file), known, file, turns=False)
        if len(table.columns) < 2 or not any(table.taxa):
            raise InputError(
                f"{file} gives no tip of the trees a species. Write a tip and its species on each line."
            )
        tips, species = _columns(table, file)
        lines = zip(table.names(tips), table.names(species), strict=True)
        pairs = [(tip, own) for tip, own in lines if tip and (known.find(own) or own.lower() not in MISSING)]
        note = table.account(
            file, f"the tips from {table.called(tips)}, and their species from {table.called(species)}"
        )
    found: dict[str, str] = {}
    for tip, own in pairs:
        if found.setdefault(tip, own) != own and known.find(tip):
            raise InputError(
                f"{file} gives {shown(tip)} to both {shown(found[tip])} and {shown(own)}. Keep one."
            )
    return list(found.items()), [note]


def listed_tips(data: bytes, file: str, known: Known) -> Pairs:
    """Read lines such as "cat:cat1,cat2" or "cat 2 cat1 cat2", if all are so and some list several tips."""
    if is_workbook(data):
        return []
    lines = [own.strip() for own in re.split(r"[;\n]", table_text(data, file).strip().strip("<>"))]
    lists: list[tuple[str, Sequence[str]]] = []
    for line in filter(None, lines):
        words, (name, colon, tips) = line.split(), line.partition(":")
        if len(words) > 2 and words[1] == str(len(words) - 2):
            lists.append((words[0], words[2:]))
        elif colon and "\t" not in name.strip():
            lists.append((name, tips.split(",")))
        else:
            return []
    pairs = [(unquoted(tip.strip()), unquoted(name.strip())) for name, tips in lists for tip in tips]
    pairs = [(known.spelled(tip), name) for tip, name in pairs if tip]
    return pairs if len(pairs) > len(lists) and any(known.find(tip) for tip, _ in pairs) else []


def _columns(table: Table, file: str) -> tuple[int, int]:
    """The tips' column names most taxa, or those of most trees. The other may match a species tree."""
    known, columns = table.known, range(len(table.columns))
    uses = Counter(taxon for tree in known.trees for taxon in map(known.taxa.__getitem__, tree.taxa))
    wanted = known.options.species_from.casefold()
    named = [at for at in columns if table.titles[at].casefold() == wanted]
    if wanted and not named:
        raise InputError(
            f"{file} has no column {shown(known.options.species_from)} to take species from. "
            f"It has {listed(map(shown, table.titles), 12)}."
        )

    def as_tips(at: int) -> tuple[int, int, int]:
        own = table.taxa[at]
        return len(own), sum(map(uses.__getitem__, own)), len(own - known.sets[0])

    def as_species(at: int) -> tuple[int, bool, bool, bool]:
        title, values = table.titles[at], set(table.columns[at]) - {""}
        groups = 1 < len(values) < len(table.numbers)
        return len(table.taxa[at]), groups, "species" in title.lower(), bool(_TITLE.fullmatch(title))

    tips = max((at for at in columns if at not in named), key=as_tips)
    return tips, max(named or (at for at in columns if at != tips), key=as_species)
