"""The views, each in a folder of its own."""

from collections.abc import Container
from typing import Any

from .._options import Options
from .._study import View
from .ages import AgesView
from .concordance import ConcordanceView
from .family import FamilyTanglegram
from .overlay import OverlayView
from .supports import SupportsView
from .windows import WindowsView

BY_NAME: dict[str, View[Any]] = {
    "overlay": OverlayView(),
    "tanglegram": FamilyTanglegram(),
    "concordance": ConcordanceView(),
    "supports": SupportsView(),
    "ages": AgesView(),
    "windows": WindowsView(),
}
OVERLAY_VIEW, GENES_VIEW, ANALYSES_VIEW, DATED_VIEW = "overlay", "concordance", "supports", "ages"
WINDOWS_VIEW = "windows"


def view_for(tables: Container[str]) -> dict[str, Any]:
    """Return the change of view that these kinds of table ask for, since only one view can use them."""
    if "positions" in tables:
        return {"view": WINDOWS_VIEW, "kind": "windows"}
    return (
        {"view": "tanglegram"} if "links" in tables else {"view": ANALYSES_VIEW} if "clades" in tables else {}
    )


def view_of(options: Options) -> View[Any]:
    return BY_NAME[options.view].for_options(options)
