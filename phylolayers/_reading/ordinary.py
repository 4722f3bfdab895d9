"""Ordinary Newick, read in a few passes over arrays.

This is for uploads that are too large for Biopython. Most have only names, supports and lengths: no comments,
no quotes and no line ends inside a tree. Whatever is otherwise, or is damaged, is left to `newick.py`, which
gives the same result more slowly.
"""

import math
import sys

import numpy as np

from .._system import limits
from .._trees.tree import Bools, Ints
from .draft import Draft
from .tokens import DECIMAL_COMMA

_IN_WORDS = bytes(set(range(32, 256)) - set(b"(),:[]'\"#$@{"))
_OPEN, _CLOSE, _COLON = b"():"
_TO_COMMAS = str.maketrans("():", ",,,")
_NUMBERS = np.array([*range(10_000), -1], dtype=object)


def read_ordinary(text: str, start: int) -> tuple[Draft, int] | None:
    """Read the tree whose first bracket is at `start`, if it is ordinary. Return it, and where it ends."""
    end = _semicolon(text, start)
    if end < 0:
        return None
    body = text[start:end]
    signs = body.encode(errors="surrogatepass").translate(None, _IN_WORDS)
    if signs.translate(None, b"(),:") or "‘" in body or "“" in body:
        return None
    if signs.count(b",") >= limits.TAXA_PER_TREE or signs.count(b"(") >= 3 * limits.TAXA_PER_TREE:
        return None
    marks = np.frombuffer(signs, dtype=np.uint8)
    words = body[1:].translate(_TO_COMMAS).split(",")  # the text after each mark
    if " " in body or not body.isascii():
        words = list(map(str.strip, words))
    after = np.fromiter(words, object, len(words))

    # A node's text follows an opening bracket or a comma if it is a leaf, and else its closing bracket.
    following = np.append(marks[1:], _CLOSE)
    is_open, is_close, is_colon = marks == _OPEN, marks == _CLOSE, marks == _COLON
    before_open = following == _OPEN
    is_tip = ~(is_close | is_colon | before_open)
    depth = np.cumsum(is_open.astype(np.int64) - is_close)
    last = len(marks) - 1 - int(is_colon[-1])
    if (
        depth[last]
        or not depth[:last].all()
        or (before_open & (is_close | is_colon)).any()
        or (is_colon & (following == _COLON)).any()
        or any(after[before_open].tolist())
        or not all(after[is_tip].tolist())
    ):
        return None

    parent, place = _structure(is_open, is_close, is_tip, depth)
    measured = following[place] == _COLON
    lengths = _lengths(after[place[measured] + 1].tolist())
    if lengths is None or (not measured[1:].all() and DECIMAL_COMMA.search(text, start, end + 1)):
        return None
    length: list[float | None]
    if measured[1:].all():
        length = [*lengths] if measured[0] else [None, *lengths]
    else:
        length = list(
            map(dict(zip(np.flatnonzero(measured).tolist(), lengths, strict=True)).get, range(len(place)))
        )
    # The many trees of a file share their names, their supports and their nodes' numbers.
    labels = list(map(sys.intern, after[place].tolist()))
    return Draft(_shared(parent), labels, length, offset=start), end


def _semicolon(text: str, start: int) -> int:
    """Return where the next semicolon is, or -1. The search never runs far past the line's end."""
    reach = 4096
    while (end := text.find(";", start, start + reach)) < 0:
        if start + reach >= len(text) or text.find("\n", start, start + reach) >= 0:
            break
        reach *= 4
    return end


def _structure(is_open: Bools, is_close: Bools, is_tip: Bools, depth: Ints) -> tuple[Ints, Ints]:
    """Return, in preorder, each node's parent and the mark that its label follows."""
    # A mark may open a fork and also lead its first leaf.
    events = np.flatnonzero(np.column_stack([is_open, is_tip]))
    place, is_fork = events // 2, events % 2 == 0
    level = depth[place] - is_fork
    forks = np.flatnonzero(is_fork)
    # Sorted by level and then by place, forks pair up with closing brackets, and precede their children.
    forks = forks[_stable_order(level[forks])]
    closes = np.flatnonzero(is_close)
    count = len(place)
    above = np.searchsorted(level[forks] * count + forks, (level - 1) * count + np.arange(count)) - 1
    parent = forks[above]
    parent[0] = -1
    place[forks] = closes[_stable_order(depth[closes])]
    return parent, place


def _stable_order(levels: Ints) -> Ints:
    """NumPy sorts small integers in linear time."""
    return np.argsort(levels.astype(np.min_scalar_type(len(levels))), kind="stable")


def _lengths(words: list[str]) -> list[float] | None:
    """Return the numbers, or None where any is more than a plain finite number."""
    try:
        lengths = list(map(float, words))
    except ValueError:
        return None
    return lengths if math.isfinite(sum(lengths)) and "_" not in "".join(words) else None


def _shared(parent: Ints) -> list[int]:
    numbers: list[int] = (_NUMBERS[parent] if len(parent) < len(_NUMBERS) else parent).tolist()
    return numbers
