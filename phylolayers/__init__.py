"""Compare phylogenetic trees: where they differ, which groups moved, and which branches hold.

    >>> import phylolayers
    >>> phylolayers.draw("((a,b),(c,d));", "(((a,b),c),d);").optimal
    True

The names in `__all__` are the public API. Every module whose name starts with an underscore is private.
"""

import typing as _typing
from importlib import import_module as _import_module

from ._messages.notes import InputError
from ._options import Options, Style
from ._version import __version__ as __version__

if _typing.TYPE_CHECKING:
    from ._api.ages import Age, Ages, DatedClade, ages
    from ._api.concordance import Branch, Concordance, Duplications, Gene, Rival, concordance
    from ._api.differences import Difference, differences, moves
    from ._api.drawing import Drawing, draw
    from ._api.problems import solve
    from ._api.reading import info, topologies
    from ._api.supports import Analysis, Split, Supports, Verdict, supports
    from ._api.windows import Run, Window, Windows, windows
    from ._findings.conflicts import Conflict
    from ._findings.distances import Distance
    from ._findings.moves import Moves

__all__ = [
    "Age",
    "Ages",
    "Analysis",
    "Branch",
    "Concordance",
    "Conflict",
    "DatedClade",
    "Difference",
    "Distance",
    "Drawing",
    "Duplications",
    "Gene",
    "InputError",
    "Moves",
    "Options",
    "Rival",
    "Run",
    "Split",
    "Style",
    "Supports",
    "Verdict",
    "Window",
    "Windows",
    "ages",
    "concordance",
    "differences",
    "draw",
    "info",
    "moves",
    "solve",
    "supports",
    "topologies",
    "windows",
]
_HOMES = {
    "_api.ages": ("Age", "Ages", "DatedClade", "ages"),
    "_api.concordance": ("Branch", "Concordance", "Duplications", "Gene", "Rival", "concordance"),
    "_api.differences": ("Difference", "differences", "moves"),
    "_api.drawing": ("Drawing", "draw"),
    "_api.problems": ("solve",),
    "_api.reading": ("info", "topologies"),
    "_api.supports": ("Analysis", "Split", "Supports", "Verdict", "supports"),
    "_api.windows": ("Run", "Window", "Windows", "windows"),
    "_findings.conflicts": ("Conflict",),
    "_findings.distances": ("Distance",),
    "_findings.moves": ("Moves",),
}


if not _typing.TYPE_CHECKING:  # a type checker would let any misspelled name pass

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that `--help` need not wait for NumPy.
        for home, names in _HOMES.items():
            if name in names:
                return getattr(_import_module(f".{home}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
