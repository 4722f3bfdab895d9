"""What the chronogram and the plot share: the axis of time, and each analysis's colour, dot and words."""

import math
from collections.abc import Callable
from itertools import pairwise

from ..._findings.ages import Dated
from ..._messages.words import printable
from ..._options import Style
from ..._render import palette
from ..._render.scene import Band, Ruler, Sign, SignPart, Size, Words
from ..._report.ages import geology
from ..._report.ages.lists import age_in, verdict

WHITE = "#ffffff"
_MILLION = 1e6
_GEOLOGY = (0.5, 4800)  # the depths, in millions of years, for which it helps


def colours(found: Dated, style: Style) -> list[str]:
    numbers = [own[0] for own in found.trees]
    pens = palette.pens(numbers, style)
    return [pens[number][0] for number in numbers]


def pale(colour: str) -> str:
    return palette.between([colour, WHITE], 0.5)


def dot(colour: str, filled: bool, size: float = 0.8) -> Sign:
    fill, width = (colour, 0.5) if filled else (WHITE, 1.2)
    pixels = ("M11,4a3,3 0 1 0 .01,0", 1.2)
    return (SignPart("circle", fill, colour, size=Size(size, "ring"), width=Size(width, "hair"), pixels=pixels),)


def fork_words(found: Dated, node: int, pens: list[str]) -> Words:
    fork, names = found.branch_at[node], found.ages.dating.names
    lines = [(printable(f"{name}: {age_in(found, at, node)}"), pens[at]) for at, name in enumerate(names)]
    said = verdict(found, node)
    return (printable(f"Fork {fork.number}: {fork.name}"), ""), *lines, *([(said, "")] if said else [])


def divisions(found: Dated, oldest: float) -> list[geology.Division]:
    """Return the geological times back to an age, where the unit is known and they mean something."""
    depth = (oldest + found.scale.since) / _MILLION
    if not found.ages.dating.unit or not _GEOLOGY[0] <= depth <= _GEOLOGY[1]:
        return []
    found_in = geology.divisions(geology.rank_for(depth), depth)
    return [own for own in found_in if own.start * _MILLION > found.scale.since]


def time_ruler(found: Dated, oldest: float, place: Callable[[float], float], style: Style) -> Ruler:
    """Every other geological time, or else every other step of the axis, is shaded behind the picture."""
    scale, ticks = found.scale, found.scale.ticks(oldest)

    def band(young: float, old: float, name: str = "", colour: str = "") -> Band:
        left, right = sorted(place(min(max(age, 0), oldest)) for age in (young, old))
        return Band(left, right, name, colour and palette.toned(colour, style))

    bands = [
        band(own.end * _MILLION - scale.since, own.start * _MILLION - scale.since, own.name, own.colour)
        for own in divisions(found, oldest)
    ]
    steps = [band(*ends) for ends in pairwise([*(age for age, _ in ticks), math.inf])]
    stripes = tuple((own.left, own.right) for own in (bands or steps)[1::2])
    placed = tuple(sorted((place(age), text) for age, text in ticks))
    ends = band(0, oldest)
    return Ruler(scale.title, placed, (ends.left, ends.right), tuple(bands), stripes)
