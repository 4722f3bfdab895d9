"""What views of one reference share: the tree with its marks, and the rivals of one branch overlaid."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Generic, TypeVar, cast

import numpy as np

from ..._layout.plan import Plan
from ..._layout.result import Layout
from ..._messages.findings import Asked, Change, Findings
from ..._messages.notes import InputError, Remedy
from ..._messages.words import counted, counted_taxa
from ..._options import Options, Style
from ..._reading.trees import Reading
from ..._render.scene import Scene
from ..._render.strips import annotations
from ..._report.rivals import displayed, opening, with_names
from ..._solvers.budget import Budget
from ..._stored.layout import common_from, common_json
from ..._stored.trees import Json, tree_from, tree_json
from ..._study import Improvement, Solving, Study, TreeRoles, View
from ..._trees.comparison import Comparison
from ..._trees.marked import Found, Marked
from ..overlay import OverlayView
from ..overlay.layout import Overlay
from .check import check_marks, check_rivals
from .layout import OneTree, one_tree
from .panel import Contender, panel
from .rows import in_rows
from .scene import reword_folds

_L = TypeVar("_L", bound=Layout)
_F = TypeVar("_F", bound=Found)


class AtReference(View[_L], Generic[_L, _F]):
    """A view whose `prepare` gives a `Marked` comparison. Its layout keeps what was found."""

    key: str  # of that in a saved comparison, and the view's name
    has_moves = False

    def found(self, study: Study) -> _F:
        return cast(_F, cast(OneTree, study.layout).found)

    @abstractmethod
    def found_json(self, found: _F) -> Json: ...

    @abstractmethod
    def found_from(self, saved: Json) -> _F: ...

    @abstractmethod
    def check_found(self, found: _F) -> None: ...

    def roles(self, study: Study) -> TreeRoles:
        found = self.found(study)
        return TreeRoles(found.number, {found.number: found.reference})

    @abstractmethod
    def listed(self, study: Study, asked: Asked) -> Findings:
        """Return the list, with the taxa under their own names."""

    def findings(self, study: Study, asked: Asked) -> Findings:
        return with_names(self.listed(study, asked), self.names(study))

    def names(self, study: Study) -> Mapping[str, str]:
        """Return what is shown in place of the taxa's own names."""
        return annotations(study.comparison, study.style).names

    def picked(self, study: Study, mark: str, number: int) -> Change | None:
        return opening(self.found(study).branches[number - 1]) if mark == "rivals" else None


class MarkedTreeView(AtReference[OneTree, _F]):
    has_extra_rows = False
    optimal_means = "one tree does not cross itself"

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        return in_rows(cast(Marked[_F], whole), options, style)

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> OneTree:
        return one_tree(cast(Marked[_F], comparison), options)

    def check(self, comparison: Comparison, layout: OneTree, options: Options) -> None:
        super().check(comparison, layout, options)
        self.check_found(layout.found)
        check_marks(layout.found, comparison, layout.trees[0], layout.branch_numbers)

    def incompatible_clades(self, study: Study) -> int:
        return sum(branch.disputed for branch in self.found(study).branches)

    def saved(self, layout: OneTree) -> Json:
        return {
            "view": self.key,
            "crossings": 0,
            **common_json(layout),
            "rows": layout.rows,
            "drawn": tree_json(layout.trees[0]),
            "branch_numbers": layout.branch_numbers,
            "depths": None if layout.depths is None else layout.depths.tolist(),
            self.key: self.found_json(layout.found),
        }

    def reopened(self, saved: Json) -> OneTree:
        tree, found = tree_from(saved["drawn"]), self.found_from(saved[self.key])
        numbers = tuple(saved["branch_numbers"])
        if len(numbers) != len(tree.parent) or not 0 <= min(numbers) <= max(numbers) <= len(found.branches):
            raise ValueError("the marks do not fit the tree")
        return OneTree(
            numbers=(found.number,),
            trees=(tree,),
            rows=tree.taxa,
            crossings=0,
            found=found,
            branch_numbers=numbers,
            depths=None if saved["depths"] is None else np.array(saved["depths"], dtype=float),
            **common_from(saved),
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class _Rivals(Overlay):
    found: Any

    @classmethod
    def of(cls, layout: Layout, found: Found) -> "_Rivals":
        return cls(**{field.name: getattr(layout, field.name) for field in fields(layout)}, found=found)


class RivalsOverlay(AtReference[Overlay, _F], OverlayView):
    """The reference and the main rivals of one branch. Its trees are numbered from 1, the reference first."""

    title = "Rivals"

    @abstractmethod
    def contenders(self, found: _F, number: int) -> Sequence[Contender]:
        """Return a branch's main rivals."""

    @abstractmethod
    def behind(self, found: _F, number: int) -> list[str]:
        """Say what stands behind the branch, and behind each of those. It ends their names."""

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        marked, number = cast(Marked[_F], whole), options.branch or 1
        found, way_on = marked.found, [Remedy("Draw the whole reference", {"branch": None})]
        if number > len(found.branches):
            inner = counted(len(found.branches), "inner branch", "inner branches")
            raise InputError(f"There is no branch {number}: the reference has {inner}.", "no-branch", way_on)
        branch = found.branches[number - 1]
        if not (rivals := self.contenders(found, number)):
            cause = f"No {found.noun} contradicts branch {number}, {branch.name}, so it has no rival to draw."
            raise InputError(cause, "no-rival", way_on)
        own, *theirs = self.behind(found, number)
        rivals = [each._replace(name=f"{each.name}: {n}") for each, n in zip(rivals, theirs, strict=True)]
        return panel(marked, branch.node, f"Reference, {branch.name}: {own}", rivals, options, style)

    def plan(self, comparison: Comparison, options: Options, budget: Budget) -> Plan:
        return super().plan(comparison, replace(options, layers="clades"), budget)

    def solve(self, comparison: Comparison, planned: Plan, options: Options, solving: Solving) -> Overlay:
        found, report = cast(Marked[_F], comparison).found, solving.report

        def tell(best: Improvement) -> None:
            if report:
                report(replace(best, layout=lambda: _Rivals.of(best.layout(), found)))

        layout = super().solve(
            comparison, planned, replace(options, layers="clades"), replace(solving, report=tell)
        )
        return _Rivals.of(layout, found)

    def check(self, comparison: Comparison, layout: Overlay, options: Options) -> None:
        super().check(comparison, layout, replace(options, layers="clades"))
        found, number = cast(_Rivals, layout).found, options.branch or 1
        self.check_found(found)
        taxa = np.array(found.reference.taxa, dtype=object)
        rivals = [taxa[own.side & own.present].tolist() for own in self.contenders(found, number)]
        check_rivals(
            found, [found.reference.clade(found.branches[number - 1].node), *rivals], comparison.trees
        )

    def scene(self, study: Study, layout: Overlay) -> Scene:
        # The drawn trees are none of those that were read, and say nothing on what lies inside a group.
        scene = super().scene(replace(study, inputs=Reading((), ())), layout)
        for label, fold in study.comparison.folds.items():
            scene.facts[label][0] = (f"{counted_taxa(len(fold.taxa))}, which need not be a clade", "")
        reword_folds(scene, lambda _: "Collapsed group")
        behind = self.behind(self.found(study), study.options.branch or 1)
        scene.trees = [replace(own, count=behind[own.number - 1]) for own in scene.trees]
        if names := self.names(study):
            scene.legend[0] = [replace(key, text=displayed(key.text, names)) for key in scene.legend[0]]
            for at, own in enumerate(scene.trees):
                scene.trees[at] = replace(own, tree=replace(own.tree, name=displayed(own.tree.name, names)))
        return scene

    def opened(self, study: Study) -> str:
        return displayed(self.found(study).branches[(study.options.branch or 1) - 1].name, self.names(study))

    def saved(self, layout: Overlay) -> Json:
        return super().saved(layout) | {self.key: self.found_json(cast(_Rivals, layout).found)}

    def reopened(self, saved: Json) -> Overlay:
        return _Rivals.of(super().reopened(saved), self.found_from(saved[self.key]))
