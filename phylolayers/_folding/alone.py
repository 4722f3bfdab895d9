"""One difference by itself: a row for each of the parts that the trees arrange in different ways."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._findings.differences import Difference, differences
from .._findings.parts import three_parts, unbroken_parts
from .._messages.errors import InputError
from .._messages.notes import Note, Remedy
from .._messages.words import counted, counted_taxa
from .._options import Options, Style
from .._solvers.budget import UNLIMITED, Budget
from .._trees.comparison import Comparison
from .choice import Demands
from .fitting import Fit, fitted
from .folds import Taxa, with_rows
from .forest import ASIDE, composed, renumbered
from .pieces import divided
from .rowing import Arranger
from .steps import with_only

_READABLE_ROWS = 50  # unless the options set a limit


def difference_alone(
    whole: Comparison,
    options: Options,
    style: Style,
    most_rows: int | None = None,
    extra_rows: bool = True,
    budget: Budget = UNLIMITED,
) -> Comparison:
    """Return the comparison with rows for `options.difference` only. The arguments are those of `in_rows`.

    The whole trees stay, so differences and moves keep their numbers.
    """
    whole = with_only(whole, options)
    listing = differences(whole)
    difference = _chosen(listing, options.difference or 1)
    taxa = Taxa(whole, replace(options, group_by=""), style)
    parts = unbroken_parts(whole.trees, difference)
    part = np.full(len(taxa.names), ASIDE)
    for number, own in enumerate(parts):
        part[taxa.items(own)] = number
    inside = part != ASIDE
    # A tree that has none of these taxa still needs a leaf.
    for number, frame in enumerate(taxa.forest.frames, len(parts)):
        if (part[frame.items] == ASIDE).all():
            part[frame.items[0]] = number
    # Only where trees lack some taxa can a part fail to be one group in each of them.
    unit = renumbered(np.where(part == ASIDE, ASIDE, np.cumsum(part != ASIDE)))
    unit = composed(unit, divided(taxa.forest.grouped(unit), part[part != ASIDE]))
    units, arrange = taxa.forest.grouped(unit), Arranger(extra_rows, budget)
    limit = most_rows or (options.fit if isinstance(options.fit, int) else _READABLE_ROWS)
    fit: Fit | None = Fit(np.arange(units.count), arrange(units)) if units.count <= limit else None
    if fit is None or fit.height > limit:
        strongest = [unit[taxa.items(own)] for own in three_parts(whole.trees, difference)]
        kept = set(unit[taxa.items(taxa.kept)].tolist()) - {ASIDE}
        fit = fitted(units, limit, arrange, Demands(tuple(sorted(kept))), [strongest], False)
    if fit is None:
        raise InputError(
            f"Difference {difference.number} cannot be drawn within the limit of {limit:,} rows.",
            "limit",
            [Remedy("Allow more rows", {"fit": 2 * limit})],
        )
    row = composed(unit, fit.row)
    comparison, labels = with_rows(taxa, row)
    if extra_rows:
        row_of = ({labels[at]: row for at, row in enumerate(own) if row >= 0} for own in fit.places.tolist())
        comparison = replace(comparison, row_of=tuple(row_of), cut_short=arrange.cut_short)
    said = _account(
        comparison, difference, len(listing), int(inside.sum()), int((row[inside] == ASIDE).sum())
    )
    return replace(
        comparison,
        most_rows=limit,
        notes=(*comparison.notes, *(Note(text, "rows") for text in said)),
        methods=(*comparison.methods, *said),
    )


def _chosen(listing: Sequence[Difference], number: int) -> Difference:
    if number > len(listing):
        have = f"only {counted(len(listing), 'difference')}" if listing else "no incompatible clades"
        raise InputError(
            f"There is no difference {number:,}: the trees have {have}.",
            "difference",
            [Remedy("Draw the whole trees", {"difference": None})],
        )
    return listing[number - 1]


def _account(comparison: Comparison, difference: Difference, total: int, taxa: int, strays: int) -> list[str]:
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
