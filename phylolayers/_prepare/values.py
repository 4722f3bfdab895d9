"""What the cells of a column mean: blanks, numbers, codes and lineages."""

import re
from collections.abc import Collection, Sequence

from .._messages.notes import InputError
from .._reading.draft import number, shown

NO_CATEGORY = frozenset({"", "na", "n/a", "nan", "#n/a", "<na>", "null", "?", "-"})
MISSING = (
    NO_CATEGORY
    | {"n.a.", "n.a", "#na", "none", "nil", "missing", "unknown", "unk", "nd", "n.d.", "n/d", "no data"}
    | {"not available", "not applicable", "not collected", "not determined"}
    | {"--", "---", "–", "—", ".", "#div/0!", "#value!", "#num!", "#null!"}
)
_GAP = "[ \u00a0\u202f'’]"  # between thousands
_COMMA_NUMBER = re.compile(rf"[-+]?(\d+|[1-9]\d{{0,2}}((\.|{_GAP})\d{{3}})+)(,\d+)?([eE][-+]?\d+)?")
_POINT_NUMBER = re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}((,|{_GAP})\d{{3}})+)(\.\d+)?([eE][-+]?\d+)?")
_CODES_TITLE = re.compile(
    r"(.*[ _.-])?(sub|sero|geno|haplo)?(clade|lineage|cluster|group|type|id|code|st|otu)"
    r"([ _.-]?(no|number|id))?",
    re.IGNORECASE,
)
_CODE = re.compile(r"0\d|\d+E\d+$")  # programs give an exponent a sign, and a plate's wells have none
FEW_VALUES = 20  # as many as a strip has colours
_RANKS = dict(zip("dkpcofgs", "domain kingdom phylum class order family genus species".split(), strict=True))  # noqa: SIM905
# GTDB, Greengenes and MetaPhlAn have letters; SILVA for QIIME once had numbers.
_RANK = re.compile(r"(?:^|[;|])\s*(?:([dkpcofgs])|D_([0-6]))__([^;|]*)")


def blanks_in(cells: Collection[str], coloured: Collection[str] = ()) -> set[str]:
    """Return the cells that mean no value. Among categories, "none" or "unknown" may be meant.

    NA is a value if the file gives it a colour, or if it stands among codes, such as HA and PB2 or ZA and BW.
    """
    others = {cell for cell in cells if cell.lower() not in MISSING}
    if others and all(number(cell) is not None for cell in others):
        return set(cells) - others
    codes = all(re.fullmatch("[A-Z][A-Z0-9]{0,2}", cell) for cell in others) and not others <= {"YES", "NO"}
    meant = {"NA"} if "NA" in coloured or (codes and any(len(cell) == 2 for cell in others)) else set()
    return {cell for cell in cells if cell.lower() in NO_CATEGORY} - meant


def are_amounts(title: str, values: Collection[str]) -> bool:
    """Tell amounts from codes that look like numbers: clades 2.1 and 2.10, sample 007 or well 2E4."""
    amounts = [number(value) for value in values]
    if None in amounts or _CODES_TITLE.fullmatch(title) or any(map(_CODE.match, values)):
        return False
    fractions = [amount for amount in amounts if amount and not amount.is_integer()]
    return len(set(fractions)) == len(fractions) or len(values) > FEW_VALUES


def with_points(cells: Sequence[str], sure: Sequence[str], separator: str, where: str) -> Sequence[str]:
    """Give a column decimal points and no marks between thousands, if its `sure` cells are all numbers."""
    if all(number(cell) is not None for cell in sure if cell.lower() not in MISSING):
        return cells
    values = [cell.replace("−", "-") for cell in sure if cell.lower() not in MISSING]
    commas, points = (all(map(spelling.fullmatch, values)) for spelling in (_COMMA_NUMBER, _POINT_NUMBER))
    if commas and points and (unclear := next((value for value in values if "," in value), None)):
        # "1,234" reads both ways. Where commas mark decimals, spreadsheets separate cells by semicolons.
        if separator not in (";", ","):
            raise InputError(
                f"{where}: the comma in {shown(unclear)} could mark decimals or thousands. "
                "Write the numbers with decimal points."
            )
        points = separator == ","
    if not (commas or points):
        return cells

    def plain(cell: str) -> str:
        cell = re.sub(_GAP, "", cell).replace("−", "-")
        return cell.replace(",", "") if points else cell.replace(".", "").replace(",", ".")

    return [cell if number(plain(cell)) is None else plain(cell) for cell in cells]


def is_lineage(cell: str) -> bool:
    return "__" in cell and bool(_RANK.match(cell))


def ranks_of(cells: Sequence[str]) -> dict[str, list[str]]:
    """Return a column for each rank, if most cells are lineages such as `d__Bacteria; p__Bacillota`."""
    if 2 * sum(map(is_lineage, cells)) <= sum(map(bool, cells)):
        return {}
    lineages = [
        {letter or "dpcofgs"[int(level)]: name.strip() for letter, level, name in _RANK.findall(cell)}
        for cell in cells
    ]
    ranks = {rank: [own.get(letter, "") for own in lineages] for letter, rank in _RANKS.items()}
    ranks = {rank: column for rank, column in ranks.items() if any(column)}
    return ranks if len(ranks) > 1 else {}
