"""The ages of drawn trees, whose leaves may be folded groups."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._findings.ages import node_ages
from .._trees.comparison import Comparison
from .._trees.tree import Floats, Tree


class Dates(NamedTuple):
    """By node. A folded group has the age and the interval of its common ancestor."""

    age: Floats
    low: Floats
    high: Floats
    end: Floats  # the age at which its branch ends: for a folded group, that of its youngest tip


def drawn_dates(comparison: Comparison, numbers: Sequence[int], trees: Sequence[Tree]) -> list[Dates]:
    """Date trees as they are drawn, each by its own file. Returns nothing if they are not dated."""
    if not comparison.timeline:
        return []
    found = []
    for number, tree in zip(numbers, trees, strict=True):
        index = comparison.numbers.index(number)
        held = comparison.trees[index].leaf_of
        parent: list[int] = []
        taxon: list[str | None] = []
        at: list[int] = []  # where each node is, once each group is a polytomy of its taxa
        for above, label in zip(tree.parent, tree.taxon, strict=True):
            at.append(len(parent))
            parent.append(at[above] if above >= 0 else -1)
            fold = comparison.folds.get(label) if label else None
            members = [own for own in fold.taxa if own in held] if fold else []
            taxon.append(label if not members else members.pop() if len(members) == 1 else None)
            parent += [at[-1]] * len(members)
            taxon += members
        ages = node_ages(Tree.bare(parent, taxon), comparison.timeline, index)
        found.append(Dates(ages.age[at], ages.low[at], ages.high[at], np.minimum.reduceat(ages.age, at)))
    return found
