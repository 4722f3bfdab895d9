"""What the overlay and the tanglegram say of dated trees: an axis of time, and each node's age on hover."""

import calendar
import math
from dataclasses import replace
from datetime import date

import numpy as np

from .._findings.ages import Timeline
from .._layout.dates import drawn_dates
from .._layout.lengths import Axis
from .._options.times import year_of
from .._render.parts import ruler
from .._render.scene import Ruler, Scene
from .._study import Study

# The least depth, in years, for which an axis counts in a unit; and that unit in years.
_UNITS = ((1e9, 1e9, "billion years"), (1e6, 1e6, "million years"), (1, 1, "years"), (0, 1 / 365.25, "days"))
_LONGEST_CALENDAR = 20_000  # years
_LEVEL = 1e-3  # a tip that is younger than this share of the depth lives now, and its age is rounding
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def length_ruler(study: Study, axis: Axis, root: float, tips: float, most: int = 6) -> Ruler:
    """Return the axis under trees by their lengths: in years or by the calendar, where those are known."""
    timeline = study.comparison.timeline
    if not (timeline and timeline.unit and axis.ages) or study.options.scale_depths:
        return ruler(axis, root, tips, most)
    now = _year(timeline, axis.depth)
    if now is None:
        size, name = _unit(timeline, axis.depth)
        return ruler(Axis(f"Age in {name}", axis.depth / size, True), root, tips, most)
    ticks = _calendar(now - axis.depth, now, most)
    rest = now - ticks[-1][0] if ticks else axis.depth
    if rest > axis.depth / 100:  # the axis runs to the youngest tip, whose year is written if it has room
        ticks.append((now, str(math.floor(now)) if rest >= max(2, axis.depth / 8) else ""))
    placed = tuple((float(tips + (root - tips) * (now - year) / axis.depth), text) for year, text in ticks)
    return Ruler("Year" if axis.depth >= 2 else "Date", placed)


def add_ages(scene: Scene, study: Study) -> None:
    """Tell each node its age and its interval, as its file has them."""
    comparison, timeline = study.comparison, study.comparison.timeline
    if not timeline:
        return
    dates = drawn_dates(comparison, study.layout.numbers, study.layout.trees)
    oldest = max(float(own.age[0]) for own in dates)
    (size, name), now = _unit(timeline, oldest), _year(timeline, oldest)

    def said(*ages: float) -> str:
        text = " to ".join(
            np.format_float_positional(round(a / size, 12), 4, False, False, "-") for a in ages
        )
        days = " to ".join(_day(now - age, oldest) for age in ages[::-1]) if now else ""
        return f"{text} {name}".strip() + (days and f" ({days})")

    for index, (branches, own) in enumerate(zip(scene.trees, dates, strict=True)):
        facts = {}
        for node, (age, low, high) in enumerate(np.transpose(own[:3]).tolist()):
            label = branches.tree.taxon[node]
            if label is None or label in comparison.folds or now or age > _LEVEL * oldest:
                interval = [("Interval", said(low, high))] if high > low else []
                facts[node] = (("Age", said(age)), *interval)
        scene.trees[index] = replace(branches, facts=facts)


def _unit(timeline: Timeline, depth: float) -> tuple[float, str]:
    return next(unit[1:] for unit in _UNITS if depth >= unit[0]) if timeline.unit else (1, "")


def _year(timeline: Timeline, depth: float) -> float | None:
    return timeline.year if depth <= _LONGEST_CALENDAR else None


def _date(year: float) -> date:
    whole = math.floor(year)
    days = int((year - whole) * (365 + calendar.isleap(whole)))
    return date.fromordinal(date(whole, 1, 1).toordinal() + days)


def _day(year: float, depth: float) -> str:
    """Spell a date as finely as trees of this depth can tell."""
    if year < 1:
        return f"{1 - math.floor(year)} BCE"
    return _date(year).isoformat() if depth < 100 and year < 9999 else str(math.floor(year))


def _calendar(first: float, last: float, most: int) -> list[tuple[float, str]]:
    """Return round years, months or days between two dates."""
    span = last - first
    if span >= 2 or not 1 <= first < 9990:
        step = next(s * 10**power for power in range(5) for s in (1, 2, 5) if span / (s * 10**power) <= most)
        years = range(math.ceil(first / step) * step, math.floor(last) + 1, step)
        # There is no year 0: the year before 1 is 1 BCE.
        return [(y, str(y)) if y > 0 else (y + 1, f"{-y} BCE" if y else "1 CE") for y in years]
    days = [date.fromordinal(day) for day in range(_date(first).toordinal(), _date(last).toordinal() + 1)]
    if span < 1 / 6:
        chosen = [(day, day.isoformat()) for day in days[:: -math.ceil(len(days) / most)][::-1]]
    else:
        step = next(months for months in (1, 2, 3, 6, 12) if 12 * span / months <= most)
        firsts = [day for day in days if day.day == 1 and (day.month - 1) % step == 0]
        chosen = [(day, f"{_MONTHS[day.month - 1]} {day.year}") for day in firsts]
    return [(year, text) for day, text in chosen if first <= (year := year_of(day.isoformat())) <= last]
