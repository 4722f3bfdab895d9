"""A reference with a mark for the genes at each branch, and the rivals of one branch overlaid."""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from ..._findings.concordance import Branch, Concordance, Rival, Verdict
from ..._findings.conflicts import Conflict
from ..._findings.distances import Distance
from ..._folding.labels import Namer
from ..._messages.findings import Asked, Button, Change, Findings
from ..._messages.notes import InputError, Remedy
from ..._messages.words import counted, counted_taxa, listed
from ..._options import Options, Style
from ..._prepare.loaded import Loaded
from ..._render.scene import Scene
from ..._report.concordance import duplications, files, words
from ..._report.concordance.colours import rival_colours
from ..._report.rivals import displayed
from ..._study import Study, View
from ..._trees.comparison import Comparison
from ..._trees.marked import Marked
from ..one_tree.layout import OneTree
from ..one_tree.panel import Contender
from ..one_tree.views import MarkedTreeView, RivalsOverlay
from ..overlay import OverlayView
from ..overlay.layout import Overlay
from .duplications_scene import duplications_scene
from .of_genes import OfGenes
from .pairs import disputed_clades, gene_distances
from .scene import concordance_scene, has_cells, outweighed

_CITATION = (
    "Minh BQ, Hahn MW, Lanfear R (2020). New methods to calculate concordance factors for phylogenomic "
    "datasets. Molecular Biology and Evolution 37: 2727–2733."
)
_DISCO = (
    "Willson J, Roddur MS, Liu B, Zaharias P, Warnow T (2022). DISCO: species tree inference using multicopy "
    "gene family tree decomposition. Systematic Biology 71: 610–629."
)


class ConcordanceView(OfGenes[OneTree], MarkedTreeView[Concordance]):
    title = "Concordance"
    credit = ", which counts gene concordance as Minh et al. (2020) define it"
    citation = _CITATION
    precedence = 3

    def suits(self, loaded: Loaded) -> bool:
        return (loaded.count > 2 or loaded.by_species) and "links" not in loaded.tables

    def opens(self, loaded: Loaded) -> dict[str, Any] | None:
        return {} if (loaded.by_species or loaded.asks_of_loci) and not loaded.picked else None

    def for_options(self, options: Options) -> View[Any]:
        if options.duplications:
            return DuplicationsView()
        return RivalsView() if options.branch else self

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        """A species is one row, however many individuals it has."""
        marked = cast(Marked[Concordance], whole)
        if species := marked.found.species_of:  # a group in the overlay of rivals holds individuals
            options = replace(options, only=list(dict.fromkeys(species.get(n, n) for n in options.only)))
        rows = super().in_rows(replace(marked, found=marked.found.on_species), options, style)
        return replace(cast(Marked[Concordance], rows), found=marked.found)

    def check(self, comparison: Comparison, layout: OneTree, options: Options) -> None:
        self.check_found(layout.found)
        super().check(comparison, replace(layout, found=layout.found.on_species), options)

    def scene(self, study: Study, layout: OneTree) -> Scene:
        return concordance_scene(study.comparison, layout, study.options, study.style)

    def modes(self, study: Study) -> list[Button]:
        modes = {"Pies": False, "Duplications": True} if self.found(study).duplications else {}
        return [
            Button(
                text, Change({"duplications": on or None, "branch": None}), on == study.options.duplications
            )
            for text, on in modes.items()
        ]

    def counts(self, study: Study) -> dict[str, str]:
        found = self.found(study).on_species
        return {
            "trees": words.counted_trees(found),
            "taxa": counted_taxa(len(found.reference.taxa)),
            "branches": counted(len(found.branches), "inner branch", "inner branches"),
        }

    def verdict(self, study: Study) -> str:
        return "all counted"

    def headline(self, study: Study) -> str:
        return words.headline(self.found(study))

    def description(self, study: Study) -> list[str]:
        found, phrases = self.found(study), self.counts(study)
        sentences = [
            f"Concordance of {phrases['trees']} with {words.reference_name(found)}, on {phrases['taxa']}."
        ]
        kinds = f"{words.kinds_of(found)}."
        if study.options.quartets:
            sentences.append(
                "At each inner branch, a pie shows the shares of the quartets around it that have the branch "
                f"and its two alternatives; each {found.noun} weighs the same (Sayyari and Mirarab 2016)."
                + " Numbers are those shares in percent."
                * study.style.numbers
            )
        elif has_cells(found):
            order = listed(found.names, len(found.names))
            sentences.append(
                f"At each inner branch, cells stand for {order}, from the left. They show which {kinds}"
            )
        else:
            sentences.append(f"At each inner branch, a pie shows the {found.noun}s that {kinds}")
            if study.style.numbers:
                sentences.append(
                    f"Numbers are the {found.noun}s that have the branch and those that contradict it."
                )
        if found.species:
            sentences.append(
                f"Each species is one row. A {found.noun} has a branch if all its individuals are on their "
                f"species' side. After a name stands the share of {found.noun}s in which its individuals are "
                "a clade."
            )
        if study.options.quartets:
            if any(map(outweighed, found.on_species.branches)):
                sentences.append("A ring marks a branch with fewer quartets than one of its alternatives.")
            return sentences
        if any(branch.beaten for branch in found.on_species.branches):
            sign = "frame" if has_cells(found) else "ring"
            sentences.append(f"A {sign} marks a branch that fewer {found.noun}s have than one of its rivals.")
        if any(map(found.is_unequal, found.branches)):
            sentences.append(words.unequal_method(found))
        return sentences

    def minimum(self, study: Study) -> str:
        return f"Each {self.found(study).noun} is judged on its own taxa, and its root plays no part."

    def conflicts(self, study: Study) -> list[Conflict]:
        return disputed_clades(self.found(study))

    def distances(self, study: Study) -> list[Distance]:
        return gene_distances(study, self.found(study))

    def file(self, study: Study, kind: str) -> bytes | None:
        found = self.found(study)
        if kind == "csv":
            return files.branches_csv(found, study.inputs)
        return files.annotated_nexus(found) if kind == "nex" else None


class DuplicationsView(ConcordanceView):
    """Here `branch` chooses a clade, by its rank in duplications."""

    credit = ""
    citation = _DISCO

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        found = cast(Marked[Concordance], whole).found
        if not found.duplications:
            cause = "No tree was taken for a family with paralogues, so there are no duplications to show."
            remedies = [Remedy("Show the genes", {"duplications": False, "branch": None})]
            remedies += [Remedy("Take the tips for paralogues", {"copies": "paralogues"})] * bool(
                found.species
            )
            raise InputError(cause, "no-duplications", remedies)
        return super().in_rows(whole, options, style)

    def scene(self, study: Study, layout: OneTree) -> Scene:
        return duplications_scene(study, layout)

    def counts(self, study: Study) -> dict[str, str]:
        return super().counts(study) | {"trees": duplications.families(len(self.found(study).genes))}

    def headline(self, study: Study) -> str:
        found = self.found(study)
        if not found.duplicated:
            return "No family has a duplication among these species"
        most, every = found.duplicated[0], tuple(n for own in found.duplications for n in own)
        clade = duplications.clade_name(found, most.node, Namer(study.comparison, study.style))
        where = f"on the branch to {clade}" if most.node else "before the root"
        return f"{duplications.phrase(every)}; the most, {len(most.families):,}, {where}"

    def description(self, study: Study) -> list[str]:
        found, phrases = self.found(study), self.counts(study)
        return [
            f"Gene duplications in {phrases['trees']}, on {words.reference_name(found)} ({phrases['taxa']}).",
            "A fork of a family is a duplication if its children share a species. It is counted on the "
            "branch to the smallest clade that holds its species, and darker marks have more.",
        ]

    def minimum(self, study: Study) -> str:
        return "Errors in the families' trees add duplications, mostly near the root."

    def listed(self, study: Study, asked: Asked) -> Findings:
        namer = Namer(study.comparison, study.style)
        return duplications.duplication_list(self.found(study), asked, study.options.branch, namer)

    def picked(self, study: Study, mark: str, number: int) -> Change | None:
        return duplications.choosing(number) if mark == "rivals" else None


class RivalsView(OfGenes[Overlay], RivalsOverlay[Concordance]):
    controls = replace(OfGenes.controls, unused=("layers",))
    citation = f"{OverlayView.citation}\n\n{_CITATION}"

    def contenders(self, found: Concordance, number: int) -> list[Contender]:
        def contender(rival: Rival) -> Contender:
            side, columns = np.zeros(len(found.reference.taxa), dtype=bool), found.columns(rival)
            for node in rival.nodes:
                side[found.reference.spans[0][node] : found.reference.spans[1][node]] = True

            def has(other: int) -> bool:
                return bool((found.verdicts[other - 1, columns] == Verdict.CONCORDANT.value).all())

            return Contender(rival.name, side, found.taxa_behind(rival), has)

        return list(map(contender, found.branches[number - 1].main_rivals))

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        """Groups of individuals are named after their species."""
        if species := cast(Marked[Concordance], whole).found.species_of:
            style = replace(style, table=(("tip", "species"), *species.items()), names_from="", strips=())
        return super().in_rows(whole, options, style)

    def behind(self, found: Concordance, number: int) -> list[str]:
        branch = found.branches[number - 1]
        counts = [branch.concordant, *(len(rival.genes) for rival in branch.main_rivals)]
        return [words.of_genes(found, count) for count in counts]

    def scene(self, study: Study, layout: Overlay) -> Scene:
        colours = dict(enumerate(rival_colours(self._branch(study)), 1))
        return super().scene(replace(study, style=replace(study.style, colours=colours)), layout)

    def _branch(self, study: Study) -> Branch:
        return self.found(study).branches[(study.options.branch or 1) - 1]

    def headline(self, study: Study) -> str:
        return words.panel_headline(self.found(study), self._branch(study), self.names(study))

    def description(self, study: Study) -> list[str]:
        found, branch, names = self.found(study), self._branch(study), self.names(study)
        rivals = listed(f"{displayed(own.name, names)} ({len(own.genes):,})" for own in branch.main_rivals)
        return [
            f"The branch {self.opened(study)} of {words.reference_name(found)}, "
            f"overlaid with the main clades that contradict it: {rivals}.",
            f"Of {found.counted(len(found.numbers))}, {words.counts_phrase(branch)}.",
            *filter(None, [words.unequal_sentence(found, branch)]),
            f"A rival's tree has only splits that all of its {found.noun}s have, each on its own taxa and "
            "unrooted.",
            *(["A folded group need not be a clade."] if study.comparison.folds else []),
        ]
