"""Trees as Newick and NEXUS text that reads back as the same trees."""

import re
from collections import Counter
from collections.abc import Sequence

from .._tree import Tree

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
    for number, tree in enumerate(trees, 1):
        lines.append(f"\tTREE {_quoted(tree.name or f'tree{number}')} = {_flag(tree)}{_nested(tree)};")
    return "\n".join([*lines, "END;", ""])


def looks_rooted(parent: Sequence[int]) -> bool:
    """Say whether the first fork, past any stem of one-child nodes, has two children."""
    children = Counter(parent)
    node = 0
    while children[node] == 1:
        node += 1
    return children[node] == 2


def _flag(tree: Tree) -> str:
    return "[&R] " if tree.rooted else "[&U] "


def _quoted(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else "'" + name.replace("'", "''") + "'"


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _label(tree: Tree, node: int) -> str:
    taxon, support, name = tree.taxon[node], tree.support[node], tree.clade_name[node]
    if taxon is not None:
        return _quoted(taxon)
    if support is None:
        return _quoted(name) if name else ""
    if name:
        return _quoted(f"{_number(support)}:{name}")
    # Of "83.2/53" a reader takes the last number, so another choice is written alone.
    text = tree.support_text[node] or ""
    return text if re.fullmatch(rf"([\d.]+/)+{re.escape(_number(support))}", text) else _number(support)


def _nested(tree: Tree) -> str:
    def ending(node: int) -> str:
        length = tree.length[node]
        return _label(tree, node) + ("" if length is None else f":{_number(length)}")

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
