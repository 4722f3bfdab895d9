"""From the trees that were read to the counts at each branch of the reference."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from .._checks.mistake import offering
from .._clades.pairs import Spans
from .._clades.surgery import pruned, tidied
from .._findings.concordance import Concordance, Progress, Splits, count, greedy_consensus
from .._findings.concordance.check import check_counts, check_genes
from .._messages.notes import InputError, Note, Remedy
from .._messages.words import counted, counted_taxa, listed
from .._options import Options
from .._reading.trees import Reading
from .._system import limits
from .._trees.comparison import Comparison, NearMiss
from .._trees.tree import Ints, Tree, full_support
from .._trees.words import sources
from .names import matcher, naming_notes, with_hints
from .near_misses import near_misses, spelled_out
from .reference.choice import chosen
from .reference.roots import overlaid_root, rooted
from .supports import with_readings
from .taxa import in_focus
from .weak import keeps_root, limits_of, without_weak_branches

_FEWEST_TAXA = 4  # that can have an inner branch


@dataclass(frozen=True, eq=False, kw_only=True)
class Counted(Comparison):
    """Its one tree is the reference, or its trees are the reference and the rivals of one branch."""

    concordance: Concordance
    marks: Mapping[int, int] = field(default_factory=dict)  # branch numbers, by the keys of folded clades

    @property
    def size(self) -> int:
        # A verdict and the genes behind rivals take about a tenth of the memory of a node.
        return super().size + self.concordance.verdicts.size // 10


def counted_genes(
    inputs: Reading, options: Options, quartets: bool = False, progress: Progress | None = None
) -> Counted:
    work = _Counting(inputs, options, progress)
    is_consensus = work.number > len(inputs.trees)
    reference = work.consensus() if is_consensus else work.given(inputs.trees[work.number - 1])
    names = dict(options.tree_names)
    reference = replace(reference, name=names.get(work.number, "").strip() or reference.name)
    genes = {
        number: names.get(number, "").strip() or tree.name or f"tree {number}"
        for number, tree in zip(work.genes.numbers, work.genes.trees, strict=True)
    }
    splits = work.splits(reference.taxa)
    found = count(reference, splits, genes, work.number, is_consensus, quartets, progress)
    found = replace(found, contracted=work.contracted or any(weak.any() for weak in work.genes.weak))
    with offering(
        Remedy(
            "Take the consensus" if not is_consensus else "Take tree 1",
            {"reference": 1 if is_consensus else len(inputs.trees) + 1},
        )
    ):
        check_counts(found)
        check_genes(found, work.genes.trees, work.genes.weak)
    return Counted(
        numbers=(work.number,),
        trees=(reference,),
        folded=(reference,),
        folds={},
        links=(),
        missing=((),),
        near_misses=tuple(work.misses),
        notes=tuple(dict.fromkeys([*work.notes, *_notes_on(found)])),
        methods=tuple(dict.fromkeys(work.methods)),
        full_supports=(full_support(reference),),
        renamed=work.genes.naming.renamed,
        concordance=found,
    )


class _Counting:
    """The genes, the taxa on which they are counted, and what there is to say about that."""

    def __init__(self, inputs: Reading, options: Options, progress: Progress | None) -> None:
        self.inputs, self.options, self.progress = inputs, options, progress
        self.contracted = False
        self.number, self.genes = chosen(inputs, options)
        self.notes, self.methods = list(self.genes.notes), list(self.genes.methods)
        self.misses: Sequence[NearMiss] = ()
        self.uses: Counter[str] = Counter()  # the genes that have each taxon
        for tree in self.genes.trees:
            self.uses.update(tree.taxa)
        self._splits: Splits | None = None

    def given(self, tree: Tree) -> Tree:
        naming = self.genes.naming
        self.notes += naming_notes(naming, {self.number: tree}, ())
        tree = naming.applied(self._with_supports(tree))
        limits = {self.number: limits_of(tree, self.options).on_lengths}  # a threshold is for the genes
        tree = replace(tidied(tree), name=tree.name or f"tree {self.number}")
        self._match(tree)
        rooted = [self.number] if keeps_root(tree, self.options) else []
        firm, notes, methods = without_weak_branches({self.number: tree}, limits, rooted)
        self.notes += notes
        self.methods += methods
        self.contracted = bool(notes)
        return self._finished(firm[self.number], self._kept_taxa(tree.taxa))

    def _with_supports(self, tree: Tree) -> Tree:
        """Apply the choice of supports. One for all trees is meant for the genes, and may not fit."""
        try:
            return with_readings({self.number: tree}, self.options)[0][self.number]
        except InputError:
            if self.number in {*dict(self.options.support_from), *dict(self.options.support_scale)}:
                raise
            return replace(tree, readings={})

    def consensus(self) -> Tree:
        self.misses = self._near_misses()
        kept = self._kept_taxa(list(self.uses))
        # The outgroup may be dropped, and must still root the tree.
        taxa = sorted({*kept, *self._named(self.options.outgroup, "as the outgroup", needed=True)})
        genes = counted(len(self.genes.numbers), "gene")
        method = f"The reference is the greedy consensus of the {genes}: their commonest splits that fit"
        method += " together, also those that no majority has."
        if any(self.uses[taxon] < len(self.genes.numbers) for taxon in taxa):
            if len(taxa) > limits.CONSENSUS_TAXA:
                raise InputError(
                    f"The genes{sources(self.genes.trees)} lack some of their {len(taxa):,} taxa, and the "
                    f"limit for a consensus of such genes is {limits.CONSENSUS_TAXA:,}.",
                    "limit",
                    [
                        Remedy("Keep the common taxa", {"taxa": "common"}),
                        Remedy("Take tree 1", {"reference": 1}),
                    ],
                )
            method += " Genes lack taxa, so each split is judged by the genes that have the taxa to tell."
        self.notes.append(Note(method, "consensus-reference"))
        self.methods.insert(0, method)
        tree = greedy_consensus(self.splits(taxa), self.progress)
        return self._finished(replace(tidied(tree), name="greedy consensus", rooted=False), kept)

    def _finished(self, tree: Tree, kept: Collection[str]) -> Tree:
        outgroup = self._named(self.options.outgroup, "as the outgroup", True, tree.taxa)
        guide = partial(overlaid_root, self.inputs.trees, self.number, self.options)
        tree, notes, methods = rooted(tree, kept, outgroup, self.genes.trees, guide, self.options)
        self.notes += notes
        self.methods += methods
        if focus := self._named(self.options.focus, "as the focus", True, tree.taxa):
            clade = in_focus({self.number: tree}, focus)
            said = (
                f"Only the reference's smallest clade around {listed(focus, 3)} is counted: "
                f"{len(clade):,} of {len(tree.taxa):,} taxa."
            )
            tree = pruned(tree, clade)
            self.notes.append(said)
            self.methods.append(said)
        return tree

    def _named(
        self, names: Sequence[str], purpose: str, needed: bool, taxa: Collection[str] | None = None
    ) -> list[str]:
        """Find the taxa in one option. Unknown names get a note, or an error where none is known."""
        holder, taxa = ("gene", self.uses) if taxa is None else ("taxon of the reference", taxa)
        match = matcher(taxa if names else ())
        found = [match(name) or match(self.genes.naming.renamed(name)) for name in names]
        if unknown := [name for name, taxon in zip(names, found, strict=True) if taxon is None]:
            said = f"No {holder} matches {with_hints(unknown, taxa)}, given {purpose}."
            if needed and not any(found):
                raise InputError(f"{said} Name a taxon of the trees.")
            self.notes.append(said)
        return list(dict.fromkeys(filter(None, found)))

    def _near_misses(self, *more: Collection[str]) -> Sequence[NearMiss]:
        """Look among a few genes that between them have all taxa; thousands would take long."""
        sets, seen = list(more), set[str]()
        for tree in self.genes.trees:
            if len(seen) < len(self.uses) and not seen.issuperset(tree.taxa):
                sets.append(tree.taxa)
                seen.update(tree.taxa)
        misses = near_misses(sets)
        # Two names that any gene has side by side are two taxa.
        return [
            miss
            for miss in misses
            if not any(miss.name in tree.taxa and miss.suggestion in tree.taxa for tree in self.genes.trees)
        ]

    def _match(self, reference: Tree) -> None:
        """Say which taxa only the reference has, and which only the genes."""
        dropped = set(self._named(self.options.drop, "to drop", False, {*self.uses, *reference.taxa}))
        unseen = sorted(set(reference.taxa) - self.uses.keys() - dropped)
        extra = sorted(self.uses.keys() - reference.leaf_of.keys() - dropped)
        self.misses = self._near_misses(reference.taxa) if unseen or extra else ()
        if (shared := len(self.uses.keys() & reference.leaf_of.keys())) < _FEWEST_TAXA:
            raise InputError(
                f"Too few taxa in common: the reference, tree {self.number}{sources([reference])}, and the "
                f"genes{sources(self.genes.trees)} share {shared or 'none'}, and concordance needs "
                f"{_FEWEST_TAXA}. "
                + (spelled_out(self.misses) if self.misses else "Rename the taxa so that they match."),
                "no-overlap",
            )
        if unseen:
            cause = f"No gene has {counted_taxa(len(unseen))} of the reference: {listed(unseen, 4)}."
            self.notes.append(
                Note(
                    cause,
                    "taxa-in-no-gene",
                    [Remedy("Drop them", {"drop": (*self.options.drop, *unseen)})],
                    True,
                )
            )
        if extra:
            said = f"The genes were counted without {counted_taxa(len(extra))} that the reference lacks"
            self.notes.append(f"{said}: {listed(extra, 4)}.")
            self.methods.append(f"{said}.")

    def _kept_taxa(self, taxa: Sequence[str]) -> set[str]:
        kept, said = set(taxa), []
        if dropped := self._named(self.options.drop, "to drop", False, {*self.uses, *taxa}):
            kept.difference_update(dropped)
            said.append(f"{counted(len(dropped), 'taxon was', 'taxa were')} left out: {listed(dropped)}.")
        common = {taxon for taxon in kept if self.uses[taxon] == len(self.genes.numbers)}
        if self.options.taxa == "common" and common != kept:
            kept = common
            said.append(f"The trees were pruned to the {counted_taxa(len(kept))} that all trees have.")
        if len(kept) < _FEWEST_TAXA:
            remedies = [Remedy("Count on all taxa", {"taxa": "all"})] if self.options.taxa == "common" else []
            remedies += [Remedy("Drop none", {"drop": ()})] if dropped else []
            raise InputError(
                f"Too few taxa: the trees{sources(self.genes.trees)} are left with {len(kept) or 'none'}, "
                f"and concordance needs {_FEWEST_TAXA}.",
                "few-taxa",
                remedies,
            )
        self.notes += said
        self.methods += said
        return kept

    def splits(self, taxa: Sequence[str]) -> Splits:
        """Return the genes on these taxa, which are among any that were asked for before."""
        self._splits = self._splits.on(taxa) if self._splits else Splits.of(taxa, self._as_arrays(taxa))
        return self._splits

    def _as_arrays(self, taxa: Sequence[str]) -> Iterator[tuple[Ints, Spans]]:
        index = dict.fromkeys(self.uses, -1) | {taxon: at for at, taxon in enumerate(taxa)}
        for done, (tree, weak) in enumerate(zip(self.genes.trees, self.genes.weak, strict=True), 1):
            leaves = np.fromiter(map(index.__getitem__, tree.taxa), np.int64, len(tree.taxa))
            tree = replace(tree)  # so that the arrays are not kept with thousands of trees
            forks = ~(tree.is_leaf | weak)
            yield leaves, (tree.spans[0][forks], tree.spans[1][forks])
            if self.progress and (done % 100 == 0 or done == len(self.genes.trees)):
                self.progress("Preparing genes", done, len(self.genes.trees))


def _notes_on(found: Concordance) -> list[str]:
    notes: list[str] = []
    if not found.branches:
        notes.append(Note("The reference has no inner branch, so there is nothing to count.", warning=True))
    if incomplete := int((~found.has.all(axis=0)).sum()):
        lack = "lacks" if incomplete == 1 else "lack"
        notes.append(
            f"{incomplete:,} of {counted(len(found.numbers), 'gene')} {lack} some of the reference's taxa. "
            "A gene is judged on its own taxa, at the branches where it has enough."
        )
    if silent := [branch.name for branch in found.branches if not branch.decisive]:
        count = counted(len(silent), "branch", "branches")
        notes.append(Note(f"No gene has the taxa to judge {count}: {listed(silent, 2)}.", warning=True))
    return notes
