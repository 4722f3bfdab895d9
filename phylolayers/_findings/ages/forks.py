"""The age that each analysis gives each node of a prepared tree."""

import numpy as np

from ..._system.progress import told
from ..._trees.estimates import Timeline
from ..._trees.tree import Bools, Floats, Tree
from .ancestors import ancestors, batches
from .check import check_ages
from .values import Ages, Dating, NodeAges

_DENSITY = 95  # per cent


def fork_ages(reference: Tree, timeline: Timeline) -> Ages:
    """Date the reference in every analysis, and check the answer."""
    columns = tuple(node_ages(reference, timeline, index) for index in range(len(timeline.analyses)))
    found = Ages(reference, Dating.of(timeline), columns)
    check_ages(found, timeline)
    return found


def node_ages(tree: Tree, timeline: Timeline, analysis: int) -> NodeAges:
    """Date any tree by one analysis. Its own tree has `same_clade` throughout, unless it was rerooted."""
    trees, ages = timeline.analyses[analysis].trees, timeline.ages[analysis]
    if (intervals := timeline.intervals[analysis]) is not None:
        found = ancestors(tree, trees)
        age, low, high = (found.pick(values)[0] for values in (ages[0], *intervals.T))
        return NodeAges(age, low, high, found.same_clade[0].astype(float), found.forks)

    sampled, same, forks = sampled_ages(tree, timeline, analysis)
    counts = (~np.isnan(sampled)).sum(axis=1)
    sampled.sort(axis=1)
    summary = np.full((3, len(tree.parent)), np.nan)
    for count in np.unique(counts[counts > 0]).tolist():
        summary[:, counts == count] = _summary(sampled[counts == count, :count])
    return NodeAges(summary[0], summary[1], summary[2], same.sum(axis=1) / np.maximum(counts, 1), forks)


def sampled_ages(tree: Tree, timeline: Timeline, analysis: int) -> tuple[Floats, Bools, int]:
    """Return the ages and `same_clade`, by node and by tree of a sample, and the most forks in one."""
    trees, ages = timeline.analyses[analysis].trees, timeline.ages[analysis]
    sampled, forks = np.empty((len(tree.parent), len(trees))), 0
    same = np.empty_like(sampled, dtype=bool)
    for batch in told("Dating forks", list(batches(tree, trees))):
        found = ancestors(tree, trees[batch])
        sampled[:, batch], same[:, batch] = found.pick(np.concatenate(ages[batch])).T, found.same_clade.T
        forks = max(forks, found.forks)
    return sampled, same, forks


def _summary(rising: Floats) -> Floats:
    """Return each row's median, and the ends of the shortest interval that holds 95% of it."""
    rows, count = np.arange(len(rising)), rising.shape[1]
    inside = -(-count * _DENSITY // 100)
    first = np.argmin(rising[:, inside - 1 :] - rising[:, : count - inside + 1], axis=1)
    median = (rising[:, (count - 1) // 2] + rising[:, count // 2]) / 2
    return np.array([median, rising[rows, first], rising[rows, first + inside - 1]])
