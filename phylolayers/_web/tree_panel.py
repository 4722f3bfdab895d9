"""The list of trees, their topologies, and the changes made by hand. It stays small, however many."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dash import dcc, html

from .._messages.words import counted, counted_taxa, listed
from .._render.palette import pens
from .._study import Study, TreeRoles
from .._system.limits import TREES_DRAWN
from .._trees.tree import Tree
from .controls import button, icon, message
from .state import Json, State, edits, picks

_MOST_FILES = 6  # of many trees each
_MOST_FOUND = 8
_MOST_TOPOLOGIES = 8
_NOT_DRAWN = "#c9cfd8"


def drawn_numbers(state: State, study: Study | None) -> list[int]:
    """Return the trees that the eyes in the list switch on and off."""
    return list(_roles(study).picked or state.listed("trees") or range(1, state.tree_count + 1)[:TREES_DRAWN])


def _roles(study: Study | None) -> TreeRoles:
    return study.roles if study else TreeRoles(None, {})


def tree_list(state: State, trees: Sequence[Tree], study: Study | None) -> list[Any]:
    """List the files of several trees, then every tree; among many, only those in the picture."""
    parts: list[Any] = []
    if not state.example and state.files:
        everything = button("Remove all", edits(reset=True, files=[]), "small")
        parts.append(html.H3([counted(state.tree_count, "tree"), everything]))
    first, lines = 1, []
    for file in state.files:
        count = file.count - len(file.without)
        if count > 1 or not trees:
            remove = button(icon("close"), _removing(first, count), "bare", f"Remove {file.name}")
            lines.append(
                html.Div([html.Span(f"{file.name} · {counted(count, 'tree')}"), remove], className="file")
            )
        first += count
    parts += lines[:_MOST_FILES]
    if len(lines) > _MOST_FILES:
        parts.append(
            html.Details([html.Summary(f"{len(lines) - _MOST_FILES:,} more"), *lines[_MOST_FILES:100]])
        )
    pictured = _roles(study).pictured
    numbers = range(1, len(trees) + 1) if len(trees) <= TREES_DRAWN else ()
    for number in sorted({*numbers, *(pictured or (drawn_numbers(state, None) if trees else ()))}):
        tree = trees[number - 1] if 0 < number <= len(trees) else pictured.get(number)
        if tree:
            parts.append(_tree_card(state, number, tree, study))
    return parts


def _tree_card(state: State, number: int, tree: Tree, study: Study | None) -> html.Div:
    drawn, roles = drawn_numbers(state, study), _roles(study)
    all_count = study and not roles.picked
    shown = number in drawn or number == roles.reference
    colour = pens(drawn, study.style)[number][0] if study and number in roles.picked else _NOT_DRAWN
    name = dict(state.listed("tree_names")).get(number, tree.name)
    removal = _removing(number, 1)
    if number > state.tree_count:  # the consensus
        removal = edits(options={"consensus": None, "trees": drawn[:-1] if state.listed("trees") else None})
    can_hide = not all_count or (state.tree_count <= TREES_DRAWN and number != roles.reference)
    eye = _toggle(number, drawn, icon("eye" if shown else "eye-off"), f"{'Hide' if shown else 'Show'} {name}")
    marker: Json = {"data-tree": number}
    return html.Div(
        [
            button(
                "",
                {"data-colour": colour},
                "dot",
                f"Change the colour of {name}",
                style={"background": colour},
                disabled=number not in roles.picked,
            ),
            dcc.Input(
                name,
                id={"rename": number},
                type="text",
                debounce=True,
                placeholder=tree.name,
                autoComplete="off",
            ),
            eye if can_hide else html.Span(),
            button(icon("close"), removal, "bare", f"Remove {name}")
            if not all_count or number <= state.tree_count
            else None,
            html.Div(_facts(state, number, tree, study), className="facts"),
        ],
        className="tree" if shown else "tree off",
        key=str(number),
        **marker,
    )


def _facts(state: State, number: int, tree: Tree, study: Study | None) -> list[Any]:
    facts: list[Any] = [
        f"Tree {number} · {counted_taxa(len(tree.taxa))} · {'rooted' if tree.rooted else 'unrooted'}"
    ]
    if tree.file and Path(tree.file).stem != tree.name:
        facts.append(html.Div(Path(tree.file).name))
    lacks = dict(zip(study.comparison.numbers, study.comparison.missing, strict=True)) if study else {}
    if missing := lacks.get(number):
        facts.append(
            html.Details([html.Summary(f"Lacks {counted_taxa(len(missing))}"), listed(missing, 200)])
        )
    if tree.readings:
        chosen, keys = dict(state.listed("support_from")), [*tree.readings, "none"]
        reading = chosen.get(number, chosen[0] if chosen.get(0) in keys else tree.reading)
        choices = [
            button(
                key,
                edits(options={"support_from": [*(chosen | {number: key}).items()]}),
                "chip on" if key == reading else "chip",
            )
            for key in keys
        ]
        facts.append(html.Div(["Support from ", *choices]))
    roles = _roles(study)
    if number == roles.reference:
        facts.append(html.Div(html.B("The reference")))
    elif roles.reference and (number in roles.picked or not roles.picked):
        facts.append(html.Div(_as_reference(number, tree.name, "Make it the reference")))
    return facts


def _as_reference(number: int, name: str, text: str) -> html.Button:
    patch = edits(options={"reference": number, "branch": None}, back=0)
    return button(text, patch, "link", f"Make {name} the reference")


def found_trees(state: State, trees: Sequence[Tree], study: Study | None, text: str) -> list[Any]:
    """List the trees whose number, name or file holds the text."""
    wanted, drawn = text.strip().casefold(), drawn_numbers(state, study)
    numbers = [
        number
        for number, tree in enumerate(trees, 1)
        if wanted == str(number) or wanted in tree.name.casefold() or wanted in tree.file.casefold()
    ]
    numbers.sort(key=lambda number: wanted != str(number))
    lines: list[Any] = []
    reference = None if _roles(study).picked else _roles(study).reference  # where all count, it can be any
    for number in numbers[:_MOST_FOUND]:
        name = trees[number - 1].name
        if reference:
            action = None if number == reference else _as_reference(number, name, "Use as reference")
        else:
            verb = "Hide" if number in drawn else "Draw"
            action = _toggle(number, drawn, verb, f"{verb} {name}", "link")
        remove = button(icon("close"), _removing(number, 1), "bare", f"Remove {name}")
        title = html.Span([html.Small(f"{number} "), name], title=trees[number - 1].file)
        lines.append(html.Div([title, action, remove], className="found-tree"))
    if len(numbers) > _MOST_FOUND:
        lines.append(html.Small(f"and {len(numbers) - _MOST_FOUND:,} more"))
    if reference not in (None, len(trees) + 1):
        lines.append(
            html.Div(_as_reference(len(trees) + 1, "the consensus", "Use the consensus as reference"))
        )
    return lines or [html.Small("No tree has such a name.")]


def _toggle(number: int, drawn: list[int], text: Any, label: str, look: str = "bare") -> html.Button:
    after = sorted(set(drawn) ^ {number})
    return button(
        text, edits(options={"trees": after}), look, label, disabled=not 0 < len(after) <= TREES_DRAWN
    )


def _removing(first: int, count: int) -> Json:
    return picks(kind="remove", first=first, count=count)


def without(state: State, gone: range) -> Json:
    """Return the patch that removes consecutive trees."""
    files, number = [], 0
    for file in state.files:
        kept = sorted(set(range(file.count)) - set(file.without))
        going = [at for own, at in enumerate(kept, number + 1) if own in gone]
        number += len(kept)
        if len(going) < len(kept):
            files.append({**asdict(file), "without": [*file.without, *going]})
    patch = state.renumbered(lambda n: None if n in gone else n - len(gone) if n > gone[-1] else n)
    return {**patch, "files": files}


def topology_list(groups: Sequence[tuple[int, ...]], trees: Sequence[Tree], drawn: list[int]) -> list[Any]:
    total = sum(map(len, groups))
    lines: list[Any] = [
        html.Small(
            f"{counted(len(groups), 'topology', 'topologies')} in {counted(total, 'tree')}, commonest first"
        )
    ]
    for group in groups[:_MOST_TOPOLOGIES]:
        number = next((number for number in group if number in drawn), group[0])
        name, verb = trees[number - 1].name, "Hide" if number in drawn else "Draw"
        if name.isdigit():  # "7 × 36" would read as a product
            name = f"tree {name}"
        text = [html.B(f"{len(group):,} × "), html.Span(name), html.Small(verb)]
        lines.append(
            _toggle(number, drawn, text, f"{verb} {name}", "topology on" if number in drawn else "topology")
        )
    return lines


def changes(state: State) -> list[Any]:
    """List what was set by a click or a file, each with a way to take it back."""
    words = {
        "drop": f"Dropped: {listed(state.listed('drop'), 3)}",
        "keep": f"Never set aside: {listed(state.listed('keep'), 3)}",
        "rotate": counted(len(state.listed("rotate")), "rotated fork"),
        "rename": counted(len(state.listed("rename")), "accepted name"),
        "clades": f"Named clades: {listed((own[0] for own in state.listed('clades')), 3)}",
        "row_names": counted(len(state.listed("row_names")), "renamed row"),
        "name_rule": f"Names matched by the rule {state.options.get('name_rule')}",
    }
    lines = [(text, edits(options={name: None})) for name, text in words.items() if state.options.get(name)]
    for kind, table in state.tables.items():
        undo = edits(tables={kind: None}, options={"group_by": None} if kind == "table" else {})
        lines.append((str(table.get("name") or f"The saved {kind.replace('_', ' ')}"), undo))
    return [
        message(text, "note", button(icon("close"), undo, "bare", f"Take back: {text}"))
        for text, undo in lines
    ]
