"""Newick trees in a plain text file, among titles, counts and whatever else a program prints."""

import re
from collections.abc import Iterator
from dataclasses import replace

from .draft import Draft, Fault
from .newick import read_newick
from .tokens import OPEN_COMMENT, comments, rooting_flag, unquoted

_OPENING = re.compile(r"[\[(]")
_PAML_COUNT = re.compile(r"\s*\d+(?:[ \t]+\d+)?[ \t]*\n\s*\(")
# What sets a tree, whole or damaged, apart from a remark in brackets.
_TREE_LIKE = re.compile(r"[(,]\s*\(|\)\s*\)|:\s*-?[\d.]+(?:[eE][-+]?\d+)?\s*,|,[^()]*\)[^()\s]*\s*;")
_ASIDE = re.compile(r"\([^(),:;]*\)(?!\s*;)|\([^()]*\)[ \t]+[^\W\d]\w*[ ,]")
_TREE_END = re.compile(r"\)[^()\s]*[ \t]*;[ \t]*$", re.MULTILINE)
_LOOK_AHEAD = 2000


def plain_trees(text: str) -> Iterator[Draft]:
    """Yield each tree, with the rooting flag and the name that stand before it."""
    paml = bool(_PAML_COUNT.match(text))
    done = seen = at = 0  # the ends of the last tree, the last tree or remark, and the last comment
    while found := _OPENING.search(text, at):
        start = found.start()
        if found[0] == "[":
            if not (comment := comments.match(text, start)):
                raise Fault(OPEN_COMMENT, start)
            at = comment.end()
            continue
        before = text[seen:start]
        *above, prefix = comments.sub("", before).rsplit("\n", 2)
        prefix = prefix.lstrip("; \t").strip()
        line = text[start : start + _LOOK_AHEAD].partition("\n")[0]
        if _is_prose(prefix, line):
            seen = at = text.find("\n", start) + 1 or len(text)
            continue
        _refuse_remnant(text, done, start)
        if prefix.endswith(","):
            raise Fault("a comma comes before the tree's first bracket. Add the missing “(”.", start)
        draft, done = read_newick(text, start, paml)
        seen = at = done
        title = above[-1] if above and above[-1].startswith(">") else ""
        name = unquoted(re.sub(r"^(?:>|u?tree\s+(?=.*=))", "", prefix or title, flags=re.I).strip(" \t=:"))
        name = name if any(map(str.isalpha, name)) else draft.name
        yield replace(draft, name=name, rooted=rooting_flag(before))
    if done:
        _refuse_remnant(text, done, len(text))


def _is_prose(prefix: str, line: str) -> bool:
    """Say whether the bracket that starts `line`, after `prefix`, belongs to a remark."""
    if prefix.startswith(("#", "//", ">")):
        return prefix.startswith("#") or not (_TREE_LIKE.search(line) and line.rstrip().endswith(";"))
    if not prefix:
        return bool(_ASIDE.match(line)) and not (_TREE_LIKE.search(line) or re.search("[;'\"]", line))
    return not _TREE_LIKE.search(line) and line.count("(") == line.count(")")


def _refuse_remnant(text: str, start: int, end: int) -> None:
    """The end of a tree among the text between trees means that its start was lost."""
    if not _TREE_END.search(text, start, end):
        return
    between = comments.sub(lambda comment: " " * len(comment[0]), text[start:end])
    for found in _TREE_END.finditer(between):
        line = between[between.rfind("\n", 0, found.start()) + 1 : found.end()]
        if line.count(")") > line.count("(") and not line.lstrip().startswith(("#", "//")):
            raise Fault(
                "a tree ends here that never began. Restore its start, or remove the rest.",
                start + found.start(),
            )
