"""Every group on which two trees agree, as the ways to build it from smaller ones.

A state is a set of leaves. An agreeing group within it either lies within a smaller state, or joins one
group from each of two smaller states, at the forks where the state's leaves meet in the two trees.

Keeping the two joined groups from using the same branch of a wide polytomy can take exponentially many
states. Without `strict`, they may. Such a group is in no forest, so allowing it only weakens a bound.
"""

from collections.abc import Iterator, Sequence

from ..budget import Budget
from .piece import Piece

NOTHING = -1  # the second state of a step that joins nothing
_ALWAYS_STRICT = 3  # children of a fork
_FEW_SUBSETS = 16

_Child = tuple[int, int]  # a node, and the state's leaves below it as bits


class TooLarge(Exception):
    """There are more steps than allowed, or the budget ran out."""


class States:
    """The states and their steps. Nodes of the second tree are numbered after those of the first."""

    def __init__(self, piece: Piece, present: Sequence[int], strict: bool, most: int, budget: Budget) -> None:
        self.leaves, self.offset = len(piece.parts), len(piece.first)
        self.parent = [*piece.first, *(above + self.offset for above in piece.second[:-1]), -1]
        self.roots = self.offset - 1, len(self.parent) - 1
        self.children = [*piece.children[0], *([self.offset + c for c in each] for each in piece.children[1])]
        self._below: list[int] = []
        for node, children in enumerate(self.children):
            leaf = node - self.offset if node >= self.offset else node
            self._below.append(sum(self._below[child] for child in children) if children else 1 << leaf)
        self._strict = [strict or len(self.children[above]) <= _ALWAYS_STRICT for above in self.parent]
        self._room = most
        self._build(sum(1 << leaf for leaf in present), budget)

    def _build(self, everything: int, budget: Budget) -> None:
        # The leaves are the first states.
        number = {1 << leaf: leaf for leaf in range(self.leaves)}
        forks = [(leaf, leaf + self.offset) for leaf in range(self.leaves)]
        waiting: list[int] = []
        steps: list[tuple[int, int, int]] = []

        def state(leaves: int, above: tuple[int, int]) -> int:
            if leaves not in number:
                number[leaves] = len(forks)
                forks.append((self._lowest(leaves, above[0]), self._lowest(leaves, above[1])))
                waiting.append(leaves)
            return number[leaves]

        self.whole = state(everything, self.roots)
        while waiting:
            leaves = waiting.pop()
            own = number[leaves]
            at = forks[own]
            splits = self._splits(leaves, at)
            steps += [(own, state(part, at), NOTHING) for part in _largest(splits)]
            steps += [(own, state(one, at), state(other, at)) for one, other in splits if one and other]
            if len(steps) > self._room or budget.spent():
                raise TooLarge
        self.steps, self.forks = steps, forks

    def _lowest(self, leaves: int, node: int) -> int:
        while True:
            for child in self.children[node]:
                if shared := leaves & self._below[child]:
                    if shared != leaves:
                        return node
                    node = child
                    break

    def _splits(self, leaves: int, forks: tuple[int, int]) -> list[tuple[int, int]]:
        """Return pairs of disjoint sets, such that any agreeing group is made of one within each of a pair.

        Join a child of one fork to a child of the other where they share a leaf of the group. The trees
        agree on it only if that graph is a set of stars. So we take off the star of one child, the pivot.
        """
        sides = [
            [(child, part) for child in self.children[fork] if (part := leaves & self._below[child])]
            for fork in forks
        ]
        best: tuple[int, int, int, list[_Child]] | None = None
        for side in (0, 1):
            for _, pivot in sides[side]:
                if pivot & (pivot - 1):
                    straddling = _straddling(pivot, sides[1 - side])
                    if not straddling:
                        return [(pivot, leaves ^ pivot)]
                    if not pivot & ~straddling[0][1]:
                        continue
                    cost = len(straddling) + (1 << sum(self._strict[child] for child, _ in straddling))
                    if best is None or cost < best[0]:
                        best = cost, side, pivot, straddling
        if best is None:
            return [(sides[0][0][1], leaves ^ sides[0][0][1])]
        _, side, pivot, straddling = best
        splits = set(self._shared_out(pivot, leaves ^ pivot, straddling))
        for _, centre in straddling:
            others = [each for each in _straddling(centre, sides[side]) if each[1] != pivot]
            splits.update(
                each
                for each in self._shared_out(centre, leaves & ~centre & ~pivot, others)
                if each[0] & ~pivot
            )
        return sorted(splits)

    def _shared_out(self, one: int, other: int, straddling: Sequence[_Child]) -> list[tuple[int, int]]:
        """Give each strict child to one side or the other, in every way."""
        splits = [(one, other)]
        for child, part in straddling:
            if self._strict[child]:
                splits = [each for a, b in splits for each in ((a & ~part, b), (a, b & ~part))]
                if len(splits) > self._room:
                    raise TooLarge
        return splits

    def way(self, low: int, high: int) -> Iterator[int]:
        """Yield the branches from a node up to another, or to -1."""
        while low != high:
            yield low
            low = self.parent[low]


def _straddling(part: int, children: Sequence[_Child]) -> list[_Child]:
    """Return the children with leaves both in `part` and outside it."""
    return [child for child in children if 0 != child[1] & part != child[1]]


def _largest(splits: Sequence[tuple[int, int]]) -> list[int]:
    """Return the sides of the splits, without those within others where that is cheap to tell."""
    parts = sorted({part for split in splits for part in split if part})
    if len(parts) > _FEW_SUBSETS or len(splits) == 1:
        return parts
    return [part for at, part in enumerate(parts) if all(part & ~other for other in parts[at + 1 :])]
