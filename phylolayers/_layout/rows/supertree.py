"""A tree that displays all the given trees, where they are compatible.

This is the BUILD of Aho, Sagiv, Szymanski and Ullman (1981), run on the graph of all the trees glued at
their leaves, as Deng and Fernández-Baca do (2018). The parts left by a cut are searched in step and the
last is never finished, so a deep tree costs no more than a shallow one.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from ..._clades.editing import Clade, flattened
from ..._solvers.budget import Budget
from ..untangle.shape import Shape

# For each tree, the roots of its subtrees in one connected part of the graph.
_Tops = list[set[int]]


def supertree(shapes: Sequence[Shape], taxa: int, budget: Budget) -> Shape | None:
    """Return such a tree, or None if there is none or the budget ran out."""
    graph = _Graph(shapes, taxa)
    whole = Clade()
    pending = [(whole, [set[int]() for _ in shapes], [graph.above])]
    while pending:
        if budget.spent():
            return None
        fork, tops, roots = pending.pop()
        for part in graph.cut(roots, tops):
            sole = [next(iter(nodes)) for nodes in part if len(nodes) == 1]
            roots = [node for node in sole if node >= taxa]
            if roots:
                fork.append(child := Clade())
                pending.append((child, part, roots))
            elif any(len(nodes) > 1 for nodes in part):
                return None
            else:
                fork.append(sole[0])
    return Shape(*flattened(whole))


@dataclass(eq=False, slots=True)
class _Flood:
    reached: list[int]
    front: deque[int]


class _Graph:
    """The taxa, then one node above all the roots, then every tree's forks."""

    def __init__(self, shapes: Sequence[Shape], taxa: int) -> None:
        self.above = taxa
        self.below: list[list[tuple[int, int]]] = [[] for _ in range(taxa + 1)]  # (tree, child)
        self.near: list[list[int]] = [[] for _ in range(taxa + 1)]
        self.top_of: dict[int, list[int]] = {}
        self.gone: set[int] = set()
        for tree, shape in enumerate(shapes):
            is_fork = shape.size > 1
            number = len(self.near) + is_fork.cumsum() - 1
            number[shape.leaves] = shape.taxa
            self.below += [[] for _ in range(is_fork.sum())]
            self.near += [[] for _ in range(is_fork.sum())]
            parents = [self.above, *number[shape.parent[1:]].tolist()]
            for node, parent in zip(number.tolist(), parents, strict=True):
                self.below[parent].append((tree, node))
                self.near[parent].append(node)
                self.near[node].append(parent)

    def cut(self, forks: Sequence[int], tops: _Tops) -> list[_Tops]:
        """Remove the forks from a part, and return what it falls into, the largest first."""
        self.gone.update(forks)
        freed = []
        for fork in forks:
            for tree, child in self.below[fork]:
                tops[tree].discard(fork)
                tops[tree].add(child)
                self.top_of.setdefault(child, []).append(tree)
                freed.append(child)
        parts = [tops]
        for reached in reversed(self._smaller_parts(freed)):
            parts.append([set() for _ in tops])
            for node in reached:
                for tree in self.top_of.get(node, ()):
                    tops[tree].remove(node)
                    parts[-1][tree].add(node)
        return parts

    def _smaller_parts(self, seeds: Sequence[int]) -> list[list[int]]:
        owner = {seed: _Flood([seed], deque([seed])) for seed in seeds}
        turns, running, finished = deque(owner.values()), len(owner), []
        while running > 1:
            flood = turns.popleft()
            if not flood.reached:
                continue
            mine = flood
            for node in self.near[flood.front.popleft()]:
                met = owner.get(node)
                if met is None and node not in self.gone:
                    owner[node] = mine
                    mine.reached.append(node)
                    mine.front.append(node)
                elif met is not None and met is not mine:
                    small, mine = (met, mine) if len(met.reached) <= len(mine.reached) else (mine, met)
                    owner.update(dict.fromkeys(small.reached, mine))
                    mine.reached += small.reached
                    mine.front += small.front
                    small.reached = []
                    running -= 1
            if not mine.front:
                finished.append(mine.reached)
                mine.reached = []
                running -= 1
            elif mine is flood:
                turns.append(flood)
        return finished if running else finished[:-1]
