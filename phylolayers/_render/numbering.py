"""The differences on the picture, under the numbers that they have in the list."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._clades.clades import clade_keys
from .._findings.differences import Difference, differences, drawn_numbers
from .._messages.words import listed
from .._options import Style
from .._trees.comparison import Comparison
from .._trees.tree import Floats
from . import palette, signs
from .remembering import remembered
from .scene import Key, Number, Scene
from .supports import add_conflict_supports

_MOST_PLACES = 32  # for one number; a zoomed picture takes those in sight


def add_numbers(scene: Scene, comparison: Comparison, style: Style) -> list[Key]:
    """Give each contradicted branch its difference and its support, and each difference a number."""
    if comparison.links:
        return []
    _number_branches(scene, comparison)
    drawn = _places(scene)
    for label, numbers in remembered(comparison, "inside", None, lambda: _inside_rows(comparison)).items():
        if hidden := [number for number in numbers if number not in drawn]:
            title = "Difference" if len(hidden) == 1 else "Differences"
            scene.facts[label].append((f"{title} inside: {listed(hidden)}", ""))
    keys = add_conflict_supports(scene, style) if style.conflict_supports and not style.supports else []
    if not (style.numbers and drawn):
        return keys
    found, colour = differences(comparison), palette.conflict_colour(style)
    for number, places in sorted(drawn.items()):
        spread = tuple((x, y) for x, y in places[:: math.ceil(len(places) / _MOST_PLACES)].tolist())
        scene.numbers.append(Number(number, spread, colour, found[number - 1].incompatible_clades))
    share = f" ({len(drawn):,} of {len(found):,} drawn)" if len(drawn) < len(found) else ""
    text = f"Differences, {ranking(found)}{share}" if len(found) > 1 else "The one difference"
    return [*keys, Key(text, signs.number(colour))]


def ranking(found: Sequence[Difference]) -> str:
    """Say what the numbers mean to a reader who lacks the list."""
    by = "support" if any(own.strength is not None for own in found) else "the size of the groups in conflict"
    return f"ranked by {by}"


def _number_branches(scene: Scene, comparison: Comparison) -> None:
    """A drag may rotate the trees, so their numbers are remembered by clade."""
    numbers = [branches.number for branches in scene.trees]
    trees = [branches.tree for branches in scene.trees]
    keys = [clade_keys(tree) for tree in trees]

    def by_clade() -> dict[int, dict[int, int]]:
        found = zip(numbers, keys, drawn_numbers(comparison, numbers, trees), strict=True)
        return {number: dict(zip(own, each.tolist(), strict=True)) for number, own, each in found}

    shapes = {number: frozenset(own) for number, own in zip(numbers, keys, strict=True)}
    known = remembered(comparison, "numbers", shapes, by_clade)
    scene.trees = [
        replace(branches, differences=np.array([known[branches.number][key] for key in own]))
        for branches, own in zip(scene.trees, keys, strict=True)
    ]


def _places(scene: Scene) -> dict[int, Floats]:
    """Return the rings of each difference, or its forks where it has none; those of large clades first."""
    offsets = np.cumsum([0, *(len(branches.differences) for branches in scene.trees)])
    number = np.concatenate([branches.differences for branches in scene.trees])
    size = np.concatenate([b.tree.spans[1] - b.tree.spans[0] for b in scene.trees])
    sources = [(offsets[m.about[:, 0]] + m.about[:, 1], m.x, m.y) for m in scene.marks if m.conflict]
    x, y = np.concatenate([(b.x[b.first[:-1]], b.y[b.first[:-1]]) for b in scene.trees], axis=1)
    forks = np.flatnonzero(number)
    places: dict[int, Floats] = {}
    for nodes, xs, ys in [*sources, (forks, x[forks], y[forks])]:
        order = np.lexsort((-size[nodes], number[nodes]))
        found, starts = np.unique(number[nodes][order], return_index=True)
        points = np.column_stack([xs, ys]).round(5)[order]
        places = dict(zip(found.tolist(), np.split(points, starts)[1:], strict=True)) | places
    places.pop(0, None)
    return places


def _inside_rows(comparison: Comparison) -> dict[str, list[int]]:
    """Return the differences whose strongest clades have both their ends on one folded row."""
    row_of = {taxon: label for label, fold in comparison.folds.items() if fold.differs for taxon in fold.taxa}
    inside = defaultdict(list)
    for difference in differences(comparison) if row_of else ():
        rows: set[str | None] = set()
        for index, node in difference.pair:
            tree = comparison.trees[index]
            rows.update(row_of.get(tree.taxa[end]) for end in (tree.spans[0][node], tree.spans[1][node] - 1))
        if len(rows) == 1 and (label := rows.pop()):
            inside[label].append(difference.number)
    return inside
