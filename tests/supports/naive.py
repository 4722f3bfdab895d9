"""The verdict of a tree on a split, by its definition."""

from ..trees import clades


def verdict(tree, side, within=None):
    """Return the state, and the support as the tree has it."""
    taxa = {taxon for taxon in tree.taxa if within is None or taxon in within}
    near, far = taxa & set(side), taxa - set(side)
    if min(len(near), len(far)) < 2:
        return "absent", None
    own = [(clade & taxa, support) for clade, support in zip(clades(tree), tree.support, strict=True)]
    same = [support for clade, support in own if clade in (near, far)]
    against = [support for c, support in own if c & near and c & far and near - c and far - c]
    state = "has" if same else "contradicts" if against else "unresolved"
    return state, max((support for support in same or against if support is not None), default=None)
