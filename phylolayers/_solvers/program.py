"""A linear program on HiGHS that grows between solves, with bounds that do not rest on its tolerances."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from threading import Event, Thread
from typing import Any

import numpy as np

from .arrays import components, ranges
from .budget import Budget
from .problem import Bools, Floats, Ints

TOLERANCE = 1e-6
_SLICE = 5_000  # simplex iterations in one run: what is wasted, at most, once nobody waits for the answer
_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",  # it would lose the basis of the last solve
    "simplex_iteration_limit": _SLICE,
}
DEVEX, STEEPEST_EDGE = 1, 2  # weights for the simplex method; Devex's cost nothing to set up again
_POLL_SECONDS = 0.05
_FAR = 1e6
_CUT_ROWS = 300  # of the tableau, tried in one round
_DENOMINATORS = (2, 3, 4, 5, 6, 8, 10, 12)
_LONGEST_CUT = 1_000

Row = tuple[dict[int, int], int]  # the weight of each of its variables, and its limit


class Unsolved(Exception):
    """The budget ran out, or HiGHS gave up."""


@dataclass(frozen=True, eq=False)
class LinearOptimum:
    values: Floats
    duals: Floats
    bound: float  # inf if nothing is feasible


class Program:
    """Minimise cost · x over 0 <= x <= 1, under rows a · x <= b or a · x = b. All data are whole numbers.

    Not for sharing between threads, but any number of programs can run side by side.
    """

    def __init__(self, edge_weights: int = DEVEX) -> None:
        import highspy

        self._highs: Any = highspy.Highs()  # its type stubs lack the calls on the basis
        for option, value in {**_OPTIONS, "simplex_dual_edge_weight_strategy": edge_weights}.items():
            self._check(self._highs.setOptionValue(option, value))
        empty = np.zeros(0, dtype=np.int64)
        self._cost = self._most = self._limit = self._row = self._column = self._weight = empty
        self._equal = np.zeros(0, dtype=bool)
        self._fixed: dict[int, int] = {}
        self._status = "kNotset"
        self.work = 0  # in rows read, which is roughly proportional to time

    def add_columns(self, cost: Ints, most: Ints | int = 1) -> Ints:
        """Add variables from 0 to `most`, and return their numbers."""
        count, most, none = len(cost), np.broadcast_to(most, cost.shape), np.zeros(0, dtype=np.int32)
        self._check(self._highs.addCols(count, 1.0 * cost, np.zeros(count), 1.0 * most, 0, none, none, []))
        self._cost, self._most = np.append(self._cost, cost), np.append(self._most, most)
        return np.arange(len(self._cost) - count, len(self._cost))

    def add_rows(self, columns: Ints, weights: Ints, limit: Ints, equal: Bools | bool = False) -> None:
        """Add a row for each line of `columns` and `weights`. Entries of weight 0 are padding."""
        row, at = np.nonzero(weights)
        column, weight, equal = columns[row, at], weights[row, at], np.broadcast_to(equal, limit.shape)
        starts = row.searchsorted(np.arange(len(limit)))
        matrix = len(row), starts.astype(np.int32), column.astype(np.int32), 1.0 * weight
        self._check(self._highs.addRows(len(limit), np.where(equal, limit, -np.inf), 1.0 * limit, *matrix))
        self._row = np.append(self._row, row + len(self._limit))
        self._column, self._weight = np.append(self._column, column), np.append(self._weight, weight)
        self._limit, self._equal = np.append(self._limit, limit), np.append(self._equal, equal)

    def add_uneven_rows(self, rows: Sequence[Row], equal: bool = False) -> None:
        """Add rows of any lengths, which are padded to the longest."""
        columns, weights = np.zeros((2, len(rows), max(len(row) for row, _ in rows)), dtype=np.int64)
        for at, (row, _) in enumerate(rows):
            columns[at, : len(row)], weights[at, : len(row)] = list(row), list(row.values())
        self.add_rows(columns, weights, np.array([limit for _, limit in rows]), equal)

    def fix(self, fixed: dict[int, int]) -> None:
        """Fix these variables, and free the ones that were fixed before."""
        for column in self._fixed.keys() - fixed.keys():
            self._check(self._highs.changeColBounds(column, 0, self._most[column]))
        for column, value in fixed.items():
            self._check(self._highs.changeColBounds(column, value, value))
        self._fixed = fixed

    def solve(self, budget: Budget) -> LinearOptimum:
        status = self._run(budget)
        if status not in ("kOptimal", "kInfeasible"):
            self._highs.clearSolver()  # numerical trouble comes with a basis, so try once without it
            status = self._run(budget)
        if status == "kInfeasible" and self._fixed and self._refuted():
            return LinearOptimum(np.zeros(len(self._cost)), np.zeros(len(self._limit)), math.inf)
        if status != "kOptimal":
            raise Unsolved
        solution = self._highs.getSolution()
        duals = self._signed(np.array(solution.row_dual))
        return LinearOptimum(np.array(solution.col_value), duals, self._bound(duals))

    def _refuted(self) -> bool:
        """Whether HiGHS's dual ray, followed far, gives a bound that is above the cost of any values."""
        _, found, ray = self._highs.getDualRay()
        if not (found and ray.any()):
            return False
        dearest = np.abs(self._cost).sum() + 1
        return bool(self._bound(self._signed(ray * (_FAR * dearest / np.abs(ray).max()))) > dearest)

    def _signed(self, duals: Floats) -> Floats:
        return np.where(self._equal, duals, np.minimum(duals, 0))

    def _bound(self, duals: Floats) -> float:
        return float(sum(map(np.sum, self._shares(duals, self._fixed))))

    def parts(self, answer: LinearOptimum) -> tuple[Ints, Floats]:
        """Split a bound into parts that share no variable. Return each variable's part, and their bounds."""
        duals = np.zeros(len(self._limit))  # rows that came after the answer have none
        duals[: len(answer.duals)] = np.where(np.abs(answer.duals) > TOLERANCE, answer.duals, 0)
        used, columns = duals[self._row] != 0, len(self._cost)
        part = components(columns + len(duals), self._column[used], self._row[used] + columns)
        return part[:columns], np.bincount(part, np.concatenate(self._shares(duals, {}))).astype(float)

    def add_cuts(self, answer: LinearOptimum, budget: Budget) -> bool:
        """Add rows that every whole solution keeps and `answer` breaks. Return whether there were any."""
        status, basic = self._highs.getBasicVariables()
        self._check(status)
        candidates = np.flatnonzero((basic >= 0) & fractional(answer.values)[np.maximum(basic, 0)])
        cuts = {}
        for at in candidates[:: len(candidates) // _CUT_ROWS + 1]:
            if budget.spent():
                raise Unsolved
            status, multipliers = self._highs.getBasisInverseRow(int(at))
            self._check(status)
            if cut := self._cut(multipliers, answer.values):
                cuts[tuple(cut[0].items())] = cut
        if cuts:
            self.add_uneven_rows(list(cuts.values()))
        return bool(cuts)

    def _cut(self, multipliers: Floats, values: Floats) -> Row | None:
        """Return the Chvátal–Gomory cut of a row of the tableau, if `values` break it.

        It is a sum of rows, divided and rounded down in whole numbers: valid whatever the multipliers are.
        """
        rows = np.flatnonzero(np.abs(multipliers) > TOLERANCE)
        divisor = next((d for d in _DENOMINATORS if not fractional(d * multipliers[rows]).any()), 1)
        times = np.rint(divisor * multipliers[rows]).astype(np.int64) % divisor
        which, entries = ranges(self._row.searchsorted(rows), self._row.searchsorted(rows, side="right"))
        columns, slot = np.unique(self._column[entries], return_inverse=True)
        weights = np.zeros(len(columns), dtype=np.int64)
        np.add.at(weights, slot, times[which] * self._weight[entries])
        raised = np.where(values[columns] > 0.5, -weights % divisor, 0)  # adds multiples of x <= 1
        weights = (weights + raised) // divisor
        limit = int(times @ self._limit[rows] + raised.sum()) // divisor
        if np.count_nonzero(weights) > _LONGEST_CUT or weights @ values[columns] < limit + 0.05:
            return None
        return dict(np.column_stack([columns, weights])[weights != 0].tolist()), limit

    def _shares(self, duals: Floats, fixed: dict[int, int]) -> tuple[Floats, Floats]:
        """Return what each variable and each row adds to the bound that weak duality gives for any duals."""
        used = np.bincount(self._column, self._weight * duals[self._row], len(self._cost))
        reduced = self._cost - used
        value = np.where(reduced < 0, self._most, 0)
        value[list(fixed)] = list(fixed.values())
        return reduced * value, duals * self._limit

    def _run(self, budget: Budget) -> str:
        """Return the name of the model's status."""
        while left := budget.left():
            # HiGHS holds its time limit against the sum of all its runs.
            self._check(self._highs.setOptionValue("time_limit", self._highs.getRunTime() + left))
            # It runs on a thread of its own, so that the caller's stays free to see a stop or Ctrl-C.
            # Not `join`: interrupted, it takes the thread for ended, and the exit would abort HiGHS.
            done = Event()
            Thread(target=self._run_slice, args=[done], name="highs", daemon=False).start()
            while not done.wait(_POLL_SECONDS):
                if budget.spent():
                    raise Unsolved
            self.work += len(self._limit) + 20 * self._highs.getInfo().simplex_iteration_count
            if self._status not in ("kIterationLimit", "kTimeLimit"):
                return self._status
        raise Unsolved

    def _run_slice(self, done: Event) -> None:
        self._status = "kSolveError"
        try:
            if self._highs.run().name != "kError":
                self._status = self._highs.getModelStatus().name
            # As highspy does, against a deadlock on Windows. Before 1.16 it has only the second name.
            reset = getattr(self._highs, "resetThreadScheduler", None) or self._highs.resetGlobalScheduler
            reset(False)
        finally:
            done.set()

    @staticmethod
    def _check(status: Any) -> None:
        if status.name == "kError":
            raise RuntimeError("HiGHS refused a call.")


def fractional(values: Floats) -> Bools:
    return np.greater(np.abs(values - np.rint(values)), TOLERANCE)
