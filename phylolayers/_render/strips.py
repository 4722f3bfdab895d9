"""What a table of taxa adds to a picture: colour strips, their legend, and display names."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .._messages.words import counted, listed, printable
from .._options import Style
from .._prepare.traits import traits_in
from .._prepare.values import are_amounts
from .._reading.draft import number
from .._trees.comparison import Comparison
from . import palette, signs
from .remembering import remembered
from .scene import Key, Piece

_MOST_STRIPS = 12
_MOST_KEYS = 40  # of a strip
_MOST_UNKNOWN = 30
_FEW_NUMBERS = 6  # up to this many different whole numbers are categories
_SHADES = 24
_MOST_VALUES = 3  # that a row tells on hover


@dataclass(frozen=True)
class Strip:
    title: str
    values: Mapping[str, str]  # by taxon
    colours: Mapping[str, str]  # by value, in the legend's order
    keys: list[Key]
    numeric: bool
    make_up: Mapping[str, tuple[Counter[str], int]]  # by folded row: its values, and how many taxa it has

    @cached_property
    def _folded_shares(self) -> dict[str, list[tuple[str, float]]]:
        rank = {value: at for at, value in enumerate(self.colours)}
        found = {}
        for label, (counts, size) in self.make_up.items():
            by_colour: Counter[str] = Counter()
            for value in sorted(counts, key=rank.__getitem__):
                by_colour[self.colours[value]] += counts[value]
            found[label] = [(colour, count / size) for colour, count in by_colour.items()]
        return found

    @cached_property
    def mixed(self) -> bool:
        """Whether some row has more than one colour, or taxa without any."""
        return any(shares and shares[0][1] < 1 for shares in self._folded_shares.values())

    def shares(self, label: str) -> list[tuple[str, float]]:
        """Return a row's colours, each with its share of the row's taxa."""
        if label in self.make_up:
            return self._folded_shares[label]
        return [(self.colours[self.values[label]], 1)] if label in self.values else []

    def facts(self, label: str) -> list[Piece]:
        """Return a row's values in words."""
        if label not in self.make_up:
            value = self.values.get(label)
            return [] if value is None else [(printable(f"{self.title}: {value}"), self.colours[value])]
        return self._folded_facts[label]

    @cached_property
    def _folded_facts(self) -> dict[str, list[Piece]]:
        return {label: self._in_words(counts, size) for label, (counts, size) in self.make_up.items()}

    def _in_words(self, counts: Counter[str], size: int) -> list[Piece]:
        if not counts:
            return []
        common = counts.most_common(_MOST_VALUES)
        if self.numeric and len(counts) > 1:
            words = f"{min(counts, key=_amount)} to {max(counts, key=_amount)}"
        elif common[0][1] == size:
            words = common[0][0]
        else:
            others, blank = counts.total() - sum(count for _, count in common), size - counts.total()
            parts = [*common, ("others", others), ("no value", blank)]
            words = ", ".join(f"{value} ({count:,})" for value, count in parts if count)
        return [(printable(f"{self.title}: {words}"), self.colours[common[0][0]])]


def _amount(value: str) -> float:
    return number(value) or 0.0


@dataclass(frozen=True)
class Annotations:
    strips: list[Strip] = field(default_factory=list)
    names: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def annotations(comparison: Comparison, style: Style) -> Annotations:
    """Match the lines of the style's table to the taxa, and give each column its colours."""
    given = style.table, style.grey, style.names_from, style.ignore_case, style.strips
    return remembered(comparison, "table", given, lambda: _annotations(comparison, style))


def _annotations(comparison: Comparison, style: Style) -> Annotations:
    traits, notes = traits_in(comparison, style), []
    if unknown := [name for name, taxon in traits.lines if taxon is None]:
        # A few are misspelt, and worth listing; many are from a table of more taxa than the trees have.
        examples = listed(unknown, _MOST_UNKNOWN if len(unknown) <= _MOST_UNKNOWN else 3)
        notes.append(f"No drawn taxon matches {counted(len(unknown), 'line')} of the table: {examples}.")
    if twice := [taxon for taxon, count in Counter(t for _, t in traits.lines if t).items() if count > 1]:
        notes.append(f"The table has several lines for {listed(twice)}; the first of each counts.")
    strips: list[Strip] = []
    varied = []
    for title in traits.strips:
        if not (values := traits.columns[title]):
            continue
        if len(strips) == _MOST_STRIPS:
            notes.append(f"Column {title} of the table is past the limit of {_MOST_STRIPS} colour strips.")
        elif coloured := _given_colours(
            set(values.values()), traits.colours.get(title, {}), style
        ) or _colours(title, set(values.values()), style, sum(len(strip.keys) for strip in strips)):
            make_up = {
                label: (Counter(values[taxon] for taxon in fold.taxa if taxon in values), len(fold.taxa))
                for label, fold in comparison.folds.items()
            }
            strips.append(Strip(title, values, *coloured, make_up))
        elif not _names_rows(values, comparison):
            varied.append(title)
    if varied:
        which, has = (
            (f"Column {varied[0]}", "has") if len(varied) == 1 else (f"Columns {listed(varied)}", "have")
        )
        notes.append(
            f"{which} of the table {has} more than {len(palette.CATEGORIES)} different values, and so no "
            "strip."
        )
    return Annotations(strips, traits.names, notes)


def _names_rows(values: Mapping[str, str], comparison: Comparison) -> bool:
    """Whether the rows are grouped by these values, so that their names show them."""
    grouped = [fold for fold in comparison.folds.values() if fold.value]
    return bool(grouped) and all(values.get(fold.taxa[0], fold.value) == fold.value for fold in grouped)


def _given_colours(
    values: set[str], given: Mapping[str, str], style: Style
) -> tuple[dict[str, str], list[Key], bool] | None:
    """Return the same as `_colours`, where the table has its own colour for every value."""
    if not values <= given.keys():
        return None
    colour_of = {value: palette.toned(given[value], style) for value in sorted(values)}
    keys = [Key(value, signs.swatch(own)) for value, own in colour_of.items() if value != given[value]]
    if len(keys) > _MOST_KEYS:
        keys[_MOST_KEYS:] = [Key(f"and {len(keys) - _MOST_KEYS:,} more")]
    return colour_of, keys, False


def _colours(
    title: str, values: set[str], style: Style, used: int
) -> tuple[dict[str, str], list[Key], bool] | None:
    """Return each value's colour, the legend and whether that is a scale; or None for too many values.

    Categories go on from the colours that earlier strips have `used`.
    """
    if all(re.fullmatch(r"#[0-9a-fA-F]{6}", value) for value in values):
        return {value: palette.toned(value, style) for value in sorted(values)}, [], False
    numbers = {value: found for value in values if (found := number(value)) is not None}
    numeric = len(numbers) == len(values)
    distinct = set(numbers.values())
    codes = len(distinct) <= _FEW_NUMBERS and all(value.is_integer() for value in distinct)
    if numeric and len(distinct) > 1 and not codes and are_amounts(title, values):
        least, most = min(numbers.values()), max(numbers.values())
        stops = palette.GREY_SCALE if style.grey else palette.SCALE
        shades = [palette.between(stops, shade / _SHADES) for shade in range(_SHADES + 1)]
        keys = [
            Key(f"{least + (most - least) * shade / _SHADES:.5g}", signs.swatch(shades[shade]))
            for shade in range(0, _SHADES + 1, _SHADES // 4)
        ]
        rising = sorted(numbers.items(), key=lambda item: item[::-1])
        return {v: shades[round((n - least) / (most - least) * _SHADES)] for v, n in rising}, keys, True
    if len(values) > len(palette.CATEGORIES):
        return None
    # Codes such as 2.9 and 2.10 count part by part.
    ordered = sorted(values, key=lambda v: ([_amount(part) for part in v.split(".")] if numeric else [], v))
    colour_of = {
        value: palette.between(palette.GREY_SCALE, rank / max(len(ordered) - 1, 1))
        if style.grey
        else palette.CATEGORIES[(used + rank) % len(palette.CATEGORIES)]
        for rank, value in enumerate(ordered)
    }
    return colour_of, [Key(value, signs.swatch(colour)) for value, colour in colour_of.items()], False
