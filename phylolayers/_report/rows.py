"""The table of every taxon's row, for a paper's supplement."""

from collections.abc import Sequence

from .._folding.where import nearest_rows
from .._layout.wishes import row_finder
from .._study import Study
from .tables import as_csv


def rows_csv(study: Study) -> bytes:
    """List the taxa by row from top to bottom, and then those set aside, with their nearest rows."""
    comparison = study.comparison
    rows = row_finder(comparison)
    near = [nearest_rows(tree, rows) for tree in comparison.trees] if comparison.set_aside else []
    header = ["taxon", "status", "row", "taxa in the row", "incompatible clades inside the row"]
    lines: list[Sequence[object]] = [
        header + [f"nearest row in {tree.name}" for tree in comparison.trees[: len(near)]]
    ]
    others = (label for tree in study.layout.trees for label in tree.taxa)
    blank = [""] * len(near)
    for label in dict.fromkeys([*study.layout.rows, *others]):
        if fold := comparison.folds.get(label):
            about = ["folded", label, len(fold.taxa), fold.conflicts, *blank]
            lines += [[taxon, *about] for taxon in fold.taxa]
        else:
            lines.append([label, "own row", label, 1, 0, *blank])
    for taxon in comparison.set_aside:
        lines.append([taxon, "set aside", "", "", "", *(own.get(taxon, "") for own in near)])
    return as_csv(lines)
