"""Thousands of trees made ready to be counted. None is rerooted or contracted, which would take long."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from .._options import Options
from .._tree import Bools, Tree
from .choice import usable_trees
from .names import Naming, naming_notes, naming_of
from .supports import support_methods, with_readings
from .weak import limits_of, weak_masks


@dataclass(frozen=True, eq=False)
class Genes:
    numbers: tuple[int, ...]
    trees: tuple[Tree, ...]  # with matched names and the chosen supports; a fork may have a single child
    weak: tuple[Bools, ...]  # by node, the inner branches that count as contracted
    notes: tuple[str, ...]
    methods: tuple[str, ...]
    naming: Naming


def genes_of(trees: Sequence[Tree], options: Options, leave_out: Collection[int] = ()) -> Genes:
    """Apply burn-in, names and supports to all trees but those in `leave_out`. Roots play no part."""
    naming = naming_of(trees, options)
    numbers, notes = usable_trees(trees, options, naming)
    genes = {number: trees[number - 1] for number in numbers if number not in leave_out}
    notes += naming_notes(naming, genes, ())
    genes, said = with_readings(genes, options)
    limits = {number: limits_of(tree, options) for number, tree in genes.items()}
    genes = {number: naming.applied(tree) for number, tree in genes.items()}
    weak, weak_notes, methods = weak_masks(genes, limits, keep_roots=False)
    if options.min_support:
        methods = [*support_methods(genes), *methods]
    return Genes(
        tuple(genes),
        tuple(genes.values()),
        tuple(weak.values()),
        (*notes, *said, *weak_notes),
        tuple(methods),
        naming,
    )
