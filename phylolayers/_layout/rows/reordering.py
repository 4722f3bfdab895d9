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
    above = np.append(-1, blocks.parent[1:])  # the root is no sibling of its children
    order, as_now = np.lexsort((key, above)), above.argsort(kind="stable")
    order[pins[order] > 0] = as_now[pins[as_now] > 0]
    return sharing.moved_to(blocks.places(inverse(order)))


def _blocks(shapes: Sequence[Shape], sharing: Sharing) -> tuple[Shape, Ints, Ints]:
    """Return the tree of blocks, the taxa in each, and its lean.

    The lean of a rigid block is odd, and negative if its clades lie towards the top. Others have none.
    """
    start, stop, taxa = _clades(shapes, sharing)
    group = _overlap_groups(start, stop)
    rigid = np.bincount(group)[group] > 1

    # The distinct ends of each rigid group, in order. Pairs (group, end) are packed to sort them.
    end_count = sharing.rows + 1
    groups, ends = np.divmod(np.unique((group * end_count + [start, stop])[:, rigid]), end_count)
    is_first = fresh(groups)
    is_last = np.roll(is_first, -1)
    top, bottom, named = ends[is_first], ends[is_last], groups[is_first]
    # Twice the summed distance of a group's clades from its middle.
    offset = np.bincount(group, start + stop)[named] - np.bincount(group)[named] * (top + bottom)

    # The blocks: clades that overlap none, the stretches between a group's ends, and whole groups.
    starts = np.concatenate([start[~rigid], ends[~is_last], top])
    stops = np.concatenate([stop[~rigid], ends[~is_first], bottom])
    blocks = Shape((starts, stops), np.arange(sharing.rows))
    inside, lean = np.zeros((2, len(blocks.size)), dtype=np.int64)
    inside[blocks.node(start[~rigid], stop[~rigid])] = taxa[~rigid]
    lean[blocks.node(top, bottom)] = 2 * offset + 1
    return blocks, np.maximum(inside, blocks.size), lean


def _clades(shapes: Sequence[Shape], sharing: Sharing) -> Ints:
    """Return the start, the stop and the most taxa of each interval of rows that is a clade, in preorder."""
    clades = [np.array([[0], [sharing.rows], [0]])]
    for shape, anchor in zip(shapes, sharing.anchors, strict=True):
        start, stop = shape.hulls(anchor)
        clades.append(np.stack([start, stop, shape.size])[:, (stop > 0) & (shape.size > 1)])
    table = np.concatenate(clades, axis=1)
    by_start_then_longest = table[0] * (sharing.rows + 1) - table[1]
    table = table[:, by_start_then_longest.argsort()]
    return np.maximum.reduceat(table, np.flatnonzero(fresh(table[0]) | fresh(table[1])), axis=1)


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
