"""The one place that imports ete3, which is slow to load and noisy about it."""

import importlib
import warnings
from functools import cache
from types import ModuleType


@cache
def ete3() -> ModuleType:
    """Import ete3 without the warnings that its old source sets off in newer Pythons."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SyntaxWarning)
        warnings.simplefilter("ignore", DeprecationWarning)
        return importlib.import_module("ete3")
