"""The least length that a tree's program writes, found in the tree itself.

Where the data show no change, an optimiser runs into its lower limit. So a floor is a heap of branches at the
tree's least length, with a gap above it. Its value tells little: IQ-TREE lowers it for long alignments.
"""

from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from .._tree import Floats, Tree, full_support

_HIGHEST = 2e-4  # above it, a heap is made of single changes in a short alignment
_HEAP, _LOW_HEAP = 1.02, 1.25  # times the least length; low limits are met less exactly
_GAP = 7  # times it; a single change is at least ten times IQ-TREE's limit
_STRAYS = 0.1  # of the heap, that may lie in the gap
# Programs' usual limits, for which one branch is enough if the gap is wide: PhyML, GARLI and FastTree in
# double precision; IQ-TREE and RAxML, which scales its limit by the model.
_USUAL, _WIDE_GAP = ((0, 1.05e-8), (0.9e-6, 4e-6)), 15
_NEAR = 3.2  # times such a low limit; IQ-TREE's optimiser stops anywhere up to there
_RAXML = 1.00000050002909e-6
_FASTTREE = (4.9e-9, 6.1e-9)
_FASTTREE_SINGLE = ((0.0005, 0.00055), (0.0001, 0.00016))  # to five decimals, and too high for a wide gap
_ASTRAL_KEYS = {"pp1", "localPP", "q1", "CULength"}


class Floor(NamedTuple):
    top: float  # up to this a length counts as none
    least: float = 0
    fasttree: bool = False  # its local supports are high at random on such branches


def floor_of(tree: Tree) -> Floor | None:
    """Return None where no length is arbitrary: the tree has none, or they are ASTRAL's estimates."""
    tree = replace(tree)  # so that its arrays are not kept with thousands of trees
    lengths = np.array(tree.length, dtype=np.float64)
    lengths[0] = np.nan
    tips = lengths[tree.is_leaf]
    if not (lengths > 0).any() or _is_astral(tree, tips):
        return None
    if len(pair := np.flatnonzero(tree.above == 0)) == 2 and np.nanargmin(lengths) in pair:
        lengths[pair] = np.nansum(lengths[pair]), np.nan  # a root may cut a branch anywhere
    positive = np.sort(lengths[lengths > 0])
    floor = len(positive) and (_of_single_precision(tree, positive) or _of_heap(positive))
    # Below 1e-8 nothing is a change, whatever else the tree has.
    if floor and (floor.least <= _USUAL[0][1] or not _has_shorter(tree, lengths)):
        return floor
    # ASTRAL's input is often named after it too, so a name alone is not enough.
    named = "astral" in PurePath(tree.file).name.lower()
    return None if named and (tips > 0).all() and full_support(tree) == 1 else Floor(0)


def _is_astral(tree: Tree, tips: Floats) -> bool:
    """ASTRAL measures only inner branches, and gives the length 0 to one with a third of the quartets."""
    if _ASTRAL_KEYS & tree.measures.keys() or np.isnan(tips).all():
        return True
    # Other programs fill in zeros.
    return not (tips > 0).any() and tree.reading != "none" and full_support(tree) == 1


def _up_to(lengths: Floats, length: float) -> int:
    return int(lengths.searchsorted(length * (1 + 1e-9), side="right"))


def _of_heap(lengths: Floats) -> Floor | None:
    least, (low, high) = float(lengths[0]), _USUAL[1]
    top = high if low <= least <= high else least * (_NEAR if least < low else _HEAP)
    heap, short = _up_to(lengths, min(least * _LOW_HEAP, top)), _up_to(lengths, top)
    if least > _HIGHEST or short == len(lengths):
        return None

    def has_gap(times: float) -> bool:
        return _up_to(lengths, least * times) - short <= _STRAYS * short

    is_floor = (
        (heap > 1 and has_gap(_GAP))
        or (any(low <= least <= high for low, high in _USUAL) and has_gap(_WIDE_GAP))
        or (least <= 1.05e-6 and abs(lengths[short] / least - 10) < 0.1)  # a tenth of a change, as in IQ-TREE
    )
    if is_floor and (same := _up_to(lengths, least * _HEAP)) < short and _count_changes(lengths, short):
        # Many such multiples make the heap one of single changes. A few may be floors that pruning joined.
        is_floor, top = 3 * (short - same) < same, least * _HEAP
    if is_floor:
        return Floor(top, least, _FASTTREE[0] <= least <= _FASTTREE[1])
    # RAxML keeps its limit even where a change is as short, but writes it in digits that nothing else has.
    return Floor(_RAXML, least) if abs(least / _RAXML - 1) < 1e-9 else None


def _count_changes(lengths: Floats, short: int) -> bool:
    """Whether the `short` least lengths are whole multiples of one, as a few changes in a genome are."""
    rounded = np.allclose(lengths.round(7), lengths, 0, 1e-13)
    units = [lengths[0] / changes for changes in range(1, 7) if lengths[0] / changes > 0.99e-7]
    return not rounded and any(np.allclose(n := lengths[:short] / unit, n.round(), 5e-4, 0) for unit in units)


def _of_single_precision(tree: Tree, lengths: Floats) -> Floor | None:
    for least, top in _FASTTREE_SINGLE:
        if lengths[0] >= least and 1 < (short := _up_to(lengths, top)) < len(lengths):
            gap = 3 * (_up_to(lengths, top + 0.00005) - short) <= short
            as_fasttree = full_support(tree) == 1 and np.allclose(lengths.round(5), lengths, 0, 1e-12)
            # Lengths with fewer decimals were rounded, and their least is no floor.
            if gap and as_fasttree and lengths[short - 1] > least:
                return Floor(top, least, fasttree=True)
    return None


def _has_shorter(tree: Tree, lengths: Floats) -> bool:
    """Whether a branch has no length at all. Identical sequences, which programs add later, do not count."""
    shorter = np.flatnonzero(lengths <= 0)
    if not len(shorter):
        return False
    before = np.append(0, np.cumsum(lengths > 0))
    forks = tree.above[shorter]
    return bool((before[tree.end[forks]] > before[forks + 1]).any())
