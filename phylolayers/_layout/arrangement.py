"""The rows of an overlay, with the user's wishes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter

from .._clades.surgery import pruned
from .._messages.words import listed
from .._options import Options
from .._solvers.budget import Budget
from .._trees.comparison import Comparison
from .._trees.tree import Tree
from .rows import Rows, arrange_rows
from .wishes import flipped, rotations, wished_order

_TIME_SHARE, _PAIR_SHARE = 0.7, 0.95  # the rest is the solver's, which needs next to none for two trees


def arrangement(
    comparison: Comparison, drawn: Sequence[Tree], options: Options, budget: Budget
) -> tuple[Rows, list[str]]:
    """Return rows for the drawn trees, and notes. Fitted trees keep within their limit of rows."""
    order, notes = wished_order(comparison, options.leaf_order)
    turns = rotations(comparison, options.rotate)
    fitted = _fitted_rows(comparison)
    if fitted and not (order or turns or isinstance(options.layers, int)):
        return fitted, notes
    share = Budget.of(budget.left() * (_TIME_SHARE if len(drawn) > 2 else _PAIR_SHARE), budget.stopped)
    start = None if order or isinstance(options.layers, int) else fitted
    rows = _turned(drawn, start or arrange_rows(drawn, order, share), turns, share)
    if fitted and len(rows.taxa) > (comparison.most_rows or len(rows.taxa)):
        if order or turns:
            notes.append(
                f"The order that you asked for takes {len(rows.taxa):,} rows, past the limit of "
                f"{comparison.most_rows:,}, so it is not followed."
            )
        return replace(fitted, cut_short=rows.cut_short), notes
    if order and rows.displaced and not options.rotate:
        notes.append(f"The trees do not allow the leaf order for {listed(rows.displaced, 40)}.")
    return rows, notes


def with_the_rest_last(comparison: Comparison, budget: Budget) -> Comparison:
    """A row that hangs from the root in every tree is not at stake, so it must not part those that are."""
    trees = comparison.folded
    inner = {label for tree in trees for label, leaf in tree.leaf_of.items() if tree.parent[leaf]}
    rest = sorted({label for tree in trees for label in tree.taxa} - inner)
    if not rest or any(inner.isdisjoint(tree.taxa) for tree in trees):
        return comparison
    rows = arrange_rows([pruned(tree, inner) for tree in trees], (), budget)
    last = {label: row for row, label in enumerate(rest, len(rows.taxa))}
    row_of = (
        {**own, **{label: row for label, row in last.items() if label in tree.leaf_of}}
        for own, tree in zip(rows.row_of, trees, strict=True)
    )
    return replace(comparison, row_of=tuple(row_of))


def _fitted_rows(comparison: Comparison) -> Rows | None:
    label = {row: label for own in comparison.row_of for label, row in own.items()}
    taxa = tuple(label[row] for row in range(len(label)))
    return Rows(taxa, comparison.row_of, (), cut_short=False) if taxa else None


def _turned(trees: Sequence[Tree], rows: Rows, turns: list[tuple[int, str, str]], budget: Budget) -> Rows:
    """Turn the forks that the user rotated, and let the other trees follow."""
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
