"""The layout of a tanglegram."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..._findings.likeness import likeness
from ..._findings.paths import has_lengths
from ..._layout.lengths import drawn_depths, node_depths
from ..._layout.overview import cut, cut_method
from ..._layout.reserve import for_rows
from ..._layout.result import Layout, root_indices
from ..._layout.untangle import untangle
from ..._layout.untangle.links import count_crossings
from ..._layout.wishes import flipped, rotations, wished_order
from ..._messages.words import listed
from ..._options import Options
from ..._prepare.links import Link
from ..._render.parts import elbows
from ..._solvers.budget import Budget
from ..._trees.comparison import Comparison
from ..._trees.tree import Floats, Tree

_INGROUP = 0.98  # of the taxa
_FAR_FEWER = 0.9
_TOLERATED = 1.001  # times the crossings that were found, for a tidier picture


@dataclass(frozen=True, eq=False, kw_only=True)
class Tanglegram(Layout):
    """Its trees run from left to right, and its crossings are those of the links."""

    links: tuple[tuple[Link, ...], ...]  # between each tree and the next
    depths: tuple[Floats, ...]  # each node's place on the axis, where there is one


def tanglegram(comparison: Comparison, options: Options, budget: Budget, brief: bool = False) -> Tanglegram:
    """Rotate the trees so that few links cross."""
    chain = root_indices(comparison.numbers, options.root_order) or list(range(len(comparison.numbers)))
    trees: Sequence[Tree] = [comparison.folded[index] for index in chain]
    methods = []
    if isinstance(options.layers, int):
        trees = cut(trees, options.layers)[0]
        methods.append(cut_method(options.layers))
    if comparison.links:
        links = [tuple(link if chain[0] == 0 else (link[1], link[0]) for link in comparison.links)]
    else:
        links = [tuple((t, t) for t in sorted(set(a.taxa) & set(b.taxa))) for a, b in pairwise(trees)]
    order, notes = wished_order(comparison, options.leaf_order)
    first = set(trees[0].taxa)
    order = [taxon for taxon in order if taxon in first]
    budget = for_rows(budget, comparison.trees)
    found = untangle(trees, links, budget, order, brief=brief)
    lower_bound = found.lower_bound
    if turns := rotations(comparison, options.rotate):
        fixed: dict[int, Sequence[str]] = {}
        for index, one, other in turns:
            at = chain.index(index)
            fixed[at] = flipped(_in_order(trees[at], fixed.get(at, found.orders[at])), one, other).taxa
        found = untangle(trees, links, budget, () if 0 in fixed else order, fixed, brief)
    trees = [_in_order(tree, taxa) for tree, taxa in zip(trees, found.orders, strict=True)]
    wished = set(order)
    if [taxon for taxon in trees[0].taxa if taxon in wished] != order:
        notes.append(f"{trees[0].name} does not allow the leaf order, and follows it as far as it can.")
    numbers = tuple(comparison.numbers[index] for index in chain)
    depths: list[Floats] = []
    axis = None
    if options.layers == "lengths":
        depths, axis, length_notes = drawn_depths(comparison, numbers, trees, options.scale_depths)
        notes += length_notes
    return Tanglegram(
        numbers=numbers,
        trees=tuple(trees),
        rows=trees[0].taxa,
        links=tuple(links),
        depths=tuple(depths) if axis else (),
        crossings=found.crossings,
        # The bound must hold for every rotation, so one that was found with a tree held fast does not count.
        lower_bound=0 if order else lower_bound,
        axis=axis,
        cut_short=found.cut_short,
        notes=(*notes, *methods),
        methods=tuple(methods),
    )


def chain(comparison: Comparison, options: Options, budget: Budget) -> Tanglegram:
    """Like trees stand side by side, each by its lengths, on a scale that is left to the scene."""
    best = likeness(comparison).order
    if len(comparison.trees[best[-1]].taxa) < _FAR_FEWER * len(comparison.trees[best[0]].taxa):
        best = best[::-1]  # names follow the last tree
    order = options.root_order or [comparison.numbers[at] for at in best]
    layers = "clades" if options.layers == "lengths" else options.layers
    layout = tanglegram(comparison, replace(options, root_order=order, layers=layers), budget, brief=True)
    if not (options.leaf_order or options.rotate):
        layout = _outgroup_near_root(layout)
    if len(order) > 2 and not options.root_order:
        layout = replace(layout, methods=(*layout.methods, "Like trees were placed side by side."))
    measured = list(filter(has_lengths, layout.trees))
    if options.cladogram or layers != "clades" or not measured:
        return layout
    notes = [note for tree in measured for note in node_depths([tree], False)[2]]
    if others := [tree.name for tree in layout.trees if tree not in measured]:
        notes.append(f"For lack of branch lengths, {listed(others)} cannot be drawn to scale.")
    # For programs that read the file: the scene gives each tree a scale of its own.
    depths, axis, _ = drawn_depths(comparison, layout.numbers, layout.trees, options.scale_depths)
    return replace(layout, depths=tuple(depths), axis=axis, notes=(*layout.notes, *notes))


def _outgroup_near_root(layout: Tanglegram) -> Tanglegram:
    """Gather the outgroups at the end where the other taxa have their root, or long bars would frame them."""
    parts, lower = [], 0.0
    for tree in layout.trees:
        size = tree.spans[1] - tree.spans[0]
        nearly_all = np.flatnonzero(size >= _INGROUP * size[0]).tolist()
        node = max(nearly_all, key=lambda own: (own and tree.length[own]) or 0)
        inside = set(tree.clade(node))
        parts.append((tree.clade(node), [taxon for taxon in tree.taxa if taxon not in inside]))
        lower += elbows(tree, size * 0.0, np.linspace(-1, 1, size[0]), 0)[1][3 * node]
    # That end is always the bottom, so that a drag does not turn the picture over.
    way = 1 if lower > 0 else -1
    trees = [
        _in_order(tree, [*inside[::way], *outside[::way]])
        for tree, (inside, outside) in zip(layout.trees, parts, strict=True)
    ]
    crossings = 0
    for (left, right), links in zip(pairwise(trees), layout.links, strict=True):
        ends = np.array([(left.leaf_of[a], right.leaf_of[b]) for a, b in links], dtype=np.int64)
        crossings += count_crossings(*ends.reshape(-1, 2).T)
    if crossings > layout.crossings * (1 if layout.optimal else _TOLERATED):
        return layout
    return replace(layout, trees=tuple(trees), rows=trees[0].taxa, crossings=crossings)


def _in_order(tree: Tree, taxa: Sequence[str]) -> Tree:
    return tree.rotated({taxon: rank for rank, taxon in enumerate(taxa)}.__getitem__)
