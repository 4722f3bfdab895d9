"""Which numbers are a tree's supports, their scale, and the branches that are too weak to keep."""

from .._tree import Tree


def full_support(tree: Tree) -> float:
    """Return the top of the tree's scale: 1, 100 or, for counts of replicates, a higher power of ten."""
    largest = max((value for value in tree.support if value is not None), default=0)
    scale = 1
    while largest > scale * 1.001:  # posteriors can be rounded to just above 1
        scale = max(100, scale * 10)
    return scale
