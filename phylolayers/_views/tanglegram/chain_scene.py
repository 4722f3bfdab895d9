"""The scene of a chain: trees by their lengths, and each taxon's line through all of them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..._findings.paths import has_lengths
from ..._layout.layers import joint_heights
from ..._layout.lengths import drawn_depths, node_depths
from ..._layout.wishes import found_rows
from ..._messages.words import counted, listed, printable
from ..._options import Style
from ..._prepare.traits import traits_in
from ..._render import palette, signs
from ..._render.chain import ChainScene
from ..._render.legend import add_remarks
from ..._render.parts import Row, add_lights_and_legend, add_rows, add_supports, elbows
from ..._render.scene import Branches, Heading, Key, Name, Ruler, Size, Strokes, Symbol, broken, ease
from ..._study import Study
from ..._trees.tree import Floats, Tree
from ..dated import add_ages, length_ruler
from ..one_tree.breaks import shortened
from .colours import Colouring, rest_colour
from .layout import Tanglegram
from .scene import add_links

_Tips = Sequence[Mapping[str, tuple[float, float]]]  # for each tree, where each row's tip is
_STEM, _END = 0.03, 0.97  # of a tree's column, at its root and its furthest tip
_GAP_SHARE = 0.45  # the width of the links, beside a tree's
_BAR = 0.6  # the longest scale bar, as a share of a tree's depth
_BREAK = Size(0.5, "small")  # of the sign on a broken branch
_DENSE = 400  # rows, from which links merge into bands
_THREADS = (0.0, 0.25, 0.5)  # in a band, links are lightened by these in turn, so that their ways show
_BEHIND = 0.8  # and where they pass a tree, by this
_MOST_FACTS = 6  # columns, on hover


def chain_scene(study: Study, layout: Tanglegram, colours: Colouring) -> ChainScene:
    comparison = study.comparison
    # The links have the colours, so strips come only on request. They, folds and names follow the last tree.
    style = replace(study.style, strips=study.style.strips or ("none",))
    scene = ChainScene(max(len(tree.taxa) for tree in layout.trees), lane_gap=0.13, options=study.options)
    ink, keys = palette.toned(palette.INK, style), list[Key]()
    gap = tuple(part._replace(size=_BREAK) for part in signs.gap("", ink) if part.form != "text")
    dated = drawn_depths(comparison, layout.numbers, layout.trees, False) if comparison.timeline else None
    for index, (number, tree) in enumerate(zip(layout.numbers, layout.trees, strict=True)):
        is_last = index == len(layout.trees) - 1
        column = scene.add_column(share=1)
        if layout.axis and dated and dated[1]:
            x = column + _STEM + (_END - _STEM) * dated[0][index] / dated[1].depth
            scene.rulers.append(length_ruler(study, dated[1], column + _STEM, column + _END, most=2))
            breaks: Mapping[int, float] = {}
        else:
            x, breaks = _by_lengths(scene, tree, column, style, bool(layout.axis))
        # A tree with fewer taxa spreads them over the same height.
        ys = np.linspace(0, scene.rows - 1, len(tree.taxa))
        rows = [Row(taxon, y) for taxon, y in zip(tree.taxa, ys.tolist(), strict=True)]
        if is_last and (style.names or comparison.folds or study.style.strips):
            add_rows(scene, rows, comparison, style)
        else:
            beside = scene.add_column()
            scene.names += [Name(beside, row.y, "", row.label, ink) for row in rows]
        if not is_last:
            scene.gaps.append(scene.add_column(share=_GAP_SHARE))
        branches = Branches(number, tree, ink, (), *elbows(tree, x, ys, column))
        scene.trees.append(branches)
        scene.headings.append(Heading(column + 0.5, printable(tree.name), ink))
        if style.supports:
            add_supports(scene, branches, range(1, len(tree.parent)), ink, right=True)
        for node, length in breaks.items():
            place = float(x[node] + x[tree.parent[node]]) / 2, float(branches.y[branches.first[node]])
            words = ((f"Shortened: its length is {length:.3g}", ""),)
            scene.symbols.append(Symbol("break", *place, gap, words, detail=False))
            keys = [Key("Shortened branch", gap)]

    add_ages(scene, study)
    moved = study.moved()
    of_row = {} if moved else _row_colours(study, colours)
    tips = [_tips(branches) for branches in scene.trees]
    _add_lines(scene, tips, of_row, rest_colour(study), curves=not moved)
    keys += _add_followed(scene, tips, study)
    keys += [Key("Numbers at forks: support", role="support")] * bool(scene.supports)
    add_lights_and_legend(scene, keys, comparison, replace(style, follow=()))
    scene.legend[0] = []  # the headings name the trees
    if moved:
        add_links(scene, layout, scene.gaps, moved, style)
        scene.legend[1][:0] = moved.add_to(scene, on_links=True)
    elif colours.keys:
        drawn = {of_row.get(label) for tree in layout.trees for label in tree.taxa}
        rest = Key("Other or mixed" if comparison.folds else "Other", signs.swatch(rest_colour(study)))
        # A group may lie wholly in mixed rows.
        unseen = set(colours.of_taxon.values()) - drawn
        seen = [key for key in colours.keys[1:] if len(key.sign) != 1 or key.sign[0].fill not in unseen]
        scene.legend[1][:0] = [*seen, *[rest] * (None in drawn)]
        scene.legend.insert(1, [colours.keys[0]])
    scene.notes += colours.notes
    _add_facts(scene, study)
    named = layout.trees[-1]
    if style.names and (
        unnamed := {own for tree in layout.trees for own in tree.taxa} - named.leaf_of.keys()
    ):
        are = counted(
            len(unnamed), *(("row is", "rows are") if comparison.folds else ("taxon is", "taxa are"))
        )
        scene.remarks.append(f"{are} not in {printable(named.name)}, and so not named.")
    add_remarks(scene, comparison, *study.drawn_of)
    return scene


def own_depths(tree: Tree, style: Style) -> tuple[Floats, dict[int, float]]:
    """Return the depths at which a tree's nodes are drawn, and the true lengths of its broken branches."""
    (depths,), axis, _ = node_depths([tree], False)
    return shortened(tree, depths, axis.ages, narrow=True) if axis and style.break_axis else (depths, {})


def _by_lengths(
    scene: ChainScene, tree: Tree, column: int, style: Style, to_scale: bool
) -> tuple[Floats, dict[int, float]]:
    """Return the x of each node, and the broken branches. A tree fills its column, above its own bar."""
    depths, breaks = own_depths(tree, style) if to_scale and has_lengths(tree) else (np.zeros(1), {})
    if deepest := float(depths.max()):
        unit = 10.0 ** math.floor(math.log10(_BAR * deepest))
        length = next(unit * times for times in (5, 2, 1) if unit * times <= _BAR * deepest * (1 + 1e-9))
        half = (_END - _STEM) * length / deepest / 2
        ends = (column + 0.5 - half, column + 0.5 + half)
        scene.rulers.append(Ruler(f"{length:g}", ((ends[0], ""), (ends[1], "")), ends))
    else:
        height = joint_heights([tree])[0]
        depths, deepest = 1 - height / max(height[0], 1), 1
    return column + _STEM + (_END - _STEM) * depths / deepest, breaks


def _row_colours(study: Study, colours: Colouring) -> dict[str, str]:
    """A folded row has a colour only if all its taxa have that one."""
    found = dict(colours.of_taxon)
    for label, fold in study.comparison.folds.items():
        own = {colours.of_taxon.get(taxon, "") for taxon in fold.taxa}
        found[label] = own.pop() if len(own) == 1 else ""
    return {label: colour for label, colour in found.items() if colour}


def _tips(branches: Branches) -> dict[str, tuple[float, float]]:
    at = branches.first[:-1][branches.tree.is_leaf]
    places = zip(branches.x[at].tolist(), branches.y[at].tolist(), strict=True)
    return dict(zip(branches.tree.taxa, places, strict=True))


def _ways(scene: ChainScene, tips: _Tips, labels: Sequence[str]) -> tuple[Floats, Floats]:
    """Return the lines of some rows, as x and y: level ones through the trees, and curves between them."""
    t = np.linspace(0, 1, 17 if scene.rows < _DENSE else 11)
    levels, curves = [], [np.zeros((2, 0))]
    # After the last tree they lead to whatever stands beside it, and bands have straight ends.
    dense = scene.rows >= _DENSE
    to_the_end = dense or bool(scene.columns[-1].em)
    for index, here in enumerate(tips):
        before, after = (tips[at] if 0 <= at < len(tips) else {} for at in (index - 1, index + 1))
        left = scene.gaps[index - 1] + 1 if index else 0
        right = scene.gaps[index] if after else left + 1
        for label in filter(here.__contains__, labels):
            x, y = here[label]
            goes_on = label in after or (not after and to_the_end)
            levels.append(
                ((left if label in before or (dense and not before) else x, right if goes_on else x), (y, y))
            )
        if ends := [(here[own][1], after[own][1]) for own in labels if own in here and own in after]:
            start, end = np.array(ends).T
            xs, ys = np.tile(right + t, (len(ends), 1)), start[:, None] + np.outer(end - start, ease(t))
            curves.append(np.array([broken(xs), broken(ys)]))
    level = np.array(levels).reshape(-1, 2, 2)
    return np.array([broken(level[:, 0]), broken(level[:, 1])]), np.hstack(curves)


def _add_lines(scene: ChainScene, tips: _Tips, of_row: Mapping[str, str], rest: str, curves: bool) -> None:
    """Small groups lie over large ones, and all over the rows without a colour."""
    groups = defaultdict(list)
    for label in sorted({label for own in tips for label in own}):
        groups[of_row.get(label, rest)].append(label)
    threads = _THREADS if scene.rows >= _DENSE else _THREADS[:1]
    order = sorted(groups, key=lambda colour: (colour != rest, -len(groups[colour]), colour))
    for rank, colour in enumerate(order):
        levels = []
        for turn, lighter in reversed(list(enumerate(threads))):
            level, (x, y) = _ways(scene, tips, groups[colour][turn :: len(threads)])
            levels.append(level)
            if curves and len(x):
                scene.strokes.append(Strokes(f"links-{rank}-{turn}", x, y, _lighter(colour, lighter), 1))
        x, y = np.hstack(levels)
        behind = _lighter(colour, _BEHIND if scene.rows >= _DENSE else 0.6)
        scene.strokes.insert(rank, Strokes(f"through-{rank}", x, y, behind, 1))


def _lighter(colour: str, share: float) -> str:
    return palette.between([colour, "#ffffff"], share)


def _add_followed(scene: ChainScene, tips: _Tips, study: Study) -> list[Key]:
    style = study.style
    found = found_rows(study.comparison, style.follow)
    if absent := [name for name, label in zip(style.follow, found, strict=True) if label is None]:
        scene.notes.append(f"No drawn tree has {listed(absent)}, so there is nothing to follow.")
    if not (labels := list(dict.fromkeys(filter(None, found)))):
        return []
    colour = palette.conflict_colour(style)
    x, y = np.hstack(_ways(scene, tips, labels))
    scene.strokes += [Strokes("behind-followed", x, y, "#ffffff", 6), Strokes("followed", x, y, colour, 3)]
    dot = signs.fork_dot(colour, "#ffffff")
    for places in tips:
        scene.symbols += [
            Symbol("followed", *places[own], dot, detail=False) for own in labels if own in places
        ]
    return [Key(printable(listed(labels, 3)), signs.tree(colour))]


def _add_facts(scene: ChainScene, study: Study) -> None:
    columns = list(traits_in(study.comparison, study.style).columns.items())[:_MOST_FACTS]
    for label in sorted({label for own in scene.trees for label in own.tree.taxa} - scene.facts.keys()):
        scene.facts[label] = [
            (printable(f"{title}: {own[label]}"), "") for title, own in columns if label in own
        ]
