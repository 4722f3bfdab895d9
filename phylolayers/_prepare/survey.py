"""All trees, drawn or not, as a drawing would compare them: one distance is the same everywhere."""

from collections.abc import Collection as Names
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from .._clades.collection import Collection
from .._clades.surgery import contracted, pruned
from .._messages.notes import InputError
from .._options import Options
from .._trees.tree import Tree
from .names import Naming, found_taxa, naming_of
from .supports import with_readings
from .weak import Limits, keeps_root, limits_of, weak_branches


def collection_of(trees: Sequence[Tree], options: Options, naming: Naming | None = None) -> Collection:
    """Return the trees under their matched names, without their arbitrary resolutions."""
    with suppress(InputError):  # a choice of supports need suit only the trees that are drawn
        trees = list(with_readings(dict(enumerate(trees, 1)), options)[0].values())
    firm = [_firm(tree, limits_of(tree, options).on_lengths, options) for tree in trees]
    return Collection(firm, (naming or naming_of(trees, options)).taxa)


def as_compared(trees: Sequence[Tree], options: Options, shown: Names[str] | None = None) -> Collection:
    """Return the collection also without poorly supported branches and dropped taxa, or on those `shown`."""
    naming = naming_of(trees, options)
    collection = collection_of(trees, options, naming)
    if not (options.min_support or options.drop or shown is not None):
        return collection
    dropped = set(
        found_taxa(map(naming.applied, trees), naming.renamed, [options.drop])[0] if options.drop else ()
    )

    def compared(tree: Tree) -> Tree:
        limits = limits_of(tree, replace(options, contract_zero=False))
        tree = naming.applied(tree)
        taxa = {taxon for taxon in tree.taxa if taxon not in dropped and (shown is None or taxon in shown)}
        return _firm(pruned(tree, taxa or tree.taxa[:1]), limits, options)

    return Collection(list(map(compared, collection.trees)), lambda tree: list(tree.taxa))


def _firm(tree: Tree, limits: Limits, options: Options) -> Tree:
    judged = tree if keeps_root(tree, options) == tree.rooted else replace(tree, rooted=False)
    weak = weak_branches(judged, limits)
    return contracted(tree, (~weak).tolist()) if weak.any() else tree
