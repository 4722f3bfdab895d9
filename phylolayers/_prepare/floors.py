"""The least length that a tree's program writes, found in the tree itself.

Where the data show no change, an optimiser runs into its lower limit. So a floor is a heap of branches at the
tree's least length, with a gap above it. Its value tells little: IQ-TREE lowers it for long alignments.
"""

from collections import Counter
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from .._trees.tree import Bools, Floats, Tree, full_support

_HIGHEST = 2e-4  # above it, a heap is made of single changes in a short alignment
_HEAP, _LOW_HEAP = 1.02, 1.25  # times the least length; low limits are met less exactly
_GAP = 7  # times it; a single change is at least ten times IQ-TREE's limit
_CHANGE = (10, 10 / 2.125)  # times IQ-TREE's lowered limit, and times the floor of its consensus trees
_HIGHEST_LOWERED = 2.25e-6
_STRAYS = 0.1  # of the heap, that may lie in the gap
# Programs' usual limits, for which one branch is enough if the gap is wide: PhyML, GARLI and FastTree in
# double precision; IQ-TREE and RAxML, which scales its limit by the model.
HIGHEST_USUAL = 4e-6
_USUAL, _WIDE_GAP = ((0, 1.05e-8), (0.9e-6, HIGHEST_USUAL)), 15
_NEAR = 3.2  # times such a low limit; IQ-TREE's optimiser stops anywhere up to there
_RAXML = 1.00000050002909e-6
_FASTTREE = (4.9e-9, 6.1e-9)
_FASTTREE_SINGLE = ((0.0005, 0.00055), (0.0001, 0.00016))  # to five decimals, and too high for a wide gap
_ABOVE_ALL = 0.0006  # no floor is as high
_ASTRAL_KEYS = {"pp1", "localPP", "q1", "CULength"}


class Floor(NamedTuple):
    top: float  # up to this a length counts as none
    least: float = 0
    fasttree: bool = False  # its local supports are high at random on such branches
    hides_changes: bool = False  # a change in so long an alignment is no longer


def floor_of(tree: Tree) -> Floor | None:
    """Return None where no length is arbitrary: the tree has none, or they are ASTRAL's estimates."""
    lengths = np.array(tree.length, dtype=np.float64)
    lengths[0] = np.nan
    may_be_astral = lengths[-1] == 1 or _ASTRAL_KEYS & tree.measures.keys() or "astral" in tree.file.lower()
    if len(lengths) > 1 and lengths[1:].min() > _ABOVE_ALL and not may_be_astral:
        return Floor(0)
    tree = replace(tree)  # so that its arrays are not kept with thousands of trees
    tips = lengths[tree.is_leaf]
    if not (lengths > 0).any() or _is_astral(tree, lengths, tips):
        return None
    empty = lengths <= 0
    pair = np.flatnonzero(tree.above == 0)
    if len(pair) == 2 and (lengths[pair] <= lengths[lengths > 0].min()).any():
        lengths[pair] = np.nansum(lengths[pair]), np.nan  # a root may cut a branch anywhere
    positive = np.sort(lengths[lengths > 0])
    floor = len(positive) and (_of_single_precision(tree, positive) or _of_heap(positive))
    scatter = _below_one_change(positive)
    # Below 1e-8 nothing is a change, whatever else the tree has.
    if floor and (floor.least <= _USUAL[0][1] or not _has_shorter(tree, empty, lengths)):
        return floor._replace(top=max(floor.top, scatter.top)) if scatter else floor
    if scatter:
        return scatter
    # ASTRAL's input is often named after it too, so a name alone is not enough.
    named = may_be_astral and "astral" in PurePath(tree.file).name.lower()
    return None if named and (tips > 0).all() and full_support(tree) == 1 else Floor(0)


def _is_astral(tree: Tree, lengths: Floats, tips: Floats) -> bool:
    """ASTRAL measures only inner branches, and gives the length 0 to one with a third of the quartets."""
    if _ASTRAL_KEYS & tree.measures.keys() or np.isnan(tips).all():
        return True
    # Other programs fill in ones or zeros.
    if (tips == 1).all():
        return bool(((lengths > 0.01) & (abs(lengths - lengths.round(3)) > 1e-9)).any())
    return not (tips > 0).any() and tree.reading != "none" and full_support(tree) == 1


def _up_to(lengths: Floats, length: float) -> int:
    return int(lengths.searchsorted(length * (1 + 1e-9), side="right"))


def _of_heap(lengths: Floats) -> Floor | None:
    least, (low, high) = float(lengths[0]), _USUAL[1]
    top = high if low <= least <= high else least * (_NEAR if least < low else _HEAP)
    heap, short = _up_to(lengths, min(least * _LOW_HEAP, top)), _up_to(lengths, top)
    raxml = _of_raxml(lengths)
    if least > _HIGHEST or short == len(lengths) or (raxml and raxml.hides_changes):
        return raxml

    def has_gap(times: float) -> bool:
        below = _up_to(lengths, least * times)
        return below < len(lengths) and below - short <= _STRAYS * short

    is_floor = (
        (heap > 1 and has_gap(_GAP))
        or (any(low <= least <= high for low, high in _USUAL) and has_gap(_WIDE_GAP))
        or (
            least <= _HIGHEST_LOWERED
            and any(_are_changes(lengths[short:], least * times) for times in _CHANGE)
        )
    )
    if is_floor and (same := _up_to(lengths, least * _HEAP)) < short and _count_changes(lengths, short):
        # Many such multiples make the heap one of single changes. A few may be floors that pruning joined.
        is_floor, top = 3 * (short - same) < same, least * _HEAP
    return Floor(top, least, _FASTTREE[0] <= least <= _FASTTREE[1]) if is_floor else raxml


def _of_raxml(lengths: Floats) -> Floor | None:
    """RAxML keeps its limit even where a change is as short, but in digits that nothing else has."""
    if abs(lengths[0] / _RAXML - 1) > 1e-9:
        return None
    above = lengths[_up_to(lengths, _RAXML) :]
    close = _up_to(above, 2.01 * _RAXML)  # one alone may be two floors that pruning joined
    all_short = _up_to(lengths, HIGHEST_USUAL) == len(lengths)
    return Floor(_RAXML, float(lengths[0]), hides_changes=close > 1 or all_short)


def _are_changes(lengths: Floats, change: float) -> bool:
    """Whether the least of these lengths is one change, or the least four are each a few."""
    changes = lengths[:4] / change
    whole = (abs(changes - changes.round()) < 0.01 * changes**0.5) & (changes > 0.5) & (changes < 50)
    return bool((whole[0] and changes[0] < 1.5) or whole.sum() == 4)


def _below_one_change(lengths: Floats) -> Floor | None:
    """Among nearly identical sequences IQ-TREE may leave no heap, but a scatter far below one change."""
    low = lengths[: _up_to(lengths, _HIGHEST_LOWERED) + 1]
    for short in np.flatnonzero(low[1:] > 3 * low[:-1])[::-1] + 1:
        change = np.median(lengths[short : _up_to(lengths, 1.5 * lengths[short])])
        changes = lengths[short : _up_to(lengths, 3.5 * change)] / change
        error = abs(changes / changes.round() - 1)
        # Estimates come near whole numbers of changes; only lengths that someone made up meet them.
        whole = (error < 0.1).mean() > 0.85 and error.max() > 1e-4
        enough = len(changes) > 3 and (changes[-1] > 1.5 or short > 3)
        if whole and enough and 4.2 * lengths[short - 1] < change < _HIGHEST:
            return Floor(float(lengths[short - 1]), float(lengths[0]))
    return None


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


def _has_shorter(tree: Tree, empty: Bools, lengths: Floats) -> bool:
    """Whether a branch has no length at all. Those that join identical sequences do not count."""
    top_of: dict[int, int] = {}  # of each piece of the tree that has no length
    for node in np.flatnonzero(empty).tolist():
        top_of[node] = top_of.get(tree.parent[node], tree.parent[node])
    tips = Counter(top for node, top in top_of.items() if tree.taxon[node] is not None)
    return any(tips[top] < 2 and lengths[node] <= 0 for node, top in top_of.items())
