"""The answer above the picture, and what stands in for a picture that cannot be drawn."""

import time
from dataclasses import asdict
from typing import Any

from dash import html

from .._messages.notes import OUR_FAULT, Note
from .._messages.words import counted
from .._report.words import proof, tally
from .._study import Study
from .._trees.sets import described
from .acting import is_supported
from .controls import button, remedies
from .searches import Progress
from .state import State, edits
from .studies import Shown
from .toolbar import rows_are

_LONGER, _LEAST_SECONDS = 3, 10  # how "Search longer" raises the time limit
_OF_THE_DRAWING = ("incompatible", "moved", "conflicts", "crossings")
_KINDS = {
    "auto": "Whatever the evidence says",
    "analysis": "Analyses of the same data",
    "sample": "A sample: posterior or bootstrap",
    "genes": "Genes",
    "windows": "Windows along a genome",
}
_NARROWING = ("only", "focus", "difference", "branch", "open_window")


def properties(state: State, shown: Shown) -> dict[str, Any]:
    """Return all that a picture sets on `#summary`."""
    layout = shown.study.layout
    return {
        "children": _summary(state, shown),
        "data-optimal": str(layout.optimal).lower(),
        "data-root-order": ",".join(map(str, layout.numbers)),
    }


def _summary(state: State, shown: Shown) -> list[Any]:
    study = shown.study
    facts = [
        _reading(shown),
        *_names(state, study),
        *_rows(state, study),
        *_proof(shown),
        *_remarks(state, shown),
    ]
    return [*_trail(state, study), html.H2(study.headline), html.Div(facts, className="remarks")]


def _proof(shown: Shown) -> list[Any]:
    """Say whether the crossings are the fewest. The counts, which are about the drawing, wait behind."""
    study, layout = shown.study, shown.study.layout
    if not (said := proof(study)):
        return []
    order = {"best": "Best root order. ", "given": ""}.get(layout.order or "given", "Best root order found. ")
    meaning = f"That is a proof that {study.view.optimal_means}. " if layout.optimal else ""
    about = html.Small(f"{meaning}Crossings measure the drawing, not how far the trees differ.")
    details = html.Span([html.Span(f"{tally(study)} {order}"), about], className="popover")
    return [
        html.Span([html.Span(f"{said}. ", className="term"), details], id="proof", tabIndex="0"),
        *_root_order(shown),
    ]


def _names(state: State, study: Study) -> list[Any]:
    """Own up to names that the page chose."""
    if not study.style.names_from or "names_from" in state.style:
        return []
    undo = button("Show the codes", edits(style={"names_from": ""}), "link")
    return [html.Span([f"Names from “{study.style.names_from}”. ", undo])]


def _reading(shown: Shown) -> Any:
    """Count the trees, as what they were taken for. For a set of several, a click offers other kinds."""
    kind, sets, counts = shown.loaded.kind, shown.loaded.sets, shown.study.view.counts(shown.study)
    phrases = [text for key, text in counts.items() if key not in _OF_THE_DRAWING]
    if all(own.alone for own in sets):
        return html.Span(f"{', '.join(phrases)}. ", id="reading")
    text = f"Read as {described(sets)}"
    phrases = [own for own in phrases if f" {own}" not in text and own != counted(shown.loaded.count, "tree")]
    # The kind chooses the view, so what was chosen within the last one goes.
    afresh = dict.fromkeys(["view", "trees", "only", "difference", "branch"])
    choices = [
        button(
            label, edits(options=afresh | {"kind": key}, back=0, tab="answer"), "on" if key == kind else ""
        )
        for key, label in _KINDS.items()
    ]
    menu = html.Div([html.Small("Files and folders with several trees hold"), *choices], className="popover")
    reading = html.Details([html.Summary(text), menu], id="reading", key=kind)
    return html.Div([reading, f" {', '.join(phrases)}. " if phrases else None])


def _trail(state: State, study: Study) -> list[Any]:
    if not (state.trail or study.style.region or any(getattr(study.options, name) for name in _NARROWING)):
        return []
    steps = state.trail or ("One part",)
    whole = edits(back=0, options=dict.fromkeys(_NARROWING), style={"region": None})
    out = button(study.view.controls.whole, whole, "link")
    back = [button(label, edits(back=count), "link") for count, label in enumerate(steps[:-1], 1)]
    return [html.Nav([out, *back, html.Span(steps[-1])], className="trail")]


def _rows(state: State, study: Study) -> list[Any]:
    """Say what the rows leave out."""
    comparison = study.comparison
    if study.is_part:
        return []
    if not (comparison.folds or comparison.set_aside):
        return [html.Span("Nothing can be folded. ")] if state.options.get("fold") else []
    text = f"Folded to {counted(study.row_count, 'row')}"
    if rows_are(state, study) == "Fitted":
        text = f"Fitted to {counted(study.row_count, 'row')}"
        if aside := len(comparison.set_aside):
            text += f", with {counted(aside, 'taxon', 'taxa')} set aside"
    return [html.Span(f"{text}. ")]


def _root_order(shown: Shown) -> list[Any]:
    layout, best = shown.study.layout, shown.best
    if layout.order != "given":
        return []
    text = "Your root order. "
    if best and (extra := layout.crossings - best.crossings):
        change = counted(abs(extra), "more crossing" if extra > 0 else "fewer crossing")
        text = f"Your root order has {change} than the {best.order}. "
    elif best:
        text = f"Your root order has as few crossings as the {best.order}. "
    restore = button("Restore the best order", edits(options={"root_order": None}), "link", id="best-order")
    return [html.Span(text), restore]


def _remarks(state: State, shown: Shown) -> list[Any]:
    study = shown.study
    options, style = study.options, study.style
    remarks: list[Any] = []
    if isinstance(options.layers, int) or (options.min_support and is_supported(study)):
        remarks.append(html.Span("The trees are simplified. "))
    if style.follow or style.light_rows or style.light_clade:
        dark = edits(style=dict.fromkeys(["follow", "light_rows", "light_clade"]))
        remarks.append(button("Clear the highlight", dark, "link"))
    unfinished = study.layout.cut_short or (shown.searches and not study.layout.optimal)
    unfinished = unfinished or any(each.cut_short for each in study.moves or ())
    if unfinished and shown.moving.done and all(progress.done for _, progress in shown.searches):
        longer = edits(options={"time_limit": max(options.time_limit * _LONGER, _LEAST_SECONDS)})
        remarks.append(button("Search longer", longer, "link"))
    return remarks


def progress_text(shown: Shown, progress: Progress) -> list[Any]:
    if progress.started is None:
        return [html.Span("Waiting to search…")]
    layout = shown.study.layout
    gap = layout.crossings - layout.lower_bound
    doing = (
        f"Improving: {layout.crossings:,} crossings, {gap:,} above the bound"
        if gap
        else "Trying other root orders"
    )
    if all(own.done for _, own in shown.searches):
        doing = "Looking for the fewest moves"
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
            html.Small(
                "Newick, NEXUS, NHX, TNT, phyloXML, NeXML or Nextstrain JSON; also a folder, zip or tar"
            ),
        ]
    ways = [button("Undo", {"data-step": "past future"})]
    if state and (state.options or state.tables):
        ways.append(
            button("Reset the options", edits(reset=True, files=[asdict(file) for file in state.files]))
        )
    ways += remedies(error, "primary")
    return [
        html.H2("We made a mistake" if error.kind == OUR_FAULT else "These trees cannot be drawn"),
        html.P(error.cause),
        html.Div(ways, className="row"),
    ]
