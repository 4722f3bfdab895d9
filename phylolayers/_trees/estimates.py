"""Dated trees on one axis of time. Ages are times before the youngest tip of any tree."""

from dataclasses import dataclass

from .tree import Floats, Tree


@dataclass(frozen=True, eq=False)
class Estimate:
    """One tree, or a sample of trees, as they were read and under matched names."""

    name: str
    trees: tuple[Tree, ...]
    unit: float | None = None  # of its file, in years, if the user gives it


@dataclass(frozen=True, eq=False)
class Timeline:
    """Dated analyses on one axis."""

    analyses: tuple[Estimate, ...]
    reference: int  # the index of the analysis that the others were aligned with
    ages: tuple[tuple[Floats, ...], ...]  # by analysis, tree and node
    intervals: tuple[Floats | None, ...]  # by analysis and node, the younger end first; None for a sample
    factors: tuple[float, ...]  # an age divided by this is in the unit of its file
    unit: float | None  # 1 if the user or a file gives a unit, since all ages are then in years
    year: float | None  # the date of the youngest tip, if the user or a file gives it
    borrowing: tuple[int, ...] = ()  # the analyses that take their unit from the first that has one
