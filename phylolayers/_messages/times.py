"""Ages as they are shown: in the files' own unit, in years and their multiples, or as calendar dates."""

import calendar
import math
from dataclasses import dataclass
from datetime import date, timedelta

PRESENT = 1950  # the year from which ages are counted, where the youngest tip is older
_CALENDAR_FROM, _CALENDAR_SPAN = 1000, 20_000  # its earliest year for a youngest tip, and its most years
_DAY = 1 / 365.25
# The least depth for each unit, its size, its symbol and its name.
_UNITS = (
    (1e6, 1e6, "Ma", "Millions of years"),
    (2e4, 1e3, "ka", "Thousands of years"),
    (2, 1, "years", "Years"),
    (0, _DAY, "days", "Days"),
)
_BY_MONTHS, _BY_DAYS = 3, 30  # the most years for ticks at months, and for dates with their days
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905


@dataclass(frozen=True)
class TimeScale:
    """It takes ages before the youngest tip, in years or in a unit that is not known."""

    title: str = "Age, in the unit of the files"
    symbol: str = ""
    size: float = 1  # of the unit that is shown
    since: float = 0  # the age of the youngest tip
    year: float | None = None  # its date, on a calendar axis
    depth: float = 0

    @classmethod
    def of(cls, depth: float, in_years: bool, year: float | None) -> "TimeScale":
        if not in_years:
            return cls()
        if year is not None and year >= _CALENDAR_FROM and depth <= _CALENDAR_SPAN:
            return cls("Year" if depth > _BY_MONTHS else "Date", year=year, depth=depth)
        since = max(PRESENT - year, 0) if year is not None else 0
        _, size, symbol, name = next(own for own in _UNITS if depth + since >= own[0])
        return cls(f"{name} {'ago' if size > 1 else 'before the youngest tip'}", symbol, size, since)

    def value(self, age: float) -> float:
        return (age + self.since) / self.size if self.year is None else self.year - age

    def text(self, age: float) -> str:
        value = self.value(age)
        if self.year is None:
            return figure(value, 4 if value >= 1000 or self.since else 3, zeros=True)
        if self.depth > _BY_DAYS or value < 1:
            return _year(math.floor(value))
        days = int(value % 1 * (365 + calendar.isleap(int(value))))
        return (date(int(value), 1, 1) + timedelta(days)).isoformat()

    def spelled(self, age: float, low: float = math.nan, high: float = math.nan) -> str:
        """Return "6.4 Ma (5.1–7.9)"."""
        text = f"{self.text(age)} {self.symbol}".rstrip()
        if math.isnan(low):
            return text
        ends = (high, low) if self.year else (low, high)
        return f"{text} ({(' to ' if self.year else '–').join(map(self.text, ends))})"

    def ticks(self, oldest: float, most: int = 9) -> list[tuple[float, str]]:
        """Return round ages or dates up to the `oldest` age, each with its label."""
        least, last = sorted(map(self.value, (0, oldest)))
        if self.year is None:
            return [(v * self.size - self.since, figure(v, 8)) for v in _round(least, last, most)]
        if oldest > _BY_MONTHS:
            # There is no year 0, so 500 BCE is the year -499.
            years = [round(v) + (v <= 0) for v in _round(least, last, most, 1)]
            return [(self.year - v, _year(v, era=least < 1)) for v in years][::-1]
        step = next((n for n in (1, 2, 3) if 12 * oldest <= n * (most - 2)), 6)
        months = range(step * math.ceil(12 * least / step), math.floor(12 * last) + 1, step)
        ticks = [(self.year - _first_of(n), f"{_MONTHS[n % 12]} {n // 12}") for n in reversed(months)]
        return ticks if len(ticks) > 1 else [(age, self.text(age)) for age in (0, oldest)]


def _round(least: float, last: float, most: int, finest: float = 0) -> list[float]:
    unit = 10.0 ** math.floor(math.log10((last - least) / most))
    step = max(next(unit * n for n in (1, 2, 5, 10) if (last - least) / (unit * n) <= most), finest)
    return [step * n for n in range(math.ceil(least / step - 1e-9), math.floor(last / step + 1e-9) + 1)]


def _first_of(months: int) -> float:
    """Return the start of the month that lies so many after the start of the year 0."""
    day = date(months // 12, months % 12 + 1, 1)
    return day.year + (day.timetuple().tm_yday - 1) / (365 + calendar.isleap(day.year))


def _year(year: int, era: bool = False) -> str:
    return f"{1 - year} BCE" if year < 1 else f"{year} CE" if era or year < _CALENDAR_FROM else str(year)


def figure(value: float, digits: int = 3, zeros: bool = False) -> str:
    """Round to so many digits, and never use an exponent."""
    places = digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits - 1}e}")))) if value else 0
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text and not (zeros and value) else text
