"""The trees meet at their tips, and some forks have their ages when they are looked up again."""

import math
import random
from collections.abc import Set
from statistics import median

from ..._checks.mistake import require
from ..._trees.estimates import Timeline
from ..._trees.tree import Tree
from .values import Ages

_FORKS, _WORK = 8, 400_000  # the most forks, and the most nodes that are walked for one analysis


def check_ages(found: Ages, timeline: Timeline) -> None:
    """The forks that are listed first are checked first."""
    tree = found.tree
    ranked = found.ranked.tolist()
    require(sorted(ranked) == found.forks.tolist(), "the list of ages lacks a fork")
    rest = ranked[_FORKS // 2 :]
    forks = ranked[: _FORKS // 2] + random.Random(0).sample(rest, min(_FORKS // 2, len(rest)))
    _check_tips(found, timeline)
    for analysis, ages, column in zip(timeline.analyses, timeline.ages, found.columns, strict=True):
        wrong = f"a fork has another age in {analysis.name}"
        for low, high in zip(column.low.tolist(), column.high.tolist(), strict=True):
            require(not low > high and math.isnan(low) == math.isnan(high), wrong)
        everyone = set(tree.taxa)
        for fork in forks[: _WORK // (len(ages) * len(ages[0]))]:
            parts = [set(tree.clade(child)) for child in tree.children[fork]]
            taxa = set(tree.clade(fork))
            dated = [
                (own[node], same)
                for other, own in zip(analysis.trees, ages, strict=True)
                if sum(not part.isdisjoint(other.taxa) for part in parts) > 1
                for node, same in [_ancestor(other, taxa, everyone)]
            ]
            require(bool(dated) != math.isnan(column.age[fork]), wrong)
            if dated:
                require(abs(median(age for age, _ in dated) - column.age[fork]) <= found.rounding, wrong)
                require(math.isclose(sum(same for _, same in dated) / len(dated), column.share[fork]), wrong)


def _check_tips(found: Ages, timeline: Timeline) -> None:
    tips = {
        index: {taxon: float(ages[0][node]) for taxon, node in analysis.trees[0].leaf_of.items()}
        for index, (analysis, ages) in enumerate(zip(timeline.analyses, timeline.ages, strict=True))
        if len(ages) == 1
    }
    first = tips.get(timeline.reference, {})
    for own in tips.values():
        gaps = [age - first[taxon] for taxon, age in own.items() if taxon in first]
        require(not gaps or abs(median(gaps)) <= found.rounding, "the trees do not meet at their tips")


def _ancestor(tree: Tree, taxa: Set[str], everyone: Set[str]) -> tuple[int, bool]:
    """Return the last node that has all of the tree's share of `taxa`, and whether it has no one else."""
    inside = [int(taxon in taxa) for taxon in tree.taxon]
    below = [int(taxon in everyone) for taxon in tree.taxon]
    wanted, node = sum(inside), len(inside) - 1
    while inside[node] < wanted:
        inside[tree.parent[node]] += inside[node]
        below[tree.parent[node]] += below[node]
        node -= 1
    return node, below[node] == wanted
