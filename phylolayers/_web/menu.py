"""What a click in the picture does."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash import html

from .._clades.clades import naming_taxa, shared_clade
from .._messages.words import counted_taxa, listed
from .._solvers.budget import Budget
from .._study import Solving, Study
from .._trees.tree import Tree
from .controls import button
from .state import Json, State, edits, entering, picks

_MOST_TRIED = 100  # rows, so that a menu opens at once
_LEAST_JUDGED = 4  # taxa; fewer have no inner branch


class Clicked:
    """A node of a drawn tree, found from the labels at the two ends of its clade."""

    def __init__(self, study: Study, number: int | None, ends: Sequence[str]) -> None:
        trees = dict(zip(study.layout.numbers, study.layout.trees, strict=True))
        self.study = study
        self.number = number or next((n for n, tree in trees.items() if ends[0] in tree.leaf_of), 0)
        self.tree: Tree = trees[self.number]
        self.node = self.tree.meeting([self.tree.leaf_of[end] for end in ends])
        self.labels = self.tree.clade(self.node)
        self.taxa = self.named(self.labels)

    def named(self, labels: Sequence[str]) -> list[str]:
        folds = self.study.comparison.folds
        return [taxon for label in labels for taxon in (folds[label].taxa if label in folds else [label])]

    def taxon(self, label: str) -> str:
        fold = self.study.comparison.folds.get(label)
        return fold.taxa[0] if fold else label

    @property
    def fork(self) -> list[Any]:
        """As options name one: by its tree, and two taxa that meet there."""
        return [self.number, self.taxon(self.labels[0]), self.taxon(self.labels[-1])]


def clicked(state: State, place: Clicked, kind: str) -> tuple[Json, list[Any]]:
    """Return a patch for a click that acts at once, or else the menu for that place."""
    study, taxa = place.study, place.taxa
    is_row = len(place.labels) == 1
    items: list[Any] = []
    if is_row and (fold := study.comparison.folds.get(label := place.labels[0])):
        by_hand = any(set(taxa).issuperset(names) for names in state.listed("fold_clades"))
        opening = _folding(state, study, taxa, opens=True)
        going = entering(label, only=taxa, branch=None)
        if kind == "fold":
            return opening if by_hand else going, []
        naming = {
            "data-rename": json.dumps(
                {"name": fold.name or label, "list": "row_names", "entry": [taxa[0], None]}
            )
        }
        items += [
            button("Go into this group", edits(**going)),
            *([] if study.is_part else [button("Open it here", edits(**opening))]),
            button("Rename…", naming),
        ]
    if is_row:
        light = {"follow": taxa[:1], "light_rows": None, "light_clade": None}
        items.append(button("Follow to every root", edits(style=light)))
    if not study.options.branch:  # rivals are no trees of the user's, so they cannot be changed
        shared = _shared(place)
        if kind == "fork" and not (isinstance(shared, str) or study.is_part) and len(shared) == len(taxa):
            return _folding(state, study, shared, opens=False), []
        items += [*_clade_items(state, place, shared), *_branch_items(state, place)]
    if "clades" in study.view.controls.own and len(taxa) > 1 and place.node:
        asks = {
            "name": "",
            "list": "clades",
            "entry": [None, taxa],
            "options": {"grid": None, "branch": None},
        }
        items.append(button("Look for it in every analysis…", {"data-rename": json.dumps(asks)}))
    if "colour_clades" in study.view.controls.own and len(place.labels) > 1:
        colouring = edits(more={"colour_clades": [place.fork]}, style={"colour_by": None})
        items.insert(0, button("Colour this clade", colouring))
    title = html.Div(
        [html.B(listed(place.labels, 2)), html.Small(f"in {place.tree.name}")], className="menu-title"
    )
    return {"menu": True}, [title, *items]


def _shared(place: Clicked) -> tuple[str, ...] | str:
    """Return the smallest clade around a place that all trees have, or else why there is none to use."""
    comparison = place.study.comparison
    if comparison.links:
        return "linked trees share no clades"
    shared = shared_clade(comparison.trees, place.taxa)
    if shared is None:
        return "not every tree has these taxa"
    if len(shared) == 1:
        return "this is a single taxon"
    if len(shared) >= max(len(tree.taxa) for tree in comparison.trees):
        return "the only clade around it that all trees share is the whole tree"
    return shared


def _clade_items(state: State, place: Clicked, shared: tuple[str, ...] | str) -> list[Any]:
    if isinstance(shared, str):
        return [html.Small(f"No Fold or Focus here: {shared}.")]
    exact = len(shared) == len(place.taxa)
    which = "this clade" if exact else f"the shared clade around it ({counted_taxa(len(shared))})"
    label = listed(shared, 1)
    focus = entering(label, focus=naming_taxa(place.study.comparison.trees, shared), only=None)
    enough = place.study.roles.picked or len(shared) >= _LEAST_JUDGED
    items = [button(f"Focus on {which}", edits(**focus))] if enough else []
    if (len(place.labels) > 1 or not exact) and not place.study.is_part:
        items.insert(0, button(f"Fold {which}", edits(**_folding(state, place.study, shared, opens=False))))
    return items


def _branch_items(state: State, place: Clicked) -> list[Any]:
    options, taxa, items = place.study.options, place.taxa, []
    if len(place.labels) > 1 and _turns(place):
        items.append(button("Rotate this fork", edits(more={"rotate": [place.fork]})))
    if place.node:
        at_root = all(_is_beside_root(tree, place.labels) for tree in place.study.layout.trees)
        fixed = "outgroup" in place.study.view.controls.unused or at_root
        if not (options.focus or options.only or options.difference or fixed):
            items.append(button("Root here", edits(options={"outgroup": taxa})))
        which = "this taxon" if len(taxa) == 1 else counted_taxa(len(taxa))
        # Other taxa have other differences, so the one that is open is left.
        out: Json = {"back": max(len(state.trail) - 1, 0), "options": {"difference": None}}
        if len(place.named(place.tree.taxa)) - len(taxa) >= _LEAST_JUDGED:
            dropping = edits(more={"drop": taxa}, **out if options.difference else {})
            items.append(button(f"Drop {which}", dropping))
        above = place.tree.clade(place.tree.parent[place.node])
        items.append(
            button("The clade above…", picks(kind="branch", tree=place.number, ends=[above[0], above[-1]]))
        )
    return items


def _turns(place: Clicked) -> bool:
    """A fork stays as it is where the other trees cannot follow. Only a try tells."""
    study, budget = place.study, Budget.of(1)
    if len(study.layout.rows) > _MOST_TRIED:
        return True
    options = replace(study.options, rotate=[*study.options.rotate, tuple(place.fork)])
    planned = study.view.plan(study.comparison, options, budget)
    layout = study.view.solve(study.comparison, planned, options, Solving(budget, quick=True))
    return bool(layout.trees[layout.numbers.index(place.number)].taxa != place.tree.taxa)


def _is_beside_root(tree: Tree, labels: Sequence[str]) -> bool:
    sides = [set(tree.clade(child)) for child in tree.children[0]]
    return len(sides) == 2 and set(labels) in sides


def _folding(state: State, study: Study, clade: Sequence[str], opens: bool) -> Json:
    trees, taxa = study.comparison.trees, set(clade)

    def others(name: str) -> list[Any]:
        return [
            n
            for n in state.listed(name)
            if not (taxa.issuperset(n) and set(shared_clade(trees, n) or ()) == taxa)
        ]

    closed, opened = others("fold_clades"), others("open_clades")
    if not opens:
        closed.append(naming_taxa(trees, clade))
    elif study.options.fold or study.options.fit or study.options.group_by:
        opened.append(naming_taxa(trees, clade))
    return {"options": {"fold_clades": closed, "open_clades": opened}}
