"""Reorder the shared rows without parting any clade, at random or for a ladder-like look.

Clades are intervals of rows. Those that overlap form a rigid group, which can only be mirrored, while
the blocks between two of its ends take any order. That is the PQ-tree of the clades.
"""

from collections.abc import Sequence

import numpy as np

from ..._solvers.arrays import inverse, roots
from ..._trees.tree import Ints
from ..untangle.shape import Shape, fresh
from .sharing import Sharing


def reordered(shapes: Sequence[Shape], sharing: Sharing, rng: np.random.Generator | None = None) -> Sharing:
    """Keep the pins in their order. Without `rng`, smaller clades go on top."""
    if sharing.rows < 2:
        return sharing
    blocks, taxa, lean = _blocks(shapes, sharing)
    pins = blocks.total(np.bincount(sharing.pins, minlength=sharing.rows))
    # A block with two pins cannot be mirrored, and pinned siblings keep their order.
    mirrored = (rng.random(len(lean)) < 0.5 if rng else lean < 0) & (pins < 2)
    along = np.where(mirrored[blocks.parent], -blocks.start, blocks.start)
    key = np.where(lean[blocks.parent] != 0, along, rng.random(len(taxa)) if rng else taxa)
    order, as_now = np.lexsort((key, blocks.parent)), blocks.parent.argsort(kind="stable")
    order[pins[order] > 0] = as_now[pins[as_now] > 0]
    return sharing.moved_to(blocks.places(inverse(order)))


def _blocks(shapes: Sequence[Shape], sharing: Sharing) -> tuple[Shape, Ints, Ints]:
    """Return the tree of blocks, the taxa in each, and its lean.

    The lean of a rigid block is odd, and negative if its clades lie towards the top. Others have none.
    """
    row = np.arange(sharing.rows)
    clades = [np.array([[0], [sharing.rows], [0]])]
    for shape, anchor in zip(shapes, sharing.anchors, strict=True):
        start, stop = shape.hulls(anchor)
        clades.append(np.stack([start, stop, shape.size])[:, (stop > 0) & (shape.size > 1)])
    start, stop, taxa = _distinct(clades)
    group = _overlap_groups(start, stop)
    rigid = np.bincount(group)[group] > 1

    # The distinct ends of each rigid group, in order. Pairs (group, end) are packed to sort them.
    end_count = len(row) + 1
    groups, ends = np.divmod(np.unique((group * end_count + [start, stop])[:, rigid]), end_count)
    is_first = fresh(groups)
    is_last = np.roll(is_first, -1)
    top, bottom, named = ends[is_first], ends[is_last], groups[is_first]
    # Twice the summed distance of a group's clades from its middle.
    lean = np.bincount(group, start + stop)[named].astype(np.int64) - np.bincount(group)[named] * (
        top + bottom
    )
    none = np.zeros_like
    start, stop, taxa, lean = _distinct(
        [
            np.stack([row, row + 1, none(row), none(row)]),  # single rows
            np.stack([start, stop, taxa, none(taxa)])[:, ~rigid],  # clades that overlap none
            np.stack([ends, np.roll(ends, -1), none(ends), none(ends)])[
                :, ~is_last
            ],  # between a group's ends
            np.stack([top, bottom, none(top), 2 * lean + 1]),  # whole groups; odd, so never 0
        ]
    )
    parent, depth = _nesting(start, stop)
    blocks = Shape(parent, depth, start, stop, np.flatnonzero(stop - start == 1), row)
    return blocks, np.maximum(taxa, blocks.size), lean


def _nesting(start: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Return the parent and the depth of nested intervals, given in preorder."""
    count = len(start)
    node = np.arange(count)
    depth = node - np.sort(stop).searchsorted(start, side="right")  # those begun before, less those ended
    # A parent is the last earlier node that is one level up. Pairs (depth, node) are packed to search for it.
    by_depth = np.sort(depth * count + node)
    parent = by_depth[by_depth.searchsorted((depth - 1) * count + node) - 1] % count
    parent[0] = -1
    return parent, depth


def _distinct(parts: Sequence[Ints]) -> Ints:
    """Join columns of (start, stop, taxa, ...), outer intervals first.

    Of equal intervals one is left, with the most taxa and the sums of the other values.
    """
    table = np.concatenate(parts, axis=1)
    by_start_then_longest = table[0] * (table[1].max() + 1) - table[1]
    table = table[:, by_start_then_longest.argsort()]
    begin = np.flatnonzero(fresh(table[0]) | fresh(table[1]))
    return np.concatenate([np.maximum.reduceat(table[:3], begin, 1), np.add.reduceat(table[3:], begin, 1)])


def _overlap_groups(start: Ints, stop: Ints) -> Ints:
    """Return each interval's group, by the index of its first member. Outer intervals come first."""
    closing = np.lexsort((-start, stop))
    leader = list(range(len(start)))
    still_open = [1] * len(start)
    stack: list[int] = []
    opened = 0
    for interval, begun in zip(closing.tolist(), start.searchsorted(stop[closing]).tolist(), strict=True):
        stack += range(opened, begun)
        opened = begun
        while stack[-1] > interval:  # that group began within this interval, and ends beyond it
            inner = stack.pop()
            leader[inner] = stack[-1]
            still_open[stack[-1]] += still_open[inner]
        still_open[stack[-1]] -= 1
        if not still_open[stack[-1]]:
            stack.pop()
    return roots(np.array(leader))
