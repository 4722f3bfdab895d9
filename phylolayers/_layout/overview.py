"""Trees cut down to a given number of layers: the roots, the taxa and some levels of clades between."""

from collections.abc import Sequence

import numpy as np

from .._clades.clades import clade_keys
from .._clades.surgery import contracted
from .._trees.tree import Ints, Tree
from .layers import joint_heights


def cut(trees: Sequence[Tree], layers: int) -> tuple[list[Tree], dict[int, int]]:
    """Keep the largest clades below each of `layers - 2` heights, the same heights in every tree.

    Returns the contracted trees, and the layer of each kept clade by its key. Roots are left out of that.
    """
    heights = joint_heights(trees)
    cuts = _cut_heights(trees, heights, layers - 2)
    layer_of: dict[int, int] = {}
    simpler = []
    for tree, height in zip(trees, heights, strict=True):
        level = np.searchsorted(cuts, height)
        level[0] = len(cuts)
        keep = (level < level[list(tree.parent)]) & ~tree.is_leaf
        keys = clade_keys(tree)
        layer_of.update({keys[node]: int(level[node]) + 1 for node in np.flatnonzero(keep[1:]) + 1})
        keep[0] = True
        simpler.append(contracted(tree, (keep | tree.is_leaf).tolist()))
    return simpler, layer_of


def cut_method(layers: int) -> str:
    return (
        f"The trees were simplified to at most {layers} layers: only the largest clades below the same "
        "heights were kept in each, and the other forks contracted."
    )


def _cut_heights(trees: Sequence[Tree], heights: Sequence[Ints], count: int) -> Ints:
    """Choose heights at which the number of groups shrinks by equal factors from the taxa to the root."""
    top = max(int(height[0]) for height in heights)
    if count >= top - 1:
        return np.arange(1, top)
    joined = np.zeros(top + 1)
    for tree, height in zip(trees, heights, strict=True):
        np.add.at(joined, height, np.maximum(np.bincount(tree.parent[1:], minlength=len(height)) - 1, 0))
    taxa = float(np.mean([len(tree.taxa) for tree in trees]))
    groups = np.log(taxa - np.cumsum(joined) / len(trees))
    cuts = [0]
    for level in range(1, count + 1):
        free = np.arange(cuts[-1] + 1, top - (count - level))
        # One more step than there are cuts would leave too few groups to tell the trees apart.
        wanted = np.log(taxa) * (1 - level / (count + 1.5))
        cuts.append(int(free[np.argmin(np.abs(groups[free] - wanted))]))
    return np.array(cuts[1:], dtype=np.int64)
