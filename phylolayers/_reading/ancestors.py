"""Sampled ancestors: taxa that a file writes as a named node with one child."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from .draft import Draft
from .labels import split_label

SAID = "sampled_ancestor"
TAKEN, GUESSED, LEFT = "ancestors", "guessed-ancestors", "unary-names"
# How TreeTime, Open Tree, OrthoFinder, GTDB and others name forks.
_FORK_NAME = re.compile(r"(node|inner|anc|n|root)[ _]?\d*$|mrca|.*ott\d+$|[dpcofgs]__|.*=", re.IGNORECASE)


def with_ancestors(draft: Draft) -> tuple[Draft, dict[str, list[str]]]:
    """Give each sampled ancestor a leaf. Return the draft, and the names by what became of them."""
    children = np.bincount(draft.above[1:], minlength=len(draft.parent))
    single = np.flatnonzero(children == 1).tolist()
    if not single:
        return draft, {}
    uses = Counter(draft.label)
    named = [node for node in single if _could_be_taxon(draft.label[node]) and uses[draft.label[node]] == 1]
    # Where other forks have names too, these are more likely clades with one member.
    forks_named = any(
        split_label(draft.label[node])[1] for node in np.flatnonzero(children > 1).tolist() if node
    )
    timed = any(draft.length[1:])
    fates = {}
    for node in named:
        tags = draft.tags.get(node, {})
        if SAID in tags or ("index" in tags and not forks_named):  # RevBayes gives each node an index
            fates[node] = TAKEN
        elif timed and node:
            fates[node] = LEFT if forks_named else GUESSED
    names: dict[str, list[str]] = {}
    for node, fate in fates.items():
        names.setdefault(fate, []).append(draft.label[node])
    taken = {node for node, fate in fates.items() if fate != LEFT}
    return _with_leaves(draft, taken) if taken else draft, names


def _could_be_taxon(label: str) -> bool:
    return bool(label) and split_label(label)[1] == label and not _FORK_NAME.match(label)


def _with_leaves(draft: Draft, forks: set[int]) -> Draft:
    """Move each of these forks' names to a new first child."""
    parent: list[int] = []
    label, index = [], {-1: -1}
    length: list[float | None] = []
    for node, above in enumerate(draft.parent):
        index[node] = len(parent)
        parent.append(index[above])
        label.append("" if node in forks else draft.label[node])
        length.append(draft.length[node])
        if node in forks:
            parent.append(index[node])
            label.append(draft.label[node])
            length.append(None if draft.length[node + 1] is None else 0.0)
    tags = {index[node]: own for node, own in draft.tags.items()}
    quoted = frozenset(index[node] for node in draft.quoted - forks)
    # The fork and its new leaf are one sample, so what is said holds for both.
    texts = [text for node, text in enumerate(draft.node_texts) for _ in range(1 + (node in forks))]
    return replace(
        draft, parent=parent, label=label, length=length, tags=tags, quoted=quoted, node_texts=texts
    )
