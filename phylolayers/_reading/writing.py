"""Trees as Newick and NEXUS text that reads back as the same trees."""

import re
from collections.abc import Sequence

from .._tree import Tree
from .draft import looks_rooted, number
from .labels import Ids, as_ids, split_label

# NEXUS ends a word at any of its punctuation marks, and takes a number for a taxon's place in a list.
_PLAIN = re.compile(r"(?!\d+$)[A-Za-z0-9_.|]+")


def to_newick(tree: Tree) -> str:
    """Return the tree as one line. It starts with [&R] or [&U] only where its shape would mislead."""
    flag = "" if tree.rooted == looks_rooted(tree.parent) else _flag(tree)
    return f"{flag}{_nested(tree)};\n"


def to_nexus(trees: Sequence[Tree]) -> str:
    """Return a NEXUS file with a TAXA block and a TREES block."""
    taxa = dict.fromkeys(taxon for tree in trees for taxon in tree.taxa)
    lines = ["#NEXUS", "", "BEGIN TAXA;", f"\tDIMENSIONS NTAX={len(taxa)};", "\tTAXLABELS"]
    lines += [f"\t\t{_quoted(taxon)}" for taxon in taxa]
    lines += ["\t;", "END;", "", "BEGIN TREES;"]
    for index, tree in enumerate(trees, 1):
        lines.append(f"\tTREE {_quoted(tree.name or f'tree{index}')} = {_flag(tree)}{_nested(tree)};")
    return "\n".join([*lines, "END;", ""])


def _flag(tree: Tree) -> str:
    return "[&R] " if tree.rooted else "[&U] "


def _quoted(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else "'" + name.replace("'", "''") + "'"


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _supports(tree: Tree) -> dict[int, str]:
    """Spell the forks' supports so that a reader takes them for these supports."""
    values = {node: value for node, value in enumerate(tree.support) if value is not None}
    texts = {node: _number(value) for node, value in values.items()}
    if as_ids(texts, tree.is_leaf.tolist()) >= Ids.LIKELY:
        return {node: f"{text}.0" for node, text in texts.items()}
    for node, value in values.items():
        # Of "83.2/53" a reader takes the last number, so another choice is written alone.
        text = tree.support_text[node] or ""
        if (
            tree.reading.endswith("last")
            and re.fullmatch(r"[\d./]+", text)
            and number(text.rpartition("/")[2]) == value
        ):
            texts[node] = text
    return texts


def _fork_label(support: str, name: str | None) -> str:
    # A name that would be read as a support, an annotation or a network's hybrid is left out.
    if not name or split_label(name)[1] != name or re.search(r"=|#(H|LGT|R)\d+$", name):
        return support
    return _quoted(f"{support}:{name}" if support else name)


def _nested(tree: Tree) -> str:
    supports = _supports(tree)

    def ending(node: int) -> str:
        taxon, length = tree.taxon[node], tree.length[node]
        label = (
            _fork_label(supports.get(node, ""), tree.clade_name[node]) if taxon is None else _quoted(taxon)
        )
        return label if length is None else f"{label}:{_number(length)}"

    parts = []
    for node, after in enumerate([*tree.parent[1:], -1]):
        if tree.taxon[node] is None:
            parts.append("(")
            continue
        parts.append(ending(node))
        fork = tree.parent[node]
        while fork != after:
            parts.append(")" + ending(fork))
            fork = tree.parent[fork]
        parts.append(",")
    return "".join(parts[:-1])
