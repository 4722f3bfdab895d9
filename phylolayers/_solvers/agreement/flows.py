"""Agreement forests as a linear program, and the search for whole solutions of it.

Each group is a flow from its leaves, through the steps that build it, to the fork where it ends or to the
root. No branch of either tree carries more than one. The program is whole or nearly so on most trees.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..budget import Budget
from ..problem import Floats
from ..program import STEEPEST_EDGE, TOLERANCE, Program, Row, fractional
from .piece import Division, Leaves
from .states import NOTHING, States

_MOVING, _STAYING = 0, 1  # the copies of the states; the second is there only to weigh the taxa that stay

_CUT_ROUNDS = 8


class _Arc(NamedTuple):
    """A column: it takes a group from each of one or two states, and makes a group of them."""

    copy: int
    state: int  # at whose forks they are joined
    one: int
    other: int
    ends: bool  # the group goes no further, or only to the root


class Flows:
    """Minimise the moves, or with `weighed`, the moves and then the taxa that do not stay."""

    def __init__(self, states: States, leaves: Leaves, weighed: bool) -> None:
        self.states, self.leaves, self.weighed = states, leaves, weighed
        self.move = sum(leaves.weight) + 1 if weighed else 1  # what a move costs
        last = _STAYING if weighed else _MOVING
        self.arcs = [_Arc(last, NOTHING, states.whole, NOTHING, True)]
        self.arcs += [_Arc(copy, *step, False) for copy in range(last + 1) for step in states.steps]
        self.arcs += [_Arc(_MOVING, *step, True) for step in states.steps if step[2] != NOTHING]
        self.branches = len(states.parent)  # the first columns: how much each branch carries
        # Most of the work is one solve from nothing, where steepest edges take half the time.
        self.program = Program(STEEPEST_EDGE)
        self._add_model()

    def _add_model(self) -> None:
        states, leaves = self.states, self.leaves
        # What comes to a node goes on up its branch, unless it is joined or ends there.
        nodes = [{node: -1, **dict.fromkeys(below, 1)} for node, below in enumerate(states.children)]
        balance: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        saved, staying = [0] * self.branches, [0] * self.branches
        for column, (copy, state, one, other, ends) in enumerate(self.arcs, self.branches):
            saved.append(0)
            staying.append(0)
            if not ends:
                balance[copy, state][column] = 1
            if other != NOTHING:
                saved[column] -= ends
                for fork in states.forks[state]:
                    nodes[fork][column] = -2 if ends else -1
            for part in (one, other):
                if part >= states.leaves:
                    balance[copy, part][column] = -1
                elif part != NOTHING:
                    saved[column] += leaves.costly[part]
                    staying[column] += leaves.weight[part] if copy == _STAYING else 0
                    nodes[part][column] = nodes[part + states.offset][column] = 1
        self._saved = saved
        self.program.add_columns(-self.move * np.array(saved) - np.array(staying))
        self._add_rows([(row, 0) for row in [*nodes, *balance.values()]], equal=True)
        # A group that touches a fork uses two of its branches, so with an odd number of them one is spare.
        crowded = [
            ({node: 1, **{column: 1 for column, weight in row.items() if weight == -2}}, len(below) // 2)
            for node, (row, below) in enumerate(zip(nodes, states.children, strict=True))
            if below and len(below) % 2 == 0
        ]
        self._add_rows(crowded, equal=False)

    def _add_rows(self, rows: list[Row], equal: bool) -> None:
        # Rows are padded to the longest, so those of about the same length go together.
        alike = defaultdict(list)
        for row in rows:
            alike[len(row[0]).bit_length()].append(row)
        for some in alike.values():
            self.program.add_uneven_rows(some, equal)

    def at_least(self, moves: int) -> None:
        """Add what is known of the number of moves, so that no fraction of one can pay for taxa."""
        self.program.add_uneven_rows([(dict(enumerate(self._saved)), sum(self.leaves.costly) - moves)])

    def cost(self, division: Division) -> int:
        staying = self.leaves.staying(division) if self.weighed else 0
        return self.move * self.leaves.moves(division) - staying

    def search(
        self, best: Division, rooted: bool, most: int, budget: Budget
    ) -> Iterator[tuple[Division, int]]:
        """Branch and bound over at most so many programs. After each, yield the best forest and a bound.

        It follows one branch down to its end, and then goes on from the lowest bound. Raises Unsolved.
        """
        constant = self.move * sum(self.leaves.costly)
        waiting: list[tuple[float, int, dict[int, int]]] = []
        fixed: dict[int, int] | None = {} if rooted else {self.branches: 0}
        for step in range(most):
            if fixed is None:
                fixed = heappop(waiting)[2]
            self.program.fix(fixed)
            answer = self.program.solve(budget)
            bound = constant + answer.bound - TOLERANCE
            best = min(best, self._rounded(answer.values), key=self.cost)
            if bound > self.cost(best) - 1:
                fixed = None
            elif step < _CUT_ROUNDS and not waiting and self.program.add_cuts(answer, budget):
                yield best, math.ceil(bound)
                continue
            else:
                column = self._least_whole(answer.values)
                value = round(answer.values[column])
                heappush(waiting, (bound, -step, {**fixed, column: 1 - value}))
                fixed = {**fixed, column: value}
            lowest = math.ceil(min(waiting[0][0], self.cost(best)) if waiting else self.cost(best))
            yield best, lowest
            if lowest == self.cost(best):
                return

    def _least_whole(self, values: Floats) -> int:
        """Choose the column to branch on: a branch if any is fractional, since that decides the most."""
        among = values[: self.branches] if fractional(values[: self.branches]).any() else values
        return int(np.argmin(np.abs(among - 0.5)))

    def _rounded(self, values: Floats) -> Division:
        """Follow the largest flows down from where they end, and keep what uses no branch twice."""
        left = {
            int(at): float(values[self.branches + at])
            for at in np.flatnonzero(values[self.branches :] > TOLERANCE)
        }
        into = defaultdict(list)
        for at in left:
            if not self.arcs[at].ends:
                into[self.arcs[at][:2]].append(at)
        used: set[int] = set()
        stay: tuple[int, ...] = ()
        groups = []
        for top in sorted((at for at in left if self.arcs[at].ends), key=lambda at: -round(left[at], 3)):
            group, branches, taken = self._followed(top, into, left)
            if len(set(branches)) == len(branches) and used.isdisjoint(branches):
                used.update(branches)
                for at in taken:
                    left[at] -= 1
                if not top:
                    stay = group
                elif group:
                    groups.append(group)
        return Division(stay, tuple(groups))

    def _followed(
        self, top: int, into: dict[tuple[int, int], list[int]], left: dict[int, float]
    ) -> tuple[tuple[int, ...], list[int], list[int]]:
        """Return the leaves, branches and arcs of the group that ends with an arc."""
        states, copy = self.states, self.arcs[top].copy
        group, taken = [], [top]
        branches: list[int] = []
        above = states.forks[self.arcs[top].state] if top else (-1, -1)
        waiting = [(part, above) for part in self.arcs[top][2:4] if part != NOTHING]
        while waiting:
            state, above = waiting.pop()
            if state < states.leaves:
                group.append(state)
            elif not into[copy, state]:
                continue
            else:
                taken.append(max(into[copy, state], key=left.__getitem__))
                arc = self.arcs[taken[-1]]
                if arc.other == NOTHING:
                    waiting.append((arc.one, above))
                    continue
                waiting += [(arc.one, states.forks[state]), (arc.other, states.forks[state])]
            for low, high in zip(states.forks[state], above, strict=True):
                branches += states.way(low, high)
        return tuple(group), branches, taken
