"""The differences, strongest first, each with its rival groupings and its moves."""

from collections.abc import Mapping, Sequence

from .._findings.moves import Moves
from .._layout.wishes import row_finder
from .._messages.findings import Asked, Button, Change, Finding, Findings, Move, Relist, Side, Sides, Where
from .._messages.words import counted, listed
from .._options import Style
from .._render import palette
from .._trees.comparison import Comparison
from .cards import Cards, MoveLine
from .differences import agreement

_PAGE = 10


def opening(number: int) -> Change:
    return Change({"difference": number}, f"Difference {number}", "difference")


def difference_list(
    comparison: Comparison,
    style: Style,
    moves: Sequence[Moves] | None,
    asked: Asked,
    chosen: int | None = None,
    colours: Mapping[int, str] | None = None,
) -> Findings:
    """The `chosen` difference is listed on any page. Moves have the `colours` that the picture gives them."""
    cards = Cards(comparison, style, moves)
    if not (total := len(cards.differences)):
        return Findings(instead=f"{agreement(comparison)}. No clade of one contradicts another.")
    numbers = cards.numbers(asked.how.get("tree"), asked.taxa)
    shown = asked.first(numbers, _PAGE)
    left = len(numbers) - len(shown)
    if chosen and chosen not in shown and chosen <= total:
        shown.insert(0, chosen)
    order = "Strongest first" if any(d.strength is not None for d in cards.differences) else "Deepest first"
    if len(numbers) < total:
        order = f"{len(numbers):,} of {counted(total, 'difference')}"
    names = {None: "All trees"} | cards.tree_names if len(comparison.numbers) > 2 else {}
    entries = _Entries(cards, style, colours or {})
    return Findings(
        [entries.entry(number, number == chosen) for number in shown],
        "difference",
        total,
        left,
        order=order if total > 1 else "One difference",
        filters=[Button(name, Relist({"tree": n}), n == asked.how.get("tree")) for n, name in names.items()],
        table="differences",
        note="" if shown else "No difference fits this filter.",
    )


class _Entries:
    def __init__(self, cards: Cards, style: Style, colours: Mapping[int, str]) -> None:
        self.cards, comparison = cards, cards.comparison
        self.pens = palette.pens(comparison.numbers, style)
        self.colours = colours
        self.label_of = row_finder(comparison)

    def entry(self, number: int, selected: bool) -> Finding:
        card, names = self.cards.card(number), self.cards.tree_names
        sides = [
            Side(own.shape, own.text, [(names[n], self.pens[n][0], support) for n, support in own.trees])
            for own in card.groupings
        ]
        return Finding(
            card.about,
            number,
            aside=f", weaker support {card.weaker}" if card.weaker else "",
            lead="" if card.whole else "Its strongest conflict:",
            lines=[Sides([(part.label, listed(part.taxa, 12)) for part in card.parts], sides)],
            opens=opening(number),
            hint="Show this difference alone",
            moves=list(map(self._move, card.moves)),
            note=card.note,
            hot=True,
            where=Where(card.taxa),
            selected=selected,
        )

    def _move(self, line: MoveLine) -> Move:
        folds = self.cards.comparison.folds
        rows = dict.fromkeys(self.label_of[taxon] for taxon in line.group.taxa if taxon in self.label_of)
        taxa = [folds[row].taxa[0] if row in folds else row for row in rows]
        light = Change({"light_rows": taxa, "follow": taxa[:1] or line.group.taxa[:1], "light_clade": None})
        return Move(line.tag, self.colours.get(line.number, ""), line.group.label, line.where, light)
