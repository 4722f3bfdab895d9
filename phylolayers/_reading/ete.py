"""The one place that imports ete3, which is slow to load and noisy about it."""

import importlib
import sys
import warnings
from functools import cache
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_ALIAS = "_phylolayers_ete3"


@cache
def ete3() -> ModuleType:
    """Return all of ete3, for trees that users get."""
    return _quietly("ete3")


@cache
def tree_node() -> Any:
    """Return ete3's class of nodes, for our own work.

    Every public import runs the top of its package, which takes seconds, for SciPy's statistics. So the
    folder is entered under another name, which skips the top and leaves a user's own `import ete3` as it is.
    `tests/reading/test_ete.py` fails when a new ete3 breaks this.
    """
    package, spec = ModuleType(_ALIAS), find_spec("ete3")
    assert spec and spec.submodule_search_locations
    package.__path__ = list(spec.submodule_search_locations)
    sys.modules.setdefault(_ALIAS, package)
    return _quietly(f"{_ALIAS}.coretype.tree").TreeNode


def _quietly(name: str) -> ModuleType:
    """Import without the warnings that ete3's old source sets off in newer Pythons."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SyntaxWarning)
        warnings.simplefilter("ignore", DeprecationWarning)
        return importlib.import_module(name)
