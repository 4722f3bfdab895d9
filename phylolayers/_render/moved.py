"""The groups that moved: a band behind their names, and a mark on the branches where they were cut.

Names in colour stand for extra rows, and lines in colour for trees, so a group has neither.
A few groups have a colour each, and the others share one grey.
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
from .scene import Dash, Key, Scene, Symbol

_MOST_TAGS = 2  # on one row
_MOST_COLOURS = 6
_CONVINCING = 70  # the support, in percent, that is usually asked of a bootstrap
_LONGEST = 4  # without supports, one move in so many counts as convincing
_NEUTRAL: tuple[str, Dash] = ("#707070", ())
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
        numbers = {own.number for held in self._rows.held.values() for own in held.values()} - {STAY}
        self._shown = [self._rows.groups[number - 1] for number in sorted(numbers)]
        convincing, weak = _convincing(self._shown)
        pens = palette.move_pens(comparison.numbers, style)[:_MOST_COLOURS]
        self._pens = {own.number: pen for own, pen in zip(convincing, pens, strict=False)}
        self._others = ["smaller"] * (len(convincing) > len(pens))  # why some have no colour
        self._others += [weak] * (len(convincing) < len(self._shown))
        self._tagged = style.numbers or style.grey  # all bands are then alike
        self._names = {
            n: printable(t.name) for n, t in zip(comparison.numbers, comparison.trees, strict=True)
        }

    def pen(self, number: int) -> tuple[str, Dash]:
        """The largest of the convincing groups have their own."""
        return self._pens.get(number, _NEUTRAL)

    @property
    def colours(self) -> dict[int, str]:
        """Those of the groups that have their own, by number."""
        return {number: colour for number, (colour, _) in self._pens.items()}

    def caption(self) -> list[str]:
        if not self._shown:
            return []
        tags = " (M1 is the largest of all)" * self._tagged
        some = f"; the others, {' or '.join(self._others)}, share one grey" * bool(self._others)
        said = [f"Bands mark the groups that moved{tags}, and diamonds where they attach{some}."]
        adds = "conflict that its group adds to those of larger groups"
        if any(own.evidence.support is not None for own in self._shown):
            said.append(f"A move's support is the weaker of the two in the strongest {adds}.")
        if any(own.evidence.length is not None for own in self._shown):
            said.append(f"A move's rival branches are the longest two in any {adds}.")
        return said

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
            held = [own for own in held if own.number in self._pens] or held[:1]
            first = held[:_MOST_TAGS]
            colours = [self.pen(each.number)[0] for each in first]
            tags = [(f"M{h.number}", palette.on_tint(c)) for h, c in zip(first, colours, strict=True)]
            if len(held) > len(first):
                tags.append(("…", palette.toned(palette.MUTED, self._style)))
            if not (self._tagged and held and held[0].number in self._pens):
                tags = []
            bands = tuple(
                (palette.tint(colour), each.count / each.of / len(first))
                for each, colour in zip(first, colours, strict=True)
            )
            leader = row.leader and sum(share for _, share in bands) < 1
            coloured.append(replace(row, bands=bands, tags=tuple(tags), leader=leader) if held else row)
        return coloured

    def add_to(self, scene: Scene, on_links: bool = False) -> list[Key]:
        """Mark the cuts, and tell each row of its groups. Returns a line for the legend."""
        for label in dict.fromkeys(name.taxon for name in scene.names):
            for held in self._of_row(label, None):
                part = f", {held.count:,} of them in this row" if held.count < self._size(held.number) else ""
                scene.facts[label].append((self._words(held.number) + part, self.pen(held.number)[0]))
            if lesser := self._rows.lesser.get(label):
                scene.facts[label].append((f"Moves inside: {listed(f'M{n}' for n in sorted(lesser))}", ""))
        lanes = defaultdict(list)  # trees that run side by side share one mark
        for branches in scene.trees:
            cuts = {cut for held in self._held_in(branches.number) for cut in _cuts(branches.tree, held)}
            for node, number in sorted(cut for cut in cuts if cut[1] in self._pens):
                x, y = (own.item() for own in branches.along(node, np.array([0.5])))
                lanes[number, round(x, 6), frozenset(branches.tree.clade(node))].append(y)
        for (number, x, _), ys in lanes.items():
            together = max(ys) - min(ys) < len(ys) * scene.lane_gap
            colour = self.pen(number)[0]
            words = (("The group attaches here", ""), (self._words(number), colour))
            for y in [sum(ys) / len(ys)] if together else ys:
                scene.symbols.append(Symbol("cuts", x, y, signs.diamond(colour), words))
        return self._keys(on_links)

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
        size = counted_taxa(self._size(number)) + self._rows.groups[number - 1].evidence.words
        return f"Move M{number}: {size}, elsewhere in {others} than in {self._names[self._reference]}"

    def _keys(self, on_links: bool) -> list[Key]:
        def key(text: str, colour: str, dash: Dash) -> Key:
            tint = palette.tint(colour)
            return Key(
                text, signs.line_on_band(colour, dash, tint) if on_links else signs.swatch(tint, colour)
            )

        hidden = len(self._rows.groups) - len(self._shown)
        unseen = [Key(f"{counted(hidden, 'move is', 'moves are')} inside rows or not drawn")] * bool(hidden)
        if not self._shown:
            return unseen
        lengths = {
            n: own for n in self._pens if (own := self._rows.groups[n - 1].evidence.length) is not None
        }
        title = f"Groups that moved from their place in {self._names[self._reference]}"
        keys = [Key(title + " (least length of the rival branches)" * bool(lengths) + ":")]
        for number, pen in self._pens.items():
            group = self._rows.groups[number - 1]
            text = counted_taxa(len(group.taxa))
            text += f" ({lengths[number]:.2g})" if number in lengths else group.evidence.words
            keys.append(key(f"{group.tag}: {text}" if self._tagged else text, *pen))
        if rest := len(self._shown) - len(self._pens):
            keys.append(key(f"{counted(rest, 'other')}, {' or '.join(self._others)}", *_NEUTRAL))
        diamond = signs.diamond(palette.toned(palette.MUTED, self._style))
        partly = any(
            own.count < own.of for held in self._rows.held.values() for own in held.values() if own.number
        )
        keys += [Key("Where the group attaches", diamond), *[Key("Short band: part of the row")] * partly]
        return keys + unseen


def _convincing(groups: Sequence[MovedGroup]) -> tuple[Sequence[MovedGroup], str]:
    """Return the groups that stand out from noise, or else all, and what the others have."""
    if strong := [own for own in groups if (own.evidence.support or 0) >= _CONVINCING]:
        unknown = any(own.evidence.support is None for own in groups)
        return strong, f"with support below {_CONVINCING}%" + " or none" * unknown
    lengths = sorted((own.evidence.length or 0 for own in groups), reverse=True)
    least = min(lengths[: max(len(groups) // _LONGEST, _MOST_COLOURS)], default=0)
    return [own for own in groups if (own.evidence.length or 0) >= least], "with shorter rival branches"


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
        top = tops[number] = 0 if number == STAY else tree.meeting(own)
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
