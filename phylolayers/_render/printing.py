"""The print back end: a scene as SVG, PDF, EPS, PNG or TIFF, or on Matplotlib axes.

Matplotlib takes a second to load, so `figures` is imported only where it is needed.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from .._messages.notes import InputError, Remedy
from .._messages.words import counted
from .._options import Style
from .._system import limits
from .fitting import fit
from .fonts import typeface
from .paging import paged
from .painter import Painter
from .pdf import Document, PdfCanvas
from .presets import MM, PRESETS
from .scene import Scene
from .sheet import Sheet, fewer_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_DPI = 72
_PREVIEW_PIXELS = 4_000_000


def printed(scene: Scene, style: Style, kind: str) -> tuple[bytes, list[str]]:
    """Return the file and notes on it. The same scene and style give the same bytes."""
    sheet = fit(scene, style, typeface(scene.texts()), pdf=kind == "pdf")
    dpi, notes = _resolution(sheet) if kind in ("png", "tiff") else (72, [])
    if kind == "pdf" and sheet.face.plain and not style.outlines:
        data, left_out = _pdf(sheet)
    else:
        from .figures import written

        data, left_out = written(sheet, kind, dpi)
    return data, _notes(sheet, left_out) + notes


def _pdf(sheet: Sheet) -> tuple[bytes, int]:
    document, left_out = Document(sheet.width, sheet.height), 0
    for page, own in enumerate(paged(sheet)):
        canvas = PdfCanvas(document)
        left_out += Painter(canvas, own, page).paint()
        document.add_page(canvas)
    return document.finished(), left_out


def preview(scene: Scene, style: Style, kind: str) -> tuple[bytes, str, list[str]]:
    """Return the first page of that file as a PNG for a screen, its size in words, and the notes on it."""
    from .figures import written

    sheet = fit(scene, style, typeface(scene.texts()), pdf=kind == "pdf")
    size = f"{sheet.width / MM:.1f} × {sheet.height / MM:.1f} mm, text {sheet.text:g} pt"
    notes: list[str] = []
    if kind in ("png", "tiff"):
        dpi, notes = _resolution(sheet)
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
        if sheet.callouts:
            kept = [own for own in sheet.callouts[0] if own.box.bottom <= sheet.top + rows * sheet.pitch]
            shown = replace(shown, callouts=[kept])
        notes.append(f"The preview shows the first {rows:.0f} rows.")
    image, left_out = written(shown, "png", 1300 / sheet.width * 72)
    return image, size, _notes(sheet, left_out) + notes


def plot(scene: Scene, style: Style, axes: "Axes") -> list[str]:
    """Fill the axes, at the size that they have now."""
    from .figures import paint

    axes.apply_aspect()
    box, scale = axes.get_window_extent(), 72 / axes.figure.dpi / MM
    style = replace(style, width_mm=box.width * scale, height_mm=box.height * scale)
    face = replace(typeface(scene.texts()), portable=True)
    sheet = fit(scene, style, face)
    return _notes(sheet, paint(axes, sheet))


def _notes(sheet: Sheet, left_out: int) -> list[str]:
    notes = [*sheet.face.notes, *sheet.notes]
    if left_out:
        notes.append(f"For lack of room, {counted(left_out, 'support label')} had to be left out.")
    if len(sheet.pages) > 1:
        notes.append(f"The figure runs over {len(sheet.pages)} pages.")
    return notes


def _resolution(sheet: Sheet) -> tuple[float, list[str]]:
    style = sheet.style
    wanted = style.dpi or PRESETS[style.preset].dpi
    most = math.floor(72 * math.sqrt(limits.IMAGE_PIXELS / (sheet.width * sheet.height)))
    if wanted <= most:
        return wanted, []
    if not style.dpi and style.preset == "auto" and most >= _LEAST_DPI:
        return most, [
            f"The image has {most} dpi, to stay within the limit of {limits.IMAGE_PIXELS:,} pixels."
        ]
    raise InputError(
        f"At {wanted:g} dpi this image is past the limit of {limits.IMAGE_PIXELS:,} pixels. A PDF or SVG "
        "has no such limit.",
        "limit",
        [*fewer_rows(sheet.scene.options), Remedy(f"Take {most} dpi", {"dpi": most})],
    )
