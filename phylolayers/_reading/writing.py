"""Trees as Newick and NEXUS text that reads back as the same trees."""

import re
from collections.abc import Mapping, Sequence

from .._trees.tree import Tree
from .draft import looks_rooted
from .labels import Ids, Labels, as_ids, column, split_label
from .supports import find_supports

# NEXUS ends a word at any of its punctuation marks, and takes a number for a taxon's place in a list.
_PLAIN = re.compile(r"(?!\d+$)[A-Za-z0-9_.|]+")


def to_newick(tree: Tree, labels: Mapping[int, str] | None = None) -> str:
    """Return the tree as one line. It starts with [&R] or [&U] only where its shape would mislead.

    Any `labels` are written as they are, in place of the forks' supports and names.
    """
    # Lengths on the inner branches alone are the mark of ASTRAL, whose roots a reader sets aside.
    measured = {
        taxon is None
        for taxon, length in zip(tree.taxon[1:], tree.length[1:], strict=True)
        if length is not None
    }
    plain = tree.rooted == looks_rooted(tree.above) and not (tree.rooted and measured == {True})
    flag = "" if plain else _flag(tree)
    return f"{flag}{_nested(tree, labels)};\n"


def to_newick_lines(trees: Sequence[Tree]) -> str:
    return "".join(to_newick(tree).rstrip() + "\n" for tree in trees)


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
    if not any(tree.support_text):
        return texts
    # Labels such as "83.2/53" are written whole only if a reader then takes the same numbers from them.
    whole = {
        node: own if re.fullmatch(r"[\d./]+", own := tree.support_text[node] or "") else text
        for node, text in texts.items()
    }
    (again,) = find_supports([Labels({"label": column(whole, len(tree.parent))}, {"label": Ids.NO})], "")
    return whole if again.readings.get(again.chosen) == tree.support else texts


def _fork_label(support: str, name: str | None) -> str:
    # A name that would be read as a support, an annotation or a network's hybrid is left out.
    if not name or split_label(name)[1] != name or re.search(r"=|#(H|LGT|R)\d+$", name):
        return support
    return _quoted(f"{support}:{name}" if support else name)


def _nested(tree: Tree, labels: Mapping[int, str] | None = None) -> str:
    supports = _supports(tree)

    def ending(node: int) -> str:
        taxon, length = tree.taxon[node], tree.length[node]
        label = (
            _fork_label(supports.get(node, ""), tree.clade_name[node]) if taxon is None else _quoted(taxon)
        )
        if labels is not None and taxon is None:
            label = labels.get(node, "")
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
