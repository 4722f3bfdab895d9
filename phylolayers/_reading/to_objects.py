"""Trees as objects of Biopython and ete3."""

from typing import Any

from .._trees.tree import Tree
from .ete import ete3


def to_biopython(tree: Tree) -> Any:
    """Return a `Bio.Phylo` tree. A fork's `confidence` is its support, and its name that of its clade."""
    from Bio.Phylo import Newick  # slow to load

    clades = [
        Newick.Clade(length, taxon or name, confidence=support)
        for length, taxon, name, support in zip(
            tree.length, tree.taxon, tree.clade_name, tree.support, strict=True
        )
    ]
    for clade, above in zip(clades[1:], tree.parent[1:], strict=True):
        clades[above].clades.append(clade)
    return Newick.Tree(clades[0], rooted=tree.rooted, name=tree.name)


def to_ete3(tree: Tree) -> Any:
    """Return an ete3 tree. Where a length or support is absent, ete3 has its default of 1.0."""
    nodes = [
        ete3().TreeNode(name=taxon or name or "", dist=length, support=support)
        for length, taxon, name, support in zip(
            tree.length, tree.taxon, tree.clade_name, tree.support, strict=True
        )
    ]
    nodes[0].dist = tree.length[0] or 0.0
    for node, above in zip(nodes[1:], tree.parent[1:], strict=True):
        nodes[above].add_child(node)
    return nodes[0]
