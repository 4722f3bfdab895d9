"""The views, each in a folder of its own."""

from collections.abc import Container, Iterator, Mapping
from functools import cache
from importlib import import_module
from typing import Any

from .._options import Options
from .._study import View

_HOMES = {
    "overlay": ("overlay", "OverlayView"),
    "tanglegram": ("family", "FamilyTanglegram"),
    "concordance": ("concordance", "ConcordanceView"),
    "supports": ("supports", "SupportsView"),
    "ages": ("ages", "AgesView"),
    "windows": ("windows", "WindowsView"),
}
OVERLAY_VIEW, GENES_VIEW, ANALYSES_VIEW, WINDOWS_VIEW = "overlay", "concordance", "supports", "windows"


@cache
def _loaded(module: str, name: str) -> View[Any]:
    view: View[Any] = getattr(import_module(f".{module}", __name__), name)()
    return view


class _Views(Mapping[str, View[Any]]):
    """Each view is loaded when it is first used, since a command needs one at most."""

    def __getitem__(self, name: str) -> View[Any]:
        return _loaded(*_HOMES[name])

    def __iter__(self) -> Iterator[str]:
        return iter(_HOMES)

    def __len__(self) -> int:
        return len(_HOMES)


BY_NAME = _Views()


def view_for(tables: Container[str]) -> dict[str, Any]:
    """Return the change of view that these kinds of table ask for, since only one view can use them."""
    if "positions" in tables:
        return {"view": WINDOWS_VIEW, "kind": "windows"}
    return (
        {"view": "tanglegram"} if "links" in tables else {"view": ANALYSES_VIEW} if "clades" in tables else {}
    )


def view_of(options: Options) -> View[Any]:
    return BY_NAME[options.view].for_options(options)
