"""A tree as a format's reader finds it, before its labels are given a meaning."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import TypeVar

import numpy as np

from .._system import limits
from .._trees.tree import Bools, Ints, leaf_mask

_K = TypeVar("_K")
_V = TypeVar("_V")
_NO_LENGTH = ("", "nan", "na", "none", "inf", "infinity")


@dataclass(frozen=True)
class Draft:
    """Columns in preorder. A network has none, nor has a tree that is unfinished or absent."""

    parent: Sequence[int] = ()
    label: Sequence[str] = ()
    length: Sequence[float | None] = ()
    # Annotations that may be supports or names, by node.
    tags: dict[int, dict[str, str]] = field(default_factory=dict)
    quoted: frozenset[int] = frozenset()  # nodes whose labels stood in quotes
    support_keys: Sequence[str] = ()  # tags that the format itself declares to be supports
    name: str = ""
    written_name: str = ""  # where that is no name to show, such as "1:1-500"
    # All that is said of the file, the tree and each node, as the texts of `annotations.py`.
    file_text: str = ""
    tree_text: str = ""
    node_texts: Sequence[str] = ()
    rooted: bool | None = None
    network: bool = False
    unfinished: bool = False  # the file ends inside it
    absent: bool = False  # its place in the file says that there is no tree, as NA does
    offset: int | None = None  # where the tree starts in the text
    remarks: Sequence[str] = ()  # each ends a sentence that starts with the file's name

    @cached_property
    def above(self) -> Ints:
        return np.fromiter(self.parent, np.int64, len(self.parent))

    @cached_property
    def leaf(self) -> Bools:
        return leaf_mask(self.above)

    @cached_property
    def labels_apart(self) -> tuple[list[str | None], list[str | None]]:
        """The labels of the leaves and those of the forks, each by node and with None for the others."""
        labels = np.fromiter(self.label, object, len(self.label))
        none = np.array(None)
        return np.where(self.leaf, labels, none).tolist(), np.where(self.leaf, none, labels).tolist()


class Memo(dict[_K, _V]):
    """A function's values. Looking up a whole column at once is several times as fast as calling it."""

    def __init__(self, function: Callable[[_K], _V]) -> None:
        self._function = function

    def __missing__(self, key: _K) -> _V:
        return self.setdefault(key, self._function(key))

    def of_all(self, keys: Sequence[_K]) -> tuple[_V, ...]:
        return itemgetter(*keys)(self) if len(keys) > 1 else tuple([self[key] for key in keys])


class Fault(Exception):
    """What is wrong with a tree, and a remedy. Whoever knows the file and the tree's number adds them."""

    def __init__(self, cause: str, offset: int | None = None) -> None:
        super().__init__(cause)
        self.offset = offset


class FileFault(Fault):
    """A fault of the whole file, which no one tree has."""


def shown(text: str) -> str:
    """Quote a piece of the input, short and on one line, for a message."""
    text = "".join(char if char.isprintable() else " " for char in text.strip()[:61])
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def number(text: str) -> float | None:
    """Return the finite number that the text spells, if any."""
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) and "_" not in text else None


def branch_length(text: str | None, offset: int | None = None) -> float | None:
    """Return a length, or None where a program wrote that it has none."""
    if not text:
        return None
    value = number(text)
    if value is None and text.strip().lower().lstrip("+-") not in _NO_LENGTH:
        raise Fault(
            f"the branch length {shown(text)} is not a number. Look for a missing comma, "
            "or for a name with a colon that needs quotes.",
            offset,
        )
    return value


def looks_rooted(parent: Ints) -> bool:
    """Say whether the first fork, past any stem of one-child nodes, has two children."""
    children = np.bincount(parent[1:], minlength=len(parent))
    return bool(children[np.argmax(children != 1)] == 2)


def check_size(taxa: int, nodes: int, offset: int | None = None) -> None:
    """Refuse a tree with too many taxa, or with far more nodes than that many taxa need."""
    most = limits.TAXA_PER_TREE
    if taxa > most or nodes > 4 * most:
        size = f"{most:,} taxa" if taxa > most else f"{4 * most:,} nodes"
        raise Fault(f"it is over the limit of {size} a tree. Prune it, or take one clade at a time.", offset)
