"""One difference by itself: a row for each of the parts that the trees arrange in different ways."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._findings.differences import Difference, differences
from .._findings.parts import three_parts, unbroken_parts
from .._messages.notes import InputError, Remedy
from .._messages.words import counted, counted_taxa
from .._options import Options, Style
from .._trees.comparison import Comparison
from .account import telling
from .choice import Demands
from .conflicts import Conflict
from .fitting import fitted
from .folds import Taxa, drawn
from .forest import ASIDE, ItemForest, TaxaRow, renumbered
from .pieces import divided
from .rows import arranged, height
from .steps import with_only

_READABLE_ROWS = 50  # unless the options set a limit


def difference_alone(
    whole: Comparison, options: Options, style: Style, most_rows: int | None = None, extra_rows: bool = True
) -> Comparison:
    """Return the comparison with rows for `options.difference` only. The arguments are those of `in_rows`.

    The whole trees stay, so differences and moves keep their numbers.
    """
    whole = with_only(whole, options)
    listing = differences(whole)
    difference = _chosen(listing, options.difference or 1)
    taxa = Taxa(whole, replace(options, group_by=""), style)
    parts = unbroken_parts(whole.trees, difference)
    forest = _of_parts(taxa.forest, parts)
    limit = most_rows or (options.fit if isinstance(options.fit, int) else _READABLE_ROWS)
    rows = arranged(forest, extra_rows) if forest.count <= limit else None
    if not rows or height(rows) > limit:
        strongest, demands = three_parts(whole.trees, difference), Demands(forest.items(taxa.kept))
        rows = fitted(forest, limit, extra_rows, demands, [Conflict(strongest)], by_value=False)
    if not rows:
        raise InputError(
            f"Difference {difference.number} cannot be drawn within the limit of {limit:,} rows.",
            "limit",
            [Remedy("Allow more rows", {"fit": 2 * limit})],
        )
    comparison = replace(drawn(taxa, rows), most_rows=limit)
    inside = {taxon for part in parts for taxon in part}
    return telling(comparison, _account(comparison, difference, len(listing), inside), "rows")


def _of_parts(forest: ItemForest, parts: Sequence[tuple[str, ...]]) -> ItemForest:
    """Return the forest whose items are the parts."""
    part = forest.assignment(map(TaxaRow, parts))
    # A tree that has none of these taxa still needs a leaf.
    for number, tree in enumerate(forest.trees, len(parts)):
        if (part[tree.items] == ASIDE).all():
            part[tree.items[0]] = number
    # Only where trees lack some taxa can a part fail to be one group in each of them.
    inside = forest.grouped(renumbered(part, np.arange(forest.count)))
    return inside.grouped(divided(inside, part[part != ASIDE]))


def _chosen(listing: Sequence[Difference], number: int) -> Difference:
    if number > len(listing):
        have = f"only {counted(len(listing), 'difference')}" if listing else "no incompatible clades"
        raise InputError(
            f"There is no difference {number:,}: the trees have {have}.",
            "difference",
            [Remedy("Draw the whole trees", {"difference": None})],
        )
    return listing[number - 1]


def _account(comparison: Comparison, difference: Difference, total: int, inside: set[str]) -> list[str]:
    taxa, strays = len(inside), len(inside.intersection(comparison.set_aside))
    clades = counted(difference.incompatible_clades, "incompatible clade")
    said = [
        f"Difference {difference.number:,} of {total:,} is drawn alone: {clades} among {counted_taxa(taxa)}."
    ]
    if outside := len(comparison.set_aside) - strays:
        said.append(
            f"{counted(outside, 'taxon lies', 'taxa lie')} outside it and {_were(outside)} set aside."
        )
    if strays:
        said.append(f"To keep it readable, {strays:,} of its own taxa {_were(strays)} set aside.")
    if folds := [fold for fold in comparison.folds.values() if len(fold.taxa) > 1]:
        rows = counted(len(folds), "row is a folded group", "rows are folded groups")
        hidden = sum(fold.conflicts for fold in folds)
        said.append(
            f"{rows}, with {counted(hidden, 'incompatible clade') if hidden else 'no conflict'} inside."
        )
    return said


def _were(count: int) -> str:
    return "was" if count == 1 else "were"
