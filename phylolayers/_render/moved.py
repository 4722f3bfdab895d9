"""The groups that moved: a band behind their names, and a mark on the branches where they were cut.

Names in colour stand for extra rows, and lines in colour for trees, so a group has neither.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._findings.moves import MovedGroup, Moves, moved_groups
from .._messages.words import counted, counted_taxa, listed, printable
from .._options import Style
from .._trees.comparison import Comparison
from .._trees.tree import Tree
from . import palette, signs
from .parts import Row
from .remembering import remembered
from .scene import Branches, Dash, Key, Scene, Symbol

_MOST_TAGS = 2  # on one row
_MOST_KEYS, _FIRST_KEYS = 7, 3  # of more groups than the most, the legend lists the first
STAY = 0  # in place of a group's number


@dataclass(frozen=True)
class _Held:
    """The group that holds most of a row's common taxa."""

    number: int
    count: int
    of: int


@dataclass(frozen=True)
class _GroupsInRows:
    groups: Sequence[MovedGroup]
    held: Mapping[int, Mapping[str, _Held]]  # by the other tree's number, then by the row's label
    lesser: Mapping[str, set[int]]  # the groups that have a smaller part of a row


def _in_rows(comparison: Comparison, moves: Sequence[Moves], difference: int | None) -> _GroupsInRows:
    groups, folds = moved_groups(moves), comparison.folds
    labels = dict.fromkeys(label for tree in comparison.folded for label in tree.taxa)
    numbers = {group.taxa: group.number for group in groups}
    held: dict[int, dict[str, _Held]] = {}
    lesser = defaultdict(set)
    for each in moves:
        other = each.trees[1]
        number_of = dict.fromkeys(each.stay, STAY)
        for taxa, explains in zip(each.groups, each.differences, strict=True):
            # The group of an outer difference would tint a whole panel, and hide what moves in it.
            number_of |= dict.fromkeys(taxa, numbers[taxa] if difference in (None, explains) else STAY)
        held[other] = {}
        for label in labels:
            taxa = folds[label].taxa if label in folds else (label,)
            counts = Counter(number_of[taxon] for taxon in taxa if taxon in number_of)
            for number, count in counts.items():
                if 2 * count > counts.total():
                    held[other][label] = _Held(number, count, counts.total())
                elif number != STAY:
                    lesser[label].add(number)
    return _GroupsInRows(groups, held, lesser)


class Moved:
    """The moves of a comparison, or of one difference, in terms of its rows."""

    def __init__(
        self, comparison: Comparison, moves: Sequence[Moves], style: Style, difference: int | None = None
    ) -> None:
        self._rows = remembered(
            comparison, "moves", (moves, difference), lambda: _in_rows(comparison, moves, difference)
        )
        self._reference, self._style = moves[0].trees[0], style
        self._pens = palette.move_pens(comparison.numbers, style)
        self._names = {
            n: printable(t.name) for n, t in zip(comparison.numbers, comparison.trees, strict=True)
        }

    def pen(self, number: int) -> tuple[str, Dash]:
        return self._pens[(number - 1) % len(self._pens)]

    def between(self, one: int, other: int, label: str) -> int:
        """Return the group in which a row goes from one tree to another, or STAY."""
        first, second = (self._rows.held.get(tree, {}).get(label) for tree in (one, other))
        numbers = [held.number if held else STAY for held in (second, first)]
        return STAY if numbers[0] == numbers[1] else numbers[0] or numbers[1]

    def on_rows(self, rows: Sequence[Row], tree: int | None = None) -> list[Row]:
        """Return the rows with the bands and tags of their groups: in one tree, or in any."""
        coloured = []
        for row in rows:
            held = self._of_row(row.label, tree)
            first = held[:_MOST_TAGS]
            colours = [self.pen(each.number)[0] for each in first]
            tags = [(f"M{h.number}", palette.on_tint(c)) for h, c in zip(first, colours, strict=True)]
            if len(held) > len(first):
                tags.append(("…", palette.toned(palette.MUTED, self._style)))
            bands = tuple(
                (palette.tint(colour), each.count / each.of / len(first))
                for each, colour in zip(first, colours, strict=True)
            )
            leader = row.leader and sum(share for _, share in bands) < 1
            coloured.append(replace(row, bands=bands, tags=tuple(tags), leader=leader) if held else row)
        return coloured

    def add_to(self, scene: Scene, on_links: bool = False) -> list[Key]:
        """Mark the cuts, and tell each row of its groups. Returns a line for the legend."""
        shown = set()
        for label in dict.fromkeys(name.taxon for name in scene.names):
            for held in self._of_row(label, None):
                shown.add(held.number)
                part = f", {held.count:,} of them in this row" if held.count < self._size(held.number) else ""
                scene.facts[label].append((self._words(held.number) + part, self.pen(held.number)[0]))
            if lesser := self._rows.lesser.get(label):
                scene.facts[label].append((f"Moves inside: {listed(f'M{n}' for n in sorted(lesser))}", ""))
        lanes = defaultdict(list)  # trees that run side by side share one mark
        for branches in scene.trees:
            cuts = {cut for held in self._held_in(branches.number) for cut in _cuts(branches.tree, held)}
            for node, number in sorted(cuts):
                x, y = _middle(branches, node)
                lanes[number, round(x, 6), frozenset(branches.tree.clade(node))].append(y)
        for (number, x, _), ys in lanes.items():
            together = max(ys) - min(ys) < len(ys) * scene.lane_gap
            colour = self.pen(number)[0]
            words = (("Cut here", ""), (self._words(number), colour))
            for y in [sum(ys) / len(ys)] if together else ys:
                scene.symbols.append(Symbol("cuts", x, y, signs.diamond(colour), words))
        return self._keys(sorted(shown), on_links)

    def _held_in(self, tree: int | None) -> list[Mapping[str, _Held]]:
        return [held for other, held in self._rows.held.items() if tree in (None, self._reference, other)]

    def _of_row(self, label: str, tree: int | None) -> list[_Held]:
        """Return a row's groups, the smallest first."""
        found = {held[label].number: held[label] for held in self._held_in(tree) if label in held}
        return [found[number] for number in sorted(found, reverse=True) if number != STAY]

    def _size(self, number: int) -> int:
        return len(self._rows.groups[number - 1].taxa)

    def _words(self, number: int) -> str:
        others = listed(self._names[tree] for tree in self._rows.groups[number - 1].trees)
        size = counted_taxa(self._size(number))
        return f"Move M{number}: {size}, elsewhere in {others} than in {self._names[self._reference]}"

    def _keys(self, shown: Sequence[int], on_links: bool) -> list[Key]:
        hidden = len(self._rows.groups) - len(shown)
        if not shown:
            return [Key(f"{counted(hidden, 'move')} inside rows or not drawn")] if hidden else []
        keys = [Key("Moves:" if len(self._names) == 2 else f"Moves from {self._names[self._reference]}:")]
        named = shown if len(shown) <= _MOST_KEYS else shown[:_FIRST_KEYS]
        for number in named:
            colour, dash = self.pen(number)
            text, tint = f"M{number}, {counted_taxa(self._size(number))}", palette.tint(colour)
            sign = signs.line_on_band(colour, dash, tint) if on_links else signs.swatch(tint, colour)
            keys.append(Key(text, sign))
        rest = []
        if len(shown) > len(named):
            repeat = len({self.pen(number) for number in shown}) < len(shown)
            rest.append(f"and {len(shown) - len(named):,} more" + (" (colours repeat)" if repeat else ""))
        if hidden:
            rest.append(f"{hidden:,} more inside rows or not drawn")
        if rest:
            keys.append(Key("; ".join(rest)))
        return [*keys, Key("Cut here", signs.diamond(palette.toned(palette.MUTED, self._style)))]


def _cuts(tree: Tree, held: Mapping[str, _Held]) -> list[tuple[int, int]]:
    """Return the nodes above which groups are cut, each with its group's number.

    A group that shares its fork, a polytomy, with other taxa is cut on each of its branches from that fork.
    """
    leaves = defaultdict(list)
    for label, leaf in tree.leaf_of.items():
        if label in held:
            leaves[held[label].number].append(leaf)
    used: set[int] = set()  # the nodes whose branch lies inside a group
    tops, below = {}, defaultdict(list)
    for number, own in leaves.items():
        top = 0 if number == STAY else own[0]
        while tree.end[top] <= own[-1]:
            top = tree.parent[top]
        tops[number] = top
        for node in own:
            while node != top and node not in used:
                used.add(node)
                if tree.parent[node] == top:
                    below[number].append(node)
                node = tree.parent[node]
    sharing = Counter(tops.values())
    return [
        (node, number)
        for number, top in tops.items()
        if number != STAY
        for node in (below[number] if top in used or sharing[top] > 1 else [top])
    ]


def _middle(branches: Branches, node: int) -> tuple[float, float]:
    """Return the point halfway across a branch, within the column of its tree."""
    points = slice(*branches.first[node : node + 2])
    x, y = branches.x[points], branches.y[points]
    column = int(branches.x[branches.first[0]])  # the root's
    middle = (np.clip(x[0], column, column + 1) + x[-1]) / 2
    return float(middle), float(np.interp(abs(middle - x[0]), np.abs(x - x[0]), y))
