"""Places along the x axis from branch lengths, and layers from those."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._notes import Note, Remedy
from .._tree import Floats, Ints, Tree
from .._words import counted
from .layers import joint_heights

STEPS = 80
_LEVEL_TIPS = 1e-3  # tips that differ by less than this share of the depth are contemporary


@dataclass(frozen=True)
class Axis:
    """The scale of x. With `ages`, it counts back from the tips at x = `depth`."""

    title: str
    depth: float
    ages: bool


def node_depths(trees: Sequence[Tree], scale: bool) -> tuple[list[Floats], Axis | None, list[str]]:
    """Return each node's x, the axis and notes. There is no axis where no tree has lengths."""
    depths = [_from_root(tree) for tree in trees]
    measured = [depth.max() > 0 for depth in depths]
    if not any(measured):
        return depths, None, ["No tree has branch lengths, so forks are placed by their clades."]
    if scale:
        depths = [depth / (depth.max() or 1) for depth in depths]
    reach = [float(depth.max()) for depth in depths if depth.max() > 0]
    deepest = max(reach)
    ages = all(
        np.ptp(depth[tree.is_leaf]) <= _LEVEL_TIPS * depth.max()
        for tree, depth in zip(trees, depths, strict=True)
    )
    notes = []
    for index, tree in enumerate(trees):
        if measured[index]:
            notes += _odd_lengths(tree)
            depths[index] += (deepest - depths[index].max()) * ages
        else:
            height = joint_heights([tree])[0]
            depths[index] = deepest * (1 - height / max(height[0], 1))
            notes.append(f"{tree.name} has no branch lengths: its forks are evenly spaced, not to scale.")
    if deepest > 4 * min(reach):
        alike = Remedy("Scale them alike", {"scale_depths": True})
        notes.append(Note("The trees differ greatly in depth.", "uneven-depths", [alike]))
    title = "Distance from the tips" if ages else "Distance from the root"
    return depths, Axis(title + ", as a share of each tree's depth" * scale, deepest, ages), notes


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
