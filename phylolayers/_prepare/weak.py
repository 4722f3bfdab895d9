"""Branches that say nothing: those with too little support, and those with no length to speak of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._clades.surgery import contracted
from .._notes import Note, Remedy
from .._options import Options
from .._reading.measures import FACTOR
from .._reading.support_notes import reading_remedies
from .._tree import Bools, Floats, Tree, full_support, is_blank
from .._tree_words import trees_called, trees_doing
from .._words import counted, listed

WELL_SUPPORTED = 0.9  # of full support; such a branch stays, however short
# Programs never write less than some length, and their optimisers stop at up to a few times that.
_FLOORS = (4e-6, 4e-8)  # IQ-TREE and RAxML; PhyML, GARLI and FastTree in double precision
_AS_WRITTEN = 1.05 / 4  # of such a floor, the least length itself: 1e-6 or RAxML's 1.0000005e-6
_FASTTREE_FLOORS = ((0.0005, 0.00055), (0.0001, 0.00016))  # in single precision, to five decimals


@dataclass(frozen=True)
class Limits:
    """What makes a branch of one tree weak. It is found before surgery changes the lengths."""

    top: float  # full support
    share: float  # of that, the least that a branch needs
    shortest: float | None  # up to this a length counts as none; None where lengths play no part


def limits_of(tree: Tree, options: Options) -> Limits:
    share = options.min_support if options.min_support <= 1 else options.min_support / 100
    return Limits(full_support(tree), share, _shortest(tree) if options.contract_zero else None)


def literal(limits: Limits) -> Limits:
    """Count only the least length itself as none, and not those a little above it."""
    floor = limits.shortest
    return replace(limits, shortest=floor * _AS_WRITTEN) if floor and floor in _FLOORS else limits


def _array(column: Sequence[float | None]) -> Floats:
    return np.array(column, dtype=np.float64)  # None becomes NaN, which fails every comparison


def _shortest(tree: Tree) -> float | None:
    """Return the least length that the tree's program writes, as far as the lengths show one."""
    lengths = _array(tree.length)[1:]
    lengths = np.sort(lengths[lengths > 0])
    if not len(lengths):
        return None

    def up_to(length: float) -> int:
        return int(lengths.searchsorted(length * (1 + 1e-9), side="right"))

    for floor in _FLOORS:
        if 0 < (short := up_to(floor)) < len(lengths):
            typical = lengths[(short + len(lengths)) // 2]
            # On a small scale, as in an outbreak, only a heap of like lengths with a gap above it is a floor.
            heap = short > 1 and lengths[short - 1] <= 5 * lengths[0]
            gap = 10 * (up_to(2.5 * floor) - short) <= short
            if typical >= 250 * floor or (typical >= 5 * floor and heap and gap):
                return floor
    for least, floor in _FASTTREE_FLOORS:
        if lengths[0] >= least and 1 < (short := up_to(floor)) < len(lengths):
            gap = 3 * (up_to(floor + 0.00005) - short) <= short
            as_fasttree = full_support(tree) == 1 and np.allclose(lengths.round(5), lengths, 0, 1e-12)
            # Lengths with fewer decimals were rounded, and their least is no floor.
            if gap and as_fasttree and lengths[short - 1] > least:
                return floor
    return 0.0


def _weak(tree: Tree, limits: Limits, rooted: bool) -> tuple[Bools, Bools]:
    """Return the inner branches with too little support, and those with no length."""
    nothing = np.zeros(len(tree.parent), dtype=np.bool_)
    if not limits.share and limits.shortest is None:
        return nothing, nothing
    length = np.abs(_array(tree.length))
    if not limits.share and not (length[1:] <= (limits.shortest or 0) * (1 + 1e-9)).any():
        return nothing, nothing
    support = _array(tree.support)
    inner = ~tree.is_leaf
    inner[0] = False
    if len(pair := np.flatnonzero(tree.above == 0)) == 2 and inner[pair].all():
        # The two are one split, which files often label on one side only.
        best = np.fmax(*support[pair])
        support[pair] = np.where(np.isnan(support[pair]) | (not rooted), best, support[pair])
        if not rooted:
            length[pair] = np.fmax(*length[pair])
    support /= limits.top * (1 - 1e-9)
    low = inner & (support < limits.share) if limits.share else nothing
    if limits.shortest is None:
        return low, nothing
    return low, inner & (length <= limits.shortest * (1 + 1e-9)) & ~(support >= WELL_SUPPORTED) & ~low


def weak_branches(tree: Tree, limits: Limits) -> Bools:
    """Say of each node whether the branch above it is to be contracted. One with no support is not weak."""
    low, short = _weak(tree, limits, tree.rooted)
    return low | short


def weak_masks(
    trees: Mapping[int, Tree], limits: Mapping[int, Limits], keep_roots: bool = True
) -> tuple[dict[int, Bools], list[str], list[str]]:
    """Return each numbered tree's weak branches, notes and methods."""
    found = {n: _weak(tree, limits[n], keep_roots and tree.rooted) for n, tree in trees.items()}
    notes: list[str] = []
    methods = []
    bare = [number for number, tree in trees.items() if is_blank(tree.support)]
    share = max((own.share for own in limits.values()), default=0)
    if share and len(bare) < len(trees):
        tops = sorted({limits[number].top for number in trees.keys() - bare} - {100}, reverse=True)
        others = listed(f"{share * top:g} on a scale to {top:g}" for top in tops)
        which = f"with support below {share * 100:g}%" + (f" ({others})" if others else "")
        if said := _contracted({number: low for number, (low, _) in found.items()}, which):
            methods.append(f"Branches {which} were contracted.")
        notes.append(said or f"There is no inner branch {which} to contract.")
    if share:
        notes += _threshold_warnings(trees, bare)
    shorts = {number: short for number, (_, short) in found.items()}
    floor = any(limits[number].shortest for number, short in shorts.items() if short.any())
    which = "of zero length" + (", or of the least length that their program writes" if floor else "")
    if said := _contracted(shorts, which):
        cause = f"{said} Programs resolve such forks at random."
        notes.append(Note(cause, "zero-lengths", [Remedy("Keep them", {"contract_zero": False})]))
        methods.append(f"Inner branches {which}{',' if floor else ''} were contracted unless well supported.")
    return {number: low | short for number, (low, short) in found.items()}, notes, methods


def without_weak_branches(
    trees: Mapping[int, Tree], limits: Mapping[int, Limits]
) -> tuple[dict[int, Tree], list[str], list[str]]:
    """Contract weak branches. Return the trees, notes and methods."""
    weak, notes, methods = weak_masks(trees, limits)
    result = {
        n: contracted(tree, (~weak[n]).tolist()) if weak[n].any() else tree for n, tree in trees.items()
    }
    return result, notes, methods


def _contracted(masks: Mapping[int, Bools], which: str) -> str:
    counts = {number: count for number, mask in masks.items() if (count := int(mask.sum()))}
    total = counted(sum(counts.values()), "branch", "branches")
    if len(counts) > 12:
        return f"Contracted {total} {which}, in {len(counts):,} trees."
    where = listed((f"{count:,} in tree {number}" for number, count in counts.items()), 12)
    return f"Contracted {total} {which}: {where}." if counts else ""


def _threshold_warnings(trees: Mapping[int, Tree], bare: Sequence[int]) -> list[Note]:
    warnings = []
    # A tree with a single fork has no branch that could have a support.
    if bare := [number for number in bare if len(trees[number].parent) > len(trees[number].taxa) + 1]:
        cause = f"{trees_doing(bare, 'has', 'have')} no supports, so no branch there counts as weak."
        offered = dict.fromkeys(key for number in bare for key in trees[number].measures)
        remedies = [*reading_remedies(offered), Remedy("Drop the threshold", {"min_support": 0})]
        warnings.append(Note(cause, "threshold-without-supports", remedies, warning=True))
    measures = {number: tree.measures.get(tree.reading) for number, tree in trees.items()}
    if factors := [number for number, measure in measures.items() if measure and FACTOR in measure.name]:
        cause = f"The threshold cuts by {FACTOR} in {trees_called(factors)}. They run far below supports."
        warnings.append(
            Note(cause, "threshold-on-factors", [Remedy("Drop the threshold", {"min_support": 0})], True)
        )
    return warnings
