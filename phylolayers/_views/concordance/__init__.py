"""A reference with a mark for the genes at each branch, and the rivals of one branch overlaid."""

from dataclasses import dataclass, fields, replace
from typing import cast

from ..._findings.concordance import Branch, Concordance
from ..._findings.concordance.check import check_counts
from ..._findings.conflicts import Conflict
from ..._findings.distances import Distance
from ..._layout.plan import Plan
from ..._layout.result import Layout
from ..._messages.words import counted, counted_taxa, listed
from ..._options import Options, Style
from ..._prepare.concordance import Counted
from ..._reading.trees import Reading
from ..._render.scene import Scene
from ..._report.concordance import files, words
from ..._solvers.budget import Budget
from ..._stored.trees import Json
from ..._study import Improvement, Solving, Study
from ..._trees.comparison import Comparison
from ..overlay import OverlayView
from ..overlay.layout import Overlay
from .check import check_marks, check_rivals
from .layout import Annotated, annotated
from .of_genes import OfGenes
from .pairs import disputed_clades, gene_distances
from .panel import panel
from .rows import in_rows
from .saved import annotated_from, annotated_json, concordance_from, concordance_json
from .scene import add_rival_counts, concordance_scene, has_cells, reword_folds

_CITATION = (
    "Minh BQ, Hahn MW, Lanfear R (2020). New methods to calculate concordance factors for phylogenomic "
    "datasets. Molecular Biology and Evolution 37: 2727–2733."
)


class ConcordanceView(OfGenes[Annotated]):
    title = "Concordance"
    has_extra_rows = False
    optimal_means = "one tree does not cross itself"
    credit = ", which counts gene concordance as Minh et al. (2020) define it"
    citation = _CITATION

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        return in_rows(cast(Counted, whole), options, style)

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> Annotated:
        return annotated(cast(Counted, comparison), options)

    def check(self, comparison: Comparison, layout: Annotated, options: Options) -> None:
        super().check(comparison, layout, options)
        check_counts(layout.concordance)
        check_marks(layout.concordance, comparison, layout.trees[0], layout.branch_numbers)

    def scene(self, study: Study, layout: Annotated) -> Scene:
        return concordance_scene(study.comparison, layout, study.options, study.style)

    def counts(self, study: Study) -> dict[str, str]:
        found = self.concordance(study)
        return {
            "trees": counted(len(found.numbers), "gene"),
            "taxa": counted_taxa(len(found.reference.taxa)),
            "branches": counted(len(found.branches), "inner branch", "inner branches"),
        }

    def verdict(self, study: Study) -> str:
        return "all counted"

    def headline(self, study: Study) -> str:
        return words.headline(self.concordance(study))

    def description(self, study: Study) -> list[str]:
        found, phrases = self.concordance(study), self.counts(study)
        sentences = [
            f"Concordance of {phrases['trees']} with {words.reference_name(found)}, on {phrases['taxa']}."
        ]
        kinds = (
            "have the branch, have one of the two alternative arrangements of the four groups around it, "
            "contradict it in another way, leave it unresolved, or lack the taxa to tell."
        )
        if has_cells(found):
            order = listed(found.names, len(found.names))
            sentences.append(
                f"At each inner branch, cells stand for {order}, from the left. They show which {kinds}"
            )
        else:
            sentences.append(f"At each inner branch, a pie shows the genes that {kinds}")
            if study.style.numbers:
                sentences.append("Numbers are the genes that have the branch and those that contradict it.")
        if any(branch.beaten for branch in found.branches):
            sign = "frame" if has_cells(found) else "ring"
            sentences.append(f"A {sign} marks a branch that fewer genes have than one of its rivals.")
        return sentences

    def minimum(self, study: Study) -> str:
        return "Each gene is judged on its own taxa, and its root plays no part."

    def conflicts(self, study: Study) -> list[Conflict]:
        return disputed_clades(self.concordance(study))

    def incompatible_clades(self, study: Study) -> int:
        return sum(branch.disagreeing > 0 for branch in self.concordance(study).branches)

    def distances(self, study: Study) -> list[Distance]:
        return gene_distances(study, self.concordance(study))

    def file(self, study: Study, kind: str) -> bytes | None:
        found = self.concordance(study)
        if kind == "csv":
            return files.branches_csv(found, study.inputs)
        return files.annotated_nexus(found) if kind == "nex" else None

    def saved(self, layout: Annotated) -> Json:
        return annotated_json(layout)

    def reopened(self, saved: Json) -> Annotated:
        return annotated_from(saved)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Rivals(Overlay):
    concordance: Concordance

    @classmethod
    def of(cls, layout: Layout, found: Concordance) -> "_Rivals":
        return cls(**{field.name: getattr(layout, field.name) for field in fields(layout)}, concordance=found)


class RivalsView(OfGenes[Overlay], OverlayView):
    """The reference and the main rivals of one branch. Its trees are numbered from 1, the reference first."""

    title = "Rivals"
    citation = f"{OverlayView.citation}\n\n{_CITATION}"

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        return panel(cast(Counted, whole), options.branch or 1, options, style)

    def plan(self, comparison: Comparison, options: Options, budget: Budget) -> Plan:
        return super().plan(comparison, replace(options, layers="clades"), budget)

    def solve(self, comparison: Comparison, planned: Plan, options: Options, solving: Solving) -> Overlay:
        found, report = cast(Counted, comparison).concordance, solving.report

        def tell(best: Improvement) -> None:
            if report:
                report(replace(best, layout=lambda: _Rivals.of(best.layout(), found)))

        layout = super().solve(
            comparison, planned, replace(options, layers="clades"), replace(solving, report=tell)
        )
        return _Rivals.of(layout, found)

    def check(self, comparison: Comparison, layout: Overlay, options: Options) -> None:
        super().check(comparison, layout, replace(options, layers="clades"))
        found = cast(_Rivals, layout).concordance
        check_counts(found)
        check_rivals(found, found.branches[(options.branch or 1) - 1], comparison.trees)

    def scene(self, study: Study, layout: Overlay) -> Scene:
        # The drawn trees are none of those that were read, and say nothing on what lies inside a group.
        scene = super().scene(replace(study, inputs=Reading((), ())), layout)
        for label, fold in study.comparison.folds.items():
            scene.facts[label][0] = (f"{counted_taxa(len(fold.taxa))}, which need not be a clade", "")
        reword_folds(scene, lambda _: "Folded group")
        add_rival_counts(scene, self.concordance(study), self._branch(study))
        return scene

    def _branch(self, study: Study) -> Branch:
        return self.concordance(study).branches[(study.options.branch or 1) - 1]

    def opened(self, study: Study) -> str:
        return self._branch(study).name

    def headline(self, study: Study) -> str:
        return words.panel_headline(self.concordance(study), self._branch(study))

    def description(self, study: Study) -> list[str]:
        found, branch = self.concordance(study), self._branch(study)
        rivals = listed(f"{rival.name} ({len(rival.genes):,})" for rival in branch.main_rivals)
        return [
            f"The branch {branch.name} of {'the ' if found.is_consensus else ''}{found.reference.name}, "
            f"overlaid with the main clades that contradict it: {rivals}.",
            f"Of {counted(len(found.numbers), 'gene')}, {words.counts_phrase(branch)}.",
            "A rival's tree has only splits that all of its genes have, each on its own taxa and unrooted.",
            *(["A folded group need not be a clade."] if study.comparison.folds else []),
        ]

    def saved(self, layout: Overlay) -> Json:
        return super().saved(layout) | {"concordance": concordance_json(cast(_Rivals, layout).concordance)}

    def reopened(self, saved: Json) -> Overlay:
        return _Rivals.of(super().reopened(saved), concordance_from(saved["concordance"]))
