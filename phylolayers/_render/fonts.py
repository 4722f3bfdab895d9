"""The print font, Arimo, which has Arial's metrics; and installed fonts for the scripts that it lacks."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import fontpkg
from matplotlib import font_manager
from matplotlib.font_manager import FontEntry, FontProperties
from matplotlib.ft2font import FT2Font

from .._words import listed

# A name of our own, so that an installed Arimo of another version never stands in for it.
FAMILY = "Phylolayers Arimo"
SVG_FAMILIES = "Arial, Arimo, 'Liberation Sans', Helvetica"
_MISSING_EM = 1.2  # the width of the box that stands for a character that no font has


@dataclass(frozen=True)
class Typeface:
    families: tuple[str, ...]
    advances: dict[str, float]  # of each character that is used, in em
    notes: tuple[str, ...]

    @property
    def truetype(self) -> bool:
        return all(_path(family).lower().endswith(".ttf") for family in self.families)

    def width(self, text: str) -> float:
        """Return the width of a text in em. Italics are as wide, and kerning only ever shortens it."""
        return sum(self.advances.get(character, 0.6) for character in text)

    def font(self, size: float, italic: bool = False) -> FontProperties:
        style: Literal["italic", "normal"] = "italic" if italic else "normal"
        return FontProperties(family=list(self.families), style=style, weight="normal", size=size)


def typeface(texts: Iterable[str]) -> Typeface:
    """Choose the fonts that these texts need, and say which texts none can draw."""
    distinct = list(dict.fromkeys(texts))
    needed = set("".join(distinct)) | {" "}
    advances = _advances(_register(), needed)
    families = [FAMILY]
    for entry in _installed() if len(advances) < len(needed) else ():
        if found := _advances(_path(entry), needed - set(advances)):
            families.append(entry)
            advances |= found
        if len(advances) == len(needed):
            break
    notes = []
    if len(families) > 1:
        notes.append(f"Some characters are set in {listed(families[1:])}, as the default font lacks them.")
    if absent := needed - set(advances):
        names = listed([text for text in distinct if absent.intersection(text)], 20)
        notes.append(f"No installed font can draw {names}. Install one that has this script, such as Noto.")
    return Typeface(tuple(families), advances | dict.fromkeys(absent, _MISSING_EM), tuple(notes))


def _path(family: str) -> str:
    return font_manager.findfont(FontProperties(family=[family]))


@cache
def _register() -> Path:
    for style in ("normal", "italic"):
        path = str(fontpkg.path("Arimo", style=style))
        font_manager.fontManager.ttflist.append(FontEntry(fname=path, name=FAMILY, style=style, weight=400))
    return Path(fontpkg.path("Arimo"))


def _installed() -> list[str]:
    """Return the installed families, sans-serif first."""
    names = {
        entry.name
        for entry in font_manager.fontManager.ttflist
        if entry.style == "normal" and entry.weight in (400, "normal") and Path(entry.fname).exists()
    }
    # Last Resort has a box for every character, and Computer Modern an encoding of its own.
    usable = [
        name for name in names if not name.startswith(("Last Resort", "cm", FAMILY)) and "Emoji" not in name
    ]
    return sorted(usable, key=lambda name: (name != "DejaVu Sans", "Sans" not in name, "Mono" in name, name))


def _advances(path: str | Path, characters: set[str]) -> dict[str, float]:
    font: FT2Font = font_manager.get_font(path)
    font.set_size(100, 72)
    have = [character for character in characters if font.get_char_index(ord(character))]
    return {character: font.load_char(ord(character)).linearHoriAdvance / 65536 / 100 for character in have}
