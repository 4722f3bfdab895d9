"""HTML as plain values. The page turns them into Dash components, and a report into text."""

from collections.abc import Mapping
from html import escape
from typing import Any, NamedTuple

Attributes = Mapping[str, Any]  # by their names in HTML; a style is a mapping
_EMPTY = ("img", "input", "wbr")


class Element(NamedTuple):
    name: str
    children: tuple["Element | str", ...]
    attributes: Attributes


def tag(name: str, *children: Element | str | None, **attributes: Any) -> Element:
    """Make an element such as "span.tip", with that class. Children that are empty are left out."""
    name, _, look = name.partition(".")
    return Element(name, tuple(filter(None, children)), ({"class": look} if look else {}) | attributes)


def as_html(part: Element | str) -> str:
    """Every text stays text."""
    if isinstance(part, str):
        return escape(part, quote=False)
    start = part.name
    for key, value in part.attributes.items():
        text = ";".join(f"{a}:{b}" for a, b in value.items()) if key == "style" else str(value)
        start += f' {key}="{escape(text)}"'
    end = "" if part.name in _EMPTY else f"</{part.name}>"
    return f"<{start}>{''.join(map(as_html, part.children))}{end}"
