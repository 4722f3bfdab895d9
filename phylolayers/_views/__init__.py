"""The views, each in a folder of its own."""

from typing import Any

from .._options import Options
from .._study import View
from .concordance import ConcordanceView
from .overlay import OverlayView
from .supports import SupportsView
from .tanglegram import TanglegramView

BY_NAME: dict[str, View[Any]] = {
    "overlay": OverlayView(),
    "tanglegram": TanglegramView(),
    "concordance": ConcordanceView(),
    "supports": SupportsView(),
}
LINKED_VIEW = next(name for name, view in BY_NAME.items() if view.takes_links)
OVERLAY_VIEW, GENES_VIEW, ANALYSES_VIEW = "overlay", "concordance", "supports"


def view_of(options: Options) -> View[Any]:
    return BY_NAME[options.view].for_options(options)
