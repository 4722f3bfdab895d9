"""The views, each in a folder of its own."""

from typing import Any

from .._options import Options
from .._study import View
from .concordance import ConcordanceView, RivalsView
from .overlay import OverlayView
from .tanglegram import TanglegramView

BY_NAME: dict[str, View[Any]] = {
    "overlay": OverlayView(),
    "tanglegram": TanglegramView(),
    "concordance": ConcordanceView(),
}
LINKED_VIEW = next(name for name, view in BY_NAME.items() if view.takes_links)
OVERLAY_VIEW, MANY_TREES_VIEW = "overlay", "concordance"
_RIVALS = RivalsView()


def view_of(options: Options) -> View[Any]:
    return _RIVALS if options.view == MANY_TREES_VIEW and options.branch else BY_NAME[options.view]
