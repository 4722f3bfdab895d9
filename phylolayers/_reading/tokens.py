"""Comments and quoted words, which Newick and NEXUS write alike."""

import re
from collections.abc import Iterable

from .._trees.annotations import from_comments


def repeated(*choices: str) -> str:
    """Return a pattern for a run of the choices that never backtracks, and whose memory is bounded."""
    return f"(?>(?:{'|'.join(choices)}){{0,100000}})"


def _comment(depth: int) -> str:
    inner = [_comment(depth - 1)] if depth else []
    return r"\[" + repeated(r"[^\[\]]++", *inner) + r"\]"


# Comments nest. One whose brackets do not pair up ends at the first closing one.
COMMENT = rf"(?>{_comment(3)}|\[[^\]]*+\])"
BLANK = repeated(r"\s++", COMMENT)
# Besides doubling an apostrophe, programs put a backslash before it or leave it bare inside a word.
QUOTED = "'" + repeated("[^']++", "''", r"(?<=[\w\\])'(?=[^\W_])") + "'" + r'|"[^"]*+"'

OPEN_COMMENT = "a comment opens and never closes. The file may be cut short; else add the “]”."

DECIMAL_COMMA = re.compile(r":\s*-?\d+,\d+(?:[eE][-+]?\d+)?\s*[,);]")
comments = re.compile(COMMENT)
_ROOTING_FLAG = re.compile(r"\[\s*&\s*([RrUu])\s*\]")
_LONGEST_HEAD = 2000  # it is saved with each tree
_ESCAPED = re.compile(r"''|\\'(?!')")
_PAIR = re.compile(
    r"""(?<![^&,;:\[\s])"?([^\s&,;:=\[\]{}"][^,;:=\[\]{}"]{0,40}+)"?=\s*("[^"]*"|\{[^{}]*\}|[^,;:\]]*)"""
)


def unquoted(word: str) -> str:
    """Return a word without its quotes, if it has any, and without blanks at its ends."""
    word = word.strip()
    if len(word) > 1 and word[0] + word[-1] in ("''", '""', "‘’", "“”"):
        return (_ESCAPED.sub("'", word[1:-1]) if word[0] == "'" else word[1:-1]).strip()
    return word


def annotations(text: str) -> dict[str, str]:
    """Return the pairs of `[&key=value,...]`, as BEAST writes them, or of ASTRAL's `[key=value;...]`."""
    return {key.strip(): unquoted(value) for key, value in _PAIR.findall(text)}


def rooting_flag(text: str) -> bool | None:
    """Return what a [&R] or [&U] in the text says."""
    flags = _ROOTING_FLAG.findall(text)
    return flags[-1] in "Rr" if flags else None


def tree_text(found: Iterable[str]) -> str:
    """Return the text for the comments before a tree, without its rooting flag."""
    return from_comments([comment for comment in found if not _ROOTING_FLAG.fullmatch(comment)])


def file_text(found: Iterable[str]) -> str:
    """Return the text for the comments at the head of a file. A long one is cut short."""
    text = tree_text(found)
    return text if len(text) <= _LONGEST_HEAD else text[:_LONGEST_HEAD].rstrip("]\n") + "…]"
