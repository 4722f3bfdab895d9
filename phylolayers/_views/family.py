"""The tanglegram, which also takes one gene family beside the species tree and marks its duplications."""

from typing import Any

from .._checks.trees import rows_of, runs
from .._findings.strains import are_of_strains, look_like_strains
from .._messages.findings import Asked, Findings
from .._messages.words import counted
from .._options import Options, Style
from .._prepare.family import DUPLICATION, GENE, beside_species, species_and_gene
from .._prepare.loaded import Loaded
from .._reading.trees import Reading
from .._render import palette, signs
from .._render.scene import Key, Scene, Symbol
from .._report.words import tree_counts
from .._study import Study, View
from .._trees.comparison import Comparison
from .._trees.tree import Tree
from .tanglegram import TanglegramView
from .tanglegram.chain import ChainView, MatrixView, NamedChainView
from .tanglegram.layout import Tanglegram
from .tanglegram.linked import LinkedView

_COLOUR = "#54278f"
_MOST_NAMED = 4  # trees that each have room for their names; more make a chain
_CHAIN, _NAMED_CHAIN, _MATRIX, _LINKED = ChainView(), NamedChainView(), MatrixView(), LinkedView()


def _is_by_species(study: Study) -> bool:
    """Links from a table have a view of their own."""
    return bool(study.comparison.links)


def _sides(study: Study) -> list[Tree]:
    """Return the species tree and the gene."""
    return sorted(study.comparison.trees, key=lambda tree: tree.about_tree() == {GENE: "yes"})


def _duplications(study: Study) -> dict[int, tuple[Tree, list[int]]]:
    """Return the family and its duplications by its number, if there is one."""
    found = {}
    for number, tree in zip(study.comparison.numbers, study.comparison.trees, strict=True):
        nodes = range(len(tree.parent) if _is_by_species(study) else 0)
        if own := [node for node in nodes if tree.about_node(node) == {DUPLICATION: "yes"}]:
            found[number] = tree, own
    return found


class FamilyTanglegram(TanglegramView):
    def opens(self, loaded: Loaded) -> dict[str, Any] | None:
        if loaded.by_species:
            return {} if len(loaded.trees) == 2 else None
        plain = loaded.tables.isdisjoint({"links", "positions"})
        return {"names": False} if plain and are_of_strains(loaded.trees, loaded.kind) else None

    def for_options(self, options: Options) -> View[Any]:
        return _MATRIX if options.matrix != "none" else _LINKED if options.links else self

    def for_trees(self, whole: Comparison, style: Style) -> View[Any]:
        if whole.links:
            return self
        if not style.names:
            return _CHAIN
        return _NAMED_CHAIN if len(whole.trees) > _MOST_NAMED or look_like_strains(whole.trees) else self

    def prepare(self, inputs: Reading, options: Options) -> Comparison:
        pair = species_and_gene(inputs.trees, options)
        return beside_species(inputs, options, *pair) if pair else super().prepare(inputs, options)

    def scene(self, study: Study, layout: Tanglegram) -> Scene:
        scene = super().scene(study, layout)
        sign = signs.diamond(palette.toned(_COLOUR, study.style))
        for number, (whole, nodes) in _duplications(study).items():
            drawn = scene.trees[layout.numbers.index(number)]
            covered = runs(drawn.tree, whole, dict(rows_of(study.comparison, drawn.tree)))
            # A duplication is drawn where the rows that it parts are.
            parted = {
                covered[node]
                for node in nodes
                if covered[node] not in map(covered.__getitem__, whole.children[node])
            }
            forks = [
                n for n, run in enumerate(runs(drawn.tree, drawn.tree)) if run in parted and run[0] < run[1]
            ]
            words = (("Duplication", ""), ("Its children share a species", ""))
            for at in drawn.first[forks].tolist():
                scene.symbols.append(Symbol(DUPLICATION, float(drawn.x[at]), float(drawn.y[at]), sign, words))
            scene.legend[1].append(Key("Duplication", sign))
            if hidden := len(nodes) - len(forks):
                scene.remarks.append(
                    f"{counted(hidden, 'more duplication is', 'more duplications are')} not drawn."
                )
        return scene

    def counts(self, study: Study) -> dict[str, str]:
        phrases = super().counts(study)
        if _is_by_species(study):
            phrases["taxa"] = counted(len(_sides(study)[0].taxa), "species", "species")
        return phrases

    def headline(self, study: Study) -> str:
        if not _is_by_species(study):
            return super().headline(study)
        species, tips = (len(tree.taxa) for tree in _sides(study))
        count = sum(len(nodes) for _, nodes in _duplications(study).values())
        said = f"{counted(tips, 'tip')} beside {species:,} species"
        return f"{said}, with {counted(count, 'duplication')}" if count else said

    def findings(self, study: Study, asked: Asked) -> Findings:
        if _is_by_species(study):
            return Findings(instead="Each tip is linked to its species. Concordance counts all trees.")
        return super().findings(study, asked)

    def description(self, study: Study) -> list[str]:
        first, *rest = super().description(study)
        if _is_by_species(study):
            first = first.replace("associated taxa", "each tip to its species")
            first = first.replace(f"({tree_counts(study)['taxa']})", f"({self.counts(study)['taxa']})")
        marks = ["A diamond marks a duplication: a fork whose children share a species."]
        return [first, *marks * bool(_duplications(study)), *rest]
