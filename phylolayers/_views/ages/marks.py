"""What the chronogram and the plot share: each analysis's colour, dot and words."""

from ..._findings.ages import Dated
from ..._messages.words import printable
from ..._options import Style
from ..._render import palette
from ..._render.scene import Sign, SignPart, Size, Words
from ..._report.ages.lists import age_in, verdict

WHITE = "#ffffff"
DASHED = (4, 3)
MOST_WORDS = 3000  # forks that speak on hover: the first of the list


def colours(found: Dated, style: Style) -> list[str]:
    numbers = [own[0] for own in found.trees]
    pens = palette.pens(numbers, style)
    return [pens[number][0] for number in numbers]


def pale(colour: str) -> str:
    return palette.between([colour, WHITE], 0.5)


def dot(colour: str, filled: bool, size: float = 0.8) -> Sign:
    colour = palette.for_text(colour)
    fill, width = (colour, 0.5) if filled else (WHITE, 1.2)
    pixels = ("M11,4a3,3 0 1 0 .01,0", 1.2)
    return (
        SignPart("circle", fill, colour, size=Size(size, "ring"), width=Size(width, "hair"), pixels=pixels),
    )


def fork_words(found: Dated, node: int, pens: list[str]) -> Words:
    fork, names = found.branch_at[node], found.ages.dating.names
    if fork.number > MOST_WORDS:
        return ()
    lines = [(printable(f"{name}: {age_in(found, at, node)}"), pens[at]) for at, name in enumerate(names)]
    said = verdict(found, node)
    return (printable(f"Fork {fork.number}: {fork.name}"), ""), *lines, *([(said, "")] if said else [])
