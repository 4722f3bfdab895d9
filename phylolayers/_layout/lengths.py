"""Places along the x axis from branch lengths, and layers from those."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._messages.notes import Note, Remedy
from .._messages.words import counted
from .._trees.comparison import Comparison
from .._trees.tree import Floats, Ints, Tree
from .dates import drawn_dates
from .layers import joint_heights

_STEM = 0.04  # before the oldest root, as a share of the axis
_FEWEST_STEPS, _STEPS_BY_FORKS = 40, 40_000  # forks share a layer only within a step of the axis
_UNEVEN = 4  # a tree that is more times as deep as another is probably in other units
_LEVEL_TIPS = 1e-3  # tips that differ by less than this share of the depth are contemporary


@dataclass(frozen=True)
class Axis:
    """The scale of x. With `ages`, it counts back from the tips at x = `depth`."""

    title: str
    depth: float
    ages: bool


def node_depths(trees: Sequence[Tree], scale: bool | None) -> tuple[list[Floats], Axis | None, list[str]]:
    """Return each node's x, the axis and notes. There is no axis where no tree has lengths.

    Unless `scale` says otherwise, trees whose depths suggest different units are given the same depth.
    """
    depths = [tree.depths([max(own or 0, 0) for own in tree.length]) for tree in trees]
    measured = [depth.max() > 0 for depth in depths]
    if not any(measured):
        return depths, None, ["No tree has branch lengths, so forks are placed by their clades."]
    own = [float(depth.max()) for depth in depths if depth.max() > 0]
    notes: list[str] = []
    if max(own) > _UNEVEN * min(own):
        notes += _uneven(min(own), max(own), scale)
        scale = scale is not False
    if scale:
        depths = [depth / (depth.max() or 1) for depth in depths]
    deepest = max(float(depth.max()) for depth in depths)
    ages = all(
        np.ptp(depth[tree.is_leaf]) <= _LEVEL_TIPS * depth.max()
        for tree, depth in zip(trees, depths, strict=True)
    )
    for index, tree in enumerate(trees):
        if measured[index]:
            notes += _odd_lengths(tree)
            if ages:
                depths[index] += deepest - depths[index].max()
        else:
            height = joint_heights([tree])[0]
            depths[index] = deepest * (1 - height / max(height[0], 1))
            notes.append(f"{tree.name} has no branch lengths: its forks are evenly spaced, not to scale.")
    title = "Distance from the tips" if ages else "Distance from the root"
    if scale:
        title += ", as a share of each tree's depth"
    return depths, Axis(title, deepest, ages), notes


def drawn_depths(
    comparison: Comparison, numbers: Sequence[int], trees: Sequence[Tree], scale: bool | None
) -> tuple[list[Floats], Axis | None, list[str]]:
    """Like `node_depths`, but dated trees meet at their tips, and are scaled alike only by request."""
    dates = drawn_dates(comparison, numbers, trees)
    roots = [float(own.end[0]) for own in dates]
    if not dates or min(roots) <= 0:
        return node_depths(trees, scale)
    notes: list[str] = [note for tree in trees for note in _odd_lengths(tree)]
    if max(roots) > _UNEVEN * min(roots):
        notes += _uneven(min(roots), max(roots), bool(scale))
    oldest = 1.0 if scale else max(roots)
    depths = []
    for tree, own, root in zip(trees, dates, roots, strict=True):
        ages = (own.end / (root if scale else 1)).tolist()
        for node in range(1, len(ages)):  # a summary may make a clade older than its parent
            ages[node] = min(ages[node], ages[tree.parent[node]])
        depths.append(oldest - np.array(ages))
    return depths, Axis("Age, as a share of each tree's own" if scale else "Age", oldest, True), notes


def _uneven(least: float, most: float, scale: bool | None) -> list[Note]:
    if scale:
        return []
    cause = f"The trees differ greatly in depth, from {least:.3g} to {most:.3g}"
    if scale is None:
        remedy = Remedy("Draw them on one scale", {"scale_depths": False})
        return [
            Note(f"{cause}, as if in different units, so they were scaled alike.", "scaled-depths", [remedy])
        ]
    return [Note(f"{cause}.", "uneven-depths", [Remedy("Scale them alike", {"scale_depths": True})])]


def _odd_lengths(tree: Tree) -> list[str]:
    kinds = {
        "no length": sum(length is None for length in tree.length[1:]),
        "a negative length": sum(length is not None and length < 0 for length in tree.length[1:]),
    }
    return [
        f"{tree.name} has {counted(count, 'branch', 'branches')} with {kind}, drawn with length zero."
        for kind, count in kinds.items()
        if count
    ]


def length_layers(
    trees: Sequence[Tree], leaf_rows: Sequence[Ints], depths: Sequence[Floats], axis: Axis
) -> tuple[list[Ints], Floats]:
    """Return each node's layer, and each layer's x.

    Forks whose rows overlap get layers in the order of their depths. Other forks cannot meet, so those of
    nearly one depth share a layer, which keeps large drawings small.
    """
    forks = [np.flatnonzero(~tree.is_leaf) for tree in trees]
    tables = [
        np.column_stack([rows[tree.spans[0][own]], rows[tree.spans[1][own] - 1] + 1])
        for tree, rows, own in zip(trees, leaf_rows, forks, strict=True)
    ]
    spans = np.concatenate(tables)
    depth = np.concatenate([depth[own] for depth, own in zip(depths, forks, strict=True)])
    steps = max(_FEWEST_STEPS, _STEPS_BY_FORKS // max(len(depth), 1))
    step = np.rint(depth / axis.depth * steps).astype(np.int64)
    layer, reached = np.zeros(len(depth), dtype=np.int64), np.zeros(spans.max(initial=0), dtype=np.int64)
    floor, last_step = 0, -1
    # Among forks of one depth, a child comes before its parent, and twins one after the other.
    for fork in np.lexsort(
        (-np.arange(len(depth)), np.diff(spans).ravel(), -(depth / axis.depth).round(12))
    ).tolist():
        if step[fork] != last_step:
            floor, last_step = int(reached.max()), step[fork]
        rows = reached[spans[fork, 0] : spans[fork, 1]]
        rows[:] = layer[fork] = max(floor, int(rows.max())) + 1
    means = np.bincount(layer, depth)[1:] / np.bincount(layer)[1:]
    falling = np.minimum.accumulate(np.array([axis.depth, *means, -axis.depth * _STEM]))
    layers = [np.zeros(len(tree.parent), dtype=np.int64) for tree in trees]
    for own, nodes, part in zip(layers, forks, np.split(layer, np.cumsum([*map(len, forks)])), strict=False):
        own[nodes] = part
    return layers, falling - 1e-12 * axis.depth * np.arange(len(falling))
