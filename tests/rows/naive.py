"""Definitions, restated slowly, and trees with a known answer."""

from bisect import bisect_left
from collections import Counter
from itertools import permutations, product

from tests.trees import clades, from_nested


def planar_orders(source):
    """Every leaf order of a small tree."""
    orders = [[(taxon,)] for taxon in source.taxon]
    for node, children in reversed(list(enumerate(source.children))):
        if children:
            orders[node] = [
                sum(parts, ())
                for turn in permutations(children)
                for parts in product(*(orders[child] for child in turn))
            ]
    return orders[0]


def is_planar(source, order):
    place = {taxon: at for at, taxon in enumerate(order)}
    spans = ([place[taxon] for taxon in clade] for clade in clades(source))
    return sorted(order) == sorted(source.taxa) and all(max(s) - min(s) + 1 == len(s) for s in spans)


def in_common(one, other):
    """The length of the longest common subsequence of two orders."""
    place = {taxon: at for at, taxon in enumerate(one)}
    tails = []
    for at in (place[taxon] for taxon in other if taxon in place):
        length = bisect_left(tails, at)
        tails[length : length + 1] = [at]
    return len(tails)


def moved(rows):
    return {taxon for taxon, count in Counter(rows.taxa).items() if count > 1}


def orders_of(rows):
    return [sorted(row_of, key=row_of.get) for row_of in rows.row_of]


def pruned(source, keep):
    nested = [taxon if taxon in keep else None for taxon in source.taxon]
    for node, children in reversed(list(enumerate(source.children))):
        if parts := [nested[child] for child in children if nested[child]]:
            nested[node] = parts if len(parts) > 1 else parts[0]
    return from_nested(nested[0])


def tree_along(rng, order, widest=2):
    """A random tree that is planar in `order`."""
    parts = list(order)
    while len(parts) > 1:
        count = rng.randint(2, min(widest, len(parts)))
        at = rng.randrange(len(parts) - count + 1)
        parts[at : at + count] = [parts[at : at + count]]
    return from_nested(parts[0])
