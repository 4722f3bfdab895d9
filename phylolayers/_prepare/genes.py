"""Thousands of trees made ready to be counted. None is rerooted or contracted, which would take long."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from .._messages.notes import Note
from .._messages.words import counted
from .._options import Options
from .._system.progress import tell, told
from .._trees.sets import sets_of
from .._trees.tree import Bools, Tree
from .._trees.words import noun_of
from .choice import usable_trees
from .mismatches import mismatches
from .names import Naming, naming_notes, naming_of
from .species import UNUSED_MAP, Species, species_of
from .supports import support_methods, with_readings
from .weak import as_published, limits_of, weak_branches, weak_masks

_SAMPLE = 12


@dataclass(frozen=True, eq=False)
class Genes:
    numbers: tuple[int, ...]
    trees: tuple[Tree, ...]  # with matched names and the chosen supports; a fork may have a single child
    weak: tuple[Bools, ...]  # by node, the inner branches that count as contracted
    notes: tuple[str, ...]
    methods: tuple[str, ...]
    naming: Naming
    kind: str  # of the sets that most of them are in
    species: Species
    written: tuple[Tree, ...]  # the same trees, before their tips took the names of their species

    @property
    def noun(self) -> str:
        return noun_of(self.kind)


def genes_of(
    trees: Sequence[Tree],
    options: Options,
    leave_out: Collection[int] = (),
    published: bool = True,
    reference: int = 0,
) -> Genes:
    """Apply burn-in, names and supports to all trees but those in `leave_out`. Roots play no part.

    With `published`, lengths count as they do in the published counts of genes, and else as in an overlay.
    With the number of a `reference`, tips take the names of their species, so that a tree may repeat one.
    """
    tell("Matching names")
    naming = naming_of(trees, options)
    numbers, notes = usable_trees(trees, options, naming, may_repeat=bool(reference))
    genes = {number: trees[number - 1] for number in numbers if number not in leave_out}
    notes += naming_notes(naming, genes, ())
    genes, said = with_readings(genes, options)
    limits = {number: limits_of(tree, options) for number, tree in told("Preparing trees", genes.items())}
    genes = {number: naming.applied(tree) for number, tree in genes.items()}
    narrow = {number: as_published(own) if published else own for number, own in limits.items()}
    tell("Finding weak branches")
    weak, weak_notes, methods = weak_masks(genes, narrow)
    barely = [
        int((weak_branches(replace(tree, rooted=False), limits[number]) & ~weak[number]).sum())
        for number, tree in genes.items()
        if narrow[number] != limits[number]
    ]
    if any(barely):
        weak_notes.append(
            f"{counted(sum(barely), 'inner branch is', 'inner branches are')} barely longer than the "
            f"least length that programs write, in {counted(sum(map(bool, barely)), 'tree')}. "
            "They count, as in other programs, but may be resolved at random. An overlay contracts them."
        )
    species, written = Species(), tuple(genes.values())
    if reference:
        names = naming.taxa(trees[reference - 1]) if reference <= len(trees) else []
        species = species_of(written, names, naming, options)
        genes = {number: species.applied(tree) for number, tree in genes.items()}
        notes += species.notes
    elif options.species:
        notes.append(UNUSED_MAP)
    others = [species.applied(naming.applied(trees[n - 1])).taxa for n in leave_out if n <= len(trees)]
    if mismatch := _mismatch(others, genes, options):
        notes.append(mismatch)
    if options.min_support:
        methods = [*support_methods(genes), *methods]
    kinds = Counter(own.kind for own in sets_of(trees, options.kind) for n in own.numbers if n in genes)
    return Genes(
        tuple(genes),
        tuple(genes.values()),
        tuple(weak.values()),
        (*notes, *said, *weak_notes),
        (*species.methods, *methods),
        naming,
        max(kinds, key=kinds.__getitem__, default="genes"),
        species,
        written,
    )


def _mismatch(others: Sequence[Sequence[str]], genes: Mapping[int, Tree], options: Options) -> Note | None:
    """Look for names that nearly match, in a few genes that between them bring the most names."""
    sets, seen = list(others), {taxon for taxa in others for taxon in taxa}
    for tree in genes.values():
        if len(sets) < _SAMPLE and not seen.issuperset(tree.taxa):
            sets.append(tuple(dict.fromkeys(tree.taxa)))
            seen.update(tree.taxa)
    note = mismatches(sets, options)[1]
    if note and note.kind == "near-misses":
        # Two names are no near miss if any gene has both.
        named = {name for pair in note.remedies[0].changes.get("rename", ()) for name in pair}
        note = mismatches(
            [*sets, *{frozenset(named.intersection(t.taxa)) for t in genes.values()} - {frozenset()}], options
        )[1]
    return note
