"""iTOL's annotation files as tables of traits."""

import re

from .._messages.notes import InputError
from .tokens import unquoted

_KIND = re.compile(
    r"\s*+(?:#.*+\s*+){0,200}+\"?(DATASET_[A-Z_]++|LABELS|TREE_COLORS)\"?[ \t,;]*+$", re.MULTILINE
)
_SEPARATORS = {"TAB": "\t", "COMMA": ",", "SPACE": " "}
_WITH_VALUES = (
    "DATASET_GRADIENT",
    "DATASET_SIMPLEBAR",
    "DATASET_HEATMAP",
    "DATASET_BINARY",
    "DATASET_MULTIBAR",
)
_RGB = re.compile(r"rgba?\(\s*+(\d{1,3})\s*+,\s*+(\d{1,3})\s*+,\s*+(\d{1,3})[^()]{0,20}\)")


def is_itol(text: str) -> bool:
    return bool(_KIND.match(text)) and "DATA" in re.findall(r'(?m)^"?(\w++)"?[ \t,;]*+$', text)


def itol_table(text: str, file: str) -> list[tuple[str, ...]]:
    """Return a header and lines. The colours of a column stand beside it, under its title and "__colour"."""
    kind = found[1] if (found := _KIND.match(text)) else ""
    declared = re.search(r"(?m)^SEPARATOR\W(TAB|COMMA|SPACE)", text)
    separator = _SEPARATORS[declared[1]] if declared else "\t"
    text = _RGB.sub(lambda rgb: "#" + "".join(f"{min(int(part), 255):02x}" for part in rgb.groups()), text)
    rows = [
        [unquoted(cell) for cell in line.strip().split(separator)]
        for line in text.split("\n")
        if line.strip(separator + " ") and not line.startswith("#")
    ]
    start = next((at for at, row in enumerate(rows) if row[0] == "DATA"), len(rows))
    settings = {row[0]: [cell for cell in row[1:] if cell] for row in rows[:start]}
    data = [[*row, "", "", ""] for row in rows[start + 1 :]]
    title = " ".join(settings.get("DATASET_LABEL", [])) or "group"
    if kind == "LABELS":
        return [("taxon", "display name"), *((row[0], row[1]) for row in data)]
    if kind in _WITH_VALUES:
        titles = settings.get("FIELD_LABELS") or [title]
        return [("taxon", *titles), *(tuple([*row, *[""] * len(titles)][: len(titles) + 1]) for row in data)]
    if kind == "TREE_COLORS":
        data = [[row[0], row[2], row[3]] for row in data if row[1] == "range"]
    elif kind != "DATASET_COLORSTRIP":
        raise InputError(
            f"{file} is an iTOL file of the kind {kind}, which has no strip. Give a colour strip."
        )
    legend = dict(
        zip(map(_hex, settings.get("LEGEND_COLORS", [])), settings.get("LEGEND_LABELS", []), strict=False)
    )
    lines = []
    for name, colour, *rest in data:
        label = " ".join(rest).strip() if separator == " " else rest[0]
        lines.append((name, label or legend.get(_hex(colour), ""), _hex(colour)))
    if not any(label for _, label, _ in lines):
        return [("taxon", title), *((name, colour) for name, _, colour in lines)]
    return [("taxon", title, f"{title}__colour"), *((name, label or c, c) for name, label, c in lines)]


def _hex(colour: str) -> str:
    if re.fullmatch("#[0-9a-fA-F]{3}", colour):
        colour = "#" + "".join(2 * digit for digit in colour[1:])
    return colour[:7].lower() if colour.startswith("#") else colour
