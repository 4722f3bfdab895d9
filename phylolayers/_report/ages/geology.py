"""The geological time scale, for an axis of ages.

Boundaries and colours are those of the International Chronostratigraphic Chart, version 2026-06, from its
data at github.com/i-c-stratigraphy/chart. © International Commission on Stratigraphy, under CC BY 4.0.
The chart's "Upper" and "Lower" name rocks, and are "Late" and "Early" for times. The two subperiods of the
Carboniferous stand for its epochs.
"""

import re
from dataclasses import dataclass

CREDIT = "Geological times follow the chart of the International Commission on Stratigraphy (2026-06)."

# From the present back, each with its start in millions of years and its colour.
_CHART = {
    "eon": "Phanerozoic 538.8 9AD9DD, Proterozoic 2500 F73563, Archean 4031 F0047F, Hadean 4567 AE027E",
    "era": """
        Cenozoic 66 F2F91D, Mesozoic 251.902 67C5CA, Paleozoic 538.8 99C08D,
        Neoproterozoic 1000 FEB342, Mesoproterozoic 1600 FDB462, Paleoproterozoic 2500 F74370,
        Neoarchean 2800 F99BC1, Mesoarchean 3200 F768A9, Paleoarchean 3600 F4449F, Eoarchean 4031 DA037F""",
    "period": """
        Quaternary 2.58 F9F97F, Neogene 23.04 FFE619, Paleogene 66 FD9A52,
        Cretaceous 143.1 7FC64E, Jurassic 201.4 34B2C9, Triassic 251.902 812B92,
        Permian 298.9 F04028, Carboniferous 358.86 67A599, Devonian 419.62 CB8C37,
        Silurian 443.1 B3E1B6, Ordovician 486.85 009270, Cambrian 538.8 7FA056,
        Ediacaran 635 FED96A, Cryogenian 720 FECC5C, Tonian 1000 FEBF4E,
        Stenian 1200 FED99A, Ectasian 1400 FDCC8A, Calymmian 1600 FDC07A,
        Statherian 1800 F875A7, Orosirian 2050 F76898, Rhyacian 2300 F75B89, Siderian 2500 F74F7C""",
    "epoch": """
        Holocene 0.0117 FEEBD2, Pleistocene 2.58 FFEFAF, Pliocene 5.333 FFFF99, Miocene 23.04 FFFF00,
        Oligocene 33.9 FEC07A, Eocene 56 FDB46C, Paleocene 66 FDA75F,
        Late Cretaceous 100.5 A6D84A, Early Cretaceous 143.1 8CCD57,
        Late Jurassic 161.5 B3E3EE, Middle Jurassic 174.7 80CFD8, Early Jurassic 201.4 42AED0,
        Late Triassic 237 BD8CC3, Middle Triassic 247 B168B1, Early Triassic 251.902 983999,
        Lopingian 259.857 FBA794, Guadalupian 274.4 FB745C, Cisuralian 298.9 EF5845,
        Pennsylvanian 323.4 7EBCC6, Mississippian 358.86 678F66,
        Late Devonian 382.31 F1E19D, Middle Devonian 393.47 F1C868, Early Devonian 419.62 E5AC4D,
        Pridoli 422.7 E6F5E1, Ludlow 426.7 BFE6CF, Wenlock 432.9 B3E1C2, Llandovery 443.1 99D7B3,
        Late Ordovician 458.2 7FCA93, Middle Ordovician 471.3 4DB47E, Early Ordovician 486.85 1A9D6F,
        Furongian 497 B3E095, Miaolingian 506.5 A6CF86, Cambrian Series 2 521 99C078,
        Terreneuvian 538.8 8CB06C""",
}
# The starts of names that are not cut to four letters, and the signs of geological maps.
_STEM = re.compile(
    "(Neo|Meso|Paleo|Eo)(prot|arch)|Paleo[gz]|Pleist|Mio|Eoc|Pal|Jur|Tri|Dev|Sil|Ord|Cen|Mes|Had|.{4}"
)
_SIGNS = {
    "Quaternary": "Q",
    "Neogene": "N",
    "Paleogene": "Pg",
    "Cretaceous": "K",
    "Jurassic": "J",
    "Triassic": "Tr",
}
_SIGNS |= {
    "Permian": "P",
    "Carboniferous": "C",
    "Devonian": "D",
    "Silurian": "S",
    "Ordovician": "O",
    "Cambrian": "Cm",
}
_SIGNS |= {"Cenozoic": "Cz", "Mesozoic": "Mz", "Paleozoic": "Pz"}
_RANK_UP_TO = ((100, "epoch"), (720, "period"), (3200, "era"))  # so that an axis has a dozen or so at most


@dataclass(frozen=True)
class Division:
    name: str
    end: float  # in millions of years ago
    start: float
    colour: str

    @property
    def names(self) -> tuple[str, ...]:
        """Its name, and then ever shorter ones."""
        *before, last = self.name.removesuffix(" Series 2").split()
        lead = "".join(f"{word[0]}. " for word in before)
        stem = found[0] if (found := _STEM.match(last)) else last
        sign = _SIGNS.get(last) if not before else None
        return self.name, lead + last, f"{lead}{stem}.", *([sign] if sign else [])


def divisions(rank: str, oldest: float = 4567) -> list[Division]:
    """Return the eons, eras, periods or epochs from the present back to `oldest` million years ago."""
    found, end = [], 0.0
    for entry in _CHART[rank].split(","):
        name, start, colour = entry.strip().rsplit(" ", 2)
        if end < oldest:
            found.append(Division(name, end, float(start), f"#{colour}"))
        end = float(start)
    return found


def rank_for(oldest: float) -> str:
    """Return the rank that suits an axis back to so many million years ago."""
    return next((rank for most, rank in _RANK_UP_TO if oldest <= most), "eon")
