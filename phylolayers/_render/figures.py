"""A sheet drawn by Matplotlib, as a file or on the user's axes."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from PIL import Image

from .axes_canvas import AxesCanvas
from .fonts import FAMILY, LOCK, SVG_FAMILIES
from .paging import paged
from .painter import Painter
from .sheet import Sheet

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


@contextmanager
def _matplotlib() -> Iterator[None]:
    """Shut out the user's own settings, so that a figure is the same everywhere."""
    with LOCK, matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # The notes name the texts that cannot be drawn.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def written(sheet: Sheet, kind: str, dpi: float) -> tuple[bytes, int]:
    """Return the file, and how many labels found no place. Only a PDF has more than the first page."""
    with _matplotlib():
        if not sheet.face.truetype or (kind == "eps" and len(sheet.face.families) > 1):
            # Embedded as TrueType, these fallback fonts lose their glyphs in some readers.
            matplotlib.rcParams.update({"ps.fonttype": 3, "pdf.fonttype": 3})
        if kind != "pdf":
            figure, left_out = _page(sheet, 0, dpi)
            return _vector(figure, kind) if kind in ("svg", "eps") else _raster(figure, kind), left_out
        out, left_out = io.BytesIO(), 0
        with PdfPages(out, metadata={"Creator": "phylolayers", "CreationDate": None}) as pdf:
            for page, own in enumerate(paged(sheet)):
                figure, omitted = _page(own, page, dpi)
                pdf.savefig(figure)
                left_out += omitted
        return out.getvalue(), left_out


def paint(axes: Axes, sheet: Sheet, page: int = 0) -> int:
    canvas = AxesCanvas(axes, sheet.width, sheet.height, sheet.face, sheet.style.outlines)
    return Painter(canvas, sheet, page).paint()


def _page(sheet: Sheet, page: int, dpi: float) -> tuple[Figure, int]:
    figure = Figure(figsize=(sheet.width / 72, sheet.height / 72), dpi=dpi)
    return figure, paint(figure.add_axes((0, 0, 1, 1)), sheet, page)


def _vector(figure: Figure, kind: str) -> bytes:
    out = io.BytesIO()
    if kind == "eps":
        # The bounding box is rounded up, even from 360.00000001.
        figure.set_size_inches(*(figure.get_size_inches() - 1e-9))
        figure.savefig(out, format="eps", metadata={"Creator": "phylolayers"})
        return re.sub(rb"%%CreationDate: .*\n", b"", out.getvalue(), count=1)
    figure.savefig(out, format="svg", metadata={"Creator": "phylolayers", "Date": None})
    # Text in an SVG is set by the viewer, in any font with these metrics.
    families = r"\1" + ", ".join(map(repr, SVG_FAMILIES)) + r"\2, sans-serif"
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
