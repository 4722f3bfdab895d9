"""A tree with values at its forks, as NEXUS for FigTree, iTOL and ggtree."""

import re
from collections.abc import Callable, Mapping

from .._messages.words import printable
from .._trees.tree import Tree

_ODD = re.compile(r"[^A-Za-z0-9_.|]|^\d+$")  # a name that NEXUS needs in quotes


def with_comments(tree: Tree, values_at: Callable[[int], Mapping[str, object]]) -> bytes:
    """Return the tree, with the values as BEAST's comments on the fork below each branch.

    The taxa are in a table, since readers differ on quotes inside a tree.
    Every branch has a length, since ggtree's reader finds the nodes by their colons.
    """
    index = {taxon: at for at, taxon in enumerate(tree.taxa, 1)}
    words = [
        "'" + printable(taxon).replace("'", "''") + "'" if _ODD.search(taxon) else taxon for taxon in index
    ]

    def ending(node: int) -> str:
        length, values = tree.length[node], values_at(node)
        comment = ",".join(f"{key}={value}" for key, value in values.items())
        return (f"[&{comment}]" if comment else "") + (
            f":{1 if length is None else length!r}" if node else ""
        )

    parts = []
    for node, (taxon, after) in enumerate(zip(tree.taxon, [*tree.parent[1:], -1], strict=True)):
        if taxon is None:
            parts.append("(")
            continue
        parts.append(f"{index[taxon]}{ending(node)}")
        fork = tree.parent[node]
        while fork != after:
            parts.append(f"){ending(fork)}")
            fork = tree.parent[fork]
        parts.append(",")
    lines = [
        "#NEXUS",
        "[Branches that had no length are given the length 1.]" if None in tree.length[1:] else "",
        *("Begin taxa;", f"\tDimensions ntax={len(index)};", "\tTaxlabels"),
        *(f"\t\t{word}" for word in words),
        *("\t\t;", "End;", "Begin trees;", "\tTranslate"),
        ",\n".join(f"\t\t{at} {word}" for at, word in enumerate(words, 1)),
        "\t\t;",
        f"tree reference = [&{'R' if tree.rooted else 'U'}] {''.join(parts[:-1])};",
        "End;",
    ]
    return "".join(f"{line}\n" for line in lines).encode()
