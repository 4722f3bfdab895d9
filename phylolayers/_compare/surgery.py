"""Contracting, pruning and rerooting.

ete3 moves the nodes. It would put 1.0 for an absent length or support, so those stay in our columns, and
each follows its split.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._reading.ete import ete3
from .._tree import Tree, preorder
from .pairs import running


class Root(NamedTuple):
    """A place for a root: at a fork, or on the branch above a node."""

    node: int
    up: float | None = None  # None at the fork; else the share of the branch that lies below the root


AS_WRITTEN = Root(0)


class _Branch(NamedTuple):
    length: float | None = None
    support: float | None = None
    support_text: str | None = None


def contracted(tree: Tree, keep: Sequence[bool]) -> Tree:
    """Remove the forks for which `keep` is false, but never the root. All other nodes keep their depths."""
    nodes, parent = [0], [-1]
    index = [0] * len(tree.parent)  # of the node in the result, or of its nearest ancestor there
    length = list(tree.length)
    for node in range(1, len(tree.parent)):
        above, own = tree.parent[node], length[node]
        if above and not keep[above] and own is not None:
            length[node] = own + (length[above] or 0)
        if keep[node] or tree.taxon[node] is not None:
            index[node] = len(nodes)
            nodes.append(node)
            parent.append(index[above])
        else:
            index[node] = index[above]
    if len(nodes) == len(tree.parent):
        return tree
    return replace(tree, length=tuple(length)).taken(nodes, parent)


def subset(tree: Tree, nodes: Sequence[int]) -> Tree:
    """Return the tree of these rising nodes. The parent of each but the first must be among them."""
    index = {node: at for at, node in enumerate(nodes)}
    return tree.taken(nodes, [index.get(tree.parent[node], -1) for node in nodes])


def pruned(tree: Tree, taxa: Collection[str]) -> Tree:
    """Keep only these taxa, of which the tree has at least one.

    Where two branches become one, their lengths add up and the larger support stays.
    """
    stays = np.array([taxon in taxa for taxon in tree.taxa])
    if stays.all():
        return tree
    before, (start, stop) = running(stays), tree.spans
    size = before[stop] - before[start]
    top = int(np.flatnonzero(size == size[0])[-1])
    tree = subset(tree, (np.flatnonzero(size[top:]) + top).tolist())
    branches = _branches(tree)
    if top:
        branches[0] = _Branch()
    degree = np.bincount(tree.parent[1:], minlength=len(tree.parent))
    single = np.flatnonzero(degree == 1).tolist()
    for node in single:
        branches[node + 1] = _joined(branches[node + 1], branches[node], tree.taxon[node + 1] is not None)
    tree = _with_branches(tree, branches)
    if single:
        # ete3 searches a fork's children for the one to delete, so those come first and go in that order.
        nodes = _ete_nodes(tree, [*reversed(single), *np.flatnonzero(degree != 1).tolist()])
        for node in reversed(single):
            nodes[node].delete(prevent_nondicotomic=False)
        walk, parent = preorder(nodes[0], lambda fork: sorted(fork.children, key=lambda child: child.name))
        tree = tree.taken([node.name for node in walk], parent)
    if not tree.rooted and (split := _root_split(tree)):
        branches = _branches(tree)
        for node in root_children(tree):
            branches[node] = split._replace(length=tree.length[node])
        tree = _with_branches(tree, branches)
    return tree


def root_children(tree: Tree) -> list[int]:
    """Return the root's children, without listing those of every fork."""
    children, node = [], 1
    while node < len(tree.parent):
        children.append(node)
        node = int(tree.end[node])
    return children


def rerooted(tree: Tree, root: Root) -> Tree:
    """Move the root. The two branches at a root are one split, and each carries its support."""
    if root == AS_WRITTEN:
        return tree
    branches = _branches(tree)
    if split := _root_split(tree):
        for node in root_children(tree):
            branches[node] = split
    nodes = _ete_nodes(tree, range(len(tree.parent)))
    nodes[0].set_outgroup(nodes[root.node])
    walk, parent = preorder(nodes[0], lambda fork: fork.children)
    old = [node.name or 0 for node in walk]  # ete3 may add a nameless fork for the old root
    # A branch that was turned round belonged to the node that is now above it.
    moved = [
        branches[node if tree.parent[node] == old[above] else old[above]]
        for node, above in zip(old, parent, strict=True)
    ]
    cut, share = branches[root.node], root.up or 0
    moved[0] = _Branch()
    for node, part in ((1, share), (parent.index(0, 2), 1 - share)):
        moved[node] = cut._replace(length=None if cut.length is None else cut.length * part)
    names = list(tree.clade_name)
    node = root.node
    while node:
        node = tree.parent[node]
        names[node] = None  # those clades are no more
    tree = _with_branches(replace(tree, clade_name=tuple(names), rooted=True).taken(old, parent), moved)
    return tree if root.up is not None else contracted(tree, [node != 1 for node in range(len(old))])


def midpoint(tree: Tree) -> Root:
    """Return the middle of the longest path between two taxa. Absent and negative lengths count as 0."""
    length = [0.0, *(max(value or 0.0, 0.0) for value in tree.length[1:])]
    nodes = _ete_nodes(tree, range(len(length)))
    for node, value in zip(nodes, length, strict=True):
        node.dist = value
    # The middle lies above the deepest leaf. ete3's own midpoint finds only its branch, not the place on it.
    deepest, _ = nodes[0].get_farthest_leaf()
    left = deepest.get_farthest_node()[1] / 2
    slack, at = left * 1e-9, deepest.name
    while at and left > slack and left >= length[at] - slack:
        left -= length[at]
        at = tree.parent[at]
    if not at or left <= slack:
        return Root(at)
    if tree.parent[at] == 0 and len(pair := root_children(tree)) == 2:
        return Root(at, left / math.fsum(length[node] for node in pair))
    return Root(at, left / length[at])


def _ete_nodes(tree: Tree, order: Iterable[int]) -> list[Any]:
    """Return the tree as ete3 nodes, each named by its number, and hung from their parents in this order."""
    new_node = ete3().TreeNode
    nodes = [new_node(name=node) for node in range(len(tree.parent))]
    for node in order:
        if node:
            nodes[tree.parent[node]].add_child(nodes[node])
    return nodes


def _branches(tree: Tree) -> list[_Branch]:
    return list(map(_Branch, tree.length, tree.support, tree.support_text))


def _with_branches(tree: Tree, branches: Sequence[_Branch]) -> Tree:
    length, support, text = zip(*branches, strict=True)
    return replace(tree, length=length, support=support, support_text=text, readings={})


def _joined(one: _Branch, other: _Branch, to_leaf: bool) -> _Branch:
    """Return two branches in a line as one. No support is passed on to a branch that ends at a leaf."""
    length = None if one.length is None or other.length is None else one.length + other.length
    if not to_leaf and other.support is not None and (one.support is None or other.support > one.support):
        one = other
    return one._replace(length=length)


def _root_split(tree: Tree) -> _Branch | None:
    """Return the two branches at the root as one, or None where there are more."""
    pair = sorted(root_children(tree), key=lambda node: tree.taxon[node] is None)
    if len(pair) != 2:
        return None
    one, other = (_Branch(tree.length[node], tree.support[node], tree.support_text[node]) for node in pair)
    # Some programs write the whole length on one side and nothing on the other.
    known = [length for length in (one.length, other.length) if length is not None]
    return _joined(one, other, tree.taxon[pair[0]] is not None)._replace(length=sum(known) if known else None)
