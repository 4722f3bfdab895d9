"""What the overlay and the tanglegram say of dated trees: an axis of time, and each node's age on hover."""

from dataclasses import replace

import numpy as np

from .._findings.ages import Timeline
from .._layout.dates import drawn_dates
from .._layout.lengths import Axis
from .._messages.times import TimeScale
from .._render.parts import ruler
from .._render.scene import Ruler, Scene
from .._study import Study

_NOW = 1e-3  # a tip that is younger than this share of the depth lives now, and its age is rounding


def length_ruler(study: Study, axis: Axis, root: float, tips: float, most: int = 6) -> Ruler:
    """Return the axis under trees by their lengths: for dated ones in their unit, or by the calendar."""
    timeline = study.comparison.timeline
    if not (timeline and axis.ages) or study.options.scale_depths:
        return ruler(axis, root, tips, most)
    scale = _scale(timeline, axis.depth)
    ticks = [
        (tips + (root - tips) * age / axis.depth, text) for age, text in scale.ticks(axis.depth, most + 1)
    ]
    return Ruler(scale.title, tuple(ticks), (min(root, tips), max(root, tips)))


def add_ages(scene: Scene, study: Study) -> None:
    """Tell each node its age and its interval, as its file has them."""
    comparison, timeline = study.comparison, study.comparison.timeline
    if not (timeline and study.layout.axis):
        return
    dates = drawn_dates(comparison, study.layout.numbers, study.layout.trees)
    oldest = max(float(own.age[0]) for own in dates)
    scale = _scale(timeline, oldest)
    word = "Date" if scale.year else "Age"
    groups = {label for label, fold in comparison.folds.items() if len(fold.taxa) > 1}
    for index, (branches, own) in enumerate(zip(scene.trees, dates, strict=True)):
        facts = {}
        for node, (age, low, high) in enumerate(np.transpose(own[:3]).tolist()):
            label = branches.tree.taxon[node]
            if label is None or scale.year or scale.since or age > _NOW * oldest:
                text = scale.spelled(age, low, high) if high > low else scale.spelled(age)
                facts[node] = (f"{word} of their common ancestor" if label in groups else word, text)
        scene.trees[index] = replace(branches, facts=facts)


def _scale(timeline: Timeline, depth: float) -> TimeScale:
    return TimeScale.of(depth, bool(timeline.unit), timeline.year)
