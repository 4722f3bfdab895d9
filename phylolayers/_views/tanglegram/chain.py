"""The tanglegram of many trees or without names, which tells which trees travel together; and its matrix."""

from dataclasses import replace
from typing import Any

from ..._checks.mistake import require
from ..._findings.likeness import PATHS, SPLITS, likeness
from ..._findings.paths import has_lengths
from ..._layout.result import root_indices
from ..._messages.findings import Asked, Button, Change, Findings, Relist
from ..._messages.notes import InputError, Remedy
from ..._messages.words import counted, counted_taxa, listed
from ..._options import Options, Style
from ..._prepare.traits import traits_in
from ..._reading.writing import to_newick_lines, to_nexus
from ..._render.scene import Scene
from ..._report import likeness as said
from ..._report import words
from ..._study import Choices, Solving, Study, TreeRoles
from ..._trees.comparison import Comparison
from ..._trees.tree import Tree
from . import TanglegramView
from .chain_scene import chain_scene, own_depths
from .colours import LINEAGE, NONE, Colouring, colouring
from .layout import Tanglegram, chain
from .matrix import matrix_scene

_MOST_COLUMNS = 12  # that are offered for the colours


class ChainView(TanglegramView):
    controls = replace(
        TanglegramView.controls,
        findings="Findings",
        own=("colour_clades", "break_axis"),
        unused=("numbers", "marks", "layers", "strips", "conflict_supports"),
    )
    shows_moves = lists_moves = False

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> Tanglegram:
        return chain(comparison, options, solving.budget)

    def scene(self, study: Study, layout: Tanglegram) -> Scene:
        return chain_scene(study, layout, self._colours(study))

    def _reference(self, study: Study) -> tuple[int, Tree]:
        """Return the tree whose lineages are coloured. A drag does not change it."""
        comparison, wished = study.comparison, study.options.reference
        if wished in comparison.numbers:
            at = comparison.numbers.index(wished)
        else:
            # The trees that go together have the main history.
            found = likeness(comparison)
            at = next(own for own in found.order if not found.groups or own in found.groups[0])
        return comparison.numbers[at], comparison.trees[at]

    def _colours(self, study: Study) -> Colouring:
        return colouring(study, self._reference(study)[1])

    def roles(self, study: Study) -> TreeRoles:
        roles = super().roles(study)
        return roles if study.shows_moves else roles._replace(reference=self._reference(study)[0])

    def headline(self, study: Study) -> str:
        return said.headline(study.comparison)

    def counts(self, study: Study) -> dict[str, str]:
        return _sizes(study) | {"crossings": counted(study.layout.crossings, "link crossing")}

    def findings(self, study: Study, asked: Asked) -> Findings:
        differences = study.shows_moves or bool(study.options.difference or asked.how.get("differences"))
        found = super().findings(study, asked) if differences else said.likeness_list(study.comparison)
        if study.shows_moves or study.options.difference:
            return found
        other = Button(
            "Which go together" if differences else "List the differences",
            Relist({"differences": not differences}),
        )
        return replace(found, filters=[other, *found.filters])

    def description(self, study: Study) -> list[str]:
        layout = study.layout
        sentences = [
            f"The trees {words.tree_names(study)} ({_sizes(study)['taxa']}), from left to right.",
            "Lines join the same taxon in neighbouring trees.",
        ]
        if study.shows_moves:
            sentences.append("A line has the colour of its group where that moved (M1 is the largest).")
        elif how := self._colours(study).said:
            sentences.append(f"They are coloured {how}.")
        if layout.axis and not study.comparison.timeline:
            sentences.append("Each tree is drawn by its branch lengths, on the scale of the bar below it.")
            if without := [tree.name for tree in layout.trees if not has_lengths(tree)]:
                sentences.append(f"For lack of lengths, {listed(without)} cannot be drawn to scale.")
            broken = [
                f"{listed(f'{length:.3g}' for length in lengths.values())} in {tree.name}"
                for tree in filter(has_lengths, layout.trees)
                if (lengths := own_depths(tree, study.style)[1])
            ]
            sentences += [f"Broken branches have the lengths {'; '.join(broken)}."] * bool(broken)
        if study.comparison.folds:
            sentences.append("A triangle is a folded group; it grows with the logarithm of its size.")
        return [*sentences, f"{self.headline(study)}."]

    def choices(self, study: Study) -> list[Choices]:
        style, options = study.style, study.options
        traits = traits_in(study.comparison, style)
        columns = [
            own for own, values in traits.columns.items() if own and values and not traits.could_name(own)
        ]
        now = style.colour_by or ("" if style.colour_clades else LINEAGE)
        colours = [
            Button(
                own,
                Change(
                    {
                        "colour_by": None if own == LINEAGE and own not in columns else own,
                        "colour_clades": None,
                    }
                ),
                own == now,
            )
            for own in dict.fromkeys([LINEAGE, *columns[:_MOST_COLUMNS], NONE])
        ]
        found = [] if study.shows_moves else [Choices("Colour the links by (or click a branch)", colours)]
        if any(map(has_lengths, study.comparison.trees)):
            ways = {"Lengths": None, "Clades": True}
            buttons = [
                Button(text, Change({"cladogram": on}), options.cladogram == bool(on))
                for text, on in ways.items()
            ]
            found.append(Choices("Place forks by", buttons))
        alike = tuple(study.comparison.numbers[at] for at in likeness(study.comparison).order)
        if study.layout.numbers not in (alike, alike[::-1]):
            back = Change({"root_order": alike if style.names else None})
            found.append(Choices("Order of the trees", [Button("Like beside like", back)]))
        return found


class NamedChainView(ChainView):
    """As in any tanglegram with names, the trees keep the order given: programs read `orders` by it."""

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> Tanglegram:
        order = options.root_order or comparison.numbers
        return super().solve(comparison, planned, replace(options, root_order=order), solving)


class MatrixView(ChainView):
    """Its layout has no tree, and a row for each tree's name."""

    controls = replace(ChainView.controls, own=(), rows=False)
    has_moves = False
    optimal_means = "nothing was left to a search"

    def for_trees(self, whole: Comparison, style: Style) -> "MatrixView":
        if whole.links:
            cause = "Linked trees have different taxa, so they have no distance."
            raise InputError(cause, "matrix", [Remedy("Draw the trees", {"matrix": "none"})])
        return self

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        return whole

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> Tanglegram:
        if options.matrix == PATHS and sum(map(has_lengths, comparison.trees)) < 2:
            cause = "Path lengths can be correlated only between trees with branch lengths."
            raise InputError(cause, "matrix", [Remedy("Compare the splits", {"matrix": SPLITS})])
        nothing: dict[str, Any] = dict.fromkeys(
            ["numbers", "trees", "rows", "links", "depths", "notes", "methods"], ()
        )
        return Tanglegram(crossings=0, lower_bound=0, axis=None, cut_short=False, **nothing)

    def check(self, comparison: Comparison, layout: Tanglegram, options: Options) -> None:
        require(not layout.trees, "the matrix has trees")

    def _order(self, study: Study) -> list[int]:
        comparison = study.comparison
        return root_indices(comparison.numbers, study.options.root_order) or likeness(comparison).order

    def scene(self, study: Study, layout: Tanglegram) -> Scene:
        return matrix_scene(study, self._order(study))

    def picked(self, study: Study, mark: str, number: int) -> Change | None:
        order = self._order(study)
        pair = [order[at] for at in divmod(number - 1, len(order))]
        return said.opening(study.comparison, pair) if pair[0] != pair[1] else None

    def headline(self, study: Study) -> str:
        return said.headline(study.comparison, study.options.matrix)

    def findings(self, study: Study, asked: Asked) -> Findings:
        now = study.options.matrix
        measures = [PATHS, SPLITS] if sum(map(has_lengths, study.comparison.trees)) > 1 else []
        buttons = [Button(said.TITLES[own], Change({"matrix": own}), own == now) for own in measures]
        return replace(said.likeness_list(study.comparison, now), filters=buttons)

    def counts(self, study: Study) -> dict[str, str]:
        return _sizes(study)

    def verdict(self, study: Study) -> str:
        return "every pair compared"

    def subject(self, study: Study) -> str:
        return (
            f"The trees {listed((tree.name for tree in study.comparison.trees), len(study.comparison.trees))}"
        )

    def description(self, study: Study) -> list[str]:
        title = said.TITLES[study.options.matrix]
        return [
            f"{title} for each pair of {_sizes(study)['trees']}; darker is more alike.",
            f"{self.headline(study)}.",
        ]

    def minimum(self, study: Study) -> str:
        return said.MEANINGS[study.options.matrix]

    def choices(self, study: Study) -> list[Choices]:
        return []

    def file(self, study: Study, kind: str) -> bytes | None:
        trees = study.comparison.trees
        if kind == "nwk":
            return to_newick_lines(trees).encode()
        return (
            to_nexus(trees).encode()
            if kind == "nex"
            else said.distances_csv(study)
            if kind == "csv"
            else None
        )


def _sizes(study: Study) -> dict[str, str]:
    trees = study.comparison.trees
    return {
        "trees": counted(len(trees), "tree"),
        "taxa": counted_taxa(len({t for own in trees for t in own.taxa})),
    }
