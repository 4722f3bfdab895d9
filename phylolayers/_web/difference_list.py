"""The differences, strongest first, each as a card with its rival groupings and its moves."""

from typing import Any

from dash import html

from .._layout.wishes import row_finder
from .._messages.words import counted, listed
from .._render import palette
from .._report.cards import Card, Cards, Grouping, MoveLine, Shape, letter
from .._report.differences import agreement
from .._study import Study
from .controls import button, download, icon, lists, message, more_button
from .distance_panel import who
from .search import matching
from .small_tree import small_tree
from .state import Json, edits, entering

_PAGE = 10  # cards
_MOST_MOVES, _MOST_MOVES_OPENED = 2, 30  # on a card; an only card counts as opened
_SHORT_NAME = 15  # characters, which fit in a small tree


def difference_list(study: Study, text: str, listing: Json) -> list[Any]:
    if study.comparison.links:
        return [message("Linked trees have different taxa, so they have no clades to compare.")]
    cards = Cards(study.comparison, study.style, study.moves)
    parts: list[Any] = _which_trees(study)
    if not cards.differences:
        return [*parts, message(f"{agreement(study.comparison)}. No clade of one contradicts another.")]
    numbers = cards.numbers(listing.get("tree"), matching(study, text))
    shown = numbers[: _PAGE * listing.get("pages", 1)]
    rest = more_button(len(numbers) - len(shown), listing)
    chosen = study.options.difference
    if chosen and chosen not in shown and chosen <= len(cards.differences):
        shown = [chosen, *shown]
    supported = any(each.strength is not None for each in cards.differences)
    order = "Strongest first" if supported else "Deepest first"
    if len(numbers) < len(cards.differences):
        order = f"{len(numbers):,} of {counted(len(cards.differences), 'difference')}"
    save = download([icon("download"), "CSV"], "small", kind="differences")
    parts += [
        html.Div([order if len(cards.differences) > 1 else "One difference", save], className="list-head")
    ]
    parts += _tree_filter(study, listing)
    if not shown:
        return [*parts, html.Small("No difference fits this filter.")]
    return [*parts, *(_card(study, cards.card(n), n == chosen or len(shown) == 1) for n in shown), rest]


def _which_trees(study: Study) -> list[Any]:
    drawn = sum(number <= len(study.inputs.trees) for number in study.comparison.numbers)
    if drawn == len(study.inputs.trees):
        return []
    return [message(f"This is about the {drawn:,} drawn trees only, of {len(study.inputs.trees):,}.", "miss")]


def _tree_filter(study: Study, listing: Json) -> list[Any]:
    if len(study.comparison.numbers) < 3:
        return []
    names = {None: "All trees"} | {
        number: tree.name
        for number, tree in zip(study.comparison.numbers, study.comparison.trees, strict=True)
    }
    chips = [
        button(name, lists(tree=number), "chip on" if number == listing.get("tree") else "chip")
        for number, name in names.items()
    ]
    return [html.Div(chips, className="chips")]


def opening(number: int) -> Json:
    """Return the patch that shows a difference alone."""
    return {**entering(f"Difference {number}", "difference", difference=number), "tab": "answer"}


def _card(study: Study, card: Card, opened: bool) -> html.Div:
    named = all(len(part.label) <= _SHORT_NAME for part in card.parts)
    tips = [part.label if named else letter(at) for at, part in enumerate(card.parts)]
    lines: list[Any] = [
        html.Span([html.B(card.number, className="number hot"), html.B(card.about)], className="title"),
        None if card.whole else html.Small("Its strongest conflict:"),
        html.Span([_side(study, grouping, tips, named) for grouping in card.groupings], className="sides"),
    ]
    if not named:
        lines += [
            html.Span([html.B(tip), " ", part.label], className="tip", title=listed(part.taxa, 12))
            for tip, part in zip(tips, card.parts, strict=True)
        ]
    head = button(lines, edits(**opening(card.number)), "head", title="Show this difference alone")
    most = _MOST_MOVES_OPENED if opened else _MOST_MOVES
    rest = [html.Small(card.note)] if card.note else []
    if more := len({line.tag for line in card.moves[most:]}):
        rest.append(html.Small(f"and {counted(more, 'more move')}"))
    moves = [_move(study, line) for line in card.moves[:most]]
    selected = card.number == study.options.difference
    return html.Div([head, *moves, *rest], className="finding selected" if selected else "finding")


def _side(study: Study, grouping: Grouping, tips: list[str], named: bool) -> html.Span:
    first = grouping.trees[0][0]
    colour = palette.pens(study.comparison.numbers, study.style)[first][0]
    holders = [
        who(study, number, html.Small(["support ", html.B(support)]) if support else None)
        for number, support in grouping.trees
    ]
    tree = _bracketed(grouping.shape, tips) if named else small_tree(grouping, colour)
    return html.Span([*holders, tree], style={"--pen": colour})


def _bracketed(shape: Shape, tips: list[str]) -> html.Span:
    if isinstance(shape, int):
        return html.Span(tips[shape], className="tip")
    return html.Span([_bracketed(child, tips) for child in shape], className="fork")


def _move(study: Study, line: MoveLine) -> html.Button:
    pens = palette.move_pens(study.comparison.numbers, study.style)
    colour = {"--pen": pens[(line.number - 1) % len(pens)][0]} if study.shows_moves else {}
    label_of = row_finder(study.comparison)
    rows = list({label_of[taxon]: None for taxon in line.group.taxa if taxon in label_of})
    taxa = [study.comparison.folds[row].taxa[0] if row in study.comparison.folds else row for row in rows]
    light = edits(style={"light_rows": taxa, "follow": taxa[:1] or line.group.taxa[:1], "light_clade": None})
    words = html.Span([html.B(line.group.label), " ", line.where])
    return button([html.Span(line.tag, className="tag", style=colour), words], light, "move")
