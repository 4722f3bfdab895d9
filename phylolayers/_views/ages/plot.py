"""Age against age: the reference's across, and every other analysis's upwards, on equal axes."""

from dataclasses import replace

import numpy as np

from ..._findings.ages import Dated
from ..._messages.words import printable
from ..._options import Options, Style
from ..._render import palette, signs
from ..._render.scene import DOTTED, Key, Ruler, Scene, Sign, Size, Strokes, Symbol, broken
from ..._trees.tree import Floats, Ints
from .axis import TimeAxis
from .marks import DASHED, WHITE, colours, dot, fork_words

SPARE = 0.02  # of the axes, beyond the oldest age
_ROWS = 40  # the height of the plot, which has no rows but is zoomed like them
_PLAIN = "#4d6480"


def age_plot(found: Dated, options: Options, style: Style) -> Scene:
    return _Plot(found, options, style).scene


class _Plot:
    def __init__(self, found: Dated, options: Options, style: Style) -> None:
        self.found, self.style, self.own = found, style, found.ages.dating.reference
        self.axis, self.pens = TimeAxis(found, found.ages.forks, style, SPARE), colours(found, style)
        self.muted, self.conflict = palette.toned(palette.MUTED, style), palette.conflict_colour(style)
        self.scene = scene = Scene(_ROWS, lane_gap=0.15, options=options)
        scene.add_column(share=1)
        names = list(map(printable, found.ages.dating.names))
        others = [at for at in range(len(names)) if at != self.own]
        alone, plain = len(others) == 1, palette.toned(_PLAIN, style)
        self._add_axes(names[self.own], names[others[0]] if alone else "Other analyses")
        for at in others:
            self._add_analysis(at, *((plain, self.conflict) if alone else [self.pens[at]] * 2))

        drawn = {symbol.name.partition("-")[0] for symbol in scene.symbols}
        kinds = {
            "ages": Key("Shared clade", dot(plain, True)) if alone else None,
            "apart": Key(
                "Differs beyond the intervals", self._diamond(self.conflict if alone else self.muted)
            ),
            "hollow": Key("No clade in one of the two", dot(self.muted, False)),
        }
        keys = [] if alone else [Key(names[at], dot(self.pens[at], True)) for at in others]
        keys += [key for kind, key in kinds.items() if key and kind in drawn]
        scene.legend += [[], [*keys, Key("Equal ages", signs.line(self.muted, DASHED))]]

    def x(self, age: Floats | float) -> Floats:
        """Dates rise as ages fall."""
        return 1 - self.axis.share(age) if self.found.scale.year else self.axis.share(age)

    def y(self, age: Floats | float) -> Floats:
        return _ROWS * (1 - self.x(age)) - 0.5

    def _add_lines(self, name: str, x: Floats, y: Floats, colour: str, dash: tuple[float, ...] = ()) -> None:
        """Each row of `x` and `y` has the ages at the ends of a line."""
        self.scene.strokes.append(Strokes(name, broken(self.x(x)), broken(self.y(y)), colour, 0.45, dash))

    def _add_axes(self, across: str, upwards: str) -> None:
        scene, axis, ruler = self.scene, self.axis, self.axis.ruler(self.x)
        unit = ruler.title[0].lower() + ruler.title[1:]
        scene.rulers.append(replace(ruler, title=f"{across}: {unit}", stripes=()))
        scene.upright = Ruler(f"{upwards}: {unit}", tuple((float(self.y(a)), text) for a, text in axis.ticks))
        whole = np.array([[0, axis.oldest]])
        self._add_lines("diagonal", whole, whole, self.muted, DASHED)
        if axis.knee:
            lines = np.array([whole[0], [axis.knee] * 2])
            self._add_lines("scale-change", lines, lines[::-1], self.muted, DOTTED)
            scene.remarks.append(f"{axis.change} (dotted lines).")

    def _add_analysis(self, at: int, colour: str, apart_colour: str) -> None:
        ages = self.found.ages
        across, column = ages.columns[self.own], ages.columns[at]
        known = ages.forks[~np.isnan(across.age + column.age)[ages.forks]]
        same, apart = (across.same_clade & column.same_clade)[known], ages.between(self.own, at).apart[known]
        for kind, forks, pen, sign in (
            ("hollow", known[~same], colour, dot(colour, False)),
            ("ages", known[same & ~apart], colour, dot(colour, True)),
            ("apart", known[apart], apart_colour, self._diamond(apart_colour)),
        ):
            level, upright = (forks[~np.isnan(own.low[forks])] for own in (across, column))
            x = np.hstack([[across.low[level], across.high[level]], [across.age[upright]] * 2])
            y = np.hstack([[column.age[level]] * 2, [column.low[upright], column.high[upright]]])
            tint = palette.between([pen, WHITE], 0.45 if kind == "apart" else 0.7)
            self._add_lines(f"{kind}-intervals-{at + 1}", x.T, y.T, tint)
            self._add_points(f"{kind}-{at + 1}", forks, column.age[forks], sign)

    def _add_points(self, name: str, forks: Ints, ages: Floats, sign: Sign) -> None:
        found, scene = self.found, self.scene
        xs, ys = self.x(found.ages.columns[self.own].age[forks]), self.y(ages)
        for node, x, y in zip(forks.tolist(), xs.tolist(), ys.tolist(), strict=True):
            scene.symbols.append(Symbol(name, x, y, sign, fork_words(found, node, self.pens), detail=False))
            if found.branch_at[node].number == scene.options.branch:
                ring = signs.ring(palette.toned(palette.INK, self.style))[0]._replace(size=Size(2.6, "ring"))
                scene.symbols.append(Symbol("chosen-fork", x, y, (ring,), detail=False))

    def _diamond(self, colour: str) -> Sign:
        pixels = ("M11,2.5l4.5,4.5l-4.5,4.5l-4.5,-4.5Z", 0.5)
        return (dot(colour, True, 1.1)[0]._replace(form="diamond", edge=WHITE, pixels=pixels),)
