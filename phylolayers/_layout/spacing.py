"""Room between parallel lines, whether they are level or upright."""

import numpy as np

from .._trees.tree import Floats, Ints

LEAST = 1e-9  # between two lines, so that they keep their order


def spaced(wanted: Floats, spans: Ints, apart: float, reach: float) -> Floats:
    """Return places that rise among lines whose spans overlap, in steps of `apart` where there is room.

    Where `wanted` rises too, no line moves further than `reach`: in a crowd, truth comes before room.
    """
    # Each of these keeps the lines apart, and so does their mean, which moves them least.
    forwards = _pushed(wanted, spans, apart, 2 * reach)
    backwards = -_pushed(-wanted[::-1], spans[::-1], apart, 2 * reach)[::-1]
    return (forwards + backwards) / 2


def clearances(places: Floats, spans: Ints) -> Floats:
    """Return how far each line is past the earlier ones beside it, given places that are `spaced`."""
    edge, room = np.full(spans.max(initial=0), -np.inf), []
    for place, (start, stop) in zip(places.tolist(), spans.tolist(), strict=True):
        room.append(place - edge[start:stop].max())
        edge[start:stop] = place
    return np.array(room)


def _pushed(wanted: Floats, spans: Ints, apart: float, reach: float) -> Floats:
    edge, places = np.full(spans.max(initial=0), -np.inf), []
    for place, (start, stop) in zip(wanted.tolist(), spans.tolist(), strict=True):
        last = float(edge[start:stop].max())
        places.append(max(place, min(last + apart, place + reach), last + LEAST))
        edge[start:stop] = places[-1]
    return np.array(places)
