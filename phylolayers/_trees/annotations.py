"""What a file says about itself, a tree or a node, beyond names, lengths and supports.

A sample of trees has millions of comments and few are ever asked for, so they are kept as text and parsed on
demand. Such a text has one entry a line: a comment in its square brackets, or a JSON object of texts.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

_PIECE = re.compile(r""""[^"]*+"|(?<==)'[^']*+'|[^"{},;:=]++|.""")
_STARTS_WITH_KEY = re.compile(r"&|\w+\s*=")
_HEADED = re.compile(r"(\w+): (.*)")  # MrBayes's [ID: 5328661589]


@dataclass(frozen=True, eq=False)
class NodeTexts:
    """One text for each node, cut from a single string, which takes far less memory than a string a node."""

    whole: str
    bounds: NDArray[np.int32]  # for each node, where its text starts and stops

    @classmethod
    def of(cls, texts: Sequence[str]) -> "NodeTexts | None":
        """Return None where all are empty."""
        if not any(texts):
            return None
        ends = np.cumsum([0, *map(len, texts)], dtype=np.int32)
        return cls("".join(texts), np.column_stack([ends[:-1], ends[1:]]))

    def text(self, node: int) -> str:
        start, stop = self.bounds[node]
        return self.whole[start:stop]

    def value(self, node: int, key: str) -> str:
        """Return the first value under a key, or "". On long comments this is far faster than `parsed`."""
        found = _value_of(key).search(self.whole, *self.bounds[node].tolist())
        return _unquoted(found[1]) if found else ""

    def taken(self, nodes: Sequence[int]) -> "NodeTexts":
        return NodeTexts(self.whole, self.bounds[list(nodes)])

    def without(self, nodes: Iterable[int]) -> "NodeTexts":
        bounds = self.bounds.copy()
        bounds[list(nodes)] = 0
        return NodeTexts(self.whole, bounds)


@cache
def _value_of(key: str) -> re.Pattern[str]:
    # The key comes first, since a pattern that starts with plain text is searched for far faster.
    word, sign = re.escape(key), r"""[&,;:\["]"""
    return re.compile(
        rf"""{word}(?:(?<={sign}{word})|(?<={sign} {word}))(?:":|"?\s*=)\s*("[^"]*"|\{{[^}}]*\}}|[^,;:\]]*)"""
    )


def from_comments(comments: Iterable[str]) -> str:
    """Return the text for comments in square brackets. A line end inside one comes from wrapping."""
    return "\n".join([comment.replace("\n", "" if "&" in comment[:2] else " ") for comment in comments])


def from_values(values: Mapping[str, object]) -> str:
    """Return the text for values by key. A list is spelled as in BEAST's comments: {1.5,2}."""
    texts = {
        key: "{" + ",".join(map(str, value)) + "}" if isinstance(value, list | tuple) else str(value)
        for key, value in values.items()
        if value is not None
    }
    return json.dumps(texts, ensure_ascii=False, separators=(",", ":")) if texts else ""


def parsed(text: str) -> dict[str, str]:
    """Return the values by key; of two, the later counts. Comments that have no key are under "comment"."""
    values: dict[str, str] = {}
    prose = []
    for line in filter(None, text.split("\n")):
        inside = line[1:-1].strip()
        if line.startswith("{"):
            values |= json.loads(line)
        elif inside.startswith("&&NHX"):
            values |= _pairs(inside.removeprefix("&&NHX"), ":")
        elif _STARTS_WITH_KEY.match(inside):
            values |= _pairs(inside.lstrip("&"), ",;")
        elif headed := _HEADED.fullmatch(inside):
            values[headed[1]] = headed[2].strip()
        elif inside:
            prose.append(inside)
    return {"comment": "\n".join(prose)} | values if prose else values


def _pairs(text: str, separators: str) -> Iterator[tuple[str, str]]:
    """Cut the text at the separators that stand outside quotes and braces."""
    fields, depth = [[""]], 0
    for piece in _PIECE.findall(text):
        depth += (piece == "{") - (piece == "}")
        if piece in separators and depth <= 0:
            fields.append([])
        else:
            fields[-1].append(piece)
    for field in filter(None, ("".join(pieces).strip() for pieces in fields)):
        key, _, value = field.partition("=" if "=" in field else " ")  # as in [&W 1/2]
        yield _unquoted(key), _unquoted(value)


def _unquoted(word: str) -> str:
    word = word.strip()
    return word[1:-1] if len(word) > 1 and word[0] + word[-1] in ('""', "''") else word
