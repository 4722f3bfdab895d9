"""PDF, written directly. Matplotlib takes a second to load and milliseconds for each name."""

import zlib
from functools import cache

import numpy as np

from .._trees.tree import Floats
from .canvas import PLAIN, TEXT_HEIGHT, Layer, Mark, Numbers, Polygons
from .pdf_font import Font
from .scene import Dash

_PACKING = 3  # zlib's higher levels take several times as long, and save a tenth
_HANDLE = 0.5523  # of the radius: the length of the handles of a curve that is a quarter of a circle
_MOVE, _LINE = "%.2f %.2f m\n", "%.2f %.2f l\n"


class Document:
    """Pages of one size."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._objects: list[bytes] = []
        # Pages refer to these two, which can be written only after them.
        self._tree, self._resources = self.add(""), self.add("")
        self._pages: list[int] = []
        self._fonts: dict[bool, Font] = {}
        self._marks: dict[str, int] = {}

    def add(self, text: str) -> int:
        """Add an object, and return its number."""
        self._objects.append(text.encode("ascii"))
        return len(self._objects)

    def add_stream(self, data: bytes, about: str = "") -> int:
        packed = zlib.compress(data, _PACKING)
        number = self.add(f"<< {about} /Filter /FlateDecode /Length {len(packed)} >>\nstream\n")
        self._objects[-1] += packed + b"\nendstream"
        return number

    def add_page(self, canvas: "PdfCanvas") -> None:
        contents = self.add_stream(canvas.contents().encode("ascii"))
        self._pages.append(
            self.add(
                f"<< /Type /Page /Parent {self._tree} 0 R /Resources {self._resources} 0 R "
                f"/MediaBox [0 0 {self.width:.4f} {self.height:.4f}] /Contents {contents} 0 R >>"
            )
        )

    def font(self, italic: bool) -> Font:
        if italic not in self._fonts:
            self._fonts[italic] = Font(italic)
        return self._fonts[italic]

    def mark(self, drawing: str, reach: float) -> str:
        """Return the name of a drawing that is stored once and shown many times."""
        if drawing not in self._marks:
            box = f"{-reach:.2f} {-reach:.2f} {reach:.2f} {reach:.2f}"
            about = f"/Type /XObject /Subtype /Form /BBox [{box}] /Resources << >>"
            self._marks[drawing] = self.add_stream(drawing.encode("ascii"), about)
        return f"/M{self._marks[drawing]}"

    def finished(self) -> bytes:
        fonts = " ".join(f"{f.name} {f.embed(self.add, self.add_stream)} 0 R" for f in self._fonts.values())
        marks = " ".join(f"/M{number} {number} 0 R" for number in self._marks.values())
        pages = " ".join(f"{number} 0 R" for number in self._pages)
        self._objects[self._resources - 1] = f"<< /Font << {fonts} >> /XObject << {marks} >> >>".encode()
        self._objects[self._tree - 1] = (
            f"<< /Type /Pages /Kids [{pages}] /Count {len(self._pages)} >>".encode()
        )
        root = self.add(f"<< /Type /Catalog /Pages {self._tree} 0 R >>")
        info = self.add("<< /Creator (phylolayers) >>")
        # The comment of high bytes tells programs that the file is not text.
        out, places = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"), []
        for number, body in enumerate(self._objects, 1):
            places.append(f"{len(out):010} 00000 n \n")
            out += b"%d 0 obj\n%b\nendobj\n" % (number, body)
        size = len(places) + 1
        out += (
            f"xref\n0 {size}\n0000000000 65535 f \n{''.join(places)}trailer\n"
            f"<< /Size {size} /Root {root} 0 R /Info {info} 0 R >>\nstartxref\n{len(out)}\n%%EOF\n"
        ).encode()
        return bytes(out)


class PdfCanvas:
    """One page. A PDF's y runs upwards."""

    def __init__(self, document: Document) -> None:
        self._document, self._height = document, document.height
        self._clip = ""
        self._shapes: list[tuple[int, str]] = []

    def contents(self) -> str:
        paper = f"q 1 g 0 0 {self._document.width:.4f} {self._height:.4f} re f Q\n1 j\n"
        return paper + "".join(drawing for _, drawing in sorted(self._shapes, key=lambda shape: shape[0]))

    def clip(self, left: float, top: float, width: float, height: float) -> None:
        self._clip = f"{left:.2f} {self._height - top - height:.2f} {width:.2f} {height:.2f} re W n "

    def line(
        self, x: Numbers, y: Numbers, colour: str, width: float, dash: Dash = (), layer: Layer = PLAIN
    ) -> None:
        points = np.column_stack([x, y])
        real = np.isfinite(points).all(axis=1)
        after, before = np.append(False, real[:-1]), np.append(real[1:], False)
        used = real & (after | before)
        if used.any():
            pattern = " ".join(f"{length * width:.3f}" for length in dash)
            ends = f"[{pattern}] 0 d" if dash else "1 J"
            lengths = np.flatnonzero(used & ~before) - np.flatnonzero(used & ~after)
            path = "".join([_MOVE + _LINE * length for length in lengths.tolist()]) % self._flat(points[used])
            self._add(f"{_rgb(colour)} RG {width:.3f} w {ends}\n{path}S", layer)

    def marks(self, x: Numbers, y: Numbers, mark: Mark, layer: Layer) -> None:
        if len(x):
            look, paint = _paint(mark.fill, mark.edge, mark.width)
            outline = _diamond(mark.size) if mark.diamond else _circle(mark.size / 2)
            name = self._document.mark(f"{look} {outline} {paint}", mark.size + mark.width)
            self._add(
                f"q 1 0 0 1 %.2f %.2f cm {name} Do Q\n" * len(x) % self._flat(np.column_stack([x, y])), layer
            )

    def polygons(
        self, corners: Polygons, fill: str | None, edge: str | None, width: float, layer: Layer
    ) -> None:
        if not len(corners) or not (fill or edge):
            return
        look, paint = _paint(fill, edge, width)
        # Each is painted by itself, so that it covers the edges of those before.
        steps = "".join(f"{_MOVE}{_LINE * (len(shape) - 1)}h {paint}\n" for shape in corners)
        self._add(f"{look}\n{steps % self._flat(np.concatenate(list(corners)))}", layer)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        colour: str,
        size: float,
        italic: bool = False,
        side: float = 0,
        turn: float = 0,
    ) -> None:
        font = self._document.font(italic)
        start = x - side * font.width(text) * size if side else x
        place = f"{start:.2f} {self._height - y:.2f} Td"
        if turn:
            cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
            place = f"{cos:.4f} {sin:.4f} {-sin:.4f} {cos:.4f} {place.removesuffix('Td')}Tm"
        drawing = f"BT {_rgb(colour)} rg {font.name} {size:.4g} Tf {place} <{font.encoded(text)}> Tj ET\n"
        self._shapes.append((TEXT_HEIGHT, drawing))

    def _add(self, drawing: str, layer: Layer) -> None:
        self._shapes.append((layer.height, f"q {self._clip if layer.clipped else ''}{drawing} Q\n"))

    def _flat(self, points: Floats) -> tuple[float, ...]:
        return tuple((points * (1, -1) + (0, self._height)).ravel().tolist())


@cache
def _rgb(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"{red / 255:.4f} {green / 255:.4f} {blue / 255:.4f}"


def _paint(fill: str | None, edge: str | None, width: float) -> tuple[str, str]:
    """Return the operators that set a shape's look, and the one that paints it."""
    filled = f"{_rgb(fill)} rg" if fill else ""
    if not (edge and width):
        return filled, "f"
    return f"{filled} {_rgb(edge)} RG {width:.3f} w", "B" if fill else "S"


def _circle(radius: float) -> str:
    quarter = radius * np.array([1 + _HANDLE * 1j, _HANDLE + 1j, 1j])
    curves = (" ".join(f"{at.real:.3f} {at.imag:.3f}" for at in quarter * 1j**turn) for turn in range(4))
    return f"{radius:.3f} 0 m {' c '.join(curves)} c h"


def _diamond(side: float) -> str:
    reach = f"{side / 2**0.5:.3f}"
    return f"{reach} 0 m 0 {reach} l -{reach} 0 l 0 -{reach} l h"
