"""Colours and dashes, mostly from Okabe and Ito's and Paul Tol's palettes for colour-blind readers."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from .._options import Style
from .scene import Dash

INK = "#1c2430"
MUTED = "#5f6b7a"
FAINT = "#aab2bd"
STRIPE = "#f3f5f7"
_CONFLICT = "#d11141"
_LIGHT = "#ffec99"

_TREES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#332288", "#8c510a")
_GREYS = ("#000000", "#9a9a9a", "#555555")
_DASHES: tuple[Dash, ...] = (
    (),
    (4, 1.6),
    (1.1, 1.4),
    (6, 1.4, 1.1, 1.4),
    (9, 2.2),
    (2.4, 2.4),
    (4, 1.2, 1, 1.2, 1, 1.2),
)
# Past seven colours no palette stays distinct, so further trees are dashed.
_COLOUR_PENS = [(colour, _DASHES[0]) for colour in _TREES] + [
    (colour, _DASHES[1]) for colour in ("#999933", "#882255", "#777777", "#d55e00", "#9955dd")
]
_GREY_PENS = [(_GREYS[index % 3], _DASHES[index % 7]) for index in range(12)]

_MOVES = ("#8e3fb8", "#2c9e45", "#e8509e", "#00a3ad", "#9c5a2b", "#4a46d6", "#8f9a12", "#f2683c")
_FEWEST_MOVE_COLOURS = 6
_ALIKE = 85  # colours at a shorter distance in RGB are easily confused

CATEGORIES = (
    "#77aadd", "#ee8866", "#44bb99", "#eedd88", "#aa4499", "#99ddff", "#bbcc33",
    "#ffaabb", "#332288", "#117733", "#882255", "#999933", "#666666", "#cc6677",
    "#004488", "#ddaa33", "#225555", "#663333", "#bbbbbb", "#000000",
)  # fmt: skip
SCALE = ("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154")
GREY_SCALE = ("#e6e6e6", "#111111")


def pens(numbers: Sequence[int], style: Style) -> dict[int, tuple[str, Dash]]:
    """Return each tree's colour and dash. They go by its number, so they outlast a drag or a hidden tree."""
    choices = _GREY_PENS if style.grey else _COLOUR_PENS
    own = {} if style.grey else dict(style.colours)
    # Solid lines are easier to follow, so high numbers borrow the colours that are free.
    solid = len(_TREES)
    free = iter(slot for slot in range(len(choices)) if slot >= solid or slot + 1 not in numbers)
    slots = {number: number - 1 if number <= solid else next(free) for number in sorted(numbers)}
    return {number: (own.get(number, choices[slot][0]), choices[slot][1]) for number, slot in slots.items()}


def move_pens(numbers: Sequence[int], style: Style) -> list[tuple[str, Dash]]:
    """Return the pens for moved groups, beside these trees: those least like the trees' own."""
    if style.grey:
        return [("#000000", dash) for dash in _DASHES]
    used = np.array([_channels(colour) for colour, _ in pens(numbers, style).values()])
    apart = {colour: np.linalg.norm(used - _channels(colour), axis=1).min() for colour in _MOVES}
    least = min(_ALIKE, sorted(apart.values())[-_FEWEST_MOVE_COLOURS])
    return [(colour, ()) for colour in _MOVES if apart[colour] >= least]


@lru_cache
def tint(colour: str) -> str:
    """Lighten a colour until black text can be read on it. Greys get lighter still."""
    return between([colour, "#ffffff"], 0.89 if len(set(_channels(colour))) == 1 else 0.74)


@lru_cache
def on_tint(colour: str) -> str:
    """Darken a colour until text in it can be read on its own tint."""
    return between([for_text(colour), "#000000"], 0.22)


def conflict_colour(style: Style) -> str:
    return "#000000" if style.grey else _CONFLICT


def light_colour(style: Style) -> str:
    return "#e2e2e2" if style.grey else _LIGHT


def row_light_colour(style: Style) -> str:
    return "#c4c4c4" if style.grey else "#cfe8fb"


def toned(colour: str, style: Style) -> str:
    """Return the colour itself, or in the grey style a grey as light."""
    return _hex(np.full(3, _lightness(colour) * 255)) if style.grey else colour


def between(stops: Sequence[str], share: float) -> str:
    """Return the colour that lies `share` of the way along evenly spaced stops."""
    channels = np.array([_channels(stop) for stop in stops]).T
    return _hex(np.array([np.interp(share, np.linspace(0, 1, len(stops)), channel) for channel in channels]))


@lru_cache
def for_text(colour: str) -> str:
    """Darken a colour until small text in it can be read on white."""
    return between([colour, "#000000"], max(0.0, 1 - 0.48 / max(_lightness(colour), 0.01)))


def _lightness(colour: str) -> float:
    return float(np.dot(_channels(colour), (0.299, 0.587, 0.114))) / 255


def _channels(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


def _hex(channels: np.ndarray) -> str:
    return "#" + bytes(int(channel) for channel in np.rint(channels)).hex()
