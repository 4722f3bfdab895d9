"""iTOL's annotation files as tables of traits."""

import re
from collections.abc import Callable, Sequence

from .._messages.notes import InputError
from .._messages.words import listed
from .._trees.tree import Tree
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
_MOST_TREES = 12  # in which a clade is looked for
_RGB = re.compile(r"rgba?\(\s*+(\d{1,3})\s*+,\s*+(\d{1,3})\s*+,\s*+(\d{1,3})[^()]{0,20}\)")


def is_itol(text: str) -> bool:
    return bool(_KIND.match(text)) and "DATA" in re.findall(r'(?m)^"?(\w++)"?[ \t,;]*+$', text)


def itol_table(
    text: str, file: str, trees: Sequence[Tree], find: Callable[[str], str | None]
) -> tuple[tuple[tuple[str, ...], ...], list[str]]:
    """Return a header and a line for each taxon, and notes. A line for a clade holds for all its taxa."""
    header, *lines = _lines(text, file)
    if not lines:
        raise InputError(f"{file} has no lines after DATA. Add one for each taxon.")
    clades = [(_clade(line[0], trees, find), line) for line in lines]
    by_taxon: dict[str, tuple[str, ...]] = {}
    for (_, taxa), line in sorted(clades, key=lambda own: -len(own[0][1])):  # the smaller lies on top
        by_taxon |= {taxon: (taxon, *line[1:]) for taxon in taxa}
    used = dict.fromkeys(f"“{tree}”" for (tree, _), _ in clades if tree is not None)
    notes = [f"{file}: took its clades as they are in the tree {listed(used)}."] if used else []
    return (header, *by_taxon.values()), notes


def _clade(
    name: str, trees: Sequence[Tree], find: Callable[[str], str | None]
) -> tuple[str | None, Sequence[str]]:
    """Return the first tree with a fork of this name, or with both taxa of `A|B`, and that fork's taxa."""
    if not name or find(name):
        return None, [name]
    halves = ((find(name[: bar.start()]), find(name[bar.end() :])) for bar in re.finditer(r"\|", name[:1000]))
    ends = next((set(own) for own in halves if all(own)), None)
    for tree in trees[:_MOST_TREES]:
        if name in tree.clade_name:
            return tree.name, tree.clade(tree.clade_name.index(name))
        leaves = [leaf for taxon, leaf in tree.leaf_of.items() if find(taxon) in ends] if ends else []
        if ends and len(leaves) >= len(ends):
            return tree.name, tree.clade(tree.meeting(leaves))
    return None, [name]


def _lines(text: str, file: str) -> list[tuple[str, ...]]:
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
        if not data:
            raise InputError(
                f"{file} styles only labels and branches, and has no coloured range to make a strip of. "
                "Give ranges, or a colour strip."
            )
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
