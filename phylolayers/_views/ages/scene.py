"""The reference on an axis of time, with a dot and a bar of every analysis at each fork."""

from dataclasses import replace

import numpy as np

from ..._findings.ages import Dated
from ..._findings.differences import whole_nodes
from ..._messages.words import counted, counted_taxa, printable
from ..._options import Options, Style
from ..._render import palette, signs
from ..._render.parts import Row, add_lights_and_legend, add_rows, elbows, level_lines
from ..._render.scene import (
    Areas,
    Branches,
    Column,
    Key,
    Scene,
    Sign,
    SignPart,
    Size,
    Strokes,
    Symbol,
    broken,
)
from ..._trees.comparison import Comparison
from ..._trees.tree import Floats, Ints, Tree
from ..one_tree.layout import OneTree
from ..one_tree.scene import between_rows
from .axis import TimeAxis
from .marks import DASHED, WHITE, colours, dot, fork_words, pale
from .rows import least_row

_STEM = 0.015
_LANE, _FOLDED_LANE = 0.72, 0.46  # the rows that the bars of one fork take together
_THICKEST = 0.27  # bar, in rows
_TRIANGLE = "#e6e9ee"


def reference_nodes(found: Dated, comparison: Comparison, drawn: Tree) -> Ints:
    """Return the reference's node for each drawn one. A folded row's is the fork where its taxa meet."""
    return whole_nodes(replace(comparison, trees=(found.reference,)), 0, drawn)


def chronogram(comparison: Comparison, layout: OneTree, options: Options, style: Style) -> Scene:
    return _Chronogram(comparison, layout, options, style).scene


class _Chronogram:
    def __init__(self, comparison: Comparison, layout: OneTree, options: Options, style: Style) -> None:
        self.found: Dated = layout.found
        self.comparison, self.style, (self.tree,) = comparison, style, layout.trees
        found, tree = self.found, self.tree
        self.nodes = reference_nodes(found, comparison, tree)
        self.axis, self.pens = TimeAxis(found, self.nodes, style), colours(found, style)
        self.ink = palette.toned(palette.INK, style)
        self.scene = scene = Scene(len(layout.rows), lane_gap=0.09, options=options)
        scene.least_row = least_row(len(self.pens), bool(comparison.folds))
        scene.add_column(share=1)
        scene.rulers.append(self.axis.ruler(self.x))

        xs, rows = self.x(found.ages.drawn[self.nodes]), np.arange(scene.rows, dtype=float)
        branches = Branches(layout.numbers[0], tree, self.ink, (), *elbows(tree, xs, rows, 0))
        between_rows(tree, branches.y)
        scene.trees.append(branches)
        self.y = branches.y[branches.first[:-1]]
        # Some children of one fork may share a row, which then has no fork of its own.
        own = np.append(True, self.nodes[1:] != self.nodes[tree.above[1:]])
        self.marked = np.flatnonzero(own & ~found.reference.is_leaf[self.nodes])
        self.marked = self.marked[np.argsort(self.y[self.marked], kind="stable")]
        self.lane = _FOLDED_LANE if tree.is_leaf[self.marked].any() else _LANE
        fold_keys = self._add_rows(xs[tree.is_leaf], rows)
        self._light(options.branch)
        keys = [*self._add_ages(), *self._add_numbers(), *fold_keys]
        if self.axis.knee:
            self._add_knee()
        add_lights_and_legend(scene, keys, comparison, style)
        scene.legend[0] = [Key(f"Tree: {key.text}") for key in scene.legend[0]]
        scene.legend[1] = [key for key in scene.legend[1] if key.role != "fold"]
        if aside := len(comparison.set_aside):
            scene.remarks.append(f"{counted(aside, 'taxon is', 'taxa are')} set aside.")

    def x(self, age: Floats | float) -> Floats:
        return np.asarray(1 - (1 - _STEM) * self.axis.share(age))

    def _add_rows(self, tips: Floats, rows: Floats) -> list[Key]:
        """A triangle runs from its clade's first fork to its youngest tip."""
        scene, folds, labels, reference = (
            self.scene,
            self.comparison.folds,
            self.tree.taxa,
            self.found.reference,
        )
        named = [Row(label, y) for y, label in enumerate(labels)]
        column = add_rows(scene, named, self.comparison, self.style)
        scene.areas = [own for own in scene.areas if not own.name.startswith("folds-")]
        scene.columns[column] = Column(0.2)
        folded = [y for y, label in enumerate(labels) if label in folds and len(folds[label].taxa) > 1]
        ends, keys = tips.copy(), []
        for y in folded:
            fold = folds[labels[y]]
            ends[y] = self.x(self.found.ages.drawn[[reference.leaf_of[own] for own in fold.taxa]].min())
            inside = f", with {counted(fold.conflicts, 'age')} among them beyond the intervals"
            scene.facts[labels[y]][0] = (counted_taxa(len(fold.taxa)) + inside * bool(fold.conflicts), "")
        if folded:
            fill, edge = (palette.toned(own, self.style) for own in (_TRIANGLE, palette.FAINT))
            x = np.column_stack([tips, ends, ends])[folded]
            scene.areas.append(Areas("folds", x, rows[folded, None] + [0, -0.36, 0.36], fill, edge))
            keys.append(Key("Collapsed clade", signs.triangle(fill, edge)))
        if self.style.names and self.style.fold_counts and any(fold.conflicts for fold in folds.values()):
            keys.append(Key("≠n: ages inside that differ beyond their intervals"))
        if (short := ends < 0.995).any():
            scene.strokes.append(level_lines("tips", ends[short], column + 1, rows[short], self.style))
        return keys

    def _add_ages(self) -> list[Key]:
        found, scene, count = self.found, self.scene, len(self.pens)
        nodes, step = self.nodes[self.marked], min(self.lane / count, _THICKEST)
        words = [fork_words(found, node, self.pens) for node in nodes.tolist()]
        more = ", bars their intervals" * any(own.has_intervals for own in found.ages.columns)
        keys, size = [Key(f"Dots are ages{more}:")], 0.8 * min(1, 2 / count) ** 0.5
        for at, (column, pen) in enumerate(zip(found.ages.columns, self.pens, strict=True)):
            y = self.y[self.marked] + (at - (count - 1) / 2) * step
            age, low, high = (self.x(values[nodes]) for values in (column.age, column.low, column.high))
            # A line ties a dot to its fork where the bar does not reach that.
            fork = self.x(found.ages.drawn[nodes])
            end = np.clip(fork, np.fmin(high, age), np.fmax(low, age))
            if (far := abs(end - fork) > 0).any():
                xs, ys = (broken(np.column_stack(pair)[far]) for pair in ((end, fork), (y, y)))
                scene.strokes.append(Strokes(f"ties-{at + 1}", xs, ys, pen, 0.5))
            for filled in (True, False):
                own = ~np.isnan(age) & (column.same_clade[nodes] == filled)
                if len(bars := np.flatnonzero(own & ~np.isnan(low))):
                    half = step * (0.47 if filled else 0.36)
                    corners = np.column_stack([high, low, low, high])[bars]
                    ys = y[bars, None] + [-half, -half, half, half]
                    name, said = f"intervals-{at + 1}" + "-hollow" * (not filled), [words[i] for i in bars]
                    fill, edge = _bar_colours(pen, filled)
                    scene.areas.append(Areas(name, corners, ys, fill, edge, words=tuple(said)))
                sign = dot(pen, filled, size)
                scene.symbols += [
                    Symbol(f"ages-{at + 1}", float(age[i]), float(y[i]), sign, words[i])
                    for i in np.flatnonzero(own)
                ]
            name = printable(found.ages.dating.names[at])
            keys.append(Key(name, _on_bar(pen, True) if column.has_intervals else dot(pen, True)))
        if found.ages.unshared[nodes].any():
            muted = palette.toned(palette.MUTED, self.style)
            keys.append(Key("No clade in that analysis", _on_bar(muted, False)))
        return keys

    def _add_numbers(self) -> list[Key]:
        """A number follows its fork's bars, where no branch runs."""
        found, colour, drawn = self.found, palette.conflict_colour(self.style), False
        for at in self.marked.tolist() if self.style.numbers else ():
            if (fork := found.branch_at[int(self.nodes[at])]).disputed:
                sign, drawn = _number(str(fork.number), colour, bool(self.tree.is_leaf[at])), True
                end = float(self._extent(fork.node).max())
                self.scene.symbols.append(Symbol("numbers", end, float(self.y[at]), sign))
        return [Key("Ages that differ beyond their intervals, ranked", signs.letters("1", colour))] * drawn

    def _add_knee(self) -> None:
        colour = palette.toned(palette.MUTED, self.style)
        x, y = np.full(2, self.x(self.axis.knee)), np.array([-0.5, self.scene.rows - 0.5])
        self.scene.strokes.append(Strokes("scale-change", x, y, colour, 0.6, DASHED))
        self.scene.remarks.append(f"{self.axis.change} (dashed line).")

    def _extent(self, node: int) -> Floats:
        ages = np.array([(own.age[node], own.low[node], own.high[node]) for own in self.found.ages.columns])
        return self.x(ages[~np.isnan(ages)])

    def _light(self, number: int | None) -> None:
        node = self.found.branches[number - 1].node if number else -1
        for at in self.marked[self.nodes[self.marked] == node]:
            left, right = self._extent(node).min() - 0.012, self._extent(node).max() + 0.012
            y = self.y[at] + np.array([[-1, -1, 1, 1]]) * (self.lane / 2 + 0.1)
            x = np.clip([[left, right, right, left]], 0, 1)
            fill = palette.between([palette.light_colour(self.style), WHITE], 0.6)
            self.scene.areas.append(Areas("chosen-fork", x, y, fill, self.ink))


def _bar_colours(colour: str, filled: bool) -> tuple[str, str | None]:
    return (pale(colour), None) if filled else (WHITE, colour)


def _on_bar(colour: str, filled: bool) -> Sign:
    corners = ((-1.5, -0.17), (0.6, -0.17), (0.6, 0.17), (-1.5, 0.17))
    bar = SignPart("polygon", *_bar_colours(colour, filled), corners, pixels=("M1,4.5h20v5h-20Z", 1))
    return bar, dot(colour, filled)[0]._replace(points=((-0.8, 0),), size=Size(0.5, "em"))


def _number(text: str, colour: str, on_triangle: bool) -> Sign:
    size, end = Size(1, "small"), 0.56 * len(text) + 0.5
    blank = SignPart("polygon", WHITE, None, ((0.15, -0.4), (end, -0.4), (end, 0.4), (0.15, 0.4)), size)
    return *[blank] * on_triangle, SignPart("text", colour, None, ((end / 2 + 0.05, 0),), size, text=text)
