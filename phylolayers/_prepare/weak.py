"""Branches that say nothing: those with too little support, and those with no length to speak of."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from .._clades.clades import incompatible
from .._clades.pairs import Pair
from .._clades.surgery import contracted, pruned
from .._messages.notes import Note, Remedy
from .._messages.words import counted, listed
from .._options import Options
from .._options.kinds import as_share
from .._reading.measures import FACTOR
from .._reading.support_notes import reading_remedies
from .._trees.comparison import Uncontracted
from .._trees.tree import Bools, Floats, Tree, full_support, is_blank
from .._trees.words import trees_called, trees_doing
from .floors import HIGHEST_USUAL, Floor, floor_of

WELL_SUPPORTED = 0.9  # of full support; such a branch stays, however short
SHORT = "zero-lengths"  # the kind of what is said on branches that were contracted for their lengths
_NO_THRESHOLD = Remedy("Drop the threshold", {"min_support": 0})
_UNSCALED = 1.05e-6  # RAxML's floor is higher where it is scaled by the model


@dataclass(frozen=True)
class Limits:
    """What makes a branch of one tree weak. It is found before surgery changes the lengths."""

    top: float  # full support
    share: float  # of that, the least that a branch needs
    floor: Floor | None  # None where lengths play no part

    @property
    def on_lengths(self) -> "Limits":
        return replace(self, share=0)

    @property
    def on_supports(self) -> "Limits":
        return replace(self, floor=None)


def limits_of(tree: Tree, options: Options) -> Limits:
    share = as_share(options.min_support)
    return Limits(full_support(tree), share, floor_of(tree) if options.contract_zero else None)


def as_published(limits: Limits) -> Limits:
    """Let RAxML's scaled floor count as a length, as it does in the published counts of genes."""
    floor = limits.floor
    scaled = floor and _UNSCALED < floor.least <= floor.top <= HIGHEST_USUAL
    return replace(limits, floor=Floor(0)) if scaled else limits


def keeps_root(tree: Tree, options: Options) -> bool:
    return tree.rooted and not options.outgroup and options.rooting != "midpoint"


def _array(column: Sequence[float | None]) -> Floats:
    return np.array(column, dtype=np.float64)  # None becomes NaN, which fails every comparison


def _weak(tree: Tree, limits: Limits, rooted: bool) -> tuple[Bools, Bools]:
    """Return the inner branches with too little support, and those with no length."""
    nothing = np.zeros(len(tree.parent), dtype=np.bool_)
    if not (limits.share or limits.floor):
        return nothing, nothing
    length, shortest = np.abs(_array(tree.length)), limits.floor.top * (1 + 1e-9) if limits.floor else -1
    if not (limits.share or (length[1:] <= shortest).any()):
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
    spared = nothing if limits.floor and limits.floor.fasttree else support >= WELL_SUPPORTED
    return low, inner & (length <= shortest) & ~spared & ~low


def weak_branches(tree: Tree, limits: Limits) -> Bools:
    """Say of each node whether the branch above it is to be contracted. One with no support is not weak."""
    low, short = _weak(tree, limits, tree.rooted)
    return low | short


def weak_masks(
    trees: Mapping[int, Tree], limits: Mapping[int, Limits], rooted: Container[int] = ()
) -> tuple[dict[int, Bools], list[str], list[str]]:
    """Return each numbered tree's weak branches, notes and methods. Only the roots of `rooted` count."""
    found = {n: _weak(tree, limits[n], n in rooted) for n, tree in trees.items()}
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
    floors = [own for number, short in shorts.items() if short.any() and (own := limits[number].floor)]
    floor = any(own.top for own in floors)
    which = "of zero length" + (", or of the least length that their program writes" if floor else "")
    if said := _contracted(shorts, which):
        cause = f"{said} Programs resolve such forks at random."
        if doubtful := any(own.hides_changes for own in floors):
            cause += " But from a million sites on, RAxML gives that length to real changes too."
        notes.append(Note(cause, SHORT, [Remedy("Keep them", {"contract_zero": False})], doubtful))
        spared = "" if all(own.fasttree for own in floors) else " unless well supported"
        spared += " (but for FastTree's supports)" if spared and any(own.fasttree for own in floors) else ""
        methods.append(Note(f"Inner branches {which}{',' if floor else ''} were contracted{spared}.", SHORT))
    return {number: low | short for number, (low, short) in found.items()}, notes, methods


def without_weak_branches(
    trees: Mapping[int, Tree], limits: Mapping[int, Limits], rooted: Container[int]
) -> tuple[dict[int, Tree], list[str], list[str]]:
    """Contract weak branches. Return the trees, notes and methods."""
    weak, notes, methods = weak_masks(trees, limits, rooted)
    result = {
        n: contracted(tree, (~weak[n]).tolist()) if weak[n].any() else tree for n, tree in trees.items()
    }
    return result, notes, methods


def agree_once(before: Uncontracted | None, trees: Mapping[int, Tree]) -> str:
    """Return the branches whose contraction alone makes these trees agree, in words, or else nothing."""
    pairs = list(combinations(trees, 2))
    if not before or any(incompatible(trees[a], trees[b]).any() for a, b in pairs):
        return ""
    whole = {number: pruned(before.trees[number], tree.leaf_of) for number, tree in trees.items()}
    for a, b in pairs:
        pair = Pair.of(whole[a], whole[b])
        if (pair if {a, b} <= before.rooted else pair.splits).incompatible.any():
            return before.which
    return ""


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
        remedies = [*reading_remedies(offered), _NO_THRESHOLD]
        warnings.append(Note(cause, "threshold-without-supports", remedies, warning=True))
    measures = {number: tree.measures.get(tree.reading) for number, tree in trees.items()}
    if factors := [number for number, measure in measures.items() if measure and FACTOR in measure.name]:
        cause = f"The threshold cuts by {FACTOR} in {trees_called(factors)}. They run far below supports."
        warnings.append(Note(cause, "threshold-on-factors", [_NO_THRESHOLD], warning=True))
    return warnings
