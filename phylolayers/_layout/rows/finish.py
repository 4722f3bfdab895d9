"""From shared rows to all rows: turn the trees for a ladder-like look, and fit the other leaves in."""

from collections.abc import Sequence

import numpy as np

from ..._solvers.arrays import inverse
from ..._trees.tree import Ints
from ..untangle.shape import Shape
from .reordering import reordered
from .sharing import Sharing


def all_rows(shapes: Sequence[Shape], sharing: Sharing) -> list[Ints]:
    """Return each tree's rows by leaf. Together they use every number from 0 up to the last."""
    sharing = reordered(shapes, sharing)
    spans = [
        _spanning(shape, anchor, sharing.rows) for shape, anchor in zip(shapes, sharing.anchors, strict=True)
    ]
    keys = []
    for tree, (shape, anchor) in enumerate(zip(shapes, sharing.anchors, strict=True)):
        places = _places(shape, anchor, spans[:tree] + spans[tree + 1 :])
        row, side, distance = _beside(shape, anchor, places, sharing.rows)
        own = anchor < 0
        keys.append(np.stack([places * own, tree * own, side * distance, side, row]))
    # Sorted by shared row, then side, then distance; leaves with equal keys are those that share a row.
    key = np.concatenate(keys, axis=1)
    order = np.lexsort(key)
    rows = np.diff(key[:, order], prepend=-2).any(axis=0).cumsum() - 1
    ends = np.cumsum([len(shape.taxa) for shape in shapes])
    return np.split(rows[inverse(order)], ends[:-1])


def _spanning(shape: Shape, anchor: Ints, rows: int) -> Ints:
    """Return, for the gap above each shared row and below the last, the shared rows of the fork across it."""
    places = shape.places(shape.mean(anchor))
    in_order = anchor[inverse(places)]
    at = np.flatnonzero(in_order >= 0)
    size = np.full(len(at) + 1, np.iinfo(np.int64).max)
    if len(at) > 1:
        size[1:-1] = np.maximum.reduceat(shape.total(anchor >= 0)[shape.gaps(places)][: at[-1]], at[:-1])
    return size[in_order[at].searchsorted(np.arange(rows + 1))]


def _places(shape: Shape, anchor: Ints, spans: Sequence[Ints]) -> Ints:
    """Put each clade with no shared row above or below its siblings, wherever fewer forks are in its way."""
    anchored = shape.mean(anchor)
    fork_size = shape.size[shape.parent]
    shared = shape.total(anchor >= 0)[shape.parent]
    top, bottom = (end[shape.parent] for end in shape.hulls(anchor))
    crossed = [sum((span[end] <= shared for span in spans), np.zeros_like(top)) for end in (top, bottom)]
    above = np.where(crossed[0] == crossed[1], 2 * shape.size <= fork_size, crossed[0] < crossed[1])
    above |= anchored[shape.parent] < 0
    beyond = len(shape.taxa) + bottom  # a key past that of every sibling with a shared row
    return shape.places(np.where(anchored >= 0, anchored, shape.size + np.where(above, -beyond - 1, beyond)))


def _beside(shape: Shape, anchor: Ints, places: Ints, rows: int) -> tuple[Ints, Ints, Ints]:
    """Return by leaf: the shared row that it is closer kin to, its side of it, and their clade's size.

    With closer kin nearer to the row, the branches of different trees nest, and a clade stays together.
    """
    in_order = anchor[inverse(places)]
    gaps = shape.size[shape.gaps(places)]
    row, distance = [], []
    for step in (1, -1):
        anchors = in_order[::step]
        seen = (anchors >= 0).cumsum()
        # An offset that rises at each shared row makes the running maximum start again there.
        scale = seen * (len(places) + 1)
        widest = np.maximum.accumulate(np.append(0, gaps[::step]) * (anchors < 0) + scale) - scale
        row.append(np.append(rows, anchors[anchors >= 0])[seen][::step])
        distance.append(np.where(seen > 0, widest, len(places) + 1)[::step])
    follows = distance[0] <= distance[1]
    side = np.where(follows, 1, -1) * (in_order < 0)
    return np.where(follows, *row)[places], side[places], np.minimum(*distance)[places]
