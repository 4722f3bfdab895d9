"""Roots for unrooted trees, chosen so that the trees agree best.

A root turns each branch into a clade, on one of its two sides. What either side costs against another tree
depends only on how that tree's root divides the taxa. So one pass prices every place for a root, and no
tree is rerooted until the choice is made.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import chain, islice

import numpy as np

from .._clades.clades import clade_keys
from .._clades.pairs import Pair, covering, running
from .._clades.surgery import AS_WRITTEN, Root, contracted, root_children
from .._trees.tree import Bools, Ints, Tree

_SWEEPS = 4
_STARTS = 8
_NODE_PAIRS_PER_SEARCH = 400_000  # further starts are tried only while they are this cheap


class _Unrooted:
    """A tree without its weak branches, in which each branch is a split of its own."""

    def __init__(self, tree: Tree, keep: Sequence[bool]) -> None:
        self.source = np.flatnonzero(keep)  # each node's number in the given tree
        self.written = AS_WRITTEN
        self.tree = tree = contracted(tree, keep)
        self.length = np.array([value or 0.0 for value in tree.length]).clip(0)
        pair = root_children(tree)
        if len(pair) == 2 and len(tree.taxa) > 2:
            stays, goes = sorted(pair, key=lambda node: tree.taxon[node] is None)
            self.length[stays] += self.length[goes]
            self.tree = contracted(tree, [node != goes for node in range(len(tree.parent))])
            self.source[0] = self.source[goes]
            self.source, self.length = np.delete(self.source, goes), np.delete(self.length, goes)
            self.written = Root(stays - (stays > goes), 0.5)
        self.nodes = np.arange(len(self.tree.parent))

    @cached_property
    def keys(self) -> list[int]:
        """A number for each branch's split that does not depend on how the tree was written."""
        keys = clade_keys(self.tree)
        return [min(key, keys[0] - key) for key in keys]

    def signature(self, root: Root) -> list[int]:
        """Return the splits that meet at a root."""
        around = [] if root.up is not None else self.tree.children[root.node]
        return sorted(self.keys[node] for node in [root.node, *around] if node)

    def groups(self, root: Root, spans: tuple[Ints, Ints], count: int) -> Ints:
        """Label each of `count` common taxa with the clade that holds it just below the root."""
        start, stop = spans
        turned = (self.nodes <= root.node) & (root.node < self.tree.end)
        proper = (start < stop) & (stop - start < count)
        plain = proper & (~turned | ((self.nodes == root.node) & (root.up is not None)))
        tops = np.flatnonzero(plain & ~plain[self.tree.above])
        label = covering(start[tops], stop[tops], tops, count)
        for node in np.flatnonzero(turned & proper)[-1:]:
            label[: start[node]] = label[stop[node] :] = 0
        return label

    def totals(self, down: Ints, up: Ints) -> Ints:
        """Add up the clades' costs for every root: at each fork, and then on each branch."""
        at_fork = down[1:].sum() + covering(self.nodes[1:], self.tree.end[1:], (up - down)[1:], len(down))
        return np.concatenate([at_fork, at_fork + down])

    def cheapest(self, costs: Ints) -> Root:
        """Return the root with the least first cost, then second, and so on; of equals, the written one."""
        size = len(self.nodes)
        places = np.flatnonzero(np.concatenate([~self.tree.is_leaf, self.nodes > 0]))
        for cost in costs:
            places = places[cost[places] == cost[places].min()]
        roots = [Root(place) if place < size else Root(place - size, 0.5) for place in places.tolist()]
        if self.written in roots:
            return self.written
        return min(roots, key=lambda root: (root.up is not None, self.signature(root)))

    def in_source(self, root: Root) -> Root:
        return AS_WRITTEN if root == self.written else Root(int(self.source[root.node]), root.up)


def _within(label: Ints, start: Ints, size: Ints) -> tuple[Bools, Bools]:
    """Say which runs of taxa, wrapping round the end, lie within one group, and which do not fill it."""
    ring = np.concatenate([label, label, label[:1]])
    changes = running(ring[1:] != ring[:-1])
    within = (size > 0) & (changes[start + np.maximum(size, 1) - 1] == changes[start])
    return within, within & (size < np.bincount(label)[ring[start]])


def _side_costs(pair: Pair, label: Ints, main: Bools, start: Ints, size: Ints) -> Ints:
    """Price one side of each branch as a clade, given the groups at the other tree's root.

    The costs are whether it is incompatible, what it adds to the rooted Robinson-Foulds distance, and how
    far it lies astride the largest group, `main`.
    """
    # Where the split fits the other tree, this side fails only if a clade there holds more than the rest.
    _, misplaced = _within(label, (start + size) % pair.count, pair.count - size)
    within, _ = _within(label, start, size)
    counts = running(np.tile(main, 2))
    inside = counts[start + size] - counts[start]
    clash = pair.splits.incompatible | (misplaced & (size > 1))
    distance = np.where(pair.splits.shared & within, -1, 1) * ((size > 0) & (size < pair.count))
    return np.array([clash, distance, np.minimum(inside, size - inside)])


class _RootSearch:
    def __init__(self, trees: Sequence[_Unrooted]) -> None:
        self.trees = trees
        self.pair = cache(lambda i, j: Pair.of(trees[i].tree, trees[j].tree))
        self.alphabet = cache(self._alphabet)

    def _alphabet(self, i: int, j: int) -> Ints:
        """Return the common taxa's places in tree i, sorted by name."""
        theirs = set(self.trees[j].tree.taxa)
        names = [taxon for taxon in self.trees[i].tree.taxa if taxon in theirs]
        return np.array(sorted(range(len(names)), key=names.__getitem__))

    def costs(self, i: int, roots: dict[int, Root]) -> Ints:
        """Return three costs for every root of tree i, against the other trees that have one."""
        tree = self.trees[i]
        down, up = np.zeros((2, 3, len(tree.nodes)), dtype=np.int64)
        for j, root in roots.items():
            if j == i or (pair := self.pair(i, j)).count < 3:
                continue
            label = self.trees[j].groups(root, pair.theirs, pair.count)[pair.position]
            by_name = label[self.alphabet(i, j)]
            main = label == by_name[np.argmax(np.bincount(label)[by_name])]
            start, stop = pair.own
            down += _side_costs(pair, label, main, start, stop - start)
            up += _side_costs(pair, label, main, stop, pair.count - (stop - start))
        return np.array([tree.totals(*sides) for sides in zip(down, up, strict=True)])

    def excess(self, roots: dict[int, Root]) -> int:
        """Count the clades that are incompatible only because of the roots."""
        total = 0
        for i, root in roots.items():
            tree = self.trees[i]
            total += self.costs(i, roots)[0, root.node + len(tree.nodes) * (root.up is not None)]
            for j in roots.keys() - {i}:
                clash = self.pair(i, j).splits.incompatible
                total -= clash.sum() + (root.up is not None and clash[root.node])
        return total

    def completed(self, fixed: dict[int, Root], free: Sequence[int]) -> dict[int, Root]:
        """Root the free trees, first those with most taxa in a rooted one; then let each think again."""
        roots, waiting = dict(fixed), list(free)
        while waiting:
            i = max(waiting, key=lambda i: max(self.pair(i, j).count for j in roots))
            waiting.remove(i)
            roots[i] = self.trees[i].cheapest(self.costs(i, roots))
        for _ in range(_SWEEPS if len(free) > 1 else 0):
            before = dict(roots)
            for i in free:
                roots[i] = self.trees[i].cheapest(self.costs(i, roots))
            if roots == before:
                break
        return roots

    def written_alike(self) -> bool:
        """Say whether some clade hangs from the written root of every tree, and those roots cost nothing."""
        roots = {i: tree.written for i, tree in enumerate(self.trees)}
        if len({root.up for root in roots.values()}) > 1:
            return False
        for i, tree in enumerate(self.trees):
            for j in range(i):
                if (pair := self.pair(i, j)).count < 3:
                    continue
                own = tree.groups(roots[i], pair.own, pair.count)
                theirs = self.trees[j].groups(roots[j], pair.theirs, pair.count)[pair.position]
                if not _have_group_in_common(own, theirs):
                    return False
        return not self.excess(roots)

    def usual_roots(self, i: int) -> list[Root]:
        """Return tree i's written root and the branches near it, if each tree seems to start at an outgroup.

        That is so where the trees differ in their taxa, and most of their written roots fit this one.
        """
        tree = self.trees[i]
        if len({frozenset(other.tree.taxa) for other in self.trees}) == 1:
            return []
        fitting = sum(not self.excess({i: tree.written, j: own.written}) for j, own in enumerate(self.trees))
        if 2 * fitting <= len(self.trees):
            return []
        depth = covering(tree.nodes, tree.tree.end, np.ones_like(tree.nodes), len(tree.nodes))
        near = sorted(
            np.flatnonzero(depth <= 4)[1:].tolist(), key=lambda node: (depth[node], tree.keys[node])
        )
        return [tree.written, *(Root(node, 0.5) for node in near)]

    def natural_roots(self, i: int) -> Iterator[Root]:
        """Yield the branches of tree i, best root first.

        Most trees must have the split. Next counts that most were written from it, as from an outgroup.
        After that a long branch near the middle is best.
        """
        tree = self.trees[i]
        have, written = np.zeros((2, len(tree.nodes)), dtype=np.int64)
        for j, other in enumerate(self.trees):
            if (pair := self.pair(i, j)).count < 3:
                continue
            label = other.groups(other.written, pair.theirs, pair.count)[pair.position]
            start, stop = pair.own
            have += pair.splits.shared
            sides = _within(label, start, stop - start), _within(label, stop, pair.count - (stop - start))
            written += np.any([within & ~short for within, short in sides], axis=0)
        written[2 * written <= len(self.trees)] = 0
        start, stop = tree.tree.spans
        middle = np.sqrt((stop - start) * (len(tree.tree.taxa) - (stop - start)))
        weight = tree.length * middle
        weight = np.round(weight / (weight.max() or 1), 6)
        columns = zip(
            (-have).tolist(), (-written).tolist(), -weight, -middle, tree.keys, tree.nodes, strict=True
        )
        for *_, node in sorted(islice(columns, 1, None)):
            yield Root(int(node), 0.5)


def _have_group_in_common(one: Ints, other: Ints) -> bool:
    _, first, size = np.unique(one * (other.max() + 1) + other, return_index=True, return_counts=True)
    return bool(np.any((size == np.bincount(one)[one[first]]) & (size == np.bincount(other)[other[first]])))


def agreeing_roots(trees: Sequence[Tree], keeps: Sequence[Sequence[bool]], free: Sequence[int]) -> list[Root]:
    """Return a root for each tree. Only the free ones move, and only nodes in `keeps` count as clades."""
    shapes = [_Unrooted(tree, keep) for tree, keep in zip(trees, keeps, strict=True)]
    search = _RootSearch(shapes)
    fixed = {i: shape.written for i, shape in enumerate(shapes) if i not in free}
    if not fixed and search.written_alike():
        return [AS_WRITTEN] * len(trees)

    def size_then_content(i: int) -> tuple[object, ...]:
        shape = shapes[i]
        splits = sorted(zip(shape.keys[1:], shape.length[1:].round(9).tolist(), strict=True))
        return -len(shape.tree.taxa), -len(splits), splits, shape.signature(shape.written)

    order = sorted(free, key=size_then_content) if len(free) > 1 else list(free)
    if fixed:
        roots = search.completed(fixed, order)
    else:
        # With the same taxa in all trees, the first natural root costs nothing. With missing taxa it can.
        work = len(trees) * sum(len(shape.nodes) for shape in shapes)
        starts = max(1, min(_STARTS, _NODE_PAIRS_PER_SEARCH // work))
        tried = []
        for root in chain(
            search.usual_roots(order[0])[:starts], islice(search.natural_roots(order[0]), starts)
        ):
            roots = search.completed({order[0]: root}, order[1:])
            tried.append((search.excess(roots), roots))
            if not tried[-1][0]:
                break
        _, roots = min(tried, key=lambda attempt: attempt[0])
    return [shape.in_source(roots[i]) for i, shape in enumerate(shapes)]
