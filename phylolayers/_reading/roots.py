"""Roots that mean nothing: some programs infer an unrooted tree, and write it as rooted on any one taxon."""

import re

import numpy as np

from .draft import Draft
from .labels import Labels
from .tree_names import without_folders

_ASTRAL_KEYS = {"pp1", "localPP", "q1", "CULength"}
_ASTRAL_FILE = re.compile(r"astral|astrid|(?<![a-z])c?aster(oid)?(?![a-z])", re.IGNORECASE)
_ROOTED_FILE = re.compile(r"(?<!un)root|outgroup", re.IGNORECASE)


def has_arbitrary_root(draft: Draft, labels: Labels, file: str) -> bool:
    """Say whether a root with two branches bears the marks of ASTRAL, its kin or PHYLIP's consense."""
    pair = np.flatnonzero(draft.above == 0).tolist()
    forks = [node for node in pair if not draft.leaf[node]]
    base = without_folders(file)
    if len(pair) != 2 or len(forks) != 1 or _ROOTED_FILE.search(base):
        return False
    if "length" in labels.columns or _ASTRAL_KEYS & labels.columns.keys() or _ASTRAL_FILE.search(base):
        return True
    # ASTRAL measures only the inner branches, and gives the one beside its root no support.
    measured = ~np.isnan(np.array(draft.length, dtype=np.float64))
    return bool(measured[1:].any() and not measured[draft.leaf].any() and not draft.label[forks[0]])
