"""The tanglegram: trees side by side, with links between the taxa of neighbours."""

from dataclasses import replace

import numpy as np

from ..._findings.likeness import likeness
from ..._messages.findings import Button, Change
from ..._messages.words import counted
from ..._options import Options, Style
from ..._render.scene import Scene
from ..._report import words
from ..._stored.layout import common_from, common_json
from ..._stored.trees import Json, tree_from, tree_json
from ..._study import Solving, Study
from ..._trees.comparison import Comparison
from ..drawn_trees import DrawnTreesView
from .check import check_linked_rows, check_links
from .layout import Tanglegram, tanglegram
from .scene import tanglegram_scene


class TanglegramView(DrawnTreesView[Tanglegram]):
    title = "Tanglegram"
    controls = replace(DrawnTreesView.controls, leaves=("matrix",))
    takes_links = True
    has_extra_rows = False
    shows_moves = True
    optimal_means = "no rotation of the forks has fewer link crossings"

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        comparison = super().in_rows(whole, options, style)
        if whole.links:
            check_linked_rows(comparison, whole)
        return comparison

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> Tanglegram:
        return tanglegram(comparison, options, solving.budget)

    def check(self, comparison: Comparison, layout: Tanglegram, options: Options) -> None:
        super().check(comparison, layout, options)
        check_links(comparison, layout)

    def scene(self, study: Study, layout: Tanglegram) -> Scene:
        return tanglegram_scene(study, layout)

    def counts(self, study: Study) -> dict[str, str]:
        return words.tree_counts(study) | {"crossings": counted(study.layout.crossings, "link crossing")}

    def verdict(self, study: Study) -> str:
        return "optimal" if study.layout.optimal else "fewest found"

    def description(self, study: Study) -> list[str]:
        joined = "associated taxa" if study.comparison.links else "the same taxon in neighbouring trees"
        trees = f"{words.tree_names(study)} ({words.tree_counts(study)['taxa']})"
        return [
            f"Tanglegram of {trees}, from left to right. Links join {joined}.",
            *self.signs_in_words(study),
        ]

    def minimum(self, study: Study) -> str:
        layout = study.layout
        proof = (
            "no rotation of the forks has fewer" if layout.optimal else "the fewest found, not proven minimal"
        )
        return f"The drawing has {counted(layout.crossings, 'link crossing')}: {proof}."

    def modes(self, study: Study) -> list[Button]:
        comparison, names, of_trees = study.comparison, study.style.names, study.options.matrix == "none"
        if comparison.links or (len(comparison.trees) < 3 and names and of_trees):
            return []
        matrix = Button("Matrix", Change({"matrix": likeness(comparison).measure}), not of_trees)
        named = Change({"matrix": None, "names": True, "root_order": study.layout.numbers or None})
        return [
            Button("Chain", Change({"matrix": None, "names": False}), of_trees and not names),
            Button("With names", named, of_trees and names),
            *[matrix] * (len(comparison.trees) > 2),
        ]

    def saved(self, layout: Tanglegram) -> Json:
        return {
            "view": "tanglegram",
            "link_crossings": layout.crossings,
            **common_json(layout),
            "orders": [tree.taxa for tree in layout.trees],
            "links": layout.links,
            "numbers": layout.numbers,
            "drawn": [tree_json(tree) for tree in layout.trees],
            "depths": [depth.tolist() for depth in layout.depths],
        }

    def reopened(self, saved: Json) -> Tanglegram:
        trees = tuple(map(tree_from, saved["drawn"]))
        return Tanglegram(
            numbers=tuple(saved["numbers"]),
            trees=trees,
            rows=trees[0].taxa if trees else (),
            links=tuple(tuple(map(tuple, links)) for links in saved["links"]),
            depths=tuple(map(np.array, saved["depths"])),
            crossings=saved["link_crossings"],
            **common_from(saved),
        )
