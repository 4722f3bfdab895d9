"""Which leaves share a row: the value that the search improves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._solvers.arrays import end_to_end, inverse
from ..._trees.tree import Bools, Ints
from ..untangle.shape import Shape
from .chain import longest_rise


class Cost(NamedTuple):
    """Compared field by field."""

    displaced: int
    moved: int
    extra_rows: int
    pieces: int  # extra rows, with a clade that moves as one counted once


@dataclass(frozen=True)
class Task:
    shapes: Sequence[Shape]
    weight: Ints  # by taxon: how many taxa it stands for
    listed: Ints  # the taxa of the user's order
    diligence: float = 1  # the share of the usual work that the search may do

    def by_taxon(self, taxa: Ints, values: Ints) -> Ints:
        """Return the values indexed by their taxa, with -1 for the other taxa."""
        column = np.full(len(self.weight), -1)
        column[taxa] = values
        return column


@dataclass(frozen=True)
class Sharing:
    """Shared rows, numbered from the top. A leaf that shares none gets its own row at the very end.

    The user's order counts as one more tree, which cannot be rotated; its rows are the pins.
    """

    anchors: tuple[Ints, ...]  # for each tree, by leaf: its row, or -1
    pins: Ints  # the row of each listed taxon
    rows: int

    @classmethod
    def of(cls, rows: Sequence[Ints], pins: Ints) -> "Sharing":
        """Keep those of the leaves' rows that are shared or pinned."""
        uses = np.bincount(np.concatenate([*rows, pins, pins]) + 1, minlength=1)
        uses[0] = 0
        number = np.where(uses > 1, np.cumsum(uses > 1) - 1, -1)
        return cls(tuple(number[row + 1] for row in rows), number[pins + 1], int((uses > 1).sum()))

    @classmethod
    def along(cls, task: Task, order: Ints) -> "Sharing":
        """Give each taxon one row, in an order in which every tree is planar."""
        row = task.by_taxon(order, np.arange(len(order)))
        kept = longest_rise(row[task.listed])
        # A pin that its taxon cannot have follows the pin before it.
        after = np.full(len(task.listed), -1)
        after[kept] = row[task.listed[kept]]
        heights = np.concatenate([np.arange(len(order)), np.maximum.accumulate(after)])
        place = inverse(heights.argsort(kind="stable"))
        pins = np.where(after >= 0, place[after], place[len(order) :])
        return cls.of([place[row[shape.taxa]] for shape in task.shapes], pins)

    def moved_to(self, places: Ints) -> "Sharing":
        """Return the same sharing with its rows at new places."""
        place = np.append(places, -1)
        return Sharing(tuple(place[anchor] for anchor in self.anchors), place[self.pins], self.rows)

    def expanded(self, task: Task, members: Sequence[Sequence[int]]) -> tuple[list[Ints], Ints]:
        """Give each group's `members` a row each. Return each tree's rows by taxon, and the pins."""
        taxa = np.array([taxon for group in members for taxon in group], dtype=np.int64)
        size = np.ones(self.rows + 1, dtype=np.int64)
        for shape, anchor in zip(task.shapes, self.anchors, strict=True):
            size[anchor] = task.weight[shape.taxa]
        first_row, first_member = size.cumsum() - size, task.weight.cumsum() - task.weight
        rows = []
        for shape, anchor in zip(task.shapes, self.anchors, strict=True):
            shared, row = shape.taxa[anchor >= 0], anchor[anchor >= 0]
            leaves = taxa[end_to_end(first_member[shared], size[row])]
            rows.append(task.by_taxon(leaves, end_to_end(first_row[row], size[row])))
        return rows, first_row[self.pins]

    def displaced(self, task: Task) -> Bools:
        """Return, for each listed taxon, whether some tree has it off its pin."""
        pin = task.by_taxon(task.listed, self.pins)
        off = np.zeros(len(pin), dtype=np.bool_)
        for shape, anchor in zip(task.shapes, self.anchors, strict=True):
            off[shape.taxa[anchor != pin[shape.taxa]]] = True
        return off[task.listed]

    def cost(self, task: Task) -> Cost:
        taxa, anchors = np.concatenate([shape.taxa for shape in task.shapes]), np.concatenate(self.anchors)
        label = np.full(self.rows + 1, -1)
        label[anchors] = taxa
        labels = np.concatenate([label[:-1][label[:-1] >= 0], taxa[anchors < 0]])
        extra = np.maximum(np.bincount(labels, minlength=len(task.weight)) - 1, 0)
        moved = task.weight[extra > 0].sum()
        return Cost(int(self.displaced(task).sum()), int(moved), int(task.weight @ extra), int(extra.sum()))
