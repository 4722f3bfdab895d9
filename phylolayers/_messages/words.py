"""Counts and lists as messages spell them."""

import re
from collections.abc import Iterable

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def counted(count: int, singular: str, plural: str = "") -> str:
    """Return "1 tree" or "1,200 trees"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def counted_taxa(count: int) -> str:
    """Return "1 taxon" or "12 taxa"."""
    return counted(count, "taxon", "taxa")


def percent(share: float) -> str:
    """Return "18%". Only none is 0%, and only all is 100%."""
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def listed(items: Iterable[object], most: int = 6) -> str:
    """Return "a, b and c", or "a, b and 7 more" past `most` items."""
    words = [str(item) for item in items]
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def printable(text: str) -> str:
    """Replace control characters, which no font has, and which upset a terminal or an SVG file."""
    return _UNPRINTABLE.sub(" ", text)
