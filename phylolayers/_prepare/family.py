"""One gene tree with several tips for a species, linked to the species tree."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from .._clades.families import Family
from .._clades.surgery import Root, pruned, rerooted, root_children, tidied
from .._messages.notes import InputError, Note
from .._options import Options
from .._reading.trees import Reading
from .._trees.annotations import NodeTexts, from_values
from .._trees.comparison import Comparison
from .._trees.tree import Tree, full_support
from .._trees.words import sources
from .concordance import Counting
from .names import naming_of
from .rooting import on_outgroup
from .species import INDIVIDUALS, Species, species_of
from .weak import limits_of, without_weak_branches

GENE, DUPLICATION = "gene by species", "duplication"  # annotations of the tree, and of its forks


def species_and_gene(trees: Sequence[Tree], options: Options) -> tuple[int, int] | None:
    """Return the numbers of the two chosen trees, if the tips of the second belong to the first's species."""
    numbers = sorted(set(options.trees)) or list(range(1, len(trees) + 1))
    if options.links or len(numbers) != 2 or numbers[0] < 1 or numbers[1] > len(trees) + options.consensus:
        return None
    naming = naming_of(trees, options)
    if numbers[1] > len(trees):
        return (numbers[1], numbers[0]) if options.species or any(map(naming.repeated, trees)) else None
    for home, number in (numbers, numbers[::-1]):
        if naming.repeated(trees[home - 1]):
            continue
        names, gene = naming.taxa(trees[home - 1]), naming.applied(trees[number - 1])
        species = species_of([gene], names, naming, options)
        # Canis_lupus_dingo beside Canis_lupus is rather a taxon that the other tree lacks.
        moved = [tip for tip in gene.taxa if tip not in names and species.of.get(tip) in names]
        hidden = [tip for tip in moved if species.of[tip] not in gene.leaf_of]
        asked = options.species or options.copies != "auto"
        renamed = options.reference == home and 2 * len(hidden) > len(gene.taxa)
        if naming.repeated(trees[number - 1]) or (moved and asked) or (hidden and species.copies) or renamed:
            return home, number
    return None


def beside_species(inputs: Reading, options: Options, home: int, number: int) -> Comparison:
    """All genes have their say on the species tree and on what the tips are, as when they are counted."""
    work = Counting(inputs, replace(options, reference=home, trees=(), taxa="all", focus=(), burn_in=0))
    work.notes, work.methods = list(work.genes.species.notes), list(work.genes.species.methods)
    reference, species = work.species_tree(), work.genes.species
    notes = [note for note in work.notes if Note.of(note).kind != "taxa-in-no-gene"]
    gene = work.genes.written[work.genes.numbers.index(number)]
    limits, methods, own = limits_of(gene, options), work.methods, species.applied(gene)
    is_family = species.copies != INDIVIDUALS and len(set(own.taxa)) < len(own.taxa)
    if options.rooting != "as-written" and (is_family or not gene.rooted):
        gene, method = _rooted(gene, own, reference, is_family)
        notes.append(method)
        methods.append(method)
    elif not gene.rooted:
        notes.append(f"Tree {number} is unrooted, so the root drawn there may mean nothing.")

    gene, of = _named_apart(replace(gene, name=work.name_of(number, gene.name), node_texts=None), species)
    dropped = work.named(
        options.drop, "to drop", False, {*work.uses, *inputs.trees[min(home, len(inputs.trees)) - 1].taxa}
    )
    links = [(of[tip], tip) for tip in sorted(gene.taxa) if of[tip] in reference.leaf_of]
    if len(links) < 2:
        raise InputError(
            f"Tree {number}{sources([gene])} has fewer than two tips of the species. Choose another."
        )
    if options.taxa == "common":
        reference, gene = pruned(reference, dict(links)), pruned(gene, {tip for _, tip in links})
    gene = tidied(pruned(gene, {tip for tip in gene.taxa if of[tip] not in dropped}))
    firm, said, how = without_weak_branches({number: gene}, {number: limits}, [number])
    gene = replace(firm[number], tree_text=from_values({GENE: "yes"}))
    if is_family:
        sides = Family(Species(of).applied(gene), keeps_root=True).sides
        texts = [from_values({DUPLICATION: "yes"} if side.duplicated else {}) for side in sides]
        gene = replace(gene, node_texts=NodeTexts.of(texts))
    step = 1 if home < number else -1
    trees = (reference, gene)[::step]
    return Comparison(
        numbers=(home, number)[::step],
        trees=trees,
        folded=trees,
        folds={},
        links=tuple(links if home < number else [(tip, name) for name, tip in links]),
        missing=((), ()),
        near_misses=(),
        notes=(*notes, *said),
        methods=(*methods, *how),
        full_supports=tuple(map(full_support, trees)),
    )


def _rooted(gene: Tree, by_species: Tree, reference: Tree, is_family: bool) -> tuple[Tree, str]:
    """Follow the species tree's root as far as a family keeps the duplications that it has when counted."""
    outgroup = reference.clade(root_children(reference)[0])
    if not is_family:
        tips = [tip for tip, name in zip(gene.taxa, by_species.taxa, strict=True) if name in outgroup]
        if not 0 < len(tips) < len(gene.taxa) == len(gene.leaf_of):
            return gene, "The gene is unrooted, so the root drawn there may mean nothing."
        return on_outgroup({0: gene}, tips)[0][0], "The gene was rooted like the species tree."
    counted, like = Family(by_species, False), Family(by_species, False, outgroup)
    one, other = (
        sorted(sorted(set().union(*each)) for each in own.duplications()) for own in (counted, like)
    )
    root = Root((like if one == other else counted).rooted_above, 0.5)
    return rerooted(gene, root), "The family was rooted where its duplications and losses are fewest."


def _named_apart(gene: Tree, species: Species) -> tuple[Tree, dict[str, str]]:
    """Number the tips that have one name. Return the tree, and the species of each tip."""
    uses, seen, of = Counter(gene.taxa), Counter[str](), {}
    for tip in gene.taxa:
        seen[tip] += 1
        name = f"{tip} #{seen[tip]}" if uses[tip] > 1 else tip
        while name in of or (name != tip and name in uses):
            name += "′"
        of[name] = species.of.get(tip, tip)
    names = iter(of)
    return replace(gene, taxon=tuple(taxon and next(names) for taxon in gene.taxon)), of
