"""The times of one tree, as the dating programs write them."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ..._reading.draft import number
from ..._trees.annotations import NodeTexts
from ..._trees.tree import Floats, Tree

# The first key that a tree has counts: where MrBayes gives ages, its heights are substitutions.
_AGE_INTERVALS = (
    "age_95%HPD",  # MrBayes
    "age_95%_HPD",  # RevBayes
    "CAheight_95%_HPD",  # BEAST 2, where forks stand at the heights of common ancestors
    "height_95%_HPD",  # BEAST
    "height_95%HPD",  # MrBayes without calibrations
    "95%HPD",  # MCMCtree
    "95%",  # its older versions
    "divtime_95%_CI",  # MEGA
    "reltime_95%_CI",
)
_DATES = {"num_date": "num_date_confidence", "date": "CI_date"}  # Nextstrain; TreeTime and LSD2
_SAYS_DATED = ("height", "height_median", "reltime", *_AGE_INTERVALS)
_BEAST_STATE = re.compile(r"STATE_\d+")
_CALENDAR = re.compile(r"(-?)(\d{1,9})-(\d\d?)(?:-(\d\d?))?")
_ENDS = re.compile(r"[{(]([^,]+),([^,]+)[})]")
_DAYS_BEFORE = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334)
_YEARS = (1000, 2200)  # LSD2's dates may also be relative, or count in millions of years
_ROUNDING = 0.1  # of dates, in years: LSD2 may give only the month


@dataclass(frozen=True, eq=False)
class Times:
    age: Floats  # of each node, before the tree's youngest tip
    said: bool = False  # the file says that these are times
    last_date: float | None = None  # of that tip, on the scale of the file's own dates
    date_key: str = ""
    zero: float = 0  # the age that the file gives that tip
    year: float | None = None  # of that tip, in the calendar
    unit: float | None = None  # in years


def times_of(tree: Tree) -> Times | None:
    """Return None where the tree lacks lengths and has no dates either."""
    depth, texts = _depths(tree), tree.node_texts
    if texts:
        for key in _DATES:
            if texts.value(0, key) and (times := _from_dates(_column(texts, key), depth, key)):
                return times
        if texts.value(0, "age_median") and not np.isnan(age := _column(texts, "age_median")).any():
            return Times(age - age.min(), True, zero=float(age.min()))
    if depth is None:
        return None
    age = depth[tree.is_leaf].max() - depth
    # MrBayes samples clock trees in substitutions.
    if "clockrate" in tree.tree_text and (rate := number(tree.about_tree().get("clockrate", ""))):
        return Times(age / rate, True)
    if "youngest_date" in tree.file_text:
        about = tree.about_file()
        year = _year(number(about.get("youngest_date", "")))
        return Times(age, True, year=year, unit=number(about.get("time_unit", "")) if year else None)
    said = _BEAST_STATE.fullmatch(tree.written_name) or (texts and _first_key(tree, _SAYS_DATED))
    return Times(age, bool(said))


def intervals_of(tree: Tree, times: Times) -> Floats:
    """Return the younger and the older end for each node, on the scale of `times.age`, or NaN."""
    ends = np.full((len(tree.parent), 2), np.nan)
    key = _DATES.get(times.date_key) or _first_key(tree, _AGE_INTERVALS)
    if not key or not (texts := tree.node_texts) or key not in texts.whole:
        return ends
    if key.startswith("reltime") and "divtime=" in texts.whole:
        return ends
    for node in range(len(ends)):
        if found := _ENDS.search(texts.value(node, key)):
            ends[node] = _date(found[1]), _date(found[2])
    ends[np.isnan(ends).any(axis=1)] = np.nan
    if key.startswith("divtime") and np.nanmedian(np.append(ends.min(axis=1), 0)) > 2 * times.age.max():
        return np.full_like(ends, np.nan)  # they are not ages of this tree
    return np.sort(ends - times.zero if times.last_date is None else times.last_date - ends, axis=1)


def _depths(tree: Tree) -> Floats | None:
    depth = [0.0]
    for above, length in zip(tree.parent[1:], tree.length[1:], strict=True):
        if length is None:
            return None
        depth.append(depth[above] + length)
    return np.array(depth) if max(depth) > 0 else None


def _first_key(tree: Tree, keys: tuple[str, ...]) -> str:
    """Some programs leave the root bare, so the first forks below it are asked too."""
    if not (texts := tree.node_texts):
        return ""
    forks = np.flatnonzero(~tree.is_leaf & (texts.bounds[:, 1] > texts.bounds[:, 0]))[:20].tolist()
    return next((key for key in keys if key in texts.whole and any(texts.value(n, key) for n in forks)), "")


def _from_dates(dates: Floats, depth: Floats | None, key: str) -> Times | None:
    """Dates are rounded, so the lengths count if they are the same times, and not substitutions."""
    known = ~np.isnan(dates)
    if not known[0] or not (span := np.ptp(dates[known])):
        return None
    if depth is not None and key == "date":
        start = dates[known] - depth[known]
        if np.ptp(start) <= min(_ROUNDING + span / 1000, span / 4):
            dates, known = depth + np.median(start), np.ones_like(known)
    if not known.all():
        return None
    last = float(dates.max())
    return Times(last - dates, True, last, key, year=_year(last), unit=1.0 if _year(last) else None)


def _year(date: float | None) -> float | None:
    return date if date is not None and _YEARS[0] <= date <= _YEARS[1] else None


def _column(texts: NodeTexts, key: str) -> Floats:
    return np.array([_date(texts.value(node, key)) for node in range(len(texts.bounds))])


def _date(text: str) -> float:
    """Return a number, or a date such as 2009-03-27 in years. It is NaN where the text is neither."""
    if (value := number(text)) is not None:
        return value
    found = _CALENDAR.fullmatch(text.strip())
    if not found or not 1 <= int(found[3]) <= 12:
        return math.nan
    years = int(found[2]) + (_DAYS_BEFORE[int(found[3]) - 1] + int(found[4] or 15)) / 365
    return -years if found[1] else years
