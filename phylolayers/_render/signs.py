"""The signs that views share, at points of the picture and in the legend.

In the legend, a sign has the room from 1.6 em left of its point to 0.6 em right of it.
"""

from .pies import arc
from .scene import Dash, Sign, SignPart, Size

_WHITE = "#ffffff"
_BOX = ((-1.3, -0.4), (0.5, -0.4), (0.5, 0.4), (-1.3, 0.4))
_SQUARE = ((-0.4, -0.45), (0.5, -0.45), (0.5, 0.45), (-0.4, 0.45))
_BEHIND_LETTERS = ((-0.9, -0.52), (0.7, -0.52), (0.7, 0.58), (-0.9, 0.58))
_TRIANGLE = ((-1.1, 0), (0.5, -0.4), (0.5, 0.4))
_ACROSS, _WITHIN_BOX = ((-1.6, 0), (0.6, 0)), ((-1.2, 0), (0.4, 0))
_SLICE = tuple((0.9 * x - 0.4, 0.9 * y + 0.45) for x, y in [(0, 0), *arc(0, 0.25).tolist()])
_DISC = tuple((x, y) for x, y in [*arc(0, 0.5).tolist(), *arc(0.5, 1).tolist()])
_BOW = tuple((0.7 * x - 0.3, -0.45 * y) for x, y in arc(0, 0.5, steps=26).tolist())


def ring(colour: str) -> Sign:
    return (SignPart("circle", None, colour, size=Size(1, "ring"), width=Size(1, "rim")),)


def dot(colour: str) -> Sign:
    pixels = ("M11,4a3,3 0 1 0 .01,0", 0)
    return (SignPart("circle", colour, size=Size(0.5, "ring"), width=Size(0, "hair"), pixels=pixels),)


def diamond(colour: str) -> Sign:
    return (SignPart("diamond", colour, _WHITE, size=Size(1, "spot"), pixels=("M11,2l5,5l-5,5l-5,-5Z", 0)),)


def number(colour: str) -> Sign:
    disc = SignPart("polygon", colour, None, _DISC, Size(0.58, "small"), pixels=("M11,0a7,7 0 1 0 .01,0", 0))
    return disc, SignPart("text", _WHITE, size=Size(1, "small"), text="1")


def tree(colour: str, dash: Dash = ()) -> Sign:
    return (SignPart("line", None, colour, _ACROSS, width=Size(1, "line"), dash=dash, pixels=("M1,7H21", 3)),)


def line(colour: str, dash: Dash = ()) -> Sign:
    return (tree(colour, dash)[0]._replace(width=Size(0.6, "line"), pixels=("M1,7H21", 1.5)),)


def line_on_band(colour: str, dash: Dash, band: str) -> Sign:
    short = tree(colour, dash)[0]._replace(points=_WITHIN_BOX, pixels=("M2,7H20", 2))
    return SignPart("polygon", band, None, _BOX, pixels=("M0,1h22v12h-22Z", 0)), short


def bow(colour: str) -> Sign:
    pixels = ("M8,1.5a7,5.5 0 0 1 0,11", 1.3)
    return (SignPart("line", None, colour, _BOW, width=Size(1.5, "hair"), pixels=pixels),)


def frame(colour: str) -> Sign:
    return (SignPart("polygon", None, colour, _BOX, width=Size(0.12, "em"), pixels=("M3,3h17v8h-17Z", 1.6)),)


def swatch(fill: str, edge: str | None = None) -> Sign:
    return (SignPart("polygon", fill, edge, _SQUARE, pixels=("M8,1.5h11v11h-11Z", 1)),)


def triangle(fill: str, edge: str) -> Sign:
    return (SignPart("polygon", fill, edge, _TRIANGLE, pixels=("M3,7L19,2V12Z", 1)),)


def pie_slice(fill: str, edge: str) -> Sign:
    return (SignPart("polygon", fill, edge, _SLICE, pixels=("M8,12.5V1.5a11,11 0 0 1 11,11Z", 1)),)


def fork_dot(fill: str, edge: str) -> Sign:
    return (SignPart("circle", fill, edge, size=Size(0.55, "em"), pixels=("M11,4a3,3 0 1 0 .01,0", 1)),)


def letters(text: str, colour: str, behind: str = "") -> Sign:
    shade = SignPart("polygon", behind, None, _BEHIND_LETTERS, pixels=("M3,1h16v13h-16Z", 0))
    return *([shade] if behind else []), SignPart("text", colour, points=((-0.1, 0),), text=text)


def numbered(text: str, colour: str, edge: str) -> Sign:
    box = SignPart("polygon", None, edge, _BEHIND_LETTERS, pixels=("M3.5,0.5h15v13h-15Z", 0.6))
    return box, SignPart("text", colour, points=((-0.1, 0),), text=text)


def gap(text: str, colour: str) -> Sign:
    """A break in a level line, with a small text in it."""
    half, size = 0.28 * len(text) + 0.45, Size(1, "small")
    left, right = (((x - 0.18, 0.45), (x + 0.18, -0.45)) for x in (-half, half))
    ends = (SignPart("line", None, colour, own, size, Size(0.8, "line")) for own in (left, right))
    blank = SignPart("polygon", _WHITE, None, (*left, *right[::-1]), size)
    return blank, *ends, SignPart("text", colour, size=size, text=text)
