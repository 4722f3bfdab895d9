"""Counts and lists as messages spell them."""

from collections.abc import Iterable


def counted(count: int, singular: str, plural: str = "") -> str:
    """Return "1 tree" or "1,200 trees"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def counted_taxa(count: int) -> str:
    """Return "1 taxon" or "12 taxa"."""
    return counted(count, "taxon", "taxa")


def listed(items: Iterable[object], most: int = 6) -> str:
    """Return "a, b and c", or "a, b and 7 more" past `most` items."""
    words = [str(item) for item in items]
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
