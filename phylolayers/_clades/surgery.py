"""Contracting, pruning and rerooting.

ete3 reroots and finds the longest path. It would put 1.0 for an absent length or support, so those stay in
our columns, and each follows its split.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._reading.ete import tree_node
from .._trees.tree import Tree, preorder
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
    length = list(tree.length)
    for node in range(1, len(tree.parent)):
        above, own = tree.parent[node], length[node]
        if above and not keep[above] and own is not None:
            length[node] = own + (length[above] or 0)
    return _without_forks(tree, keep, tuple(length))


def _without_forks(tree: Tree, keep: Sequence[bool], length: Sequence[float | None]) -> Tree:
    """Hang the children of each fork that is not kept from its parent, with these lengths."""
    nodes, parent = [0], [-1]
    index = [0] * len(tree.parent)  # of the node in the result, or of its nearest ancestor there
    for node in range(1, len(tree.parent)):
        above = index[tree.parent[node]]
        if keep[node] or tree.taxon[node] is not None:
            index[node] = len(nodes)
            nodes.append(node)
            parent.append(above)
        else:
            index[node] = above
    return tree if len(nodes) == len(tree.parent) else replace(tree, length=length).taken(nodes, parent)


def subset(tree: Tree, nodes: Sequence[int]) -> Tree:
    """Return the tree of these rising nodes. The parent of each but the first must be among them."""
    index = {node: at for at, node in enumerate(nodes)}
    return tree.taken(nodes, [index.get(tree.parent[node], -1) for node in nodes])


def pruned(tree: Tree, taxa: Collection[str]) -> Tree:
    """Keep only these taxa, of which the tree has at least one.

    Forks with a single child go, also those that the file had. Where two branches become one, their lengths
    add up and the larger support stays.
    """
    stays = np.array([taxon in taxa for taxon in tree.taxa])
    if stays.all() and 1 not in np.bincount(tree.parent[1:]):
        return tree
    before, (start, stop) = running(stays), tree.spans
    size = before[stop] - before[start]
    top = int(np.flatnonzero(size == size[0])[-1])
    tree = subset(tree, (np.flatnonzero(size[top:]) + top).tolist())
    single = np.bincount(tree.parent[1:], minlength=len(tree.parent)) == 1
    branches = {0: _Branch()} if top else {}
    for node in np.flatnonzero(single).tolist():
        above = branches.get(node, _branch(tree, node))
        branches[node + 1] = _joined(_branch(tree, node + 1), above, tree.taxon[node + 1] is not None)
    tree = _with_branches(tree, branches)
    tree = _without_forks(tree, (~single).tolist(), tree.length)
    if not tree.rooted and (split := _root_split(tree)):
        branches = {node: split._replace(length=tree.length[node]) for node in root_children(tree)}
        tree = _with_branches(tree, branches)
    return tree


def tidied(tree: Tree) -> Tree:
    """Rotate a tree into the order of its names, so that how the file wrote it decides no tie.

    Forks with a single child go.
    """
    rank = {taxon: at for at, taxon in enumerate(sorted(tree.taxa))}
    return pruned(tree.rotated(rank.__getitem__), rank)


def root_children(tree: Tree) -> list[int]:
    """Return the root's children, without listing those of every fork."""
    return _children(tree, 0)


def _children(tree: Tree, fork: int) -> list[int]:
    children, node = [], fork + 1
    while node < tree.end[fork]:
        children.append(node)
        node = int(tree.end[node])
    return children


def rerooted(tree: Tree, root: Root) -> Tree:
    """Move the root. The two branches at a root are one split, and each carries its support."""
    if root == AS_WRITTEN:
        return tree
    split = _root_split(tree)

    def branch(node: int) -> _Branch:
        return split if split and tree.parent[node] == 0 else _branch(tree, node)

    # Only the forks above the new root change. The subtrees that hang from them move whole.
    path = np.flatnonzero(tree.end[: root.node] > root.node).tolist()
    nodes = _ete_nodes(tree, [child for fork in path for child in _children(tree, fork)])
    nodes[0].set_outgroup(nodes[root.node])
    walk, above = preorder(nodes[0], lambda fork: fork.children)
    old: list[int] = []
    parent: list[int] = []
    index, branches = [], {0: _Branch()}
    for step, up in zip(walk, above, strict=True):
        node, at = step.name or 0, len(old)  # ete3 may add a nameless fork for the old root
        end = node + 1 if step.children else int(tree.end[node])
        index.append(at)
        old.extend(range(node, end))
        parent.append(index[up] if at else -1)
        parent.extend([fork - node + at for fork in tree.parent[node + 1 : end]])
        if up == 0:
            cut, share = branch(root.node), root.up or 0
            part = share if node == root.node else 1 - share
            branches[at] = cut._replace(length=None if cut.length is None else cut.length * part)
        elif at:
            # A branch that was turned round belonged to the node that is now above it.
            fork = old[index[up]]
            branches[at] = branch(node if tree.parent[node] == fork else fork)
    names = list(tree.clade_name)
    for fork in path:
        names[fork] = None  # those clades are no more
    tree = replace(tree.without_annotations(path), clade_name=tuple(names), rooted=True)
    tree = _with_branches(tree.taken(old, parent), branches)
    return tree if root.up is not None else contracted(tree, [node != 1 for node in range(len(old))])


def midpoint(tree: Tree) -> Root:
    """Return the middle of the longest path between two taxa. Absent and negative lengths count as 0."""
    length = [0.0, *(max(value or 0.0, 0.0) for value in tree.length[1:])]
    nodes = _ete_nodes(tree, range(1, len(length)))
    for node, value in enumerate(length):
        nodes[node].dist = value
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


def _ete_nodes(tree: Tree, children: Sequence[int]) -> dict[int, Any]:
    """Return ete3 nodes, named by their numbers, for these nodes and their parents."""
    new_node = tree_node()
    nodes = {node: new_node(name=node) for node in {*children, *(tree.parent[child] for child in children)}}
    for child in children:
        nodes[tree.parent[child]].add_child(nodes[child])
    return nodes


def _branch(tree: Tree, node: int) -> _Branch:
    return _Branch(tree.length[node], tree.support[node], tree.support_text[node])


def _with_branches(tree: Tree, branches: Mapping[int, _Branch]) -> Tree:
    """Change some branches. Other readings of the supports would no longer fit, so they go."""
    length, support, text = list(tree.length), list(tree.support), list(tree.support_text)
    for node, branch in branches.items():
        length[node], support[node], text[node] = branch
    return replace(tree, length=tuple(length), support=tuple(support), support_text=tuple(text), readings={})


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
    one, other = (_branch(tree, node) for node in pair)
    # Some programs write the whole length on one side and nothing on the other.
    known = [length for length in (one.length, other.length) if length is not None]
    return _joined(one, other, tree.taxon[pair[0]] is not None)._replace(length=sum(known) if known else None)
