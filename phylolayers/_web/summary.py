"""The line of counts above the picture, and what stands in for a picture that cannot be drawn."""

import time
from dataclasses import asdict
from typing import Any

from dash import html

from .._notes import Note
from .._report import words
from .._words import counted
from .controls import button, remedies
from .searches import Progress
from .state import State, edits, picks
from .studies import Shown

_MEANINGS = {
    "incompatible": "Clades of one tree that another contradicts. Click to list them.",
    "moved": "Taxa that need more than one row. Click to list them.",
    "conflicts": "Crossings at a clade that the other tree contradicts. Click to list the conflicts.",
    "crossings": "Even identical trees cross once at each fork.",
}


def summary(state: State, shown: Shown) -> list[Any]:
    study, layout = shown.study, shown.study.layout
    parts: list[Any] = []
    for kind, phrase in study.view.counts(study).items():
        number, rest = phrase.split(" ", 1)
        text: list[Any] = [html.B(number), f" {rest} "]
        if kind in ("incompatible", "moved", "conflicts"):
            parts.append(
                button(
                    text, edits(tab="conflicts"), f"count {'hot' * (number != '0')}", title=_MEANINGS[kind]
                )
            )
        else:
            parts.append(html.Span(text, className="count", title=_MEANINGS.get(kind)))
    meaning = f"Optimal is a proof that {study.view.optimal_means}."
    parts.append(
        html.Span(study.view.verdict(study), className=f"badge {'good' * layout.optimal}", title=meaning)
    )
    second = [*_root_order(state, shown), *_remarks(state, shown)]
    return [html.Div(parts, className="counts"), html.Div(second, className="remarks")]


def _root_order(state: State, shown: Shown) -> list[Any]:
    layout, best = shown.study.layout, shown.best
    if not layout.order:
        return [html.Span(f"{shown.study.view.drag_hint} ")]
    if layout.order != "given":
        found = "Best root order" if layout.order == "best" else "Best root order found"
        return [html.Span(f"{found}. {shown.study.view.drag_hint} ")]
    text = "Your root order. "
    if best:
        extra, which = layout.crossings - best.crossings, f"the {best.order}"
        text = f"Your root order has as few crossings as {which}. "
        if extra:
            change = f"{abs(extra):,} {'more' if extra > 0 else 'fewer'} crossing{'s' * (abs(extra) > 1)}"
            text = f"Your root order has {change} than {which} ({best.crossings:,}). "
    return [
        html.Span(text),
        button("Restore the best order", edits(options={"root_order": None}), "link", id="best-order"),
    ]


def _remarks(state: State, shown: Shown) -> list[Any]:
    study, remarks = shown.study, []
    options = study.options
    if folds := len(study.comparison.folds):
        why = "This large comparison opened folded: " if state.opened_folded and options.fold else "Folded: "
        unfold = edits(options={"fold": False, "fold_clades": None, "open_clades": None})
        remarks += [html.Span(f"{why}{counted(folds, 'clade')}. "), button("Open all", unfold, "link")]
    if options.focus:
        remarks += [
            html.Span("One clade is in focus. "),
            button("Show all", edits(options={"focus": None}), "link"),
        ]
    if any(Note.of(note).kind == "uneven-depths" for note in study.layout.notes):
        alike = button("Scale them alike", edits(options={"scale_depths": True}), "link")
        remarks += [html.Span("The trees differ greatly in depth. "), alike]
    if isinstance(options.layers, int) or options.min_support:
        remarks.append(html.Span("The trees are simplified. "))
    if study.style.follow or study.style.light_rows or study.style.light_clade:
        dark = edits(style=dict.fromkeys(["follow", "light_rows", "light_clade"]))
        remarks.append(button("Clear the highlight", dark, "link"))
    elif not study.comparison.links and words.incompatible_clades(study.comparison):
        remarks.append(button("Show the best-supported conflict", picks(kind="line", rank=0), "link"))
    unfinished = study.layout.cut_short or (shown.searches and not study.layout.optimal)
    if unfinished and all(progress.done for _, progress in shown.searches):
        longer = edits(options={"time_limit": max(options.time_limit * 3, 10)})
        remarks.append(button("Search longer", longer, "link"))
    return remarks


def progress_text(shown: Shown, progress: Progress) -> list[Any]:
    if progress.started is None:
        return [html.Span("Waiting to improve this drawing…")]
    layout = shown.study.layout
    gap = layout.crossings - layout.lower_bound
    doing = (
        f"Improving: {layout.crossings:,} crossings, {gap:,} above the bound"
        if gap
        else "Trying other root orders"
    )
    seconds = time.time() - progress.started
    bar = html.Progress(value=f"{seconds:.1f}", max=f"{shown.study.options.time_limit or 1}")
    return [html.Span(f"{doing} ({seconds:.0f} s)"), bar]


def problem(state: State | None, error: Note) -> list[Any]:
    """Say why there is no picture."""
    if state and state.tree_count < 2:
        title = "Add a second tree" if state.tree_count else "Add two or more trees"
        how = "Drop files anywhere on this page, or use Add trees or Paste."
        return [
            html.H2(title),
            html.P(how),
            html.Small("Newick, NEXUS, NHX, phyloXML, NeXML or Nextstrain JSON"),
        ]
    ways = [button("Undo", {"data-step": "past future"})]
    if state and (state.options or state.tables):
        ways.append(
            button("Reset the options", edits(reset=True, files=[asdict(file) for file in state.files]))
        )
    ways += remedies(error, "primary")
    return [
        html.H2("These trees cannot be drawn"),
        html.P(error.cause),
        html.Div(ways, className="row"),
    ]
