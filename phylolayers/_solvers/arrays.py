"""Small operations on arrays of whole numbers."""

import numpy as np

from .problem import Bools, Ints


def inverse(order: Ints) -> Ints:
    """Turn an order into each item's place in it, or back."""
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places


def distinct(keys: Ints) -> Ints:
    """Return the keys sorted, each once. On millions of keys, np.unique is many times slower."""
    keys = np.sort(keys)
    return np.delete(keys, np.flatnonzero(keys[1:] == keys[:-1]))


def find(keys: Ints, wanted: Ints) -> tuple[Ints, Bools]:
    """Return where each wanted key is among the sorted `keys`, and whether it is there at all."""
    if not len(keys):
        return np.zeros_like(wanted), np.zeros(wanted.shape, dtype=bool)
    at = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
    return at, keys[at] == wanted


def end_to_end(start: Ints, count: Ints) -> Ints:
    """Return the ranges of `count` numbers from each `start`, end to end."""
    stop = count.cumsum()
    return np.asarray((start - stop + count).repeat(count) + np.arange(stop[-1] if len(stop) else 0))


def ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Return every (i, n) with first[i] <= n < stop[i], as two arrays."""
    count = np.maximum(stop - first, 0)
    return np.repeat(np.arange(len(count)), count), end_to_end(first, count)


def roots(leader: Ints) -> Ints:
    """Follow each item's leaders up to the one that leads itself."""
    while ((further := leader[leader]) != leader).any():
        leader = further
    return leader


def components(size: int, one: Ints, other: Ints) -> Ints:
    """Return the least vertex that each of `size` vertices is connected with, by edges `one`-`other`."""
    label = np.arange(size)
    while len(one):
        np.minimum.at(label, np.maximum(one, other), np.minimum(one, other))
        label = roots(label)
        one, other = label[one], label[other]
        one, other = one[one != other], other[one != other]
    return label
