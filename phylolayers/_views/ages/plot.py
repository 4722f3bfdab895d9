"""Age against age: the reference's across, and every other analysis's upwards, on equal axes."""

from dataclasses import replace

import numpy as np

from ..._findings.ages import Dated
from ..._messages.words import printable
from ..._options import Options, Style
from ..._render import palette, signs
from ..._render.scene import Key, Ruler, Scene, Sign, Strokes, Symbol, broken
from ..._trees.tree import Floats, Ints
from .marks import colours, dot, fork_words, time_ruler
from .scene import MOST_WORDS, oldest_age

_ROWS = 40  # the height of the plot, which has no rows but is zoomed like them
_DASHED = (4, 3)
_PLAIN = "#4d6480"


def age_plot(found: Dated, nodes: Ints, options: Options, style: Style) -> Scene:
    """Draw these forks of the reference."""
    ages, own = found.ages, found.ages.dating.reference
    names, pens = list(map(printable, ages.dating.names)), colours(found, style)
    others = [at for at in range(len(names)) if at != own]
    oldest, scene = 1.02 * oldest_age(found, nodes), Scene(_ROWS, lane_gap=0.09, options=options)
    scene.add_column(share=1)

    def x(age: Floats | float) -> Floats:
        """Dates rise as ages fall."""
        share = np.asarray(np.maximum(age, 0) / oldest)
        return 1 - share if found.scale.year else share

    def y(age: Floats | float) -> Floats:
        return _ROWS * (1 - x(age)) - 0.5

    ruler = time_ruler(found, oldest, lambda age: float(x(age)), style)
    unit = ruler.title[0].lower() + ruler.title[1:]
    scene.rulers.append(replace(ruler, title=f"{names[own]}: {unit}", stripes=()))
    ticks = tuple((_ROWS * (1 - at) - 0.5, text) for at, text in ruler.ticks)
    scene.upright = Ruler(f"{names[others[0]] if len(others) == 1 else 'Other analyses'}: {unit}", ticks)

    conflict, muted = palette.conflict_colour(style), palette.toned(palette.MUTED, style)
    across, keys = ages.columns[own], []
    for at in others:
        column, alone = ages.columns[at], len(others) == 1
        pen = ("#8a8a8a" if style.grey else _PLAIN) if alone else pens[at]
        known = nodes[~np.isnan(across.age + column.age)[nodes]]
        same = (across.same_clade & column.same_clade)[known]
        apart = same & ages.between(own, at).apart[known]
        kinds = [
            ("hollow", known[~same], pen, dot(pen, False)),
            ("ages", known[same & ~apart], pen, dot(pen, True)),
            ("apart", known[apart], conflict if alone else pen, _apart(conflict if alone else pen, conflict)),
        ]
        for kind, forks, colour, sign in kinds:
            level, upright = (forks[~np.isnan(each.low[forks])] for each in (across, column))
            xs = [[across.low[level], across.high[level]], [across.age[upright]] * 2]
            ys = [[column.age[level]] * 2, [column.low[upright], column.high[upright]]]
            lines = (broken(place(np.hstack(ends).T)) for place, ends in ((x, xs), (y, ys)))
            tint = palette.between([colour, "#ffffff"], 0.45 if kind == "apart" else 0.7)
            scene.strokes.append(Strokes(f"{kind}-intervals-{at + 1}", *lines, tint, 0.6))
            for node in forks.tolist():
                words = fork_words(found, node, pens) if found.branch_at[node].number <= MOST_WORDS else ()
                where = float(x(across.age[node])), float(y(column.age[node]))
                scene.symbols.append(Symbol(f"{kind}-{at + 1}", *where, sign, words, detail=False))
                if found.branch_at[node].number == options.branch:
                    ring = signs.ring(palette.INK)[0]
                    ring = ring._replace(size=ring.size._replace(times=2.4))
                    scene.symbols.append(Symbol("chosen-fork", *where, (ring,), detail=False))
        keys.append(Key("Clade, with its intervals" if alone and column.has_intervals else "Clade" if alone else names[at], dot(pen, True)))
    drawn = {symbol.name.partition("-")[0] for symbol in scene.symbols}
    if "apart" in drawn:
        keys.append(Key("Intervals do not overlap", _apart(conflict if len(others) == 1 else muted, conflict)))
    if "hollow" in drawn:
        keys.append(Key("No clade in both", dot(muted, False)))
    ends = np.array([[0, oldest]])
    scene.strokes.append(Strokes("diagonal", broken(x(ends)), broken(y(ends)), muted, 0.6, _DASHED))
    scene.legend += [[], [*keys, Key("Equal ages", signs.line(muted, _DASHED))]]
    return scene


def _apart(colour: str, edge: str) -> Sign:
    shape = dot(colour, True, 1)[0]
    return (shape._replace(form="diamond", edge=edge, pixels=("M11,2.5l4.5,4.5l-4.5,4.5l-4.5,-4.5Z", 1)),)
