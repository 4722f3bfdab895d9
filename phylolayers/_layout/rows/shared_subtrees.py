"""Contract what all the trees share, so that the search sees only their differences."""

from collections.abc import Sequence

import numpy as np

from ..._clades.editing import Shrinking
from ..._trees.tree import Bools
from ..untangle.shape import Shape


def contract(shapes: Sequence[Shape], listed: Bools) -> tuple[dict[int, Shape], list[list[int]]]:
    """Drop the taxa of one tree alone, and merge those that have the same parent in every tree.

    Neither can cost a row. Taxa `listed` in the user's order are left as they are. Returns the trees of which
    anything is left, by their index, and the members that each taxon stands for, in an order that suits all.
    """
    uses = np.bincount(np.concatenate([shape.taxa for shape in shapes]), minlength=len(listed))
    kept = (uses > 1) | listed
    pruned = {index: shape.only(kept) for index, shape in enumerate(shapes) if kept[shape.taxa].any()}
    trees = [Shrinking(shape, shape.taxa, len(kept)) for shape in pruned.values()]
    members = [[taxon] for taxon in range(len(listed))]
    with_parents: dict[tuple[int, ...], int] = {}
    for taxon in np.flatnonzero(kept & ~listed).tolist():
        while True:
            parents = tuple([tree.parent[taxon] for tree in trees])
            sibling = with_parents.pop(parents, None)
            if sibling is None:
                with_parents[parents] = taxon
                break
            if len(members[sibling]) > len(members[taxon]):
                taxon, sibling = sibling, taxon
            members[taxon] += members[sibling]
            members[sibling], kept[sibling] = [], False
            for tree in trees:
                tree.merge(taxon, sibling)
    return {index: shape.only(kept) for index, shape in pruned.items()}, members
