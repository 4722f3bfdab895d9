"""Whether undated trees of one topology have the same branch lengths."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._clades.clades import clade_keys
from ..._clades.surgery import pruned
from ..._trees.tree import Floats, Tree

_ROUNDING = 1e-3  # of a length, as in four digits
_TINY = 1e-5  # of the longest branch


@dataclass(frozen=True)
class Lengths:
    """The branches that all trees have on their common taxa. The two at a root are one."""

    lacking: tuple[str, ...]  # the names of the trees without lengths
    branches: int = 0
    differing: int = 0
    typical: float = 0  # among those, the median difference as a share of the longest of a branch's lengths
    proportional: bool = False  # each tree is the first, times a factor


def compare_lengths(trees: Sequence[Tree]) -> Lengths:
    if lacking := tuple(tree.name for tree in trees if None in tree.length[1:] or not any(tree.length[1:])):
        return Lengths(lacking)
    common = set(trees[0].taxa).intersection(*(tree.taxa for tree in trees))
    if len(common) < 2:
        return Lengths(())
    splits = [_by_split(pruned(tree, common)) for tree in trees]
    shared = [key for key in splits[0] if all(key in own for own in splits)]
    table: Floats = np.array([[abs(own[key]) for key in shared] for own in splits])
    totals = table.sum(axis=1, keepdims=True)
    gaps, scaled = _gaps(table), _gaps(table / np.where(totals, totals, 1))
    typical = float(np.median(gaps)) if gaps else 0
    return Lengths((), len(shared), len(gaps), typical, bool(gaps) and not scaled)


def _by_split(tree: Tree) -> dict[int, float]:
    keys, lengths = clade_keys(tree), dict[int, float]()
    for key, length in zip(keys[1:], tree.length[1:], strict=True):
        split = min(key, keys[0] - key)
        lengths[split] = lengths.get(split, 0) + (length or 0)
    return lengths


def _gaps(table: Floats) -> list[float]:
    """Return the differences that are more than rounding, as shares."""
    gap, longest = np.ptp(table, axis=0), table.max(axis=0)
    real = gap > _ROUNDING * longest + _TINY * longest.max()
    return list((gap[real] / longest[real]).tolist())
