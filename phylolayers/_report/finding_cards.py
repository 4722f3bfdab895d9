"""Any view's list of findings as cards, for the page and for a report."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from .._messages import findings as said
from .._messages.findings import Button, Finding, Findings, Line, Move, Shape, Sides, Ways, Where, letter
from .._messages.words import counted
from .markup import Attributes, Element, tag
from .small_tree import small_tree

Deed = said.Change | said.Download | said.Relist | said.Ask | None
_MOST_MOVES, _MOST_MOVES_OPENED = 2, 30  # on a card; an only card counts as opened
_SHORT_NAMES = 31  # characters, which fit in the small trees of one line


@dataclass(frozen=True)
class Lister:
    # The attributes that make a button do its job. What a front end cannot do gets none, and no button.
    doing: Callable[[Deed, Where], Attributes]
    unfolds: bool = False  # a card holds all its moves, since it cannot be opened

    def parts(self, found: Findings) -> list[Element]:
        parts = [
            tag(f"div.message {look}", text)
            for look, text in (("miss", found.caution), ("note", found.instead))
            if text
        ]
        if found.table:
            save = self.doing(said.Download(found.table), Where())
            head = found.order or tag("div", *self.buttons(found.lists, "chip"))
            csv = tag("button.small", tag("i.icon download"), "CSV", **save) if save else None
            parts.append(tag("div.list-head", head, csv))
        if filters := self.buttons(found.filters, "chip"):
            parts.append(tag("div.chips", *filters))
        parts += [self._card(entry, found) for entry in found.entries]
        return parts + ([tag("small", found.note)] if found.note else [])

    def buttons(self, buttons: Iterable[Button], look: str) -> list[Element]:
        return [
            tag(f"button.{look}{' on' * own.on}", own.text, **attributes)
            for own in buttons
            if (attributes := self.doing(own.does, own.where))
        ]

    def _card(self, entry: Finding, found: Findings) -> Element:
        title = tag("b", entry.title)
        if entry.number:
            title = tag("span.title", tag(f"b.number{' hot' * entry.hot}", str(entry.number)), title)
        lines = [title, *self._lines([entry.lead, *entry.lines])]
        if opens := self.doing(entry.opens, entry.where):
            head = tag("button.head", *lines, **{"title": entry.hint, **opens})
        else:
            head = tag("div.head", *lines)
        parts = [tag("div.part", *self._lines(part)) for part in entry.parts if self._is_of_use(part)]
        most = _MOST_MOVES_OPENED if entry.selected or len(found.entries) == 1 else _MOST_MOVES
        first, rest = entry.moves[:most], entry.moves[most:]
        parts += [*map(self._move, first), *self._lines([entry.note])]
        more = len({move.tag for move in rest} - {move.tag for move in first})
        words = f"and {counted(more, 'more move')}" if more else "and in other trees"
        if rest and self.unfolds:
            parts.append(tag("details", tag("summary", words), *map(self._move, rest)))
        elif more:
            parts.append(tag("small", words))
        about = {f"data-{found.noun}": entry.number} if entry.number else {}
        return tag(f"div.finding{' selected' * entry.selected}", head, *parts, **about)

    def _is_of_use(self, part: Iterable[Line]) -> bool:
        """Words that only introduce buttons go where those do."""
        ways = [line for line in part if isinstance(line, Ways)]
        return not ways or any(own.names or self.buttons(own.buttons, "link") for own in ways)

    def _lines(self, lines: Iterable[Line]) -> Iterator[Element]:
        for line in filter(None, lines):
            match line:
                case str():
                    yield tag("small", line)
                case said.Bar(slices):
                    bar = [tag("i", style={"flex": n, "background": fill}, title=t) for n, fill, t in slices]
                    yield tag("span.bar", *bar)
                case said.Count(name, value, hot):
                    yield tag("span.rival", tag("span", name), tag("span.hot" if hot else "span", value))
                case Ways(buttons, names):
                    more = tag("details", tag("summary", "List"), "\n".join(names)) if names else None
                    yield tag("div.ways", *self.buttons(buttons, "link"), more)
                case Sides():
                    yield from _sides(line)

    def _move(self, move: Move) -> Element:
        mark = tag("span.tag", move.tag, style={"--pen": move.colour} if move.colour else {})
        words = tag("span", tag("b", move.group), " ", move.where)
        return tag("button.move", mark, words, **self.doing(move.lights, Where()))


def _sides(line: Sides) -> list[Element]:
    labels = [label for label, _ in line.parts]
    named = max(map(len, labels)) <= _SHORT_NAMES // (3 if len(line.sides) == 3 else 2)
    sides = []
    for side in line.sides:
        pen = side.trees[0][1]
        holders = [
            who(name, colour, tag("small", "support ", tag("b", support)) if support else None)
            for name, colour, support in side.trees
        ]
        tree = _bracketed(side.shape, labels) if named else small_tree(side, pen)
        sides.append(tag("span", *holders, tree, style={"--pen": pen}))
    key = [
        tag("span.tip", tag("b", letter(at)), " ", label, title=taxa)
        for at, (label, taxa) in enumerate(() if named else line.parts)
    ]
    return [tag(f"span.sides of-{len(sides)}", *sides), *key]


def who(name: str, colour: str, more: Element | None = None) -> Element:
    """Return a tree's name with its colour."""
    # A name wraps between its words, but the number at its end never stands alone, like a support.
    start, end = re.split(r"([^\W_]{0,8}[\W_]{0,2}\d{1,6}$|$)", name, maxsplit=1)[:2]
    first, *rest = re.split(r"(?<=[_./])(?=[^\W\d_])", start)
    words = [first, *(part for word in rest for part in (tag("wbr"), word))]
    return tag("span.who", tag("i.swatch", style={"background": colour}), *words, tag("span.end", end), more)


def _bracketed(shape: Shape, tips: list[str]) -> Element:
    if isinstance(shape, int):
        return tag("span.tip", tips[shape])
    return tag("span.fork", *(_bracketed(child, tips) for child in shape))
