"""The fewest moves between the reference and each other tree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from .._clades.surgery import pruned
from .._comparison import Comparison
from .._errors import InputError
from .._notes import Remedy
from .._solvers.agreement import Forest, Shape, agreement_forests
from .._solvers.budget import Budget
from .._tree import Tree
from .._words import listed
from .memory import Memory


@dataclass(frozen=True)
class Moves:
    """One explanation of two trees on their common taxa: the groups that move, and the taxa that stay."""

    trees: tuple[int, int]  # the numbers of the reference and of the other tree
    count: int
    lower_bound: int
    optimal: bool  # the count is proven to be the fewest
    stay: tuple[str, ...]
    groups: tuple[tuple[str, ...], ...]  # largest first; taxa are in the reference's order
    cut_short: bool = False  # the time limit ended the search


@dataclass(frozen=True)
class MovedGroup:
    """Taxa that move together, from the reference to one or more other trees."""

    number: int  # from 1, largest first; it gives the group its colour
    taxa: tuple[str, ...]
    trees: tuple[int, ...]  # the numbers of the other trees


_KNOWN: Memory[tuple[Moves, ...]] = Memory()


def reference_index(comparison: Comparison, reference: int | None) -> int:
    """Return the reference's place among the trees of the comparison: by default the first."""
    if reference is None:
        return 0
    if reference not in comparison.numbers:
        raise InputError(
            f"The reference, tree {reference}, is not one of the trees {listed(comparison.numbers, 12)}.",
            "reference",
            [
                Remedy(
                    f"Make tree {comparison.numbers[0]} the reference", {"reference": comparison.numbers[0]}
                )
            ],
        )
    return comparison.numbers.index(reference)


def known_moves(comparison: Comparison, reference: int | None) -> tuple[Moves, ...] | None:
    """Return the last moves that were found or remembered for these whole trees, without searching."""
    return _KNOWN.get(comparison.trees, (comparison.numbers, reference_index(comparison, reference)))


def remember_moves(comparison: Comparison, found: Sequence[Moves]) -> None:
    """Keep moves for as long as the comparison's whole trees live."""
    if found:
        key = (comparison.numbers, reference_index(comparison, found[0].trees[0]))
        _KNOWN.keep(comparison.trees, tuple(found), key)


def moves(
    comparison: Comparison,
    reference: int | None,
    budget: Budget,
    report: Callable[[tuple[Moves, ...]], None] | None = None,
) -> tuple[Moves, ...]:
    """Return the moves from the reference to each other tree. Linked trees have none.

    `report` gets valid answers on the way. A search that came to its end is not run again.
    """
    first, known = reference_index(comparison, reference), known_moves(comparison, reference)
    if comparison.links:
        return ()
    if known is not None and not any(each.cut_short for each in known):
        return known
    numbers, trees = comparison.numbers, comparison.trees
    others = [index for index in range(len(trees)) if index != first]
    common = [[taxon for taxon in trees[first].taxa if taxon in trees[index].leaf_of] for index in others]
    problems = [
        (_shape(trees[first], taxa), _shape(trees[index], taxa))
        for index, taxa in zip(others, common, strict=True)
    ]

    def named(forests: Sequence[Forest]) -> tuple[Moves, ...]:
        return tuple(
            _named((numbers[first], numbers[index]), taxa, forest)
            for index, taxa, forest in zip(others, common, forests, strict=True)
        )

    found = named(agreement_forests(problems, budget, report and (lambda forests: report(named(forests)))))
    remember_moves(comparison, found)
    return found


def _shape(tree: Tree, taxa: Sequence[str]) -> Shape:
    """Return the tree on these taxa, numbered in alphabetical order so that rotations do not matter."""
    if not taxa:
        return Shape((), ())
    number = {taxon: at for at, taxon in enumerate(sorted(taxa))}
    tree = pruned(tree, number)
    return Shape(tree.parent, tuple(-1 if taxon is None else number[taxon] for taxon in tree.taxon))


def _named(trees: tuple[int, int], taxa: Sequence[str], forest: Forest) -> Moves:
    group_of = dict(zip(sorted(taxa), forest.group, strict=True))
    groups: dict[int, list[str]] = {0: []}
    for taxon in taxa:
        groups.setdefault(group_of[taxon], []).append(taxon)
    stay = tuple(groups.pop(0))
    moved = tuple(sorted(map(tuple, groups.values()), key=len, reverse=True))
    proven = forest.lower_bound == len(moved)
    return Moves(trees, len(moved), forest.lower_bound, proven, stay, moved, forest.cut_short)


def moved_groups(found: Sequence[Moves]) -> tuple[MovedGroup, ...]:
    """Number the distinct groups. With more than two trees, a taxon can be in several."""
    trees: dict[tuple[str, ...], list[int]] = {}
    for each in found:
        for group in each.groups:
            trees.setdefault(group, []).append(each.trees[1])
    ranked = sorted(trees, key=lambda group: (-len(group), -len(trees[group]), min(group)))
    return tuple(MovedGroup(at, group, tuple(trees[group])) for at, group in enumerate(ranked, 1))


def moves_as_json(found: Sequence[Moves]) -> list[dict[str, Any]]:
    return [
        {
            "trees": list(each.trees),
            "count": each.count,
            "lower_bound": each.lower_bound,
            "optimal": each.optimal,
            "stay": list(each.stay),
            "groups": [list(group) for group in each.groups],
            "cut_short": each.cut_short,
        }
        for each in found
    ]


def moves_from_json(comparison: Comparison, saved: Sequence[dict[str, Any]]) -> tuple[Moves, ...]:
    """Read what `moves_as_json` wrote. Raise ValueError unless it divides the common taxa of these trees."""
    tree_of = dict(zip(comparison.numbers, comparison.trees, strict=True))
    found = []
    for each in saved:
        (first, second), bound = map(int, each["trees"]), int(each["lower_bound"])
        stay, groups = tuple(each["stay"]), tuple(map(tuple, each["groups"]))
        if not (first in tree_of and second in tree_of and all(groups) and 0 <= bound <= len(groups)):
            raise ValueError("the moves are not those of these trees")
        common = tree_of[first].leaf_of.keys() & tree_of[second].leaf_of.keys()
        if sorted(taxon for group in (stay, *groups) for taxon in group) != sorted(common):
            raise ValueError("the moves do not divide the common taxa")
        cut_short = bool(each.get("cut_short"))
        found.append(
            Moves((first, second), len(groups), bound, bound == len(groups), stay, groups, cut_short)
        )
    return tuple(found)
