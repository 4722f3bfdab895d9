"""Which trees are alike: in a line, as a list, in a matrix's cells and for a spreadsheet."""

from collections.abc import Sequence
from dataclasses import astuple, fields
from itertools import combinations

import numpy as np

from .._findings.distances import Distance, distances
from .._findings.likeness import PATHS, SPLITS, Likeness, likeness
from .._messages.findings import Change, Count, Finding, Findings
from .._messages.words import listed
from .._render import palette
from .._study import Study
from .._trees.comparison import Comparison
from .tables import as_csv

MEASURES = {PATHS: "correlation of path lengths", SPLITS: "share of splits in common"}
TITLES = {PATHS: "Correlation of path lengths", SPLITS: "Robinson-Foulds distance"}
MEANINGS = {
    PATHS: "Pearson's correlation of the path lengths between pairs of common taxa is 1 for trees that "
    "differ only in scale.",
    SPLITS: "The normalised Robinson-Foulds distance is the share of splits on the common taxa that only "
    "one of two trees has.",
}
_ALL_ALIKE = 0.9
_MOST_NAMED = 4  # trees of a group
_MOST_PAIRS = 6  # on a group's card
_SHADES = ("#f7fbff", "#deebf7", "#b5d4e9", "#5ba3d0", "#0b4a8b")


def _names(comparison: Comparison, group: Sequence[int]) -> str:
    order = likeness(comparison).order
    return listed([comparison.trees[at].name for at in sorted(group, key=order.index)], _MOST_NAMED)


def _figure(value: float) -> str:
    """Only a perfect likeness is 1.00."""
    return f"{min(value, 0.99) if value < 1 - 1e-9 else value:.2f}".replace("-0.00", "0.00")


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys([_figure(min(values)), _figure(max(values))]))


def headline(comparison: Comparison, measure: str = "") -> str:
    found, count = likeness(comparison, measure), len(comparison.trees)
    values, word = found.within(range(count)), MEASURES[found.measure]
    if not (known := values[~np.isnan(values)].tolist()):
        return f"The trees have too few common taxa or lengths for a {word}"
    if count == 2:
        return f"{_names(comparison, [0, 1])}: the {word} is {_span(known)}"
    if found.groups:
        first, *others = (_names(comparison, group) for group in found.groups)
        within = found.within(found.groups[0]).tolist()
        # Two other trees may be more alike, and still not stand out from their neighbours.
        verb = "are most alike" if max(within) == max(known) else "go together"
        said = f"{first} {verb} ({word} {_span(within)})"
        return "; ".join([said, *(f"{names} go together too" for names in others)])
    if len(known) == len(values) and min(known) >= _ALL_ALIKE:
        return f"All {count} trees are much alike ({word} {_span(known)})"
    if len(set(map(_figure, known))) == 1:
        return f"No trees stand out as alike ({word} {_span(known)})"
    pair = list(combinations(range(count), 2))[int(np.nanargmax(values))]
    return f"No trees stand out; the most alike are {_names(comparison, pair)} ({word} {_figure(max(known))})"


def opening(comparison: Comparison, group: Sequence[int]) -> Change:
    """Return the change that draws some of the trees alone."""
    trees = sorted(comparison.numbers[at] for at in group)
    changes = {"trees": trees, "matrix": None, "root_order": None, "reference": None}
    return Change(changes, _names(comparison, group), "trees")


def likeness_list(comparison: Comparison, measure: str = "") -> Findings:
    """List the groups that stand out, and then each other tree with the one that is most like it."""
    found, trees = likeness(comparison, measure), comparison.trees

    def pairs(group: Sequence[int]) -> list[Count]:
        ranked = sorted(combinations(group, 2), key=lambda pair: -found.values[pair])
        return [Count(_names(comparison, pair), _figure(found.values[pair])) for pair in ranked[:_MOST_PAIRS]]

    entries = []
    alone = [[at] for at in found.order if not any(at in group for group in found.groups)]
    for group in [*found.groups, *alone[: 1 if len(trees) == 2 else None]]:
        title, near = _names(comparison, group), found.nearest(group)
        if not near:
            entries.append(Finding(title, lines=["It cannot be compared with any other tree."]))
        elif len(group) > 1:
            lines = [*pairs(group), Count(f"The nearest other, {trees[near[0]].name}", _figure(near[1]))]
            opens = opening(comparison, group)
            entries.append(Finding(f"{title} go together", lines=lines, opens=opens, hint="Draw these alone"))
        else:
            nearest = Count(f"Most like {trees[near[0]].name}", _figure(near[1]))
            pair = opening(comparison, [*group, near[0]]) if len(trees) > 2 else None
            entries.append(Finding(title, lines=[nearest], opens=pair, hint="Draw these two"))
    note = "Trees go together if all others are at least twice as far from them as they are from each other."
    order = MEASURES[found.measure].capitalize()
    return Findings(entries, order=order, table="distances", note=note if len(trees) > 2 else "")


def cell(found: Likeness, one: int, other: int) -> tuple[str, str, str]:
    """Return the text of a cell of the matrix, its fill and the text's colour. Darker is more alike."""
    value = float(found.values[one, other])
    if one == other or np.isnan(value):
        return "" if one == other else "–", palette.STRIPE, palette.INK
    text = _figure(value) if found.measure == PATHS else f"{1 - float(_figure(value)):.2f}"
    return text, shade(value), "#ffffff" if value > 0.82 else "#000000"


def shade(value: float) -> str:
    return palette.between(_SHADES, round(value, 2))


def distances_csv(study: Study) -> bytes:
    names = {n: tree.name for n, tree in zip(study.comparison.numbers, study.comparison.trees, strict=True)}
    head = ["tree", "other tree", *(own.name for own in fields(Distance)[1:])]
    lines = [
        [*map(names.get, pair.trees), *("" if value is None else value for value in astuple(pair)[1:])]
        for pair in distances(study.comparison)
    ]
    return as_csv([head, *lines])
