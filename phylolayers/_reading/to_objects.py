"""Trees as objects of Biopython and ete3."""

from collections.abc import Iterator
from typing import Any

from .._trees.tree import Tree
from .ete import ete3


def _nodes(tree: Tree) -> Iterator[tuple[str | None, float | None, float | None]]:
    names = [taxon or name for taxon, name in zip(tree.taxon, tree.clade_name, strict=True)]
    return zip(names, tree.length, tree.support, strict=True)


def to_biopython(tree: Tree) -> Any:
    """Return a `Bio.Phylo` tree. A fork's `confidence` is its support, and its name that of its clade."""
    from Bio.Phylo import Newick  # slow to load

    clades = [Newick.Clade(length, name, confidence=support) for name, length, support in _nodes(tree)]
    for clade, above in zip(clades[1:], tree.parent[1:], strict=True):
        clades[above].clades.append(clade)
    return Newick.Tree(clades[0], rooted=tree.rooted, name=tree.name)


def to_ete3(tree: Tree) -> Any:
    """Return an ete3 tree. Where a length or support is absent, ete3 has its default of 1.0."""
    new_node = ete3().TreeNode
    nodes = [new_node(name=name or "", dist=dist, support=support) for name, dist, support in _nodes(tree)]
    nodes[0].dist = tree.length[0] or 0.0
    for node, above in zip(nodes[1:], tree.parent[1:], strict=True):
        nodes[above].add_child(node)
    return nodes[0]
