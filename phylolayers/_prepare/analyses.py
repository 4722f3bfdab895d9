"""From the trees that were read to each analysis's verdict on each branch of the reference."""

from collections import Counter
from collections.abc import Collection as Names
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .._checks.mistake import offering
from .._clades.collection import Collection, after_burn_in
from .._clades.surgery import contracted, pruned, tidied
from .._findings.consensus import majority_consensus, with_mean_lengths
from .._findings.supports import Judged, Witness, judged
from .._findings.supports.check import check_opinions
from .._messages.notes import InputError, Note, Remedy
from .._messages.words import counted, listed
from .._options import Options
from .._reading.trees import Reading
from .._trees.marked import Marked
from .._trees.sets import TreeSet, sets_of
from .._trees.tree import Measure, Tree, full_support, is_blank
from .._trees.words import sources
from .genes import genes_of
from .named_clades import named_clades
from .reference.against import FEWEST_TAXA, Against
from .reference.choice import check_numbers

_SAMPLED = {"mcmc": Measure(1, "posterior probabilities"), "bootstrap": Measure(100, "bootstrap values")}


def judged_analyses(inputs: Reading, options: Options) -> Marked[Judged]:
    work = Analyses(inputs, options)
    reference = work.reference()
    analyses = [work.witness(own) for own in work.sets]
    uses = Counter(own.name for own, _ in analyses)
    analyses = [
        (replace(own, name=f"{own.name} #{own.numbers[0]}") if uses[own.name] > 1 else own, sample)
        for own, sample in analyses
    ]
    work.check_overlap(reference, [own for own, _ in analyses])
    clades, notes = named_clades(options, [own for own, _ in analyses], work.genes.naming.renamed)
    found = judged(reference, work.number, analyses, clades)
    found = replace(found, contracted=any(weak.any() for weak in work.genes.weak))
    with offering(Remedy("Draw an overlay", {"view": "overlay"})):
        check_opinions(found)
    if not found.branches:
        notes.append(Note("The reference has no inner branch, so there is nothing to judge.", warning=True))
    work.notes += notes
    return work.marked(found)


class Analyses(Against):
    """Each sample is one analysis, and so is every other tree, the reference included."""

    def __init__(self, inputs: Reading, options: Options, fewest: int = 2) -> None:
        trees, consensus = inputs.trees, len(inputs.trees) + 1
        check_numbers(
            inputs, options, "A tree with the supports of others needs", "Add another analysis", fewest
        )
        asked = options.reference or (consensus if options.consensus else None)
        wanted = {*options.trees, asked} if options.trees else None
        unwanted = {number for number in range(1, consensus) if wanted and number not in wanted}
        genes = genes_of(trees, options, unwanted, published=False)
        self.firm = {
            number: contracted(tree, (~weak).tolist()) if weak.any() else tree
            for number, tree, weak in zip(genes.numbers, genes.trees, genes.weak, strict=True)
        }
        self.sets = _as_analyses(sets_of(trees, options.kind), self.firm)
        if len(self.firm) < fewest:
            remedies = [Remedy("Use all trees", {"trees": ()})] if options.trees else []
            remedies += [Remedy("Take no burn-in", {"burn_in": 0})] if options.burn_in else []
            skipped = [note for note in map(Note.of, genes.notes) if note.kind == "skipped-tree"]
            causes = [
                *(note.cause for note in skipped),
                f"Fewer than two trees{sources(trees)} are left to compare.",
            ]
            remedies += [remedy for note in skipped for remedy in note.remedies]
            raise InputError(" ".join(causes), "no-genes", remedies)
        alone = (own.numbers[0] for own in self.sets if own.kind != "sample")
        super().__init__(inputs, options, asked or next(alone, consensus), replace(genes, kind="analysis"))
        if len(after_burn_in(trees, options.burn_in, options.kind)) < len(trees):
            self.methods.insert(0, f"A burn-in of {options.burn_in * 100:g}% was left out.")
        if min(self.uses.values()) < len(self.firm):
            self.misses = self.near_misses()
        kept = self.kept_taxa(list(self.uses))
        self._whole = self.firm
        if len(kept) < len(self.uses):
            self.firm = {
                n: pruned(own, kept.intersection(own.taxa) or own.taxa) for n, own in self.firm.items()
            }

    def reference(self) -> Tree:
        if not self.is_consensus:
            return self.given(weak_too=True)
        tree, note = self._consensus(self._whole, list(self._whole))
        said = f"The reference is the majority consensus of the {counted(len(self._whole), 'tree')}"
        said += "." if is_blank(tree.length) else ", with the mean lengths of its branches."
        self.notes += [
            Note(said, "consensus-reference"),
            *([note] if len(tree.taxa) < len(self.uses) else []),
        ]
        self.methods.insert(0, said)
        return self.finished(tidied(tree), self.kept_taxa(tree.taxa))

    def _consensus(self, trees: Mapping[int, Tree], numbers: Sequence[int]) -> tuple[Tree, str]:
        every = [trees.get(number, tree) for number, tree in enumerate(self.inputs.trees, 1)]
        collection = Collection(every, lambda tree: list(tree.taxa))
        rooted = self.is_consensus and not self.options.outgroup and all(trees[n].rooted for n in numbers)
        tree, note = majority_consensus(collection, numbers, rooted and trees is self._whole)
        return with_mean_lengths(tree, collection, numbers) if self.is_consensus else tree, note

    def witness(self, own: TreeSet) -> tuple[Witness, list[Tree]]:
        """Return an analysis and, if it is a sample, its trees."""
        trees, first = [self.firm[number] for number in own.numbers], own.numbers[0]
        if own.kind == "sample":
            measure = _SAMPLED.get(own.method, Measure(1, "shares"))
            about = f"{measure.name} from {counted(len(trees), 'tree')}"
            tree = tidied(self._consensus(self.firm, own.numbers)[0])
            return Witness(self.name_of(first, own.name), own.numbers, tree, measure.top, about, True), trees
        tree = tidied(trees[0])
        top = 0 if is_blank(tree.support) else full_support(tree)
        about = tree.measures[tree.reading].name if tree.reading in tree.measures else ""
        return Witness(self.name_of(first, tree.name), own.numbers, tree, top, about), []

    def check_overlap(self, reference: Tree, analyses: Sequence[Witness]) -> None:
        others = [own for own in analyses if own.numbers != (self.number,)]
        fewest = min(FEWEST_TAXA, len(reference.taxa))  # a focus may have fewer
        apart = [own for own in others if len(reference.leaf_of.keys() & own.tree.taxa) < fewest]
        if apart:
            files = sources(self.inputs.trees[own.numbers[0] - 1] for own in apart)
            cause = f"Too few taxa in common: {reference.name}{sources([reference])} shares fewer than "
            cause += f"{fewest} with {listed((own.name for own in apart), 3)}{files}."
            advice = self.advice()
            if len(apart) == len(others):
                raise InputError(f"{cause} {advice.cause}", "no-overlap", advice.remedies)
            self.notes.append(Note(cause, "no-overlap", advice.remedies, warning=True))


def _as_analyses(sets: Sequence[TreeSet], kept: Names[int]) -> list[TreeSet]:
    found = []
    for own in sets:
        numbers = tuple(number for number in own.numbers if number in kept)
        if own.kind == "sample" and len(numbers) > 1:
            found.append(replace(own, numbers=numbers))
        else:
            found += [replace(own, numbers=(number,), kind="analysis") for number in numbers]
    return sorted(found, key=lambda own: own.numbers)
