"""Sentences on what folding and fitting did, for the notes and the caption."""

from .._comparison import Comparison
from .._words import counted, counted_taxa


def account(comparison: Comparison, column: str) -> list[str]:
    """`column` is that by which the rows are grouped, if any."""
    folds = [fold for fold in comparison.folds.values() if len(fold.taxa) > 1]
    sentences = []
    if column:
        split = {fold.value for fold in comparison.folds.values() if fold.split}
        sentences.append(f"Each row holds taxa of one {column}.")
        if split:
            sentences.append(
                f"Rows marked “part” hold only some taxa of their {column}, since it is not one group in every "
                f"tree; this is so for {counted(len(split), 'value')}."
            )
    if folds:
        size = counted_taxa(sum(len(fold.taxa) for fold in folds))
        sentences.append(
            f"{size} were folded into {counted(len(folds), 'group')}, "
            f"{'each ' if len(folds) > 1 else ''}a clade or part of a polytomy in "
            f"{'its' if comparison.links else 'every'} tree{' on the taxa shown' if comparison.set_aside else ''}"
            f"{_inside(comparison)}."
        )
    if comparison.set_aside:
        total = len({taxon for tree in comparison.trees for taxon in tree.taxa})
        count = len(comparison.set_aside)
        clades = counted(comparison.aside_conflicts, "incompatible clade")
        sentences.append(
            f"To fit {comparison.most_rows:,} rows, {count:,} of the {total:,} taxa ({_share(count, total)}) "
            f"{'was' if count == 1 else 'were'} set aside: strays that kept larger groups apart, and groups too "
            f"small for a row.{f' Without them, {clades} no longer conflict' if comparison.aside_conflicts else ''}"
            f"{'' if not comparison.aside_conflicts else 's.' if comparison.aside_conflicts == 1 else '.'}"
        )
    if _compares(comparison) and (comparison.set_aside or any(fold.differs for fold in folds)):
        sentences.append("Counts of incompatible clades and distances are those of the whole trees.")
    return sentences


def _compares(comparison: Comparison) -> bool:
    return len(comparison.trees) > 1 and not comparison.links


def _inside(comparison: Comparison) -> str:
    if not _compares(comparison):
        return ""
    counts = [fold.conflicts for fold in comparison.folds.values() if fold.conflicts]
    if not counts:
        return "; no conflict lies inside a group"
    return f"; {counted(sum(counts), 'incompatible clade')} lie inside {counted(len(counts), 'group')}"


def _share(count: int, total: int) -> str:
    return "under 1%" if 100 * count < total else f"{count / total:.0%}"
