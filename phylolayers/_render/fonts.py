"""The print font, Arimo, which has Arial's metrics; and installed fonts for the scripts that it lacks.

Matplotlib takes a second to load, so it is asked only for installed fonts and for text that it will draw.
"""

import threading
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import fontpkg
from fontTools.ttLib import TTFont

from .._messages.words import listed

if TYPE_CHECKING:
    from matplotlib.font_manager import FontManager, FontProperties

FAMILY = "Arimo"
SVG_FAMILIES = ("Arial", "Arimo", "Liberation Sans", "Helvetica")  # all with the same metrics
_MISSING_EM = 1.2  # the width of the box that stands for a character that no font has
_UNMEASURED_EM = 0.6
# Matplotlib's settings and fonts are global.
LOCK = threading.RLock()


@dataclass(frozen=True)
class Typeface:
    families: tuple[str, ...]
    advances: dict[str, float]  # of each character that is used, in em
    notes: tuple[str, ...]
    plain: bool  # Arimo has every character, and each just follows the last
    portable: bool = False  # the user saves the figure, so its text must name fonts that viewers have

    @property
    def truetype(self) -> bool:
        return all(_path(family).lower().endswith(".ttf") for family in self.families)

    def width(self, text: str) -> float:
        """Return the width of a text in em. Italics are as wide, and kerning only ever shortens it."""
        return sum(map(self.advances.__getitem__, text))

    def font(self, size: float, italic: bool = False, text: str = "") -> "FontProperties":
        from matplotlib.font_manager import FontProperties

        _manager()
        font = FontProperties(
            family=list(self.families), style="italic" if italic else "normal", weight="normal", size=size
        )
        if self.portable:
            if all(character in arimo_advances() for character in text):
                font.set_file(arimo(italic))
                font.set_family(SVG_FAMILIES)
            font.set_family([*font.get_family(), "sans-serif"])
        return font


def typeface(texts: Iterable[str]) -> Typeface:
    """Choose the fonts that these texts need, and say which texts none can draw."""
    distinct = list(dict.fromkeys(texts))
    needed = set("".join(distinct)) | {" "}
    advances = defaultdict(lambda: _UNMEASURED_EM, arimo_advances())
    absent = needed - set(advances)
    plain = not absent and not any(map(_needs_shaping, needed))
    families = [FAMILY]
    if absent:
        with LOCK:
            for entry in _installed():
                if absent and (found := _advances(_path(entry), absent)):
                    families.append(entry)
                    advances.update(found)
                    absent -= set(found)
    notes = []
    if len(families) > 1:
        notes.append(f"Some characters are set in {listed(families[1:])}, as the default font lacks them.")
    if absent:
        names = listed([text for text in distinct if absent.intersection(text)], 20)
        notes.append(f"No installed font can draw {names}. Install one that has this script, such as Noto.")
    advances.update(dict.fromkeys(absent, _MISSING_EM))
    return Typeface(tuple(families), advances, tuple(notes), plain)


def arimo(italic: bool = False) -> Path:
    return Path(fontpkg.path("Arimo", style="italic" if italic else "normal"))


@cache
def arimo_advances(italic: bool = False) -> dict[str, float]:
    """Return the width of each of the font's characters, in em."""
    with TTFont(arimo(italic), lazy=True) as font:
        metrics, em = font["hmtx"].metrics, font["head"].unitsPerEm
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def _needs_shaping(character: str) -> bool:
    """Accents sit on the letter before, format characters have no shape, and Hebrew runs leftwards."""
    return unicodedata.category(character)[0] in "MC" or unicodedata.bidirectional(character) in ("R", "AL")


@cache
def _manager() -> "FontManager":
    from matplotlib.font_manager import FontEntry, fontManager

    # First in the list, so that an installed Arimo of another version never stands in for ours.
    fontManager.ttflist[:0] = [
        FontEntry(fname=str(arimo(style == "italic")), name=FAMILY, style=style, weight=400)
        for style in ("normal", "italic")
    ]
    return fontManager


def _path(family: str) -> str:
    from matplotlib.font_manager import FontProperties

    return _manager().findfont(FontProperties(family=[family]))


def _installed() -> list[str]:
    """Return the installed families, sans-serif first."""
    names = {
        entry.name
        for entry in _manager().ttflist
        if entry.style == "normal" and entry.weight in (400, "normal") and Path(entry.fname).exists()
    }
    # Last Resort has a box for every character, and Computer Modern an encoding of its own.
    usable = [
        name for name in names if not name.startswith(("Last Resort", "cm", FAMILY)) and "Emoji" not in name
    ]
    return sorted(usable, key=lambda name: (name != "DejaVu Sans", "Sans" not in name, "Mono" in name, name))


def _advances(path: str, characters: set[str]) -> dict[str, float]:
    from matplotlib.font_manager import get_font

    font = get_font(path)
    font.set_size(100, 72)
    have = [character for character in characters if font.get_char_index(ord(character))]
    return {character: font.load_char(ord(character)).linearHoriAdvance / 65536 / 100 for character in have}
