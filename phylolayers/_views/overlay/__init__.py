"""The overlay: all trees on one column of names, like a metro map."""

from ..._layout.plan import Plan, plan
from ..._messages.words import counted
from ..._options import Options
from ..._render.scene import Scene
from ..._report import words
from ..._solvers.budget import Budget
from ..._solvers.root_order import Ordered
from ..._stored.trees import Json
from ..._study import Improvement, Solving, Study
from ..._trees.comparison import Comparison
from ..drawn_trees import DrawnTreesView
from .check import check_overlay
from .layout import Overlay, overlay, solve_plan
from .saved import overlay_from, overlay_json
from .scene import overlay_scene


class OverlayView(DrawnTreesView[Overlay]):
    title = "Overlay"
    optimal_means = (
        "no drawing with these rows, layers and root order, in which no tree crosses itself, has fewer "
        "crossings"
    )
    credit = ", which builds on the algorithms of Katheder et al. (2023)"
    citation = (
        "Katheder J, Kobourov SG, Kuckuk A, Pfister M, Zink J (2023). Simultaneous Drawing of Layered Trees. "
        "arXiv:2302.11952."
    )

    def plan(self, comparison: Comparison, options: Options, budget: Budget) -> Plan:
        return plan(comparison, options, budget)

    def solve(self, comparison: Comparison, planned: Plan, options: Options, solving: Solving) -> Overlay:
        def placed(ordered: Ordered) -> Overlay:
            return overlay(planned, comparison.numbers, options, ordered)

        def report(ordered: Ordered) -> None:
            if solving.report:
                found = ordered.solution
                solving.report(Improvement(found.crossings, found.lower_bound, lambda: placed(ordered)))

        return placed(solve_plan(planned, comparison.numbers, options, solving.budget, report, solving.quick))

    def check(self, comparison: Comparison, layout: Overlay, options: Options) -> None:
        super().check(comparison, layout, options)
        check_overlay(layout)

    def scene(self, study: Study, layout: Overlay) -> Scene:
        return overlay_scene(study, layout)

    def counts(self, study: Study) -> dict[str, str]:
        return words.tree_counts(study) | {
            "moved": counted(len(study.layout.rows) - len(set(study.layout.rows)), "extra row"),
            "conflicts": counted(study.layout.conflict_crossings, "conflict crossing"),
            "crossings": counted(study.layout.crossings, "crossing") + " in all",
        }

    def verdict(self, study: Study) -> str:
        gap = study.layout.crossings - study.layout.lower_bound
        return f"at most {gap:,} above the minimum" if gap else "optimal"

    def description(self, study: Study) -> list[str]:
        phrases = self.counts(study)
        sentences = [
            f"Overlay of {phrases['trees']} on {phrases['taxa']}: {words.tree_names(study)}.",
            "Where the trees agree, they run side by side.",
        ]
        if study.layout.conflict_crossings and study.style.marks != "none":
            sentences.append(
                "Rings mark crossings at clades that the other tree contradicts; close ones share a ring."
            )
        if study.layout.moved:
            arcs = "; arcs join the rows of one name" if study.style.arcs else ""
            sentences.append(f"The picture has {phrases['moved']}, where no one row suits all trees{arcs}.")
        return sentences + self.signs_in_words(study)

    def minimum(self, study: Study) -> str:
        layout = study.layout
        has = f"The drawing has {counted(layout.crossings, 'crossing')}"
        if layout.optimal:
            return f"{has}, the proven minimum: {self.optimal_means}."
        bound = f"with these rows, layers and root order the lower bound is {layout.lower_bound:,}"
        return f"{has}, not proven minimal: {bound}."

    def saved(self, layout: Overlay) -> Json:
        return overlay_json(layout)

    def reopened(self, saved: Json) -> Overlay:
        return overlay_from(saved)
