"""Warnings above the picture, and all notes and near misses beside it."""

from collections.abc import Sequence
from typing import Any

from dash import html

from .._messages.notes import Note
from .._trees.comparison import NearMiss
from .controls import button, cause, icon, message, remedies
from .state import State, edits

_MOST_WARNINGS = 2  # above the picture
_MOST_REMEDIES = 2
_MOST_MISSES = 30
_MOST_NOTES = 100


def warnings(state: State, said: Sequence[str], has_roots: bool) -> list[Any]:
    said = [note for note in said if has_roots or Note.of(note).kind != "no-root"]
    open_ones = [
        note for note in map(Note.of, said) if _stands_out(note) and _name(note) not in state.dismissed
    ]
    open_ones.sort(key=lambda note: not note.warning)
    lines = []
    for rank, note in enumerate(open_ones[:_MOST_WARNINGS], 1):
        parts = [
            icon("warning") if note.warning else None,
            html.Span(note.cause, className="text"),
            *remedies(note)[:_MOST_REMEDIES],
        ]
        if rank == _MOST_WARNINGS < len(open_ones):
            parts.append(button(f"{len(open_ones) - rank:,} more", edits(tab="trees"), "link"))
        close = edits(dismissed=[*state.dismissed, _name(note)])
        look = "notice warning" if note.warning else "notice"
        lines.append(html.Div([*parts, button(icon("close"), close, "bare", "Dismiss")], className=look))
    return lines


def _stands_out(note: Note) -> bool:
    """Trees without a root are not doubtful, but the page offers better."""
    return note.warning or note.kind == "no-root"


def _name(note: Note) -> str:
    """A dismissed warning comes back when it says something else."""
    return note.cause[:200]


def notes(said: Sequence[str], misses: Sequence[NearMiss]) -> list[Any]:
    def accept(text: str, chosen: Sequence[NearMiss]) -> html.Button:
        return button(
            text, edits(more={"rename": [(miss.name, miss.suggestion) for miss in chosen]}), "small"
        )

    parts: list[Any] = []
    if misses:
        parts += [html.H3(["The same taxon?", accept(f"Accept all {len(misses):,}", misses)])]
        parts += [
            message(f"{miss.name} → {miss.suggestion} ({miss.reason})", "miss", accept("Accept", [miss]))
            for miss in misses[:_MOST_MISSES]
        ]
    if said:
        ranked = sorted(dict.fromkeys(said), key=lambda note: not Note.of(note).warning)
        lines = [
            html.Li(
                [cause(note), *remedies(note, "link")], className="warned" if Note.of(note).warning else ""
            )
            for note in ranked[:_MOST_NOTES]
        ]
        if len(ranked) > _MOST_NOTES:
            lines.append(html.Li(f"And {len(ranked) - _MOST_NOTES:,} more."))
        parts += [html.H3("Notes"), html.Ul(lines, className="notes")]
    return parts
