"""Ordinary Newick, read in a few passes over arrays.

This is for uploads that are too large for Biopython. Most have only names, supports and lengths: no comments,
no quotes and no line ends inside a tree. Whatever is otherwise, or is damaged, is left to `newick.py`, which
gives the same result more slowly.
"""

import re
import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .._system import limits
from .._trees.lengths import Lengths
from .._trees.tree import Bools, Floats, Ints
from .draft import Draft, Memo
from .tokens import DECIMAL_COMMA

_IN_WORDS = bytes(set(range(32, 256)) - set(b"(),:[]'\"#$@{"))
_OPEN, _CLOSE, _COLON, _COMMA, _POINT, _ZERO = b"():,.0"
_TO_COMMAS = bytes.maketrans(b"()", b",,")
_NUMBERS = np.array([*range(10_000), -1], dtype=object)
_SPECIAL = re.compile("[‘“]")
_AHEAD = 2**17  # letters: enough to hide NumPy's overhead, few enough for the processor's cache
_WIDEST = 16  # a point and 15 digits, which a float holds exactly
Found = tuple[Draft, int]  # a tree, and where it ends


class OrdinaryReader:
    """With each tree it reads those that seem to follow, and keeps them until they are asked for."""

    def __init__(self) -> None:
        self._ahead: dict[int, Found] = {}
        self._text, self._reached, self._names = "", 0, Memo(sys.intern)

    def __call__(self, text: str, start: int) -> Found | None:
        if text is not self._text or start >= self._reached:
            places = list(_following(text, start))
            self._ahead = _read_together(text, places, self._names)
            self._text, self._reached = text, places[-1][1] if places else start
        return self._ahead.pop(start, None) or read_ordinary(text, start)


def read_ordinary(text: str, start: int) -> Found | None:
    """Read the tree whose first bracket is at `start`, if it is ordinary."""
    end = _ordinary_end(text, start)
    return _read_together(text, [(start, end)], Memo(sys.intern)).get(start) if end else None


def _following(text: str, start: int) -> Iterator[tuple[int, int]]:
    """Yield the start and the end of each tree, up to one that is not ordinary."""
    stop = start + _AHEAD
    while start >= 0 and (end := _ordinary_end(text, start)):
        yield start, end
        start = text.find("(", end, stop)


def _ordinary_end(text: str, start: int) -> int:
    """Return where the tree ends, or 0 if its signs show that it is not ordinary."""
    end = _semicolon(text, start)
    body = text[start : max(start, end)]
    signs = body.encode(errors="surrogatepass").translate(None, _IN_WORDS)
    if end < 0 or signs.translate(None, b"(),:") or (not body.isascii() and _SPECIAL.search(body)):
        return 0
    forks = signs.count(b"(")
    small = signs.count(b",") < limits.TAXA_PER_TREE and forks < 3 * limits.TAXA_PER_TREE
    return end if small and forks == signs.count(b")") else 0


def _read_together(text: str, places: Sequence[tuple[int, int]], names: Memo[str, str]) -> dict[int, Found]:
    """Read the trees as the children of one root. Return them by their starts, or none if any is damaged."""
    columns = _columns(f"({','.join(text[start:end] for start, end in places)})", names) if places else None
    if columns is None:
        return {}
    parent, labels, lengths = columns
    roots = np.flatnonzero(parent == 0)
    if len(roots) != len(places):
        return {}
    unmeasured = np.add.reduceat(np.isnan(lengths) & (parent > 0), roots).tolist()
    ends = np.append(roots, len(parent))
    parent[1:] -= np.repeat(roots, np.diff(ends))
    parent[roots] = -1
    # The many trees of a file share their nodes' numbers.
    parents = (_NUMBERS[parent] if parent.max() < len(_NUMBERS) - 1 else parent).tolist()
    return {
        start: (Draft(parents[a:b], labels[a:b], Lengths(lengths[a:b]), offset=start), end)
        for (start, end), (a, b), doubt in zip(places, pairwise(ends.tolist()), unmeasured, strict=True)
        if not (doubt and DECIMAL_COMMA.search(text, start, end + 1))
    }


def _columns(tree: str, names: Memo[str, str]) -> tuple[Ints, list[str], Floats] | None:
    """Return each node's parent, label and length in preorder, or None if the tree is damaged."""
    data = np.frombuffer(tree.encode(errors="surrogatepass") + bytes(_WIDEST), dtype=np.uint8)
    at = np.flatnonzero((data == _OPEN) | (data == _CLOSE) | (data == _COMMA) | (data == _COLON))
    marks, width = data[at], np.diff(at, append=at[-1] + 1) - 1  # of the word after each mark

    # A node's label follows an opening bracket or a comma if it is a leaf, and else its closing bracket.
    following = np.append(marks[1:], marks[-1])
    is_open, is_close, is_colon = marks == _OPEN, marks == _CLOSE, marks == _COLON
    before_open = following == _OPEN
    is_tip = ~(is_close | is_colon | before_open)
    depth = np.cumsum(is_open.view(np.int8) - is_close.view(np.int8), dtype=np.int64)
    if (
        not depth[:-1].all()
        or (before_open & (is_close | is_colon)).any()
        or (is_colon & (following == _COLON)).any()
    ):
        return None

    # The lengths never become strings, and nor do the empty words between brackets.
    is_stray = before_open & (width > 0)
    kept = is_tip | is_close | is_stray
    said = data[: at[-1] + 1][np.repeat(kept, width + 1)].tobytes().translate(_TO_COMMAS)
    words = said[1:].decode(errors="surrogatepass").split(",")
    if padded := b" " in said or not said.isascii():
        words = list(map(str.strip, words))
    # The many trees of a file share their names and their supports.
    after, word_of = np.fromiter(names.of_all(words), object, len(words)), np.cumsum(kept) - 1
    if any(after[word_of[is_stray]]) or not (all(after[word_of[is_tip]]) if padded else width[is_tip].all()):
        return None

    parent, place = _structure(is_open, is_close, is_tip, depth)
    measured = np.flatnonzero(following[place] == _COLON)
    colons = place[measured] + 1
    if (numbers := _numbers(data, at[colons] + 1, width[colons])) is None:
        return None
    lengths = np.full(len(place), np.nan)
    lengths[measured] = numbers
    return parent, after[word_of[place]].tolist(), lengths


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
    place, is_fork = events >> 1, (events & 1) == 0
    level = depth[place] - is_fork
    # Sorted by level and then by place, forks pair up with closing brackets, and with the runs of siblings.
    nodes = _stable_order(level)
    forks = nodes[is_fork[nodes]]
    parent = np.full(len(place), -1)
    parent[nodes[1:]] = forks[np.cumsum(is_fork[nodes[1:] - 1]) - 1]
    closes = np.flatnonzero(is_close)
    place[forks] = closes[_stable_order(depth[closes])]
    return parent, place


def _stable_order(levels: Ints) -> Ints:
    """NumPy sorts small integers in linear time."""
    return np.argsort(levels.astype(np.min_scalar_type(levels.max())), kind="stable")


def _numbers(data: NDArray[np.uint8], start: Ints, width: Ints) -> Floats | None:
    """Return the numbers in these runs of bytes, or None where any is more than a plain finite number.

    Most are like 0.0123. Their digits make an exact whole number, and one division rounds as `float` does.
    """
    usual = (width > 2) & (width <= _WIDEST) & (data[start + 1] == _POINT)
    widest = int(width[usual].max(initial=2))
    numbers = np.zeros(len(start))
    for column in (0, *range(2, widest)):
        digit = (data[column:].take(start) - np.uint8(_ZERO)) * (column < width)
        usual &= digit < 10
        numbers *= 10
        numbers += digit
    numbers /= 10 ** (widest - 2)
    rest, text = np.flatnonzero(~usual), data.tobytes()
    words = [text[a:b] for a, b in zip(start[rest].tolist(), (start + width)[rest].tolist(), strict=True)]
    try:
        numbers[rest] = list(map(float, words))
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() and b"_" not in b"".join(words) else None
