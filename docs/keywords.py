"""Write the library's keywords for type checkers, from the declared options: `python -m docs.keywords`."""

import re
from pathlib import Path
from typing import get_type_hints

from phylolayers._options import TABLES, Options, Style

PATH = Path(__file__).parents[1] / "phylolayers" / "_api" / "keywords.py"
_MODULE = '''"""The options as keywords, for type checkers. `python -m docs.keywords` writes this file."""

# ruff: noqa
# fmt: off
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict


class StyleKeywords(TypedDict, total=False):
{style}


class MostKeywords(StyleKeywords, total=False):
{options}


class Keywords(MostKeywords, total=False):  # `concordance` has this one as a parameter of its own
{quartets}
'''


def _lines(owner: type) -> dict[str, str]:
    def spelled(name: str, hint: object) -> str:
        if name in TABLES:
            return "object  # also a path, an open file or a data frame"
        text = hint.__name__ if isinstance(hint, type) else str(hint)
        text = re.sub(r"\b(typing|collections\.abc)\.", "", text).replace("'", '"')
        # Before Python 3.14, a union with a Literal prints in the old form.
        if old := re.fullmatch(r"(Union|Optional)\[(.*)\]", text):
            parts = re.split(r", (?![^\[]*\])", old[2]) + ["None"] * (old[1] == "Optional")
            text = " | ".join(parts).replace("NoneType", "None")
        return text

    return {name: f"    {name}: {spelled(name, hint)}" for name, hint in get_type_hints(owner).items()}


def module() -> str:
    options = _lines(Options)
    quartets = options.pop("quartets")
    return _MODULE.format(
        style="\n".join(_lines(Style).values()), options="\n".join(options.values()), quartets=quartets
    )


def write() -> None:
    PATH.write_text(module(), encoding="utf-8")


if __name__ == "__main__":
    write()
