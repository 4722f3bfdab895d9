"""What stands out along a genome: the runs of each rival, and a chromosome that is unlike the others."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._trees.tree import Floats, Ints
from .values import Track

_CHANCE = 0.01  # of so long a run anywhere
_PRIOR_STEPS = 4
_BLOCKS = 10  # of a chromosome
_FEWEST_WINDOWS = 50  # of a chromosome that is compared with others
_LEAST_DIFFERENCE, _LEAST_LEAD, _LEAST_ERRORS = 0.1, 1.5, 4


class Run(NamedTuple):
    """Neighbouring windows, in each of which one rival has more than half of the quartets."""

    rival: int  # 1 for AC|BD, 2 for AD|BC
    chromosome: str
    start: float  # from 0
    end: float
    windows: int
    weight: float  # the rival's mean


def runs(track: Track) -> list[Run]:
    """Return all runs, the longest first. A gap ends one, and so does a stretch that no window covers."""
    (left, right), found = track.genome.spans, []
    for name, own in track.genome.chromosomes.items():
        for rival in (1, 2):
            leads = 2 * track.quartets[own, rival] > track.choices[own]
            joined = leads[:-1] & leads[1:] & (left[own[1:]] - right[own[:-1]] <= track.genome.slack)
            firsts, lasts = (np.flatnonzero(leads & ~np.insert(joined, at, False)) for at in (0, len(joined)))
            for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
                inside = own[first : last + 1]
                ends = float(left[inside[0]]), float(right[inside].max())
                found.append(Run(rival, name, *ends, len(inside), float(track.mean(inside)[rival])))
    return sorted(found, key=lambda run: (run.start - run.end, -run.weight))


def long_run(track: Track, found: Sequence[Run]) -> Run | None:
    """Return the first run that is too long for chance, if runs go on as often as the rival's others do."""
    counts, windows = Counter(run.rival for run in found), Counter[int]()
    for run in found:
        windows[run.rival] += run.windows
    every = int(track.counted.sum())
    for run in found:
        # Few other runs say little, so the rival's share of the windows counts as a few more of their steps.
        share, others = windows[run.rival] / every, counts[run.rival] - 1
        goes_on = windows[run.rival] - run.windows - others + _PRIOR_STEPS * share
        ends, steps = others + _PRIOR_STEPS * (1 - share), np.arange(run.windows - 1)
        if len(found) * np.prod((goes_on + steps) / (goes_on + ends + steps)) < _CHANCE:
            return run
    return None


class Outlier(NamedTuple):
    chromosome: str
    topology: int  # that gains most there
    there: float
    elsewhere: float


def outlier(track: Track, found: Sequence[Run]) -> Outlier | None:
    """Find the chromosome that is far from the median one: beyond chance, any other, and one of the runs."""
    counted = {name: own[track.counted[own]] for name, own in track.genome.chromosomes.items()}
    long = {name: own for name, own in counted.items() if len(own) >= _FEWEST_WINDOWS}
    if len(long) < 3:
        return None
    means = np.array([track.mean(own)[:3] for own in long.values()])
    excess = means - np.median(means, axis=0)
    distances = np.abs(excess).sum(axis=1) / 2
    second, first = np.argsort(distances)[-2:]
    if distances[first] < max(_LEAST_DIFFERENCE, _LEAST_LEAD * distances[second]):
        return None
    name, topology = list(long)[first], int(excess[first].argmax())
    own, rest = long[name], np.concatenate([own for other, own in counted.items() if other != name])
    elsewhere = float(track.mean(rest)[topology])
    # Neighbouring windows are alike, so chance is measured by how long blocks vary in the rest.
    blocks = np.array_split(rest, max(_BLOCKS, _BLOCKS * len(rest) // len(own)))
    spread = np.std([track.mean(block)[topology] for block in blocks], ddof=1)
    error = float(spread) * np.sqrt(1 / _BLOCKS + 1 / len(blocks))
    run = next((run for run in found if (run.chromosome, run.rival) == (name, topology)), None)
    if run and 2 * run.windows < len(own):
        left = track.genome.spans[0][own]
        own = own[(left < run.start) | (left >= run.end)]
    if track.mean(own)[topology] - elsewhere < max(_LEAST_ERRORS * error, _LEAST_DIFFERENCE):
        return None
    return Outlier(name, topology, float(means[first, topology]), elsewhere)


def smoothed(track: Track, windows: Ints, span: float) -> Floats:
    """Return the running mean over `span` for one chromosome's windows, weighted by nearness. Gaps stay."""
    middle = np.add(*(ends[windows] for ends in track.genome.spans)) / 2
    order = np.argsort(middle, kind="stable")
    x, mass = (middle[order] - middle.min()) / (span / 2), track.mass[windows[order], None]
    values = track.weights[windows[order]] * mass
    low, here, high = np.searchsorted(x, x - 1, "right"), np.arange(len(x)) + 1, np.searchsorted(x, x + 1)
    x = x[:, None]
    plain, moment = (np.vstack([np.zeros(4), np.cumsum(own, axis=0)]) for own in (values, values * x))
    # A window at u weighs 1 - |u - x|, which is linear on either side.
    total = (1 - x) * (plain[here] - plain[low]) + moment[here] - moment[low]
    total += (1 + x) * (plain[high] - plain[here]) - moment[high] + moment[here]
    total = np.maximum(total, 0) * (mass > 0)
    return np.asarray(total / np.maximum(total.sum(axis=1, keepdims=True), 1e-300))[np.argsort(order)]
