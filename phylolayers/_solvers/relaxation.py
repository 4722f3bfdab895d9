"""What it costs to make the pairs' optima agree: a linear program over only the places where they do not.

A *couple* is two vertices of different trees on one layer; its parent is the couple of their parents. Two
edges cross when their lower couple is in another order than its parent. So the couples of two trees form a
tree themselves, and the two-tree optimum is a parsimony problem on it: a couple's subtree prefers one order
by some margin m, or neither. Let d be 1 where a couple goes against its subtree's preference, and p be 1
where its parent does. Then any drawing has the pair's optimum plus, for each couple, an *excess* of

    (m - 1) d + 2 max(0, d - p)      if its subtree has a preference,
    1 if it differs from its parent  if not,
    m d                              if it is a free root.

A drawing is an order for each couple such that no three vertices form a cycle. The program forbids only the
cycles met so far, and holds only their couples and those couples' ancestors. What it leaves out is either a
constraint or an excess, which is never negative, so its optimum is a lower bound. Nothing is fixed but leaves
and pinned roots. A couple's variable is 1 where it is *turned*: in another order than in its pair's optimum.
"""

import numpy as np

from .arrays import distinct, find, ranges
from .pairs import Pairs
from .problem import Bools, Floats, Ints
from .program import TOLERANCE, LinearOptimum, Program


class Relaxation:
    def __init__(self, pairs: Pairs) -> None:
        self.pairs, self.forest, self.program = pairs, pairs.forest, Program()
        self._couples = self._columns = np.zeros(0, dtype=np.int64)  # sorted by couple
        undecided = pairs.undecided()
        parents = self.forest.parent_couples(undecided)
        by_parent = parents.argsort(kind="stable")
        self._undecided, self._undecided_parents = undecided[by_parent], parents[by_parent]

    def forbid(self, cycles: Ints) -> None:
        """For each line (u, v, w), forbid that u is ahead of v, v of w, and w of u."""
        forest, following = self.forest, np.roll(cycles, -1, axis=1)
        couples = forest.couples(cycles, following)
        free = forest.tree[cycles] != forest.tree[following]  # a tree's own order is fixed
        self._add(couples[free])
        holds = self.pairs.ahead(cycles, following)
        self.program.add_rows(self._column_of(couples), np.where(holds, -1, 1) * free, 2 - holds.sum(axis=1))

    def turned(self, answer: LinearOptimum) -> tuple[Ints, Floats]:
        """Return all the couples that an answer turns, sorted, and how far.

        Outside the program a couple does as it likes, which is to follow its parent if it has no preference.
        """
        values = answer.values[self._columns]
        couples, shares = [self._couples[values > TOLERANCE]], [values[values > TOLERANCE]]
        while len(couples[-1]):
            ends = (self._undecided_parents.searchsorted(couples[-1], side) for side in ("left", "right"))
            parent, at = ranges(*ends)
            outside = ~find(self._couples, self._undecided[at])[1]
            couples.append(self._undecided[at[outside]])
            shares.append(shares[-1][parent[outside]])
        turned = np.concatenate(couples)
        return np.sort(turned), np.concatenate(shares)[turned.argsort()]

    def most_doubtful(self, answer: LinearOptimum) -> int | None:
        """Return the variable of the couple that is nearest to half turned, if any is not whole."""
        values = answer.values[self._columns]
        doubt = np.minimum(values, 1 - values)
        return int(self._columns[doubt.round(3).argmax()]) if doubt.max() > TOLERANCE else None

    def causes(self, answer: LinearOptimum) -> list[tuple[Bools, float]]:
        """Split an answer's bound into parts, each with the pairs of trees [t, u], t < u, that it rests on.

        A part holds in any problem that is the same for its pairs. Not valid after cuts or fixings.
        """
        part, bounds = self.program.parts(answer)
        part = part[self._columns]
        one, other = (self.forest.tree[vertices] for vertices in self.forest.ends(self._couples))
        causes = []
        for index in np.flatnonzero(bounds > TOLERANCE):
            involved = np.zeros((self.forest.trees,) * 2, dtype=bool)
            involved[one[part == index], other[part == index]] = True
            causes.append((involved, float(bounds[index])))
        return causes

    def _column_of(self, couples: Ints) -> Ints:
        return self._columns.take(find(self._couples, couples)[0])

    def _add(self, couples: Ints) -> None:
        """Add couples and their ancestors, each with its excess."""
        forest, pairs, program = self.forest, self.pairs, self.program
        generations = []
        while len(couples):
            couples = distinct(couples)
            generations.append(couples[~find(self._couples, couples)[1]])
            couples = forest.parent_couples(generations[-1])
            couples = couples[couples >= 0]
        couples = distinct(np.concatenate(generations))
        u, v = forest.ends(couples)
        margin, parents = pairs.margins(u, v), forest.parent_couples(couples)
        pinned = pairs.pinned & (forest.layer[v] == forest.layers - 1)
        own = program.add_columns(np.where(parents < 0, margin, np.maximum(margin - 1, 0)), 1 - pinned)
        at = self._couples.searchsorted(couples)
        self._couples = np.insert(self._couples, at, couples)
        self._columns = np.insert(self._columns, at, own)

        u, v, own, margin, parents = (array[parents >= 0] for array in (u, v, own, margin, parents))
        # Where the optimum has a crossing, the parent goes against this couple's subtree until it is turned.
        crossed = pairs.ahead(u, v) != pairs.ahead(forest.parent[u], forest.parent[v])
        undecided = margin == 0
        above = program.add_columns(np.where(undecided, 1, 2))  # max(0, d - p)
        below = np.zeros_like(above)  # max(0, p - d), where there is no preference
        below[undecided] = program.add_columns(np.ones_like(above[undecided]))
        ones = np.ones_like(above)
        program.add_rows(
            np.column_stack([own, self._column_of(parents), above, below]),
            np.column_stack([ones, np.where(crossed, 1, -1), -ones, undecided]),
            crossed.astype(np.int64),
            undecided,
        )
