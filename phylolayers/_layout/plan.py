"""Rows and layers: all of an overlay that the root order does not change."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

import numpy as np

from .. import _limits
from .._compare.clades import clade_keys
from .._compare.comparison import Comparison
from .._errors import InputError
from .._options import Options
from .._solvers.budget import Budget
from .._solvers.problem import Graph
from .._tree import Floats, Ints, Tree
from .._words import listed
from .layered import LayeredTree
from .layers import joint_heights
from .lengths import STEPS, Axis, length_layers, node_depths
from .matching import match_keys
from .overview import cut, cut_method
from .rows import Rows, arrange_rows
from .wishes import flipped, rotations, wished_order


@dataclass(frozen=True, eq=False)
class Plan:
    trees: tuple[LayeredTree, ...]  # in the comparison's order
    rows: tuple[str, ...]
    keys: Sequence[Ints]  # of `match_keys`
    x: Floats | None  # given where lengths place the layers
    axis: Axis | None
    notes: tuple[str, ...]
    methods: tuple[str, ...]
    cut_short: bool

    @property
    def graphs(self) -> list[Graph]:
        return [tree.graph for tree in self.trees]

    @property
    def leaf_rows(self) -> list[Ints]:
        return [tree.leaf_rows for tree in self.trees]


def plan(comparison: Comparison, options: Options, budget: Budget | None = None) -> Plan:
    """Rotate the trees onto common rows and give every fork a layer."""
    trees: Sequence[Tree] = comparison.folded
    methods = []
    if isinstance(options.layers, int):
        trees, cut_layers = cut(trees, options.layers)
        methods.append(cut_method(options.layers))
    for tree in trees:
        # A tree's own heights are a lower bound, which spares a hopeless drawing the search for rows.
        if len(tree.taxa) ** 2 > _limits.LAYERED_VERTICES:
            height = joint_heights([tree])[0]
            _check_size(int((height[list(tree.parent[1:])] - height[1:]).sum()))
    order, notes = wished_order(comparison, options.leaf_order)
    rows = _rows(trees, order, rotations(comparison, options.rotate), budget or Budget())
    if order and rows.displaced:
        notes.append(f"The trees do not allow the leaf order for {listed(rows.displaced, 40)}.")
    trees = [tree.rotated(row_of.__getitem__) for tree, row_of in zip(trees, rows.row_of, strict=True)]
    leaf_rows = [np.array(sorted(row_of.values())) for row_of in rows.row_of]
    keys = match_keys(trees, leaf_rows)

    x, axis = None, None
    tips: Sequence[Floats | None] = [None] * len(trees)
    if options.layers == "lengths":
        depths, axis, length_notes = node_depths(trees, options.scale_depths)
        notes += length_notes
    if axis:
        layers, x, tips = length_layers(trees, depths, axis)
        count = len(x)
        methods.append(f"Distances were rounded to {STEPS} equal steps, which became the layers.")
    elif isinstance(options.layers, int):
        count = min(options.layers, max(cut_layers.values(), default=1) + 2)
        layers = [np.array([cut_layers.get(key, 0) for key in clade_keys(tree)]) for tree in trees]
        for tree, layer in zip(trees, layers, strict=True):
            layer[0] = 0 if tree.is_leaf[0] else count - 1
    else:
        layers = joint_heights(trees, keys)
        count = max(int(layer[0]) for layer in layers) + 2
    layered = tuple(
        LayeredTree(tree, layer, count, own_rows, own_tips)
        for tree, layer, own_rows, own_tips in zip(trees, layers, leaf_rows, tips, strict=True)
    )
    _check_size(sum(int(tree.first[-1]) for tree in layered))
    return Plan(layered, rows.taxa, keys, x, axis, (*notes, *methods), tuple(methods), rows.cut_short)


def _check_size(vertices: int) -> None:
    if vertices > _limits.LAYERED_VERTICES:
        raise InputError(
            f"These trees are so deep that their layered drawing has at least {vertices:,} vertices, past "
            f"the limit of {_limits.LAYERED_VERTICES:,}. Fold what agrees (--fold), or draw an overview "
            "(--layers 20)."
        )


def _rows(trees: Sequence[Tree], order: list[str], turns: list[tuple[int, str, str]], budget: Budget) -> Rows:
    """Arrange the rows, then turn the forks that the user rotated and let the other trees follow."""
    rows = arrange_rows(trees, order, budget)
    # Turns in one tree are made together, so that turning a fork twice brings the same rows back.
    for index, together in groupby(turns, key=itemgetter(0)):
        row_of = rows.row_of[index]
        turned = before = trees[index].rotated(row_of.__getitem__)
        for _, one, other in together:
            turned = flipped(turned, one, other)
        if turned.taxa != before.taxa:
            # A taxon that this tree lacks goes along with the one above it.
            followers: dict[str | None, list[str]] = defaultdict(list)
            leader = None
            for row, taxon in enumerate(rows.taxa):
                if taxon not in row_of:
                    followers[leader].append(taxon)
                elif row_of[taxon] == row:
                    leader = taxon
            wish = followers[None] + [name for taxon in turned.taxa for name in (taxon, *followers[taxon])]
            rows = arrange_rows(trees, list(dict.fromkeys(wish)), budget)
    return rows
