"""The counts are possible, and hold for some windows that are counted again."""

import random
from collections.abc import Sequence
from math import prod

from ..._checks.mistake import require
from ..._trees.tree import Bools, Ints, Tree
from .values import Track

_CHECKED = 8  # windows


def check_track(track: Track) -> None:
    fits = track.quartets.shape == (len(track.genome.windows), 3) == (len(track.choices), 3)
    possible = fits and (track.quartets >= 0).all() and (track.quartets.sum(axis=1) <= track.choices).all()
    require(bool(possible), "the quartets of a window do not add up")


def check_windows(
    groups: Sequence[Sequence[str]], trees: Sequence[Tree], weak: Sequence[Bools], counts: Ints, choices: Ints
) -> None:
    a, b, c, d = map(set, groups)
    for at in random.Random(0).sample(range(len(trees)), min(_CHECKED, len(trees))):
        again = [_count(trees[at], weak[at], order) for order in ((a, b, c, d), (a, c, b, d), (a, d, b, c))]
        every = prod(len(own.intersection(trees[at].taxa)) for own in (a, b, c, d))
        same = (again, every) == (counts[at].tolist(), choices[at])
        require(same, f"the quartets of {trees[at].name} are miscounted")


def _count(tree: Tree, weak: Bools, groups: Sequence[set[str]]) -> int:
    """Count each ab|cd at the fork where a and b part, and from which c and d lie on one other side."""
    below = [[int(taxon in own) for own in groups] for taxon in tree.taxon]
    sides: list[list[list[int]]] = [[] for _ in below]
    for node in range(len(below) - 1, 0, -1):
        above = tree.parent[node]
        below[above] = [one + other for one, other in zip(below[above], below[node], strict=True)]
        sides[above] += sides[node] if weak[node] else [below[node]]
    count, (all_a, all_b, _, _) = 0, below[0]
    for node in (node for node, own in enumerate(sides) if own and not weak[node]):
        own = [*sides[node], [total - inside for total, inside in zip(below[0], below[node], strict=True)]]
        together = sum(a * b for a, b, _, _ in own)
        count += sum(c * d * ((all_a - a) * (all_b - b) - (together - a * b)) for a, b, c, d in own)
    return count
