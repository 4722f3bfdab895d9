"""Trees that are already in memory, as Biopython or ETE objects."""

import sys

from .trees import Reading, read_bytes


def from_object(obj: object, name: str) -> Reading | None:
    """Read a Biopython or ETE tree. Return None for anything else."""
    bio, ete = sys.modules.get("Bio.Phylo.BaseTree"), sys.modules.get("ete3")
    if bio and isinstance(obj, bio.Tree | bio.Clade):
        return read_bytes(format(obj, "newick").encode(), name)
    if ete and isinstance(obj, ete.TreeNode):
        return read_bytes(ete.TreeNode.write(obj, format=9).encode(), name)
    return None
