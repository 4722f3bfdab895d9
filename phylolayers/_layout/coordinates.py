"""Places for ordered vertices. Any that keep the orders give the same crossings, so these serve the eye."""

from collections.abc import Sequence

import numpy as np

from .._trees.tree import Bools, Floats, Ints
from .layered import Band, LayeredTree, bands
from .matching import UNMATCHED

# A long branch outweighs any number of forks, so it stays straight and they give way.
_STRAIGHT = 1e7


def lane_gap(trees: int) -> float:
    """Return the distance, in rows, between neighbours in a bundle."""
    return round(min(0.2, 0.72 / trees), 3)


def leaf_lanes(trees: Sequence[LayeredTree]) -> Floats:
    """Return the y of all leaves, from top to bottom."""
    row = np.sort(np.concatenate([tree.leaf_rows for tree in trees]))
    lanes = np.bincount(row)
    lane = np.arange(len(row)) - (np.cumsum(lanes) - (lanes + 1) / 2)[row]
    return np.asarray(row + lane * lane_gap(len(trees)))


def place(trees: Sequence[LayeredTree], keys: Sequence[Ints], orders: Sequence[Ints]) -> list[Floats]:
    """Return the y of every vertex: long branches straight, forks between their children, matches bundled."""
    lowest = leaf_lanes(trees)
    ys = [np.empty(tree.first[-1]) for tree in trees]
    for low, high in bands(trees):
        parts = [tree.band(low, high) for tree in trees]
        y, positions = _place_band(trees, parts, keys, orders[low : high + 1], lowest)
        for own, part, at in zip(ys, parts, positions, strict=True):
            own[part.vertex] = y[at].round(4)
        lowest = y[-len(orders[high]) :]
    return ys


def _place_band(
    trees: Sequence[LayeredTree],
    parts: Sequence[Band],
    keys: Sequence[Ints],
    orders: Sequence[Ints],
    lowest: Floats,
) -> tuple[Floats, list[Ints]]:
    """Return the y at each position of a band, given those of its first layer, and each tree's positions."""
    owner = np.concatenate(orders)
    bounds = np.cumsum([0, *map(len, orders)])
    # Everything below is indexed by a vertex's position in the orders, laid end to end.
    positions = [np.flatnonzero(owner == index) for index in range(len(trees))]
    above = np.empty(len(owner), dtype=np.int64)
    weight = np.full(len(owner), _STRAIGHT)
    match_next, match_last = np.empty_like(above), np.empty_like(above)
    for tree, part, own_keys, at in zip(trees, parts, keys, positions, strict=True):
        above[at[: len(part.up)]] = at[part.up]
        weight[at[part.layer == tree.layer[part.node]]] = 1
        match_next[at] = own_keys[owner.take(at + 1, mode="wrap"), part.node]
        match_last[at] = own_keys[owner[at - 1], part.node]
    bundled = np.concatenate([[False], (match_next[:-1] == match_last[1:]) & (match_last[1:] != UNMATCHED)])

    gap = lane_gap(len(trees))
    y = np.empty(len(owner))
    y[: len(lowest)] = lowest
    for below, start, stop in zip(bounds, bounds[1:], bounds[2:], strict=False):
        top, bottom = np.full(stop - start, np.inf), np.full(stop - start, -np.inf)
        np.minimum.at(top, above[below:start] - start, y[below:start])
        np.maximum.at(bottom, above[below:start] - start, y[below:start])
        y[start:stop] = _spread((top + bottom) / 2, weight[start:stop], bundled[start:stop], gap)
    return y, positions


def _spread(wanted: Floats, weight: Floats, bundled: Bools, gap: float) -> Floats:
    """Return the nearest places at which each vertex keeps its distance from the one before."""
    apart = min(2 * gap, 0.28)
    offset = np.cumsum(np.where(bundled, gap, apart))
    opens = ~bundled
    opens[0] = True
    starts = np.flatnonzero(opens)
    total = np.add.reduceat(weight, starts)
    fitted = isotonic(np.add.reduceat(weight * (wanted - offset), starts) / total, total)
    return np.asarray(fitted[np.cumsum(opens) - 1] + offset)


def isotonic(values: Floats, weights: Floats) -> Floats:
    """Return the nearest rising values. SciPy has this too, but takes longer to load than most drawings."""
    loose = (np.maximum.accumulate(values) > values) | (np.minimum.accumulate(values[::-1])[::-1] < values)
    pools: list[tuple[float, float, int]] = []
    for mean, weight in zip(values[loose].tolist(), weights[loose].tolist(), strict=True):
        count = 1
        while pools and pools[-1][0] > mean:
            other, more, joined = pools.pop()
            mean = (mean * weight + other * more) / (weight + more)
            weight, count = weight + more, count + joined
        pools.append((mean, weight, count))
    fitted = values.copy()
    fitted[loose] = [mean for mean, _, count in pools for _ in range(count)]
    return fitted


def layer_places(trees: Sequence[LayeredTree], ys: Sequence[Floats]) -> Floats:
    """Return each layer's x, falling from the leaves. Gaps with steep branches get more room."""
    layers = trees[0].layers
    rise = np.zeros(layers)
    for tree, y in zip(trees, ys, strict=True):
        rises = tree.rises(y)
        bent = np.flatnonzero(rises)
        np.maximum.at(rise, tree.layer_of(bent), rises[bent])
    widths = 0.6 + (rise[:-1] / max(rise.max(), 1)) ** 0.5
    x = np.concatenate([np.cumsum(widths[::-1])[::-1], [0]])
    return np.asarray(x * (layers - 1) / x[0]).round(4)
