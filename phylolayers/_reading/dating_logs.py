"""The dated trees in the logs of MCMCtree and r8s, which print other copies of each beside it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from .draft import Draft, Fault
from .newick import NewickReader

_R8S = re.compile(r"\[TREE DESCRIPTION of tree [^\]\n]*+\]\s*+tree ([^=\n]*+)=\s*+(?=\()")
_MCMCTREE = "Species tree for FigTree."
_TREE_FOLLOWS = re.compile(r"\s*+(?=\()")
_NUMBERED = re.compile(r"\d++_")
_TIME_SCALE = re.compile(
    r"Note for FigTree: Under Time Scale, set Offset = ([\d.]+), Scale factor = -([\d.]+)"
)
_COPIES = "holds copies of its dated tree, with numbered names or without intervals. They were passed over."


def logged_trees(text: str, read_newick: NewickReader) -> list[Draft]:
    """Return the dated trees if the text is such a log. Its trees of rates and substitutions are left."""
    drafts = [
        replace(read_newick(text, found.end(), False)[0], name=found[1].strip(), rooted=True)
        for found in _R8S.finditer(text)
    ]
    at = text.find(_MCMCTREE)
    while at >= 0:
        at = text.find("\n", at) + 1 or len(text)
        while found := _TREE_FOLLOWS.match(text, at):
            draft, at = read_newick(text, found.end(), False)
            drafts.append(replace(draft, rooted=True))
            at += text.startswith(";", at)
        at = text.find(_MCMCTREE, at)
    return drafts


def time_scale(text: str, end: int) -> list[str]:
    """With dated tips, MCMCtree notes the last date and the unit after its tree. Return them as a comment."""
    found = _TIME_SCALE.search(text, end, end + 200)
    return [f"[&youngest_date={found[1]},time_unit={found[2]}]"] if found else []


def without_copies(drafts: Iterable[Draft]) -> Iterator[Draft]:
    """Drop a tree that the next one repeats with more. Only a tree that may be such a copy is held back."""
    held: Draft | None = None
    try:
        for draft in drafts:
            repeats = held is not None and _is_copy(held, draft)
            if held and not repeats:
                yield held
            if repeats:
                draft = replace(draft, remarks=[*draft.remarks, _COPIES])
            held = draft if _is_numbered(draft) or (repeats and not draft.node_texts) else None
            if not held:
                yield draft
    except Fault:
        yield from [held] if held else []  # so that the damaged tree gets its own number
        raise
    if held:
        yield held


def _is_numbered(draft: Draft) -> bool:
    """MCMCtree's key to its table of nodes has no lengths, and names such as 3_Human."""
    return bool(draft.label and _NUMBERED.match(draft.label[-1]) and not any(draft.length))


def _is_copy(first: Draft, second: Draft) -> bool:
    if list(first.parent) != list(second.parent):
        return False
    if _is_numbered(first):
        plain = [name and name.partition("_")[2] for name in first.labels_apart[0]]
        return plain == second.labels_apart[0] and any(second.length)
    same = (list(first.label), list(first.length)) == (list(second.label), list(second.length))
    return same and any(second.node_texts)
