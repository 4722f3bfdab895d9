"""Units of time and dates, as a biologist spells them."""

import calendar
import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from .._messages.notes import InputError
from .._messages.times import PRESENT
from .kinds import by_tree, text

_DAY = 1 / 365.25
_UNITS = {
    "(billions?( of)? years?|[gb]yrs?|[gb]ya?|ga)": 1e9,
    "(millions?( of)? years?|myrs?|mya?|ma)": 1e6,
    "(thousands?( of)? years?|kyrs?|kya?|ka)": 1e3,
    "(years?|yrs?|y)": 1,
    "months?": 1 / 12,
    "weeks?": 7 * _DAY,
    "(days?|d)": _DAY,
}
_COUNT = r"(?P<count>\d{1,3}(,\d{3}){1,4}|(\d{1,12}(\.\d*)?|\.\d+)(e[+-]?\d)?)? ?"
_BY_TREE = by_tree("UNIT", every_tree=True)


def years_in(unit: str) -> float:
    """Return the years in "100 Myr" or "days"."""
    for words, years in _UNITS.items():
        found = re.fullmatch(_COUNT + words, " ".join(unit.lower().split()))
        if found and (count := float((found["count"] or "1").replace(",", ""))):
            return count * years
    raise InputError(f"A unit of time is written like 100 Myr, 1 Ma, years or days, not {unit!r:.60}.")


def is_age(day: str) -> bool:
    return day.strip()[-1:].isalpha()


def year_of(day: str) -> float:
    """Return "2019-07-02", "2019.5" or a fossil's "66 Ma" as a year with its fraction."""
    if re.fullmatch(r"\d{4}(\.\d+)?", day := day.strip()):
        return float(day)
    with suppress(ValueError, InputError):
        if is_age(day) and day[0].isdigit():
            return PRESENT - years_in(day)
        when = date.fromisoformat(day)
        return when.year + (when.timetuple().tm_yday - 0.5) / (365 + calendar.isleap(when.year))
    raise InputError(f"A date is written like 2019-07-02, 2019.5 or 66 Ma, not {day!r:.60}.")


def _units(name: str, value: Any) -> Any:
    if isinstance(value, str):
        value = [_BY_TREE.read(part.strip()) for part in value.split(";") if part.strip()]
    value = _BY_TREE.check(name, value)
    for _, unit in value:
        years_in(unit)
    return value


def _date(name: str, value: Any) -> Any:
    if value != "":
        year_of(value := str(value))
    return value


UNITS = replace(_BY_TREE, check=_units, example="100 Myr")
DATE = replace(text("DATE"), check=_date)
