"""The immutable tree that every stage passes on."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from .annotations import NodeTexts, parsed

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
_T = TypeVar("_T")


@dataclass(frozen=True)
class Measure:
    """What a column of supports holds."""

    top: float  # the value that means full support
    name: str = ""  # such as "posterior probabilities"; empty where the file does not tell


@dataclass(frozen=True)
class Origin:
    """What a tree's file, and the files beside it, show it to be. `sets.py` reads this."""

    kind: str  # analysis, sample, genes or windows
    method: str = ""  # of a sample, where it is known: "bootstrap" or "mcmc"
    group: str = ""  # the same for the files of one set; empty where a file is a set by itself
    name: str = ""  # of the set
    guessed: bool = False  # nothing told the kind
    doubtful: bool = False  # another reading is about as likely


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A tree as columns, with one entry for each node in preorder.

    Node 0 is the root, and a subtree is a run of consecutive nodes, so nothing needs recursion.
    Lengths and supports belong to the branch above their node, and are None where the file has none.
    """

    parent: tuple[int, ...]  # -1 for the root
    taxon: tuple[str | None, ...]  # None for a fork
    length: Sequence[float | None]  # a tuple or, in a large file, `Lengths`
    support: tuple[float | None, ...]
    support_text: tuple[str | None, ...]  # only where it says more than the number: "83.2/53"
    clade_name: tuple[str | None, ...]
    name: str = ""
    file: str = ""
    rooted: bool = True
    reading: str = "none"  # the key of `readings` that `support` holds
    readings: Mapping[str, tuple[float | None, ...]] = field(default_factory=dict)
    measures: Mapping[str, Measure] = field(default_factory=dict)  # by the same keys
    copy: bool = False  # its file has it once more, with supports, so it is not drawn or counted unasked
    place: int = 0  # its number in its own file, where trees that were skipped count too
    written_name: str = ""  # as its file has it, such as "STATE_0"; `name` is the one that is shown
    origin: Origin | None = None  # None in what earlier releases saved
    gaps: tuple[tuple[int, str], ...] = ()  # of a file's first tree: the places and names that have no tree
    # These three are read through `about_file`, `about_tree` and `about_node`.
    file_text: str = ""
    tree_text: str = ""
    node_texts: NodeTexts | None = None

    @classmethod
    def bare(cls, parent: Sequence[int], taxon: Sequence[str | None], name: str = "") -> "Tree":
        """Return a rooted tree with no lengths or supports, from columns in preorder."""
        blank = (None,) * len(parent)
        return cls(tuple(parent), tuple(taxon), blank, blank, blank, blank, name)

    def __repr__(self) -> str:
        return f"<Tree {self.name!r} with {len(self.taxa)} taxa>"

    @cached_property
    def taxa(self) -> tuple[str, ...]:
        """The taxa from top to bottom."""
        return tuple([taxon for taxon in self.taxon if taxon is not None])

    @cached_property
    def leaf_of(self) -> dict[str, int]:
        """The node of each taxon."""
        return {taxon: node for node, taxon in enumerate(self.taxon) if taxon is not None}

    @cached_property
    def children(self) -> list[list[int]]:
        """Each node's children from top to bottom."""
        children: list[list[int]] = [[] for _ in self.parent]
        for node in range(1, len(self.parent)):
            children[self.parent[node]].append(node)
        return children

    @cached_property
    def is_leaf(self) -> Bools:
        return leaf_mask(self.above)

    @cached_property
    def above(self) -> Ints:
        """The column `parent` as an array."""
        return np.fromiter(self.parent, np.int64, len(self.parent))

    @cached_property
    def end(self) -> Ints:
        """The subtree of node v is the nodes from v up to, but without, `end[v]`."""
        return ends_of(self.above)

    @cached_property
    def spans(self) -> tuple[Ints, Ints]:
        """(start, stop): the clade of node v is `taxa[start[v] : stop[v]]`."""
        before = np.concatenate([[0], np.cumsum(self.is_leaf)])
        return before[:-1], before[self.end]

    def clade(self, node: int) -> tuple[str, ...]:
        """Return the taxa below a node."""
        start, stop = self.spans
        return self.taxa[start[node] : stop[node]]

    def meeting(self, leaves: Collection[int]) -> int:
        """Return the lowest node that holds these leaves."""
        node, last = min(leaves), max(leaves)
        while self.end[node] <= last:
            node = self.parent[node]
        return node

    def depths(self, lengths: Sequence[float | None] | Floats) -> Floats:
        """Return each node's distance from the root by these lengths. A missing one counts as zero."""
        depths = [0.0, *np.nan_to_num(np.array(lengths, dtype=float))[1:].tolist()]
        for node in range(1, len(depths)):
            depths[node] += depths[self.parent[node]]
        return np.array(depths)

    def about_file(self) -> dict[str, str]:
        """Return what the head of the tree's file says, such as MrBayes's "ID" or which program wrote it."""
        return parsed(self.file_text)

    def about_tree(self) -> dict[str, str]:
        """Return what the file says of this tree, such as "lnP", or its weight "W"."""
        return parsed(self.tree_text)

    def about_node(self, node: int) -> dict[str, str]:
        """Return what the file says of a tip or fork, such as {"height_95%_HPD": "{7.3,11.6}"}.

        After pruning, a fork has what was said of the common ancestor of its taxa. A fork whose clade
        rerooting has changed has nothing, nor has the new root.
        """
        return parsed(self.node_texts.text(node)) if self.node_texts else {}

    def without_annotations(self, nodes: Iterable[int]) -> "Tree":
        """Forget what the file says of these nodes, which now stand for other clades."""
        return replace(self, node_texts=self.node_texts.without(nodes)) if self.node_texts else self

    def taken(self, nodes: Sequence[int], parent: Sequence[int]) -> "Tree":
        """Return a tree whose node i is this tree's `nodes[i]`, hung from the new `parent[i]`."""

        def pick(column: Sequence[_T]) -> tuple[_T, ...]:
            return tuple(map(tuple(column).__getitem__, nodes))

        return replace(
            self,
            parent=tuple(parent),
            taxon=pick(self.taxon),
            length=pick(self.length),
            support=pick(self.support),
            support_text=pick(self.support_text),
            clade_name=pick(self.clade_name),
            readings={key: pick(column) for key, column in self.readings.items()},
            node_texts=self.node_texts and self.node_texts.taken(nodes),
        )

    def rotated(self, rank: Callable[[str], float]) -> "Tree":
        """Return the same tree with each fork's children sorted by the least rank of their taxa."""
        least = [np.inf if taxon is None else rank(taxon) for taxon in self.taxon]
        for node in range(len(least) - 1, 0, -1):
            if least[node] < least[self.parent[node]]:
                least[self.parent[node]] = least[node]
        # Each node follows its parent, and the subtrees of its siblings of lower rank.
        size, place, free = (self.end - np.arange(len(least))).tolist(), [0] * len(least), [1] * len(least)
        for node in np.lexsort((np.array(least), self.above))[1:].tolist():
            place[node] = free[self.parent[node]]
            free[self.parent[node]], free[node] = place[node] + size[node], place[node] + 1
        nodes = np.argsort(place)
        return self.taken(nodes.tolist(), [-1, *np.array(place)[self.above[nodes[1:]]].tolist()])


def is_blank(column: Sequence[object]) -> bool:
    return not any(column) and column.count(None) == len(column)


def leaf_mask(parent: Ints) -> Bools:
    """Say of each node, in preorder, whether it has no children."""
    leaf = np.ones(len(parent), dtype=np.bool_)
    leaf[parent[1:]] = False
    return leaf


def ends_of(parent: Ints) -> Ints:
    """Return the node that follows each node's subtree, in preorder."""
    last = np.arange(len(parent))
    np.maximum.at(last, parent[1:], last[1:].copy())
    # Follow last children down to a leaf, in steps that double.
    while ((further := last[last]) != last).any():
        last = further
    return last + 1


def full_support(tree: Tree) -> float:
    """Return the top of the tree's scale: 1, 100 or a number of replicates."""
    if tree.reading in tree.measures:
        return tree.measures[tree.reading].top
    largest = max((value for value in tree.support if value is not None), default=0)
    scale = 1
    while largest > scale * 1.001:  # posteriors can be rounded to just above 1
        scale = max(100, scale * 10)
    return scale


def preorder(root: _T, children: Callable[[_T], Sequence[_T]]) -> tuple[list[_T], list[int]]:
    """Walk any tree of objects. Return its nodes in preorder, and the index of each one's parent."""
    nodes: list[_T] = []
    parent: list[int] = []
    stack = [(root, -1)]
    while stack:
        node, above = stack.pop()
        index = len(nodes)
        nodes.append(node)
        parent.append(above)
        stack.extend([(child, index) for child in reversed(children(node))])
    return nodes, parent
