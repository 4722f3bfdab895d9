"""The first panel: any view's list of findings."""

from typing import Any

from dash import html

from .._messages import findings as said
from .._messages.findings import Asked, Button, Finding, Findings, Line, Move, Shape, Sides, letter
from .._messages.words import counted
from .._study import Study
from .controls import button, download, icon, lists, message, who
from .search import matching
from .small_tree import small_tree
from .state import Json, doing, edits, patch_of

_FILTER_FROM = 5  # entries
_MOST_MOVES, _MOST_MOVES_OPENED = 2, 30  # on a card; an only card counts as opened
_SHORT_NAMES = 31  # characters, which fit in the small trees of one line


def filled(study: Study | None, text: str, listing: Json) -> dict[str, Json]:
    pages = listing.get("pages", 1)
    found = study.view.findings(study, Asked(pages, matching(study, text), listing)) if study else Findings()
    parts: list[Any] = [
        found.caution and message(found.caution, "miss"),
        found.instead and message(found.instead),
    ]
    if found.table:
        save = download([icon("download"), "CSV"], "small", kind=found.table)
        head = found.order or html.Div([view_button(own, "chip") for own in found.lists])
        parts.append(html.Div([head, save], className="list-head"))
    if found.filters:
        parts.append(html.Div([view_button(own, "chip") for own in found.filters], className="chips"))
    parts += [_card(entry, found) for entry in found.entries]
    parts.append(found.note and html.Small(found.note))
    parts.append(found.left and button(f"Show more ({found.left:,} left)", lists(pages=pages + 1), "wide"))
    return {
        "answer-list": {"children": [part for part in parts if part not in ("", 0)]},
        "answer-filter": {"hidden": found.total < _FILTER_FROM and not text},
    }


def view_button(own: Button, look: str) -> html.Button:
    match own.does:
        case said.Download(kind, which):
            return download(own.text, look, kind=kind, **which)
        case said.Relist(how):
            return button(own.text, lists(**how), f"{look} on" if own.on else look)
    return button(own.text, doing(own.does), f"{look} on" if own.on else look)


def _card(entry: Finding, found: Findings) -> html.Div:
    title: Any = html.B(entry.title)
    if entry.number:
        number = html.B(entry.number, className="number hot" if entry.hot else "number")
        title = html.Span([number, title], className="title")
    lines = [title, *_lines(*filter(None, [entry.lead]), *entry.lines)]
    opens = entry.opens and edits(**patch_of(entry.opens))
    parts: list[Any] = [button(lines, opens, "head", title=entry.hint or None, disabled=not opens)]
    parts += [html.Div(_lines(*part), className="part") for part in entry.parts]
    most = _MOST_MOVES_OPENED if entry.selected or len(found.entries) == 1 else _MOST_MOVES
    parts += [*map(_move, entry.moves[:most]), *_lines(*filter(None, [entry.note]))]
    if more := len({move.tag for move in entry.moves} - {move.tag for move in entry.moves[:most]}):
        parts.append(html.Small(f"and {counted(more, 'more move')}"))
    about: Json = {f"data-{found.noun}": entry.number} if entry.number else {}
    return html.Div(parts, className="finding selected" if entry.selected else "finding", **about)


def _lines(*lines: Line) -> list[Any]:
    parts: list[Any] = []
    for line in lines:
        match line:
            case str():
                parts.append(html.Small(line))
            case said.Bar(slices):
                bar = [html.I(style={"flex": n, "background": fill}, title=text) for n, fill, text in slices]
                parts.append(html.Span(bar, className="bar"))
            case said.Count(name, value, hot):
                count = html.Span(value, className="hot" if hot else "")
                parts.append(html.Span([html.Span(name), count], className="rival"))
            case said.Ways(buttons, names):
                more = [html.Details([html.Summary("List"), "\n".join(names)])] if names else []
                parts.append(
                    html.Div([*(view_button(own, "link") for own in buttons), *more], className="ways")
                )
            case Sides():
                parts += _sides(line)
    return parts


def _sides(line: Sides) -> list[Any]:
    labels = [label for label, _ in line.parts]
    named = max(map(len, labels)) <= _SHORT_NAMES // (3 if len(line.sides) == 3 else 2)
    sides = []
    for side in line.sides:
        pen = side.trees[0][1]
        holders = [
            who(name, colour, html.Small(["support ", html.B(support)]) if support else None)
            for name, colour, support in side.trees
        ]
        tree = _bracketed(side.shape, labels) if named else small_tree(side, pen)
        sides.append(html.Span([*holders, tree], style={"--pen": pen}))
    key = [
        html.Span([html.B(letter(at)), " ", label], className="tip", title=taxa)
        for at, (label, taxa) in enumerate(() if named else line.parts)
    ]
    return [html.Span(sides, className=f"sides of-{len(sides)}"), *key]


def _bracketed(shape: Shape, tips: list[str]) -> html.Span:
    if isinstance(shape, int):
        return html.Span(tips[shape], className="tip")
    return html.Span([_bracketed(child, tips) for child in shape], className="fork")


def _move(move: Move) -> html.Button:
    tag = html.Span(move.tag, className="tag", style={"--pen": move.colour} if move.colour else {})
    words = html.Span([html.B(move.group), " ", move.where])
    return button([tag, words], edits(**patch_of(move.lights)), "move")
