"""A reference with the supports of every analysis, the rivals of one branch, and a grid of named clades."""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from ..._findings.conflicts import Conflict
from ..._findings.distances import Distance, distance
from ..._findings.supports import Judged
from ..._findings.supports.rivals import RivalSplit, rivals_of
from ..._messages.findings import Ask, Asked, Button, Change, Findings
from ..._messages.words import counted, counted_taxa, listed
from ..._options import Options, Style
from ..._options.kinds import HIDDEN
from ..._prepare.loaded import Loaded
from ..._render.scene import Scene
from ..._report.rivals import displayed
from ..._report.supports import files, lists, words
from ..._stored.trees import Json
from ..._study import Solving, Study, View
from ..._system.limits import TREES_DRAWN
from ..._trees.comparison import Comparison
from ..._trees.marked import Marked
from ..._trees.tree import Tree
from ..one_tree.layout import OneTree
from ..one_tree.panel import Contender
from ..one_tree.views import MarkedTreeView, RivalsOverlay
from ..overlay import OverlayView
from ..overlay.layout import Overlay
from .grid import grid_caption, grid_scene
from .of_analyses import CITATION, OfAnalyses
from .scene import supports_caption, supports_scene

_FEW_TAXA = 10  # whose equal lengths may be meant


def _has_lengths(tree: Tree) -> bool:
    """Some programs give every branch the length 1, which a root's two branches then share or double."""
    lengths = {own for own, parent in zip(tree.length, tree.parent, strict=True) if parent > 0 and own}
    return bool(lengths) and (lengths != {1} or len(tree.taxa) < _FEW_TAXA)


def _by_lengths(comparison: Comparison, options: Options) -> Options:
    """This view draws lengths unless it is told not to."""
    if isinstance(options.layers, int):
        return options
    measured = _has_lengths(comparison.trees[0]) and not options.cladogram
    return replace(options, layers="lengths" if measured else "clades")


class SupportsView(OfAnalyses[OneTree], MarkedTreeView[Judged]):
    title = "Supports"
    credit = ", which maps supports between trees by the rules of Stöver and Müller (2010)"
    citation = CITATION
    precedence = 5

    def suits(self, loaded: Loaded) -> bool:
        return loaded.tip_for_tip and not (loaded.loci and (loaded.by_species or loaded.count > TREES_DRAWN))

    def opens(self, loaded: Loaded) -> dict[str, Any] | None:
        return {} if (loaded.many or loaded.has_sample) and not (loaded.loci or loaded.picked) else None

    def for_options(self, options: Options) -> View[Any]:
        return _RIVALS if options.branch else _GRID if options.clades and options.grid else self

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        return super().in_rows(whole, _by_lengths(whole, options), style)

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> OneTree:
        return super().solve(comparison, planned, _by_lengths(comparison, options), solving)

    def scene(self, study: Study, layout: OneTree) -> Scene:
        return supports_scene(study.comparison, layout, study.options, study.style)

    def counts(self, study: Study) -> dict[str, str]:
        found = self.found(study)
        return {
            "trees": words.analyses(len(found.analyses)),
            "taxa": counted_taxa(len(found.reference.taxa)),
            "branches": counted(len(found.branches), "inner branch", "inner branches"),
        }

    def verdict(self, study: Study) -> str:
        return "all judged"

    def headline(self, study: Study) -> str:
        return words.headline(self.found(study), study.style)

    def description(self, study: Study) -> list[str]:
        return supports_caption(cast(OneTree, study.layout), study.style)

    def minimum(self, study: Study) -> str:
        return "Each analysis is judged on the taxa that it shares with the reference. Roots play no part."

    def modes(self, study: Study) -> list[Button]:
        options = study.options
        grid, measured = bool(options.clades and options.grid), _has_lengths(self.found(study).reference)
        modes = [("Lengths", {"cladogram": False})] * measured + [("Cladogram", {"cladogram": True})]
        chosen = "Lengths" if measured and not options.cladogram else "Cladogram"
        buttons = [
            Button(text, Change(own | {"grid": False}), text == chosen and not grid) for text, own in modes
        ]
        return [
            *buttons,
            Button("Named clades", Change({"grid": True}) if options.clades else Ask("clades"), grid),
        ]

    def file(self, study: Study, kind: str) -> bytes | None:
        """Return the table of branches, or the whole reference with its labels."""
        found = self.found(study)
        if kind == "csv":
            return files.splits_csv(found, found.branches, study.style)
        writer = {"nwk": files.labelled_newick, "nex": files.labelled_nexus}.get(kind)
        return writer(found, study.style) if writer else None

    def conflicts(self, study: Study) -> list[Conflict]:
        """Return the reference's clades that an analysis contradicts, each analysis by its first tree."""
        found, conflicts = self.found(study), []
        for branch in (own for own in found.branches if own.disputed):
            clade, pairs = found.side(branch), list(zip(found.analyses, branch.opinions, strict=True))
            having = [
                (own.numbers[0], said.support and said.support * own.top) for own, said in pairs if said.has
            ]
            against = [
                (own.numbers[0], said.opposition * own.top or None) for own, said in pairs if said.contradicts
            ]
            at_stake = sorted(set(clade).symmetric_difference(rivals_of(found, branch)[0].taxa))
            conflicts.append(Conflict(clade, tuple(having), tuple(against), tuple(at_stake)))
        return conflicts

    def distances(self, study: Study) -> list[Distance]:
        """Return the distance from the reference to each other analysis; to a sample's consensus."""
        found = self.found(study)
        others = (own for own in found.analyses if own.numbers != (found.number,))
        return [distance((found.number, own.numbers[0]), found.reference, own.tree) for own in others]


class CladeGridView(SupportsView):
    """Its layout has no tree, and a row for each named clade."""

    controls = replace(SupportsView.controls, findings="Clades", own=("strong_support", "clades"), rows=False)
    credit = ", which grades named clades as DiscoVista does (Sayyari et al. 2018)"
    citation = (
        "Sayyari E, Whitfield JB, Mirarab S (2018). DiscoVista: Interpretable visualizations of gene tree "
        "discordance. Molecular Phylogenetics and Evolution 122: 110–115."
    )

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        return whole

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> OneTree:
        return self._layout(cast(Marked[Judged], comparison).found)

    def _layout(self, found: Judged) -> OneTree:
        return OneTree.without_tree(found, tuple(own.name for own in words.shown_clades(found)))

    def check(self, comparison: Comparison, layout: OneTree, options: Options) -> None:
        self.check_found(layout.found)

    def scene(self, study: Study, layout: OneTree) -> Scene:
        return grid_scene(layout.found, study.options, study.style)

    def counts(self, study: Study) -> dict[str, str]:
        return {
            "trees": super().counts(study)["trees"],
            "clades": counted(len(study.layout.rows), "named clade"),
        }

    def headline(self, study: Study) -> str:
        return words.grid_headline(self.found(study))

    def description(self, study: Study) -> list[str]:
        return grid_caption(self.found(study), study.style)

    def minimum(self, study: Study) -> str:
        return "A clade is judged on all taxa of an analysis, as one side of a split. Roots play no part."

    def listed(self, study: Study, asked: Asked) -> Findings:
        found, chosen = lists.clade_list(self.found(study), study.style, asked), study.options.clade_column
        columns = dict.fromkeys(own[2] for own in study.options.clades if own[2] not in ("", HIDDEN))
        buttons = [
            Button(own or "All columns", Change({"clade_column": own}), own == chosen)
            for own in ("", *columns)
        ]
        return replace(found, filters=buttons) if len(columns) > 1 else found

    def file(self, study: Study, kind: str) -> bytes | None:
        found = self.found(study)
        return (
            files.splits_csv(found, found.clades, study.style) if kind == "csv" else super().file(study, kind)
        )

    def saved(self, layout: OneTree) -> Json:
        plain = {"view": self.key, "crossings": 0, "lower_bound": 0, "optimal": True, "rows": layout.rows}
        return plain | {self.key: self.found_json(layout.found)}

    def reopened(self, saved: Json) -> OneTree:
        return self._layout(self.found_from(saved[self.key]))


class SupportRivalsView(OfAnalyses[Overlay], RivalsOverlay[Judged]):
    citation = f"{OverlayView.citation}\n\n{CITATION}"

    def _rivals(self, found: Judged, number: int) -> list[RivalSplit]:
        return rivals_of(found, found.branches[number - 1])[: lists.MOST_OVERLAID]

    def contenders(self, found: Judged, number: int) -> list[Contender]:
        def among(taxa: set[str]) -> np.ndarray:
            return np.array([taxon in taxa for taxon in found.reference.taxa])

        def contender(rival: RivalSplit) -> Contender:
            def has(other: int) -> bool:
                return all(found.branches[other - 1].opinions[at].has for at in rival.columns)

            present = set.intersection(*(set(found.analyses[at].tree.taxa) for at in rival.columns))
            name = words.rival_name(found, found.branches[number - 1], rival)
            return Contender(name, among(set(rival.taxa)), among(present), has)

        return list(map(contender, self._rivals(found, number)))

    def scene(self, study: Study, layout: Overlay) -> Scene:
        return super().scene(replace(study, style=replace(study.style, colours=())), layout)

    def behind(self, found: Judged, number: int) -> list[str]:
        return words.behind_each(found, found.branches[number - 1], self._rivals(found, number))

    def headline(self, study: Study) -> str:
        found, number = self.found(study), study.options.branch or 1
        branch, names = found.branches[number - 1], self.names(study)
        return words.rivals_headline(found, branch, self._rivals(found, number)[0], names)

    def description(self, study: Study) -> list[str]:
        found, number = self.found(study), study.options.branch or 1
        branch, names = found.branches[number - 1], [own.name for own in found.analyses]
        rivals = [
            f"{displayed(words.rival_name(found, branch, own), self.names(study))} "
            f"({listed(names[at] for at in own.columns)})"
            for own in self._rivals(found, number)
        ]
        return [
            f"The branch {self.opened(study)} of “{found.reference.name}”, overlaid with the best supported "
            f"clades that contradict it: {listed(rivals)}.",
            "A rival's tree has that clade and those of the reference that its analyses share, and no other.",
            *(["A folded group need not be a clade."] if study.comparison.folds else []),
        ]


_GRID, _RIVALS = CladeGridView(), SupportRivalsView()
