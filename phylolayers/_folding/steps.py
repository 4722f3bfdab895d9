"""The stage that chooses what each row stands for."""

from dataclasses import replace

from .._comparison import Comparison
from .._options import Options
from .._prepare.links import NO_SHARED_CLADES
from .._prepare.names import found_taxa
from .folds import folded


def in_rows(whole: Comparison, options: Options) -> Comparison:
    """Return the comparison with its folded trees."""
    if not (options.fold or options.fold_clades):
        return whole
    if whole.links:
        return replace(whole, notes=tuple(dict.fromkeys([*whole.notes, NO_SHARED_CLADES])))
    found = found_taxa(whole.trees, whole.renamed, options.fold_clades)
    closed = [taxa or list(names) for taxa, names in zip(found, options.fold_clades, strict=True)]
    opened = found_taxa(whole.trees, whole.renamed, options.open_clades)
    shown, folds, notes, methods = folded(whole.trees, options.fold, closed, opened)
    return replace(
        whole,
        folded=tuple(shown),
        folds=folds,
        notes=(*whole.notes, *notes),
        methods=(*whole.methods, *methods),
    )
