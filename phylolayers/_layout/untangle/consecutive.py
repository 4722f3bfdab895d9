"""An order in which several trees are all planar on their common taxa, wherever there is one.

A PQ-tree (Booth and Lueker, 1976) holds every order that is still possible, and takes the clades from the
leaves up. A clade that has been made consecutive is wrapped in one node, so that its parent's turn costs
little more than its number of children.
"""

from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from ..._solvers.budget import Budget
from ..._trees.tree import Ints, preorder
from .shape import Shape


class _PQNode:
    """A leaf, a P-node whose `loose` children take any order, or a Q-node whose `row` can be mirrored."""

    __slots__ = ("loose", "mirrored", "parent", "row", "taxon", "wrapper")

    def __init__(
        self, taxon: int = -1, loose: Iterable["_PQNode"] = (), row: Iterable["_PQNode"] = ()
    ) -> None:
        self.taxon = taxon
        self.parent: _PQNode | None = None
        self.loose = dict.fromkeys(self.adopt(loose))
        self.row = self.adopt(row)
        self.wrapper = False  # its row is a stretch of its parent's, and turns with it
        self.mirrored = False

    def adopt(self, nodes: Iterable["_PQNode"]) -> list["_PQNode"]:
        children = list(nodes)
        for child in children:
            child.parent = self
        return children


# A node that is partly in the clade, opened into (outside, inside). Both run away from where they meet.
_Opened = tuple[list[_PQNode], list[_PQNode]]


class _NoOrderError(Exception):
    pass


def common_order(shapes: Sequence[Shape], wish: Ints, budget: Budget) -> Ints | None:
    """Return the taxa that all trees have in such an order, or None if there is none or the budget ran out.

    It follows `wish`, which is a rank by taxon or -1, wherever some such order does.
    """
    uses = np.bincount(np.concatenate([shape.taxa for shape in shapes]))
    leaf = {taxon: _PQNode(taxon) for taxon in np.flatnonzero(uses == len(shapes)).tolist()}
    root = _PQNode(loose=leaf.values())
    for shape in shapes:
        parts: list[list[_PQNode]] = [[] for _ in range(len(shape.parent))]
        for node, taxon in zip(shape.leaves.tolist(), shape.taxa.tolist(), strict=True):
            if taxon in leaf:
                parts[node].append(leaf[taxon])
        try:
            for node, parent in reversed(list(enumerate(shape.parent.tolist()))[1:]):
                if node % 256 == 0 and budget.spent():
                    return None
                if parts[node]:
                    parts[parent].append(_gather(parts[node]))
        except _NoOrderError:
            return None
        nodes, _ = preorder(root, _unwrapped)
    return _frontier(nodes, wish.tolist())


def _gather(parts: list[_PQNode]) -> _PQNode:
    """Make the nodes consecutive, and return one node that stands for them."""
    if len(parts) == 1:
        return parts[0]
    touched: dict[_PQNode, list[_PQNode]] = {}
    climbing, top = deque(parts), None
    while len(climbing) + (top is not None) > 1:
        node = climbing.popleft()
        if node.parent is None:
            top = node
            continue
        if node.parent not in touched:
            climbing.append(node.parent)
        touched.setdefault(node.parent, []).append(node)
    top = top or climbing[0]
    while len(touched[top]) == 1:
        top = touched[top][0]
    forks = [top]
    for fork in forks:
        forks += [child for child in touched[fork] if child in touched]
    opened: dict[_PQNode, _Opened] = {}
    for fork in reversed(forks[1:]):
        if not _is_inside(fork, touched[fork], opened):
            opened[fork] = (_open_row if fork.row else _open_loose)(fork, touched[fork], opened)
    if _is_inside(top, touched[top], opened):
        return top
    return (_close_row if top.row else _close_loose)(top, touched[top], opened)


def _is_inside(fork: _PQNode, touched: list[_PQNode], opened: dict[_PQNode, _Opened]) -> bool:
    return len(touched) == len(fork.row or fork.loose) and not any(child in opened for child in touched)


def _take_loose(
    fork: _PQNode, touched: list[_PQNode], opened: dict[_PQNode, _Opened], most: int
) -> tuple[list[_PQNode], list[_Opened]]:
    """Detach the touched children. Return those inside as at most one node, and those partly inside."""
    for child in touched:
        del fork.loose[child]
    inside = [child for child in touched if child not in opened]
    partly = [opened[child] for child in touched if child in opened]
    if len(partly) > most:
        raise _NoOrderError
    return [_PQNode(loose=inside)] if len(inside) > 1 else inside, partly


def _open_loose(fork: _PQNode, touched: list[_PQNode], opened: dict[_PQNode, _Opened]) -> _Opened:
    whole, partly = _take_loose(fork, touched, opened, 1)
    outside, inside = partly[0] if partly else ([], [])
    outside += [fork] if len(fork.loose) > 1 else fork.loose
    inside += whole
    return outside, inside


def _close_loose(fork: _PQNode, touched: list[_PQNode], opened: dict[_PQNode, _Opened]) -> _PQNode:
    whole, partly = _take_loose(fork, touched, opened, 2)
    if not partly:
        fork.loose[fork.adopt(whole)[0]] = None
        return whole[0]
    clade, row = _between(partly[0], whole, partly[1] if len(partly) > 1 else ([], []))
    if fork.loose:
        fork.loose[fork.adopt([_PQNode(row=row)])[0]] = None
    else:
        fork.row = fork.adopt(row)
    return clade


def _stretch(fork: _PQNode, touched: list[_PQNode], opened: dict[_PQNode, _Opened]) -> tuple[int, int]:
    """Return the first and last of the touched children, which must adjoin."""
    members = set(touched)
    first = last = fork.row.index(touched[0])
    while first > 0 and fork.row[first - 1] in members:
        first -= 1
    while last + 1 < len(fork.row) and fork.row[last + 1] in members:
        last += 1
    if last - first + 1 < len(touched) or any(child in opened for child in fork.row[first + 1 : last]):
        raise _NoOrderError
    return first, last


def _open_row(fork: _PQNode, touched: list[_PQNode], opened: dict[_PQNode, _Opened]) -> _Opened:
    first, last = _stretch(fork, touched, opened)
    row = fork.row
    if last < len(row) - 1 or (first < last and row[last] in opened):
        if first > 0 or (first < last and row[first] in opened):
            raise _NoOrderError
        row, first = _turned(row)[::-1], len(row) - 1 - last
    outside, inside = opened.get(row[first], ([], [row[first]]))
    outside += reversed(row[:first])
    inside += row[first + 1 :]
    return outside, inside


def _close_row(fork: _PQNode, touched: list[_PQNode], opened: dict[_PQNode, _Opened]) -> _PQNode:
    first, last = _stretch(fork, touched, opened)
    whole = [child for child in fork.row[first : last + 1] if child not in opened]
    clade, row = _between(opened.get(fork.row[first], ([], [])), whole, opened.get(fork.row[last], ([], [])))
    fork.row[first : last + 1] = fork.adopt(row)
    return clade


def _between(above: _Opened, whole: list[_PQNode], below: _Opened) -> tuple[_PQNode, list[_PQNode]]:
    """Return the wrapped clade, and a row that has it between what is outside."""
    clade = _PQNode(row=above[1] + whole + _turned(below[1])[::-1])
    clade.wrapper = True
    return clade, [*reversed(above[0]), clade, *_turned(below[0])]


def _turned(nodes: list[_PQNode]) -> list[_PQNode]:
    for node in nodes:
        node.mirrored = not node.mirrored
    return nodes


def _unwrapped(node: _PQNode) -> list[_PQNode]:
    """Dissolve the wrappers in a node's row, and return its children."""
    row, stack = [], node.row[::-1]
    while stack:
        child = stack.pop()
        if child.wrapper:
            stack += _turned(child.row) if child.mirrored else reversed(child.row)
        else:
            row.append(child)
    node.row = node.adopt(row)
    return node.row or list(node.loose)


def _frontier(nodes: list[_PQNode], wish: list[int]) -> Ints:
    rank: dict[_PQNode, int] = {}
    for node in reversed(nodes):
        ranks = [rank[child] for child in node.row or node.loose if rank[child] >= 0]
        rank[node] = wish[node.taxon] if node.taxon >= 0 else min(ranks, default=-1)
        if ranks and ranks[0] > ranks[-1]:
            node.row.reverse()
    ordered, _ = preorder(nodes[0], lambda node: node.row or sorted(node.loose, key=rank.__getitem__))
    return np.array([node.taxon for node in ordered if node.taxon >= 0], dtype=np.int64)
