"""From the trees that were read to the counts at each branch of the reference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from .._checks.mistake import offering
from .._clades.surgery import tidied
from .._findings.concordance import Concordance, Splits, count, greedy_consensus
from .._findings.concordance.check import check_counts, check_genes
from .._messages.notes import InputError, Note, Remedy
from .._messages.words import counted, listed
from .._options import Options
from .._reading.trees import Reading
from .._system import limits
from .._system.progress import Progress, tell, watched
from .._trees.marked import Marked
from .._trees.sets import WINDOWS
from .._trees.tree import Bools, Tree
from .._trees.words import sources
from .individuals import Tips, as_arrays, as_individuals, built_on_species, with_tips
from .paralogues import Pieces, of_families, pieces_of
from .positions import along_genome
from .reference.against import Against
from .reference.choice import chosen
from .species import INDIVIDUALS, PARALOGUES


@dataclass(frozen=True, eq=False)
class Prepared:
    """The genes and the reference on the same names. Individuals hang below their species."""

    work: Against  # its `genes` have their numbers, and its `marked` makes a comparison with all notes
    reference: Tree
    forks: Mapping[int, str]  # the species that have several tips, by their nodes in the reference
    tips: Tips  # of each species of the reference, as the genes call them
    trees: Sequence[Tree]  # those that are counted
    weak: Sequence[Bools]
    numbers: Sequence[int]  # of the tree that each is, or is a piece of
    splits: Splits  # the same trees, on the reference's taxa
    pieces: Pieces | None  # where the genes are families


def prepared_genes(inputs: Reading, options: Options) -> Prepared:
    if options.positions and options.kind == "auto":
        options = replace(options, kind="windows")
    work = Counting(inputs, options)
    work.take_copies()
    species = work.species_tree()
    reference, forks = with_tips(species, work.tips) if work.tips else (species, {})
    tips: dict[str, list[str]] = {name: [] for name in species.taxa}
    for tip in work.genes.species.tips:
        tips.get(work.genes.species.of.get(tip, tip), []).append(tip)
    by_species = {name: tuple(own) for name, own in tips.items()}
    return Prepared(
        work,
        reference,
        forks,
        by_species,
        work.trees,
        work.weak,
        work.numbers,
        work.splits(reference.taxa),
        work.pieces,
    )


def counted_genes(
    inputs: Reading, options: Options, quartets: bool = False, progress: Progress | None = None
) -> Marked[Concordance]:
    with watched(progress):
        return counted_on(prepared_genes(inputs, options), quartets)


def counted_on(ready: Prepared, quartets: bool = False) -> Marked[Concordance]:
    work, genes, pieces = ready.work, ready.work.genes, ready.pieces
    inputs, options = work.inputs, work.options
    names = {n: work.name_of(n, tree.name) for n, tree in zip(genes.numbers, genes.trees, strict=True)}
    if pieces:
        names = dict(enumerate(names[number] for number in pieces.numbers))
    quartets = quartets or options.quartets
    found = count(ready.reference, ready.splits, names, work.number, work.is_consensus, quartets, ready.forks)
    tell("Checking the counts")
    contracted = work.contracted or any(weak.any() for weak in genes.weak)
    linked = bool(genes.species.of or genes.species.copies)
    found = replace(found, contracted=contracted, kind=genes.kind, linked=linked)
    if genes.kind == WINDOWS:
        found = replace(found, along=along_genome(inputs.trees, ready.numbers, options))
    other = ("tree 1", 1) if work.is_consensus else ("the consensus", len(inputs.trees) + 1)
    with offering(Remedy(f"Take {other[0]}", {"reference": other[1]})):
        check_counts(found)
        check_genes(found, ready.trees, ready.weak)
    found = of_families(found, pieces) if pieces else found
    work.notes += _notes_on(found.on_species)
    trees = (found.on_species.reference,)
    return replace(work.marked(found), trees=trees, folded=trees)


class Counting(Against):
    def __init__(self, inputs: Reading, options: Options) -> None:
        super().__init__(inputs, options, *chosen(inputs, options))
        self._splits: Splits | None = None
        self.trees: Sequence[Tree] = self.genes.trees
        self.weak: Sequence[Bools] = self.genes.weak
        self.numbers: Sequence[int] = self.genes.numbers
        self.tips: Tips = {}
        self.pieces: Pieces | None = None

    def take_copies(self) -> None:
        """Turn genes with several tips for a species into trees that can be counted."""
        if self.genes.species.copies == PARALOGUES and not self.pieces:
            self.pieces = own = pieces_of(self.genes, self.options.rooting == "as-written")
            self.trees, self.weak, self.numbers = own.trees, own.weak, own.numbers
            self.notes.append(own.method)
            self.methods.append(own.method)
        elif self.genes.species.copies == INDIVIDUALS and not self.tips:
            self.trees, self.tips = as_individuals(self.genes)

    def species_tree(self) -> Tree:
        return self.consensus() if self.is_consensus else self.given()

    def consensus(self) -> Tree:
        self.take_copies()
        if len(self.genes.trees) > 1 and max(self.uses.values()) == 1:
            advice = self.advice()
            raise InputError(
                f"No two {self.genes.noun}s{sources(self.genes.trees)} share a name. {advice.cause} "
                "A species tree, or a map, can also tell the species of the tips.",
                "no-overlap",
                [*advice.remedies, Remedy("Give a map of species", asks="species")],
            )
        self.misses = self.near_misses()
        kept = self.kept_taxa(list(self.uses))
        # The outgroup may be dropped, and must still root the tree.
        taxa = sorted({*kept, *self.named(self.options.outgroup, "as the outgroup", needed=True)})
        noun = "piece" if self.pieces else self.genes.noun
        genes = counted(len(self.trees), noun)
        method = f"The reference is the greedy consensus of the {genes}: their commonest splits that fit"
        method += " together, also those that no majority has."
        if self.tips:
            method = f"The reference was built on the species: the greedy consensus of the {genes} with one"
            method += " individual of each, rearranged wherever an alternative had more of all quartets."
        if self.pieces or any(self.uses[taxon] < len(self.genes.numbers) for taxon in taxa):
            if len(taxa) > limits.CONSENSUS_TAXA:
                raise InputError(
                    f"The {noun}s{sources(self.genes.trees)} lack some of their {len(taxa):,} taxa, and the "
                    f"limit for a consensus of such {noun}s is {limits.CONSENSUS_TAXA:,}.",
                    "limit",
                    [
                        Remedy("Keep the common taxa", {"taxa": "common"}),
                        Remedy("Take tree 1", {"reference": 1}),
                    ],
                )
            method += f" {noun.title()}s lack taxa, so each split is judged"
            method += f" by the {noun}s that have the taxa to tell."
        self.notes.append(Note(method, "consensus-reference"))
        self.methods.insert(0, method)
        if self.tips:
            tree = built_on_species(self.trees, self.weak, {own: self.tips[own] for own in taxa})
        else:
            tree = greedy_consensus(self.splits(taxa))
        return self.finished(replace(tidied(tree), name="greedy consensus", rooted=False), kept)

    def splits(self, taxa: Sequence[str]) -> Splits:
        """Return the genes on these taxa, which are among any that were asked for before."""
        self._splits = (
            self._splits.on(taxa) if self._splits else Splits.of(taxa, as_arrays(self.trees, self.weak, taxa))
        )
        return self._splits


def _notes_on(found: Concordance) -> list[str]:
    notes: list[str] = []
    if not found.branches:
        notes.append(Note("The reference has no inner branch, so there is nothing to count.", warning=True))
    if incomplete := int((~found.has.all(axis=0)).sum()):
        lack = "lacks" if incomplete == 1 else "lack"
        notes.append(
            f"{incomplete:,} of {found.counted(len(found.numbers))} {lack} some of the reference's taxa. "
            f"A {found.noun} is judged on its own taxa, at the branches where it has enough."
        )
    if silent := [branch.name for branch in found.branches if not branch.decisive]:
        count = counted(len(silent), "branch", "branches")
        notes.append(
            Note(f"No {found.noun} has the taxa to judge {count}: {listed(silent, 2)}.", warning=True)
        )
    return notes
