"""A dated reference with the ages of every analysis, and the plot of age against age."""

from dataclasses import replace
from typing import Any, cast

from ..._checks.mistake import require
from ..._findings.ages import Dated
from ..._folding.labels import Namer
from ..._layout.lengths import Axis
from ..._messages.findings import Asked, Button, Change, Findings
from ..._messages.notes import InputError, Remedy
from ..._messages.words import counted, counted_taxa, listed
from ..._options import Options, Style
from ..._prepare.ages import dated_forks
from ..._prepare.loaded import MOST_OVERLAID, Loaded
from ..._reading.trees import Reading
from ..._reading.writing import to_newick
from ..._render.scene import Scene
from ..._report.ages import geology, lists, words
from ..._report.rivals import displayed
from ..._stored.trees import Json
from ..._study import Controls, Solving, Study, Table, View
from ..._system.limits import TREES_DRAWN
from ..._trees.comparison import Comparison
from ..._trees.marked import Marked
from ..._trees.tree import Ints
from ..one_tree.layout import OneTree
from ..one_tree.rows import in_rows
from ..one_tree.views import MarkedTreeView
from .axis import TimeAxis
from .plot import SPARE, age_plot
from .rows import ByAges, zoomed
from .saved import dated_from, dated_json
from .scene import chronogram, reference_nodes


class AgesView(MarkedTreeView[Dated]):
    title = "Ages"
    key = "ages"
    controls = Controls(
        "Forks",
        lacks=("difference",),
        own=("break_axis", "youngest_date"),
        unused=("outgroup", "rooting", "min_support", "supports", "marks", "layers"),
    )
    precedence = 4

    def suits(self, loaded: Loaded) -> bool:
        return loaded.tip_for_tip and len(loaded.picked or loaded.analyses) <= TREES_DRAWN and loaded.dated

    def opens(self, loaded: Loaded) -> dict[str, Any] | None:
        few = 1 < len(loaded.trees if loaded.picked else loaded.analyses) <= MOST_OVERLAID
        return {} if few and self.suits(loaded) else None

    def for_options(self, options: Options) -> View[Any]:
        return _PLOT if options.scatter else self

    def prepare(self, inputs: Reading, options: Options) -> Comparison:
        marked = dated_forks(inputs, options)
        if (count := len(marked.found.trees)) > TREES_DRAWN:
            remedies = [
                Remedy("Choose some", asks="trees"),
                Remedy("Read them as a sample", {"kind": "sample"}),
            ]
            cause = f"The ages of {count:,} analyses are past the limit of {TREES_DRAWN} in one picture."
            raise InputError(cause, "limit", remedies)
        return marked

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        marked = cast(Marked[Dated], whole)
        return in_rows(marked, zoomed(marked.found, options), style, ByAges(marked.found))

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> OneTree:
        layers = "clades" if options.layers == "lengths" else options.layers
        layout = super().solve(comparison, planned, replace(options, layers=layers), solving)
        ages = layout.found.ages.drawn[reference_nodes(layout.found, comparison, layout.trees[0])]
        depth = float(ages.max())
        return replace(layout, axis=Axis(layout.found.scale.title, depth, True), depths=depth - ages)

    def found_json(self, found: Dated) -> Json:
        return dated_json(found)

    def found_from(self, saved: Json) -> Dated:
        return dated_from(saved)

    def check_found(self, found: Dated) -> None:
        """The ages were checked against the trees when they were found."""
        ages = found.ages
        require(len(ages.columns) == len(ages.dating.names) == len(found.trees), "an analysis has no ages")

    def scene(self, study: Study, layout: OneTree) -> Scene:
        return chronogram(study.comparison, layout, study.options, study.style)

    def counts(self, study: Study) -> dict[str, str]:
        found = self.found(study)
        return {
            "trees": counted(len(found.trees), "analysis", "analyses"),
            "taxa": counted_taxa(len(found.reference.taxa)),
            "forks": counted(len(found.branches), "fork"),
        }

    def verdict(self, study: Study) -> str:
        return "aligned at the tips"

    def headline(self, study: Study) -> str:
        return words.headline(self.found(study).ages)

    def subject(self, study: Study) -> str:
        names = self.found(study).ages.dating.names
        return f"The ages of {listed(names, len(names))}"

    def description(self, study: Study) -> list[str]:
        found = self.found(study)
        ages, names = found.ages, found.ages.dating.names
        tree, own = found.reference.name, names[ages.dating.reference]
        bars = ", and a bar its interval" if any(own.has_intervals for own in ages.columns) else ""
        said = [
            f"The dated tree of “{own}”." if tree == own else f"The tree “{tree}”, at the ages of “{own}”.",
            f"At each fork, a dot is the age in one analysis{bars}.",
            f"From the top, they are those of {listed((f'“{name}”' for name in names), len(names))}.",
        ]
        if ages.apart.any() and study.style.numbers:
            said.append(
                "Numbers mark the ages that differ beyond their intervals, the largest difference first."
            )
        if study.comparison.folds:
            inside = any(fold.conflicts for fold in study.comparison.folds.values())
            count = ", and ≠ counts the ages inside it that differ beyond their intervals" if inside else ""
            said.append(f"A triangle is a folded clade, from its first fork to its youngest tip{count}.")
        return [*said, *self._on_ages(study, reference_nodes(found, study.comparison, study.layout.trees[0]))]

    def _on_ages(self, study: Study, nodes: Ints, spare: float = 0) -> list[str]:
        found, said = self.found(study), []
        if found.ages.unshared[nodes].any():
            said.append("A hollow mark is the common ancestor of taxa that are no clade in that analysis.")
        if max(found.ages.dating.sizes) > 1:
            said.append("A sample gives its median, and its 95% highest density interval.")
        axis = TimeAxis(found, nodes, study.style, spare)
        said += [f"{axis.change}."] if axis.knee else []
        credit = [geology.CREDIT] if axis.divisions else []
        return [*said, f"{self.headline(study)}.", *credit]

    def minimum(self, study: Study) -> str:
        return "The trees were aligned at their common tips. Ages are compared where analyses share a clade."

    def listed(self, study: Study, asked: Asked) -> Findings:
        return lists.fork_list(
            self.found(study), asked, study.options.branch, Namer(study.comparison, study.style)
        )

    def modes(self, study: Study) -> list[Button]:
        if len(self.found(study).trees) < 2:
            return []
        modes = {"Tree": False, "Age against age": True}
        return [
            Button(text, Change({"scatter": on}), on == study.options.scatter) for text, on in modes.items()
        ]

    def opened(self, study: Study) -> str:
        number = study.options.branch
        return displayed(self.found(study).branches[number - 1].name, self.names(study)) if number else ""

    def incompatible_clades(self, study: Study) -> int:
        return int(self.found(study).ages.unshared.sum())

    def tables(self, study: Study) -> dict[str, Table]:
        return {"ages": Table("Ages CSV", lambda own: lists.ages_csv(self.found(own)))}

    def file(self, study: Study, kind: str) -> bytes | None:
        writer = {"csv": lists.ages_csv, "nex": lists.dated_nexus}.get(kind)
        return writer(self.found(study)) if writer else None


class AgePlotView(AgesView):
    """Its layout has no tree, and no rows."""

    controls = replace(AgesView.controls, unused=(*AgesView.controls.unused, "numbers"), rows=False)

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        found = cast(Marked[Dated], whole).found
        zoomed(found, options)  # it refuses a fork that there is not
        if len(found.trees) < 2:
            cause = (
                f"A plot of age against age needs two analyses, and has only {found.ages.dating.names[0]}."
            )
            raise InputError(cause, "one-analysis", [Remedy("Draw the tree", {"scatter": False})])
        return whole

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> OneTree:
        return OneTree.without_tree(cast(Marked[Dated], comparison).found, ())

    def check(self, comparison: Comparison, layout: OneTree, options: Options) -> None:
        self.check_found(layout.found)

    def scene(self, study: Study, layout: OneTree) -> Scene:
        return age_plot(layout.found, study.options, study.style)

    def description(self, study: Study) -> list[str]:
        ages = self.found(study).ages
        others = list(ages.dating.names)
        own = others.pop(ages.dating.reference)
        lines = ", and lines are its intervals" if any(own.has_intervals for own in ages.columns) else ""
        return [
            f"The ages of clades in {listed(others, len(others))} against those in {own}.",
            f"Each point is a fork of {ages.tree.name}{lines}. On the dashed diagonal the ages are equal.",
            *self._on_ages(study, ages.forks, SPARE),
        ]

    def file(self, study: Study, kind: str) -> bytes | None:
        tree = self.found(study).reference
        return to_newick(tree).encode() if kind == "nwk" else super().file(study, kind)

    def saved(self, layout: OneTree) -> Json:
        plain = {"view": self.key, "crossings": 0, "lower_bound": 0, "optimal": True, "rows": layout.rows}
        return plain | {self.key: self.found_json(layout.found)}

    def reopened(self, saved: Json) -> OneTree:
        return OneTree.without_tree(self.found_from(saved[self.key]), ())


_PLOT = AgePlotView()
