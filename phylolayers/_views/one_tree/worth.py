"""Which branches of one tree are worth their rows, where not all disputed ones can be shown."""

from collections.abc import Container, Sequence

import numpy as np

from ..._trees.tree import Bools, Floats, Tree

_EVENNESS = 0.2  # what rows of even size are worth, beside 1 for the most disputed branch of a few taxa
_PRICES, _PRICE_STEPS = (0.01, 100.0), 12


def branch_worths(tree: Tree, top: int, ranked: Sequence[int], rows: float) -> Floats:
    """A branch counts as far as it divides a large row, and by its rank and size if it is disputed."""
    size = tree.spans[1] - tree.spans[0]
    worth: Floats = _EVENNESS * rows * size / size[top] * np.log(size[np.maximum(tree.above, 0)] / size)
    nodes = np.array(ranked, dtype=np.int64)
    worth[nodes] += np.log2(size[nodes] + 2) / 3 / (1 + np.arange(len(nodes)) / rows)
    return worth


def most_worth(tree: Tree, worth: Floats, shown: Container[int], barred: Bools, rows: float) -> list[int]:
    """Return the nodes to show with so many further rows, parents first.

    One pass up the tree finds the best at a given price for a row, and bisection finds the price. To show
    a child of a polytomy takes a row; the two children of any other fork take one together.
    """
    parent, nodes = tree.parent, np.flatnonzero(~barred)[1:].tolist()
    is_pair = [len(children) == 2 for children in tree.children]

    def chosen(price: float) -> list[int]:
        gain, below = worth.tolist(), [0.0] * len(parent)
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
