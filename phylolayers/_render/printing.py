"""The print back end: a scene as SVG, PDF, EPS, PNG or TIFF, or on Matplotlib axes."""

import io
import math
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from PIL import Image

from .. import _limits
from .._errors import InputError
from .._notes import Remedy
from .._options import Style
from .._words import counted
from .fonts import FAMILY, SVG_FAMILIES, Typeface, typeface
from .painter import Painter
from .scene import Scene
from .sheet import MM, PRESETS, Sheet, fit

_SETTINGS = {
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "ps.papersize": "figure",
    "svg.fonttype": "none",
    "svg.hashsalt": "phylolayers",
    "path.simplify": False,
    "agg.path.chunksize": 20_000,
    "text.hinting": "no_hinting",
}
_LEAST_DPI = 72
_PREVIEW_PIXELS = 4_000_000
# Matplotlib's settings and fonts are global.
_LOCK = threading.Lock()


@contextmanager
def _matplotlib() -> Iterator[None]:
    """Shut out the user's own settings, so that a figure is the same everywhere."""
    with _LOCK, matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # The notes name the texts that cannot be drawn.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def printed(scene: Scene, style: Style, kind: str) -> tuple[bytes, list[str]]:
    """Return the file and notes on it. The same scene and style give the same bytes."""
    with _matplotlib():
        face = _typeface(scene)
        sheet = fit(scene, style, face, pdf=kind == "pdf")
        dpi, notes = _resolution(sheet, style) if kind in ("png", "tiff") else (72, [])
        if not face.truetype or (kind == "eps" and len(face.families) > 1):
            # Embedded as TrueType, these fallback fonts lose their glyphs in some readers.
            matplotlib.rcParams.update({"ps.fonttype": 3, "pdf.fonttype": 3})
        out, left_out = io.BytesIO(), 0
        if kind == "pdf":
            with PdfPages(out, metadata={"Creator": "phylolayers", "CreationDate": None}) as pdf:
                for page in range(len(sheet.pages)):
                    figure, omitted = _page(scene, style, face, sheet, page, dpi)
                    pdf.savefig(figure)
                    left_out += omitted
        else:
            figure, left_out = _page(scene, style, face, sheet, 0, dpi)
            out.write(_vector(figure, kind) if kind in ("svg", "eps") else _raster(figure, kind))
    return out.getvalue(), _notes(face, sheet, left_out) + notes


def preview(scene: Scene, style: Style, kind: str) -> tuple[bytes, str, list[str]]:
    """Return the first page of that file as a PNG for a screen, its size in words, and the notes on it."""
    with _matplotlib():
        face = _typeface(scene)
        sheet = fit(scene, style, face, pdf=kind == "pdf")
        size = f"{sheet.width / MM:.1f} × {sheet.height / MM:.1f} mm, text {sheet.text:g} pt"
        notes: list[str] = []
        if kind in ("png", "tiff"):
            dpi, notes = _resolution(sheet, style)
            size += f", {dpi:g} dpi"
        # Of a very tall page only the top is painted.
        tallest = _PREVIEW_PIXELS / 1300**2 * sheet.width
        shown = sheet
        if sheet.height > tallest:
            first = sheet.pages[0][0]
            rows = min(max(int(tallest / sheet.pitch), 1), sheet.pages[0][1] - first)
            cut = sheet.legend_top - sheet.top - rows * sheet.pitch - 4.5 * sheet.text
            pages = ((first, first + rows), sheet.pages[-1])
            shown = replace(sheet, pages=pages, height=sheet.height - cut, legend_top=sheet.legend_top - cut)
            notes.append(f"The preview shows the first {rows:.0f} rows.")
        figure, left_out = _page(scene, style, face, shown, 0, 1300 / sheet.width * 72)
        return _raster(figure, "png"), size, _notes(face, sheet, left_out) + notes


def plot(scene: Scene, style: Style, axes: Axes) -> list[str]:
    """Fill the axes, at the size that they have now."""
    axes.apply_aspect()
    box, scale = axes.get_window_extent(), 72 / axes.figure.dpi / MM
    style = replace(style, width_mm=box.width * scale, height_mm=box.height * scale)
    face = _typeface(scene)
    sheet = fit(scene, style, face)
    return _notes(face, sheet, Painter(axes, scene, style, face, sheet, 0).paint())


def _typeface(scene: Scene) -> Typeface:
    keys = [key for line in scene.legend for key in line]
    texts = [item.text for items in (scene.names, scene.supports, scene.headings, keys) for item in items]
    return typeface([*texts, *(ruler.title for ruler in scene.rulers), "0123456789.e+-"])


def _notes(face: Typeface, sheet: Sheet, left_out: int) -> list[str]:
    notes = list(face.notes)
    if left_out:
        notes.append(f"For lack of room, {counted(left_out, 'support label')} had to be left out.")
    if len(sheet.pages) > 1:
        notes.append(f"The figure runs over {len(sheet.pages)} pages.")
    return notes


def _resolution(sheet: Sheet, style: Style) -> tuple[float, list[str]]:
    wanted = style.dpi or PRESETS[style.preset].dpi
    most = math.floor(72 * math.sqrt(_limits.IMAGE_PIXELS / (sheet.width * sheet.height)))
    if wanted <= most:
        return wanted, []
    if not style.dpi and style.preset == "auto" and most >= _LEAST_DPI:
        return most, [
            f"The image has {most} dpi, to stay within the limit of {_limits.IMAGE_PIXELS:,} pixels."
        ]
    raise InputError(
        f"At {wanted:g} dpi this image is past the limit of {_limits.IMAGE_PIXELS:,} pixels. A PDF or SVG "
        "has no such limit.",
        "limit",
        [Remedy(f"Take {most} dpi", {"dpi": most}), Remedy("Fold what agrees", {"fold": True})],
    )


def _page(
    scene: Scene, style: Style, face: Typeface, sheet: Sheet, page: int, dpi: float
) -> tuple[Figure, int]:
    figure = Figure(figsize=(sheet.width / 72, sheet.height / 72), dpi=dpi)
    return figure, Painter(figure.add_axes((0, 0, 1, 1)), scene, style, face, sheet, page).paint()


def _vector(figure: Figure, kind: str) -> bytes:
    out = io.BytesIO()
    if kind == "eps":
        # The bounding box is rounded up, even from 360.00000001.
        figure.set_size_inches(*(figure.get_size_inches() - 1e-9))
        figure.savefig(out, format="eps", metadata={"Creator": "phylolayers"})
        return re.sub(rb"%%CreationDate: .*\n", b"", out.getvalue(), count=1)
    figure.savefig(out, format="svg", metadata={"Creator": "phylolayers", "Date": None})
    # Text in an SVG is set by the viewer, in any font with these metrics.
    families = rf"\1{SVG_FAMILIES}\2, sans-serif"
    svg = re.sub(rf"(<text [^>]*)'{FAMILY}'([^;\"]*)", families, out.getvalue().decode())
    return svg.replace("<svg ", '<svg xml:space="preserve" ', 1).encode()


def _raster(figure: Figure, kind: str) -> bytes:
    # Matplotlib would round the size down, to a pixel less than was asked for.
    dpi = figure.dpi
    figure.set_size_inches(*((round(side * dpi) + 1e-6) / dpi for side in figure.get_size_inches()))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba(), "raw", "RGBA", 0, 1)
    out = io.BytesIO()
    packing = {"compression": "tiff_lzw"} if kind == "tiff" else {}
    image.convert("RGB").save(out, kind, dpi=(dpi, dpi), **packing)
    return out.getvalue()
