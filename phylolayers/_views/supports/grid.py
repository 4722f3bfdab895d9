"""The scene of named clades against analyses."""

from ..._findings.supports import Judged
from ..._options import Options, Style
from ..._render.scene import Scene
from ..._report.supports import words


def grid_scene(found: Judged, options: Options, style: Style) -> Scene:
    return Scene(len(words.shown_clades(found)), 0.13, options)


def grid_caption(found: Judged, style: Style) -> list[str]:
    return [f"Named clades in {words.described(found, words.in_order(found, style))}."]
