"""Supports at the forks of several trees. Trees that run together share one label."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from .._clades.clades import clade_keys
from .._messages.words import printable
from .._options import Style
from .._trees.words import support_text
from . import palette, signs
from .scene import Key, Piece, Scene, Support

_LABEL_WIDTH = 0.03  # of the trees' column: forks that are closer have no room for a label each
_ALONG = np.array([0, 0.2, 0.4, 0.6, 0.8])  # of a branch, from its fork

Forks = dict[int, int]  # a node, by the index of its tree


def add_all_supports(scene: Scene, style: Style) -> list[Key]:
    """Write one label for each clade: its support in each tree that has one, in the legend's order."""
    forks = (np.flatnonzero(~branches.tree.is_leaf)[1:].tolist() for branches in scene.trees)
    scene.supports += [label for _, label in _labels(scene, forks, style)]
    if not scene.supports:
        scene.notes.append("These trees have no supports to show.")
        return []
    if style.grey:
        return [Key(f"Support in {_raised_names(scene)}, or the same in all", role="support")]
    return [Key("Support in each tree's colour, black if the same in all", role="support")]


def add_conflict_supports(scene: Scene, style: Style) -> list[Key]:
    """Label the branches that have a difference. Those of the strongest have the first choice of places."""
    labels = []
    nodes = (np.flatnonzero(branches.differences).tolist() for branches in scene.trees)
    for forks, label in _labels(scene, nodes, style, apart=2.5 * scene.lane_gap):
        index, node = next(iter(forks.items()))
        branches = scene.trees[index]
        # Branches that share a label may part further from their forks.
        x, y = branches.along(node, _ALONG if len(forks) == 1 else _ALONG[:3] / 2)
        along = tuple(zip(x.round(5).tolist(), y.round(5).tolist(), strict=True))
        rank = int(branches.differences[node]), -(branches.tree.support[node] or 0)
        labels.append((rank, replace(label, along=along)))
    if not labels:
        return []
    scene.supports += [label for _, label in sorted(labels, key=lambda own: own[0])]
    rival = "the other" if len(scene.trees) == 2 else "another"
    text = f"Support for a clade that {rival} tree contradicts"
    if _overlaid(scene):
        text += f", in {_raised_names(scene)}" if style.grey else ", in its tree's colour"
    return [Key(text, signs.letters("n", scene.supports[0].pieces[0][1]), "support")]


def _overlaid(scene: Scene) -> bool:
    return len({branches.column for branches in scene.trees}) == 1


def _labels(
    scene: Scene, nodes: Iterable[list[int]], style: Style, apart: float = np.inf
) -> Iterator[tuple[Forks, Support]]:
    """Forks of one clade that are more than so many rows `apart` get a label each."""
    clades: dict[tuple[int, int], Forks] = defaultdict(dict)
    for index, (branches, own) in enumerate(zip(scene.trees, nodes, strict=True)):
        if supported := [node for node in own if support_text(branches.tree, node)]:
            keys, column = clade_keys(branches.tree), branches.column
            for node in supported:
                clades[column, keys[node]][index] = node
    raised = style.grey and _overlaid(scene)
    for forks in clades.values():
        y = {
            index: float(scene.trees[index].y[scene.trees[index].first[node]])
            for index, node in forks.items()
        }
        bundles = {min(y, key=y.__getitem__): 0}
        for above, index in pairwise(sorted(y, key=y.__getitem__)):
            bundles[index] = bundles[above] + (y[index] - y[above] > apart)
        groups: dict[tuple[float, int], Forks] = defaultdict(dict)
        for index, x in _label_places(scene, forks).items():
            groups[x, bundles[index]][index] = forks[index]
        for (x, _), together in groups.items():
            ys = [y[index] for index in together]
            pieces, branches = _in_colours(scene, together, style, raised), scene.trees[min(together)]
            faces_right = bool(branches.x[branches.first[1] - 1] <= branches.x[0])
            yield together, Support(float(x), min(ys), max(ys), pieces, faces_right)


def _label_places(scene: Scene, forks: Forks) -> dict[int, float]:
    """Return the x of a clade's label in each tree. Branches that run together share their first fork's."""
    x, y, start = {}, {}, {}
    for index, node in forks.items():
        branches = scene.trees[index]
        at, end = branches.first[node : node + 2]
        x[index], y[index], start[index] = branches.x[at], branches.y[at], branches.x[end - 1]
    bundle = len(scene.trees) * scene.lane_gap
    for one, other in (
        combinations(sorted(x, key=x.__getitem__), 2) if scene.options.layers == "lengths" else ()
    ):
        off = abs(y[one] - y[other])
        if (off <= bundle and start[other] <= x[one]) or (off <= 1 and x[other] - x[one] <= _LABEL_WIDTH):
            x[other] = min(x[other], x[one])
    return x


def _in_colours(scene: Scene, forks: Forks, style: Style, raised: bool) -> tuple[Piece, ...]:
    """Join the supports of some trees. A `raised` number of the tree stands in for its colour."""
    texts = {index: support_text(scene.trees[index].tree, node) for index, node in forks.items()}
    ink = palette.toned(palette.INK, style)
    if len(texts) == len(scene.trees) and len(set(texts.values())) == 1:
        return ((texts[0], ink),)
    between = " | " if any("/" in text for text in texts.values()) else "/"
    parts = []
    for index, text in texts.items():
        branches = scene.trees[index]
        own = (text + _raised(branches.number), ink) if raised else (text, palette.for_text(branches.colour))
        parts += [own, (between, palette.toned(palette.MUTED, style))]
    return tuple(parts[:-1])


def _raised_names(scene: Scene) -> str:
    return ", ".join(f"{_raised(b.number)}{printable(b.tree.name)}" for b in scene.trees)


def _raised(number: int) -> str:
    return str(number).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
