"""One piece of the problem, and what is known of its answer."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

Group = tuple[int, ...]


@dataclass(frozen=True)
class Piece:
    """Two trees on the leaves 0, 1, 2, ..., as the parent of each node.

    Forks follow the leaves, each after its children, so the root is last. Its parent is -1.
    """

    first: tuple[int, ...]
    second: tuple[int, ...]
    # What each leaf stands for: taxa, and earlier pieces, which are numbered after the taxa.
    parts: tuple[tuple[int, ...], ...]

    @cached_property
    def children(self) -> tuple[list[list[int]], list[list[int]]]:
        return _children(self.first), _children(self.second)


def _children(parent: tuple[int, ...]) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in parent]
    for node, above in enumerate(parent[:-1]):
        children[above].append(node)
    return children


class Division(NamedTuple):
    """An agreement forest of a piece. A leaf that is not listed is a group of its own."""

    stay: Group
    groups: tuple[Group, ...]

    def loosened(self) -> "Division":
        """Return the same forest with nothing left at the root."""
        return Division((), (self.stay, *self.groups)) if self.stay else self


class Leaves(NamedTuple):
    """What the earlier pieces make of each leaf."""

    # It costs a move to cut the leaf off. If not, what it stands for is as well off without a root.
    costly: tuple[bool, ...]
    weight: tuple[int, ...]  # the taxa that stay if it does

    def moves(self, division: Division) -> int:
        joined = [sum(self.costly[leaf] for leaf in group) for group in division.groups]
        staying = sum(self.costly[leaf] for leaf in division.stay)
        return sum(self.costly) - staying - sum(count - 1 for count in joined if count)

    def staying(self, division: Division) -> int:
        return sum(self.weight[leaf] for leaf in division.stay)

    def rank(self, division: Division) -> tuple[int, int]:
        """Less is better."""
        return self.moves(division), -self.staying(division)


@dataclass(frozen=True)
class BestForests:
    """The best forests so far with and without a group at the root, and a lower bound for each."""

    leaves: Leaves
    rooted: Division
    loose: Division
    rooted_bound: int
    loose_bound: int
    settled: bool = False  # more work would not change it

    def improved(self, *found: Division, rooted_bound: int = 0, loose_bound: int = 0) -> "BestForests":
        """Return the answer with what is better among these forests and bounds."""
        rooted = min(self.rooted, *found, self.loose, key=self.leaves.rank)
        loose = min(
            rooted.loosened(), self.loose, *(each.loosened() for each in found), key=self.leaves.moves
        )
        # The group at the root saves one move at most.
        rooted_bound = max(self.rooted_bound, rooted_bound, loose_bound - 1)
        return BestForests(
            self.leaves, rooted, loose, rooted_bound, max(self.loose_bound, loose_bound, rooted_bound)
        )

    def merged_into(self, fresh: "BestForests") -> "BestForests":
        """Add what still holds to an answer that was made after earlier pieces had changed theirs."""
        freed = sum(old and not new for old, new in zip(self.leaves.costly, fresh.leaves.costly, strict=True))
        return fresh.improved(
            self.rooted,
            self.loose,
            rooted_bound=self.rooted_bound - freed,
            loose_bound=self.loose_bound - freed,
        )

    def gap(self, nested: bool) -> int:
        """Return how many moves a better answer could save. Only a `nested` piece can be cut off whole."""
        gap = self.leaves.moves(self.rooted) - self.rooted_bound
        return max(gap, self.leaves.moves(self.loose) - self.loose_bound) if nested else gap
