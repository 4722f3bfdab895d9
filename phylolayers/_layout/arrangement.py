"""The rows of an overlay, with the user's wishes and folds."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter

from .._comparison import Comparison
from .._options import Options
from .._solvers.budget import Budget
from .._tree import Tree
from .._words import listed
from .rows import Rows, arrange_rows
from .wishes import flipped, rotations, wished_order

_TIME_SHARE, _PAIR_SHARE = 0.7, 0.95  # the rest is the solver's, which needs next to none for two trees


@dataclass(frozen=True, eq=False)
class Arrangement:
    rows: Rows
    notes: tuple[str, ...]

    @property
    def cut_short(self) -> bool:
        return self.rows.cut_short


def arrangement(
    comparison: Comparison, drawn: Sequence[Tree], options: Options, budget: Budget
) -> Arrangement:
    """Arrange the unfolded trees, so that folding changes neither the order nor which taxa are moved.

    An overview is cut after folding, so there the `drawn` trees are arranged.
    """
    if isinstance(options.layers, int):
        trees = drawn
    else:
        trees = comparison.trees
        comparison = replace(comparison, folded=comparison.trees, folds={})
    order, notes = wished_order(comparison, options.leaf_order)
    share = Budget.of(budget.left() * (_TIME_SHARE if len(trees) > 2 else _PAIR_SHARE), budget.stopped)
    rows = _turned(trees, order, rotations(comparison, options.rotate), share)
    if order and rows.displaced and not options.rotate:
        notes.append(f"The trees do not allow the leaf order for {listed(rows.displaced, 40)}.")
    return Arrangement(rows, tuple(notes))


def folded_rows(rows: Rows, comparison: Comparison) -> Rows:
    """Let each folded clade take the rows of its least moved taxon, and drop those of its others."""
    count = Counter(rows.taxa)
    label_of = {taxon: taxon for tree in comparison.folded for taxon in tree.taxa}
    for label, fold in comparison.folds.items():
        if label not in count:
            label_of[min(fold.taxa, key=lambda taxon: (count[taxon], taxon))] = label
    kept = [row for row, taxon in enumerate(rows.taxa) if taxon in label_of]
    new = {row: index for index, row in enumerate(kept)}
    return replace(
        rows,
        taxa=tuple(label_of[rows.taxa[row]] for row in kept),
        row_of=tuple({label_of[t]: new[row] for t, row in own.items() if row in new} for own in rows.row_of),
    )


def _turned(
    trees: Sequence[Tree], order: list[str], turns: list[tuple[int, str, str]], budget: Budget
) -> Rows:
    """Arrange the rows, then turn the forks that the user rotated and let the other trees follow."""
    rows = arrange_rows(trees, order, budget)
    # Turns in one tree are made together, so that turning a fork twice brings the same rows back.
    for index, together in groupby(turns, key=itemgetter(0)):
        row_of = rows.row_of[index]
        turned = before = trees[index].rotated(row_of.__getitem__)
        for _, one, other in together:
            turned = flipped(turned, one, other)
        if turned.taxa != before.taxa:
            # A taxon that this tree lacks goes along with the one above it.
            followers: dict[str | None, list[str]] = defaultdict(list)
            leader = None
            for row, taxon in enumerate(rows.taxa):
                if taxon not in row_of:
                    followers[leader].append(taxon)
                elif row_of[taxon] == row:
                    leader = taxon
            wish = followers[None] + [name for taxon in turned.taxa for name in (taxon, *followers[taxon])]
            rows = arrange_rows(trees, list(dict.fromkeys(wish)), budget)
    return rows
