"""What a click in the picture does, and the search for taxa."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from .._clades.clades import naming_taxa, shared_clade
from .._layout.wishes import row_finder
from .._prepare.names import plain
from .._render.strips import annotations
from .._study import Study
from .._tree import Tree
from .._words import counted_taxa, listed
from .controls import button
from .state import Json, State, edits, picks

_MOST_FOUND = 12


class Place:
    """A node of a drawn tree, found from the labels at the two ends of its clade."""

    def __init__(self, study: Study, number: int | None, ends: Sequence[str]) -> None:
        trees = dict(zip(study.layout.numbers, study.layout.trees, strict=True))
        self.study = study
        self.number = number or next((n for n, tree in trees.items() if ends[0] in tree.leaf_of), 0)
        self.tree: Tree = trees[self.number]
        first, last = sorted(self.tree.leaf_of[end] for end in ends)
        self.node = int(np.flatnonzero(self.tree.end[: first + 1] > last)[-1])
        self.labels = self.tree.clade(self.node)
        folds = study.comparison.folds
        self.taxa = [
            taxon for label in self.labels for taxon in (folds[label].taxa if label in folds else [label])
        ]

    def taxon(self, label: str) -> str:
        fold = self.study.comparison.folds.get(label)
        return fold.taxa[0] if fold else label


def clicked(state: State, place: Place, kind: str) -> tuple[Json, list[Any]]:
    """Return a patch for a click that acts at once, or else the menu for that place."""
    study, taxa = place.study, place.taxa
    trees = study.comparison.trees
    shared = None if study.comparison.links else shared_clade(trees, taxa)
    exact = shared is not None and len(shared) == len(taxa)
    is_fold = len(place.labels) == 1 and len(taxa) > 1
    items = []
    if is_fold:
        if kind == "fold":
            return _folding(state, study, taxa, opens=True), []
        items.append(button("Open", edits(**_folding(state, study, taxa, opens=True))))
    if len(place.labels) == 1:
        light = {"follow": taxa[:1], "light_rows": None, "light_clade": None}
        items.append(button("Follow to every root", edits(style=light)))
    if shared and 1 < len(shared) < max(len(tree.taxa) for tree in trees):
        which = "this clade" if exact else f"the shared clade around it ({counted_taxa(len(shared))})"
        if not is_fold:
            if kind == "fork" and exact:
                return _folding(state, study, shared, opens=False), []
            items.append(button(f"Fold {which}", edits(**_folding(state, study, shared, opens=False))))
        items.append(button(f"Focus on {which}", edits(options={"focus": naming_taxa(trees, shared)})))
    if len(place.labels) > 1:
        turn = [place.number, place.taxon(place.labels[0]), place.taxon(place.labels[-1])]
        items.append(button("Rotate this fork", edits(options={"rotate": [*state.listed("rotate"), turn]})))
    if place.node:
        if not study.options.focus:
            items.append(button("Root here", edits(options={"outgroup": taxa})))
        drop = edits(options={"drop": [*state.listed("drop"), *taxa]})
        items.append(button(f"Drop {'this taxon' if len(taxa) == 1 else counted_taxa(len(taxa))}", drop))
        above = place.tree.clade(place.tree.parent[place.node])
        items.append(
            button("The clade above…", picks(kind="branch", tree=place.number, ends=[above[0], above[-1]]))
        )
    title = html.Div(
        [html.B(listed(place.labels, 2)), html.Small(f"in {place.tree.name}")], className="menu-title"
    )
    return {"menu": True}, [title, *items]


def _folding(state: State, study: Study, clade: Sequence[str], opens: bool) -> Json:
    trees, taxa = study.comparison.trees, set(clade)

    def others(name: str) -> list[Any]:
        return [
            n
            for n in state.listed(name)
            if not (taxa.issuperset(n) and set(shared_clade(trees, n) or ()) == taxa)
        ]

    names = [naming_taxa(trees, clade)]
    return {
        "options": {
            "fold_clades": others("fold_clades") + names * (not opens),
            "open_clades": others("open_clades") + names * (opens and study.options.fold),
        }
    }


def found(study: Study, text: str) -> list[Any]:
    """List the taxa whose names, or display names, hold the text."""
    wanted = plain(text).casefold()
    if not wanted:
        return []
    label_of = row_finder(study.comparison)
    shown_as = annotations(study.comparison, study.style).names
    spelled = {
        taxon: plain(f"{taxon} {shown_as.get(taxon, '')}").casefold()
        for taxon in label_of
        if taxon not in study.comparison.folds
    }
    taxa = sorted(
        (t for t, name in spelled.items() if wanted in name),
        key=lambda t: (not spelled[t].startswith(wanted), t),
    )
    lines: list[Any] = []
    for taxon in taxa[:_MOST_FOUND]:
        label = label_of[taxon]
        light = edits(style={"follow": [taxon], "light_rows": None, "light_clade": None}, zoom=[label])
        inside = [html.Small(f" in {label}")] * (label != taxon)
        more = button("…", picks(kind="name", ends=[label, label]), "more", f"More for {taxon}")
        lines.append(
            html.Div([button([shown_as.get(taxon, taxon), *inside], light), more], className="result")
        )
    if len(taxa) > _MOST_FOUND:
        lines.append(html.Small(f"and {len(taxa) - _MOST_FOUND:,} more"))
    return lines or [html.Small("No drawn tree has such a taxon.")]
