"""Rows and layers: all of an overlay that the root order does not change."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._clades.clades import clade_keys
from .._messages.notes import InputError, Remedy
from .._options import Options
from .._solvers.budget import UNLIMITED, Budget
from .._system import limits
from .._trees.comparison import Comparison
from .._trees.tree import Floats, Ints, Tree
from .arrangement import arrangement
from .layered import LayeredTree
from .layers import joint_heights
from .lengths import Axis, drawn_depths, length_layers
from .matching import match_keys
from .overview import cut, cut_method
from .reserve import for_rows


@dataclass(frozen=True, eq=False)
class Plan:
    trees: tuple[LayeredTree, ...]  # in the comparison's order
    rows: tuple[str, ...]
    keys: Sequence[Ints]  # of `match_keys`
    x: Floats | None  # given where lengths place the layers
    axis: Axis | None
    depths: Sequence[Floats]  # each node's place on the axis, where there is one
    notes: tuple[str, ...]
    methods: tuple[str, ...]
    cut_short: bool

    @property
    def vertices(self) -> int:
        return sum(int(tree.first[-1]) for tree in self.trees)

    @property
    def size(self) -> int:
        """The memory that it takes, in nodes of a tree."""
        return self.vertices // 2


def plan(
    comparison: Comparison,
    options: Options,
    budget: Budget = UNLIMITED,
) -> Plan:
    """Rotate the trees onto common rows and give every fork a layer."""
    trees: Sequence[Tree] = comparison.folded
    methods = []
    if isinstance(options.layers, int):
        trees, cut_layers = cut(trees, options.layers)
        methods.append(cut_method(options.layers))
    # The trees' own heights give a lower bound, which spares a hopeless drawing the search for rows.
    least = sum(map(_least_vertices, trees))
    _check_size(least, options)
    # Joint layers about double it.
    rows, notes = arrangement(comparison, trees, options, for_rows(budget, trees, 2 * least))
    trees = [tree.rotated(row_of.__getitem__) for tree, row_of in zip(trees, rows.row_of, strict=True)]
    leaf_rows = [np.array(sorted(row_of.values())) for row_of in rows.row_of]
    keys = match_keys(trees, leaf_rows)

    x, axis = None, None
    depths: Sequence[Floats] = ()
    if options.layers == "lengths":
        depths, axis, length_notes = drawn_depths(comparison, comparison.numbers, trees, options.scale_depths)
        notes += length_notes
    if axis:
        layers, x = length_layers(trees, leaf_rows, depths, axis)
        count = len(x)
        methods.append(
            "Forks were layered by their depths, and stand at them, but for a line's width or two where they "
            "would cover each other."
        )
    elif isinstance(options.layers, int):
        count = min(options.layers, max(cut_layers.values(), default=1) + 2)
        layers = [np.array([cut_layers.get(key, 0) for key in clade_keys(tree)]) for tree in trees]
        for tree, layer in zip(trees, layers, strict=True):
            layer[0] = 0 if tree.is_leaf[0] else count - 1
    else:
        layers = joint_heights(trees, keys)
        count = max(int(layer[0]) for layer in layers) + 2
    layered = tuple(
        LayeredTree(tree, layer, count, own_rows)
        for tree, layer, own_rows in zip(trees, layers, leaf_rows, strict=True)
    )
    planned = Plan(
        layered, rows.taxa, keys, x, axis, depths, (*notes, *methods), tuple(methods), rows.cut_short
    )
    _check_size(planned.vertices, options)
    return planned


def _least_vertices(tree: Tree) -> int:
    parent, height = tree.parent, [0] * len(tree.parent)
    for node in range(len(parent) - 1, 0, -1):
        height[parent[node]] = max(height[parent[node]], height[node] + 1)
    return sum(height[above] for above in parent[1:]) - sum(height[1:])


def _check_size(vertices: int, options: Options) -> None:
    """Refuse a drawing that is too large, with the ways to a smaller one that are not yet in use."""
    if vertices <= limits.LAYERED_VERTICES:
        return
    remedies = []
    if options.fit != "page":
        remedies.append(Remedy("Fit the trees to a page", {"fit": "page"}))
    if not (options.fold or options.fit or options.group_by):
        remedies.append(Remedy("Fold what agrees", {"fold": True}))
    if not isinstance(options.layers, int):
        remedies.append(Remedy("Draw an overview", {"layers": 20}))
    raise InputError(
        f"These trees are so deep that their layered drawing has at least {vertices:,} vertices, past "
        f"the limit of {limits.LAYERED_VERTICES:,}.",
        "limit",
        remedies,
    )
