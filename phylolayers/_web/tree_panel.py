"""The list of trees, their topologies, the notes on them, and the changes made by hand."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dash import dcc, html

from .. import _limits
from .._comparison import NearMiss
from .._render.palette import pens
from .._study import Study
from .._tree import Tree
from .._words import counted, counted_taxa, listed
from .controls import button, cause, icon, message, remedies
from .state import Json, State, edits

_MOST_LISTED = 30


def drawn_numbers(state: State, study: Study | None) -> list[int]:
    if study:
        return list(study.comparison.numbers)
    return state.listed("trees") or list(range(1, state.tree_count + 1))[: _limits.TREES_DRAWN]


def tree_list(state: State, trees: Sequence[Tree], study: Study | None) -> list[Any]:
    """List each file with its trees; of a file with many, only those that are drawn."""
    drawn = drawn_numbers(state, study)
    parts: list[Any] = []
    if state.example:
        parts.append(
            message("This is an example. Drop your own tree files anywhere on the page to replace it.")
        )
    elif len(state.files) > 1:
        parts.append(
            html.H3(
                [
                    counted(len(state.files), "file"),
                    button("Remove all", edits(reset=True, files=[]), "small"),
                ]
            )
        )
    number = 0
    for index, file in enumerate(state.files):
        kept = [at for at in range(file.count) if at not in file.without]
        numbers = range(number + 1, number + 1 + len(kept))
        number += len(kept)
        if len(kept) > 1 or not trees:
            remove = button(
                icon("close"), edits(**_without(state, index, kept, numbers)), "bare", f"Remove {file.name}"
            )
            title = html.Span(f"{file.name} · {counted(len(kept), 'tree')}")
            parts.append(html.Div([title, remove], className="file"))
        for at, own in zip(kept, numbers, strict=True):
            if trees and (own in drawn or len(kept) <= _limits.TREES_DRAWN):
                removal = _without(state, index, [at], [own])
                parts.append(_tree_line(state, own, trees[own - 1], study, drawn, removal))
    if study and drawn[-1] > len(trees):
        rest = drawn[:-1] if state.listed("trees") else None
        removal = {"options": {"consensus": None, "trees": rest}}
        parts.append(_tree_line(state, drawn[-1], study.comparison.trees[-1], study, drawn, removal))
    return parts


def _tree_line(
    state: State, number: int, tree: Tree, study: Study | None, drawn: list[int], removal: Json
) -> html.Div:
    shown = number in drawn
    colour = pens(drawn, study.style)[number][0] if study and shown else "#c9cfd8"
    name = dict(state.listed("tree_names")).get(number, tree.name)
    facts: list[Any] = [
        f"Tree {number} · {counted_taxa(len(tree.taxa))} · {'rooted' if tree.rooted else 'unrooted'}"
    ]
    if tree.file and not Path(tree.file).name.startswith(tree.name.rstrip(" 0123456789") or "/"):
        facts.append(html.Div(Path(tree.file).name))
    if study and shown and (missing := study.comparison.missing[drawn.index(number)]):
        facts.append(
            html.Details([html.Summary(f"Lacks {counted_taxa(len(missing))}"), listed(missing, 200)])
        )
    if tree.readings:
        chosen = dict(state.listed("support_from"))
        reading = chosen.get(number, chosen[0] if chosen.get(0) in [*tree.readings, "none"] else tree.reading)
        choices = [
            button(
                key,
                edits(options={"support_from": [*(chosen | {number: key}).items()]}),
                f"chip {'on' * (key == reading)}",
            )
            for key in [*tree.readings, "none"]
        ]
        facts.append(html.Div(["Support from ", *choices]))
    marker: Json = {"data-tree": number}
    return html.Div(
        [
            button(
                "",
                {"data-colour": colour},
                "dot",
                f"Change the colour of {name}",
                style={"background": colour},
                disabled=not shown,
            ),
            dcc.Input(
                name,
                id={"rename": number},
                type="text",
                debounce=True,
                placeholder=tree.name,
                autoComplete="off",
            ),
            toggle(
                number, drawn, icon("eye" if shown else "eye-off"), f"{'Hide' if shown else 'Show'} {name}"
            ),
            button(icon("close"), edits(**removal), "bare", f"Remove {name}"),
            html.Div(facts, className="facts"),
        ],
        className=f"tree {'off' * (not shown)}",
        key=str(number),
        **marker,
    )


def toggle(number: int, drawn: list[int], text: Any, label: str, look: str = "bare") -> html.Button:
    after = sorted(set(drawn) ^ {number})
    return button(
        text, edits(options={"trees": after}), look, label, disabled=not 0 < len(after) <= _limits.TREES_DRAWN
    )


def _without(state: State, index: int, places: Sequence[int], numbers: Sequence[int]) -> Json:
    """Return the patch that removes consecutive trees of one file."""
    files = [asdict(file) for file in state.files]
    files[index]["without"] = [*files[index]["without"], *places]
    gone = range(numbers[0], numbers[-1] + 1)
    patch = state.renumbered(lambda n: None if n in gone else n - len(gone) * (n > gone[-1]))
    return {**patch, "files": [file for file in files if len(file["without"]) < file["count"]]}


def topology_list(groups: Sequence[tuple[int, ...]], trees: Sequence[Tree], drawn: list[int]) -> list[Any]:
    total = sum(map(len, groups))
    lines: list[Any] = [
        html.Small(
            f"{counted(len(groups), 'topology', 'topologies')} in {counted(total, 'tree')}, commonest first"
        )
    ]
    for group in groups[:_MOST_LISTED]:
        number = next((number for number in group if number in drawn), group[0])
        name, verb = trees[number - 1].name, "Hide" if number in drawn else "Draw"
        if name.isdigit():  # "7 × 36" would read as a product
            name = f"tree {name}"
        text = [html.B(f"{len(group):,} × "), html.Span(name), html.Small(verb)]
        lines.append(toggle(number, drawn, text, f"{verb} {name}", f"topology {'on' * (number in drawn)}"))
    return lines


def notes(state: State, said: Sequence[str], misses: Sequence[NearMiss]) -> list[Any]:
    def accept(text: str, chosen: Sequence[NearMiss]) -> html.Button:
        pairs = [*state.listed("rename"), *((miss.name, miss.suggestion) for miss in chosen)]
        return button(text, edits(options={"rename": pairs}), "small")

    parts: list[Any] = []
    if misses:
        parts += [html.H3(["The same taxon?", accept(f"Accept all {len(misses):,}", misses)])]
        parts += [
            message(f"{miss.name} → {miss.suggestion} ({miss.reason})", "miss", accept("Accept", [miss]))
            for miss in misses[:_MOST_LISTED]
        ]
    if said:
        parts += [
            html.H3("Notes"),
            html.Ul(
                [html.Li([cause(note), *remedies(note, "link")]) for note in said[:100]], className="notes"
            ),
        ]
    return parts


def changes(state: State) -> list[Any]:
    """List what was set by a click or a file, each with a way to take it back."""
    words = {
        "drop": f"Dropped: {listed(state.listed('drop'), 3)}",
        "rotate": counted(len(state.listed("rotate")), "rotated fork"),
        "rename": counted(len(state.listed("rename")), "accepted name"),
    }
    lines = [(text, edits(options={name: None})) for name, text in words.items() if state.listed(name)]
    for kind, table in state.tables.items():
        lines.append(
            (str(table.get("name") or f"The saved {kind.replace('_', ' ')}"), edits(tables={kind: None}))
        )
    return [
        message(text, "note", button(icon("close"), undo, "bare", f"Take back: {text}"))
        for text, undo in lines
    ]
