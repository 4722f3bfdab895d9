"""The fewest moves between the reference and each other tree."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from .._checks.mistake import offering, require
from .._checks.moves import check_moves
from .._clades.memory import known_of
from .._clades.pairs import Pair
from .._messages.brief import brief
from .._messages.notes import InputError, Remedy
from .._messages.words import listed
from .._solvers.agreement import AgreementForest, agreement_forests
from .._solvers.budget import Budget
from .._trees.comparison import Comparison
from .._trees.tree import Floats
from .._trees.tuples import as_tuples
from .differences import support_scales, support_shares, whole_numbers
from .move_supports import Evidence, move_supports
from .pieces import pieces


@brief
@dataclass(frozen=True)
class Moves:
    """One explanation of two trees on their common taxa: the groups that move, and the taxa that stay.

    The trees do not conflict inside any group or among the taxa that stay, and no branch of either tree lies
    between the taxa of two of these sets. No explanation has fewer groups than `lower_bound`.

    When the groups are put back among the taxa that stay, the largest first, each brings conflicts with it.
    Its support is that of the strongest: of the two rival clades, the weaker support. Where a tree has no
    supports, branch lengths stand in for them.

    >>> (found,) = phylolayers.moves("((((a,b),c),d),e);", "(((b,c),d),(a,e));")
    >>> found.count, found.groups, found.stay
    (1, (('a',),), ('b', 'c', 'd', 'e'))
    """

    trees: tuple[int, int]  # the numbers of the reference and of the other tree
    count: int
    lower_bound: int
    optimal: bool  # the count is proven to be the fewest
    stay: tuple[str, ...]
    groups: tuple[tuple[str, ...], ...]  # largest first
    cut_short: bool = False  # the time limit ended the search
    differences: tuple[int, ...] = ()  # for each group, the number of the difference that it helps to explain
    supports: tuple[float | None, ...] = ()  # for each group, from 0 to 100; None where the trees give none
    lengths: tuple[float | None, ...] = ()  # for each group, where a tree has no supports

    @property
    def evidence(self) -> dict[tuple[str, ...], Evidence]:
        """What speaks for each group. A search that is still under way knows of nothing yet."""
        return {taxa: Evidence(*own) for taxa, *own in zip_longest(self.groups, self.supports, self.lengths)}


@dataclass(frozen=True)
class MovedGroup:
    """Taxa that move together, from the reference to one or more other trees."""

    number: int  # from 1, largest first
    taxa: tuple[str, ...]
    trees: tuple[int, ...]  # the numbers of the other trees
    evidence: Evidence  # the best that it has with any of them

    @property
    def tag(self) -> str:
        """What users know it by. Bare numbers are differences."""
        return f"M{self.number}"


def reference_index(comparison: Comparison, reference: int | None) -> int:
    """Return the reference's place among the trees of the comparison: by default the first."""
    numbers = comparison.numbers
    if reference is not None and reference not in numbers:
        raise InputError(
            f"The reference, tree {reference}, is not one of the trees {listed(numbers, 12)}.",
            "reference",
            [Remedy(f"Make tree {numbers[0]} the reference", {"reference": numbers[0]})],
        )
    return 0 if reference is None else numbers.index(reference)


def moves(
    comparison: Comparison,
    reference: int | None,
    budget: Budget,
    report: Callable[[tuple[Moves, ...]], None] | None = None,
) -> tuple[Moves, ...]:
    """Return the moves from the reference to each other tree. Linked trees have none.

    `report` gets valid answers on the way. A search that came to its end is not run again.
    """
    first = reference_index(comparison, reference)
    numbers, trees = comparison.numbers, comparison.trees
    if comparison.links:
        return ()
    known, key = known_of(trees), ("moves", numbers, first, support_scales(comparison))
    if key in known:
        return tuple(known[key])
    others = [index for index in range(len(trees)) if index != first]
    common = [[taxon for taxon in trees[first].taxa if taxon in trees[index].leaf_of] for index in others]
    cut = [pieces(Pair.of(trees[first], trees[index])) for index in others]
    difference = whole_numbers(comparison)[first]

    def named(forests: Sequence[AgreementForest]) -> tuple[Moves, ...]:
        return tuple(
            _named((numbers[first], numbers[index]), taxa, forest, difference[nodes].tolist())
            for index, taxa, forest, (_, nodes) in zip(others, common, forests, cut, strict=True)
        )

    problems = [problem for problem, _ in cut]
    found = named(agreement_forests(problems, budget, report and (lambda forests: report(named(forests)))))
    _check(comparison, found)
    found = tuple(_supported(comparison, each) for each in found)
    if not any(each.cut_short for each in found):
        known[key] = found
    return found


def _check(comparison: Comparison, found: Sequence[Moves]) -> None:
    tree_of = dict(zip(comparison.numbers, comparison.trees, strict=True))
    for each in found:
        one, other = each.trees
        with offering(Remedy(f"Count the moves from tree {other}", {"reference": other})):
            check_moves(tree_of[one], tree_of[other], each.stay, each.groups)
            bound = each.lower_bound <= each.count == len(each.groups) == len(each.differences)
            require(bound and each.optimal == (each.lower_bound == each.count), "the moves are miscounted")


def _supported(comparison: Comparison, found: Moves) -> Moves:
    one, other = map(comparison.numbers.index, found.trees)
    trees, scales = comparison.trees, support_scales(comparison)
    group = {taxon: at for at, taxa in enumerate((found.stay, *found.groups)) for taxon in taxa}
    groups = np.array([group[taxon] for taxon in trees[one].taxa if taxon in group], dtype=np.int64)

    def of_groups(values: Iterable[Floats]) -> tuple[float | None, ...]:
        best = move_supports(Pair.of(trees[one], trees[other]), groups, *values).tolist()
        return tuple(float(f"{own:.9g}") if own >= 0 else None for own in best)

    shares = [100 * support_shares(trees[index], scales[index]) for index in (one, other)]
    if all(np.isfinite(own).any() for own in shares):
        return replace(found, supports=of_groups(shares))
    lengths = of_groups(np.array(trees[index].length, dtype=float) for index in (one, other))
    return replace(found, supports=(None,) * found.count, lengths=lengths)


def _named(
    trees: tuple[int, int], taxa: Sequence[str], forest: AgreementForest, difference: Sequence[int]
) -> Moves:
    members: dict[int, list[str]] = {0: []}
    for taxon, group in zip(taxa, forest.group, strict=True):
        members.setdefault(group, []).append(taxon)
    stay = tuple(members.pop(0))
    order = sorted(members, key=lambda group: (-len(members[group]), min(members[group])))
    groups = tuple(tuple(members[group]) for group in order)
    places = tuple(difference[forest.pieces[group - 1]] for group in order)
    proven = forest.lower_bound == len(groups)
    return Moves(trees, len(groups), forest.lower_bound, proven, stay, groups, forest.cut_short, places)


def moved_groups(found: Sequence[Moves]) -> tuple[MovedGroup, ...]:
    """Number the distinct groups. With more than two trees, a taxon can be in several."""
    trees: dict[tuple[str, ...], dict[int, Evidence]] = {}
    for each in found:
        for group, evidence in each.evidence.items():
            trees.setdefault(group, {})[each.trees[1]] = evidence
    ranked = sorted(trees, key=lambda group: (-len(group), -len(trees[group]), min(group)))
    return tuple(
        MovedGroup(at, group, tuple(trees[group]), Evidence.best(trees[group].values()))
        for at, group in enumerate(ranked, 1)
    )


def moves_as_json(found: Sequence[Moves]) -> list[dict[str, Any]]:
    return [dict(vars(each)) for each in found]


def moves_from_json(comparison: Comparison, saved: Sequence[dict[str, Any]]) -> tuple[Moves, ...]:
    """Read what `moves_as_json` wrote, and check it against these trees."""
    found = tuple(Moves(**{key: as_tuples(value) for key, value in own.items()}) for own in saved)
    _check(comparison, found)
    return found
