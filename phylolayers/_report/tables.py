"""Tables for a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from .._findings.conflicts import conflicts
from .._folding.where import nearest_rows
from .._layout.wishes import row_finder
from .._messages.words import listed
from .._study import Study
from .words import nearest_relatives, supported


def conflicts_csv(study: Study) -> bytes:
    """Return the conflicts, best supported first, and then the moved taxa."""
    comparison = study.comparison
    lines: list[Sequence[str]] = [
        (
            "kind",
            "taxa",
            "size",
            "trees that have it",
            "trees that contradict it",
            "taxa at stake",
            "nearest relatives",
        )
    ]
    for conflict in conflicts(comparison):
        sides = (
            "; ".join(supported(comparison, side)) for side in (conflict.held_by, conflict.contradicted_by)
        )
        lines.append(
            (
                "clade",
                taxa_cell(conflict.clade),
                str(len(conflict.clade)),
                *sides,
                taxa_cell(conflict.at_stake),
                "",
            )
        )
    for label in study.layout.moved:
        near = nearest_relatives(comparison, label)
        names = supported(comparison, [(number, None) for number in near])
        groups = " | ".join(
            f"{name}: {listed(taxa, 20)}" for name, taxa in zip(names, near.values(), strict=True)
        )
        size = len(comparison.folds[label].taxa) if label in comparison.folds else 1
        lines.append(("moved taxon", label, str(size), "; ".join(names), "", label, groups))
    return as_csv(lines)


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


def as_csv(lines: Iterable[Sequence[object]]) -> bytes:
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows([_inert(str(cell)) for cell in line] for line in lines)
    # The byte-order mark makes Excel read UTF-8.
    return out.getvalue().encode("utf-8-sig")


def taxa_cell(taxa: Sequence[str]) -> str:
    """List taxa, within the 32,767 characters that a spreadsheet's cell holds."""
    text = "; ".join(taxa)
    return text if len(text) <= 32_000 else text[:32_000].rpartition("; ")[0] + "; …"


def _inert(cell: str) -> str:
    """Keep a spreadsheet from reading a name as a formula, even one that splits lines at semicolons."""
    return re.sub(r"(^|[;\t\r\n])(\s*)(?='*[=+\-@＝＋－＠])", r"\1\2'", cell)
