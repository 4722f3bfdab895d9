"""The pages that figures are printed on. Lengths are in points, unless they say otherwise."""

import math
from dataclasses import dataclass

from .._options import Options, Style

MM = 72 / 25.4
_LEAST_PT = 5  # where the user gives a size and no preset


@dataclass(frozen=True)
class Preset:
    width_mm: float
    most_height_mm: float
    least_pt: float
    most_pt: float
    dpi: float
    fills: bool = False  # the height is exact, not only a bound


PRESETS = {
    "auto": Preset(183, math.inf, 8, 8, 300),
    "nature-single": Preset(89, 170, 5, 7, 600),
    "nature-double": Preset(183, 170, 5, 7, 600),
    "plos": Preset(190.5, 222.3, 8, 10, 300),
    "slide": Preset(338.67, 190.5, 8, 18, 144, fills=True),
}


@dataclass(frozen=True)
class Page:
    """A preset with the user's own sizes."""

    width: float
    tallest: float
    margin: float
    least_text: float
    most_text: float
    fills: bool
    widens: bool  # to make room for long names


def page_of(options: Options, style: Style) -> Page:
    """The preset auto has no page of its own to fit, so it then takes Nature's two columns."""
    name = "nature-double" if style.preset == "auto" and options.fit == "page" else style.preset
    preset = PRESETS[name]
    least = _LEAST_PT if name == "auto" and (style.width_mm or style.height_mm) else preset.least_pt
    return Page(
        width=(style.width_mm or preset.width_mm) * MM,
        tallest=(style.height_mm or preset.most_height_mm) * MM,
        margin=(8 if preset.fills else 1.5) * MM,
        least_text=style.text_pt or least,
        most_text=style.text_pt or preset.most_pt,
        fills=bool(preset.fills or style.height_mm),
        widens=name == "auto" and not style.width_mm,
    )
