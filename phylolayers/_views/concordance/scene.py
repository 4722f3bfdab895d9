"""The scene of the reference, with a pie or a row of cells at each branch."""

from dataclasses import replace

import numpy as np

from ..._findings.concordance import Branch, Concordance, Verdict
from ..._messages.words import printable
from ..._options import Options, Style
from ..._render import palette, signs
from ..._render.parts import add_supports
from ..._render.scene import Key, Pie, Scene
from ..._render.strips import annotations
from ..._report.concordance import words
from ..._report.concordance.colours import colours
from ..._report.rivals import displayed
from ..._system import limits
from ..._trees.comparison import Comparison
from ..one_tree.layout import OneTree
from ..one_tree.scene import Places, one_tree_scene

_CELL_HEIGHT = 0.62  # in rows
# The alternatives keep the order of their genes, which need not be that of their quartets.
_QUARTETS = {
    Verdict.CONCORDANT: "Concordant",
    Verdict.FIRST: "First alternative",
    Verdict.SECOND: "Second alternative",
}


def concordance_scene(comparison: Comparison, layout: OneTree, options: Options, style: Style) -> Scene:
    found, ranks = layout.found, layout.branch_numbers
    drawn = {node: found.branches[rank - 1] for node, rank in enumerate(ranks) if rank and node}
    names = annotations(comparison, style).names

    def add_marks(scene: Scene, places: Places) -> list[Key]:
        mark, keys_of = (_quartet_mark, _quartet_keys) if options.quartets else (_mark, _keys)
        rows = {name.taxon: at for at, name in enumerate(scene.names)}
        for node, branch in drawn.items():
            pie, row = mark(found, branch, *places[node], style), layout.trees[0].taxon[node]
            if row and pie.text and style.names:  # between the tips, it would seem to be a neighbour's
                name, tag = scene.names[rows[row]], (pie.text, palette.toned(palette.MUTED, style))
                scene.names[rows[row]], pie = replace(name, tags=(tag, *name.tags)), replace(pie, text="")
            lines = tuple((printable(displayed(text, names)), colour) for text, colour in pie.lines)
            scene.pies.append(replace(pie, lines=lines))
        if has_cells(found) and not options.quartets:
            scene.pie_height = _CELL_HEIGHT
        keys = keys_of(found, list(drawn.values()), style) + _add_species(scene, found, style)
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
        lines.append((f"A rival is commoner: {words.rival_phrase(found, branch.rivals[0])}", ""))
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
        lines=tuple(lines),
    )


def outweighed(branch: Branch) -> bool:
    return bool(branch.quartets and max(branch.quartets) > branch.quartets[0] + 1e-9)


def _quartet_mark(found: Concordance, branch: Branch, x: float, y: float, style: Style) -> Pie:
    colour, shares = colours(style), branch.quartets
    lines = [(f"Branch {branch.number}: {branch.name}", "")]
    if not shares:
        lines.append(("It lies beside a polytomy, or no quartet is resolved", ""))
        return Pie(branch.number, x, y, (colour[Verdict.UNRESOLVED],), (1,), lines=tuple(lines))
    for verdict, share in zip(Verdict, shares, strict=False):
        name = words.alternative(branch, verdict) or _QUARTETS[verdict]
        lines.append((f"{name}: {share:.1%} of the quartets", colour[verdict]))
    flag = palette.conflict_colour(style) if outweighed(branch) else ""
    text = "/".join(f"{100 * share:.0f}" for share in shares) if style.numbers else ""
    return Pie(branch.number, x, y, tuple(colour.values())[:3], shares, flag, text, tuple(lines))


def _quartet_keys(found: Concordance, drawn: list[Branch], style: Style) -> list[Key]:
    colour, edge = colours(style), palette.toned(palette.INK, style)
    keys = [Key(text, signs.pie_slice(colour[verdict], edge)) for verdict, text in _QUARTETS.items()]
    if not all(branch.quartets for branch in drawn):
        keys.append(Key("No quartets", signs.pie_slice(colour[Verdict.UNRESOLVED], edge)))
    if any(map(outweighed, drawn)):
        keys.append(Key("An alternative has more", signs.ring(palette.conflict_colour(style))))
    return [*keys, Key("Numbers: percent of the quartets")] if style.numbers else keys


def _add_species(scene: Scene, found: Concordance, style: Style) -> list[Key]:
    """Say after each species' name how often its individuals are a clade."""
    own = {found.species_at(branch): branch for branch in found.branches if branch.decisive}
    rows = [at for at, name in enumerate(scene.names) if name.taxon in own]
    for at in rows:
        name = scene.names[at]
        branch = own[name.taxon]
        tag = words.clade_phrase(branch), palette.toned(palette.MUTED, style)
        scene.names[at] = replace(name, tags=(*name.tags, tag))
        said = f"a clade in {branch.concordant:,} of {found.counted(branch.decisive)} that can tell"
        scene.facts[name.taxon].append((f"{len(found.reference.clade(branch.node))} individuals, {said}", ""))
    return (
        [Key(f"After a name: the share of {found.noun}s in which its individuals are a clade")]
        if rows
        else []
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
