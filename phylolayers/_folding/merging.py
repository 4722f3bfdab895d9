"""Folding: merge leaves that have the same parent in every tree, and repeat. No conflict is lost."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .._clades.editing import NOWHERE, Shrinking
from .._trees.tree import Ints
from .forest import ItemForest, renumbered

_FEW_SIBLINGS = 16  # more are not looked at again after every merge, but in the next round

Parents = tuple[int, ...]  # of one leaf, in each tree


@dataclass(eq=False)
class Group:
    """Merged items, with the parts that they were merged from."""

    item: int  # stands for all; it is in every tree that has any of them
    weight: int
    parts: list["Group"]
    at: Parents = ()  # where the parts were siblings in just the same trees, and so can be divided at will

    def __lt__(self, other: "Group") -> bool:
        """Whether it is opened first."""
        return (not self.parts, -self.weight, self.item) < (not other.parts, -other.weight, other.item)

    def items(self) -> Iterator[int]:
        waiting = [self]
        while waiting:
            group = waiting.pop()
            waiting += group.parts
            if not group.parts:
                yield group.item

    def halves(self) -> list["Group"]:
        """Undo the last merge. Many siblings are divided in two runs of about equal weight."""
        weights = np.cumsum([part.weight for part in self.parts])
        cut = int(np.argmin(np.abs(2 * weights[:-1] - self.weight))) + 1
        return [
            run[0] if len(run) == 1 else Group(run[0].item, sum(part.weight for part in run), run, self.at)
            for run in (self.parts[:cut], self.parts[cut:])
        ]


def merged(forest: ItemForest, opened: Iterable[Sequence[int]] = ()) -> list[Group]:
    """Merge all that can be, but not at the fork where the items of an `opened` list meet.

    Where trees lack taxa, one of two leaves must be in every tree that has the other: otherwise their row
    would set trees against each other that have nothing in common there. No tree shrinks to one leaf.
    """
    work = _Merging(forest, [tuple(tree.top(items) for tree in forest.trees) for items in opened])
    work.merge_equals()
    while len(set(work.masks)) > 1 and work.merge_into_wider():
        work.merge_equals()
    return list(work.groups.values())


def unfolded(groups: Sequence[Group], heaviest: float, most: float = np.inf) -> list[Group]:
    """Open the largest groups until none is above `heaviest`, or until there are `most` of them."""
    heap = sorted(groups)
    while heap[0].parts and heap[0].weight > heaviest and len(heap) < most:
        for half in heapq.heappop(heap).halves():
            heapq.heappush(heap, half)
    return heap


def assignment(groups: Sequence[Group], count: int) -> Ints:
    row = [0] * count
    for number, group in enumerate(groups):
        for item in group.items():
            row[item] = number
    return renumbered(np.array(row))


class _Merging:
    def __init__(self, forest: ItemForest, opened: Sequence[Parents]) -> None:
        self.trees = [Shrinking(tree, tree.items, forest.count) for tree in forest.trees]
        self.masks: list[int] = forest.masks.tolist()
        self.value: list[int] = forest.value.tolist()
        self.opened = opened
        # In the order of a tree, so that the parts of a polytomy are neighbours in its file.
        order = dict.fromkeys(item for tree in forest.trees for item in tree.items.tolist())
        weight = forest.weight.tolist()
        self.groups = {item: Group(item, weight[item], []) for item in order}

    def parents(self, item: int) -> Parents:
        return tuple([tree.parent[item] for tree in self.trees])

    def allowed(self, parents: Parents) -> bool:
        """Whether a leaf with these parents may be merged into a sibling."""
        own = [(index, fork) for index, fork in enumerate(parents) if fork != NOWHERE]
        if any(self.trees[index].count <= 2 for index, _ in own):
            return False
        return not any(all(forks[index] == fork for index, fork in own) for forks in self.opened)

    def merge(self, stays: int, goes: int, at: Parents) -> None:
        one, other = self.groups[stays], self.groups.pop(goes)
        if at and one.at == at:
            one.parts.append(other)
            one.weight += other.weight
        else:
            self.groups[stays] = Group(stays, one.weight + other.weight, [one, other], at)
        for tree in self.trees:
            tree.merge(stays, goes)

    def merge_equals(self) -> None:
        """Merge the leaves that are in just the same trees."""
        seen: dict[tuple[int, Parents], int] = {}
        for item in list(self.groups):
            while True:
                parents = self.parents(item)
                twin = seen.pop((self.value[item], parents), None)
                if twin is None or not self.allowed(parents):
                    seen[self.value[item], parents] = item
                    break
                self.merge(twin, item, parents)
                item = twin

    def merge_into_wider(self) -> bool:
        """Merge leaves into siblings that more trees have. Return whether any was merged."""
        before, everywhere = len(self.groups), (1 << len(self.trees)) - 1
        waiting = list(self.groups)
        while waiting:
            item = waiting.pop()
            if item not in self.groups or self.masks[item] == everywhere:
                continue
            parents = self.parents(item)
            if self.allowed(parents) and (host := self.host(item, parents)) is not None:
                self.merge(host, item, ())
                waiting.append(host)
                for tree in self.trees:
                    if len(siblings := tree.leaves_at.get(tree.parent[host], ())) <= _FEW_SIBLINGS:
                        waiting += siblings
        return len(self.groups) < before

    def host(self, item: int, parents: Parents) -> int | None:
        own = [(tree, fork) for tree, fork in zip(self.trees, parents, strict=True) if fork != NOWHERE]
        for other in min((tree.leaves_at[fork] for tree, fork in own), key=len):
            fits = other != item and self.value[other] == self.value[item]
            if fits and all(tree.parent[other] == fork for tree, fork in own):
                return other
        return None
