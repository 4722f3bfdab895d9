"""The conflict that the rows do not show: inside each of them, and with the taxa that are set aside."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._clades.pairs import Pair, running
from .._trees.tree import Bools, Ints
from .forest import ASIDE, Forest, Frame, best_by
from .pieces import pieces


class Hidden(NamedTuple):
    """Incompatible clades. Each distinct one counts once, and together they are those of the whole trees."""

    drawn: int  # still incompatible in the trees of the rows
    inside: Ints  # still incompatible on the taxa shown, which are in this one row
    aside: int  # compatible once those taxa are set aside, or then the same as another


def hidden(forest: Forest, row: Ints) -> Hidden:
    rows, shown = int(row.max()) + 1, row != ASIDE
    # Sums of random numbers, which wrap around, tell the same clade in different trees.
    key = np.random.default_rng(0).integers(2**63 - 1, size=forest.count)
    keys, shown_keys, fates = [], [], []
    for frame in forest.frames:
        whole = np.flatnonzero(clashing(frame, forest.frames))
        found = pieces((frame.start, frame.stop), frame.parent, row[frame.items])
        piece = np.searchsorted(found.nodes, whole, side="right") - 1
        within = frame.stop[whole] <= np.append(frame.stop[found.nodes], 0)[piece]
        fate = np.where(within, np.append(found.rows, 0)[piece], rows)
        still = (
            np.ones(len(whole), dtype=np.bool_)
            if shown.all()
            else clashing(frame, forest.frames, shown)[whole]
        )
        keys.append(frame.totals(key)[whole])
        shown_keys.append(frame.totals(key * shown)[whole][still])
        fates.append(fate[still])
    # Clades that differ only in taxa that are set aside are one on the taxa shown.
    fate, clade = np.concatenate(fates), np.unique(np.concatenate(shown_keys), return_inverse=True)[1]
    counts = np.bincount(fate[best_by(clade, fate)], minlength=rows + 1)
    return Hidden(int(counts[-1]), counts[:-1], len(np.unique(np.concatenate(keys))) - int(counts.sum()))


def clashing(frame: Frame, frames: Sequence[Frame], shown: Bools | bool = True) -> Bools:
    """Say for each node whether another of the trees contradicts it on the items shown."""
    clash = np.zeros(len(frame.start), dtype=np.bool_)
    for other in frames:
        if other is not frame:
            common = (frame.place >= 0) & (other.place >= 0) & shown
            own, theirs = running(common[frame.items]), running(common[other.items])
            position = theirs[other.place[frame.items[common[frame.items]]]]
            spans = (own[frame.start], own[frame.stop]), (theirs[other.start], theirs[other.stop])
            clash |= Pair(*spans, position).incompatible
    return clash
