"""The windows of a genome, and the quartets of each at one branch."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._trees.tree import Bools, Floats, Ints


class Window(NamedTuple):
    """Its position is as the files have it."""

    tree: int | None
    chromosome: str | None
    start: float | None
    end: float | None

    @property
    def place(self) -> str:
        ends = "–".join(f"{at:,.15g}" for at in (self.start, self.end) if at is not None)
        return ends and f"{self.chromosome or ''} {ends}".strip()

    @property
    def placed(self) -> bool:
        return self.start is not None or self.end is not None


@dataclass(frozen=True, eq=False)
class Genome:
    windows: tuple[Window, ...]  # in the order of their files
    from_zero: bool  # starts count from 0, as in BED, and else from 1
    by_length: bool  # a tree weighs as much as its span, as those of a tree sequence do

    @cached_property
    def placed(self) -> bool:
        """Whether there are positions. Without, each window is one unit long."""
        return any(own.placed for own in self.windows)

    @cached_property
    def spans(self) -> tuple[Floats, Floats]:
        """Where each window starts, counted from 0, and stops. NaN where it has no position."""
        if not self.placed:
            return np.arange(len(self.windows), dtype=float), np.arange(1, len(self.windows) + 1, dtype=float)
        start, stop = np.array([own[2:] for own in self.windows], dtype=float).T
        left = np.maximum(start - (not self.from_zero), 0)
        # Where one end is missing, a window is as long as the usual step to the next.
        known = np.asarray(np.where(np.isnan(start), stop, start))
        steps = np.concatenate([np.diff(np.unique(known[own])) for own in self._members.values()])
        step = np.median(steps) if len(steps) else 1
        left = np.where(np.isnan(left), np.maximum(np.ceil(stop / step) - 1, 0) * step, left)
        return left, np.where(np.isnan(stop), left + step, np.where(stop > left, stop, left + 1))

    @cached_property
    def _members(self) -> dict[str, list[int]]:
        members: dict[str, list[int]] = {}
        for at, own in enumerate(self.windows):
            if own.placed or not self.placed:
                members.setdefault(own.chromosome or "", []).append(at)
        return members

    @cached_property
    def chromosomes(self) -> dict[str, Ints]:
        """The windows of each, from left to right. One that has no name is called ""."""
        left = self.spans[0]
        return {
            name: np.array(own)[np.argsort(left[own], kind="stable")] for name, own in self._members.items()
        }

    @cached_property
    def slack(self) -> float:
        """The widest stretch between two windows across which they are still neighbours."""
        left, right = self.spans
        holes = np.concatenate([left[own[1:]] - right[own[:-1]] for own in self.chromosomes.values()])
        return float(max(np.nanmedian(right - left) * 0.9, 10 * np.median(holes) if len(holes) else 0))


@dataclass(frozen=True, eq=False)
class Track:
    """The branch AB|CD. D holds the root, and AC|BD is the rival that concordance puts first."""

    reference: int
    reference_name: str
    branch: int
    groups: tuple[tuple[str, ...], ...]  # the tips of A, B, C and D
    members: tuple[tuple[str, ...], ...]  # the same as species, where tips are individuals
    rooted: bool  # D is an outgroup to the other three
    genome: Genome
    quartets: Ints  # for each window, the choices of a tip from each group that give AB|CD, AC|BD and AD|BC
    choices: Ints  # all of them, unresolved ones too; 0 without a tree, or where that lacks a group
    others: tuple[tuple[int, str], ...]  # the number and name of each branch with four groups, this one too
    noun: str

    @cached_property
    def counted(self) -> Bools:
        return self.choices > 0

    @cached_property
    def weights(self) -> Floats:
        """Each window's shares of the three topologies, and of unresolved quartets. All are 0 in a gap."""
        parts = np.column_stack([self.quartets, self.choices - self.quartets.sum(axis=1)])
        return np.asarray(parts / np.maximum(self.choices, 1)[:, None])

    @cached_property
    def mass(self) -> Floats:
        """How much each window counts in a mean."""
        left, right = self.genome.spans
        return np.asarray(self.counted * (right - left if self.genome.by_length else 1.0))

    def mean(self, windows: Ints | slice = slice(None)) -> Floats:
        mass = self.mass[windows]
        # No matrix product, for which OpenBLAS would end the process if memory were short.
        return np.asarray(np.einsum("w,wt->t", mass, self.weights[windows]) / (mass.sum() or 1))
