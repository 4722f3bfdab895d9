"""The conflict that the rows do not show: inside each of them, and with the taxa that are set aside."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from .._clades.pairs import Pair, running
from .._trees.tree import Bools
from .forest import ASIDE, ItemForest, ItemTree, TaxaRow
from .pieces import MIXED, RowPieces


def hidden(forest: ItemForest, rows: Sequence[TaxaRow]) -> tuple[Counter[TaxaRow], int]:
    """Count the incompatible clades inside each row, and those that go with the taxa that are set aside.

    A clade goes with them if without them it is compatible, or the same as another. Each counts once.
    """
    assignment = forest.assignment(rows)
    shown = assignment != ASIDE
    # Sums of random numbers, which wrap around, tell the same clade in different trees.
    key = np.random.default_rng(0).integers(2**63 - 1, size=forest.count)
    clades, row_of_shown_clade = set[int](), dict[int, int]()
    for tree in forest.trees:
        whole = clashing(tree, forest)
        still = whole if shown.all() else clashing(tree, forest, shown)
        clades.update(tree.totals(key)[whole].tolist())
        keys, numbers = tree.totals(key * shown)[still], RowPieces(tree, assignment).row_below[still]
        row_of_shown_clade.update(zip(keys.tolist(), numbers.tolist(), strict=True))
    inside = Counter(rows[number] for number in row_of_shown_clade.values() if number != MIXED)
    return inside, len(clades) - len(row_of_shown_clade)


def clashing(tree: ItemTree, forest: ItemForest, shown: Bools | bool = True) -> Bools:
    """Say for each node whether another of the trees contradicts it on the items shown."""
    clash = np.zeros(len(tree.start), dtype=np.bool_)
    for other in forest.trees:
        if other is not tree:
            common = (tree.place >= 0) & (other.place >= 0) & shown
            own, theirs = common[tree.items], common[other.items]
            position = running(theirs)[other.place[tree.items[own]]]
            clash |= Pair(tree.within(own), other.within(theirs), position).incompatible
    return clash
