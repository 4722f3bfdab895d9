"""The axis of time. Where a few old forks would squeeze the rest, it has two scales."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ..._findings.ages import Dated
from ..._options import Style
from ..._render import palette
from ..._render.scene import Band, Ruler
from ..._report.ages import geology
from ..._trees.tree import Floats, Ints
from .marks import pale

_MILLION = 1e6
_GEOLOGY = (0.5, 4800)  # the depths, in millions of years, for which it helps
# If _MOST of at least _FEWEST forks lie within the share _SQUEEZED of the axis, they get the share _YOUNG.
_FEWEST, _MOST, _SQUEEZED, _YOUNG = 15, 0.9, 0.25, 0.7


class TimeAxis:
    def __init__(self, found: Dated, nodes: Ints, style: Style, spare: float = 0) -> None:
        """It holds all ages and intervals of these nodes of the reference, and a `spare` share more."""
        self.found, self.style, ages = found, style, found.ages
        ends = np.fmax.reduce([ages.drawn, *(v for own in ages.columns for v in (own.age, own.high))])
        self.oldest = (1 + spare) * float(ends[nodes].max()) or 1
        self.ticks = found.scale.ticks(self.oldest)
        self.knee = 0.0  # the age at which the scale changes, if it does
        forks = ends[nodes[~found.reference.is_leaf[nodes]]]
        usual = float(np.quantile(forks, _MOST)) if len(forks) >= _FEWEST and style.break_axis else 0
        if ages.rounding < usual < _SQUEEZED * self.oldest:
            young = found.scale.ticks(1.3 * usual, 7)
            self.knee = young[-1][0]
            old = [own for own in self.ticks if self.share(own[0]) > _YOUNG + 0.06]
            self.ticks = [*young, *(old[1::2] if len(old) > 3 else old)]

    def share(self, age: Floats | float) -> Floats:
        """Return how far along the axis an age lies, from the youngest tip."""
        stops = ([0, self.knee, self.oldest], [0, _YOUNG, 1]) if self.knee else ([0, self.oldest], [0, 1])
        return np.asarray(np.interp(age, *stops))

    @property
    def divisions(self) -> list[geology.Division]:
        """The geological times, where the unit is known and they mean something."""
        since = self.found.scale.since
        depth = (self.oldest + since) / _MILLION
        if not self.found.ages.dating.unit or not _GEOLOGY[0] <= depth <= _GEOLOGY[1]:
            return []
        return [
            own for own in geology.divisions(geology.rank_for(depth), depth) if own.start * _MILLION > since
        ]

    @property
    def change(self) -> str:
        """Where the scale changes, in words."""
        scale, label = self.found.scale, dict(self.ticks)[self.knee]
        return f"The scale changes at {label} {scale.symbol}".rstrip()

    def ruler(self, place: Callable[[float], Floats]) -> Ruler:
        """Every other geological time, or else every other step of the axis, is shaded behind the picture."""
        since = self.found.scale.since

        def ends(*ages: float) -> tuple[float, float]:
            left, right = sorted(float(place(age)) for age in ages)
            return left, right

        bands = tuple(
            Band(
                *ends(own.end * _MILLION - since, own.start * _MILLION - since),
                own.names,
                palette.toned(pale(own.colour), self.style),
            )
            for own in self.divisions
        )
        steps = [ends(*pair) for pair in pairwise([*(age for age, _ in self.ticks), math.inf])]
        stripes = tuple(([(own.left, own.right) for own in bands] or steps)[1::2])
        ticks = tuple(sorted((float(place(age)), text) for age, text in self.ticks))
        return Ruler(self.found.scale.title, ticks, ends(0, self.oldest), bands, stripes)
