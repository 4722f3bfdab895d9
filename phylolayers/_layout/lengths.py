"""Places along the x axis from branch lengths, and layers from those."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._messages.notes import Note, Remedy
from .._messages.words import counted
from .._trees.tree import Floats, Ints, Tree
from .layers import joint_heights

STEPS = 80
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
    depths = [_from_root(tree) for tree in trees]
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


def _from_root(tree: Tree) -> Floats:
    depth = [0.0] * len(tree.parent)
    for node in range(1, len(depth)):
        depth[node] = depth[tree.parent[node]] + max(tree.length[node] or 0.0, 0.0)
    return np.array(depth)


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
    trees: Sequence[Tree], depths: Sequence[Floats], axis: Axis
) -> tuple[list[Ints], Floats, list[Floats]]:
    """Round depths to steps. Returns each node's layer, each layer's x, and the x at which each tip ends.

    A node in the same step as its parent takes a further layer within that step.
    """
    width = axis.depth / STEPS
    slots = []
    for tree, depth in zip(trees, depths, strict=True):
        step = np.rint(depth / width).astype(np.int64).tolist()
        within = [0] * len(step)
        for node in range(1, len(step)):
            if step[node] == step[tree.parent[node]]:
                within[node] = within[tree.parent[node]] + 1
        slots.append(np.array([step, within]).T)
    used, slot_of = np.unique(np.concatenate(slots), axis=0, return_inverse=True)
    crowd = np.bincount(used[:, 0])[used[:, 0]]
    places = (used[:, 0] + (used[:, 1] + 0.5) / crowd - 0.5) * width
    layers, tips = [], []
    bounds = np.cumsum([len(tree.parent) for tree in trees])[:-1]
    for tree, slot in zip(trees, np.split(slot_of.ravel(), bounds), strict=True):
        layers.append(np.where(tree.is_leaf, 0, len(used) - slot))
        tips.append(places[slot[tree.is_leaf]])
    return layers, np.array([axis.depth + width, *places[::-1], -3 * width]), tips
