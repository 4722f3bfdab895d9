"""Files whose trees a folder holds once more: one that joins the others, or one with branches collapsed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from .._trees.tree import Tree

_MOST_TRIED = 24  # of the largest files


@dataclass(frozen=True)
class Print:
    """What stays of a tree when it is rerooted, or written with other supports or fewer digits."""

    taxa: int
    splits: frozenset[int]
    length: float  # of all branches; 0 if there are none

    def fits(self, other: "Print") -> bool:
        """Say whether two trees of one topology can be the same tree."""
        return not (self.length and other.length) or abs(self.length - other.length) < 0.001 * self.length


def print_of(tree: Tree) -> Print:
    sums = np.array([0, *map(hash, tree.taxa)], dtype=np.int64).cumsum()
    start, stop = tree.spans
    inner = (stop - start > 1) & (stop - start < len(tree.taxa) - 1)
    clades = (sums[stop] - sums[start])[inner]
    splits = frozenset(np.minimum(clades, sums[-1:] - clades).tolist())
    return Print(int(sums[-1]), splits, float(f"{sum(map(abs, filter(None, tree.length[1:]))):.6g}"))


def repeated(singles: Mapping[str, Tree], files: Mapping[str, Sequence[Tree]]) -> tuple[set[str], list[str]]:
    """Return the paths that add nothing to the rest, and the larger files that repeat most singles."""
    if len(files) + bool(singles) < 2:
        return set(), []
    alone = [print_of(tree) for tree in singles.values()]
    prints = {path: list(map(print_of, trees)) for path, trees in files.items()}
    # The largest is likeliest to join the others, and of equals the least resolved is the copy.
    order = sorted(prints, key=lambda path: (-len(prints[path]), sum(len(p.splits) for p in prints[path])))
    gone: set[str] = set()
    partly = []
    for path in order[:_MOST_TRIED]:
        own = prints[path]
        others = [prints[other] for other in order if other != path and other not in gone]
        rest = [*alone, *(each for other in others for each in other)]
        equals = [other for other in (alone, rest, *others) if len(other) == len(own)][:_MOST_TRIED]
        # Few taxa have few topologies, so a part of the whole must show itself by its lengths.
        whole = rest if all(each.length for each in (*own, *rest)) else alone
        if _matched(own, whole) == len(own) or any(
            _matched(own, e, loosely=True) == len(own) for e in equals
        ):
            gone.add(path)
        elif len(alone) > 1 and (found := _matched(alone, own)) == len(alone):
            gone.update(singles)
            alone = []
        elif len(alone) > 1 and 2 * found > len(alone):
            partly.append(path)
    return gone, partly


def _matched(prints: Sequence[Print], others: Sequence[Print], loosely: bool = False) -> int:
    """Count the trees that have their own twin among the others; loosely, a more resolved one will do."""
    free = defaultdict(list)
    for other in others:
        free[other.taxa, other.splits].append(other)
    for twins in free.values():
        twins.sort(key=lambda twin: -twin.length)
    left = []
    for own in sorted(prints, key=lambda own: own.length):
        twins = free.get((own.taxa, own.splits), [])
        while twins and twins[-1].length < own.length and not own.fits(twins[-1]):
            twins.pop()  # too short for all that follow
        if twins and own.fits(twins[-1]):
            twins.pop()
        else:
            left.append(own)
    if loosely and sorted(own.taxa for own in prints) == sorted(other.taxa for other in others):
        return len(prints) if _all_contracted(left, others) else len(prints) - len(left)
    return len(prints) - len(left)


def _all_contracted(prints: Sequence[Print], others: Sequence[Print]) -> bool:
    having = defaultdict(set)
    for index, other in enumerate(others):
        for split in other.splits:
            having[other.taxa, split].add(index)

    @cache
    def is_contracted(taxa: int, splits: frozenset[int]) -> bool:
        holders = sorted((having[taxa, split] for split in splits), key=len)
        return not splits or any(len(others[i].splits) > len(splits) for i in set.intersection(*holders))

    return all(is_contracted(own.taxa, own.splits) for own in prints)
