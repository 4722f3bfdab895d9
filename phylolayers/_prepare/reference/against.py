"""A reference, made ready for the trees that are measured against it."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TypeVar

from ..._clades.surgery import pruned, tidied
from ..._messages.notes import InputError, Note, Remedy
from ..._messages.words import counted, counted_taxa, listed
from ..._options import Options
from ..._reading.trees import Reading
from ..._trees.comparison import NearMiss
from ..._trees.marked import Found, Marked
from ..._trees.tree import Tree, full_support, is_blank
from ..._trees.words import sources
from ..genes import Genes
from ..individuals import on_species
from ..names import matcher, naming_notes, with_hints
from ..near_misses import near_misses, spelled_out
from ..species import PARALOGUES
from ..supports import with_readings
from ..taxa import in_focus
from ..weak import keeps_root, limits_of, without_weak_branches
from .roots import overlaid_root, rooted

_F = TypeVar("_F", bound=Found)
FEWEST_TAXA = 4  # that can have an inner branch


class Against:
    """The other trees, the taxa on which they are compared, and what there is to say about that."""

    def __init__(self, inputs: Reading, options: Options, number: int, genes: Genes) -> None:
        self.inputs, self.options, self.number, self.genes = inputs, options, number, genes
        self.is_consensus, self.contracted = number > len(inputs.trees), False
        self.notes, self.methods = list(self.genes.notes), list(self.genes.methods)
        self.misses: Sequence[NearMiss] = ()
        self._names = dict(options.tree_names)
        self.uses: Counter[str] = Counter()  # the genes that have each taxon
        for tree in self.genes.trees:
            self.uses.update(dict.fromkeys(tree.taxa).keys() if genes.species.copies else tree.taxa)

    def name_of(self, number: int, own: str) -> str:
        return self._names.get(number, "").strip() or own or f"tree {number}"

    def marked(self, found: _F) -> Marked[_F]:
        return Marked(
            numbers=(self.number,),
            trees=(found.reference,),
            folded=(found.reference,),
            folds={},
            links=(),
            missing=((),),
            near_misses=tuple(self.misses),
            notes=tuple(dict.fromkeys(self.notes)),
            methods=tuple(dict.fromkeys(self.methods)),
            full_supports=(full_support(found.reference),),
            renamed=self.genes.naming.renamed,
            found=found,
        )

    def given(self, weak_too: bool = False) -> Tree:
        """Prepare the reference that the user gave. With `weak_too`, a least support holds for it as well."""
        naming, tree = self.genes.naming, self.inputs.trees[self.number - 1]
        if taxon := naming.repeated(tree):
            raise InputError(
                f"Tree {self.number}{sources([tree])} repeats the taxon “{taxon}”, so it is no reference.",
                "skipped-tree",
                [Remedy("Take the consensus", {"reference": len(self.inputs.trees) + 1})],
            )
        self.notes += naming_notes(naming, {self.number: tree}, ())
        tree = naming.applied(self._with_supports(tree))
        tree = on_species(tree, self.genes.species.of_reference(tree.taxa), len(self.inputs.trees) + 1)
        own = limits_of(tree, self.options)
        limits = {self.number: own if weak_too and not is_blank(tree.support) else own.on_lengths}
        tree = tidied(tree)
        self._match(tree)
        rooted = [self.number] if keeps_root(tree, self.options) else []
        firm, notes, methods = without_weak_branches({self.number: tree}, limits, rooted)
        if self.number not in self.genes.numbers:  # or it has been said
            self.notes += notes
            self.methods += methods
        self.contracted = bool(notes)
        return self.finished(firm[self.number], self.kept_taxa(tree.taxa))

    def _with_supports(self, tree: Tree) -> Tree:
        """Apply the choice of supports. One for all trees is meant for the genes, and may not fit."""
        try:
            return with_readings({self.number: tree}, self.options)[0][self.number]
        except InputError:
            if self.number in {*dict(self.options.support_from), *dict(self.options.support_scale)}:
                raise
            return replace(tree, readings={})

    def finished(self, tree: Tree, kept: Collection[str]) -> Tree:
        outgroup = self.named(self.options.outgroup, "as the outgroup", True, tree.taxa)

        def guide() -> tuple[Tree, list[int]] | None:
            overlaid = not (self.genes.species.of or self.genes.species.copies)
            return overlaid_root(self.inputs.trees, self.number, self.options) if overlaid else None

        tree, notes, methods = rooted(
            tree, kept, outgroup, self.genes.trees, self.genes.noun, guide, self.options
        )
        if self.genes.species.copies == PARALOGUES:
            cause = "The reference is unrooted, and its root decides where duplications belong."
            notes = [
                Note(cause, own.kind, own.remedies, True) if own.kind == "unrooted" else own
                for own in map(Note.of, notes)
            ]
        self.notes += notes
        self.methods += methods
        if focus := self.named(self.options.focus, "as the focus", True, tree.taxa):
            clade = in_focus({self.number: tree}, focus)
            said = (
                f"Only the reference's smallest clade around {listed(focus, 3)} is counted: "
                f"{len(clade):,} of {len(tree.taxa):,} taxa."
            )
            tree = pruned(tree, clade)
            self.notes.append(said)
            self.methods.append(said)
        return replace(tree, name=self.name_of(self.number, tree.name))

    def named(
        self, names: Sequence[str], purpose: str, needed: bool, taxa: Collection[str] | None = None
    ) -> list[str]:
        """Find the taxa in one option. Unknown names get a note, or an error where none is known."""
        holder, taxa = (self.genes.noun, self.uses) if taxa is None else ("taxon of the reference", taxa)
        match = matcher(taxa if names else ())
        renamed, of = self.genes.naming.renamed, self.genes.species.of
        found = [match(name) or match(renamed(name)) or match(of.get(name, name)) for name in names]
        if unknown := [name for name, taxon in zip(names, found, strict=True) if taxon is None]:
            said = f"No {holder} matches {with_hints(unknown, taxa)}, given {purpose}."
            if needed and not any(found):
                raise InputError(f"{said} Name a taxon of the trees.")
            self.notes.append(said)
        return list(dict.fromkeys(filter(None, found)))

    def near_misses(self, *more: Collection[str]) -> Sequence[NearMiss]:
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
        dropped = set(self.named(self.options.drop, "to drop", False, {*self.uses, *reference.taxa}))
        unseen = sorted(set(reference.taxa) - self.uses.keys() - dropped)
        extra = sorted(self.uses.keys() - reference.leaf_of.keys() - dropped)
        self.misses = self.near_misses(reference.taxa) if unseen or extra else ()
        if (shared := len(self.uses.keys() & reference.leaf_of.keys())) < FEWEST_TAXA:
            advice = self.advice()
            raise InputError(
                f"Too few taxa in common: the reference, tree {self.number}{sources([reference])}, and the "
                f"{self.genes.noun}s{sources(self.genes.trees)} share {shared or 'none'}, and a branch needs "
                f"{FEWEST_TAXA}. {advice.cause}",
                "no-overlap",
                advice.remedies,
            )
        if unseen:
            cause = (
                f"No {self.genes.noun} has {counted_taxa(len(unseen))} of the reference: {listed(unseen, 4)}."
            )
            self.notes.append(
                Note(
                    cause,
                    "taxa-in-no-gene",
                    [Remedy("Drop them", {"drop": (*self.options.drop, *unseen)})],
                    True,
                )
            )
        if extra := [taxon for taxon in extra if taxon not in self.genes.species.left_over]:
            said = f"The {self.genes.noun}s were counted without {counted_taxa(len(extra))}"
            said += " that the reference lacks"
            self.notes.append(f"{said}: {listed(extra, 4)}.")
            self.methods.append(f"{said}.")

    def advice(self) -> Note:
        """Say how trees with too few taxa in common may come to have more."""
        plain = Note(spelled_out(self.misses) if self.misses else "Rename the taxa so that they match.")
        return next((note for note in map(Note.of, self.notes) if note.kind == "name-rule"), plain)

    def kept_taxa(self, taxa: Sequence[str]) -> set[str]:
        kept, said = set(taxa), []
        if dropped := self.named(self.options.drop, "to drop", False, {*self.uses, *taxa}):
            kept.difference_update(dropped)
            said.append(f"{counted(len(dropped), 'taxon was', 'taxa were')} left out: {listed(dropped)}.")
        common = {taxon for taxon in kept if self.uses[taxon] == len(self.genes.numbers)}
        if self.options.taxa == "common" and common != kept:
            kept = common
            said.append(f"The trees were pruned to the {counted_taxa(len(kept))} that all trees have.")
        if len(kept) < FEWEST_TAXA:
            remedies = [Remedy("Count on all taxa", {"taxa": "all"})] if self.options.taxa == "common" else []
            remedies += [Remedy("Drop none", {"drop": ()})] if dropped else []
            raise InputError(
                f"Too few taxa: the trees{sources(self.genes.trees)} are left with {len(kept) or 'none'}, "
                f"and a branch needs {FEWEST_TAXA}.",
                "few-taxa",
                remedies,
            )
        self.notes += said
        self.methods += said
        return kept
