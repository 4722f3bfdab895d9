"""Arimo in a PDF: embedded as TrueType with only the glyphs in use, and searchable."""

import hashlib
import io
from collections import defaultdict
from collections.abc import Callable

from fontTools import subset
from fontTools.ttLib import TTFont

from .fonts import arimo, arimo_advances

_UNITS = 1000  # in an em, as a PDF measures fonts
_MAPPINGS = 100  # the most that one block of a character map may have
_SYMBOLIC, _ITALIC = 4, 64  # flags of a font
_STEM = 80  # a guess at the width of upright strokes, for readers that substitute a font
# The default instance needs no variations, and plain text no rules of layout.
_UNUSED = ["fvar", "gvar", "avar", "HVAR", "MVAR", "STAT", "GDEF", "GPOS", "GSUB"]
_TO_UNICODE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <ffff> endcodespacerange
{}endcmap CMapName currentdict /CMap defineresource pop end end"""


class Font:
    def __init__(self, italic: bool) -> None:
        self.name = "/Italic" if italic else "/Regular"
        self._italic, self._advances = italic, arimo_advances(italic)
        # Numbers characters from 1 as they first come, for `str.translate`.
        self._codes: dict[int, str] = defaultdict(lambda: f"{len(self._codes) + 1:04x}")

    def width(self, text: str) -> float:
        return sum(self._advances.get(character, 0) for character in text)

    def encoded(self, text: str) -> str:
        return text.translate(self._codes)

    def embed(self, add: Callable[[str], int], add_stream: Callable[[bytes, str], int]) -> int:
        """Add the font's objects to a document, and return the number of the one that pages name."""
        with TTFont(arimo(self._italic), recalcTimestamp=False) as font:
            for table in set(_UNUSED) & set(font.keys()):
                del font[table]  # the subsetter would read it first, which takes most of a second
            cutter = subset.Subsetter(subset.Options(name_IDs=["*"], notdef_outline=True))
            cutter.populate(unicodes=list(self._codes))
            cutter.subset(font)
            font.save(file := io.BytesIO())
            glyph_of, data = font.getBestCmap() or {}, file.getvalue()
            glyphs = [0, *(font.getGlyphID(glyph_of.get(code, ".notdef")) for code in self._codes)]
            # A part of a font is named with six capitals, which differ from those of any other part.
            tag = "".join(chr(ord("A") + byte % 26) for byte in hashlib.sha256(data).digest()[:6])
            name = f"/{tag}+{font['name'].getDebugName(6)}"
            program = add_stream(data, f"/Length1 {len(data)}")
            descriptor = add(
                f"<< /Type /FontDescriptor /FontName {name} /FontFile2 {program} 0 R "
                f"{self._measures(font)} >>"
            )
        to_glyphs = add_stream(b"".join(glyph.to_bytes(2) for glyph in glyphs), "")
        widths = " ".join(f"{self.width(chr(code)) * _UNITS:.2f}" for code in self._codes)
        inner = add(
            f"<< /Type /Font /Subtype /CIDFontType2 /BaseFont {name} /FontDescriptor {descriptor} 0 R "
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "
            f"/W [1 [{widths}]] /CIDToGIDMap {to_glyphs} 0 R >>"
        )
        to_text = add_stream(self._to_unicode().encode(), "")
        return add(
            f"<< /Type /Font /Subtype /Type0 /BaseFont {name} /Encoding /Identity-H "
            f"/DescendantFonts [{inner} 0 R] /ToUnicode {to_text} 0 R >>"
        )

    def _measures(self, font: TTFont) -> str:
        head, lines = font["head"], font["hhea"]
        corners = head.xMin, head.yMin, head.xMax, head.yMax
        lengths = *corners, lines.ascent, lines.descent, font["OS/2"].sCapHeight
        *box, ascent, descent, capitals = (round(length * _UNITS / head.unitsPerEm) for length in lengths)
        flags = _SYMBOLIC | _ITALIC if self._italic else _SYMBOLIC
        return (
            f"/Flags {flags} /FontBBox [{' '.join(map(str, box))}] /Ascent {ascent} /Descent {descent} "
            f"/CapHeight {capitals} /ItalicAngle {font['post'].italicAngle:g} /StemV {_STEM}"
        )

    def _to_unicode(self) -> str:
        pairs = [f"<{code}> <{chr(own).encode('utf-16-be').hex()}>\n" for own, code in self._codes.items()]
        blocks = (pairs[start : start + _MAPPINGS] for start in range(0, len(pairs), _MAPPINGS))
        return _TO_UNICODE.format("".join(f"{len(b)} beginbfchar\n{''.join(b)}endbfchar\n" for b in blocks))
