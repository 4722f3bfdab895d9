"""Some verdicts are worked out again from the definitions, with sets."""

import random
from collections.abc import Sequence

from ..._checks.mistake import require
from .values import Judged, JudgedSplit, State, Witness

_MOST_CHECKED = 12  # of the branches, and of the named clades; half of them are the first in the list
_MOST_NODES = 400_000  # that are walked, in all


def check_opinions(found: Judged) -> None:
    rng = random.Random(0)
    for splits in filter(None, (found.branches, found.clades)):
        whole = all(len(own.opinions) == len(found.analyses) for own in splits)
        require(whole, "the verdicts do not fit the analyses")
        count = min(_MOST_CHECKED, 1 + _MOST_NODES // len(found.reference.parent) // 4)
        for own in _some(splits, count, rng):
            against = [at for at, opinion in enumerate(own.opinions) if opinion.contradicts]
            for at in {rng.randrange(len(found.analyses)), *against[:1]}:
                _check(found, own, found.analyses[at], at)


def _some(splits: Sequence[JudgedSplit], count: int, rng: random.Random) -> list[JudgedSplit]:
    return [*splits[: count // 2], *rng.sample(splits, min(len(splits), count - count // 2))]


def _check(found: Judged, split: JudgedSplit, analysis: Witness, column: int) -> None:
    tree, side = analysis.tree, set(found.side(split))
    within = set(tree.taxon if split.taxa else found.reference.taxon) - {None}
    near = [int(taxon in within and taxon in side) for taxon in tree.taxon]
    far = [int(taxon in within and taxon not in side) for taxon in tree.taxon]
    for node in range(len(near) - 1, 0, -1):
        near[tree.parent[node]] += near[node]
        far[tree.parent[node]] += far[node]
    below = list(zip(near, far, tree.support, strict=True))
    same = [support for a, b, support in below if (a, b) in ((near[0], 0), (0, far[0]))]
    against = [support for a, b, support in below if 0 < a < near[0] and 0 < b < far[0]]
    state = State.HAS if same else State.CONTRADICTS if against else State.UNRESOLVED
    best = max((support for support in same or against if support is not None), default=None)
    if min(near[0], far[0]) < 2:
        state, best = State.ABSENT, None
    said, wrong = split.opinions[column], f"“{analysis.name}” is given the wrong verdict on {split.name}"
    if analysis.is_sample:
        require(said.contradicts == (state == State.CONTRADICTS), wrong)
        # Its consensus may be of fewer trees and taxa than the shares are.
        require(state != State.HAS or bool(said.support), wrong)
    else:
        share = None if best is None else round(min(best / (analysis.top or 1), 1), 6)
        close = (
            said.support is share
            if None in (share, said.support)
            else abs((share or 0) - (said.support or 0)) < 1e-5
        )
        require(said.state == state and close, wrong)
