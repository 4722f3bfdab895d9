"""What a table of taxa adds to a picture: colour strips, their legend, and display names."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from .._comparison import Comparison
from .._options import Style
from .._prepare.names import matcher
from .._reading.draft import number
from .._words import counted, listed
from . import palette
from .scene import Key

_NAME_COLUMN = re.compile(r"(display|new|full|tip)[ _.-]?(name|label)|display|label", re.IGNORECASE)
_BLANK = {"", "NA", "N/A", "NaN", "nan", "#N/A", "?", "-"}
_MOST_STRIPS = 12
_FEW_NUMBERS = 6  # up to this many different whole numbers are categories
_SHADES = 24


@dataclass(frozen=True)
class Strip:
    title: str
    colours: Mapping[str, str]  # by row label
    keys: list[Key]


@dataclass(frozen=True)
class Annotations:
    strips: list[Strip] = field(default_factory=list)
    names: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def annotations(comparison: Comparison, style: Style) -> Annotations:
    """Match the lines of the style's table to the taxa, and give each column its colours."""
    if not style.table:
        return Annotations()
    header, *lines = style.table
    match = matcher({taxon: None for tree in comparison.trees for taxon in tree.taxa})
    found = [(match(line[0]), line) for line in lines if line]
    notes = []
    if unknown := [line[0] for taxon, line in found if taxon is None]:
        notes.append(
            f"No drawn taxon matches {counted(len(unknown), 'line')} of the table: {listed(unknown, 30)}."
        )
    if twice := [taxon for taxon, count in Counter(t for t, _ in found if t).items() if count > 1]:
        notes.append(f"The table has several lines for {listed(twice)}; the first of each counts.")
    by_taxon = {taxon: line for taxon, line in reversed(found) if taxon is not None}
    strips: list[Strip] = []
    names: dict[str, str] = {}
    for column, title in enumerate(header[1:], 1):
        values = {
            t: line[column]
            for t, line in by_taxon.items()
            if column < len(line) and line[column] not in _BLANK
        }
        if not values:
            continue
        if _NAME_COLUMN.fullmatch(title) and not names:
            names = values
        elif len(strips) == _MOST_STRIPS:
            notes.append(f"Column {title} of the table is past the limit of {_MOST_STRIPS} colour strips.")
        elif coloured := _colours(set(values.values()), style, sum(len(strip.keys) for strip in strips)):
            colour_of, keys = coloured
            colours = {taxon: colour_of[value] for taxon, value in values.items()}
            for label, fold in comparison.folds.items():
                inside = {colours.get(taxon, "") for taxon in fold.taxa}
                if len(inside) == 1 and "" not in inside:
                    colours[label] = inside.pop()
            strips.append(Strip(title, colours, keys))
        else:
            notes.append(
                f"Column {title} of the table has more than {len(palette.CATEGORIES)} different values, so "
                'it has no strip. To show its values as names, call it "display name".'
            )
    return Annotations(strips, names, notes)


def _colours(values: set[str], style: Style, used: int) -> tuple[dict[str, str], list[Key]] | None:
    """Return each value's colour and the legend, or None where the values are too many to tell apart.

    Categories go on from the colours that earlier strips have `used`.
    """
    if all(re.fullmatch(r"#[0-9a-fA-F]{6}", value) for value in values):
        return {value: palette.toned(value, style) for value in values}, []
    numbers = {value: found for value in values if (found := number(value)) is not None}
    numeric = len(numbers) == len(values)
    distinct = set(numbers.values())
    codes = len(distinct) <= _FEW_NUMBERS and all(value.is_integer() for value in distinct)
    if numeric and len(distinct) > 1 and not codes:
        least, most = min(numbers.values()), max(numbers.values())
        stops = palette.GREY_SCALE if style.grey else palette.SCALE
        shades = [palette.between(stops, shade / _SHADES) for shade in range(_SHADES + 1)]
        keys = [
            Key("swatch", f"{least + (most - least) * shade / _SHADES:.5g}", shades[shade])
            for shade in range(0, _SHADES + 1, _SHADES // 4)
        ]
        return {v: shades[round((n - least) / (most - least) * _SHADES)] for v, n in numbers.items()}, keys
    if len(values) > len(palette.CATEGORIES):
        return None
    ordered = sorted(values, key=lambda value: (numbers[value] if numeric else 0, value))
    colour_of = {
        value: palette.between(palette.GREY_SCALE, rank / max(len(ordered) - 1, 1))
        if style.grey
        else palette.CATEGORIES[(used + rank) % len(palette.CATEGORIES)]
        for rank, value in enumerate(ordered)
    }
    return colour_of, [Key("swatch", value, colour) for value, colour in colour_of.items()]
