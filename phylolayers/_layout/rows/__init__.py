"""One column of rows in which every tree is planar, with as few extra rows as can be found.

A taxon is *moved* here if it needs an extra row. The files, in the order in which they work:

    shared_subtrees  contracts what all trees share
    supertree        finds a tree that displays all of them, and with it an order that needs no extra row
    search           runs where there is none: `start`, then `turn` (with `chain`) and `reordering` in a loop
    finish           gives rows to the leaves that share none

They hand on a `Sharing`. A tree is a `Shape`: arrays by node, in preorder. A leaf's *place* is its rank
in its own tree as rotated, its *anchor* the row that it shares, and a *pin* a row of the user's order.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._solvers.arrays import inverse
from ..._solvers.budget import UNLIMITED, Budget
from ..._trees.tree import Ints, Tree
from ..untangle.consecutive import common_order
from ..untangle.shape import Shape
from .finish import all_rows
from .search import search
from .shared_subtrees import contract
from .sharing import Cost, Sharing, Task
from .supertree import supertree

_NOTHING = Cost(0, 0, 0, 0)


@dataclass(frozen=True)
class Rows:
    taxa: tuple[str, ...]  # the label of each row, top to bottom; a taxon may have several
    row_of: tuple[Mapping[str, int], ...]  # for each tree, the row of each of its taxa
    displaced: tuple[str, ...]  # taxa that some tree could not keep in the user's order
    cut_short: bool


def arrange_rows(
    trees: Sequence[Tree], leaf_order: Sequence[str] = (), budget: Budget = UNLIMITED, diligence: float = 1
) -> Rows:
    """Rotate the trees for the fewest displaced taxa, then the fewest moved taxa, then the fewest rows.

    The trees have no fork with one child. Neither their order nor that of their forks has any effect.
    `diligence` is the share of the usual work that the search may do.
    """
    names = sorted({taxon for tree in trees for taxon in tree.taxa})
    number = {name: index for index, name in enumerate(names)}
    listed = np.array([number[name] for name in leaf_order], dtype=np.int64)
    given = [Shape.of(tree, number) for tree in trees]
    keys = [_key(shape) for shape in given]
    distinct = dict(sorted(zip(keys, given, strict=True), key=lambda item: item[0]))
    whole = Task(list(distinct.values()), np.ones(len(names), dtype=np.int64), listed, diligence)

    sharing = _shared(whole, budget)
    cut_short = sharing.cost(whole) > _NOTHING and budget.spent()
    row_of = {
        key: dict(zip([names[taxon] for taxon in shape.taxa.tolist()], rows.tolist(), strict=True))
        for (key, shape), rows in zip(distinct.items(), all_rows(whole.shapes, sharing), strict=True)
    }
    label = {row: name for rows in row_of.values() for name, row in rows.items()}
    return Rows(
        taxa=tuple(label[row] for row in range(len(label))),
        row_of=tuple(row_of[key] for key in keys),
        displaced=tuple(names[taxon] for taxon in listed[sharing.displaced(whole)]),
        cut_short=cut_short,
    )


def _key(shape: Shape) -> tuple[int, int, bytes, bytes]:
    """Equal for equal trees. The tree with the most taxa, then the most forks, sorts first."""
    parent, taxa = (column.astype(">i8").tobytes() for column in (shape.parent, shape.taxa))
    return -len(shape.taxa), -len(shape.parent), parent, taxa


def _shared(whole: Task, budget: Budget) -> Sharing:
    """Solve what is left of the trees once they are contracted."""
    shapes, members = contract(whole.shapes, whole.by_taxon(whole.listed, whole.listed) >= 0)
    anchors, pins = [np.full(len(shape.taxa), -1) for shape in whole.shapes], whole.listed
    if shapes:
        task = replace(whole, shapes=list(shapes.values()), weight=np.array(list(map(len, members))))
        rows, pins = _best(task, budget).expanded(task, members)
        for tree, by_taxon in zip(shapes, rows, strict=True):
            anchors[tree] = by_taxon[whole.shapes[tree].taxa]
    return Sharing.of(anchors, pins)


def _best(task: Task, budget: Budget) -> Sharing:
    """Try the two exact ways to a common order, then search."""
    taxa = len(np.unique(np.concatenate([shape.taxa for shape in task.shapes])))
    wish = task.by_taxon(task.listed, np.arange(len(task.listed)))
    found = []
    order = common_order(task.shapes, wish, budget)
    if order is not None and len(order) == taxa:
        found.append(Sharing.along(task, order))
        if found[0].cost(task) == _NOTHING:
            return found[0]
    if order is not None and (above := supertree(task.shapes, len(task.weight), budget)):
        found.append(Sharing.along(task, _following(replace(task, shapes=[above]), budget)))
        # Where that tree is one of the given ones, the others have nothing to add.
        is_given = any(len(s.parent) == len(above.parent) and len(s.taxa) == taxa for s in task.shapes)
        if is_given or found[-1].cost(task) == _NOTHING:
            return min(found, key=lambda sharing: sharing.cost(task))
    # Without a common order at least one taxon is moved, so the search may stop at one.
    floor = Cost(0, 1, 1, 1) if order is None else _NOTHING
    return min([*found, search(task, floor, budget)], key=lambda sharing: sharing.cost(task))


def _following(task: Task, budget: Budget) -> Ints:
    """Return the taxa of a single tree, rotated to keep the most of the user's order."""
    (shape,) = task.shapes
    if not len(task.listed):
        return shape.taxa
    return shape.taxa[inverse(shape.places(shape.mean(search(task, _NOTHING, budget).anchors[0])))]
