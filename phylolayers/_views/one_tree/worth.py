"""Which branches of one tree are worth their rows, where not all disputed ones can be shown."""

from collections import defaultdict
from collections.abc import Container, Sequence

import numpy as np

from ..._folding.fitting import largest_row
from ..._trees.tree import Bools, Floats, Tree

_EVENNESS = 0.2  # what rows of even size are worth, beside 1 for the most disputed branch of a few taxa
_TOO_LARGE = 4  # times that, to divide a clade that is too large for one row
_RUNG, _RUNG_WORTH = 0.8, 0.4  # the share of its parent's taxa from which a clade is a rung of a ladder
_NODES_PER_ROW = 20  # that are looked at, with the ways to them
_PRICES, _PRICE_STEPS = (0.01, 100.0), 12


def branch_worths(tree: Tree, top: int, ranked: Sequence[int], rows: float) -> Floats:
    """A branch counts as far as it divides a large row, and by its rank and size if it is disputed."""
    size = tree.spans[1] - tree.spans[0]
    share = size / size[np.maximum(tree.above, 0)]
    worth: Floats = _EVENNESS * rows * size / size[top] * -np.log(share)
    worth[size / share > largest_row(size[top], int(rows))] *= _TOO_LARGE
    nodes = np.array(ranked, dtype=np.int64)
    # One stray contradicts every branch on its way, so the rungs of a disputed ladder tell little.
    repeats = (share[nodes] >= _RUNG) & np.isin(tree.above[nodes], nodes)
    by_rank = 1 / (1 + np.arange(len(nodes)) / rows)
    worth[nodes] += by_rank * np.log2(size[nodes] + 2) / 3 * np.where(repeats, _RUNG_WORTH, 1)
    return worth


def most_worth(tree: Tree, worth: Floats, shown: Container[int], barred: Bools, rows: float) -> list[int]:
    """Return the nodes to show with so many further rows, parents first.

    One pass up the tree finds the best at a given price for a row, and bisection finds the price. To show
    a child of a polytomy takes a row; the two children of any other fork take one together.
    """
    parent, is_pair = tree.parent, [len(children) == 2 for children in tree.children]
    best = np.sort(np.argsort(-worth * ~barred, kind="stable")[: int(_NODES_PER_ROW * (rows + 1))])
    leads_to_one = best.searchsorted(tree.end) > best.searchsorted(np.arange(len(parent)))
    above, looked_at = np.maximum(tree.above, 0), ~barred
    looked_at[looked_at.argmax()] = False  # the top has no branch
    nodes = np.flatnonzero(
        looked_at & np.where(np.array(is_pair)[above], leads_to_one[above], leads_to_one)
    ).tolist()

    def chosen(price: float) -> list[int]:
        gain, below = dict(zip(nodes, worth[nodes].tolist(), strict=True)), defaultdict[int, float](float)
        for node in reversed(nodes):
            is_closed = is_pair[node] and node + 1 not in shown
            gain[node] += max(below[node] - price * is_closed, 0)
            gain[node] -= price * (not is_pair[parent[node]] and node not in shown)
            below[parent[node]] += max(gain[node], 0)
        found: dict[int, None] = {}
        for node in nodes:
            fork = parent[node]
            pays = below[fork] > price if is_pair[fork] else gain[node] > 0
            if pays and node not in shown and (fork in shown or fork in found):
                found[node] = None
        return list(found)

    low, high = _PRICES
    for _ in range(_PRICE_STEPS):
        price = (low * high) ** 0.5
        taken = sum(0.5 if is_pair[parent[node]] else 1 for node in chosen(price))
        low, high = (price, high) if taken > rows else (low, price)
    return [*chosen(high), *chosen(low)]
