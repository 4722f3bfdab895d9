"""The scene of the reference, with a pie or a row of cells at each branch."""

import numpy as np

from ..._findings.concordance import Branch, Concordance, Verdict
from ..._messages.words import printable
from ..._options import Options, Style
from ..._render import palette, signs
from ..._render.parts import add_supports
from ..._render.scene import Key, Pie, Scene
from ..._report.concordance import words
from ..._report.concordance.colours import colours
from ..._system import limits
from ..._trees.comparison import Comparison
from ..one_tree.layout import OneTree
from ..one_tree.scene import Places, one_tree_scene

_CELL_HEIGHT = 0.62  # in rows


def concordance_scene(comparison: Comparison, layout: OneTree, options: Options, style: Style) -> Scene:
    found, ranks = layout.found, layout.branch_numbers
    drawn = {node: found.branches[rank - 1] for node, rank in enumerate(ranks) if rank and node}

    def add_marks(scene: Scene, places: Places) -> list[Key]:
        scene.pies += [_mark(found, branch, *places[node], style) for node, branch in drawn.items()]
        if has_cells(found):
            scene.pie_height = _CELL_HEIGHT
        keys = _keys(found, list(drawn.values()), style)
        return keys + _add_supports(scene, style) if style.supports else keys

    scene = one_tree_scene(comparison, layout, options, style, drawn, add_marks)
    scene.legend[0] = [Key(printable(words.subject(found)))]
    return scene


def has_cells(found: Concordance) -> bool:
    return len(found.numbers) <= limits.TREES_DRAWN


def _mark(found: Concordance, branch: Branch, x: float, y: float, style: Style) -> Pie:
    colour = colours(style)
    shares: tuple[int, ...]
    lines = [(f"Branch {branch.number}: {branch.name}", "")]
    if has_cells(found):
        said = [Verdict(value) for value in found.verdicts[branch.number - 1].tolist()]
        lines += [
            (f"{name}: {words.one_verdict(branch, verdict)}", colour[verdict])
            for name, verdict in zip(found.names, said, strict=True)
        ]
        parts, shares, text = tuple(colour[verdict] for verdict in said), (), ""
    else:
        lines += [(text, colour[verdict]) for verdict, text in words.slices(found, branch)]
        parts, shares = tuple(colour.values()), branch.counts
        text = f"{branch.concordant}/{branch.disagreeing}"
    if branch.beaten:
        lines.append((f"Beaten by {words.rival_phrase(found, branch.rivals[0])}", ""))
    if unequal := found.is_unequal(branch):
        lines.append((f"Unequal alternatives: {' against '.join(map(str, branch.alternatives))}", ""))
    return Pie(
        id=branch.number,
        x=x,
        y=y,
        colours=parts,
        shares=shares,
        flag=palette.conflict_colour(style) if branch.beaten else "",
        text=(text if style.numbers else "") + "*" * unequal,
        lines=tuple((printable(line), swatch) for line, swatch in lines),
    )


def _keys(found: Concordance, drawn: list[Branch], style: Style) -> list[Key]:
    cells, edge = has_cells(found), palette.toned(palette.INK, style)
    part, flag = (signs.swatch, signs.frame) if cells else (signs.pie_slice, signs.ring)
    keys = [
        Key(words.VERDICTS[verdict], part(colour, edge))
        for verdict, colour in colours(style).items()
        if any(branch.counts[verdict] for branch in drawn)
    ]
    if any(branch.beaten for branch in drawn):
        keys.append(Key("A rival is commoner", flag(palette.conflict_colour(style))))
    if any(map(found.is_unequal, drawn)):
        keys.append(Key("* The two alternatives are unequal"))
    if cells:
        keys.append(Key(printable(f"Cells, from the left: {', '.join(found.names)}")))
    elif style.numbers:
        keys.append(Key(f"Numbers: {found.noun}s for / against"))
    return keys


def _add_supports(scene: Scene, style: Style) -> list[Key]:
    forks = np.flatnonzero(~scene.trees[0].tree.is_leaf)[1:].tolist()
    add_supports(scene, scene.trees[0], forks, palette.toned(palette.MUTED, style), right=False)
    if not scene.supports:
        scene.notes.append("The reference has no supports to show.")
        return []
    return [Key("After a fork: its support in the reference")]
